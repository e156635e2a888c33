//! `wof-fhir-gen`, run as users run it.

use std::process::Command;

use crate::support::{Folder, files, requiring, tarball};

/// The exit status and all that it prints.
fn run(folder: &Folder, arguments: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wof-fhir-gen"));
    let output = command.args(arguments.split(' ')).current_dir(folder.path("")).output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn the_first_package_becomes_a_crate_that_depends_on_the_checkout() {
    let folder = Folder::new();
    folder.package("first", &[requiring("First", "name")]);
    folder.package("second", &[requiring("Second", "name")]);
    folder.write("checkout/models/guides/Cargo.toml", "");
    let (status, text) =
        run(&folder, "--package first/First.json second --out out --name my-guide --runtime-path checkout");
    assert_eq!(status, Some(0), "{text}");
    let files = files(&folder.path("out"));
    assert!(files.contains_key("src/generated/first.rs") && !files.contains_key("src/generated/second.rs"));
    let manifest = &files["Cargo.toml"];
    let path = manifest.split("path = \"").nth(1).unwrap().split('"').next().unwrap();
    assert!(manifest.contains("name = \"my-guide\"") && std::path::Path::new(path).join("Cargo.toml").is_file());
}

#[test]
fn the_limit_on_a_tarballs_size_can_be_set() {
    let folder = Folder::new();
    tarball(
        &folder,
        &[("package/a.json", requiring("A", "name").to_string().as_bytes()), ("package/pad", &[0; 50_000])],
    );
    let (status, text) = run(&folder, "--package in/package.tgz --out out --name a --max-unpacked-bytes 20000");
    assert!(status == Some(2) && text.contains("more than 20000 bytes") && !folder.path("out").exists(), "{text}");
    assert_eq!(run(&folder, "--package in/package.tgz --out out --name a --max-unpacked-bytes 100000").0, Some(0));
}

#[test]
fn a_tarball_writes_nothing_outside_its_folder() {
    let folder = Folder::new();
    let (definition, absolute) = (requiring("A", "name").to_string(), folder.path("escaped.json"));
    for name in ["package/../../escaped.json", absolute.to_str().unwrap()] {
        tarball(&folder, &[(name, definition.as_bytes())]);
        let (status, text) = run(&folder, "--package in/package.tgz --out out --name a");
        assert!(status == Some(2) && text.contains("outside the package's folder"), "{text}");
        assert!(!absolute.exists() && !folder.path("out").exists());
    }
}

#[test]
fn help_has_examples() {
    let (status, text) = run(&Folder::new(), "--help");
    assert!(status == Some(0) && text.contains("Examples:") && text.contains("wof-fhir-gen --package"), "{text}");
}
