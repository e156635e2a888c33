//! A peer: fhirbolt, with R4.

use fhirbolt::model::r4::Resource;
use harness::{Pass, reading, writing};

pub fn read(text: &str) -> Option<Resource> {
    fhirbolt::json::from_str(text, None).ok()
}

#[inline]
pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    Some(match case {
        "read" => reading(texts, read),
        "write" => writing(texts, read, |resource| fhirbolt::json::to_string(resource, None).ok()),
        _ => return None,
    })
}
