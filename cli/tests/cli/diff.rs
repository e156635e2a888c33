//! `wof-fhir diff`: its exit status, its two formats, and what it takes for OLD and NEW.

use serde_json::json;

use crate::run::Folder;

fn profile(version: &str, parent: &str, min: u32) -> String {
    let definition = json!({
        "resourceType": "StructureDefinition", "url": "urn:p", "name": "Named", "version": version, "type": "Patient",
        "baseDefinition": parent, "differential": {"element": [{"path": "Patient.name", "min": min}]},
    });
    definition.to_string()
}

fn editions() -> Folder {
    let patient = "http://hl7.org/fhir/StructureDefinition/Patient";
    Folder::new().with("all/old.json", profile("1", patient, 0)).with("all/new.json", profile("2", patient, 1))
}

#[test]
fn the_exit_status_says_whether_valid_data_stays_valid() {
    let folder = editions();
    folder
        .run("diff all/old.json all/new.json")
        .expect(1, "breaking    Patient.name: the cardinality was 0..*, and is 1..*");
    folder.run("diff all/new.json all/old.json").expect(0, "1 change, 0 breaking");
    folder.run("diff all/new.json all/new.json").expect(0, "0 changes");
}

#[test]
fn versions_of_one_profile_come_from_a_package() {
    let ran = editions().run("diff Named|1 urn:p|2 --package all --format json");
    ran.expect(1, "1 change, 1 breaking");
    let change = "the cardinality was 0..*, and is 1..*";
    let expected = json!({"definition": "Named", "element": "Patient.name", "effect": "breaking", "change": change});
    assert_eq!(ran.outcomes(), [expected]);
}

#[test]
fn what_cannot_be_compared_is_never_called_compatible() {
    let folder = editions().with("orphan.json", profile("3", "urn:absent", 0)).with("empty/notes.txt", "");
    folder.run("diff all/old.json orphan.json").expect(2, "urn:absent is in none of the packages");
    folder.run("diff all/old.json absent.json").expect(2, "absent.json: there is no such file");
    folder.run("diff all/old.json empty").expect(2, "empty");
    folder.run("diff Named|1 Named|3 --package all").expect(2, "these versions were");
}
