//! `cargo xtask gen`: writes the generated folders under `models/`, or checks that they are current.

use std::process::ExitCode;

use anyhow::Result;
use wof_fhir_codegen::__private::generate_models;

const COMMAND: &str = "cargo xtask gen";

#[derive(clap::Args)]
pub struct Options {
    /// Change nothing, and fail if the committed code differs.
    #[arg(long)]
    check: bool,
    /// Name each constraint that cannot be enforced.
    #[arg(long)]
    verbose: bool,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let root = crate::workspace_root();
    let ((files, warnings), models) = (generate_models(&root.join("profiles-src"))?, root.join("models"));
    if options.verbose {
        warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    } else {
        eprintln!(
            "{} constraints cannot be enforced and are reported as not checked; --verbose names them",
            warnings.len()
        );
    }
    if !options.check {
        files.write(&models, COMMAND)?;
        return Ok(ExitCode::SUCCESS);
    }
    let stale = files.differences(&models, COMMAND)?;
    for path in &stale {
        eprintln!("out of date: {}", path.display());
    }
    if stale.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    eprintln!("run `{COMMAND}` and commit the result");
    Ok(ExitCode::FAILURE)
}
