//! `codegen/demo`, a crate whose `build.rs` generates its types, is built and run step by step as cargo would.

use std::process::Command;

use anyhow::Result;

use super::compiler::{Compiler, output};
use crate::conformance::Outcome;

pub fn run(compiler: &Compiler) -> Result<Vec<Outcome>> {
    let (demo, folder) = (crate::workspace_root().join("codegen/demo"), compiler.folder("build-script")?);
    for (source, library) in [("build.rs", "wof_fhir_codegen"), ("src/main.rs", "wof_fhir_models")] {
        let program = folder.join(library);
        output(
            compiler
                .command("clippy-driver", &demo.join(source), library)?
                .arg("-o")
                .arg(&program)
                .env("OUT_DIR", &folder),
        )?;
        output(Command::new(program).current_dir(&demo).env("OUT_DIR", &folder))?;
    }
    Ok(vec![Outcome { name: "build-script".into(), result: Ok(()) }])
}
