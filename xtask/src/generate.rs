//! `cargo xtask gen`: writes the generated folders under `codegen/` and `models/`, or checks that they are current.

use std::process::ExitCode;

use anyhow::{Context, Result};
use wof_fhir_codegen::__private::{Models, generate_models, stale_digests, write_digests};

const COMMAND: &str = "cargo xtask gen";

#[derive(clap::Args)]
pub struct Options {
    /// Change nothing, and fail if the committed code differs.
    #[arg(long)]
    check: bool,
    /// Also write the digests of HL7's packages whose pin and recipe have not changed.
    #[arg(long, conflicts_with = "check")]
    digests: bool,
    /// Name each constraint that cannot be enforced.
    #[arg(long)]
    verbose: bool,
    /// At a release: also record the guides' signatures, which later runs then keep.
    #[arg(long, conflicts_with = "check")]
    record: bool,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let root = crate::workspace_root();
    let (digests, models) = (root.join("codegen/generated"), root.join("models"));
    if !options.check {
        write_digests(&digests, options.digests)?;
    }
    let Models { files, warnings, records } = generate_models(&root.join("profiles-src"), &digests)?;
    if options.verbose {
        warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    } else {
        eprintln!(
            "{} constraints cannot be enforced and are reported as not checked; --verbose names them",
            warnings.len()
        );
    }
    for (path, text) in records.iter().filter(|_| options.record) {
        std::fs::write(path, text).with_context(|| format!("could not write {}", path.display()))?;
    }
    if !options.check {
        files.write(&models, COMMAND)?;
        return Ok(ExitCode::SUCCESS);
    }
    let stale = [stale_digests(&digests)?, files.differences(&models, COMMAND)?].concat();
    for path in &stale {
        eprintln!("out of date: {}", path.display());
    }
    if stale.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    eprintln!("run `{COMMAND}`, for a digest with --digests, and commit the result");
    Ok(ExitCode::FAILURE)
}
