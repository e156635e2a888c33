//! From snapshots to rules: a rule that a definition states is kept, or named as not checked.

use serde_json::{Value, json};
use wof_fhir_codegen::__private::*;

use crate::support::{library, profile};

/// The rules of a profile as text, and the warnings of resolving it.
fn resolved(type_name: &str, rows: Value) -> (String, String) {
    let resolution = Resolution::of_packages(&library(&[profile("a", type_name, type_name, rows)]));
    assert_eq!(resolution.errors, []);
    (format!("{:?}", resolution.definition("urn:a").unwrap().rules), format!("{:?}", resolution.warnings))
}

#[test]
fn a_rule_that_cannot_be_read_is_not_checked() {
    for name in ["minLength", "maxDecimalPlaces", "maxSize", "regex"] {
        let extension = json!({"url": format!("{CORE_PREFIX}{name}"), "valueBoolean": true});
        let (rules, warnings) = resolved("Patient", json!([{"path": "Patient.name.text", "extension": [extension]}]));
        let reason = format!("the value of `{name}` cannot be read");
        assert!(rules.contains(&reason) && warnings.contains(&reason), "{rules}");
    }
}

#[test]
fn a_maximum_value_set_that_cannot_be_read_is_not_checked() {
    let maximum = json!({"url": format!("{CORE_PREFIX}elementdefinition-maxValueSet"), "valueReference": {"id": "a"}});
    let binding = json!({"strength": "extensible", "valueSet": "urn:set", "extension": [maximum]});
    let (rules, _) = resolved("Patient", json!([{"path": "Patient.maritalStatus", "binding": binding}]));
    assert!(rules.contains("the maximum value set is not given"), "{rules}");
}

#[test]
fn a_choice_and_its_slice_both_keep_their_pattern_and_binding() {
    let row = |code: &str| {
        json!({
            "path": "Observation.value[x]",
            "type": [{"code": "CodeableConcept"}],
            "patternCodeableConcept": {"coding": [{"code": code}]},
            "binding": {"strength": "required", "valueSet": format!("urn:set:{code}")},
        })
    };
    let mut slice = row("narrow");
    slice["sliceName"] = json!("valueCodeableConcept");
    let (rules, _) = resolved("Observation", json!([row("wide"), slice]));
    for expected in [r#"{"code":"wide"}"#, r#"{"code":"narrow"}"#, "memberOf('urn:set:wide')", "urn:set:narrow"] {
        assert!(rules.contains(expected), "{expected} in {rules}");
    }
}

#[test]
fn a_value_may_be_demanded_of_the_primitives_of_a_choice() {
    let row = json!({"path": "Observation.effective[x]", "mustHaveValue": true});
    assert!(resolved("Observation", json!([row])).0.contains("hasValue() or ofType(Period).exists()"));
}

#[test]
fn a_profile_on_a_content_reference_is_kept() {
    let row =
        json!({"path": "Composition.section.section", "type": [{"code": "BackboneElement", "profile": ["urn:b"]}]});
    assert!(resolved("Composition", json!([row])).0.contains("urn:b"));
}

#[test]
fn a_global_profile_that_cannot_be_read_is_an_error() {
    let guide = json!({"resourceType": "ImplementationGuide", "url": "urn:guide", "global": [{"type": "Patient"}]});
    let errors = Resolution::of_packages(&library(&[guide])).errors;
    assert!(errors[0].to_string().contains("0.json: each `global` needs"));
}
