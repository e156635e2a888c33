//! Every definition of the reference guides and of HL7's validator cases gets a snapshot.

use std::path::{Path, PathBuf};

use serde_json::Value;
use wof_fhir_codegen::__private::*;

fn shared(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared").join(relative)
}

/// Returns how many definitions the first `count` packages hold.
fn assert_snapshots(paths: &[PathBuf], count: usize, fhir_version: Option<FhirVersion>) -> usize {
    let library = Library::open(paths, &LoadOptions { fhir_version, ..LoadOptions::default() }).unwrap();
    let resources = library.packages().iter().take(count).flat_map(Package::all_resources);
    let definitions: Vec<_> = resources.filter(|resource| resource.resource_type == "StructureDefinition").collect();
    for resource in &definitions {
        assert!(!library.snapshot_of(resource).unwrap_or_else(|error| panic!("{error}")).snapshot.is_empty());
    }
    definitions.len()
}

#[test]
#[ignore = "needs ../shared"]
fn upstream_definitions_of_the_guides() {
    let guides: [&[&str]; 8] = [
        &["au-base"],
        &["au-core", "au-base"],
        &["au-pd", "au-base"],
        &["ihe-scheduling"],
        &["nhs-uk"],
        &["wof-base", "ihe-scheduling"],
        &["wof-connect", "ihe-scheduling"],
        &["wof-portal", "wof-base", "wof-connect", "ihe-scheduling"],
    ];
    for guide in guides {
        let paths: Vec<_> = guide.iter().map(|name| shared(&format!("guides/{name}/upstream"))).collect();
        assert!(assert_snapshots(&paths, 1, None) > 0);
    }
    // HVO mixes R4 and R5, so each file is a package of its own.
    let files = std::fs::read_dir(shared("guides/hvo/upstream/from-page")).unwrap();
    assert!(files.map(|file| assert_snapshots(&[file.unwrap().path()], 1, None)).sum::<usize>() > 0);
}

#[test]
#[ignore = "needs ../shared"]
fn definitions_of_the_validator_cases() {
    let folder = shared("hl7-tests/validator");
    let cases: Vec<Value> = serde_json::from_slice(&std::fs::read(folder.join("cases.json")).unwrap()).unwrap();
    let snapshots = cases.iter().map(|case| {
        let files = case["definitions"].as_array().unwrap().iter();
        let paths: Vec<_> = files.map(|file| folder.join(file.as_str().unwrap())).collect();
        assert_snapshots(&paths, paths.len(), FhirVersion::parse(case["fhir"].as_str().unwrap()))
    });
    assert!(snapshots.sum::<usize>() > 0);
}
