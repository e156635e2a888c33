//! The quick path against the full checker, as seeded properties. `cargo xtask agreement` does the same on real guides.

mod edits;
mod law;

use fastrand::Rng;
use wof_fhir_models::__private::Json;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{BaseType, FhirVersion, IssueCode, Limits, Reader};

use self::edits::Donors;
pub use self::law::Tally;
use crate::official::examples;
use crate::profiles::samples;

#[test]
fn it_accepts_no_edit_of_a_shipped_profile_s_samples_that_the_checker_refuses() {
    let (all, mut rng, mut tally) = (samples::all(), Rng::with_seed(1), Tally::default());
    let values: Vec<_> =
        all.iter().map(|sample| sample.values.each_ref().map(|text| Json::parse(text).unwrap())).collect();
    let donors = Donors::of(values.iter().flatten());
    for (sample, value) in all.iter().zip(&values).flat_map(|(sample, both)| both.iter().map(move |v| (sample, v))) {
        for text in [value.to_string()].into_iter().chain((0..150).map(|_| donors.edited(value, &mut rng))) {
            match sample.version.id {
                FhirVersion::R5 => tally.try_json::<r5::Resource>(&text, Some(sample.definition), &[]),
                _ => tally.try_json::<r4::Resource>(&text, Some(sample.definition), &[]),
            }
        }
    }
    tally.assert_telling(2000);
}

fn edits_of_examples<T: BaseType>(package: &str) {
    let small = examples(package).filter(|(_, text)| text.len() < 20_000);
    let mut documents: Vec<_> =
        small.filter_map(|(_, text)| Json::parse(text.trim_start_matches('\u{feff}')).ok()).collect();
    // A few types of definition are most of a package.
    let mut counts = std::collections::HashMap::new();
    documents.retain(|json| {
        *counts.entry(json.get("resourceType").map(Json::to_string)).and_modify(|n| *n += 1).or_insert(1) <= 70
    });
    let (donors, mut rng, mut tally) = (Donors::of(&documents), Rng::with_seed(1), Tally::default());
    for document in &documents {
        for text in [document.to_string()].into_iter().chain((0..20).map(|_| donors.edited(document, &mut rng))) {
            tally.try_json::<T>(&text, None, &[]);
        }
    }
    tally.assert_telling(1000);
}

#[test]
fn it_accepts_no_edit_of_the_r4_examples_that_the_checker_refuses() {
    edits_of_examples::<r4::Resource>("hl7.fhir.r4.examples");
}

#[test]
fn it_accepts_no_edit_of_the_r5_examples_that_the_checker_refuses() {
    edits_of_examples::<r5::Resource>("hl7.fhir.r5.examples");
}

#[test]
fn a_validated_read_gives_the_value_or_every_error_with_its_place() {
    let text = |contact: &str| format!("{{\"resourceType\":\"Patient\",\n\"contact\":[{contact}]}}");
    let (good, bad) = (text(r#"{"name":{"text":"A"}}"#), text(r#"{"gender":"other"}"#));
    assert_eq!(Reader::new().json_validated::<r4::Patient>(&good), r4::Patient::from_json(&good));
    assert!(r4::Patient::from_json(&bad).is_ok());
    let report = Reader::new().json_validated::<r4::Resource>(&bad).unwrap_err();
    let errors: Vec<_> = report.issues().iter().map(|issue| (issue.rule(), issue.position().unwrap().line)).collect();
    assert_eq!(errors, [(Some("pat-1"), 2)]);

    let both = Reader::new().json_validated::<r4::Patient>(&bad.replace('\n', r#""birthDate":"May","#)).unwrap_err();
    let codes: Vec<_> = both.errors().map(|issue| issue.code()).collect();
    assert_eq!(codes, [IssueCode::PrimitiveFormat, IssueCode::InvariantFailed]);
}

#[test]
fn a_tight_bound_on_steps_is_kept_where_a_direct_test_would_take_none() {
    let text = r#"{"resourceType":"Patient","name":[{"period":{"start":"2020","end":"2021"}}]}"#;
    let mut limits = Limits::default();
    assert!(Reader::with_limits(limits).json_validated::<r4::Patient>(text).is_ok());
    limits.path_steps = 1;
    let report = Reader::with_limits(limits).json_validated::<r4::Patient>(text).unwrap_err();
    assert_eq!(report.errors().next().unwrap().code(), IssueCode::LimitSteps);
}
