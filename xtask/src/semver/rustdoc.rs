//! Runs `cargo-semver-checks` on rustdoc's JSON of this checkout and of the release.
//!
//! Left to itself the tool compiles each crate's dependencies twice more. Here both sides are documented in the usual
//! target folder, and the release's JSON is kept in the user's cache.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use wof_fhir_codegen::__private::Cache;

use super::{RELEASED, released_checkout, target_folder};

/// Set, to the real rustdoc, when cargo runs this program in its place.
pub const AS_RUSTDOC: &str = "XTASK_AS_RUSTDOC";

const INSTALL: &str = "cargo install --locked cargo-semver-checks@0.51.0";

const FLAGS: &str =
    "-Zunstable-options --output-format=json --document-private-items --document-hidden-items --cap-lints=allow";

struct Crate {
    name: &'static str,
    folder: &'static str,
    /// Those that are not on by default or through another crate here.
    features: &'static [&'static str],
}

const CRATES: [Crate; 6] = [
    Crate { name: "wof-fhir-path", folder: "fhirpath", features: &[] },
    Crate { name: "wof-fhir-derive", folder: "derive", features: &[] },
    Crate { name: "wof-fhir-runtime", folder: "runtime", features: &[] },
    Crate { name: "wof-fhir-codegen", folder: "codegen", features: &[] },
    Crate { name: "wof-fhir-cli", folder: "cli", features: &[] },
    Crate { name: "wof-fhir-models", folder: "models/guides", features: &["full"] },
];

impl Crate {
    fn json(&self, folder: &Path) -> PathBuf {
        folder.join(self.name.replace('-', "_")).with_extension("json")
    }
}

/// Whether the crates' API is one that a minor release may have.
pub fn api_is_kept() -> Result<bool> {
    let tool = crate::cargo().args(["semver-checks", "--version"]).output();
    ensure!(tool.is_ok_and(|tool| tool.status.success()), "cargo-semver-checks is not installed: run `{INSTALL}`");
    let current = target_folder().join("semver/current");
    document(crate::workspace_root(), &current)?;
    let (released, mut is_kept) = (released_json()?, true);
    for each in &CRATES {
        let mut check = crate::cargo();
        check.args(["semver-checks", "--release-type", "minor"]);
        check.arg("--baseline-rustdoc").arg(each.json(&released)).arg("--current-rustdoc").arg(each.json(&current));
        let passes = check.status().context("could not start cargo")?.success();
        println!("{}: {}", each.name, if passes { "no breaks" } else { "FAILED" });
        is_kept &= passes;
    }
    Ok(is_kept)
}

/// The folder of the release's JSON, which is made once for each version of rustdoc.
fn released_json() -> Result<PathBuf> {
    let version = Command::new(rustdoc()).arg("--version").output().context("could not start rustdoc")?.stdout;
    let version = String::from_utf8_lossy(&version).trim().replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let folder = Cache::default().folder.join("semver").join(RELEASED).join(version);
    if CRATES.iter().all(|each| each.json(&folder).is_file()) {
        return Ok(folder);
    }
    // Cargo tells packages apart by their path from the workspace's root. Seen from a root one folder up, the released
    // crates cannot be taken for the current ones, and the two can share their compiled dependencies.
    let checkout = released_checkout()?;
    let outer = checkout.with_file_name("");
    let dependencies: String = CRATES
        .iter()
        .map(|Crate { name, folder, features }| {
            format!("{name} = {{ path = \"{RELEASED}/{folder}\", features = {features:?} }}\n")
        })
        .collect();
    let manifest = format!(
        "[package]\nname = \"released\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n\
         [workspace]\nexclude = [\"{RELEASED}\"]\n[profile.dev]\ndebug = false\n[dependencies]\n{dependencies}"
    );
    fs::write(outer.join("Cargo.toml"), manifest)?;
    fs::write(outer.join("lib.rs"), "")?;
    fs::copy(checkout.join("Cargo.lock"), outer.join("Cargo.lock"))?;
    document(&outer, &folder)?;
    Ok(folder)
}

/// Writes each crate's JSON to `into`.
fn document(workspace: &Path, into: &Path) -> Result<()> {
    let mut cargo = crate::cargo();
    cargo.args(["doc", "--quiet", "--lib", "--no-deps"]).args(CRATES.iter().flat_map(|each| ["--package", each.name]));
    cargo.current_dir(workspace).env("CARGO_TARGET_DIR", target_folder()).env("RUSTDOCFLAGS", FLAGS);
    cargo.env("RUSTDOC", env::current_exe()?).env(AS_RUSTDOC, rustdoc());
    ensure!(cargo.status().context("could not start cargo")?.success(), "could not document {}", workspace.display());
    fs::create_dir_all(into).with_context(|| into.display().to_string())?;
    for each in &CRATES {
        // Both sides write to one place, so nothing is left there; and a cached file appears whole or not at all.
        let (written, kept) = (each.json(&target_folder().join("doc")), each.json(into));
        let partial = kept.with_extension(std::process::id().to_string());
        fs::copy(&written, &partial).with_context(|| written.display().to_string())?;
        fs::rename(partial, kept)?;
        fs::remove_file(written)?;
    }
    Ok(())
}

fn rustdoc() -> std::ffi::OsString {
    env::var_os("RUSTDOC").unwrap_or_else(|| "rustdoc".into())
}

/// Runs rustdoc with its unstable JSON allowed. Build scripts watch this variable: if cargo had it, it would compile
/// every dependency again.
pub fn run_as_rustdoc(rustdoc: &std::ffi::OsStr) -> ExitCode {
    match Command::new(rustdoc).args(env::args_os().skip(1)).env("RUSTC_BOOTSTRAP", "1").status() {
        Ok(status) if status.success() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: could not start {}: {error}", rustdoc.display());
            ExitCode::FAILURE
        }
    }
}
