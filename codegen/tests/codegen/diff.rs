//! Two editions of a guide: which changes can refuse data that was valid.

use std::path::Path;

use serde_json::{Value, json};
use wof_fhir_codegen::__private::Effect::{Breaking, Compatible};
use wof_fhir_codegen::__private::*;

use crate::support::{library, profile, requiring};

fn changes(old: &[Value], new: &[Value]) -> Vec<Change> {
    let (old, new) = (library(old), library(new));
    let (old, new) = (Edition::of_package(&old).unwrap(), Edition::of_package(&new).unwrap());
    assert_eq!((old.errors(), new.errors()), (&[][..], &[][..]));
    compare(&old, &new).unwrap()
}

/// The verdict each way, for editions that differ.
#[track_caller]
fn assert_effects(old: &[Value], new: &[Value], expected: [Effect; 2]) {
    assert_eq!(changes(new, new), []);
    for (found, expected) in [changes(old, new), changes(new, old)].into_iter().zip(expected) {
        assert!(!found.is_empty(), "no change is found in {new:?}");
        assert_eq!(found.iter().any(|change| change.effect == Breaking), expected == Breaking, "{found:#?}");
    }
}

fn patient(rows: Value) -> Value {
    profile("a", "Patient", "Patient", rows)
}

fn row(path: &str, mut rules: Value) -> Value {
    rules["path"] = json!(format!("Patient.{path}"));
    rules
}

#[test]
fn a_tighter_rule_is_breaking_and_a_looser_one_is_not() {
    let target = |names: &[&str]| {
        let urls: Vec<_> = names.iter().map(|name| format!("{CORE_PREFIX}{name}")).collect();
        json!({"type": [{"code": "Reference", "targetProfile": urls}]})
    };
    let rule = |severity| json!({"constraint": [{"key": "a-1", "severity": severity, "expression": "use.exists()"}]});
    let concept = |value| json!({"patternCodeableConcept": value});
    let cases = [
        ("name", json!({}), json!({"min": 1})),
        ("name.given", json!({"max": "3"}), json!({"max": "2"})),
        ("photo", json!({}), json!({"max": "0"})),
        ("gender", json!({}), json!({"fixedCode": "male"})),
        ("name.text", json!({"maxLength": 9}), json!({"maxLength": 8})),
        ("birthDate", json!({"minValueDate": "1900-01-01"}), json!({"minValueDate": "1950-01-01"})),
        ("photo.size", json!({"maxValueUnsignedInt": 10}), json!({"maxValueUnsignedInt": 9})),
        ("deceased[x]", json!({}), json!({"type": [{"code": "boolean"}]})),
        ("generalPractitioner", json!({}), target(&["Organization"])),
        ("generalPractitioner", target(&["Organization", "Practitioner"]), target(&["Organization"])),
        ("name", json!({}), rule("error")),
        ("name", rule("warning"), rule("error")),
        ("maritalStatus", concept(json!({"text": "a"})), concept(json!({"text": "a", "coding": [{"code": "M"}]}))),
        ("maritalStatus", json!({}), json!({"binding": {"strength": "required", "valueSet": "urn:unknown"}})),
    ];
    for (path, loose, tight) in cases {
        let [old, new] = [loose, tight].map(|rules| [patient(json!([row(path, rules)]))]);
        assert_effects(&old, &new, [Breaking, Compatible]);
    }
}

#[test]
fn flags_warnings_and_new_profiles_refuse_nothing() {
    let warning = json!({"constraint": [{"key": "a-1", "severity": "warning", "expression": "use.exists()"}]});
    for rules in [json!({"mustSupport": true}), warning] {
        assert_effects(&[patient(json!([]))], &[patient(json!([row("name", rules)]))], [Compatible; 2]);
    }
    let (a, b) = (requiring("a", "name"), requiring("b", "name"));
    assert_effects(std::slice::from_ref(&a), &[a.clone(), b], [Compatible, Breaking]);
}

#[test]
fn a_value_set_goes_by_its_codes_and_not_by_its_url() {
    let guide = |url: &str, codes: &[&str]| {
        let concepts: Vec<_> = codes.iter().map(|code| json!({"code": code})).collect();
        let include = json!([{"system": "urn:system", "concept": concepts}]);
        let binding = json!({"binding": {"strength": "required", "valueSet": url}});
        let set = json!({"resourceType": "ValueSet", "url": url, "compose": {"include": include}});
        [patient(json!([row("maritalStatus", binding)])), set]
    };
    assert_effects(&guide("urn:s", &["a", "b"]), &guide("urn:s", &["a"]), [Breaking, Compatible]);
    assert_eq!(changes(&guide("urn:s", &["a", "b"]), &guide("urn:t", &["b", "a"])), []);
}

