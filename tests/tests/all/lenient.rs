//! A lenient read gives the base type, and a report of all that it kept as it is, repaired or dropped.

use wof_fhir_models::Reader;
use wof_fhir_models::prelude::*;

use crate::faults::{json, xml};

#[track_caller]
fn assert_read((value, report): (r4::Patient, Report), properties: &str, expected: &[(&str, &str)]) {
    assert_eq!(value.to_json(), json("Patient", properties));
    let fate = |message: &str| message.rsplit_once('(').unwrap().1.trim_end_matches(')').to_owned();
    let found: Vec<_> = report.errors().map(|issue| (issue.path(), fate(issue.message()))).collect();
    let found: Vec<_> = found.iter().map(|(path, fate)| (path.as_str(), fate.as_str())).collect();
    assert_eq!(found, expected);
}

fn from_json(properties: &str) -> (r4::Patient, Report) {
    Reader::new().json_lenient(&json("Patient", properties)).unwrap()
}

fn from_xml(children: &str) -> (r4::Patient, Report) {
    Reader::new().xml_lenient(&xml("Patient", children)).unwrap()
}

const KEPT: &str = "kept as it is";

#[test]
fn valid_input_has_an_empty_report() {
    assert_read(from_json(r#""id":"a""#), r#""id":"a""#, &[]);
    assert_read(from_xml(r#"<id value="a"/>"#), r#""id":"a""#, &[]);
}

#[test]
fn both_formats_keep_and_drop_the_same() {
    let properties = r#""id":"a:b","shoe":{"size":[1]},"name":[{"text":""},{"given":["","b"]}],"gender":"M",
        "deceasedBoolean":true,"deceasedDateTime":"2020","link":[{"type":"refer"}]"#;
    let children = r#"<id value="a:b"/><shoe><size value="1"/></shoe><name><text value=""/></name>
        <name><given value=""/><given value="b"/></name><gender value="M"/><deceasedBoolean value="true"/>
        <deceasedDateTime value="2020"/><link><type value="refer"/></link>"#;
    let value = r#""id":"a:b","name":[{"given":["b"]}],"gender":"M","deceasedBoolean":true,"link":[{"type":"refer"}]"#;
    let expected = [
        ("Patient.id", KEPT),
        ("Patient.shoe", "dropped"),
        ("Patient.name[0].text", "dropped"),
        ("Patient.name[1].given[0]", "dropped"),
        ("Patient.gender", KEPT),
        ("Patient.deceased", "dropped"),
        ("Patient.link[0].other", KEPT),
    ];
    assert_eq!(from_json(properties).0, from_xml(children).0);
    assert_eq!(from_json(properties).0.name.len(), 1);
    assert_read(from_json(properties), value, &expected);
    assert_read(from_xml(children), value, &expected);
}

#[test]
fn wrong_json_shapes_are_repaired_where_the_meaning_is_plain() {
    assert_read(
        from_json(
            r#""active":"true","name":{"given":"a"},"gender":["male","female"],"birthDate":1976,"address":null,"multipleBirthInteger":"two""#,
        ),
        r#""active":true,"name":[{"given":["a"]}],"gender":"male","birthDate":"1976""#,
        &[
            ("Patient.active", "repaired"),
            ("Patient.name[0]", "repaired"),
            ("Patient.name[0].given[0]", "repaired"),
            ("Patient.gender", "repaired"),
            ("Patient.gender", "dropped"),
            ("Patient.birthDate", "repaired"),
            ("Patient.address[0]", "dropped"),
            ("Patient.multipleBirth.ofType(integer)", "dropped"),
        ],
    );
}

#[test]
fn wrong_xml_shapes_are_repaired_where_the_meaning_is_plain() {
    let text = r#"<?xml version="1.0" encoding="utf-16"?><Patient><name><text value="a"/></name><active value="yes"/>
        <text><status value="empty"/><div>b</div></text><name lang="en">c<text value="d"/></name></Patient>"#;
    assert_read(
        Reader::new().xml_lenient(text).unwrap(),
        r#""text":{"status":"empty","div":"<div xmlns=\"http://www.w3.org/1999/xhtml\">b</div>"},"name":[{"text":"a"},{"text":"d"}]"#,
        &[
            ("Patient", "repaired"),
            ("Patient", "repaired"),
            ("Patient.active", "repaired"),
            ("Patient.active", "dropped"),
            ("Patient.text", "repaired"),
            ("Patient.text.div", "repaired"),
            ("Patient.name[1]", "dropped"),
            ("Patient.name[1]", "dropped"),
        ],
    );
}

#[test]
fn a_contained_resource_of_an_unknown_type_is_dropped() {
    let value = r#""contained":[{"resourceType":"Patient","id":"a:b"}]"#;
    let expected = [("Patient.contained[0]", "dropped"), ("Patient.contained[1].id", KEPT)];
    assert_read(
        from_json(r#""contained":[{"resourceType":"Shoe"},{"resourceType":"Patient","id":"a:b"}]"#),
        value,
        &expected,
    );
    let children = r#"<contained><Shoe/></contained><contained><Patient><id value="a:b"/></Patient></contained>"#;
    assert_read(from_xml(children), value, &expected);
}

#[test]
fn malformed_text_and_another_resource_type_are_still_errors() {
    let reader = Reader::new();
    assert!(reader.json_lenient::<r4::Patient>(&json("Patient", r#""id":"a","#)).is_err());
    assert!(reader.json_lenient::<r4::Patient>(&json("Group", r#""id":"a""#)).is_err());
    assert!(reader.xml_lenient::<r4::Patient>(&xml("Patient", "<id>")).is_err());
    assert!(reader.xml_lenient::<r4::Patient>(&xml("Group", "")).is_err());
}

#[test]
fn white_space_around_an_xml_value_is_refused_and_a_lenient_read_trims_it() {
    let children = r#"<active value=" true"/><name><text value=" a "/></name><birthDate value="1976&#10;"/>"#;
    let refusal = r4::Patient::from_xml(&xml("Patient", children)).unwrap_err();
    assert!(refusal.errors().all(|issue| issue.message().contains("no white space")), "{refusal}");
    let (value, report) = from_xml(children);
    assert_eq!(value.to_json(), json("Patient", r#""active":true,"name":[{"text":" a "}],"birthDate":"1976""#));
    assert_eq!(report.errors().map(|issue| issue.path()).collect::<Vec<_>>(), ["Patient.active", "Patient.birthDate"]);
}
