//! Files as people, editors and Windows save them.

use crate::run::{BAD_PATIENT, Folder, PATIENT, PATIENT_XML, gzip, pipe};

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n\r\n"));
    let (front, back) = text.as_bytes().split_at(10);
    vec![
        text.into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        gzip(utf16(&marked, u16::to_le_bytes)),
        [gzip(front), gzip(back)].concat(),
        marked.into(),
    ]
}

#[test]
fn every_form_of_a_file_has_the_same_content_by_name_or_on_standard_input() {
    let two = format!("{PATIENT}\n{PATIENT}");
    for (name, text, expected) in
        [("A.JSON", PATIENT, PATIENT), ("xml.json", PATIENT_XML, PATIENT), ("A.NDJSON.GZ", &two, &two)]
    {
        for bytes in forms(text) {
            let folder = Folder::new().with(name, &bytes);
            for ran in [folder.run(&format!("convert --to json {name}")), folder.pipe(&bytes, "convert --to json -")] {
                assert_eq!((ran.code, ran.out.trim_end()), (0, expected), "{bytes:?}: {}", ran.err);
            }
        }
    }
}

#[test]
fn utf16_xml_may_declare_either_encoding() {
    for name in ["utf-16", "UTF-16LE", "UTF-8"] {
        let text = format!("\u{feff}<?xml version=\"1.0\" encoding=\"{name}\"?>{PATIENT_XML}");
        pipe(utf16(&text, u16::to_le_bytes), "convert --to json -").expect(0, PATIENT);
    }
}

#[test]
fn a_legacy_code_page_is_named_with_its_place() {
    let ran = pipe(b"{\"resourceType\":\"Patient\",\n\"name\":[{\"text\":\"\xc5sa\"}]}", "validate -");
    ran.expect(1, "<stdin>:2:18: error: the input is not UTF-8");
}

#[test]
fn broken_utf16_and_broken_gzip_are_malformed_and_never_misread() {
    let mut wide = utf16(PATIENT, u16::to_le_bytes);
    let low_surrogate = wide.windows(2).position(|unit| unit == [0x1e, 0xdd]).unwrap();
    wide.drain(low_surrogate..low_surrogate + 2);
    pipe(wide, "validate -").expect(1, "UTF-16");
    let packed = gzip(format!("{PATIENT}\n{PATIENT}\n"));
    let folder = Folder::new().with("cut.ndjson.gz", &packed[..packed.len() - 4]);
    folder.run("validate cut.ndjson.gz").expect(1, "2 valid, 1 invalid");
}

#[test]
fn a_folder_gives_its_fhir_files_by_name_in_any_case_and_at_any_depth() {
    let folder = Folder::new()
        .with("in/b/DEEP.XML", PATIENT_XML)
        .with("in/a.JSON", BAD_PATIENT)
        .with("in/c.ndjson.gz", gzip(PATIENT))
        .with("in/.index.json", "{}")
        .with("in/package.json", "{}")
        .with("in/other/notes.txt", "");
    assert_eq!(folder.run("validate --format json in").verdicts(), [false, true, true]);
    folder.run("validate in/other").expect(2, "holds no .json");
}

#[test]
fn a_json_file_holds_one_resource_unless_told_otherwise() {
    let folder = Folder::new().with("two.json", format!("{PATIENT}\n{PATIENT}"));
    folder.run("validate two.json").expect(1, "--ndjson");
    folder.run("validate --ndjson two.json").expect(0, "2 valid");
}

#[test]
fn standard_input_is_ndjson_only_when_it_cannot_be_one_document() {
    let bundle =
        format!("{{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[{{\"resource\":\n{PATIENT}\n}}]}}");
    assert_eq!(pipe(bundle, "validate --format json -").verdicts().len(), 1);
    assert_eq!(pipe(format!("{{\"cut\n{PATIENT}"), "validate --format json -").verdicts(), [false, true]);
    let long = PATIENT.replace("Testsson", &"a".repeat(300_000));
    assert_eq!(pipe(format!("{long}\n{PATIENT}"), "validate --format json -").verdicts(), [true, true]);
}

#[test]
fn an_empty_document_is_malformed_and_an_empty_export_is_not() {
    let folder = Folder::new().with("a.json", "").with("a.ndjson", "\n");
    folder.run("validate a.json").expect(1, "empty");
    folder.run("validate -").expect(1, "empty");
    folder.run("validate a.ndjson").expect(0, "0 resources in 1 file");
}

#[test]
fn a_small_archive_of_a_large_text_stops_at_the_limit() {
    pipe(gzip(" ".repeat(1 << 20) + PATIENT), "validate --max-input-bytes 64K -").expect(1, "--max-input-bytes");
}
