//! What the frozen types accept and refuse. Each case meets or breaks one rule of `frozen/definitions`.

use frozen_clinic::{ClinicPatient, Score, Scores};
use serde_json::{Value, json};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Severity};

fn url(name: &str) -> String {
    format!("https://example.org/{name}")
}

fn concept(system: &str, code: &str) -> Value {
    json!({"coding": [{"system": url(system), "code": code}]})
}

fn id(system: &str, value: &str) -> Value {
    json!({"system": url(system), "value": value})
}

fn flag(name: &str) -> Value {
    json!([{"url": url(name), "valueBoolean": true}])
}

fn patient() -> Value {
    json!({
        "resourceType": "Patient", "meta": {"profile": [url("CLINICPatient")]},
        "identifier": [id("cards", "123456")], "active": true, "name": [{"family": "Testsson"}],
    })
}

fn score() -> Value {
    json!({
        "resourceType": "Observation", "status": "final",
        "category": [concept("kinds", "survey")], "code": concept("tiers", "gold"),
    })
}

/// The resource with one element set, or removed by `null`.
fn with(mut resource: Value, element: &str, value: &Value) -> String {
    resource[element] = value.clone();
    resource.as_object_mut().unwrap().retain(|_, value| !value.is_null());
    resource.to_string()
}

