//! Maintainers' commands. Those that need the generated models sit behind the feature `models`; the plain binary
//! has cargo run it again with that feature.

mod agreement;
mod bench;
mod command;
mod conformance;
mod faults;
mod generate;
mod packages;
mod semver;

use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};
use clap::Parser;

/// Maintainers' commands.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measures speed, memory and build cost beside `serde_json::Value`.
    Bench(bench::Options),
    /// Writes the generated code under `models/`.
    Gen(generate::Options),
    /// Runs HL7's test cases and lists each miss.
    Conformance(conformance::Options),
    /// Compares our verdicts on real guides' examples with those of HL7's Java validator.
    Agreement(agreement::Options),
    /// Runs the commands on small inputs that each stand for a kind of fault.
    Faults(faults::Options),
    /// Generates, lints and tries out the types for other people's packages.
    Packages(packages::Options),
    /// Compares the public API with the released commit's.
    Semver(semver::Options),
}

impl Task {
    fn needs_models(&self) -> bool {
        match self {
            Self::Bench(_) | Self::Gen(_) | Self::Packages(_) | Self::Semver(_) => false,
            Self::Conformance(options) => options.needs_models(),
            Self::Agreement(_) | Self::Faults(_) => true,
        }
    }

    fn run(self) -> Result<ExitCode> {
        match self {
            Self::Bench(options) => bench::run(&options),
            Self::Gen(options) => generate::run(&options),
            Self::Conformance(options) => conformance::run(&options),
            Self::Agreement(options) => agreement::run(&options),
            Self::Faults(options) => faults::run(&options),
            Self::Packages(options) => packages::run(&options),
            Self::Semver(options) => semver::run(&options),
        }
    }
}

fn main() -> ExitCode {
    #[cfg(feature = "models")]
    if std::env::var_os(command::AS_COMMAND).is_some() {
        return wof_fhir_cli::main();
    }
    if let Some(rustdoc) = std::env::var_os(semver::AS_RUSTDOC) {
        return semver::run_as_rustdoc(&rustdoc);
    }
    let task = Task::parse();
    let outcome = if task.needs_models() && !cfg!(feature = "models") { run_with_models() } else { task.run() };
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

/// The checkout's top folder.
fn workspace_root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// The cargo that started this.
fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

fn run_with_models() -> Result<ExitCode> {
    let status = cargo()
        .args(["run", "--quiet", "--package", "xtask", "--features", "models", "--manifest-path"])
        .arg(workspace_root().join("Cargo.toml"))
        .arg("--")
        .args(std::env::args_os().skip(1))
        .status()
        .context("could not start cargo")?;
    Ok(ExitCode::from(status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(2)))
}
