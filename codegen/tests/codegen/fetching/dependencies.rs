//! Which version of which package a dependency means.

use super::*;
use crate::support::profile;

#[test]
fn every_form_of_dependency_is_followed_to_the_end() {
    let machine = Machine::new();
    let dependencies = json!({
        "Wild": "1.2.x", "early": "2.x", "tagged": "latest", "old@npm:wild": "1.0.0", "named.v311": "3.1.1"
    });
    machine.publish("top", &["1.0.0"], dependencies);
    machine.publish("wild", &["2.0.0", "1.0.0", "1.2.9", "1.2.10", "1.2.11-ballot"], json!({}));
    machine.publish("early", &["1.0.0", "2.0.0-ballot"], json!({}));
    machine.publish("tagged", &["1.0.0", "2.0.0"], json!({"deep": "1.0.0"}));
    machine.publish("named", &["4.0.0", "3.1.1"], json!({}));
    machine.publish("deep", &["1.0.0"], json!({"top": "1.0.0"}));
    assert!(machine.generate("top@latest").succeeds().contains("warnings: 0"));
    let expected = "deep#1.0.0 early#2.0.0-ballot named#3.1.1 tagged#1.0.0 top#1.0.0 wild#1.0.0 wild#1.2.10";
    assert_eq!(machine.cached().join(" "), expected);
}

#[test]
fn a_plain_url_means_the_version_under_the_packages_own_name() {
    let machine = Machine::new();
    machine.publish("base", &["1.0.0", "2.0.0"], json!({}));
    machine.local(json!({"a@npm:base": "1.0.0", "base": "2.0.0"}));
    machine.home.package("local", &[profile("Local", "Patient", "urn:base", json!([]))]);
    assert!(machine.generate("local --fetch").succeeds().contains("warnings: 0"));
    let parent = std::fs::read_to_string(machine.home.path("out/src/generated/base.rs")).unwrap();
    assert!(parent.contains("2.0.0") && !parent.contains("1.0.0"), "{parent}");
}

#[test]
fn a_build_comes_from_the_cache_alone() {
    let machine = Machine::new();
    machine.generate("a@current").fails_with("SUSHI");
    machine.home.package(".fhir/packages/a#current/package", &[requiring("Fresh", "name")]);
    machine.home.write(".fhir/packages/a#current/package/package.json", r#"{"name": "a", "version": "2.0.0-ci"}"#);
    machine.generate("a@current").succeeds();
    machine.generate("a#dev").succeeds();
    assert!(machine.output().contains("urn:Fresh") && machine.registry.paths().is_empty());
}

#[test]
fn a_dependency_that_no_registry_has_is_a_warning_and_one_that_fails_is_an_error() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0"], json!({"b": "2.0.0"}));
    machine.publish("b", &["1.0.0"], json!({}));
    let printed = machine.generate("a@1.0.0").succeeds();
    assert!(printed.contains("not checked") && printed.contains("versions of b: 1.0.0"), "{printed}");
    machine.registry.on("/b", [Answer::Status(500)]);
    machine.generate("a@1.0.0").fails_with("status 500");
}

#[test]
fn a_wildcard_falls_back_on_the_cache_with_a_warning_when_the_registry_fails() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0"], json!({}));
    machine.generate("a@1.0.0").succeeds();
    machine.registry.on("/a", [Answer::Status(503)]);
    assert!(machine.generate("a@1.x").succeeds().contains("1.0.0 from the cache"));
}

#[test]
fn a_name_or_version_that_is_no_plain_word_reaches_neither_a_url_nor_a_path() {
    let machine = Machine::new();
    machine.local(json!({"../up": "1.0.0", "b": "../../up", "c?x": "1", "d/e": "1", "f": "1%2f", "g": "latest"}));
    let listing = json!({"dist-tags": {"latest": "../up"}, "versions": {"../up": {}}});
    machine.registry.on("/g", [Answer::Body(listing.to_string().into())]);
    assert!(machine.generate("local --fetch").succeeds().contains("warnings: 6"));
    assert_eq!(machine.registry.paths(), ["/g"]);
    assert!(!machine.home.path(".fhir").exists());
}

#[test]
fn a_cached_package_is_read_as_its_tarball_is() {
    let machine = Machine::new();
    let binding = json!({"strength": "required", "valueSet": "#own"});
    let mut holder = profile("Holder", "Patient", "Patient", json!([{"path": "Patient.language", "binding": binding}]));
    let include = json!([{"system": "urn:ietf:bcp:47", "concept": [{"code": "sv-FI"}]}]);
    holder["contained"] = json!([{"resourceType": "ValueSet", "id": "own", "compose": {"include": include}}]);
    let nested = requiring("Nested", "name").to_string();
    let files =
        [("package/package.json", "{}"), ("package/a.json", &holder.to_string()), ("package/b/c.json", &nested)];
    machine.registry.on("/a/1.0.0", [Answer::Body(archive(&files))]);
    for _with_the_saved_index in [false, true] {
        machine.generate("a@1.0.0").succeeds();
        assert!(machine.output().contains("sv-FI") && machine.output().contains("urn:Nested"));
    }
    machine.home.write(".fhir/packages/a#1.0.0/package/d.json", r#"{"resourceType": "ValueSet", "#);
    machine.generate("a@1.0.0 --out other").fails_with("d.json");
}
