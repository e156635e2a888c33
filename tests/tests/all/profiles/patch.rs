//! Small changes to a resource's JSON, and what a profile says of the result.

use std::fmt::Debug;

use serde_json::Value;
use wof_fhir_models::IssueKind;
use wof_fhir_models::prelude::*;

/// The JSON with `changes` merged in: `null` removes a property, and a list is replaced whole.
pub fn patched(json: &str, changes: &Value) -> String {
    fn merge(target: &mut Value, changes: &Value) {
        let (Some(members), Some(changes)) = (target.as_object_mut(), changes.as_object()) else {
            return target.clone_from(changes);
        };
        for (key, change) in changes {
            match change {
                Value::Null => drop(members.remove(key)),
                _ => merge(members.entry(key).or_insert(Value::Null), change),
            }
        }
    }
    let mut resource = serde_json::from_str(json).unwrap();
    merge(&mut resource, changes);
    resource.to_string()
}

/// Asserts that there is just one error, of this kind and at this path.
#[track_caller]
pub fn assert_refused<T: Debug>(outcome: Result<T, Report>, kind: IssueKind, path: &str) {
    let report = outcome.expect_err(path);
    let errors: Vec<_> = report.errors().map(|issue| (issue.kind(), issue.path())).collect();
    assert_eq!(errors, [(kind, path.to_owned())], "{report}");
}

/// Asserts that there is just one error, and that it is this invariant's.
#[track_caller]
pub fn assert_breaks<T: Debug>(outcome: Result<T, Report>, key: &str) {
    let report = outcome.expect_err(key);
    assert_eq!(report.errors().map(|issue| issue.rule()).collect::<Vec<_>>(), [Some(key)], "{report}");
}

/// Asserts that serde takes a valid resource with the first changes, and names `fault` for the second.
#[track_caller]
pub fn assert_serde<P: Fhir + serde::de::DeserializeOwned>(valid: &P, accepted: &Value, refused: &Value, fault: &str) {
    let read = |changes| serde_json::from_str::<P>(&patched(&valid.to_json(), changes)).map(drop);
    read(accepted).unwrap_or_else(|error| panic!("{accepted}: {error}"));
    let error = read(refused).expect_err(fault).to_string();
    assert!(error.contains(fault), "expected `{fault}` for {refused}: {error}");
}
