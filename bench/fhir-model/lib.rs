//! A peer: fhir-model, with R4B, its nearest release to R4, and without its builders.

use fhir_model::r4b::resources::Resource;
use harness::{Pass, reading, writing};

pub fn read(text: &str) -> Option<Resource> {
    serde_json::from_str(text).ok()
}

#[inline]
pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    Some(match case {
        "read" => reading(texts, read),
        "write" => writing(texts, read, |resource| serde_json::to_string(resource).ok()),
        _ => return None,
    })
}
