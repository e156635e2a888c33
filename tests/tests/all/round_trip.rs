//! Every official example is read and written back with the same content, or is refused for a fault that it has.

use wof_fhir_models::IssueKind::{Cardinality, Primitive};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Reader};

use crate::official::{content, examples};

/// A file that is really invalid: its name, and the kind and path of its first fault.
type Faulty = (&'static str, IssueKind, &'static str);

/// One has an id of 67 characters; each other lacks a required element. They still keep their content when read
/// leniently.
const R4_FAULTY: &[Faulty] = &[
    ("ImplementationGuide-fhir.json", Cardinality, "ImplementationGuide.name"),
    ("Questionnaire-qs1.json", Cardinality, "Questionnaire.item[0].item[0].linkId"),
    ("ig-r4.json", Cardinality, "ImplementationGuide.name"),
];

const R4B_FAULTY: &[Faulty] = &[
    ("Bundle-valuesets.json", Cardinality, "Bundle.entry[135].resource.status"),
    ("CodeSystem-catalogType.json", Cardinality, "CodeSystem.status"),
    ("ValueSet-catalogType.json", Cardinality, "ValueSet.status"),
];

/// R4 and R4B both have these.
const FAULTY_SEARCH_PARAMETERS: &[Faulty] = &[
    ("SearchParameter-codesystem-extensions-CodeSystem-author.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-codesystem-extensions-CodeSystem-effective.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-codesystem-extensions-CodeSystem-end.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-codesystem-extensions-CodeSystem-keyword.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-codesystem-extensions-CodeSystem-workflow.json", Cardinality, "SearchParameter.base"),
    (
        "SearchParameter-questionnaireresponse-extensions-QuestionnaireResponse-item-subject.json",
        Primitive,
        "SearchParameter.id",
    ),
    ("SearchParameter-valueset-extensions-ValueSet-author.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-valueset-extensions-ValueSet-effective.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-valueset-extensions-ValueSet-end.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-valueset-extensions-ValueSet-keyword.json", Cardinality, "SearchParameter.base"),
    ("SearchParameter-valueset-extensions-ValueSet-workflow.json", Cardinality, "SearchParameter.base"),
];

fn round_trip<T: wof_fhir_models::BaseType>(package: &str, faulty: &[Faulty]) -> usize {
    let (mut count, mut refused, mut changed) = (0, Vec::new(), Vec::new());
    for (name, text) in examples(package) {
        count += 1;
        let value = T::from_json(&text).unwrap_or_else(|report| {
            let first = &report.issues()[0];
            refused.push((name.clone(), first.kind(), first.path()));
            Reader::new().json_lenient(&text).unwrap().0
        });
        if content(&value.to_json()) != content(&text) {
            changed.push(name);
        }
    }
    let mut faulty: Vec<_> =
        faulty.iter().map(|(name, kind, path)| (name.to_string(), *kind, path.to_string())).collect();
    faulty.sort_by(|a, b| a.0.cmp(&b.0));
    assert_eq!((refused, changed), (faulty, vec![]));
    count
}

#[test]
fn official_r4_examples_keep_their_content() {
    assert_eq!(
        round_trip::<r4::Resource>("hl7.fhir.r4.examples", &[R4_FAULTY, FAULTY_SEARCH_PARAMETERS].concat()),
        5306
    );
}

#[test]
fn official_r4b_examples_keep_their_content() {
    assert_eq!(
        round_trip::<r4b::Resource>("hl7.fhir.r4b.examples", &[R4B_FAULTY, FAULTY_SEARCH_PARAMETERS].concat()),
        2840
    );
}

#[test]
fn official_r5_examples_keep_their_content() {
    assert_eq!(round_trip::<r5::Resource>("hl7.fhir.r5.examples", &[]), 2822);
}
