//! What strict reading refuses, with the same path and cause in JSON and XML, and the hints for near misses.

use wof_fhir_models::IssueKind::{self, Binding, Cardinality, Primitive, Structure, Syntax};
use wof_fhir_models::Reader;
use wof_fhir_models::prelude::*;

use crate::faults::{assert_fault, json, read, xml};

#[track_caller]
fn both(properties: &str, children: &str, kind: IssueKind, path: &str, words: &str) {
    let ty = path.split('.').next().unwrap();
    assert_fault(read(&json(ty, properties)), kind, path, words);
    assert_fault(read(&xml(ty, children)), kind, path, words);
}

#[track_caller]
fn json_only(properties: &str, path: &str, words: &str) {
    assert_fault(read(&json("Patient", properties)), Structure, path, words);
}

#[test]
fn an_unknown_element_is_refused() {
    both(r#""shoe":"x""#, r#"<shoe value="x"/>"#, Structure, "Patient.shoe", "no element of this name");
    let (properties, children) =
        (r#""name":[{"text":"a"},{"shoe":1}]"#, r#"<name><text value="a"/></name><name><shoe/></name>"#);
    both(properties, children, Structure, "Patient.name[1].shoe", "HumanName has no element");
    json_only(r#""_name":[{"id":"a"}]"#, "Patient._name", "no element of this name");
    json_only(r#""name":[{"text":"a","_id":{"id":"b"}}]"#, "Patient.name[0]._id", "no element of this name");
    json_only(r#""name":[{"resourceType":"HumanName"}]"#, "Patient.name[0].resourceType", "no element of this name");
}

#[test]
fn a_repeated_element_is_refused() {
    let children = r#"<active value="true"/><active value="true"/>"#;
    both(r#""active":true,"active":true"#, children, Structure, "Patient.active", "given twice");
    json_only(r#""name":[{"text":"a"}],"name":[{"text":"b"}]"#, "Patient.name", "given twice");
    json_only(r#""_active":{"id":"a"},"active":true,"_active":{"id":"b"}"#, "Patient.active", "given twice");
    json_only(r#""active":true,"\u0061ctive":false"#, "Patient.active", "given twice");
    json_only(r#""resourceType":"Patient""#, "Patient", "given twice");
}

#[test]
fn a_wrong_json_type_is_refused() {
    json_only(r#""active":1"#, "Patient.active", "expected true or false, found a number");
    json_only(r#""birthDate":{"value":"1976"}"#, "Patient.birthDate", "expected a string, found an object");
    json_only(r#""name":["a"]"#, "Patient.name[0]", "expected an object, found a string");
    json_only(r#""name":[[{"text":"a"}]]"#, "Patient.name[0]", "expected an object, found a list");
    json_only(r#""active":[true]"#, "Patient.active", "does not repeat");
    json_only(r#""_active":true"#, "Patient.active", "expected an object");
    assert_fault(read("[]"), Structure, "", "expected an object, found a list");
}

#[test]
fn what_is_empty_is_refused() {
    both(
        r#""name":[{"text":""}]"#,
        r#"<name><text value=""/></name>"#,
        Primitive,
        "Patient.name[0].text",
        "empty string",
    );
    both(
        r#""name":[{"id":"","text":"a"}]"#,
        r#"<name id=""><text value="a"/></name>"#,
        Primitive,
        "Patient.name[0].id",
        "empty",
    );
    both(r#""meta":{}"#, "<meta> <!-- --> </meta>", Structure, "Patient.meta", "an empty");
    both(r#""_active":{}"#, "<active/>", Structure, "Patient.active", "an empty");
    json_only(r#""name":[]"#, "Patient.name", "an empty list");
}

#[test]
fn a_stray_null_is_refused() {
    json_only(r#""active":null"#, "Patient.active", "found null");
    json_only(r#""_active":null"#, "Patient.active", "found null");
    json_only(r#""name":[null]"#, "Patient.name[0]", "found null");
    json_only(r#""name":[{"given":["a",null]}]"#, "Patient.name[0].given[1]", "null may only");
    json_only(r#""name":[{"given":[null],"_given":[null]}]"#, "Patient.name[0].given[0]", "null may only");
    json_only(r#""name":[{"given":["a"],"_given":[null,null]}]"#, "Patient.name[0].given[1]", "null may only");
}

#[test]
fn a_bad_primitive_is_refused() {
    for (ty, value, words) in [
        ("date", "2023-02-30", "no such day"),
        ("date", "1900-02-29", "no such day"),
        ("date", "20010203", "YYYY-MM-DD"),
        ("date", "08/01/1976", "year first"),
        ("date", "1976-01-08T10:00:00Z", "has no time"),
        ("dateTime", "2026-03-01T09:30:00", "needs a zone"),
        ("dateTime", "2026-03-01T09:30Z", "with the seconds"),
        ("dateTime", "2026-03-01T09:30:00+14:01", "up to 14:00"),
        ("dateTime", "2026-03-01 09:30:00Z", "expected `T`"),
        ("instant", "2026-03-01T09:30:00", "needs a zone"),
        ("instant", "2026-03-01", "needs a time"),
        ("time", "24:00:00", "no such time"),
        ("id", "a:b", "1 to 64"),
        ("code", " a", "space at"),
        ("uri", "a b", "no white space"),
        ("oid", "1.2.3", "urn:oid:"),
        ("uuid", "urn:uuid:C757873D-EC9A-4326-A141-556F43239520", "lower case"),
        ("base64Binary", "abc", "base64"),
        ("integer", "2147483648", "whole number"),
        ("integer", "1.0", "whole number"),
        ("unsignedInt", "-1", "from 0"),
        ("positiveInt", "0", "from 1"),
    ] {
        let name = format!("value{}{}", ty[..1].to_uppercase(), &ty[1..]);
        let quote = if ty == "integer" || ty.ends_with("Int") { "" } else { "\"" };
        both(
            &format!(r#""extension":[{{"url":"urn:x","{name}":{quote}{value}{quote}}}]"#),
            &format!(r#"<extension url="urn:x"><{name} value="{value}"/></extension>"#),
            Primitive,
            &format!("Patient.extension[0].value.ofType({ty})"),
            words,
        );
    }
}

#[test]
fn a_wrong_code_is_refused() {
    both(r#""gender":"Male""#, r#"<gender value="Male"/>"#, Binding, "Patient.gender", "male");
    let system = "http://terminology.hl7.org/CodeSystem/condition-clinical";
    both(
        &format!(r#""clinicalStatus":{{"coding":[{{"system":"{system}","code":"x"}}]}},"subject":{{"display":"a"}}"#),
        &format!(
            r#"<clinicalStatus><coding><system value="{system}"/><code value="x"/></coding></clinicalStatus>
            <subject><display value="a"/></subject>"#
        ),
        Binding,
        "Condition.clinicalStatus",
        "active",
    );
}

#[test]
fn two_values_of_one_choice_are_refused() {
    let children = r#"<deceasedBoolean value="true"/><deceasedDateTime value="2020"/>"#;
    both(r#""deceasedBoolean":true,"deceasedDateTime":"2020""#, children, Structure, "Patient.deceased", "two values");
    json_only(r#""deceasedBoolean":true,"_deceasedDateTime":{"id":"a"}"#, "Patient.deceased", "two values");
}

#[test]
fn a_missing_required_element_is_refused() {
    both(
        r#""link":[{"type":"refer"}]"#,
        r#"<link><type value="refer"/></link>"#,
        Cardinality,
        "Patient.link[0].other",
        "1..1",
    );
    both(r#""id":"a""#, "", Cardinality, "OperationOutcome.issue", "1..*");
    let children = r#"<extension><valueBoolean value="true"/></extension>"#;
    both(r#""extension":[{"valueBoolean":true}]"#, children, Cardinality, "Patient.extension[0].url", "missing");
}

#[test]
fn a_fault_in_a_contained_resource_has_its_whole_path() {
    both(
        r#""contained":[{"resourceType":"Group","type":"person","actual":true},{"id":"a b","resourceType":"Patient"}]"#,
        r#"<contained><Group><type value="person"/><actual value="true"/></Group></contained>
        <contained><Patient><id value="a b"/></Patient></contained>"#,
        Primitive,
        "Patient.contained[1].id",
        "1 to 64",
    );
}

#[test]
fn another_resource_type_is_refused() {
    let words = "expected resource type Patient, found Group";
    assert_fault(r4::Patient::from_json(&json("Group", r#""id":"a""#)), Structure, "", words);
    assert_fault(r4::Patient::from_xml(&xml("Group", "")), Structure, "", words);
    assert_fault(read(r#"{"id":"a"}"#), Structure, "", "needs `resourceType`");
    assert_fault(read(&xml("DomainResource", "")), Structure, "", "not one of FHIR R4");
}

#[test]
fn every_fault_is_reported_with_its_line_and_column_and_without_its_value() {
    let json = "{\"resourceType\": \"Patient\",\r\n  \"name\": [{\"text\": \"Åsa\", \"use\": \"secret\"}],\r\n  \"birthDate\": \"secret\"}";
    let xml = xml("Patient", "\r\n  <name><!--Å--><use value=\"secret\"/></name>\r\n  <birthDate value=\"secret\"/>");
    for (text, expected) in [(json, [(2, 35), (3, 16)]), (&xml, [(2, 17), (3, 3)])] {
        let report = read(text).unwrap_err();
        let places: Vec<_> =
            report.errors().filter_map(|issue| issue.position()).map(|at| (at.line, at.column)).collect();
        assert_eq!(places, expected);
        assert!(!report.to_string().contains("secret"), "{report}");
    }
}

#[test]
fn a_near_miss_gets_a_hint() {
    both(r#""birthdate":"1976""#, r#"<birthdate value="1976"/>"#, Structure, "Patient.birthdate", "`birthDate`?");
    both(r#""deceased":true"#, r#"<deceased value="true"/>"#, Structure, "Patient.deceased", "deceasedBoolean");
    json_only(r#""active":"true""#, "Patient.active", "remove the quotes");
    json_only(r#""birthDate":1976"#, "Patient.birthDate", "put it in double quotes");
    json_only(r#""name":{"text":"a"}"#, "Patient.name[0]", "put its value in a list");
    assert_fault(read(&json("patient", r#""id":"a""#)), Structure, "", "`Patient`?");
}

#[test]
fn an_r5_resource_read_as_r4_gets_a_hint() {
    both(r#""description":"a""#, r#"<description value="a"/>"#, Structure, "Organization.description", "R5");
    assert_fault(read(&json("ActorDefinition", r#""id":"a""#)), Structure, "", "R5 resource read as R4");
    assert_fault(read(&xml("ActorDefinition", "")), Structure, "", "R5 resource read as R4");
}

#[test]
fn malformed_json_is_refused_with_the_slip_named() {
    for (text, words) in [
        ("", "empty"),
        (r#"{"id":"a",}"#, "trailing comma"),
        (r#"{"name":[1,]}"#, "trailing comma"),
        (r#"{"id":"a""#, "cut off"),
        ("{// note\n}", "no comments"),
        ("{'id':'a'}", "double quotes"),
        ("{\"id\":\"a\nb\"}", "raw line break"),
        (r#"{"id":"\ud800"}"#, "whole character"),
        (r#"{"id":01}"#, "JSON number"),
        ("{\"resourceType\":\"Patient\"}\n{}", "NDJSON"),
        ("<Patient/>", "this is XML"),
    ] {
        assert_fault(r4::Patient::from_json(text), Syntax, "", words);
    }
}

#[test]
fn bytes_that_are_not_utf_8_are_refused_where_they_stand() {
    let issue = assert_fault(Reader::new().json_bytes::<r4::Patient>(b"{\n\"\xc5sa\""), Syntax, "", "not UTF-8");
    assert_eq!(issue.position().map(|at| (at.line, at.column)), Some((2, 2)));
    assert_fault(Reader::new().xml_bytes::<r4::Patient>(b"<a b=\"\xc5sa\"/>"), Syntax, "", "not UTF-8");
    assert_fault(Reader::new().xml_bytes::<r4::Patient>(b"\xff\xfe<\0"), Syntax, "", "UTF-16");
}

#[test]
fn control_characters_in_a_name_do_not_reach_the_terminal() {
    let report = read(&json("Patient", r#""\u001b[2J":1"#)).unwrap_err();
    assert!(!report.to_string().contains('\u{1b}') && !report.issues()[0].path().contains('\u{1b}'));
}

#[test]
fn a_profile_type_s_refusal_has_the_reader_s_faults_and_the_profile_s() {
    let text = r#"{"resourceType":"Patient","birthDate":"1976-02-30"}"#;
    let report = wof_fhir_models::wof_connect::WofConnectPatient::from_json(text).unwrap_err();
    let count = |path: &str| report.issues().iter().filter(|issue| issue.path() == path).count();
    assert_eq!([count("Patient.birthDate"), count("Patient.name"), count("Patient.identifier:personalNumber")], [1; 3]);
}

#[test]
fn what_is_pasted_or_exported_in_place_of_json_is_named() {
    for (text, cause) in [("```json\n{}\n```", "Markdown"), ("[{}]", "Bundle"), (r#"{"a":NaN}"#, "no such number")] {
        assert!(r4::Resource::from_json(text).unwrap_err().to_string().contains(cause), "{text}");
    }
}
