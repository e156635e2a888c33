//! Compiles generated code against the libraries that the workspace has already built.
//!
//! Cargo shares no artifact between workspaces, so a crate of its own would spend minutes on R4 and R5 again. Clippy's
//! driver is called in its place, which also lints and compiles in one pass.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

pub struct Compiler {
    /// The workspace's libraries and programs, by target name.
    artifacts: BTreeMap<String, PathBuf>,
    dependencies: PathBuf,
    scratch: PathBuf,
}

impl Compiler {
    /// Builds the workspace with the features that `cargo test --workspace` gives it, and so finds the work done.
    /// `--examples` is what brings in the features of the dev-dependencies.
    pub fn of_workspace() -> Result<Self> {
        let mut cargo = crate::cargo();
        cargo.args(["build", "--quiet", "--workspace", "--features=xtask/models", "--lib", "--bins", "--examples"]);
        cargo.arg("--message-format=json-render-diagnostics").current_dir(crate::workspace_root());
        let messages = output(cargo.stderr(Stdio::inherit()))?;
        let artifact = |line: &str| {
            let message: Value = serde_json::from_str(line).ok()?;
            let name = message["target"]["name"].as_str().filter(|name| name.starts_with("wof"))?;
            let mut files = message["filenames"].as_array()?.iter().filter_map(Value::as_str);
            let file = message["executable"].as_str().or_else(|| files.find(|file| file.ends_with(".rlib")))?;
            Some((name.to_owned(), PathBuf::from(file)))
        };
        let artifacts: BTreeMap<_, _> = messages.lines().filter_map(artifact).collect();
        let profile = artifacts.get("wof-fhir").and_then(|file| file.parent()).context("wof-fhir was not built")?;
        Ok(Self { dependencies: profile.join("deps"), scratch: profile.with_file_name("packages"), artifacts })
    }

    pub fn artifact(&self, name: &str) -> Result<&Path> {
        self.artifacts.get(name).map(PathBuf::as_path).with_context(|| format!("{name} was not built"))
    }

    /// An empty folder under `target/`, which is kept afterwards for a look at what failed.
    pub fn folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.scratch.join(name);
        if folder.exists() {
            std::fs::remove_dir_all(&folder)?;
        }
        std::fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    /// `clippy-driver` or `rustdoc`, with warnings denied and one of our libraries to depend on.
    pub fn command(&self, tool: &str, root: &Path, library: &str) -> Result<Command> {
        let mut command = Command::new(tool);
        command.arg(root).args(["--edition=2024", "--deny=warnings"]);
        command.arg(format!("-Ldependency={}", self.dependencies.display()));
        command.arg(format!("--extern={library}={}", self.artifact(library)?.display()));
        Ok(command)
    }
}

/// What a command prints, or the start of its complaints if it fails.
pub fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("could not start {program}"))?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.success(),
        "{program} failed:\n{}",
        complaints.lines().take(80).collect::<Vec<_>>().join("\n")
    );
    Ok(String::from_utf8(output.stdout)?)
}
