//! Every official example is read and written back with the same content, or is refused for a fault that it has.

use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Reader};

use crate::official::{content, examples};

/// A file that is really invalid: its name, and the kind and path of its first fault.
type Faulty = (&'static str, IssueKind, &'static str);

const R4_FAULTY: &[Faulty] = &[];
const R5_FAULTY: &[Faulty] = &[];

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
    let faulty: Vec<_> = faulty.iter().map(|(name, kind, path)| (name.to_string(), *kind, path.to_string())).collect();
    assert_eq!((refused, changed), (faulty, vec![]));
    count
}

#[test]
fn official_r4_examples_keep_their_content() {
    assert_eq!(round_trip::<r4::Resource>("hl7.fhir.r4.examples", R4_FAULTY), 5306);
}

#[test]
fn official_r5_examples_keep_their_content() {
    assert_eq!(round_trip::<r5::Resource>("hl7.fhir.r5.examples", R5_FAULTY), 2822);
}
