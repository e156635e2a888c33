//! Running `wof-fhir` on test cases.

use std::path::PathBuf;
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result};

/// With this variable set, this program is `wof-fhir`. That spares a second build of the models.
pub const AS_COMMAND: &str = "XTASK_AS_WOF_FHIR";

/// The command line, in a build that has the models.
pub fn wof_fhir() -> Result<Command> {
    // Asked once, since the answer changes when cargo replaces the program.
    static PROGRAM: OnceLock<Option<PathBuf>> = OnceLock::new();
    let program = PROGRAM.get_or_init(|| std::env::current_exe().ok());
    let mut command = Command::new(program.as_ref().context("could not find this program")?);
    command.env(AS_COMMAND, "1");
    Ok(command)
}

/// An empty folder under `target/`, which is kept afterwards for a look at what failed.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = crate::workspace_root().join("target").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}
