//! `--package`: any guide, with no compile step.

use serde_json::json;

use crate::run::{Folder, PATIENT, claiming, gzip};

const URL: &str = "https://example.org/StructureDefinition/gendered";
pub const WITH_GENDER: &str = r#"{"resourceType":"Patient","gender":"other"}"#;

/// A profile that demands a gender.
pub fn definition(fhir: &str) -> String {
    let definition = json!({
        "resourceType": "StructureDefinition", "url": URL, "version": "1.0.0", "name": "GenderedPatient",
        "status": "draft", "fhirVersion": fhir, "kind": "resource", "abstract": false, "type": "Patient",
        "baseDefinition": "http://hl7.org/fhir/StructureDefinition/Patient", "derivation": "constraint",
        "differential": { "element": [{ "id": "Patient.gender", "path": "Patient.gender", "min": 1 }] }
    });
    definition.to_string()
}

pub fn tarball(definition: &str) -> Vec<u8> {
    archive(&[("package/package.json", r#"{"name":"a","version":"1.0.0"}"#), ("package/p.json", definition)])
}

pub fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    gzip(archive.into_inner().unwrap())
}

fn guide() -> Folder {
    Folder::new().with("guide/p.json", definition("4.0.1")).with("guide.tgz", tarball(&definition("4.0.1")))
}

#[test]
fn a_file_in_either_format_a_folder_and_a_tarball_give_the_same_verdicts() {
    let folder = guide();
    let xml = folder.run("convert --to xml guide/p.json").out;
    let folder = folder.with("p.xml", xml).with("two.ndjson", format!("{PATIENT}\n{WITH_GENDER}"));
    for package in ["guide/p.json", "p.xml", "guide", "guide.tgz"] {
        let ran =
            folder.run(&format!("validate --format json --package {package} --profile genderedpatient two.ndjson"));
        assert_eq!(ran.verdicts(), [false, true], "{package}");
    }
}

#[test]
fn meta_profile_leads_into_a_package() {
    guide().pipe(claiming(PATIENT, URL), "validate --package guide -").expect(1, "Patient.gender");
    guide().pipe(PATIENT, "validate --package guide -").expect(0, "1 valid");
}

#[test]
fn a_profile_may_have_its_parent_in_another_package() {
    let child =
        definition("4.0.1").replace("gendered", "child").replace("Gendered", "Child").replace("gender", "active");
    let folder = guide().with("child.json", child.replace("http://hl7.org/fhir/StructureDefinition/Patient", URL));
    let ran = folder.pipe(PATIENT, "validate --package child.json --package guide --profile ChildPatient -");
    ran.expect(1, "Patient.gender");
    ran.expect(1, "Patient.active");
    folder.pipe(PATIENT, "validate --package child.json --profile ChildPatient -").expect(2, URL);
}

#[test]
fn the_package_settles_the_release() {
    let text = r#"{"resourceType":"Organization","name":"Test","description":"Only R5 has this element"}"#;
    Folder::new().with("p.json", definition("5.0.0")).pipe(text, "validate --package p.json -").expect(0, "1 valid");
}

#[test]
fn r4b_is_settled_by_the_flag_or_by_a_folders_definitions() {
    let topic = r#"{"resourceType":"SubscriptionTopic","url":"https://example.org/topic","status":"draft"}"#;
    let folder = Folder::new().with("guide/p.json", definition("4.3.0")).with("t.json", topic).with("p.json", PATIENT);
    folder.run("validate t.json").expect(1, "1 invalid");
    folder.run("validate --fhir r4b t.json").expect(0, "1 valid");
    folder.run("convert --fhir r4b --to xml t.json").expect(0, "<SubscriptionTopic");
    folder.run("validate --package guide t.json").expect(0, "1 valid");
    folder.run("validate --package guide --profile GenderedPatient p.json").expect(1, "Patient.gender");
}

#[test]
fn a_package_that_cannot_be_opened_stops_the_run() {
    guide().pipe(PATIENT, "validate --package gone -").expect(2, "gone");
    guide().pipe(PATIENT, "validate --package guide.tgz --max-package-bytes 100 -").expect(2, "guide.tgz");
}

#[test]
fn a_package_can_be_listed_and_explained() {
    guide().run("profiles --package guide").expect(0, "GenderedPatient  Patient  R4");
    guide().run("explain --package guide gendered").expect(0, "gender  1..1");
}
