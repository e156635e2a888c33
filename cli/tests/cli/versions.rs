//! Two versions of one package, side by side.

use serde_json::{Value, json};

use crate::run::{Folder, PATIENT, claiming};

const BOTH_ORDERS: [&str; 2] = ["--package old --package new", "--package new --package old"];

fn profile(name: &str, version: &str, parent: &str, element: Value) -> String {
    let definition = json!({
        "resourceType": "StructureDefinition", "url": format!("urn:{name}"), "version": version, "name": name,
        "type": "Patient", "baseDefinition": parent, "differential": { "element": [element] }
    });
    definition.to_string()
}

/// In 1.0.0 `Base` needs a gender and `urn:codes` has `a`; in 2.0.0 it needs an address, and the code is `b`.
fn versions() -> Folder {
    let each = [("old", "1.0.0", "Patient.gender", "a"), ("new", "2.0.0", "Patient.address", "b")];
    each.into_iter().fold(Folder::new(), |folder, (name, version, path, code)| {
        let patient = "http://hl7.org/fhir/StructureDefinition/Patient";
        let bound =
            json!({"path": "Patient.maritalStatus", "binding": {"strength": "required", "valueSet": "urn:set"}});
        let set = json!({
            "resourceType": "ValueSet", "url": "urn:set", "version": version,
            "compose": {"include": [{"system": "urn:codes"}]}
        });
        let codes = json!({
            "resourceType": "CodeSystem", "url": "urn:codes", "version": version, "content": "complete",
            "concept": [{"code": code}]
        });
        folder
            .with(&format!("{name}/package.json"), json!({"name": "base", "version": version}).to_string())
            .with(&format!("{name}/base.json"), profile("Base", version, patient, json!({"path": path, "min": 1})))
            .with(&format!("{name}/child.json"), profile("Child", version, "urn:Base", bound))
            .with(&format!("{name}/set.json"), set.to_string())
            .with(&format!("{name}/codes.json"), codes.to_string())
    })
}

#[test]
fn a_versioned_url_means_that_version_in_either_order() {
    let folder = versions();
    for packages in BOTH_ORDERS {
        for (version, path) in [("1.0.0", "Patient.gender"), ("2.0.0", "Patient.address"), ("2.x", "Patient.address")] {
            let claim = claiming(PATIENT, &format!("urn:Base|{version}"));
            folder.pipe(claim, &format!("validate {packages} -")).expect(1, path);
            folder.pipe(PATIENT, &format!("validate {packages} --profile Base|{version} -")).expect(1, path);
        }
    }
}

#[test]
fn a_plain_url_means_the_first_package() {
    for (packages, path) in BOTH_ORDERS.into_iter().zip(["Patient.gender", "Patient.address"]) {
        versions().pipe(claiming(PATIENT, "urn:Base"), &format!("validate {packages} -")).expect(1, path);
        versions().pipe(PATIENT, &format!("validate {packages} --profile Base -")).expect(1, path);
    }
}

#[test]
fn a_profile_keeps_to_the_parent_and_the_codes_of_its_own_package() {
    let patient = |mut patient: Value, code: &str| {
        patient["resourceType"] = json!("Patient");
        patient["maritalStatus"] = json!({"coding": [{"system": "urn:codes", "code": code}]});
        format!("{patient}\n")
    };
    let (old, new) = (json!({"gender": "other"}), json!({"address": [{"city": "A"}]}));
    let lines = [patient(old.clone(), "a"), patient(old, "b"), patient(new.clone(), "a"), patient(new, "b")];
    let folder = versions().with("all.ndjson", lines.concat());
    for packages in BOTH_ORDERS {
        let verdicts = |version| {
            folder.run(&format!("validate --format json {packages} --profile Child|{version} all.ndjson")).verdicts()
        };
        assert_eq!(verdicts("1.0.0"), [true, false, false, false], "{packages}");
        assert_eq!(verdicts("2.0.0"), [false, false, false, true], "{packages}");
    }
}

#[test]
fn a_profile_keeps_to_the_version_that_its_package_depends_on() {
    let folder = versions()
        .with("user/package.json", json!({"name": "user", "dependencies": {"base": "1.0.x"}}).to_string())
        .with("user/user.json", profile("User", "1", "urn:Base", json!({"path": "Patient.name", "min": 1})));
    for packages in BOTH_ORDERS {
        folder
            .pipe(PATIENT, &format!("validate --package user {packages} --profile User -"))
            .expect(1, "Patient.gender");
    }
}

#[test]
fn a_second_package_after_the_flag_is_no_input() {
    let folder = versions().with("patient.json", claiming(PATIENT, "urn:Base|2.0.0"));
    let ran = folder.run("validate --package old new patient.json");
    ran.expect(1, "Patient.address");
    ran.expect(1, "1 resource in 1 file");
}
