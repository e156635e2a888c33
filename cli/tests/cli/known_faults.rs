//! Waivers and baselines.

use std::fs;

use serde_json::{Value, json};

use crate::run::{BAD_PATIENT, Folder, PATIENT};

const LONG_IDS: &str =
    "version = 1\n[[waiver]]\ncode = \"primitive.format\"\npath = \"Patient.id\"\nreason = \"too long\"\n";

/// A baseline of format 1, as the first release with baselines wrote it.
const STORED: &str = r#"{
  "version": 1,
  "issues": [
    {"file": "a.json", "severity": "error", "code": "primitive.format", "element": "Patient.birthDate", "count": 1}
  ]
}
"#;

fn long_id() -> Value {
    json!({ "resourceType": "Patient", "id": "a".repeat(70) })
}

#[test]
fn a_waived_issue_is_counted_and_hides_no_other() {
    let mut worse = long_id();
    worse["contact"] = json!([{ "gender": "other" }]);
    let entry = json!({ "fullUrl": "urn:uuid:0c3151bd-1cbf-4d64-b04d-cd9187a4c6e0", "resource": long_id() });
    let bundle = json!({ "resourceType": "Bundle", "type": "collection", "entry": [entry] });
    let folder = Folder::new().with("w.toml", LONG_IDS).with("a.json", long_id().to_string());
    let folder = folder.with("b.json", worse.to_string()).with("c.json", bundle.to_string());
    folder.run("validate a.json").expect(1, "Patient.id");
    folder.run("validate -q --waivers w.toml a.json c.json").expect(0, "2 valid; 2 issues waived");
    folder.run("validate --waivers w.toml b.json").expect(1, "pat-1");
}

#[test]
fn a_waiver_that_matches_nothing_is_a_warning() {
    let ran = Folder::new().with("w.toml", LONG_IDS).pipe(PATIENT, "validate --waivers w.toml -");
    ran.expect(0, "warning: w.toml:2: the waiver for primitive.format at Patient.id matched nothing");
}

#[test]
fn waived_issues_do_not_crowd_an_error_out_of_the_report() {
    let entry = |resource: Value| json!({ "resource": resource, "request": { "method": "POST", "url": "Patient" } });
    let mut entries = vec![entry(long_id()); 20];
    entries.push(entry(serde_json::from_str(BAD_PATIENT).unwrap()));
    let bundle = json!({ "resourceType": "Bundle", "type": "batch", "entry": entries }).to_string();
    let ran = Folder::new().with("w.toml", LONG_IDS).pipe(bundle, "validate -q --max-issues 5 --waivers w.toml -");
    ran.expect(1, "Bundle.entry[20].resource.birthDate");
}

#[test]
fn a_faulty_waiver_file_is_named_with_its_line() {
    let folder = Folder::new().with("w.toml", LONG_IDS.replace("path", "pth"));
    folder
        .pipe(PATIENT, "validate --waivers w.toml -")
        .expect(2, "w.toml: unknown key `pth`: did you mean `path`? (line 4");
    folder.pipe(PATIENT, "validate --waivers none.toml -").expect(2, "cannot read none.toml");
}

#[test]
fn a_baseline_holds_no_values_and_survives_reformatting_and_renaming() {
    let folder = Folder::new().with("a.json", BAD_PATIENT);
    folder.run("validate -q --write-baseline known.json a.json").expect(0, "1 issue in the baseline");
    assert_eq!(fs::read_to_string(folder.path().join("known.json")).unwrap(), STORED);

    let folder = folder.with("a.json", "{\r\n  \"birthDate\": \"1976-02-30\",\r\n  \"resourceType\": \"Patient\"\r\n}");
    folder.run("validate -q --baseline known.json ./a.json").expect(0, "1 valid; 1 issue in the baseline");
    fs::rename(folder.path().join("a.json"), folder.path().join("b.json")).unwrap();
    folder.run("validate -q --baseline known.json .").expect(0, "1 resource in 1 file: 1 valid");
}

#[test]
fn another_fault_another_file_or_one_more_of_the_same_is_new() {
    let folder = Folder::new().with("known.json", STORED).with("a.json", BAD_PATIENT).with("b.json", BAD_PATIENT);
    folder.run("validate -q --baseline known.json b.json a.json").expect(1, "b.json:1:39: error");
    let folder = folder.with("a.json", format!("{BAD_PATIENT}\n{BAD_PATIENT}"));
    folder.run("validate -q --ndjson --baseline known.json a.json").expect(1, "a.json:2:39: error");
    let folder = folder.with("a.json", BAD_PATIENT.replace('}', r#","gender":"F"}"#));
    let ran = folder.run("validate -q --baseline known.json a.json");
    ran.expect(1, "Patient.gender");
    assert!(!ran.out.contains("birthDate"), "{ran:?}");
}

#[test]
fn a_file_that_cannot_be_read_is_never_known() {
    let folder = Folder::new().with("a.json", "{").with("known.json", STORED);
    folder.run("validate --write-baseline new.json a.json").expect(1, "a.json:1");
    folder.run("validate --baseline new.json a.json").expect(1, "a.json:1");
    folder.run("validate --write-baseline known.json missing.json").expect(2, "known.json was not written");
    assert_eq!(fs::read_to_string(folder.path().join("known.json")).unwrap(), STORED);
}

#[test]
fn a_file_that_is_no_baseline_is_neither_used_nor_overwritten() {
    let folder = Folder::new().with("a.json", PATIENT).with("b.json", PATIENT);
    folder.run("validate --write-baseline a.json b.json").expect(2, "a.json is not a baseline");
    folder.run("validate --baseline a.json b.json").expect(2, "this is not a baseline");
    let folder =
        folder.with("later.json", STORED.replace(": 1,", ": 2,")).with("bad.json", STORED.replace("count", "n"));
    folder.run("validate --baseline later.json b.json").expect(2, "has version 2, and this release reads 1");
    folder.run("validate --baseline bad.json b.json").expect(2, "issues[0]: unknown property `n`");
}
