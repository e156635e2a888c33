//! Verdicts, reports, exit codes and limits.

use std::io::{BufRead, BufReader};

use wof_fhir_models::prelude::*;

use crate::run::{BAD_PATIENT, Folder, PATIENT, claiming, pipe, run};

fn good_and_bad() -> Folder {
    Folder::new().with("good.json", PATIENT).with("bad.json", BAD_PATIENT).with("cut.json", "{")
}

/// Every seventh line is invalid.
fn export(lines: usize) -> String {
    (0..lines).map(|n| format!("{}\n", if n % 7 == 3 { BAD_PATIENT } else { PATIENT })).collect()
}

#[test]
fn the_exit_code_is_0_for_valid_1_for_invalid_or_malformed_and_2_for_could_not_run() {
    let folder = good_and_bad();
    folder.run("validate good.json").expect(0, "1 resource in 1 file: 1 valid");
    folder.run("validate good.json bad.json").expect(1, "1 valid, 1 invalid");
    folder.run("validate cut.json").expect(1, "cut off");
    folder.run("validate --format yaml good.json").expect(2, "yaml");
    folder.run("validate").expect(2, "FILE");
    let ran = folder.run("validate gone.json bad.json");
    ran.expect(2, "cannot read gone.json");
    ran.expect(2, "Patient.birthDate");
}

#[test]
fn an_issue_shows_file_line_column_path_and_rule_and_the_summary_comes_last() {
    let text = "{\n  \"resourceType\": \"Patient\",\n  \"contact\": [{\"gender\": \"male\"}]\n}";
    let ran = Folder::new().with("p.json", text).run("validate --errors-only p.json");
    let [issue, summary] = ran.out.lines().collect::<Vec<_>>()[..] else { panic!("{ran:?}") };
    assert!(issue.starts_with("p.json:3:15: error: Patient.contact[0]: ") && issue.ends_with("[pat-1]"), "{issue}");
    assert_eq!(summary, "1 resource in 1 file: 0 valid, 1 invalid (1 error)");
}

#[test]
fn an_issue_of_the_checker_has_its_line_in_xml_and_in_ndjson() {
    let xml = "<Patient xmlns=\"http://hl7.org/fhir\">\n<contact><gender value=\"male\"/></contact></Patient>";
    pipe(xml, "validate -").expect(1, "<stdin>:2:1: error: Patient.contact[0]");
    let lines = format!("{PATIENT}\n\n{}", r#"{"resourceType":"Patient","contact":[{"gender":"male"}]}"#);
    pipe(lines, "validate -").expect(1, "<stdin>:3:38: error: Patient.contact[0]");
}

#[test]
fn json_gives_one_valid_outcome_a_line_for_each_resource_malformed_ones_too() {
    let folder = good_and_bad().with("two.ndjson", format!("nonsense\n{PATIENT}\n"));
    let ran = folder.run("validate --format json good.json cut.json two.ndjson bad.json");
    assert_eq!((ran.code, ran.verdicts()), (1, vec![true, false, false, true, false]));
    for line in ran.out.lines() {
        assert!(r4::OperationOutcome::from_json(line).unwrap().validate().is_valid(), "{line}");
    }
    let last = &ran.outcomes()[4];
    assert_eq!(last["extension"][0]["valueString"], "bad.json");
    assert_eq!(last["issue"][0]["expression"][0], "Patient.birthDate");
}

#[test]
fn output_is_in_input_order_on_any_number_of_threads() {
    let folder = good_and_bad().with("export.ndjson", export(5000));
    let ran = |threads| folder.run(&format!("validate -q --format json -j {threads} bad.json export.ndjson good.json"));
    let expected: Vec<_> = [false].into_iter().chain((0..5000).map(|n| n % 7 != 3)).chain([true]).collect();
    let one = ran(1);
    assert_eq!(one.verdicts(), expected);
    assert_eq!(ran(5).out, one.out);
}

#[test]
fn an_unknown_meta_profile_is_a_note() {
    pipe(claiming(PATIENT, "https://example.org/unknown"), "validate -").expect(0, "not checked");
}

#[test]
fn an_r5_resource_needs_the_flag_and_gets_a_hint_without_it() {
    let text = r#"{"resourceType":"Organization","name":"Test","description":"Only R5 has this element"}"#;
    pipe(text, "validate -").expect(1, "R5");
    pipe(text, "validate --fhir R5 -").expect(0, "1 valid");
}

#[test]
fn each_limit_refuses_by_the_name_of_the_flag_that_lifts_it() {
    pipe(PATIENT, "validate --max-input-bytes 20 -").expect(1, "--max-input-bytes");
    pipe(PATIENT, "validate --max-input-bytes 1K -").expect(0, "1 valid");
    pipe(PATIENT, "validate --format json --max-depth 1 -").expect(1, "--max-depth");
    pipe(r#"{"resourceType":"Patient","a":1,"b":1}"#, "validate -q --max-issues 1 -").expect(1, "--max-issues");
    let ran = pipe(format!("{PATIENT}\n{{\"resourceType\":\"Patient\"}}"), "validate --ndjson --max-line-bytes 30 -");
    ran.expect(1, "--max-line-bytes");
    ran.expect(1, "1 valid, 1 invalid");
    run("validate --max-line-bytes lots -").expect(2, "K, M or G");
}

#[test]
fn deep_nesting_is_refused_and_fits_the_stack_once_allowed() {
    let (open, close) = (r#""extension":[{"url":"urn:a","#.repeat(3000), "}]".repeat(3000));
    let folder =
        Folder::new().with("deep.json", format!(r#"{{"resourceType":"Patient",{open}"valueCode":"a"{close}}}"#));
    folder.run("validate deep.json").expect(1, "--max-depth");
    folder.run("validate -q -j 2 --max-depth 3100 deep.json deep.json").expect(0, "2 valid");
    folder.run("convert --to xml --max-depth 3100 deep.json").expect(0, "<valueCode");
}

#[test]
#[cfg(unix)]
fn no_control_character_of_a_file_or_its_name_is_printed_and_no_colour_goes_to_a_pipe() {
    let folder = Folder::new().with("in/a\x1b[2J.json", "{\"resourceType\":\"Patient\",\"\\u001b[31m\u{9b}\":1}");
    for arguments in ["validate in", "validate --format json in", "validate \x1b.json", "explain \x1b", "\x1b"] {
        let output = folder.command(arguments).env_remove("CLICOLOR_FORCE").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("u{1b}") && !text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    }
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::new().with("export.ndjson", format!("{PATIENT}\n").repeat(20_000));
    for (arguments, code) in [("validate --format json export.ndjson", 2), ("convert --to json export.ndjson", 0)] {
        let mut child = folder.command(arguments).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(code), &b""[..]));
    }
}

#[test]
fn every_command_has_help_with_examples_and_completions_know_the_flags() {
    for command in ["validate", "convert", "profiles", "explain", "completions"] {
        run(&format!("{command} --help")).expect(0, &format!("Examples:\n  wof-fhir {command}"));
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        run(&format!("completions {shell}")).expect(0, "lenient");
    }
}
