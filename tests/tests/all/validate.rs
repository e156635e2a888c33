//! `.validate()` accepts every official example, but for those that have a fault.

use std::collections::{BTreeMap, BTreeSet};

use wof_fhir_models::prelude::*;
use wof_fhir_models::{BaseType, Issue, Reader};

use crate::official::examples;

/// Each fault, as the key of its rule or else its kind and the element that has it, with the files that have it.
type Faults = &'static [(&'static str, &'static [&'static str])];

/// RESTful `fullUrl`s that disagree with the type or id of their resources.
const FULL_URLS: &[&str] = &[
    "Bundle-10bb101f-a121-4264-a920-67be9cb82c74",
    "Bundle-3a0707d3-549e-4467-b8b8-5a2ab3800efe",
    "Bundle-lri-example",
];

const R4: Faults = &[
    ("Bundle at fullUrl", FULL_URLS),
    // Required elements are missing.
    (
        "Cardinality at base",
        &[
            "SearchParameter-codesystem-extensions-CodeSystem-author",
            "SearchParameter-codesystem-extensions-CodeSystem-effective",
            "SearchParameter-codesystem-extensions-CodeSystem-end",
            "SearchParameter-codesystem-extensions-CodeSystem-keyword",
            "SearchParameter-codesystem-extensions-CodeSystem-workflow",
            "SearchParameter-valueset-extensions-ValueSet-author",
            "SearchParameter-valueset-extensions-ValueSet-effective",
            "SearchParameter-valueset-extensions-ValueSet-end",
            "SearchParameter-valueset-extensions-ValueSet-keyword",
            "SearchParameter-valueset-extensions-ValueSet-workflow",
        ],
    ),
    ("Cardinality at linkId", &["Questionnaire-qs1"]),
    ("Cardinality at name", &["ImplementationGuide-fhir", "ig-r4"]),
    ("Cardinality at status", &["ImplementationGuide-fhir", "ig-r4"]),
    // An extension has a part `uri`, and its definition calls that `url`.
    ("Extension at url", &["Bundle-hla-1"]),
    // An id of 67 characters.
    ("Primitive at id", &["SearchParameter-questionnaireresponse-extensions-QuestionnaireResponse-item-subject"]),
    // References to types that their elements do not allow.
    ("Reference at parent", &["DeviceMetric-example"]),
    ("Reference at performer", &["MedicationRequest-medrx0301", "Observation-clinical-gender"]),
    ("Reference at reasonReference", &["DeviceUseStatement-example"]),
    // Repeated `fullUrl`s.
    ("bdl-7", &["Bundle-dataelements"]),
    // Neither abstract nor derived from anything.
    (
        "sdf-4",
        &[
            "StructureDefinition-Definition",
            "StructureDefinition-Event",
            "StructureDefinition-FiveWs",
            "StructureDefinition-Request",
        ],
    ),
    // Blank narratives.
    (
        "txt-2",
        &[
            "ActivityDefinition-blood-tubes-supply",
            "ActivityDefinition-heart-valve-replacement",
            "EventDefinition-example",
            "Questionnaire-zika-virus-exposure-assessment",
        ],
    ),
];

const R5: Faults = &[
    ("Bundle at fullUrl", FULL_URLS),
    // References to types that their elements do not allow.
    ("Reference at careTeam", &["Encounter-example"]),
    ("Reference at context", &["DocumentReference-xray"]),
    ("Reference at currentLocation", &["Transport-simpledelivery"]),
    ("Reference at reference", &["ImagingStudy-example-xr"]),
    ("Reference at request", &["BiologicallyDerivedProduct-allogeneicHCT", "BiologicallyDerivedProduct-autologousHCT"]),
    ("Reference at requestedLocation", &["Transport-simpledelivery"]),
    // An identifier with nothing but an element id.
    ("ele-1", &["Medication-med0301"]),
    // A code system that claims to be shareable has nested concepts and no `hierarchyMeaning`.
    ("scs-1", &["Bundle-valuesets", "CodeSystem-fhir-types"]),
    // A `baseDefinition` and no `derivation`.
    (
        "sdf-27",
        &[
            "StructureDefinition-Definition",
            "StructureDefinition-Event",
            "StructureDefinition-FiveWs",
            "StructureDefinition-Participant",
            "StructureDefinition-ParticipantContactable",
            "StructureDefinition-ParticipantLiving",
            "StructureDefinition-Product",
            "StructureDefinition-Publishable",
            "StructureDefinition-Request",
            "StructureDefinition-Shareable",
        ],
    ),
];

/// The files that have each fault.
fn faults<T: BaseType>(package: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut found = BTreeMap::<_, BTreeSet<_>>::new();
    for (name, text) in examples(package) {
        let value: T = Reader::new().json_lenient(&text).unwrap().0;
        for error in value.validate().errors() {
            found.entry(fault(error)).or_default().insert(name.trim_end_matches(".json").to_owned());
        }
    }
    found
}

fn fault(error: &Issue) -> String {
    let path = error.expression();
    let element = path.rsplit('.').next().and_then(|last| last.split('[').next()).unwrap();
    error.rule().map_or_else(|| format!("{:?} at {element}", error.kind()), String::from)
}

fn listed(faults: Faults) -> BTreeMap<String, BTreeSet<String>> {
    faults
        .iter()
        .map(|(fault, files)| (fault.to_string(), files.iter().map(|file| file.to_string()).collect()))
        .collect()
}

/// The examples whose text has the same `linkId` twice. They are too many to list, and all made by one tool.
fn with_repeated_link_ids(package: &str) -> BTreeSet<String> {
    let repeats = |text: &str| {
        let mut seen = BTreeSet::new();
        text.split("\"linkId\"").skip(1).any(|rest| !seen.insert(rest.split('"').nth(1)))
    };
    let generated = examples(package).filter(|(name, text)| name.starts_with("Questionnaire-qgen-") && repeats(text));
    generated.map(|(name, _)| name.trim_end_matches(".json").to_owned()).collect()
}

#[test]
fn official_r4_examples_are_valid_or_have_a_known_fault() {
    assert_eq!(faults::<r4::Resource>("hl7.fhir.r4.examples"), listed(R4));
}

#[test]
fn official_r5_examples_are_valid_or_have_a_known_fault() {
    let mut expected = listed(R5);
    expected.insert("que-2".into(), with_repeated_link_ids("hl7.fhir.r5.examples"));
    assert_eq!(faults::<r5::Resource>("hl7.fhir.r5.examples"), expected);
}
