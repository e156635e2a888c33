//! `cargo xtask semver`: fails if a program written for the released API could stop compiling.
//!
//! `cargo-semver-checks` judges the hand-written crates and the guides. It does not compare types, and is slow on the
//! base crates, so all generated code is also held to a committed listing of its released names and types.

mod compare;
mod listing;
mod members;
mod rustdoc;
mod source;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};

use listing::Listing;
pub use rustdoc::{AS_RUSTDOC, run_as_rustdoc};

/// The commit of the last release.
const RELEASED: &str = "b69bb66cd5f8470f83985734ae38d2e87865a1e5";

/// Each folder under `models/`, and the module of `wof_fhir_models` in which users find its generated code.
const GENERATED: [(&str, &str); 3] = [("r4", "r4"), ("r5", "r5"), ("guides", "")];

#[derive(clap::Args)]
pub struct Options {
    /// Only compare the generated source with the listings in `xtask/released`. It compiles nothing.
    #[arg(long)]
    generated: bool,
    /// Write those listings from the released commit.
    #[arg(long, conflicts_with = "generated")]
    record: bool,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let root = crate::workspace_root();
    if options.record {
        return record(&released_checkout()?).map(|()| ExitCode::SUCCESS);
    }
    let mut is_kept = generated_code_is_kept(root)?;
    if !options.generated {
        is_kept &= rustdoc::api_is_kept()?;
    }
    Ok(if is_kept { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn generated_code_is_kept(root: &Path) -> Result<bool> {
    let mut is_kept = true;
    for (folder, module) in GENERATED {
        let path = listing_path(folder);
        let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        let released = Listing::parse(&text, RELEASED).with_context(|| path.display().to_string())?;
        let breaks = compare::breaks(&released, &read_generated(root, folder, module)?);
        for found in &breaks {
            println!("{found}");
        }
        let members: usize = released.types.values().map(Vec::len).sum();
        println!(
            "models/{folder}: {} released types, {members} members, {} breaks",
            released.types.len(),
            breaks.len()
        );
        is_kept &= breaks.is_empty();
    }
    Ok(is_kept)
}

fn record(checkout: &Path) -> Result<()> {
    for (folder, module) in GENERATED {
        let (path, listing) = (listing_path(folder), read_generated(checkout, folder, module)?);
        fs::write(&path, listing.to_text(RELEASED)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}

fn listing_path(folder: &str) -> PathBuf {
    crate::workspace_root().join("xtask/released").join(folder).with_extension("txt")
}

fn read_generated(checkout: &Path, folder: &str, module: &str) -> Result<Listing> {
    source::read(&checkout.join("models").join(folder).join("src/generated"), module)
}

fn target_folder() -> PathBuf {
    let stated = std::env::var_os("CARGO_TARGET_DIR").and_then(|folder| std::path::absolute(folder).ok());
    stated.unwrap_or_else(|| crate::workspace_root().join("target"))
}

/// The released commit's files, unpacked afresh below the target folder.
pub fn released_checkout() -> Result<PathBuf> {
    let mut git = Command::new("git");
    let archive = git.args(["archive", RELEASED]).current_dir(crate::workspace_root()).output();
    let archive = archive.context("could not start git")?;
    ensure!(
        archive.status.success(),
        "could not read the released commit {RELEASED}; a shallow clone needs `git fetch --unshallow`: {}",
        String::from_utf8_lossy(&archive.stderr).trim()
    );
    let folder = target_folder().join("semver").join(RELEASED);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    tar::Archive::new(&archive.stdout[..]).unpack(&folder).with_context(|| folder.display().to_string())?;
    Ok(folder)
}
