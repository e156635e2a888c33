//! Reads documents with generated types, in a program that is written and compiled for the purpose.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use wof_fhir_codegen::__private::{Library, Resolution};

use super::compiler::{Compiler, output};

/// One document, and the function of `program.rs` that reads it.
pub struct Trial {
    /// Such as `typed::<guide::AuBasePatient>`.
    pub reader: String,
    pub document: Vec<u8>,
    /// The file of run-time rules that the type must agree with, from [`write_rules`].
    pub rules: Option<PathBuf>,
}

/// The errors, if the document was refused.
pub type Verdict = Result<(), String>;

/// Compares the verdict of `wof-fhir validate --package` with that of a generated type.
pub fn same_verdict(expected: Verdict, found: Verdict) -> Result<(), String> {
    match (expected, found) {
        (Ok(()), Err(errors)) => Err(format!("only the generated types refuse it: {errors}")),
        (Err(errors), Ok(())) => Err(format!("only --package refuses it: {errors}")),
        _ => Ok(()),
    }
}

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
    for (index, Trial { reader, document, rules }) in trials.into_iter().enumerate() {
        if !readers.contains(reader) {
            readers.push(reader.clone());
        }
        std::fs::write(folder.join(format!("documents/{index}")), document)?;
        let rules = rules.as_deref().unwrap_or(Path::new("")).display();
        writeln!(list, "{}\t{rules}", readers.iter().take_while(|known| *known != reader).count())?;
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
    let faults: Vec<_> = lines.lines().filter(|line| line.starts_with("documents/")).collect();
    ensure!(faults.is_empty(), "in {}:\n{}", folder.display(), faults.join("\n"));
    Ok(lines.lines().map(|line| line.strip_prefix("refused: ").map_or(Ok(()), |errors| Err(errors.into()))).collect())
}

/// Writes the rules that `wof-fhir validate --package` makes of the packages.
pub fn write_rules(library: &Library, folder: &Path) -> Result<PathBuf> {
    let file = folder.join("rules.txt");
    std::fs::write(&file, Resolution::of_packages(library).guide_text())?;
    Ok(file)
}