#[test]
fn a_complete_code_system_cannot_lose_a_code() {
    let system =
        |concepts| [json!({"resourceType": "CodeSystem", "url": "urn:s", "content": "complete", "concept": concepts})];
    let (old, new) = (system(json!([{"code": "a", "concept": [{"code": "b"}]}])), system(json!([{"code": "a"}])));
    assert_effects(&old, &new, [Breaking, Compatible]);
}

#[test]
fn a_slice_goes_by_the_values_that_fall_in_it() {
    let guide = |rules: &str, slices: &[(&str, &str, &str)]| {
        let slicing = json!({"discriminator": [{"type": "value", "path": "system"}], "rules": rules});
        let rows = slices.iter().flat_map(|(name, system, max)| {
            let own = row("identifier", json!({"sliceName": name, "max": max}));
            [own, row("identifier.system", json!({"min": 1, "fixedUri": system}))]
        });
        [patient([row("identifier", json!({"slicing": slicing}))].into_iter().chain(rows).collect())]
    };
    let (a, b, many) = (("a", "urn:a", "1"), ("b", "urn:b", "1"), ("b", "urn:b", "*"));
    assert_effects(&guide("open", &[a]), &guide("closed", &[a]), [Breaking, Compatible]);
    assert_effects(&guide("open", &[a]), &guide("open", &[a, b]), [Breaking, Compatible]);
    assert_effects(&guide("open", &[a]), &guide("open", &[a, many]), [Compatible; 2]);
    assert_effects(&guide("closed", &[a]), &guide("closed", &[a, b]), [Compatible, Breaking]);
    assert_effects(&guide("open", &[a]), &guide("open", &[("renamed", "urn:a", "1")]), [Compatible; 2]);
    assert_effects(&guide("open", &[a]), &guide("open", &[("a", "urn:other", "1")]), [Breaking; 2]);
}

#[test]
fn a_rule_may_move_into_a_parent_or_a_type_profile() {
    let inline = [patient(json!([row("identifier.value", json!({"min": 1}))]))];
    let typed = |min: u32| {
        let link = json!({"type": [{"code": "Identifier", "profile": ["urn:id"]}]});
        let rows = json!([{"path": "Identifier.value", "min": 1}, {"path": "Identifier.period", "min": min}]);
        [patient(json!([row("identifier", link)])), profile("id", "Identifier", "Identifier", rows)]
    };
    let is_compatible = |new: &[Value]| changes(&inline, new).iter().all(|change| change.effect == Compatible);
    assert!(is_compatible(&typed(0)) && !is_compatible(&typed(1)));
    assert!(is_compatible(&[
        requiring("parent", "identifier.value"),
        profile("a", "Patient", "urn:parent", json!([]))
    ]));
    assert_effects(&typed(0), &typed(1), [Breaking, Compatible]);
}

#[test]
fn an_extension_cannot_lose_a_place() {
    let extension = |places: &[&str]| {
        let mut definition = profile("e", "Extension", "Extension", json!([]));
        definition["context"] = places.iter().map(|place| json!({"type": "element", "expression": place})).collect();
        [definition]
    };
    assert_effects(&extension(&["Patient", "Group"]), &extension(&["Patient"]), [Breaking, Compatible]);
    assert_effects(&extension(&["Element"]), &extension(&["Patient"]), [Breaking, Compatible]);
}

#[test]
fn the_versions_of_one_profile_are_told_apart() {
    let definitions = Path::new(env!("CARGO_MANIFEST_DIR")).join("../profiles-src");
    let packages = ["pca", "au-core", "au-base"].map(|name| definitions.join(name));
    let library = Library::open(&packages, &LoadOptions::default()).unwrap();
    let editions = ["2.4.3", "24.2.0.0", "25.2.0.0"]
        .map(|version| Edition::of_profile(&library, &format!("PcaPartnerService|{version}")).unwrap());
    // The second version only drops must-support flags. The third derives from AU Core, which slices in a time zone.
    let times = ["availableStartTime", "availableEndTime"];
    let zones = times.map(|time| format!("HealthcareService.availableTime.{time}.extension:timeZone"));
    for ((old, new), expected) in editions.iter().zip(&editions[1..]).zip([&[][..], &zones]) {
        let found = compare(old, new).unwrap();
        let breaking = found.iter().filter(|change| change.effect == Breaking).map(|change| change.element.clone());
        assert!(!found.is_empty());
        assert_eq!(breaking.collect::<Vec<_>>(), expected);
        assert_eq!(compare(new, new).unwrap(), []);
    }
    let error = Edition::of_profile(&library, "PcaPartnerService|1").err().unwrap();
    assert!(error.to_string().contains("24.2.0.0"), "{error}");
}
