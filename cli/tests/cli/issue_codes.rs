//! The page of issue codes: each has a section, and its examples give what they say.

use serde_json::{Value, json};
use wof_fhir_models::IssueCode;

use crate::run::{Folder, run};

const PAGE: &str = include_str!("../../issue-codes.md");

/// Codes that no file of JSON or XML shows to the command line, whose examples are in words.
const IN_WORDS: [IssueCode; 4] =
    [IssueCode::SyntaxEncoding, IssueCode::Definition, IssueCode::SlicingUnrecognised, IssueCode::IoRead];

fn section(code: IssueCode) -> String {
    let page = PAGE.replace("\r\n", "\n");
    page.split(&format!("### {code}\n\n"))
        .nth(1)
        .unwrap_or_else(|| panic!("{code}"))
        .split("\n##")
        .next()
        .unwrap()
        .into()
}

fn profile(elements: &str) -> String {
    let elements: Value = serde_json::from_str(elements).unwrap();
    let ty = elements[0]["path"].as_str().unwrap().split('.').next().unwrap();
    let base = format!("http://hl7.org/fhir/StructureDefinition/{ty}");
    json!({
        "resourceType": "StructureDefinition", "url": "http://example.org/p", "name": "P", "status": "active",
        "kind": "resource", "abstract": false, "type": ty, "baseDefinition": base, "derivation": "constraint",
        "differential": { "element": elements },
    })
    .to_string()
}

/// What is wrong with a code's examples.
fn faults_of(code: IssueCode) -> Vec<String> {
    let (section, mut folder, mut flags, mut faults) = (section(code), Folder::new(), String::new(), Vec::new());
    let (parts, mut shown) = (Vec::from_iter(section.split("```")), Vec::new());
    for [before, block] in parts.as_chunks().0 {
        let (label, (language, text)) = (before.lines().last().unwrap(), block.split_once('\n').unwrap());
        let is_wrong = match label.split([',', ':']).next().unwrap() {
            "Profile" => {
                folder = folder.with("profile.json", profile(text));
                flags += " --package profile.json --profile http://example.org/p";
                continue;
            }
            "Definition" => {
                folder = folder.with("definition.json", text);
                flags += " --package definition.json";
                continue;
            }
            word => matches!(word, "Wrong" | "Not checked"),
        };
        shown.push(is_wrong);
        assert_eq!(language == "text", IN_WORDS.contains(&code), "{code}");
        if language != "text" {
            let own = label.split('`').nth(1).map(|own| format!(" {own}")).unwrap_or_default();
            let ran = folder.pipe(text, &format!("validate - --format json{own}{flags}"));
            let outcomes = ran.outcomes();
            let issues = outcomes.iter().flat_map(|outcome| outcome["issue"].as_array().unwrap());
            let mut issues = issues.filter(|issue| !issue["details"]["text"].as_str().unwrap().starts_with("dom-6"));
            let has_code = issues.any(|issue| issue["details"]["coding"][0]["code"] == code.as_str());
            if has_code != is_wrong || !is_wrong && ran.code != 0 {
                faults.push(format!("{code}: {label} {}{}", ran.out, ran.err));
            }
        }
    }
    assert_eq!(shown, [true, false], "{code}");
    faults
}

#[test]
fn each_wrong_example_has_its_code_and_each_right_one_is_valid() {
    let faults: Vec<_> = IssueCode::ALL.iter().flat_map(|code| faults_of(*code)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_section_opens_with_the_summary_of_its_code() {
    for code in IssueCode::ALL {
        assert!(section(*code).starts_with(code.summary()), "{code}");
    }
}

#[test]
fn explain_prints_one_section_or_lists_the_codes() {
    let ran = run("explain primitive.format");
    ran.expect(0, "Right:\n    {\"resourceType\": \"Patient\", \"birthDate\": \"1976-01-08\"}");
    assert!(!ran.out.contains("primitive.uri") && !ran.out.contains("```"), "{ran:?}");
    assert_eq!(run("explain").out.lines().count(), IssueCode::ALL.len());
    run("explain cardinality.mni").expect(2, "did you mean `cardinality.min`?");
}
