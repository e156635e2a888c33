//! `--package name@version`, from a registry on loopback, with an empty home and nothing on the PATH.

#[allow(dead_code, reason = "the generator's tests use the rest")]
#[path = "../../../codegen/tests/codegen/fetching/server.rs"]
mod server;

use serde_json::Value;

use self::server::{Answer, Server};
use crate::packages::{WITH_GENDER, archive, definition, tarball};
use crate::run::{Folder, PATIENT, Ran};

fn validate(folder: &Folder, registry: &Server, arguments: &str) -> Ran {
    let mut command = folder.command(&format!("validate --registry {} {arguments}", registry.url));
    command.env_clear().envs(std::env::var_os("SYSTEMROOT").map(|root| ("SYSTEMROOT", root)));
    Ran::from(command.envs(["HOME", "USERPROFILE", "PATH"].map(|name| (name, folder.path()))).output().unwrap())
}

#[test]
fn a_name_is_fetched_once_and_locked() {
    let (registry, folder) = (Server::start(), Folder::new().with("bad.json", PATIENT).with("good.json", WITH_GENDER));
    registry.on("/a/1.0.0", [Answer::Body(tarball(&definition("4.0.1")))]);
    let run = |rest| validate(&folder, &registry, &format!("--package a@1.0.0 --profile GenderedPatient {rest}"));
    run("--offline good.json").expect(2, "--offline");
    run("--lock my.lock bad.json").expect(1, "Patient.gender");
    run("--lock my.lock --offline good.json").expect(0, "1 valid");
    assert_eq!(registry.paths(), ["/a", "/a/1.0.0"]);
    std::fs::write(folder.path().join(".fhir/packages/a#1.0.0/package/p.json"), definition("4.0.0")).unwrap();
    run("--lock my.lock good.json").expect(2, "not the package that was locked");
}

#[test]
fn a_local_package_opens_no_connection() {
    let manifest = r#"{"name":"local","dependencies":{"a":"1.0.0"}}"#;
    let folder = Folder::new().with("guide/package.json", manifest).with("guide/p.json", definition("4.0.1"));
    let (registry, folder) = (Server::start(), folder.with("bad.json", PATIENT));
    let ran = validate(&folder, &registry, "--package guide --profile GenderedPatient bad.json");
    ran.expect(1, "Patient.gender");
    ran.expect(1, "--fetch");
    assert!(registry.paths().is_empty());
}

/// Its dependencies are served as packages with no definitions.
#[test]
#[ignore = "reads ../shared"]
fn us_core_is_fetched_with_its_dependencies_and_then_works_offline() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/agreement/packages/hl7.fhir.us.core-6.1.0.tgz");
    let (bytes, registry, folder) = (std::fs::read(path).unwrap(), Server::start(), Folder::new());
    tar::Archive::new(flate2::read::GzDecoder::new(&bytes[..])).unpack(folder.path()).unwrap();
    let read = |name| serde_json::from_slice::<Value>(&std::fs::read(folder.path().join(name)).unwrap()).unwrap();
    let (manifest, mut patient) = (read("package/package.json"), read("package/example/Patient-example.json"));
    registry.on("/hl7.fhir.us.core/6.1.0", [Answer::Body(bytes)]);
    for (name, version) in manifest["dependencies"].as_object().unwrap() {
        let empty = archive(&[("package/package.json", &format!(r#"{{"name":"{name}","version":{version}}}"#))]);
        registry.on(&format!("/{name}/{}", version.as_str().unwrap()), [Answer::Body(empty)]);
    }
    let folder = folder.with("good.json", patient.to_string());
    patient.as_object_mut().unwrap().remove("identifier");
    let folder = folder.with("bad.json", patient.to_string());
    for flag in ["", "--offline "] {
        let run = |file| validate(&folder, &registry, &format!("{flag}--package hl7.fhir.us.core@6.1.0 {file}"));
        run("good.json").expect(0, "1 valid");
        run("bad.json").expect(1, "Patient.identifier");
    }
    // A listing and a tarball for US Core, and for each dependency but the core.
    assert_eq!(registry.paths().len(), 2 * 9);
}
