//! Whatever goes wrong with a download, the cache stays sound.

use super::*;

fn good() -> Vec<u8> {
    package("a", "1.0.0", &json!({}))
}

#[test]
fn a_busy_or_failing_registry_is_asked_again_a_few_times() {
    let machine = Machine::new();
    machine
        .registry
        .on("/a/1.0.0", [Answer::Status(429), Answer::Status(503), Answer::Cut(good()), Answer::Body(good())]);
    machine.generate("a@1.0.0").succeeds();
    machine.registry.on("/b", [Answer::Status(502)]);
    machine.generate("b@1.0.0").fails_with("status 502");
    assert_eq!(machine.registry.paths().iter().filter(|path| *path == "/b").count(), 4);
}

#[test]
fn a_bad_download_is_an_error_and_leaves_nothing_in_the_cache() {
    let mut flipped = good();
    let checksum = flipped.len() - 6;
    flipped[checksum] ^= 1;
    let manifest = ("package/package.json", "{}");
    for (answer, cause) in [
        (Answer::Cut(good()), "broke off"),
        (Answer::Unsized(good()[..100].into()), "not a whole package tarball"),
        (Answer::Body(flipped), "checksum"),
        (Answer::Body(b"<html>Sign in</html>".into()), "not a whole package tarball"),
        (Answer::Body(archive(&[("readme.md", "")])), "no package/package.json"),
        (Answer::Body(archive(&[manifest, ("package/../../up.json", "{}")])), "outside"),
        (Answer::Body(package("b", "1.0.0", &json!({}))), "the package b, not a"),
        (Answer::Body(vec![0; 30_000]), "more than 20000 bytes"),
        (Answer::Unsized(vec![0; 30_000]), "more than 20000 bytes"),
        (Answer::Body(archive(&[manifest, ("package/pad", &"0".repeat(30_000))])), "unpacks to more than 20000"),
        (Answer::Redirect("/a/1.0.0".into()), "redirects too many times"),
    ] {
        let machine = Machine::new();
        machine.registry.on("/a/1.0.0", [answer]);
        machine.generate("a@1.0.0 --max-unpacked-bytes 20000").fails_with(cause);
        assert!(machine.cached().is_empty(), "{cause}");
    }
}

#[test]
fn a_download_must_have_the_listed_checksum() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0"], json!({"changed": "1.0.0"}));
    machine.registry.on("/a/1.0.0", [Answer::Body(good())]);
    machine.generate("a@1.0.0").fails_with("SHA-1");
    assert!(machine.cached().is_empty());
}

#[test]
fn a_silent_registry_is_given_up_on() {
    let machine = Machine::new();
    machine.registry.on("/a", [Answer::Silence]);
    machine.generate_with("a@1.0.0", &[("WOF_FHIR_TIMEOUT", "1")]).fails_with("timeout");
}

#[test]
fn what_an_interrupted_tool_left_is_replaced() {
    let machine = Machine::new();
    machine.publish("a", &["1.0.0"], json!({}));
    let stray = machine.home.write(".fhir/packages/a#1.0.0/package/half.json", "{");
    machine.generate("a@1.0.0").succeeds();
    assert!(!stray.exists() && machine.cached() == ["a#1.0.0"]);
}

#[test]
fn runs_at_once_all_get_the_whole_package() {
    let machine = &Machine::new();
    machine.publish("a", &["1.0.0"], json!({}));
    std::thread::scope(|scope| {
        for run in 0..3 {
            scope.spawn(move || machine.generate(&format!("a@1.0.0 --out out/{run}")).succeeds());
        }
    });
    let [first, second, third] = [0, 1, 2].map(|run| files(&machine.home.path(&format!("out/{run}"))));
    assert!(first.contains_key("src/generated/a.rs") && first == second && second == third);
    assert_eq!(machine.cached(), ["a#1.0.0"]);
}
