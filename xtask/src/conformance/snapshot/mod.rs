//! The snapshot suite: the snapshot that users get for each differential must have the rules of the expected one.

mod meaning;
mod outline;
mod row;

use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;
use wof_fhir_codegen::__private::{
    ElementDefinition, FhirVersion, FindingKind, Generated, Library, LoadOptions, Package,
};
use wof_fhir_codegen::{Error, ErrorKind};

use self::meaning::Meaning;
use self::row::Row;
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
    let definitions =
        case["definitions"].as_array().into_iter().flatten().chain([&case["input"]]).map(path).collect::<Vec<_>>();
    let library = Library::open(&definitions, &options)?;
    let input = Package::open(path(&case["input"]), &options)?;
    let input = input.resources("StructureDefinition").next().context("the input is no StructureDefinition")?;

    let generated = library.definition_of(input).and_then(|input| library.generate_snapshot(&input));
    match (generated.and_then(|generated| strictly(generated, case["sort"] == true)), case["fails"] == true) {
        (Err(error), true) if matches!(error.kind(), ErrorKind::Definition | ErrorKind::Missing) => Ok(()),
        (Err(error), _) => Err(error.into()),
        (Ok(_), true) => bail!("expected an error, got a snapshot"),
        (Ok(Generated { definition, .. }), false) => {
            let expected: Vec<Value> = serde_json::from_str(&std::fs::read_to_string(path(&case["expected"]))?)?;
            let parent = definition.base_definition.as_deref().and_then(|url| library.snapshot(url).ok());
            let meaning = |rows| Meaning::new(&library, parent.as_deref(), rows);
            let ours = meaning(definition.snapshot.iter().map(|element| row(&library, element)).collect());
            ours.compare(&meaning(expected.iter().map(Row::from_json).collect::<Result<_>>()?))
        }
    }
}

/// Where a type names one element of a profile, we link to its invariants and the Java generator copies them.
fn row(library: &Library, element: &ElementDefinition) -> Row {
    let mut row = Row::of(element);
    for (canonical, id) in element.types.iter().flat_map(|ty| &ty.profile_elements) {
        let Ok(profile) = library.snapshot(canonical) else { continue };
        row.keys.extend(profile.snapshot.iter().filter(|named| named.id == *id).flat_map(|named| Row::of(named).keys));
    }
    row
}

/// The Java generator refuses each fault that we read past.
fn strictly(generated: Generated, is_sorted: bool) -> Result<Generated, Error> {
    let is_fatal = |kind| kind != FindingKind::Doubt && !(kind == FindingKind::Order && is_sorted);
    match generated.findings.iter().find(|finding| is_fatal(finding.kind)) {
        Some(finding) => Err(finding.error.clone()),
        None => Ok(generated),
    }
}
