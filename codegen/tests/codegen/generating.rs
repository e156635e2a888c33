//! The generator as a library: what gets a type, under which name, and what the user is told.
//!
//! `cargo xtask packages` compiles and runs what is generated, also for `tests/awkward` and for `demo`.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};
use wof_fhir_codegen::{Error, ErrorKind, Generator, Summary};

use crate::support::{Folder, files, profile, requiring, tarball};

fn extension(name: &str) -> Value {
    let rows = json!([{"path": "Extension.url", "fixedUri": format!("urn:{name}")}]);
    profile(name, "Extension", "Extension", rows)
}

/// A profile of Patient with a slice for the extension `name`.
fn using(user: &str, name: &str) -> Value {
    let types = json!([{"code": "Extension", "profile": [format!("urn:{name}")]}]);
    profile(user, "Patient", "Patient", json!([{"path": "Patient.extension", "sliceName": "used", "type": types}]))
}

fn generate(resources: &[Value]) -> Result<Summary, Error> {
    let folder = Folder::new();
    Generator::new(folder.package("guide", resources)).write_module(folder.path("out"))
}

fn warns(summary: &Summary, words: &[&str]) -> bool {
    summary.warnings().iter().any(|warning| words.iter().all(|word| warning.contains(word)))
}

#[test]
fn a_build_script_gets_a_module_and_nothing_else() {
    let folder = Folder::new();
    let demo = Path::new(env!("CARGO_MANIFEST_DIR")).join("demo/fhir");
    let summary = Generator::new(demo).write_module(folder.path("out")).unwrap();
    assert_eq!(summary.types(), ["ClinicPatient"]);
    for canonical in ["clinic-patient", "clinic-patient|1.0.0"] {
        assert_eq!(
            summary.type_of(&format!("https://example.org/StructureDefinition/{canonical}")),
            Some("ClinicPatient")
        );
    }
    let files = files(&folder.path("out"));
    assert!(files.keys().all(|name| name.starts_with("generated/")));
    // `include!` takes no inner attribute.
    assert!(syn::parse_file(&files["generated/mod.rs"]).unwrap().attrs.is_empty());
    assert!(files["generated/clinic_patient.rs"].contains("/// A patient of the clinic, known by a record number."));
}

#[test]
fn a_picked_profile_brings_its_parent_and_its_extensions_and_no_others() {
    let folder = Folder::new();
    let child = profile("Child", "Patient", "urn:Parent", json!([]));
    let all = [child, using("Parent", "Used"), extension("Used"), extension("Unused"), requiring("Other", "name")];
    let generator = Generator::new(folder.package("guide", &all));
    for wanted in ["Child", "child", "urn:Child"] {
        let summary = generator.clone().profile(wanted).write_module(folder.path("out")).unwrap();
        assert_eq!(summary.types(), ["Child", "Parent", "Used"]);
    }
    let error = generator.profile("Chilt").write_module(folder.path("out")).unwrap_err();
    assert!(error.kind() == ErrorKind::Missing && error.to_string().contains("did you mean `Child`"), "{error}");
}

#[test]
fn a_dependency_gives_types_where_needed_and_rules_for_the_rest() {
    let folder = Folder::new();
    let generator = Generator::new(folder.package("guide", &[using("Mine", "Used")]));
    let generator = generator.dependency(folder.package("other", &[extension("Used"), extension("Unused")]));
    assert_eq!(generator.write_module(folder.path("out")).unwrap().types(), ["Mine", "Used"]);
    assert!(files(&folder.path("out"))["generated/guide.txt"].contains("urn:Unused"));
}

#[test]
fn another_version_of_a_dependency_is_used_and_a_missing_one_is_named() {
    let folder = Folder::new();
    let dependencies = json!({"example.near": "1.0.0", "example.absent": "2.0.0"});
    folder.write("guide/package.json", json!({"name": "example.guide", "dependencies": dependencies}).to_string());
    folder.write("near/package.json", json!({"name": "example.near.r4", "version": "1.1.0"}).to_string());
    let orphan = profile("Orphan", "Patient", "urn:Lost", json!([]));
    let guide = folder.package("guide", &[using("A", "Near"), using("B", "Absent"), orphan]);
    let generator = Generator::new(guide).dependency(folder.package("near", &[extension("Near")]));
    let summary = generator.write_module(folder.path("out")).unwrap();

    assert_eq!(summary.types(), ["A", "B", "Near"]);
    assert!(warns(&summary, &["example.near 1.0.0", "1.1.0 is used instead"]));
    assert!(warns(&summary, &["example.absent", "2.0.0", "--fetch"]));
    assert!(warns(&summary, &["B.json", "Patient.extension:used", "not checked", "urn:Absent"]));
    assert!(warns(&summary, &["not generated", "Orphan.json", "urn:Lost"]));
    assert!(files(&folder.path("out"))["generated/b.rs"].contains("/// # Not checked"));
}

