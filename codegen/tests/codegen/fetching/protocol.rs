//! What is asked of which server.

use wof_fhir_codegen::__private::{Cache, Library, LoadOptions, Network};

use super::*;

#[test]
fn a_name_is_fetched_once_into_the_shared_cache_and_then_works_offline() {
    let machine = Machine::new();
    machine.publish("a.b", &["1.0.0"], json!({"hl7.fhir.r4.core": "4.0.1"}));
    machine.generate("a.b@1.0.0 --offline").fails_with("--offline");
    machine.generate("a.b@1.0.0").succeeds();
    let first = machine.output();
    assert!(first.contains("urn:a.b") && machine.home.path(".fhir/packages/a.b#1.0.0/package/profile.json").is_file());
    for again in ["a.b@1.0.0 --offline", "A.B#1.0.0"] {
        std::fs::remove_dir_all(machine.home.path("out")).unwrap();
        machine.generate(again).succeeds();
        assert_eq!(machine.output(), first);
    }
    assert_eq!(machine.registry.paths(), ["/a.b", "/a.b/1.0.0"]);
}

#[test]
fn a_local_package_needs_no_network_and_its_warning_names_the_flag() {
    let machine = Machine::new();
    machine.publish("dep", &["1.0.0"], json!({}));
    machine.local(json!({"dep": "1.0.0"}));
    assert!(machine.generate("local").succeeds().contains("--fetch"));
    machine.generate("local --fetch --offline").succeeds();
    assert!(machine.registry.paths().is_empty());
    assert!(machine.generate("local --fetch").succeeds().contains("warnings: 0"));
    assert_eq!(machine.cached(), ["dep#1.0.0"]);
}

#[test]
fn an_unknown_name_or_version_says_what_there_is() {
    let machine = Machine::new();
    machine.publish("a", &["1.10.0", "1.9.0"], json!({}));
    machine.generate("a@2.0.0").fails_with("versions of a: 1.9.0, 1.10.0");
    machine.generate("b@1.0.0").fails_with("no package named b");
    machine.generate("hl7.fhir.us.core").fails_with("hl7.fhir.us.core@latest");
    assert!(!machine.home.path("out").exists());
}

#[test]
fn the_token_goes_to_the_registry_and_to_no_other_origin() {
    let (machine, store) = (Machine::new(), Server::start());
    machine.registry.on("/a/1.0.0", [Answer::Redirect("/moved".into())]);
    machine.registry.on("/moved", [Answer::Redirect(format!("{}/a.tgz", store.url))]);
    store.on("/a.tgz", [Answer::Body(package("a", "1.0.0", &json!({"b": "1.0.0"})))]);
    let listing = json!({"versions": {"1.0.0": {"dist": {"tarball": format!("{}/b.tgz", store.url)}}}});
    machine.registry.on("/b", [Answer::Body(listing.to_string().into())]);
    store.on("/b.tgz", [Answer::Body(package("b", "1.0.0", &json!({})))]);
    machine.generate_with("a@1.0.0", &[("WOF_FHIR_REGISTRY_TOKEN", "sesame")]).succeeds();
    assert_eq!(machine.cached(), ["a#1.0.0", "b#1.0.0"]);
    assert!(machine.registry.heads().iter().all(|head| head.contains("authorization: bearer sesame")));
    assert!(store.heads().len() == 2 && !store.heads().concat().contains("sesame"));
}

#[test]
fn a_refusal_names_the_variable_for_the_token() {
    let machine = Machine::new();
    machine.registry.on("/a", [Answer::Status(401)]);
    machine.generate("a@1.0.0").fails_with("WOF_FHIR_REGISTRY_TOKEN");
}

#[test]
fn the_flag_outranks_the_variable_and_may_have_a_path() {
    let (machine, other) = (Machine::new(), Server::start());
    other.on("/npm/a/1.0.0", [Answer::Body(package("a", "1.0.0", &json!({})))]);
    machine.generate(&format!("a@1.0.0 --registry {}/npm/", other.url)).succeeds();
    assert!(machine.registry.paths().is_empty());
}

#[test]
fn the_proxy_variables_are_honoured() {
    let (machine, proxy) = (Machine::new(), Server::start());
    proxy.on("/a/1.0.0", [Answer::Body(package("a", "1.0.0", &json!({})))]);
    machine.generate_with("a@1.0.0", &[("HTTPS_PROXY", &proxy.url)]).fails_with("no package named a");
    let exempt = [("HTTP_PROXY", &*proxy.url), ("NO_PROXY", "127.0.0.1")];
    machine.generate_with("a@1.0.0", &exempt).fails_with("no package named a");
    assert!(proxy.heads().is_empty());
    machine.generate_with("a@1.0.0", &exempt[..1]).succeeds();
}

#[test]
fn the_second_registry_is_asked_when_the_first_lacks_a_package_or_fails() {
    let (first, second) = (Server::start(), Machine::new());
    first.on("/b", [Answer::Status(400)]);
    second.publish("a", &["1.0.0"], json!({}));
    second.publish("b", &["1.0.0"], json!({}));
    let options = LoadOptions {
        cache: Cache { folder: second.home.path("cache"), fhir_packages: None },
        network: Network { registries: vec![first.url.clone(), second.registry.url.clone()], ..Network::default() },
        ..LoadOptions::default()
    };
    assert_eq!(Library::open(&["a@1.0.0", "b@1.0.0"], &options).unwrap().packages().len(), 2);
    assert!(Library::open(&["b@2.0.0"], &options).unwrap_err().to_string().contains("status 400"));
}