/// Each case is an element, a value that `T` accepts, and one that it refuses though the base type reads it.
fn assert_verdicts<T: Fhir, Base: Fhir>(resource: &Value, cases: &[(&str, Value, Value)]) {
    let mut wrong = Vec::new();
    for (element, good, bad) in cases {
        if let Err(report) = T::from_json(&with(resource.clone(), element, good)) {
            wrong.push(format!("refused {element} = {good}: {report}"));
        }
        let text = with(resource.clone(), element, bad);
        assert!(Base::from_json(&text).is_ok(), "{text}");
        if T::from_json(&text).is_ok() {
            wrong.push(format!("accepted {element} = {bad}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn attributes_on_a_patient_keep_their_meaning() {
    let (card, other) = (id("cards", "123456"), |value| id("other", value));
    let [phone, email, fax] = ["phone", "email", "fax"].map(|system| json!({"system": system, "value": "0"}));
    let (dated, plain) = (json!({"period": {"start": "2020"}}), json!({"city": "Test"}));
    let to = |reference: &str| json!([{"reference": reference}]);
    let cases = [
        ("birthDate", json!("1976-01-08"), json!("1899-12-31")),
        ("meta", json!({"profile": [url("CLINICPatient")]}), Value::Null),
        ("identifier", json!([other("1"), card]), json!([other("1")])),
        ("identifier", json!([card]), json!([id("cards", "12345")])),
        ("identifier", json!([card]), json!([card, id("old", "1")])),
        ("identifier", json!([card, other("1"), other("2")]), json!([card, other("1"), other("2"), other("3")])),
        ("active", Value::Null, json!(false)),
        ("name", json!([{"family": "a".repeat(20)}]), json!([{"family": "a".repeat(21)}])),
        ("name", json!([{"family": "a", "suffix": ["eight ch"]}]), json!([{"family": "a", "suffix": ["nine char"]}])),
        ("telecom", json!([phone, email]), json!([email, phone])),
        ("telecom", json!([email, email]), json!([email, email, email])),
        ("telecom", json!([phone]), json!([fax])),
        ("address", json!([dated, plain]), json!([plain, dated])),
        ("photo", Value::Null, json!([{"title": "a"}])),
        ("generalPractitioner", to("Practitioner/1"), to("PractitionerRole/1")),
    ];
    assert_verdicts::<ClinicPatient, r4::Patient>(&patient(), &cases);
}

#[test]
fn extensions_keep_their_values_contexts_and_places() {
    let membership = |tier: &str, mood: &str| {
        let tier = json!({"url": "tier", "valueCoding": {"system": url("tiers"), "code": tier}});
        json!([{"url": url("Membership"), "extension": [tier, {"url": "mood", "valueCode": mood}]}])
    };
    let named = |extension: Value| json!([{"family": "a", "extension": extension}]);
    let cases = [
        ("extension", flag("Newsletter"), json!([{"url": url("Newsletter"), "valueString": "yes"}])),
        ("extension", membership("gold", "calm"), membership("other", "calm")),
        ("extension", membership("silver", "tense"), membership("silver", "glad")),
        ("modifierExtension", flag("Withdrawn"), flag("Newsletter")),
        ("name", named(flag("undefined")), named(flag("Newsletter"))),
        // These two are in `guide.txt`.
        ("extension", flag("Donor"), flag("Void")),
        ("name", named(flag("undefined")), named(flag("Donor"))),
    ];
    assert_verdicts::<ClinicPatient, r4::Patient>(&patient(), &cases);
    let mut member = patient();
    member["extension"] = membership("gold", "calm");
    assert_verdicts::<ClinicPatient, r4::Patient>(&member, &[("active", json!(true), Value::Null)]);
}

#[test]
fn attributes_on_an_observation_keep_their_meaning() {
    let codings = |count| json!([{"coding": vec![json!({"system": url("any"), "code": "a"}); count]}]);
    let count = json!({"code": {"text": "a"}, "valueInteger": 1});
    let cases = [
        ("category", json!([{"text": "a"}, concept("kinds", "survey")]), json!([concept("kinds", "exam")])),
        ("code", concept("general", "other"), concept("tiers", "other")),
        ("subject", json!({"reference": "Patient/1"}), json!({"reference": "Group/1"})),
        ("effectiveInstant", Value::Null, json!("2027-01-01T00:00:00Z")),
        ("valueQuantity", json!({"value": 0.5}), json!({"value": 0.49})),
        ("valueQuantity", json!({"value": 10}), json!({"value": 10.1})),
        ("interpretation", codings(2), codings(1)),
        ("referenceRange", json!([{"text": "a"}, {"low": {"value": 1}}]), json!([{"text": "a"}, {"text": "b"}])),
        ("component", json!([count]), json!([count, count])),
    ];
    assert_verdicts::<Score, r4::Observation>(&score(), &cases);
}

#[test]
fn a_bundle_is_sliced_by_profile() {
    let entry =
        |n: usize| json!({"fullUrl": format!("urn:uuid:00000000-0000-4000-8000-00000000000{n}"), "resource": score()});
    let entries = |count| (0..count).map(entry).collect::<Value>();
    let bundle = json!({"resourceType": "Bundle", "type": "searchset", "link": [{"relation": "self", "url": url("Observation")}]});
    let cases = [("entry", entries(2), entries(3)), ("type", json!("searchset"), json!("collection"))];
    assert_verdicts::<Scores, r4::Bundle>(&bundle, &cases);
}

#[test]
fn the_lines_of_guide_txt_keep_their_meaning() {
    let count = |value: i32| json!([{"code": {"text": "a"}, "valueInteger": value}]);
    let cases = [
        ("status", json!("amended"), json!("unknown")),
        ("implicitRules", Value::Null, json!(url("rules"))),
        ("identifier", json!([id("labs", "ABCD")]), json!([id("labs", "ABCDE")])),
        ("identifier", json!([id("labs", "A")]), json!([id("labs", "a")])),
        ("identifier", json!([id("labs", "A")]), json!([id("other", "A")])),
        ("performer", json!([{"reference": "Organization/1"}]), json!([{"reference": "Patient/1"}])),
        ("dataAbsentReason", Value::Null, json!({"text": "other"})),
        ("note", json!([{"text": "a"}]), json!([{"text": "a"}, {"text": "b"}])),
        ("component", count(0), count(-1)),
        ("component", count(99), count(100)),
        ("bodySite", concept("rooms", "r256"), concept("rooms", "r257")),
        ("method", json!({"text": "text/plain"}), json!({"text": "plain"})),
    ];
    assert_verdicts::<Score, r4::Observation>(&score(), &cases);

    let mut performed = score();
    performed["performer"] = json!([{"reference": "#o"}]);
    let organization = |id| json!([{"resourceType": "Organization", "id": "o", "name": "Test", "identifier": [id]}]);
    let case = ("contained", organization(id("any", "1")), organization(json!({"system": url("any")})));
    assert_verdicts::<Score, r4::Observation>(&performed, &[case]);
}

#[test]
fn warnings_and_unchecked_rules_are_reported_and_refuse_nothing() {
    let warns = |report: &Report, key| {
        report.issues().iter().any(|issue| issue.rule() == Some(key) && issue.severity() == Severity::Warning)
    };
    let married = with(patient(), "maritalStatus", &concept("any", "a"));
    let report = ClinicPatient::from_json(&married).unwrap().validate();
    assert!(report.is_valid() && warns(&report, "cli-2"), "{report}");
    let mut unchecked = report.issues().iter().filter(|issue| issue.kind() == IssueKind::NotChecked);
    assert!(unchecked.any(|issue| issue.path() == "Patient.maritalStatus"), "{report}");
    assert!(warns(&Score::from_json(&score().to_string()).unwrap().validate(), "nat-2"));
}
