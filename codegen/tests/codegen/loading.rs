//! Packages in every form, the order of look-up, and the guards on what is read.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use wof_fhir_codegen::__private::*;
use wof_fhir_codegen::{Error, ErrorKind};

use crate::support::{Folder, element, profile, tarball};

const XML: &str = r#"<?xml version="1.0"?>
<StructureDefinition xmlns="http://hl7.org/fhir">
  <text><div xmlns="http://www.w3.org/1999/xhtml"><div>Größe &amp; weight</div></div></text>
  <url value="urn:a"/><title value="Größe &amp; weight"/><type value="Observation"/>
  <baseDefinition value="http://hl7.org/fhir/StructureDefinition/Observation"/>
  <differential>
    <element><path value="Observation.code"/>
      <patternCodeableConcept><coding><code value="1"/><userSelected value="true"/></coding></patternCodeableConcept>
    </element>
    <element><path value="Observation.referenceRange.low"/><min value="1"/>
      <fixedQuantity><value value="2.500"/></fixedQuantity>
    </element>
  </differential>
</StructureDefinition>"#;

fn open(paths: &[&Path]) -> Result<Library, Error> {
    Library::open(paths, &LoadOptions::default())
}

fn versioned(version: &str) -> String {
    let mut definition = profile("a", "Patient", "Patient", json!([]));
    definition["version"] = json!(version);
    definition.to_string()
}

fn version_of(library: &Library, canonical: &str) -> String {
    library.definition(canonical).unwrap().version.clone().unwrap()
}

