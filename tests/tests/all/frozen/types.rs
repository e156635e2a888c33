//! A program written against the frozen crates' builders and accessors.

use frozen_clinic::codes::{Mood, Tier};
use frozen_clinic::prelude::*;
use frozen_clinic::{ClinicPatient, Membership, NamedPatient, Scanner, Score, ShortText, clinic_patient, score};
use serde_json::{Value, json};

fn tree(value: &impl Fhir) -> Value {
    serde_json::from_str(&value.to_json()).unwrap()
}

fn patient() -> ClinicPatient {
    let membership = Membership::builder().tier(Tier::Other).mood(Mood::Calm).build().unwrap();
    let phone = clinic_patient::Phone::builder().value("0").build().unwrap();
    let builder = ClinicPatient::builder().card("123456").name("Testsson").email("test@example.org").phone(phone);
    builder.member_of(membership).build().unwrap()
}

#[test]
fn a_builder_fills_in_what_the_profile_states_and_sorts_ordered_slices() {
    let parts = json!([
        {"url": "tier", "valueCoding": {"system": "https://example.org/general", "code": "other"}},
        {"url": "mood", "valueCode": "calm"},
    ]);
    let expected = json!({
        "resourceType": "Patient",
        "meta": {"profile": ["https://example.org/CLINICPatient"]},
        "extension": [{"url": "https://example.org/Membership", "extension": parts}],
        "identifier": [{"system": "https://example.org/cards", "value": "123456"}],
        "active": true,
        "name": [{"family": "Testsson"}],
        "telecom": [{"system": "phone", "value": "0"}, {"system": "email", "value": "test@example.org"}],
    });
    assert_eq!(tree(&patient()), expected);
    assert!(patient().into_builder().card("12").build().is_err());
}

#[test]
fn a_profile_knows_itself_and_converts_to_its_parent_and_base() {
    assert_eq!(
        (ClinicPatient::URL, ClinicPatient::VERSION, ClinicPatient::NAME),
        ("https://example.org/CLINICPatient", Some("1.0.0"), "CLINICPatient")
    );
    assert_eq!(ClinicPatient::must_support(), ["Patient.name"]);
    let parent = NamedPatient::try_from(patient()).unwrap();
    assert_eq!(ClinicPatient::try_from(parent).unwrap(), patient());
    assert_eq!(ClinicPatient::try_from(r4::Patient::from(patient())).unwrap(), patient());
}

#[test]
fn setters_take_enums_choices_references_and_base_values() {
    let extension = r4::Extension::from_json(r#"{"url":"https://example.org/any","valueBoolean":true}"#).unwrap();
    let score = Score::builder()
        .status(r4::codes::ObservationStatus::Final)
        .code(Tier::Gold)
        .subject(Ref::<r4::Patient>::id("1"))
        .effective(date_time!("2027-03"))
        .value(decimal!("0.50"))
        .extension(extension)
        .build()
        .unwrap();
    assert_eq!(score.code().to_code(), Some(Tier::Gold));
    assert!(matches!(score.effective(), Some(score::Effective::DateTime(_))));
    let written = tree(&score);
    assert_eq!(written["category"], json!([{"coding": [{"system": "https://example.org/kinds", "code": "survey"}]}]));
    assert_eq!(written["subject"]["reference"], "Patient/1");
    assert_eq!(written["extension"][0]["valueBoolean"], true);
}

#[test]
fn a_field_may_stand_for_another_name_or_for_a_primitive_value() {
    let scanner = tree(&Scanner::builder().udi_carrier("(01)0").build().unwrap());
    assert_eq!(
        (&scanner["udiCarrier"][0]["carrierHRF"], &scanner["type"]["text"]),
        (&json!("(01)0"), &json!("scanner"))
    );
    assert_eq!(ShortText::builder().value("eight ch").build().unwrap().value(), "eight ch");
    assert!(ShortText::builder().value("nine char").build().is_err());
}

#[test]
fn an_r5_type_slices_by_position() {
    let read = |names: Value| {
        let patient = json!({"resourceType": "Patient", "name": names, "gender": "other"});
        frozen_ward::WardPatient::from_json(&patient.to_string())
    };
    let patient = read(json!([{"family": "Testsson"}, {"text": "Test"}])).unwrap();
    assert_eq!(patient.first().family(), "Testsson");
    assert_eq!(patient.name().len(), 1);
    assert!(read(json!([{"text": "Test"}, {"family": "Testsson"}])).is_err());
}
