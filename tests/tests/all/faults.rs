//! Small documents, and what a reader says about them.

use std::fmt::Debug;

use wof_fhir_models::prelude::*;
use wof_fhir_models::{Issue, IssueKind};

/// A resource of the type in JSON, with these properties.
pub fn json(ty: &str, properties: &str) -> String {
    format!(r#"{{"resourceType":"{ty}",{properties}}}"#)
}

/// A resource of the type in XML, with these children.
pub fn xml(ty: &str, children: &str) -> String {
    format!(r#"<{ty} xmlns="http://hl7.org/fhir">{children}</{ty}>"#)
}

/// Reads any R4 resource, in the format that the text is in.
pub fn read(text: &str) -> Result<r4::Resource, Report> {
    if text.starts_with('<') { r4::Resource::from_xml(text) } else { r4::Resource::from_json(text) }
}

/// Asserts that a read failed for one fault, of this kind, at this path, whose message has these words.
#[track_caller]
pub fn assert_fault<T: Debug>(outcome: Result<T, Report>, kind: IssueKind, path: &str, words: &str) -> Issue {
    let report = outcome.expect_err(words);
    let [issue] = report.issues() else { panic!("expected only `{words}`, got:\n{report}") };
    assert_eq!((issue.kind(), issue.path().as_str()), (kind, path), "{report}");
    assert!(issue.message().contains(words), "expected `{words}` in: {report}");
    assert!(issue.position().is_some(), "{report}");
    issue.clone()
}

/// Runs on a thread with the 2 MB of stack that Rust gives by default, whatever the environment asks for.
pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}
