//! The lock file gives every machine the same crate.

use sha2::Sha256;

use super::*;

const LOCK: &str = "out/fhir-packages.lock";

fn read(machine: &Machine, path: &str) -> Value {
    serde_json::from_slice(&std::fs::read(machine.home.path(path)).unwrap()).unwrap()
}

#[test]
fn a_locked_version_stays_when_a_newer_one_is_published() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0"], json!({}));
    machine.generate("a@latest").succeeds();
    let (lock, output) = (read(&machine, LOCK), machine.output());
    let sum = hex(&Sha256::digest(package("a", "1.0.0", &json!({}))));
    assert_eq!([&lock["format"], &lock["packages"][0]["sha256"]], [&json!(1), &json!(sum)]);

    machine.publish("a", &["2.0.0", "1.0.0"], json!({}));
    machine.empty_cache();
    machine.generate("a@latest --offline").fails_with("a 1.0.0 is locked");
    machine.generate("a@latest").succeeds();
    assert_eq!(machine.output(), output);

    machine.generate("a@2.0.0").succeeds();
    assert!(matches!(&read(&machine, LOCK)["packages"].as_array().unwrap()[..], [only] if only["version"] == "2.0.0"));
}

#[test]
fn a_package_that_has_changed_is_refused_in_the_cache_and_at_the_registry() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0"], json!({}));
    machine.generate("a@1.0.0").succeeds();
    machine.home.write(".fhir/packages/a#1.0.0/package/.index.json", "{}");
    machine.generate("a@1.0.0").succeeds();
    machine.home.write(".fhir/packages/a#1.0.0/package/profile.json", requiring("a", "gender").to_string());
    machine.generate("a@1.0.0").fails_with("not the package that was locked");

    machine.empty_cache();
    machine.publish("a", &["1.0.0"], json!({"added": "1.0.0"}));
    machine.generate("a@1.0.0").fails_with("not the package that was locked");
    assert!(machine.cached().is_empty());
}

#[test]
fn a_named_lock_file_keeps_the_entries_of_other_runs() {
    let machine = Machine::new();
    for name in ["a", "b"] {
        machine.publish(name, &["1.0.0"], json!({}));
        machine.generate(&format!("{name}@1.0.0 --lock all.lock")).succeeds();
    }
    assert_eq!(read(&machine, "all.lock")["packages"].as_array().unwrap().len(), 2);
    assert!(!machine.home.path(LOCK).exists());
}

#[test]
fn a_locked_stand_in_gives_way_once_the_right_version_is_fetched() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0", "2.0.0"], json!({}));
    machine.generate("a@1.0.0 --out other").succeeds();
    machine.local(json!({"a": "2.0.0"}));
    for _when_it_is_locked in [false, true] {
        assert!(machine.generate("local --lock my.lock").succeeds().contains("1.0.0 is used instead"));
    }
    assert!(machine.generate("local --lock my.lock --fetch").succeeds().contains("warnings: 0"));
    assert_eq!(read(&machine, "my.lock")["packages"][0]["version"], "2.0.0");
}

#[test]
fn a_lock_file_that_cannot_be_obeyed_is_an_error() {
    let machine = Machine::new();
    let entry = json!({"name": "../a", "version": "1", "requests": [], "filesSha256": "0".repeat(64)});
    for (text, cause) in [
        (json!({"format": 2}).to_string(), "format 2"),
        (json!({"format": 1, "packages": [entry]}).to_string(), "packages[0].name"),
        ("<<<<<<< ours".into(), "not a lock file"),
    ] {
        machine.home.write(LOCK, text);
        machine.generate("a@1.0.0").fails_with(cause);
    }
    assert!(machine.registry.paths().is_empty());
}
