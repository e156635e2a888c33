//! The `fhirpath` suite: each expression is evaluated through the users' API, and its items are compared as text.

use std::path::Path;

use anyhow::Result;
use serde_json::Value;
use wof_fhir_models::__private::Model;
use wof_fhir_models::path::{Error, ErrorKind, Expression, Item, Options};
use wof_fhir_models::{BaseType, Fhir, Reader, r4, r5};

use super::{Outcome, cases};

pub fn run(folder: &Path) -> Result<Vec<Outcome>> {
    let outcome = |case: &Value| {
        let fhir = text(&case["fhir"]);
        Outcome::of(format!("{fhir}/{}", text(&case["name"])), || match fhir {
            "r4" => run_case::<r4::Resource>(case, folder),
            "r5" => run_case::<r5::Resource>(case, folder),
            _ => Err(format!("there are no models for `{fhir}`")),
        })
    };
    Ok(cases(folder)?.iter().map(outcome).collect())
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("")
}

fn run_case<R: BaseType>(case: &Value, folder: &Path) -> Result<(), String> {
    let input = case["input"].as_str().map(|file| read::<R>(&folder.join(file))).transpose()?;
    let expression = text(&case["expression"]);
    match (evaluate(case, input.as_ref()), case["invalid"].as_str()) {
        (Err(error), Some(_)) if error.kind() != ErrorKind::Limit => Ok(()),
        (Err(error), _) => Err(format!("`{expression}` failed: {error}")),
        (Ok(items), Some(kind)) => Err(format!("`{expression}` should be a {kind} error, but gave {items:?}")),
        (Ok(items), None) if agrees(case, &items) => Ok(()),
        (Ok(items), None) => Err(format!("`{expression}` should give {}, but gave {items:?}", case["outputs"])),
    }
}

/// Inputs are there to be queried, and need not be valid.
fn read<R: BaseType>(file: &Path) -> Result<R, String> {
    let failed = |error: &dyn std::fmt::Display| format!("could not read {}: {error}", file.display());
    let text = std::fs::read_to_string(file).map_err(|error| failed(&error))?;
    let is_xml = file.extension().is_some_and(|extension| extension == "xml");
    let read = if is_xml { Reader::new().xml_lenient(&text) } else { Reader::new().json_lenient(&text) };
    read.map(|(resource, _)| resource).map_err(|report| failed(&report))
}

fn evaluate<R: BaseType>(case: &Value, input: Option<&R>) -> Result<Vec<Item>, Error> {
    let mut options = Options::default();
    options.lenient = case["mode"] == "lenient";
    let expression = Expression::parse(text(&case["expression"]))?.with_options(options);
    if case["mode"] == "strict" {
        let focus = input.map(|input| input.with_node(|node| node.type_name()));
        expression.check_named(<R as Model>::fhir_version(), focus)?;
    }
    input.map_or_else(|| expression.evaluate_alone(), |input| input.fhirpath(&expression))
}

fn agrees(case: &Value, items: &[Item]) -> bool {
    let expected = case["outputs"].as_array().map_or(&[][..], Vec::as_slice);
    if case["predicate"] == true {
        let truth = if let [item] = items { item.as_bool().unwrap_or(true) } else { !items.is_empty() };
        return matches!(expected, [output] if output["value"] == if truth { "true" } else { "false" });
    }
    let mut left: Vec<_> = items.iter().collect();
    let reach = if case["ordered"] == false { usize::MAX } else { 1 };
    let mut take = |output| left.iter().take(reach).position(|item| is_output(item, output)).map(|at| left.remove(at));
    items.len() == expected.len() && expected.iter().all(|output| take(output).is_some())
}

/// The cases write FHIRPath's types in lower case, and dates and times as literals.
fn is_output(item: &Item, output: &Value) -> bool {
    let ty = item.type_name().to_ascii_lowercase();
    let value = match (ty.as_str(), item.as_quantity()) {
        ("date" | "datetime" | "instant", _) => format!("@{item}"),
        ("time", _) => format!("@T{item}"),
        (_, Some((number, unit))) if item.to_string().starts_with('{') => format!("{number} '{unit}'"),
        _ => item.to_string(),
    };
    // A computed Date converts implicitly to a DateTime of the same text.
    let has_type = |name: &str| name.eq_ignore_ascii_case(&ty) || (name, item.type_name()) == ("dateTime", "Date");
    output["type"].as_str().is_none_or(has_type) && output["value"] == value
}
