//! The lines of a `SET.jsonl`, each as the document that the Java validator was given.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use wof_fhir_runtime::__private::Json;

use super::patch;
use crate::command::wof_fhir;

pub struct Case {
    /// Counted from one.
    pub line: usize,
    /// The example and its edit.
    pub origin: String,
    pub document: String,
    /// The Java validator's verdict.
    pub is_valid: bool,
    /// Its message ids and places.
    pub errors: String,
}

pub fn read(file: &Path, examples: &Path) -> Result<Vec<Case>> {
    let text = std::fs::read_to_string(file).with_context(|| format!("could not read {}", file.display()))?;
    let mut published = HashMap::new();
    let mut case = |line: usize, text: &str| -> Result<Case> {
        let case = Json::parse(text)?;
        let member = |key| case.get(key).with_context(|| format!("the case has no `{key}`"));
        let (name, edits) = (member("example")?.as_str().unwrap_or_default(), member("patch")?);
        if !published.contains_key(name) {
            let example = example(&examples.join(name)).with_context(|| format!("could not read {name}"))?;
            published.insert(name.to_owned(), example);
        }
        let mut document = published[name].clone();
        for edit in edits.items() {
            patch::apply(&mut document, edit).with_context(|| format!("could not apply {edit} to {name}"))?;
        }
        Ok(Case {
            line,
            origin: format!("{name} {edits}"),
            document: document.to_string(),
            is_valid: *member("valid")? == Json::Bool(true),
            errors: member("errors")?.to_string(),
        })
    };
    let lines = (1..).zip(text.lines());
    lines.map(|(line, text)| case(line, text).with_context(|| format!("{}:{line}", file.display()))).collect()
}

/// Edits are stated for JSON, so an example in XML is converted first.
fn example(file: &Path) -> Result<Json> {
    let mut text = std::fs::read_to_string(file)?;
    if file.extension().is_some_and(|extension| extension == "xml") {
        let output = wof_fhir()?.args(["convert", "--to", "json", "--fhir", "r4", "--lenient"]).arg(file).output()?;
        ensure!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        text = String::from_utf8(output.stdout)?;
    }
    Ok(Json::parse(text.trim_start_matches('\u{feff}'))?)
}
