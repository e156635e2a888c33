//! The baseline: untyped JSON, with `serde_json`'s default features.

use harness::{Pass, reading, writing};
use serde_core::de::IgnoredAny;
use serde_json::Value;

pub fn read(text: &str) -> Option<Value> {
    serde_json::from_str(text).ok()
}

pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    Some(match case {
        "read" => reading(texts, read),
        "scan" => reading(texts, |text| serde_json::from_str::<IgnoredAny>(text).ok()),
        "write" => writing(texts, read, |value| serde_json::to_string(value).ok()),
        _ => return None,
    })
}
