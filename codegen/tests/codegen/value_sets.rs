//! Offline expansion: exact where the code systems are whole, and unknown otherwise.

use serde_json::{Value, json};
use wof_fhir_codegen::__private::*;

use crate::support::library;

fn animals(content: &str) -> Value {
    json!({
        "resourceType": "CodeSystem", "url": "urn:animals", "content": content,
        "property": [{"code": "legs"}, {"code": "parent"}],
        "concept": [
            {"code": "mammal", "concept": [
                {"code": "dog", "property": [{"code": "legs", "valueInteger": 4}], "concept": [{"code": "pug"}]},
            ]},
            {"code": "whale", "property": [{"code": "parent", "valueCode": "mammal"}]},
            {"code": "hen", "property": [{"code": "legs", "valueInteger": 2}]},
        ],
    })
}

fn value_set(url: &str, compose: Value) -> Value {
    json!({"resourceType": "ValueSet", "url": url, "compose": compose})
}

fn filtered(property: &str, op: &str, value: &str) -> Value {
    json!({"system": "urn:animals", "filter": [{"property": property, "op": op, "value": value}]})
}

/// The codes of `urn:set` joined by spaces, or `unknown`.
fn codes(resources: &[Value]) -> String {
    match &*library(resources).expand("urn:set") {
        Expansion::Codes(codes) => codes.iter().map(|code| &*code.code).collect::<Vec<_>>().join(" "),
        Expansion::Grammar { grammar, also } => format!("{grammar:?} and {}", also.len()),
        Expansion::Unknown { .. } => "unknown".to_owned(),
    }
}

fn including(include: Value) -> Value {
    value_set("urn:set", json!({"include": include}))
}

#[test]
fn filters_follow_nesting_and_parent_properties() {
    for (property, op, value, expected) in [
        ("concept", "is-a", "mammal", "mammal dog pug whale"),
        ("concept", "descendent-of", "mammal", "dog pug whale"),
        ("concept", "is-not-a", "dog", "mammal whale hen"),
        ("concept", "generalizes", "pug", "mammal dog pug"),
        ("concept", "child-of", "mammal", "dog whale"),
        ("concept", "descendent-leaf", "mammal", "pug whale"),
        ("concept", "in", "hen,pug", "pug hen"),
        ("concept", "not-in", "hen,pug", "mammal dog whale"),
        ("code", "regex", "..g", "dog pug"),
        ("legs", "=", "2", "hen"),
        ("legs", "exists", "true", "dog hen"),
        ("wings", "=", "2", "unknown"),
    ] {
        assert_eq!(codes(&[animals("complete"), including(json!([filtered(property, op, value)]))]), expected, "{op}");
    }
}

#[test]
fn value_sets_in_one_include_intersect_and_excludes_subtract() {
    let mammals = value_set("urn:mammals", json!({"include": [filtered("concept", "is-a", "mammal")]}));
    let short = value_set("urn:short", json!({"include": [filtered("code", "regex", "...")]}));
    let compose = json!({
        "include": [{"valueSet": ["urn:mammals", "urn:short"]}, {"system": "urn:other", "concept": [{"code": "x"}]}],
        "exclude": [{"system": "urn:animals", "concept": [{"code": "pug"}]}],
    });
    assert_eq!(codes(&[animals("complete"), mammals, short, value_set("urn:set", compose)]), "dog x");
}

#[test]
fn a_partial_code_system_gives_only_the_codes_that_are_listed() {
    for content in ["fragment", "example", "not-present"] {
        assert_eq!(codes(&[animals(content), including(json!([{"system": "urn:animals"}]))]), "unknown");
        let listed = including(json!([{"system": "urn:animals", "concept": [{"code": "cat"}]}]));
        assert_eq!(codes(&[animals(content), listed]), "cat");
    }
}

#[test]
fn a_value_set_that_includes_itself_is_unknown() {
    assert_eq!(codes(&[including(json!([{"valueSet": ["urn:set"]}]))]), "unknown");
}

#[test]
fn open_ended_systems_are_told_by_their_grammar() {
    let include = json!([{"valueSet": ["http://hl7.org/fhir/ValueSet/mimetypes"]}, {"system": "urn:f", "concept": [{"code": "xml"}]}]);
    assert_eq!(codes(&[including(include)]), "MimeType and 1");
}

#[test]
fn a_published_expansion_is_used_only_when_whole() {
    let contains = json!([{"system": "urn:far", "code": "a"}]);
    let too_costly = json!([{"url": format!("{CORE_PREFIX}valueset-toocostly"), "valueBoolean": true}]);
    let limited = json!([{"name": "limitedExpansion", "valueBoolean": true}]);
    for (expansion, expected) in [
        (json!({"contains": contains}), "a"),
        (json!({"contains": contains, "parameter": limited, "total": 1}), "a"),
        (json!({"contains": contains, "parameter": limited}), "unknown"),
        (json!({"contains": contains, "total": 2}), "unknown"),
        (json!({"contains": contains, "extension": too_costly}), "unknown"),
    ] {
        let mut set = including(json!([{"system": "urn:far"}]));
        set["expansion"] = expansion;
        assert_eq!(codes(&[set]), expected);
    }
}

#[test]
fn core_value_sets_over_snomed_and_loinc_are_unknown() {
    for version in [FhirVersion::R4, FhirVersion::R5] {
        let library = Library::core(version).unwrap();
        for name in ["condition-code", "observation-codes", "route-codes"] {
            let expansion = library.expand(&format!("http://hl7.org/fhir/ValueSet/{name}"));
            assert!(matches!(*expansion, Expansion::Unknown { .. }), "{name}");
        }
    }
}

fn versioned(version: &str, codes: &[&str]) -> Value {
    let concepts: Vec<_> = codes.iter().map(|code| json!({"code": code})).collect();
    json!({"resourceType": "CodeSystem", "url": "urn:s", "version": version, "content": "complete", "concept": concepts})
}

#[test]
fn an_include_takes_the_version_that_it_names_or_else_the_newest() {
    let of =
        |include: Value| codes(&[versioned("1.2.0", &["a"]), versioned("2.0.0", &["b"]), including(json!([include]))]);
    assert_eq!(of(json!({"system": "urn:s"})), "b");
    assert_eq!(of(json!({"system": "urn:s", "version": "1.x.x"})), "a");
    assert_eq!(of(json!({"system": "urn:s", "concept": [{"code": "a"}, {"code": "b"}]})), "b");
}

#[test]
fn an_exclude_touches_one_version_alone_when_several_are_included() {
    let [one, two] = ["1", "2"].map(|version| json!({"system": "urn:s", "version": version}));
    let of =
        |compose| codes(&[versioned("1", &["a", "b"]), versioned("2", &["b", "c"]), value_set("urn:set", compose)]);
    assert_eq!(of(json!({"include": [two], "exclude": [one]})), "c");
    assert_eq!(of(json!({"include": [one, two], "exclude": [one]})), "b c");
}
