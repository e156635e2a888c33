//! The validator suite: `wof-fhir validate` must give each file the verdict of HL7's Java validator.

use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::{Outcome, cases};
use crate::command::wof_fhir;

pub fn run(folder: &Path) -> Result<Vec<Outcome>> {
    let outcome = |case: &Value| {
        let name = case["name"].as_str().unwrap_or_default();
        Outcome::of(name, || run_case(folder, case).map_err(|miss| format!("{miss:#}")))
    };
    Ok(cases(folder)?.iter().map(outcome).collect())
}

fn run_case(folder: &Path, case: &Value) -> Result<()> {
    let text = |key: &str| case[key].as_str().with_context(|| format!("the case has no `{key}`"));
    let mut command = wof_fhir()?;
    command.current_dir(folder).args(["validate", "--fhir", text("fhir")?]);
    for definition in case["definitions"].as_array().into_iter().flatten().filter_map(Value::as_str) {
        command.args(["--package", definition]);
    }
    if let Some(profile) = case["profile"].as_str() {
        command.args(["--profile", profile]);
    }
    let output = command.arg(text("file")?).output().context("could not start the command")?;
    let (report, trouble) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    match (output.status.code(), case["valid"] == true) {
        (Some(0), true) | (Some(1), false) => Ok(()),
        (Some(0), false) => bail!("expected {}, got no error", case["errors"][0]["message"]),
        (Some(1), true) => {
            bail!("expected no error, got {}", report.lines().find(|line| line.contains("error: ")).unwrap_or(&report))
        }
        _ => bail!("the command could not run: {}", trouble.trim()),
    }
}
