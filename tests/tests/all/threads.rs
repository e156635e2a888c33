//! Threads share each parsed invariant, and what is worked out about each type. They must not share a verdict.

use wof_fhir_models::__private::{Guide, Model, Request, check};
use wof_fhir_models::Limits;
use wof_fhir_models::prelude::*;

/// `identifier`, `status` and `subject` are at other places among the fields of each of these types.
const RESOURCES: [&str; 4] = [
    r#""Observation","status":"final","code":{"text":"a"}"#,
    r#""Encounter","status":"finished","class":{"display":"a"}"#,
    r#""Procedure","status":"completed""#,
    r#""MedicationRequest","status":"active","intent":"order","medicationCodeableConcept":{"text":"a"}"#,
];

const GUIDE: &str = concat!(
    "D\turn:bundle\t\t",
    r#"{"type":"Bundle","rules":{"invariants":[{"key":"all-1","expr":"#,
    r#""entry.resource.all(subject.display = 'a' and status.length() > 4 and identifier.value = 'b')"}]}}"#
);

fn bundle(first: usize, last_subject: &str) -> r4::Bundle {
    let entry = |index: usize| {
        let (resource, subject) = (RESOURCES[(first + index) % 4], if index == 49 { last_subject } else { "a" });
        let shared = format!(r#""subject":{{"display":"{subject}"}},"identifier":[{{"value":"b"}}]"#);
        format!(r#"{{"fullUrl":"urn:example:{index}","resource":{{"resourceType":{resource},{shared}}}}}"#)
    };
    let entries: Vec<_> = (0..50).map(entry).collect();
    let text = format!(r#"{{"resourceType":"Bundle","type":"collection","entry":[{}]}}"#, entries.join(","));
    r4::Bundle::from_json(&text).unwrap()
}

#[test]
fn many_threads_give_the_reports_of_one_on_invariants_over_mixed_resource_types() {
    let (guide, limits) = (Guide::from_text(GUIDE.into()), Limits::default());
    let profiles = [guide.definition("urn:bundle").unwrap()];
    let report = |bundle: &r4::Bundle| {
        let request = Request {
            profiles: &profiles,
            guides: &[&guide],
            just_read: true,
            errors_only: true,
            limits: &limits,
            terminology: None,
        };
        bundle.with_node(|node| check(node, &request, None))
    };
    let bundles: Vec<_> = (0..8).map(|index| bundle(index, if index < 6 { "a" } else { "other" })).collect();
    let alone: Vec<_> = bundles.iter().map(report).collect();
    assert_eq!(alone.iter().map(Report::is_valid).collect::<Vec<_>>(), [[true; 6].as_slice(), &[false; 2]].concat());

    std::thread::scope(|scope| {
        for first in 0..8 {
            let cases = bundles.iter().zip(&alone).cycle().skip(first).take(200);
            scope.spawn(|| cases.for_each(|(bundle, expected)| assert_eq!(&report(bundle), expected)));
        }
    });
}
