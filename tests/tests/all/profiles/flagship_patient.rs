//! Every rule on the page of WofConnectPatient. What a builder cannot even be asked for is in `compile_fail`.

use serde_json::{Value, json};
use wof_fhir_models::IssueKind::{Binding, Cardinality, Pattern};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::ContactPointSystem;
use wof_fhir_models::wof_connect::WofConnectPatient;
use wof_fhir_models::wof_connect::patient::{self, WofConnectPatientBuilder};

use super::patch::{assert_breaks, assert_refused, assert_serde};
use super::samples::{code, unknown, wof_connect};

const TYPES: &str = "http://terminology.hl7.org/CodeSystem/v2-0203";
const PERSONNUMMER: &str = "http://electronichealth.se/identifier/personnummer";

fn minimal() -> WofConnectPatient {
    wof_connect::patients().unwrap().0
}

fn builder() -> WofConnectPatientBuilder {
    minimal().into_builder()
}

#[track_caller]
fn rule(accepted: Value, refused: Value, fault: &str) {
    assert_serde(&minimal(), &accepted, &refused, fault);
}

fn number(system: &str) -> Value {
    json!({"type": {"coding": [{"system": TYPES, "code": "PN"}]}, "system": system, "value": "197601082394"})
}

fn beside_number(other: Value) -> Value {
    json!({"identifier": [number(PERSONNUMMER), other]})
}

#[test]
fn meta_names_a_profile() {
    assert_eq!(*minimal().meta().profile().first(), WofConnectPatient::URL);
    let other = patient::Meta::builder().profile("https://example.org/other").build().unwrap();
    assert_eq!(builder().meta(other).build().unwrap().meta().profile().len(), 1);
    assert_refused(
        patient::Meta::try_from(r4::Meta::new().with_version_id("1")).map_err(Report::from),
        Cardinality,
        "Meta.profile",
    );

    rule(json!({"meta": {"versionId": "1"}}), json!({"meta": null}), "Patient.meta:");
    let profile = |profile: Value| json!({"meta": {"versionId": "1", "profile": profile}});
    rule(profile(json!(["https://example.org/other"])), profile(Value::Null), "Patient.meta.profile:");
}

#[test]
fn there_is_an_extension_of_any_url_and_none_has_parts() {
    let patient = builder().extension(Extension::new("https://example.org/consent", true)).build().unwrap();
    assert_eq!(patient.extension().by_url("https://example.org/consent").unwrap().value(), Some(&true.into()));
    let mut nested = unknown().with_extension(unknown());
    nested.value = None;
    assert_refused(builder().extension(nested).build(), Cardinality, "Patient.extension[1].extension");

    let simple = json!({"url": "https://example.org/a", "valueInteger": 1});
    rule(json!({"extension": [simple]}), json!({"extension": null}), "Patient.extension:");
    let nested = json!({"extension": [{"url": "https://example.org/b", "extension": [simple]}]});
    rule(json!({"extension": [simple, simple]}), nested, "Patient.extension[0].extension:");
}

#[test]
fn every_identifier_has_a_value_and_its_type_a_coding() {
    let typed = patient::Identifier::builder().r#type(code("record")).value("1").build().unwrap();
    assert_eq!(builder().identifier(typed).identifier("2").build().unwrap().identifier().len(), 2);
    let narrowed = |plain| patient::Identifier::try_from(plain).map_err(Report::from);
    assert_refused(narrowed(r4::Identifier::default().with_system("urn:a")), Cardinality, "Identifier.value");
    let named = r4::Identifier::new("urn:a", "1").with_type(r4::CodeableConcept::new().with_text("Record"));
    assert_refused(narrowed(named), Cardinality, "Identifier.type.coding");

    rule(beside_number(json!({"value": "1"})), beside_number(json!({"system": "urn:a"})), "identifier[1].value:");
    let typed = |ty| beside_number(json!({"type": ty, "value": "1"}));
    rule(typed(json!({"coding": [{"code": "MR"}]})), typed(json!({"text": "Record"})), "identifier[1].type.coding:");
}

#[test]
fn there_is_exactly_one_personal_number() {
    let second = patient::Identifier::builder().r#type(r4::Coding::new(TYPES, "PN")).system(PERSONNUMMER).value("1");
    let two = builder().identifier(second.build().unwrap()).build();
    assert_refused(two, Cardinality, "Patient.identifier:personalNumber");

    let fault = "Patient.identifier:personalNumber:";
    rule(json!({}), json!({"identifier": null}), fault);
    rule(json!({}), beside_number(number(PERSONNUMMER)), fault);
    rule(json!({}), json!({"identifier": [{"system": PERSONNUMMER, "value": "197601082394"}]}), fault);
}

