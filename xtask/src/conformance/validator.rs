//! The validator suite: each file, read strictly and checked with the case's definitions, must get the Java verdict.

use std::path::Path;

use anyhow::{Context, Result, bail};
use serde_json::Value;
use wof_fhir_codegen::__private::{FhirVersion, Library, LoadOptions, Resolution};
use wof_fhir_models::__private::{Guide, Request, check};
use wof_fhir_models::{Fhir, Limits, Reader, Report, r4, r5};

use super::{Outcome, cases};

pub fn run(folder: &Path) -> Result<Vec<Outcome>> {
    let outcome = |case: &Value| {
        let name = case["name"].as_str().unwrap_or_default();
        Outcome::of(name, || run_case(folder, case).map_err(|miss| format!("{miss:#}")))
    };
    Ok(cases(folder)?.iter().map(outcome).collect())
}

fn run_case(folder: &Path, case: &Value) -> Result<()> {
    let version = case["fhir"].as_str().and_then(FhirVersion::parse).context("unknown FHIR version")?;
    let path = |file: &Value| folder.join(file.as_str().unwrap_or_default());
    let definitions = case["definitions"].as_array().into_iter().flatten().map(path).collect::<Vec<_>>();
    let resolution = if definitions.is_empty() {
        Resolution::default()
    } else {
        let options = LoadOptions { fhir_version: Some(version), cached_dependencies: false, ..LoadOptions::default() };
        Resolution::of_packages(&Library::open(&definitions, &options)?)
    };
    let (guide, bytes) = (Guide::from_text(resolution.guide_text()), std::fs::read(path(&case["file"]))?);
    let report = match version {
        FhirVersion::R4 => validate::<r4::Resource>(&bytes, &guide, case["profile"].as_str()),
        FhirVersion::R5 => validate::<r5::Resource>(&bytes, &guide, case["profile"].as_str()),
    };
    let unresolved: String = resolution.errors.iter().map(|error| format!("; {error}")).collect();
    let Some(report) = report else { bail!("the profile is not at hand{unresolved}") };
    if std::env::var("DUMP").is_ok() {
        for i in &report {
            eprintln!("{}\t{:?}\t{}", case["name"].as_str().unwrap(), i.kind(), i);
        }
    }
    match (report.errors().next(), case["valid"] == true) {
        (Some(error), true) => bail!("expected no error, got {error}{unresolved}"),
        (None, false) => bail!("expected {}, got no error{unresolved}", case["errors"][0]["message"]),
        _ => Ok(()),
    }
}

/// `None` when the profile is neither in the guide nor in the core.
fn validate<T: Fhir>(bytes: &[u8], guide: &Guide, profile: Option<&str>) -> Option<Report> {
    let profile = match profile {
        Some(url) => Some(guide.definition(url).or_else(|| T::fhir_version().core.definition(url))?),
        None => None,
    };
    let is_xml = bytes.iter().find(|byte| matches!(byte, b'<' | b'{')) == Some(&b'<');
    let read: Result<T, _> = if is_xml { Reader::new().xml_bytes(bytes) } else { Reader::new().json_bytes(bytes) };
    let (profiles, limits) = (profile.as_slice(), &Limits::default());
    let request = Request { profiles, guides: &[guide], just_read: true, errors_only: false, limits };
    Some(read.map_or_else(|report| report, |value| value.with_node(|node| check(node, &request, None))))
}