#[test]
fn a_contradiction_in_a_differential_or_a_snapshot_names_its_file_and_element() {
    let row = json!({"path": "Patient.name", "min": 3, "max": "2"});
    let mut with_snapshot = profile("Bad", "Patient", "Patient", json!([]));
    with_snapshot["snapshot"] = json!({"element": [{"path": "Patient"}, row]});
    for bad in [profile("Bad", "Patient", "Patient", json!([row])), with_snapshot] {
        let error = generate(&[requiring("Good", "name"), bad]).unwrap_err();
        assert_eq!((error.kind(), error.element()), (ErrorKind::Definition, Some("Patient.name")));
        assert!(error.file().unwrap().ends_with("Bad.json"), "{error}");
    }
}

#[test]
fn what_gets_no_type_is_named() {
    let codes = json!({"resourceType": "ValueSet", "url": "urn:codes", "name": "Codes"});
    assert!(warns(&generate(&[codes]).unwrap(), &["no profile"]));
    let mut model = profile("Model", "urn:Model", "Element", json!([{"path": "Model"}]));
    model["kind"] = json!("logical");
    let summary =
        generate(&[model, profile("Any", "Resource", "Resource", json!([])), requiring("A", "name")]).unwrap();
    assert_eq!(summary.types(), ["A"]);
    assert!(warns(&summary, &["Model.json", "passed over"]) && warns(&summary, &["Any.json", "no Rust type"]));
}

#[test]
fn a_package_for_another_release_is_refused() {
    for version in ["3.0.2", "6.0.0"] {
        let mut definition = requiring("A", "name");
        definition["fhirVersion"] = json!(version);
        let error = generate(&[definition]).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(version), "{error}");
    }
}

#[test]
fn the_bundles_of_a_published_package_are_examples() {
    let folder = Folder::new();
    let bundle = json!({"resourceType": "Bundle", "entry": [{"resource": requiring("Sample", "name")}]}).to_string();
    let real = requiring("Real", "name").to_string();
    let entries = [
        ("package/package.json", &b"{}"[..]),
        ("package/a.json", real.as_bytes()),
        ("package/Bundle-a.json", bundle.as_bytes()),
    ];
    assert_eq!(Generator::new(tarball(&folder, &entries)).write_module(folder.path("out")).unwrap().types(), ["Real"]);
}

#[test]
fn a_core_extension_gets_the_corrections_that_the_core_guide_has() {
    let folder = Folder::new();
    let mut user = using("A", "B");
    user["differential"]["element"][0]["type"][0]["profile"][0] =
        json!("http://hl7.org/fhir/StructureDefinition/allergyintolerance-substanceExposureRisk");
    Generator::new(folder.package("guide", &[user])).write_module(folder.path("out")).unwrap();
    assert!(files(&folder.path("out"))["generated/substance_exposure_risk.rs"].contains("%resource.code.empty()"));
}

#[test]
fn an_unrelated_profile_changes_no_other_file() {
    let (folder, awkward) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/awkward"));
    files(&awkward).iter().for_each(|(name, text)| drop(folder.write(&format!("guide/{name}"), text)));
    let run = || {
        let summary = Generator::new(folder.path("guide")).write_module(folder.path("out")).unwrap();
        (summary, files(&folder.path("out")))
    };
    let (summary, mut before) = run();
    assert_eq!(summary.types().iter().collect::<BTreeSet<_>>().len(), summary.types().len());
    assert!(summary.types().iter().all(|name| name.is_ascii() && syn::parse_str::<syn::Ident>(name).is_ok()));

    // Its file, name and URL all sort first.
    let mut added = requiring("Aaa", "name");
    added["url"] = json!("a:a");
    folder.package("guide", &[added]);
    let (_, mut after) = run();
    assert!(after.remove("generated/aaa.rs").is_some());
    assert_ne!(before.remove("generated/mod.rs"), after.remove("generated/mod.rs"));
    assert_eq!(before, after);
}

#[test]
fn a_guides_text_adds_no_item_and_opens_no_code_block() {
    let (folder, awkward) = (Folder::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/awkward"));
    let summary = Generator::new(awkward).write_crate(folder.path("out"), "awkward").unwrap();
    assert!(summary.warnings().iter().all(|warning| !warning.contains(['\u{1b}', '\r'])));
    let mut quoting = 0;
    for (name, source) in files(&folder.path("out")).iter().filter(|(name, _)| name.ends_with(".rs")) {
        quoting += usize::from(source.contains("pub struct Injected"));
        let items = syn::parse_file(source).unwrap().items;
        assert!(
            !items.iter().any(|item| matches!(item, syn::Item::Struct(item) if item.ident == "Injected")),
            "{name}"
        );
        assert!(!source.contains(|c: char| c == '\u{202e}' || c.is_control() && c != '\n'), "{name}");
        let docs = source.lines().filter_map(|line| line.trim_start().strip_prefix("///").or(line.strip_prefix("//!")));
        for line in docs {
            assert!(!line.contains("```") && !line.starts_with(" ~") && !line.starts_with("  "), "{name}: {line}");
        }
        // The derive quotes a slice's name and an element's id in docs of its own.
        assert!(!source.contains(r#"name = "x`"#) && !source.contains("identifier:x`"), "{name}");
    }
    assert!(quoting >= 3, "the text is in the docs of the crate, the profile and the value set");
}
