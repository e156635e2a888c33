//! The terminology suite: a required binding must accept a value set's members, with no note, and refuse the others.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::{Outcome, cases};
use crate::command::{scratch, wof_fhir};

const PROFILE: &str = "http://example.org/fhir/StructureDefinition/bound";

pub fn run(folder: &Path) -> Result<Vec<Outcome>> {
    let scratch = scratch("terminology")?;
    let outcome = |case: &Value| {
        let name = case["name"].as_str().unwrap_or_default();
        Outcome::of(name, || run_case(folder, &scratch, case).map_err(|miss| format!("{miss:#}")))
    };
    Ok(cases(folder)?.iter().map(outcome).collect())
}

fn run_case(folder: &Path, scratch: &Path, case: &Value) -> Result<()> {
    let list = |key: &str| case[key].as_array().into_iter().flatten();
    let codes: Vec<_> =
        list("members").map(|code| (code, true)).chain(list("others").map(|code| (code, false))).collect();
    let (profile, input) = (scratch.join("profile.json"), scratch.join("codes.ndjson"));
    std::fs::write(&profile, bound_to(&case["value_set"]).to_string())?;
    let resource =
        |code: &Value| json!({"resourceType": "Basic", "code": {"coding": [{"system": code[0], "code": code[1]}]}});
    std::fs::write(&input, codes.iter().map(|(code, _)| format!("{}\n", resource(code))).collect::<String>())?;

    let mut command = wof_fhir()?;
    command.current_dir(folder).args(["validate", "--fhir", "r5", "--format", "json", "--profile", PROFILE]);
    command.args(list("definitions").filter_map(Value::as_str).flat_map(|file| ["--package", file]));
    let output = command.arg("--package").arg(profile).arg(input).output().context("could not start the command")?;
    let reports = String::from_utf8(output.stdout)?;
    let trouble = String::from_utf8_lossy(&output.stderr);
    ensure!(reports.lines().count() == codes.len(), "the command could not run: {}", trouble.trim());
    for ((code, is_member), report) in codes.into_iter().zip(reports.lines()) {
        let outcome: Value = serde_json::from_str(report)?;
        let is_refused = outcome["issue"].as_array().into_iter().flatten().any(|issue| issue["severity"] == "error");
        let expected = if is_member { "accepted" } else { "refused" };
        ensure!(
            is_refused != is_member && !report.contains("not checked"),
            "expected {code} to be {expected}, got {report}"
        );
    }
    Ok(())
}

fn bound_to(value_set: &Value) -> Value {
    let element =
        json!({"id": "Basic.code", "path": "Basic.code", "binding": {"strength": "required", "valueSet": value_set}});
    json!({
        "resourceType": "StructureDefinition", "url": PROFILE, "name": "Bound", "kind": "resource", "type": "Basic",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Basic", "derivation": "constraint",
        "differential": {"element": [element]},
    })
}
