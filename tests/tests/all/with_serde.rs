//! serde's two traits give the verdict and the content of the readers and writers.

use serde::{Deserialize, Serialize};
use wof_fhir_models::prelude::*;

use crate::faults::json;

fn patient(decimal: &str) -> String {
    let name =
        r#""name":[{"given":["Å \"b\"",null],"_given":[null,{"extension":[{"url":"urn:x","valueInteger":-1}]}]}]"#;
    json("Patient", &format!(r#""extension":[{{"url":"urn:x","valueDecimal":{decimal}}}],"active":true,{name}"#))
}

/// Reads a text by each of `serde_json`'s ways in.
fn every_way(text: &str) -> [serde_json::Result<r4::Patient>; 4] {
    [
        serde_json::from_str(text),
        serde_json::from_slice(text.as_bytes()),
        serde_json::from_reader(text.as_bytes()),
        serde_json::from_str(text).and_then(serde_json::from_value),
    ]
}

#[test]
fn every_way_in_gives_the_value_that_the_reader_does() {
    let text = patient("2.5");
    let expected = r4::Patient::from_json(&text).unwrap();
    for value in every_way(&text) {
        assert_eq!(value.unwrap(), expected);
    }
    let tree = serde_json::to_value(&expected).unwrap();
    assert_eq!(tree, serde_json::from_str::<serde_json::Value>(&text).unwrap());
    assert_eq!(r4::Patient::deserialize(&tree).unwrap(), expected);
}

#[test]
fn every_way_in_refuses_with_the_path_and_the_cause() {
    for outcome in every_way(&json("Patient", r#""birthDate":"2023-02-30""#)) {
        assert!(outcome.unwrap_err().to_string().contains("Patient.birthDate: the month has no such day"));
    }
}

#[test]
fn a_decimal_keeps_its_digits_from_text_to_text() {
    for digits in ["2.500", "3.4E+2", "-0", "-0.0", "1.0", "100", "0.00001", "12345678901234567890.123456789"] {
        let text = patient(digits);
        for value in every_way(&text).into_iter().take(3) {
            assert_eq!(serde_json::to_string(&value.unwrap()).unwrap(), text);
        }
    }
}

#[test]
fn a_resource_can_be_a_field_of_a_struct() {
    #[derive(Serialize, Deserialize)]
    struct Message {
        patient: r4::Patient,
        others: Vec<r4::Resource>,
        name: Option<r4::HumanName>,
        absent: Option<r4::Patient>,
    }
    let text = format!(r#"{{"patient":{0},"others":[{0}],"name":{{"text":"a"}},"absent":null}}"#, patient("2.500"));
    let message: Message = serde_json::from_str(&text).unwrap();
    assert_eq!(serde_json::to_string(&message).unwrap(), text);
}

#[test]
fn a_resource_can_be_flattened_into_a_struct() {
    #[derive(Debug, Serialize, Deserialize)]
    struct Row {
        key: u32,
        #[serde(flatten)]
        patient: r4::Patient,
    }
    let text = patient("2.5").replacen('{', r#"{"key":7,"#, 1);
    assert_eq!(serde_json::to_string(&serde_json::from_str::<Row>(&text).unwrap()).unwrap(), text);
    let error = serde_json::from_str::<Row>(&text.replace("active", "actve")).unwrap_err();
    assert!(error.to_string().contains("`active`?"), "{error}");
}

#[test]
fn a_resource_can_be_a_variant_of_an_untagged_or_tagged_enum() {
    #[derive(Debug, Serialize, Deserialize)]
    #[serde(untagged)]
    enum Answer {
        Outcome(Box<r4::OperationOutcome>),
        Patient(Box<r4::Patient>),
    }
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "event")]
    enum Event {
        Admitted { patient: r4::Patient },
    }
    let text = patient("2.5");
    let answer: Answer = serde_json::from_str(&text).unwrap();
    assert!(matches!(answer, Answer::Patient(_)));
    assert_eq!(serde_json::to_string(&answer).unwrap(), text);
    assert!(serde_json::from_str::<Answer>(&text.replace("true", r#"true,"active":true"#)).is_err());
    let text = format!(r#"{{"event":"Admitted","patient":{text}}}"#);
    assert_eq!(serde_json::to_string(&serde_json::from_str::<Event>(&text).unwrap()).unwrap(), text);
}

#[test]
fn the_private_keys_of_serde_json_are_unknown_properties_in_a_document() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Buffered {
        Patient(#[expect(dead_code)] r4::Patient),
    }
    let text = json("Patient", r#""active":{"$serde_json::private::RawValue":"true"}"#);
    assert!(serde_json::from_str::<r4::Patient>(&text).is_err());
    assert!(serde_json::from_str::<Buffered>(&text).is_err());
}
