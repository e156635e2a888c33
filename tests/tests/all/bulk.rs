//! NDJSON and bundles as streams.

use std::io::{self, BufReader, Read};

use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Limits, NdjsonWriter, Reader};

fn patient(id: &str) -> String {
    format!(r#"{{"resourceType":"Patient","id":"{id}"}}"#)
}

/// The first issue's kind, path, line and column.
type Fault = (IssueKind, String, usize, usize);

fn fault(report: &Report) -> Fault {
    let issue = &report.issues()[0];
    let at = issue.position().unwrap();
    (issue.kind(), issue.path(), at.line, at.column)
}

fn ok(id: &str) -> Result<String, Fault> {
    Ok(id.into())
}

fn err(kind: IssueKind, path: &str, line: usize, column: usize) -> Result<String, Fault> {
    Err((kind, path.into(), line, column))
}

fn short_lines(bytes: usize) -> Reader {
    let mut limits = Limits::default();
    limits.line_bytes = bytes;
    Reader::with_limits(limits)
}

/// Reads under buffers of several sizes, since no result may depend on where a buffer ends.
fn in_any_pieces<T: PartialEq + std::fmt::Debug>(bytes: &[u8], read: impl Fn(BufReader<&[u8]>) -> T) -> T {
    let whole = read(BufReader::new(bytes));
    (2..9).for_each(|size| assert_eq!(read(BufReader::with_capacity(size, bytes)), whole));
    whole
}

fn lines(reader: &Reader, bytes: impl AsRef<[u8]>) -> Vec<Result<String, Fault>> {
    in_any_pieces(bytes.as_ref(), |input| {
        let lines = reader.ndjson::<r4::Patient, _>(input);
        lines.map(|line| line.map(|found| found.resource_id().unwrap().into()).map_err(|e| fault(&e))).collect()
    })
}

fn entries(reader: &Reader, bytes: impl AsRef<[u8]>) -> Vec<Result<String, Fault>> {
    in_any_pieces(bytes.as_ref(), |input| {
        let id = |entry: r4::bundle::Entry| entry.resource.unwrap().id().unwrap().into();
        reader.bundle_entries(input).map(|entry| entry.map(id).map_err(|e| fault(&e))).collect()
    })
}

fn entry(id: &str) -> String {
    format!(r#"{{"resource":{}}}"#, patient(id))
}

/// A bundle with its first entry on line 2.
fn bundle(entries: &[&str]) -> String {
    format!("{{\"resourceType\":\"Bundle\",\"type\":\"collection\",\"entry\":[\n{}\n]}}", entries.join(",\n"))
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the disk is gone"))
    }
}

#[test]
fn the_error_of_a_stream_is_the_source_of_its_report() {
    let report = Reader::new().ndjson::<r4::Resource, _>(BufReader::new(Broken)).next().unwrap().unwrap_err();
    let source = std::error::Error::source(&report).unwrap().downcast_ref::<io::Error>();
    assert_eq!(source.unwrap().to_string(), "the disk is gone");
}

#[test]
fn a_bad_line_is_reported_by_number_and_the_rest_are_kept() {
    let text = [&patient("a"), "", r#"{"resourceType":"Patient","active":1}"#, "{", &patient("b")].join("\n");
    let wrong_type = err(IssueKind::Structure, "Patient.active", 3, 36);
    assert_eq!(lines(&Reader::new(), text), [ok("a"), wrong_type, err(IssueKind::Syntax, "", 4, 2), ok("b")]);
}

#[test]
fn blank_lines_marks_and_any_line_ending_change_nothing() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = ["\u{feff}", &patient("a"), " \t", &format!("\u{feff}{}", patient("b")), "[]", "", ""].join(ending);
        assert_eq!(lines(&Reader::new(), text), [ok("a"), ok("b"), err(IssueKind::Structure, "", 5, 1)]);
    }
    assert_eq!(lines(&Reader::new(), ""), []);
}

#[test]
fn a_line_at_the_limit_is_read_and_a_longer_one_is_passed_over() {
    let text = [patient("a"), patient("bb"), patient("c")].join("\r\n");
    assert_eq!(lines(&short_lines(patient("a").len()), text), [ok("a"), err(IssueKind::Limit, "", 2, 1), ok("c")]);
}

#[test]
fn a_line_in_a_legacy_code_page_costs_that_line_alone() {
    let text = [&b"{\"id\":\"\xc5\"}\n"[..], patient("a").as_bytes()].concat();
    assert_eq!(lines(&Reader::new(), text), [err(IssueKind::Syntax, "", 1, 8), ok("a")]);
}

#[test]
fn a_stream_that_is_not_utf8_text_gets_one_report() {
    let wide: Vec<_> = "\u{feff}{}\n{}\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&wide[..], b"\x1f\x8b\x08\n\x01\n"] {
        assert_eq!(lines(&Reader::new(), bytes), [err(IssueKind::Syntax, "", 1, 1)]);
        assert_eq!(entries(&Reader::new(), bytes), [err(IssueKind::Syntax, "", 1, 1)]);
    }
}