#[test]
fn xml_gives_the_lists_numbers_and_digits_of_json_in_any_unicode_encoding() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let marked = format!("\u{feff}{}", XML.replace('\n', "\r\n"));
    let forms = [XML.into(), utf16(&marked, u16::to_le_bytes), utf16(XML, u16::to_be_bytes), marked.into_bytes()];
    for bytes in forms {
        let folder = Folder::new();
        let observation = open(&[&folder.write("A.XML", bytes)]).unwrap().snapshot("urn:a").unwrap();
        assert_eq!(observation.title.as_deref(), Some("Größe & weight"));
        let pattern = element(&observation, "Observation.code").pattern.clone().unwrap();
        assert_eq!(pattern.json, r#"{"coding":[{"code":"1","userSelected":true}]}"#);
        let fixed = element(&observation, "Observation.referenceRange.low").fixed.clone().unwrap();
        assert_eq!((&*fixed.type_name, &*fixed.json), ("Quantity", r#"{"value":2.500}"#));
    }
}

#[test]
fn json_decimals_keep_their_digits() {
    let rows = json!([{"path": "Quantity.value", "minValueDecimal": "DIGITS"}]);
    let text = profile("a", "Quantity", "Quantity", rows).to_string().replace("\"DIGITS\"", "1.50");
    let quantity = open(&[&Folder::new().write("a.json", text)]).unwrap().snapshot("urn:a").unwrap();
    let limit = element(&quantity, "Quantity.value").min_value.clone().unwrap();
    assert_eq!((&*limit.type_name, &*limit.json), ("decimal", "1.50"));
}

#[test]
fn a_fixed_value_reads_the_same_however_its_text_is_escaped() {
    let text =
        profile("a", "Quantity", "Quantity", json!([{"path": "Quantity", "fixedQuantity": "VALUE"}])).to_string();
    let text = text.replace("\"VALUE\"", r#"{ "unit": "\u00b5 \"g\"", "value": 1.0 }"#);
    let quantity = open(&[&Folder::new().write("a.json", text)]).unwrap().snapshot("urn:a").unwrap();
    assert_eq!(element(&quantity, "Quantity").fixed.as_ref().unwrap().json, r#"{"unit":"µ \"g\"","value":1.0}"#);
}

#[test]
fn a_broken_definition_is_refused_with_its_file_and_cause() {
    let deep = format!(r#"<StructureDefinition xmlns="http://hl7.org/fhir">{}"#, "<extension>".repeat(100_000));
    let latin1: Vec<u8> = XML.chars().map(|c| c as u8).collect();
    for (content, cause) in [
        (XML.replace("<Structure", "<!DOCTYPE a [<!ENTITY b 'c'>]><Structure").into_bytes(), "DOCTYPE"),
        (XML.replace("</StructureDefinition>", "").into_bytes(), "ends before"),
        (XML.replace(r#" xmlns="http://hl7.org/fhir""#, "").into_bytes(), "xmlns"),
        (deep.into_bytes(), "nest"),
        (latin1, "line 3 is not UTF-8"),
        (br#"{"resourceType": "StructureDefinition",}"#.to_vec(), "line 1"),
    ] {
        let folder = Folder::new();
        folder.write("good.json", versioned("1"));
        folder.write("bad.xml", content);
        let error = open(&[&folder.path("")]).unwrap_err();
        assert!(error.file().unwrap().ends_with("bad.xml") && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn other_files_in_a_folder_do_not_stop_it() {
    let folder = Folder::new();
    folder.write("a.json", versioned("1"));
    folder.write("list.json", "[1]");
    folder.write("pom.xml", "<project/>");
    folder.write("settings.json", "{oops");
    let library = open(&[&folder.path("")]).unwrap();
    assert!(matches!(library.warnings().as_slice(), [only] if only.contains("settings.json")));
}

#[test]
fn control_characters_in_a_file_do_not_reach_a_message() {
    let definition = profile("a", "Patient", "Patient", json!([{"path": "Patient.\u{1b}[2J"}]));
    let error = crate::support::library(&[definition]).snapshot("urn:a").unwrap_err();
    assert!(!error.to_string().contains('\u{1b}'));
}

#[test]
fn the_earlier_package_wins_then_the_shallower_file_then_the_newer_version() {
    let folder = Folder::new();
    for (file, version) in [
        ("a/1.json", "1.9"),
        ("a/2.json", "1.10"),
        ("a/3.json", "1.10-ballot"),
        ("a/old/4.json", "7"),
        ("b/5.json", "8"),
    ] {
        folder.write(file, versioned(version));
    }
    let library = open(&[&folder.path("a"), &folder.path("b")]).unwrap();
    assert_eq!(["urn:a", "urn:a|7", "urn:a|8"].map(|url| version_of(&library, url)), ["1.10", "7", "8"]);
    assert_eq!(library.packages()[0].resources("StructureDefinition").count(), 1);
    assert!(library.warnings().is_empty());
    assert_eq!(version_of(&library, "urn:a|9"), "1.10");
    assert!(library.warnings()[0].contains("1.10 is used instead"));
}

#[test]
fn a_bundle_of_definitions_is_a_package() {
    let bundle = format!(r#"{{"resourceType":"Bundle","entry":[{{"resource":{}}}]}}"#, versioned("3"));
    assert_eq!(version_of(&open(&[&Folder::new().write("all.json", bundle)]).unwrap(), "urn:a"), "3");
    let entry = XML.split_once('\n').unwrap().1;
    let bundle = format!(r#"<Bundle xmlns="http://hl7.org/fhir"><entry><resource>{entry}</resource></entry></Bundle>"#);
    assert!(open(&[&Folder::new().write("all.xml", bundle)]).unwrap().snapshot("urn:a").is_ok());
}

#[test]
fn the_fhir_version_comes_from_the_manifest_or_the_definitions() {
    let detect = |name, content: Value| {
        open(&[Folder::new().write(name, content.to_string()).parent().unwrap()]).map(|l| l.version())
    };
    assert_eq!(detect("package.json", json!({"fhirVersions": ["5.0.0"]})), Ok(FhirVersion::R5));
    assert_eq!(detect("package.json", json!({"dependencies": {"hl7.fhir.r5.core": "5.0.0"}})), Ok(FhirVersion::R5));
    assert_eq!(
        detect("a.json", json!({"resourceType": "StructureDefinition", "fhirVersion": "5.0.0"})),
        Ok(FhirVersion::R5)
    );
    assert_eq!(detect("package.json", json!({"fhirVersions": ["3.0.2"]})).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_tarball_is_read_without_its_examples() {
    let (folder, real, example) = (Folder::new(), versioned("1"), versioned("2"));
    let files = [
        ("package/package.json", &br#"{"name":"a"}"#[..]),
        ("package/a.json", real.as_bytes()),
        ("package/example/a.json", example.as_bytes()),
    ];
    let package = Package::open(tarball(&folder, &files), &LoadOptions::default()).unwrap();
    assert_eq!((package.name(), package.all_resources().len()), (Some("a"), 1));
}

#[test]
fn the_questionnaires_among_the_examples_are_read() {
    let (folder, form) = (Folder::new(), r#"{"resourceType":"Questionnaire","url":"urn:q"}"#);
    let files = [
        ("package/package.json", r#"{"name":"a"}"#),
        ("package/example/Questionnaire-q.json", form),
        ("package/example/QuestionnaireResponse-r.json", r#"{"resourceType":"QuestionnaireResponse"}"#),
        ("package/other/Questionnaire-q.json", form),
    ];
    for (name, text) in files {
        folder.write(name, text);
    }
    for path in [tarball(&folder, &files.map(|(name, text)| (name, text.as_bytes()))), folder.path("package")] {
        let package = Package::open(path, &LoadOptions::default()).unwrap();
        let types: Vec<_> = package.all_resources().iter().map(|found| &found.resource_type).collect();
        assert_eq!(types, ["Questionnaire"]);
    }
}

#[test]
fn a_tarball_with_a_path_outside_its_folder_is_refused() {
    let folder = Folder::new();
    let error = open(&[&tarball(&folder, &[("package/../../a.json", versioned("1").as_bytes())])]).unwrap_err();
    assert!(error.to_string().contains("outside"), "{error}");
    assert!(!folder.path("a.json").exists());
}

#[test]
fn a_tarball_past_the_size_limit_or_cut_short_is_refused() {
    let folder = Folder::new();
    let path =
        tarball(&folder, &[("package/a.json", versioned("1").as_bytes()), ("package/padding", &vec![0; 100_000])]);
    let open_within =
        |max_unpacked_bytes| Package::open(&path, &LoadOptions { max_unpacked_bytes, ..LoadOptions::default() });
    assert!(open_within(200_000).is_ok());
    assert_eq!(open_within(50_000).unwrap_err().kind(), ErrorKind::Limit);
    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
    assert_eq!(open_within(200_000).unwrap_err().kind(), ErrorKind::Malformed);
}

#[test]
fn dependencies_come_from_the_fhir_package_cache_and_gaps_are_named() {
    let folder = Folder::new();
    for (name, version) in [("exact", "1.0.0"), ("exact", "2.0.0"), ("near", "3.0.0")] {
        folder.write(
            &format!("cache/{name}#{version}/package/package.json"),
            json!({"name": name, "version": version}).to_string(),
        );
    }
    folder.write("cache/exact#1.0.0/package/a.json", versioned("1"));
    let dependencies = json!({"exact": "1.0.0", "near": "2.0.0", "absent": "4.0.0", "hl7.fhir.r4.core": "4.0.1"});
    folder.write("guide/package/package.json", json!({"name": "guide", "dependencies": dependencies}).to_string());
    let cache = Cache { fhir_packages: Some(folder.path("cache")), ..Cache::default() };
    let library = Library::open(&[folder.path("guide")], &LoadOptions { cache, ..LoadOptions::default() }).unwrap();
    assert_eq!(version_of(&library, "urn:a"), "1");
    let [absent, near] = library.warnings().try_into().unwrap();
    assert!(absent.contains("absent 4.0.0") && absent.contains("--fetch") && near.contains("3.0.0 is used instead"));
}

#[test]
fn a_pinned_package_in_the_fhir_package_cache_is_not_fetched() {
    let folder = Folder::new();
    let manifest = folder.write("shared/hl7.fhir.au.base#6.0.0/package/package.json", "{}");
    let cache = Cache { folder: folder.path("own"), fhir_packages: Some(folder.path("shared")) };
    assert_eq!(cache.pinned("hl7.fhir.au.base").unwrap(), manifest.parent().unwrap());
}

#[test]
fn a_pinned_package_with_another_checksum_is_refused() {
    let folder = Folder::new();
    std::fs::rename(tarball(&folder, &[("package/package.json", b"{}")]), folder.path("hl7.fhir.au.base-6.0.0.tgz"))
        .unwrap();
    let error = Cache { folder: folder.path(""), fhir_packages: None }.pinned("hl7.fhir.au.base").unwrap_err();
    assert!(error.kind() == ErrorKind::Fetch && error.to_string().contains("SHA-256"), "{error}");
    assert!(!folder.path("hl7.fhir.au.base#6.0.0").exists());
}

#[test]
fn fetches_at_the_same_time_all_see_the_whole_package() {
    let folder = Folder::new();
    let cache = Cache { folder: folder.path(""), fhir_packages: None };
    let count = |path: PathBuf| std::fs::read_dir(path).unwrap().count();
    let counts = std::thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(|| count(cache.pinned("hl7.fhir.au.base").unwrap())))
            .map(|job| job.join().unwrap())
    });
    assert_eq!(counts, [count(cache.pinned("hl7.fhir.au.base").unwrap()); 4]);
}

#[test]
fn a_library_can_be_shared_between_threads() {
    let library = Library::core(FhirVersion::R4).unwrap();
    let name = std::thread::scope(|scope| scope.spawn(|| library.snapshot("Patient").unwrap().name.clone()).join());
    assert_eq!(name.unwrap(), "Patient");
}

#[test]
fn run_time_rules_take_a_plain_url_to_mean_the_copy_that_the_library_prefers() {
    let folder = Folder::new();
    for (file, version) in [("a.json", "2"), ("old/b.json", "1"), ("old/c.json", "3")] {
        folder.write(file, versioned(version));
    }
    let guide = Resolution::of_packages(&open(&[&folder.path("")]).unwrap()).guide();
    assert_eq!(["urn:a", "urn:a|1"].map(|url| &*guide.definition(url).unwrap().version), ["2", "1"]);
}

#[test]
fn a_rule_that_cannot_be_read_is_an_error_and_is_not_dropped() {
    let additional = |one: Value| json!({"strength": "example", "additional": [one]});
    for (key, rule, cause) in [
        ("binding", json!({"strength": "required", "valueSet": {"reference": "urn:v"}}), "`valueSet`"),
        ("binding", additional(json!({"purpose": "required"})), "`valueSet`"),
        ("binding", additional(json!({"valueSet": "urn:v"})), "`purpose`"),
        ("binding", additional(json!("urn:v")), "`additional`"),
        ("type", json!([{"code": "Reference", "targetProfile": [{"url": "urn:p"}]}]), "`targetProfile`"),
        ("type", json!([{"code": ["string"]}]), "`code`"),
        ("constraint", json!([{"key": "a-1", "expression": ["false"]}]), "`expression`"),
        ("slicing", json!({"discriminator": [{"path": ["system"]}]}), "`path`"),
        ("sliceName", json!(["a"]), "`sliceName`"),
        ("extension", json!([{"valueInteger": 1}]), "`url`"),
        ("fixedcode", json!("male"), "`fixedcode`"),
        ("pattern", json!("male"), "`pattern`"),
    ] {
        let definition = profile("a", "Patient", "Patient", json!([{"path": "Patient.gender", key: rule}]));
        let error = crate::support::library(&[definition]).definition("urn:a").unwrap_err();
        assert!(error.element() == Some("Patient.gender") && error.to_string().contains(cause), "{key}: {error}");
    }
    let manifest = Folder::new();
    manifest.write("package.json", json!({"dependencies": {"a": 1}}).to_string());
    assert!(open(&[&manifest.path("")]).unwrap_err().to_string().contains("`dependencies`"));
}

#[test]
fn an_error_gives_the_cause_that_it_wraps() {
    use std::error::Error as _;
    let folder = Folder::new();
    let absent = open(&[&folder.path("absent.json")]).unwrap_err();
    assert_eq!(absent.source().unwrap().downcast_ref::<std::io::Error>().unwrap().kind(), std::io::ErrorKind::NotFound);
    assert!(open(&[&folder.write("a.json", "{")]).unwrap_err().source().unwrap().is::<serde_json::Error>());
}

#[test]
fn a_part_of_a_version_means_its_newest_release_in_any_order_of_the_packages() {
    let folder = Folder::new();
    let [a, b, c] = ["1.2.9", "1.2.10", "1.2.11-ballot"].map(|v| folder.write(&format!("{v}.json"), versioned(v)));
    for order in [[&*a, &b, &c], [&c, &a, &b]] {
        assert_eq!(version_of(&open(&order).unwrap(), "urn:a|1.2"), "1.2.10");
    }
}
