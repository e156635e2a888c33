//! Setters that take a value of the base type, and the short ways to make and read one.

use std::error::Error;

use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::WofConnectPatient;

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r4::Quantity, id = "Observation.value", accepts_base)]
struct Kilograms {
    value: r4::Decimal,
    #[fhir(fixed = "kg")]
    code: r4::Code,
    rest: Rest,
}

#[derive(Profile, Debug, Clone, PartialEq)]
enum Reading {
    #[fhir(accepts_base = r4::Quantity)]
    Quantity(Kilograms),
    String(r4::FhirString),
}

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r4::Observation, url = "https://example.org/reading")]
struct Weight {
    #[fhir(fixed = "final")]
    status: r4::Code,
    code: r4::CodeableConcept,
    value: Reading,
}

#[test]
fn a_generated_setter_takes_a_base_value_and_build_checks_it() {
    let build = |system| {
        let (number, name) = (r4::Identifier::new(system, "197601082394"), r4::HumanName::new().with_text("Test"));
        let builder = WofConnectPatient::builder().personal_number(number).name(name).birth_date(date!("1976-01-08"));
        builder.extension(Extension::new("https://example.org/flag", true)).build()
    };
    assert_eq!(
        build("http://electronichealth.se/identifier/personnummer").unwrap().personal_number().value(),
        "197601082394"
    );
    assert!(build("urn:other").unwrap_err().to_string().contains("personalNumber"));
}

#[test]
fn a_choice_takes_the_base_value_of_a_constrained_variant() {
    let build = |unit| Weight::builder().code(r4::Coding::loinc("8339-4")).value(r4::Quantity::ucum(72, unit)).build();
    assert!(matches!(build("kg").unwrap().value(), Reading::Quantity(amount) if amount.value() == "72"));
    assert_eq!(build("g").unwrap_err().errors().next().unwrap().path(), "Observation.value.ofType(Quantity).code");
}

#[test]
fn short_constructors_give_the_systems_that_fhir_names() {
    let expected = r#"{"value":36.60,"unit":"Cel","system":"http://unitsofmeasure.org","code":"Cel"}"#;
    assert_eq!(r4::Quantity::ucum(decimal!("36.60"), "Cel").to_json(), expected);
    assert!(r5::Age::ucum(3, "a").validate().is_valid());
    assert_eq!(r4::Coding::snomed("1"), r4::Coding::new("http://snomed.info/sct", "1"));
    assert_eq!(r4::CodeableConcept::coded("http://loinc.org", "1"), r4::Coding::loinc("1").into());
    assert_eq!(r4::CodeableConcept::text_only("a").to_json(), r#"{"text":"a"}"#);
    assert_eq!(r4::Identifier::uri("urn:oid:1.2"), r4::Identifier::new("urn:ietf:rfc:3986", "urn:oid:1.2"));
}

#[test]
fn an_optional_primitive_gives_its_value_in_one_step() {
    let mut patient = r4::Patient::new().with_id("a").with_active(true);
    assert_eq!((patient.id.value(), patient.active.as_ref().value()), (Some("a"), Some(true)));
    assert_eq!(patient.gender.value(), None);
    patient.active = Some(r4::Boolean::absent(Extension::new("urn:why", true)));
    assert_eq!(patient.active.value(), None);
}

#[test]
fn the_source_of_a_rejection_is_its_report() {
    let rejected = WofConnectPatient::try_from(r4::Patient::new()).unwrap_err();
    assert_eq!(rejected.source().unwrap().downcast_ref(), Some(rejected.report()));
}
