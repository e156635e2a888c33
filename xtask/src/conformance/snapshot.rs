//! The snapshot suite: our snapshot of each differential, cut down as the expected ones are, must equal them.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Map, Value, json};
use wof_fhir_codegen::__private::{
    ElementDefinition, FhirVersion, Library, LoadOptions, Package, SnapshotMode, TypedValue,
};
use wof_fhir_codegen::ErrorKind;

use super::{Outcome, cases};

pub fn run(folder: &Path) -> Result<Vec<Outcome>> {
    let outcome = |case: &Value| {
        let name = case["name"].as_str().unwrap_or_default();
        Outcome::of(name, || run_case(folder, case).map_err(|miss| format!("{miss:#}")))
    };
    Ok(cases(folder)?.iter().map(outcome).collect())
}

fn run_case(folder: &Path, case: &Value) -> Result<()> {
    let fhir_version = case["fhir"].as_str().and_then(FhirVersion::parse).context("unknown FHIR version")?;
    let options = LoadOptions { fhir_version: Some(fhir_version), ..LoadOptions::default() };
    let path = |file: &Value| folder.join(file.as_str().unwrap_or_default());
    let definitions = case["definitions"].as_array().into_iter().flatten().map(path).collect::<Vec<_>>();
    let library = Library::open(&definitions, &options)?;
    let input = Package::open(path(&case["input"]), &options)?;
    let input = input.resources("StructureDefinition").next().context("the input is no StructureDefinition")?;

    let mode = if case["sort"] == true { SnapshotMode::ReferenceSorted } else { SnapshotMode::Reference };
    let generated = library.definition_of(input).and_then(|input| library.generate_snapshot(&input, mode));
    match (generated, case["fails"] == true) {
        (Err(error), true) if matches!(error.kind(), ErrorKind::Definition | ErrorKind::Missing) => Ok(()),
        (Err(error), _) => Err(error.into()),
        (Ok(_), true) => bail!("expected an error, got a snapshot"),
        (Ok(generated), false) => {
            let expected: Vec<Value> = serde_json::from_str(&std::fs::read_to_string(path(&case["expected"]))?)?;
            compare(&generated.snapshot, &expected)
        }
    }
}

fn compare(ours: &[ElementDefinition], expected: &[Value]) -> Result<()> {
    for (ours, expected) in ours.iter().map(cut_down).zip(expected) {
        let keys = [&ours, expected].into_iter().filter_map(Value::as_object).flat_map(Map::keys);
        for key in ["id"].into_iter().chain(keys.map(String::as_str)) {
            let (found, wanted) = (&ours[key], &expected[key]);
            ensure!(found == wanted, "{}: expected {key} {wanted}, got {found}", expected["id"]);
        }
    }
    ensure!(ours.len() == expected.len(), "expected {} elements, got {}", expected.len(), ours.len());
    Ok(())
}

fn cut_down(element: &ElementDefinition) -> Value {
    let types = element
        .types
        .iter()
        .map(|t| json!({"code": t.code, "profile": t.profiles, "targetProfile": t.target_profiles}));
    let mut json = json!({
        "id": element.id,
        "path": element.path,
        "sliceName": element.slice_name,
        "min": element.min,
        "max": element.max.map(|max| max.to_string()),
        "type": types.map(without_blanks).collect::<Vec<_>>(),
        "constraint": element.constraints.iter().map(|constraint| &constraint.key).collect::<Vec<_>>(),
    });
    if let Some(binding) = &element.binding {
        json["binding"] =
            without_blanks(json!({"strength": binding.strength.map(code), "valueSet": binding.value_set}));
    }
    if let Some(slicing) = &element.slicing {
        let discriminators: Vec<_> =
            slicing.discriminators.iter().map(|d| json!({"type": code(d.kind), "path": d.path})).collect();
        json["slicing"] = without_blanks(
            json!({"discriminator": discriminators, "ordered": slicing.ordered, "rules": slicing.rules.map(code)}),
        );
    }
    for (stem, value) in [("fixed", &element.fixed), ("pattern", &element.pattern)] {
        if let Some(value @ TypedValue { type_name, .. }) = value {
            json[format!("{stem}{}", with_first(type_name, char::to_ascii_uppercase))] = value.value();
        }
    }
    without_blanks(json)
}

fn without_blanks(mut object: Value) -> Value {
    if let Some(members) = object.as_object_mut() {
        members.retain(|_, value| !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty()));
    }
    object
}

/// The FHIR code of a variant that is named after it.
fn code(variant: impl std::fmt::Debug) -> String {
    with_first(&format!("{variant:?}"), char::to_ascii_lowercase)
}

fn with_first(text: &str, change: fn(&char) -> char) -> String {
    text.chars().take(1).map(|first| change(&first)).chain(text.chars().skip(1)).collect()
}