#[test]
fn a_personal_number_is_typed_pn_in_hl7s_table() {
    let patient = minimal();
    let coding = patient.personal_number().r#type().unwrap().coding().first();
    assert_eq!((coding.system().unwrap().as_str(), coding.code().as_str()), (TYPES, "PN"));
    let foreign = patient::PersonalNumberTypeCoding::try_from(code("PN")).map_err(Report::from);
    assert_refused(foreign, Pattern, "Coding.system");

    let coded = |coding| json!({"identifier": [{"type": {"coding": coding}, "system": PERSONNUMMER, "value": "1"}]});
    let (pn, fault) = (json!({"code": "PN"}), "Patient.identifier:personalNumber[0].type.coding[");
    rule(coded(json!([pn])), coded(json!([{"system": "urn:a", "code": "PN"}])), fault);
    rule(coded(json!([pn, pn])), coded(json!([pn, {"code": "MR"}])), fault);
}

#[test]
fn a_personal_number_has_a_value_and_one_of_eight_systems() {
    assert_eq!(patient::PersonalNumberSystem::ALL.len(), 8);
    for system in patient::PersonalNumberSystem::ALL {
        let number = patient::PersonalNumber::builder().system(*system).value("1").build().unwrap();
        assert_eq!(builder().personal_number(number).build().unwrap().personal_number().system(), system);
    }
    let other = "http://electronichealth.se/identifier/samordningsnummer";
    let outside = patient::Identifier::builder().r#type(r4::Coding::new(TYPES, "PN")).system(other).value("1");
    let report = builder().identifier(outside.build().unwrap()).build().unwrap_err();
    assert!(report.errors().any(|e| e.kind() == Binding && e.path() == "Patient.identifier:personalNumber[1].system"));

    let only = |number| json!({"identifier": [number]});
    let without = |key| {
        let mut number = number(PERSONNUMMER);
        number.as_object_mut().unwrap().remove(key);
        only(number)
    };
    rule(only(number("urn:oid:2.16.578.1.12.4.1.4.1")), only(number(other)), "personalNumber[0].system:");
    rule(json!({}), without("system"), "personalNumber[0].system:");
    rule(json!({}), without("value"), "personalNumber[0].value:");
}

#[test]
fn there_is_a_name_and_each_has_text_and_at_most_one_given_name() {
    let name = patient::Name::builder().text("Test Provsson").given("Prov").given("Test").build().unwrap();
    let patient = builder().name(name).build().unwrap();
    assert!(patient.to_json().contains(r#"{"text":"Test Provsson","given":["Test"]}"#));
    let narrowed = |plain| patient::Name::try_from(plain).map_err(Report::from);
    assert_refused(narrowed(r4::HumanName::new().with_family("A")), Cardinality, "HumanName.text");
    assert_refused(
        narrowed(r4::HumanName::new().with_text("A").with_given("A").with_given("B")),
        Cardinality,
        "HumanName.given",
    );
    assert!(builder().name("").build().is_err());

    let named = |name| json!({"name": [name]});
    rule(json!({"name": [{"text": "A"}, {"text": "B"}]}), json!({"name": null}), "Patient.name:");
    rule(named(json!({"text": "A", "family": "A"})), named(json!({"family": "A"})), "Patient.name[0].text:");
    let given = |given| named(json!({"text": "A", "given": given}));
    rule(given(json!(["A"])), given(json!(["A", "B"])), "Patient.name[0].given:");
}

#[test]
fn there_is_at_most_one_phone_number_and_one_email_address() {
    for (system, slice) in [(ContactPointSystem::Phone, "phone"), (ContactPointSystem::Email, "email")] {
        let (plain, path) =
            (r4::ContactPoint::new().with_system(system).with_value("2"), format!("Patient.telecom:{slice}"));
        let sorted = builder().telecom(plain.clone()).build().unwrap();
        assert!(sorted.telecom().is_empty() && (sorted.phone().is_some() != sorted.email().is_some()));
        assert_refused(builder().phone("1").email("1").telecom(plain).build(), Cardinality, &path);

        let (one, sms) = (json!({"system": slice, "value": "1"}), json!({"system": "sms", "value": "1"}));
        rule(json!({"telecom": [sms, one, sms]}), json!({"telecom": [one, one]}), &path);
    }
}

#[test]
fn there_is_a_birth_date_of_any_precision() {
    assert_eq!(*builder().birth_date(date!("1976")).build().unwrap().birth_date(), "1976");
    rule(json!({"birthDate": "1976-01"}), json!({"birthDate": null}), "Patient.birthDate:");
}

#[test]
fn the_rules_of_any_patient_hold_too() {
    let contact = r4::patient::Contact::new().with_relationship(code("friend"));
    builder().contact(contact.clone().with_name(r4::HumanName::new().with_text("A"))).build().unwrap();
    assert_breaks(builder().contact(contact).build(), "pat-1");
    rule(json!({"contact": [{"name": {"text": "A"}}]}), json!({"contact": [{"gender": "other"}]}), "pat-1");
    rule(json!({"gender": "other"}), json!({"gender": "x"}), "Patient.gender:");
}
