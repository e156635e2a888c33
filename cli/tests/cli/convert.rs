//! Converting between JSON and XML, strictly and leniently.

use crate::run::{BAD_PATIENT, Folder, PATIENT, PATIENT_XML, pipe, run};

#[test]
fn json_becomes_xml_and_comes_back_the_same() {
    pipe(PATIENT, "convert --to xml -").expect(0, PATIENT_XML);
    let text =
        r#"{"resourceType":"Observation","status":"final","code":{"text":"a\nb"},"valueQuantity":{"value":2.500}}"#;
    for layout in ["", " --pretty"] {
        let xml = pipe(text, &format!("convert --to xml{layout} -")).out;
        assert_eq!(pipe(xml, "convert --to json -").out, format!("{text}\n"));
    }
}

#[test]
fn an_invalid_resource_writes_nothing_to_standard_output() {
    let ran = pipe(BAD_PATIENT, "convert --to json -");
    assert_eq!((ran.code, &*ran.out), (1, ""));
    assert!(ran.err.starts_with("<stdin>:1:39: error: Patient.birthDate"), "{ran:?}");
    run("convert --to json gone.json").expect(2, "cannot read gone.json");
}

#[test]
fn lenient_converts_and_lists_each_deviation() {
    let text = r#"{"resourceType":"Patient","id":"a:1","colour":"red","name":[{"text":""}],"active":"true"}"#;
    let ran = pipe(text, "convert --to json --lenient -");
    assert_eq!((ran.code, ran.out.trim_end()), (0, r#"{"resourceType":"Patient","id":"a:1","active":true}"#));
    for path in ["Patient.id", "Patient.colour", "Patient.name[0].text", "Patient.active"] {
        assert!(ran.err.contains(path), "{ran:?}");
    }
    pipe("{", "convert --to json --lenient -").expect(1, "cut off");
}

#[test]
fn ndjson_keeps_its_good_lines_and_cannot_become_one_xml_document() {
    let folder = Folder::new().with("a.ndjson", [PATIENT, BAD_PATIENT, PATIENT].join("\n")).with("b.ndjson", PATIENT);
    let ran = folder.run("convert --to json --pretty a.ndjson");
    assert_eq!(ran.out, format!("{PATIENT}\n{PATIENT}\n"));
    ran.expect(1, "a.ndjson:2:39");
    folder.run("convert --to xml a.ndjson").expect(2, "more than one resource");
    folder.run("convert --to xml b.ndjson").expect(0, PATIENT_XML);
}

#[test]
fn a_control_character_in_a_value_is_written_as_an_escape() {
    let text = "{\"resourceType\":\"Patient\",\"name\":[{\"text\":\"a\u{9b}2J\"}]}";
    pipe(text, "convert --to json --lenient -").expect(0, r#""a\u009b2J""#);
}
