//! Reads documents with generated types, in a program that is written and compiled for the purpose.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use super::compiler::{Compiler, output};

/// One document, and the function of `program.rs` that reads it.
pub struct Trial {
    /// Such as `typed::<guide::AuBasePatient>`.
    pub reader: String,
    pub document: Vec<u8>,
}

/// The errors, if the document was refused.
pub type Verdict = Result<(), String>;

/// The verdict on each trial. `items` is the source that declares the generated modules, and `link` adds their crate.
pub fn run<'t>(
    compiler: &Compiler,
    folder: &Path,
    items: &str,
    link: impl FnOnce(&mut Command),
    trials: impl IntoIterator<Item = &'t Trial>,
) -> Result<Vec<Verdict>> {
    let (mut readers, mut list) = (Vec::new(), String::new());
    std::fs::create_dir_all(folder.join("documents"))?;
    for (index, Trial { reader, document }) in trials.into_iter().enumerate() {
        if !readers.contains(reader) {
            readers.push(reader.clone());
        }
        std::fs::write(folder.join(format!("documents/{index}")), document)?;
        writeln!(list, "{}", readers.iter().take_while(|known| *known != reader).count())?;
    }
    let (source, program) = (folder.join("trials.rs"), folder.join("trials"));
    let table = format!("static READERS: &[Read] = &[\n{}\n];\n", readers.join(",\n"));
    std::fs::write(&source, [include_str!("program.rs"), items, &table].join("\n"))?;
    std::fs::write(folder.join("trials.txt"), &list)?;
    let mut command = compiler.command("clippy-driver", &source, "wof_fhir_models")?;
    link(command.arg("-o").arg(&program));
    output(&mut command)?;

    let lines = output(Command::new(program).current_dir(folder))?;
    ensure!(lines.lines().count() == list.lines().count(), "a trial has no verdict");
    let verdict = |line: &str| match line.strip_prefix("refused: ") {
        Some(errors) => Ok(Err(errors.to_owned())),
        None if line == "accepted" => Ok(Ok(())),
        None => bail!("{line}"),
    };
    lines.lines().map(verdict).collect()
}
