//! The publishers' own examples, against the profiles that they claim or are published for.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use wof_fhir_models::__private::{Guide, Model, Request, check};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{Limits, au_pd, nhs_uk, nhsd, pca, wof_portal};

use super::patch::patched;
use super::samples;

const VERDICTS: &str = include_str!("guide_examples.txt");

#[test]
#[ignore = "needs ../shared"]
fn every_example_of_the_guides_gets_its_verdict() {
    let root = root();
    let (mut expected, mut file) = (BTreeMap::<_, BTreeSet<_>>::new(), "");
    for line in VERDICTS.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match line.strip_prefix("  ") {
            Some(fault) => drop(expected.entry(file.to_owned()).or_default().insert(fault.to_owned())),
            None => (file, _) = (line, expected.insert(line.to_owned(), BTreeSet::new())),
        }
    }
    let mut found = BTreeMap::new();
    for path in files(&root) {
        let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        if name.contains("/examples/") {
            found.insert(name.clone(), faults(&name, &fs::read_to_string(path).unwrap()));
        }
    }
    let differing = found.iter().filter(|(name, faults)| expected.get(*name) != Some(faults));
    let differing: Vec<_> = differing
        .map(|(name, faults)| faults.iter().fold(name.clone(), |text, fault| format!("{text}\n  {fault}")))
        .collect();
    assert!(differing.is_empty(), "found instead:\n{}", differing.join("\n"));
    assert_eq!(found.len(), expected.len());
}

#[test]
#[ignore = "needs ../shared"]
fn the_older_search_results_of_au_pd_lack_the_identifiers_of_its_present_version() {
    for name in ["search1.xml", "search2.xml"] {
        let text = fs::read_to_string(root().join("au-pd/examples").join(name)).unwrap();
        let (bundle, mut missing) = (r4::Bundle::from_xml(&text).unwrap(), BTreeSet::new());
        for resource in bundle.entry.iter().filter_map(|entry| entry.resource.as_ref()) {
            let location = resource.typed::<au_pd::AupdLocation>().err();
            let endpoint = resource.typed::<au_pd::AupdSecureMessagingEndpoint>().err();
            missing.extend(location.iter().chain(&endpoint).flat_map(Report::errors).map(|issue| issue.path()));
        }
        assert_eq!(Vec::from_iter(missing), ["Endpoint.identifier", "Location.identifier"], "{name}");
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/guides")
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Each error's path without its indexes, and its invariant's key or else its kind.
fn faults(name: &str, text: &str) -> BTreeSet<String> {
    let report = report(name, text).unwrap_or_else(|report| report);
    let unindexed = |path: String| path.split(['[', ']']).step_by(2).collect::<String>();
    let fault = |issue: &wof_fhir_models::Issue| {
        format!("{} {}", unindexed(issue.path()), issue.rule().map_or(format!("{:?}", issue.kind()), String::from))
    };
    // A pass means little if the profile that the example claims was not found.
    let unknown = report.issues().iter().filter(|issue| issue.expression().contains(".meta.profile["));
    report.errors().chain(unknown).map(fault).collect()
}

fn report(name: &str, text: &str) -> Result<Report, Report> {
    let guide: &Guide = match name.split('/').next().unwrap() {
        "au-core" => &pca::GUIDE,
        "au-pd" => &au_pd::GUIDE,
        "ihe-scheduling" | "wof-portal" => &wof_portal::GUIDE,
        // These claim no profile.
        "nhs-uk" => return Ok(nhs_uk::UkCoreOrganization::from_xml(text)?.validate()),
        // This is one element of a service.
        "nhsd" => {
            let all = samples::all();
            let service = all.iter().find(|sample| sample.definition.name == "NHSDHealthcareService").unwrap();
            let json = patched(&service.values[0], &serde_json::from_str(text).unwrap());
            let service = nhsd::NhsdHealthcareService::from_json(&json)?;
            assert_eq!(service.referral_information()[0].referral_instruction().unwrap().note().len(), 1);
            return Ok(service.validate());
        }
        other => panic!("which guide are the examples of {other} for?"),
    };
    let resource = if name.ends_with(".xml") { r4::Resource::from_xml(text) } else { r4::Resource::from_json(text) }?;
    let limits = &Limits::default();
    let request =
        Request { profiles: &[], guides: &[guide], just_read: true, errors_only: false, limits, terminology: None };
    Ok(resource.with_node(|node| check(node, &request, None)))
}
