//! The names of a user's types: better ones, chosen ones, and the earlier ones that stay.

use serde_json::json;
use wof_fhir_codegen::{Error, ErrorKind, Generator};

use crate::support::{Folder, files, profile, requiring};

/// The generated `mod.rs` and the file of the profile `Child`, on one line each.
fn generate(config: Option<&str>) -> Result<(String, String), Error> {
    let folder = Folder::new();
    let mut bmi = requiring("BMIforAge", "name");
    bmi["title"] = json!("BMI for Age");
    let child = profile("Child", "Patient", "urn:BMIforAge", json!([]));
    let generator = Generator::new(folder.package("guide", &[bmi, child]));
    let generator = config.into_iter().fold(generator, |with, text| with.config(folder.write("config.json", text)));
    generator.write_module(folder.path("out"))?;
    let files = files(&folder.path("out/generated"));
    let line = |name: &str| files[name].split_whitespace().collect::<Vec<_>>().join(" ");
    Ok((line("mod.rs"), line("child.rs")))
}

#[test]
fn a_better_name_keeps_the_earlier_type_builder_and_module() {
    let (root, child) = generate(None).unwrap();
    assert!(child.contains("parent = super::BmiForAge"), "{child}");
    let kept = ["pub type BmIforAge = super::BmiForAge;", "BmiForAgeBuilder as BmIforAgeBuilder", "mod bm_ifor_age"];
    assert!(kept.iter().all(|item| root.contains(item)), "{root}");
}

#[test]
fn a_type_is_named_by_its_url_or_name_in_the_config_file() {
    for key in ["urn:BMIforAge", "BMIforAge"] {
        let config = format!("\u{feff}{}\r\n", json!({"format": 1, "names": {key: "Bmi"}}));
        let (root, child) = generate(Some(&config)).unwrap();
        assert!(child.contains("parent = super::Bmi)") || child.contains("parent = super::Bmi )"), "{child}");
        assert!(root.contains("type BmIforAge = super::Bmi;") && root.contains("type BmiForAge = super::Bmi;"));
    }
}

#[test]
fn a_fault_in_the_config_file_is_named() {
    let cases = [
        (r#"{"format": 2}"#, ErrorKind::Unsupported, "upgrade the generator"),
        (r#"{"names": {}}"#, ErrorKind::Malformed, r#""format": 1"#),
        ("[", ErrorKind::Malformed, "not JSON"),
        (r#"{"format": 1, "name": {}}"#, ErrorKind::Malformed, "`name` is no setting"),
        (r#"{"format": 1, "names": {"Child": "a b"}}"#, ErrorKind::Malformed, "must be a capital"),
        (r#"{"format": 1, "names": {"Child": "BmIforAge"}}"#, ErrorKind::Definition, "is taken"),
        (r#"{"format": 1, "names": {"Child": "Option"}}"#, ErrorKind::Definition, "is taken"),
        (r#"{"format": 1, "names": {"Chlid": "Kid"}}"#, ErrorKind::Definition, "no generated type"),
    ];
    for (text, kind, says) in cases {
        let error = generate(Some(text)).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert!(error.to_string().contains(says) && error.file().unwrap().ends_with("config.json"), "{error}");
    }
}
