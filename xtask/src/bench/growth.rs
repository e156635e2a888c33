//! Whether cost is linear: the time for a resource with ten times the parts, over the time for the usual one.

use std::fs;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::subject::Subject;
use super::{median, print_row, scratch};

const USUAL: usize = 1000;

/// Makes a valid resource with this many parts.
type Make = fn(usize) -> Result<Value>;

const SHAPES: [(&str, &str, Make); 3] = [
    ("bundle entries", "valid", bundle),
    ("contained resources", "valid", container),
    ("values in a sliced list", "patient", sliced),
];

pub fn print(subject: &Subject, rounds: u16) -> Result<()> {
    let mut worker = subject.start()?;
    print_row("\ntime to read and check 10,000 over 1,000", Vec::new());
    for (label, case, make) in SHAPES {
        let write = |count: usize| -> Result<_> {
            let path = scratch().join(format!("{label} {count}.ndjson"));
            fs::write(&path, make(count)?.to_string())?;
            Ok(path)
        };
        let (usual, large) = (write(USUAL)?, write(10 * USUAL)?);
        let mut time = |path| -> Result<f64> {
            let (time, refused) = worker.pass(case, path)?.context("no such case")?;
            ensure!(refused == 0.0, "the sample for {label} is not valid");
            Ok(time)
        };
        let ratios = (0..rounds).map(|_| Ok(time(&large)? / time(&usual)?)).collect::<Result<_>>()?;
        print_row(label, Vec::from_iter(median(ratios).map(|ratio| format!("{ratio:.1}"))));
    }
    Ok(())
}

/// Each entry refers to the next.
fn bundle(count: usize) -> Result<Value> {
    let entry = |index: usize| {
        let next = json!({ "reference": format!("Organization/{}", (index + 1) % count) });
        let resource = json!({ "resourceType": "Organization", "id": index.to_string(), "name": "A", "partOf": next });
        json!({ "fullUrl": format!("https://example.org/Organization/{index}"), "resource": resource })
    };
    Ok(json!({ "resourceType": "Bundle", "type": "collection", "entry": Vec::from_iter((0..count).map(entry)) }))
}

/// Each contained resource is referred to once, which dom-3 and ref-1 both check.
fn container(count: usize) -> Result<Value> {
    let contained = (0..count).map(|index| json!({ "resourceType": "Practitioner", "id": index.to_string() }));
    let references = (0..count).map(|index| json!({ "reference": format!("#{index}") }));
    Ok(json!({
        "resourceType": "Patient",
        "contained": Vec::from_iter(contained),
        "generalPractitioner": Vec::from_iter(references),
    }))
}

fn sliced(count: usize) -> Result<Value> {
    let samples = fs::read_to_string(crate::workspace_root().join("bench/samples/patients.ndjson"))?;
    let mut patient: Value = serde_json::from_str(samples.lines().next().context("no sample")?)?;
    let identifier = |index: usize| json!({ "type": { "coding": [{ "code": "MR" }] }, "value": index.to_string() });
    patient["identifier"].as_array_mut().context("no identifier")?.extend((1..count).map(identifier));
    Ok(patient)
}
