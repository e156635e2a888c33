//! A peer: fhirkit, which checks structure and primitives as it reads, and no invariants.

use fhirkit::r4::Resource;
use harness::{Pass, reading, writing};

pub fn read(text: &str) -> Option<Resource> {
    fhirkit::from_json_strict(text).ok()
}

#[inline]
pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    Some(match case {
        "read" => reading(texts, read),
        "write" => writing(texts, read, |resource| Some(fhirkit::to_json(resource))),
        _ => return None,
    })
}