#[test]
fn a_failing_source_ends_the_stream_with_its_error() {
    let text = patient("a") + "\n{";
    let mut lines = Reader::new().ndjson::<r4::Resource, _>(BufReader::new(text.as_bytes().chain(Broken)));
    assert!(lines.next().unwrap().is_ok());
    assert_eq!(lines.line(), 1);
    assert_eq!(fault(&lines.next().unwrap().unwrap_err()), (IssueKind::Io, String::new(), 2, 1));
    assert!(lines.next().is_none());
}

#[test]
fn written_lines_read_back_the_same_with_line_breaks_in_values() {
    let text = r#"{"resourceType":"Patient","name":[{"text":"one\r\ntwo"}]}"#;
    let value = r4::Patient::from_json(text).unwrap();
    let mut writer = NdjsonWriter::new(Vec::new());
    writer.write(&value).unwrap();
    writer.write(&r4::Resource::from(value.clone())).unwrap();
    let bytes = writer.finish().unwrap();
    assert_eq!(bytes, format!("{text}\n{text}\n").as_bytes());
    let read: Result<Vec<r4::Patient>, _> = Reader::new().ndjson(&bytes[..]).collect();
    assert_eq!(read.unwrap(), [value.clone(), value]);
}

#[test]
fn a_bad_entry_is_reported_by_index_and_place_and_the_rest_are_kept() {
    let bad = "  {\"resource\":{\"resourceType\":\"Patient\",\n\"active\":1}}";
    let text = bundle(&[&entry("a"), bad, "null", r#"  {"fullUrl":}"#, &entry("b")]);
    let expected = [
        ok("a"),
        err(IssueKind::Structure, "Bundle.entry[1].resource.active", 4, 10),
        err(IssueKind::Structure, "Bundle.entry[2]", 5, 1),
        err(IssueKind::Syntax, "Bundle.entry[3]", 6, 14),
        ok("b"),
    ];
    assert_eq!(entries(&Reader::new(), text), expected);
}

#[test]
fn brackets_and_quotes_inside_strings_do_not_end_an_entry() {
    let tricky = r#"{"resource":{"resourceType":"Patient","id":"a","name":[{"text":"Å]}\"\\"}]}}"#;
    assert_eq!(entries(&Reader::new(), format!("\u{feff}{}", bundle(&[tricky, &entry("b")]))), [ok("a"), ok("b")]);
}

#[test]
fn an_entry_past_the_limit_is_passed_over() {
    let text = bundle(&[&entry(&"a".repeat(64)), &entry("b")]);
    assert_eq!(entries(&short_lines(100), text), [err(IssueKind::Limit, "Bundle.entry[0]", 2, 1), ok("b")]);
}

#[test]
fn a_bundle_cut_off_anywhere_ends_with_an_error() {
    let text = bundle(&[&entry("a"), &entry("b")]);
    for end in 0..text.len() {
        let read = entries(&Reader::new(), &text[..end]);
        assert!(matches!(read.last(), Some(Err((IssueKind::Syntax, ..)))), "{end}: {read:?}");
    }
}

#[test]
fn what_is_not_one_bundle_is_refused() {
    let entry = entry("a");
    for text in [
        patient("a"),
        format!(r#"{{"entry":[{entry}]}}"#),
        format!(r#"{{"resourceType":"Bundle","entry":{entry}}}"#),
        format!(r#"{{"resourceType":"Bundle","entry":[{entry},]}}"#),
        format!(r#"{{"resourceType":"Bundle","entry":[{entry}],"entry":[{entry}]}}"#),
        r#"{"resourceType":"Bundle","entry":[]}"#.into(),
        r#"{"resourceType":"Bundle","total":nine}"#.into(),
        bundle(&[&entry]) + "{}",
    ] {
        assert!(entries(&Reader::new(), &text).last().unwrap().is_err(), "{text}");
    }
    let text = bundle(&[&entry]);
    let as_resources: Vec<_> = Reader::new().bundle_entries::<r4::Patient, _>(text.as_bytes()).collect();
    assert!(matches!(&as_resources[..], [Err(report)] if report.to_string().contains("bundle::Entry")));
}

#[test]
fn finishing_gives_the_elements_on_both_sides_of_the_entries() {
    let text = format!(r#"{{"total":2,"entry":[{0},{0}],"type":"searchset","resourceType":"Bundle"}}"#, entry("a"));
    let mut entries = Reader::new().bundle_entries::<r5::bundle::Entry, _>(text.as_bytes());
    assert!(entries.next().unwrap().is_ok());
    let rest: r5::Bundle = entries.finish().unwrap();
    assert_eq!(rest.to_json(), r#"{"resourceType":"Bundle","type":"searchset","total":2}"#);
}

#[test]
fn a_fault_outside_the_entries_has_its_place_in_the_stream() {
    let text = format!("{{\"resourceType\":\"Bundle\",\"entry\":[\n{}\n], \"type\": \"heap\"}}", entry("a"));
    let entries = Reader::new().bundle_entries::<r4::bundle::Entry, _>(text.as_bytes());
    assert_eq!(fault(&entries.finish::<r4::Bundle>().unwrap_err()), (IssueKind::Binding, "Bundle.type".into(), 3, 12));
}
