//! What is read is kept as it was: digits, precision, ids and extensions on primitives.

use wof_fhir_models::Reader;
use wof_fhir_models::prelude::*;

use crate::faults::{json, read, xml};
use crate::official::content;

/// Asserts that both texts are read as one value, and that it is written as each of them.
#[track_caller]
fn same(ty: &str, properties: &str, children: &str) -> r4::Resource {
    let (json, xml) = (json(ty, properties), xml(ty, children));
    let value = read(&json).unwrap();
    assert_eq!(read(&xml).unwrap(), value);
    assert_eq!(value.to_json(), json);
    assert_eq!(value.to_xml().unwrap(), format!(r#"<?xml version="1.0" encoding="UTF-8"?>{xml}"#));
    assert_eq!(content(&value.to_json_pretty()), content(&json));
    assert_eq!(read(&value.to_xml_pretty().unwrap()).unwrap(), value);
    value
}

#[test]
fn a_decimal_keeps_its_text() {
    for text in ["2.500", "3.4E+2", "-0", "0.000000000000000000000001", "1e-400", "123456789012345678901234567890"] {
        same(
            "Patient",
            &format!(r#""extension":[{{"url":"urn:x","valueDecimal":{text}}}]"#),
            &format!(r#"<extension url="urn:x"><valueDecimal value="{text}"/></extension>"#),
        );
    }
}

#[test]
fn a_moment_keeps_its_precision_zone_and_leap_second() {
    for text in ["2016", "2016-12", "2016-12-31T23:59:60Z", "2016-12-31T10:00:00.1200-00:00"] {
        same("Patient", &format!(r#""deceasedDateTime":"{text}""#), &format!(r#"<deceasedDateTime value="{text}"/>"#));
    }
}

const ABSENT: &str =
    r#"{"extension":[{"url":"http://hl7.org/fhir/StructureDefinition/data-absent-reason","valueCode":"unknown"}]}"#;
const ABSENT_XML: &str = r#"<extension url="http://hl7.org/fhir/StructureDefinition/data-absent-reason"><valueCode value="unknown"/></extension>"#;

#[test]
fn a_list_of_primitives_may_have_extensions_and_no_values() {
    same(
        "Patient",
        &format!(r#""name":[{{"_given":[{ABSENT}]}}]"#),
        &format!("<name><given>{ABSENT_XML}</given></name>"),
    );
}

#[test]
fn values_and_extensions_in_a_list_stay_paired_in_either_order() {
    let (values, extras) = (r#""given":["a",null,"c"]"#, format!(r#""_given":[null,{ABSENT},{{"id":"x"}}]"#));
    let children = format!(r#"<name><given value="a"/><given>{ABSENT_XML}</given><given id="x" value="c"/></name>"#);
    let value = same("Patient", &format!(r#""name":[{{{values},{extras}}}]"#), &children);
    assert_eq!(read(&json("Patient", &format!(r#""name":[{{{extras},{values}}}]"#))).unwrap(), value);
}

#[test]
fn a_required_code_may_have_only_a_data_absent_reason() {
    let children = format!(r#"<status>{ABSENT_XML}</status><code><text value="a"/></code>"#);
    let value = same("Observation", &format!(r#""_status":{ABSENT},"code":{{"text":"a"}}"#), &children);
    let status = &value.get::<r4::Observation>().unwrap().status;
    assert_eq!((status.value(), status.extension().len()), (None, 1));
}

#[test]
fn an_element_whose_name_starts_with_that_of_a_choice_is_told_from_it() {
    let properties = r#""amountString":"a","amountType":{"text":"b"}"#;
    let children = r#"<amountString value="a"/><amountType><text value="b"/></amountType>"#;
    same(
        "SubstanceSpecification",
        &format!(r#""relationship":[{{{properties}}}]"#),
        &format!("<relationship>{children}</relationship>"),
    );
}

#[test]
fn two_choices_are_told_apart_when_the_name_of_one_starts_with_the_other() {
    let text = r#"{"path":"a","defaultValueString":"b","minValueInteger":1,"maxValueDate":"2020","maxLength":3}"#;
    let value = r5::ElementDefinition::from_json(text).unwrap();
    assert_eq!(r5::ElementDefinition::from_xml(&value.to_xml().unwrap()).unwrap().to_json(), text);
}

#[test]
fn resources_nest_in_parameters_bundles_and_each_other() {
    same(
        "Parameters",
        r##""parameter":[{"name":"a","resource":{"resourceType":"Patient","contained":[{"resourceType":"Organization","id":"o"}],"managingOrganization":{"reference":"#o"}}}]"##,
        r##"<parameter><name value="a"/><resource><Patient><contained><Organization><id value="o"/></Organization></contained><managingOrganization><reference value="#o"/></managingOrganization></Patient></resource></parameter>"##,
    );
    same(
        "Bundle",
        r#""type":"collection","entry":[{"resource":{"resourceType":"Patient"}}]"#,
        r#"<type value="collection"/><entry><resource><Patient/></resource></entry>"#,
    );
}

#[test]
fn line_breaks_tabs_and_markup_in_a_value_survive() {
    same(
        "Patient",
        r#""name":[{"text":" a\r\n\tb <&> \"'\\ 😀 "}]"#,
        r#"<name><text value=" a&#13;&#10;&#9;b &lt;&amp;&gt; &quot;'\ 😀 "/></name>"#,
    );
}

#[test]
fn the_resource_type_may_come_anywhere() {
    let text = r#"{"contained":[{"id":"a","resourceType":"Patient"}],"active":true,"resourceType":"Patient","id":"b"}"#;
    assert_eq!(content(&read(text).unwrap().to_json()), content(text));
}

#[test]
fn a_byte_order_mark_is_skipped() {
    let expected = r4::Patient::default();
    assert_eq!(Reader::new().json_bytes("\u{feff}{\"resourceType\":\"Patient\"}".as_bytes()), Ok(expected.clone()));
    let text = format!("\u{feff}<?xml version=\"1.0\"?>{}", xml("Patient", ""));
    assert_eq!(Reader::new().xml_bytes(text.as_bytes()), Ok(expected));
}
