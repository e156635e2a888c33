//! `.validate()` accepts every official example, but for those that have a fault.

use std::collections::{BTreeMap, BTreeSet};

use wof_fhir_models::prelude::*;
use wof_fhir_models::{BaseType, Issue, Reader};

use crate::official::examples;

/// For each fault, as the key of its rule or else its kind and its element, the files that have it.
type Faults = BTreeMap<String, BTreeSet<String>>;

/// One tool made these hundreds of files, which share their faults.
const GENERATED: &str = "Questionnaire-qgen-";

fn faults<T: BaseType>(package: &str) -> Faults {
    let mut found = Faults::new();
    for (name, text) in examples(package) {
        let value: T = Reader::new().json_lenient(&text).unwrap().0;
        let name = if name.starts_with(GENERATED) { format!("{GENERATED}*") } else { name };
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

fn listed(text: &str) -> Faults {
    let (mut faults, mut fault) = (Faults::new(), "");
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match line.starts_with(' ') {
            true => faults.entry(fault.into()).or_default().extend(line.split_whitespace().map(String::from)),
            false => fault = line,
        }
    }
    faults
}

#[test]
fn official_r4_examples_are_valid_or_have_a_known_fault() {
    assert_eq!(faults::<r4::Resource>("hl7.fhir.r4.examples"), listed(include_str!("official_faults/r4.txt")));
}

#[test]
fn official_r5_examples_are_valid_or_have_a_known_fault() {
    assert_eq!(faults::<r5::Resource>("hl7.fhir.r5.examples"), listed(include_str!("official_faults/r5.txt")));
}
