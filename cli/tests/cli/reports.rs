//! Groups, source lines, SARIF and JUnit.

use serde_json::{Value, json};

use crate::run::{BAD_PATIENT, Folder, PATIENT, pipe};

/// An unknown property whose name is markup in each format.
const MARKUP: &str = r#"{"resourceType":"Patient","[a](b) {0} <i>&]]> \u001b[2J [[ATTACHMENT|x]] \uffff":1}"#;

fn lines(resource: &str, count: usize) -> String {
    format!("{resource}\n").repeat(count)
}

#[test]
fn a_group_has_its_count_and_its_first_places_and_errors_come_first() {
    let folder = Folder::new().with("a.ndjson", lines(PATIENT, 10_000) + &lines(BAD_PATIENT, 2));
    let ran = folder.run("validate --group a.ndjson");
    let printed: Vec<_> = ran.out.lines().collect();
    assert_eq!((ran.code, printed.len()), (1, 5), "{ran:?}");
    assert!(printed[0].starts_with("error: Patient.birthDate: "), "{ran:?}");
    let places = "a.ndjson:10001:39 Patient.birthDate, a.ndjson:10002:39 Patient.birthDate";
    assert_eq!(printed[1], format!("  2 times (primitive.format): {places}"));
    assert!(printed[2].starts_with("warning: ") && printed[2].contains("dom-6"), "{ran:?}");
    assert!(printed[3].starts_with("  10000 times (invariant.failed): a.ndjson:1:1 Patient, a.ndjson:2:1"), "{ran:?}");
    assert_eq!(ran.out, folder.run("validate --group -j 1 a.ndjson").out);
    assert_eq!(folder.run("validate a.ndjson").out.lines().count(), 10_003);
}

#[test]
fn issues_that_find_no_room_in_a_group_are_still_printed() {
    let input: String =
        (0..10_050).map(|n| format!("{{\"resourceType\":\"Binary\",\"contentType\":\"a/b\",\"x{n}\":1}}\n")).collect();
    assert_eq!(pipe(input, "validate --group --ndjson -").out.lines().count(), 10_051);
}

#[test]
fn a_source_line_is_shown_in_a_pipe_only_on_request() {
    assert!(!pipe(BAD_PATIENT, "validate -").out.contains("1976"));
    let ran = pipe(lines(PATIENT, 11) + BAD_PATIENT, "validate -q --ndjson --show-source -");
    let shown: Vec<_> = ran.out.lines().skip_while(|line| !line.starts_with("12 | ")).take(2).collect();
    let (source, caret) = (shown[0], shown[1]);
    assert_eq!(source.find("\"1976-02-30\""), caret.find("^^^^^^^^^^^^ primitive.format"), "{ran:?}");
}

#[test]
fn a_source_line_is_cut_short_and_cannot_drive_a_terminal() {
    let long = "å".repeat(5000);
    let text = format!(
        "{{\"resourceType\":\"Patient\",\"name\":[{{\"text\":\"{long}\u{9b}2J\u{202e}\"}}],\"x\":\"\u{9b}{long}\"}}"
    );
    for input in [text.as_str(), "{\"resourceType\":\"Patient\",\u{1b}[2J", "{\n", MARKUP] {
        let ran = pipe(input, "validate --show-source -");
        ran.expect(1, "^");
        assert!(ran.out.len() < 2000 && !ran.out.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{ran:?}");
    }
}

#[test]
fn sarif_has_a_result_for_each_issue_with_its_rule_and_place() {
    let folder = Folder::new().with("å#1.json", BAD_PATIENT).with("b.json", PATIENT);
    let ran = folder.run("validate --format sarif å#1.json b.json missing.json");
    let log: Value = serde_json::from_str(&ran.out).unwrap();
    let (run, results) = (&log["runs"][0], log["runs"][0]["results"].as_array().unwrap());
    assert_eq!((ran.code, &log["version"]), (2, &json!("2.1.0")));
    let kinds: Vec<_> = results.iter().map(|result| json!([result["ruleId"], result["level"]])).collect();
    assert_eq!(kinds, [json!(["primitive.format", "error"]), json!(["invariant.failed", "warning"])]);
    let place =
        json!({ "artifactLocation": { "uri": "%C3%A5%231.json" }, "region": { "startLine": 1, "startColumn": 39 } });
    assert_eq!(results[0]["locations"][0]["physicalLocation"], place);
    assert!(run["tool"]["driver"]["rules"].as_array().unwrap().iter().any(|rule| rule["id"] == "primitive.format"));
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);

    let clean: Value = serde_json::from_str(&folder.run("validate -q --format sarif b.json").out).unwrap();
    assert_eq!(clean["runs"][0]["results"], json!([]));
}

#[test]
fn junit_has_a_case_for_each_resource_and_each_unread_path() {
    let folder = Folder::new().with("a.ndjson", lines(PATIENT, 1) + BAD_PATIENT);
    let ran = folder.run("validate --format junit a.ndjson missing.json");
    ran.expect(2, r#"<testsuite name="wof-fhir validate" tests="3" failures="1" errors="1">"#);
    ran.expect(2, r#"name="a.ndjson:1"><system-out>a.ndjson:1:1: warning"#);
    ran.expect(2, r#"name="a.ndjson:2"><failure type="primitive.format" message="error: Patient.birthDate: "#);
    ran.expect(2, r#"<error message="cannot read missing.json"#);
}

#[test]
fn text_from_a_file_stays_text() {
    let log: Value = serde_json::from_str(&pipe(MARKUP, "validate -q --format sarif -").out).unwrap();
    let text = log["runs"][0]["results"][0]["message"]["text"].as_str().unwrap();
    assert!(text.contains(r"\[a\](b) {{0}}") && !text.contains('\u{1b}'), "{text}");
    let junit = pipe(MARKUP, "validate -q --format junit -");
    junit.expect(1, "&lt;i&gt;&amp;]]&gt;");
    assert!(!junit.out.contains(['\u{1b}', '\u{ffff}']) && !junit.out.contains("[[ATTACHMENT"), "{junit:?}");
}

#[test]
fn groups_and_source_lines_are_for_text_alone() {
    pipe(PATIENT, "validate --group --format json -").expect(2, "--format text");
}
