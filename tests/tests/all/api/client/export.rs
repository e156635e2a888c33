//! Bulk data's `$export`.

use std::time::Duration;

use serde_json::{Value, json};
use wof_fhir_models::Limits;
use wof_fhir_models::api::ErrorKind;
use wof_fhir_models::client::{Export, ExportJob, ExportStatus, Manifest};
use wof_fhir_models::prelude::*;

use super::scripted::{Reply, Scripted, ok, reply, status};
use super::{BOTH, Either, ids, observation};

const PATIENCE: Duration = Duration::from_secs(600);

fn manifest(needs_token: bool, output: Value) -> Value {
    json!({"transactionTime": "2027-01-01T00:00:00Z", "requiresAccessToken": needs_token, "output": output, "error": []})
}

fn file(url: &str) -> Value {
    json!({"type": "Observation", "url": url})
}

fn finished(client: &Either) -> Manifest {
    client.wait_for_export(&ExportJob::at("/jobs/1"), PATIENCE).unwrap()
}

#[test]
fn an_export_is_started_polled_streamed_and_released() {
    let output = json!([file("/files/1"), {"type": "Patient", "url": "/files/2"}, file("/files/3")]);
    let first = format!("\u{feff}{}\r\n\n{{\"resourceType\":\"Observation\"}}\n{}", observation("a"), observation("b"));
    for kind in BOTH {
        let server = Scripted::new([
            reply(202, &[("content-location", "/jobs/1")], ""),
            reply(202, &[("x-progress", "50%"), ("retry-after", "120")], ""),
            status(202),
            status(429),
            ok(manifest(true, output.clone())),
            ok(&first),
            ok(format!("{}\n", observation("c"))),
            status(202),
        ]);
        let client = client!(kind, &server.url, .bearer("b").retries(0));
        let export =
            Export::group("g").types(&["Patient", "Observation"]).since(&instant!("2026-01-01T00:00:00+01:00"));
        let job = client.start_export(&export).unwrap();
        let ExportStatus::Running { progress, retry_after, .. } = client.export_status(&job).unwrap() else { panic!() };
        assert_eq!((progress.as_deref(), retry_after), (Some("50%"), Some(Duration::from_secs(120))));

        let manifest = client.wait_for_export(&ExportJob::at(job.url()), PATIENCE).unwrap();
        assert_eq!((manifest.transaction_time().as_str(), manifest.output().len()), ("2027-01-01T00:00:00Z", 3));
        let lines: Vec<_> = client.download::<r4::Observation>(manifest.output()).collect();
        let report = lines[1].as_ref().unwrap_err().report().unwrap();
        assert_eq!(report.issues()[0].position().map(|at| at.line), Some(3));
        assert_eq!(ids(Box::new(lines.into_iter())), ["a", "Invalid", "b", "c"]);
        client.cancel_export(&job).unwrap();

        let (lines, start) = (server.lines(), &server.asked()[0]);
        assert_eq!(lines[0], "GET /fhir/Group/g/$export?_type=Patient,Observation&_since=2026-01-01T00:00:00%2B01:00");
        assert_eq!(lines[4..], ["GET /jobs/1", "GET /files/1", "GET /files/3", "DELETE /jobs/1"]);
        assert_eq!(
            (start.header("prefer"), start.header("accept")),
            (Some("respond-async"), Some("application/fhir+json"))
        );
        assert_eq!(server.headers("authorization"), ["Bearer b"; 8]);
    }
}

#[test]
fn files_on_another_origin_must_be_allowed_and_get_a_token_only_if_it_is_shared_and_needed() {
    for kind in BOTH {
        let store = Scripted::by(|_| ok(observation("a")));
        let output = json!([file(&format!("{}/1?signature=s3cret", store.origin))]);
        let server =
            Scripted::new([true, true, false, true].map(|needs_token| ok(manifest(needs_token, output.clone()))));
        let sharing = || client!(kind, &server.url, .bearer("b").share_credentials_with(&store.origin));
        let allowing = client!(kind, &server.url, .bearer("b").allow_origin(&store.origin));
        let results = [client!(kind, &server.url, .bearer("b")), allowing, sharing(), sharing()].map(|client| {
            let manifest = finished(&client);
            assert!(!format!("{manifest:?}").contains("s3cret"));
            ids(client.download::<r4::Observation>(manifest.output())).concat()
        });
        assert_eq!(results, ["ForeignOrigin", "a", "a", "a"]);
        assert_eq!(store.headers("authorization"), ["", "", "Bearer b"]);
    }
}

#[test]
fn a_file_that_is_missing_cut_short_or_endless_is_an_error_and_the_next_is_still_read() {
    let line = format!("{}\n", observation("a"));
    let cut = Reply::Bytes(format!("HTTP/1.1 200 OK\r\ncontent-length: 999\r\n\r\n{line}{{"));
    let mut limits = Limits::default();
    limits.line_bytes = 10_000;
    let cases = [
        (status(404), &["Status", "b"][..]),
        (cut, &["a", "Interrupted", "b"]),
        (ok(&line), &["a", "Body", "b"]),
        (Reply::Endless("x"), &["Body", "b"]),
        (Reply::Endless("\n"), &["Body", "b"]),
    ];
    for kind in BOTH {
        for (first, expected) in &cases {
            let output = json!([{"type": "Observation", "url": "1", "count": 2}, file("2")]);
            let server = Scripted::new([ok(manifest(false, output)), first.clone(), ok(observation("b"))]);
            let client = client!(kind, &server.url, .limits(limits));
            assert_eq!(ids(client.download::<r4::Observation>(finished(&client).output())), *expected, "{kind:?}");
        }
    }
}

#[test]
fn a_file_is_streamed_past_the_size_limit_of_a_response() {
    for kind in BOTH {
        let script = [
            ok(manifest(false, json!([{"type": "Patient", "url": "1"}]))),
            Reply::Endless("{\"resourceType\":\"Patient\"}\n"),
        ];
        let server = Scripted::new(script);
        let client = client!(kind, &server.url, .max_body_bytes(1000));
        assert_eq!(client.download::<r4::Resource>(finished(&client).output()).take(5000).flatten().count(), 5000);
    }
}

#[test]
fn an_export_that_does_not_start_or_end_is_an_error() {
    for kind in BOTH {
        for (answer, expected) in
            [(status(202), ErrorKind::Link), (ok("<html>"), ErrorKind::Body), (status(503), ErrorKind::Status)]
        {
            let server = Scripted::new([answer]);
            assert_eq!(client!(kind, &server.url).start_export(&Export::system()).unwrap_err().kind(), expected);
            assert_eq!(server.lines(), ["GET /fhir/$export"]);
        }
        for (answer, expected) in [
            (reply(202, &[("retry-after", "3600")], ""), ErrorKind::Pending),
            (status(500), ErrorKind::Status),
            (ok("{}"), ErrorKind::Body),
            (ok(manifest(true, json!([{"type": "Patient"}]))), ErrorKind::Body),
        ] {
            let server = Scripted::new([answer]);
            let client = client!(kind, &server.url);
            assert_eq!(client.wait_for_export(&ExportJob::at("/jobs/1"), PATIENCE).unwrap_err().kind(), expected);
            for faulty in [Export::group("../x"), Export::patients().types(&[])] {
                assert_eq!(client.start_export(&faulty).unwrap_err().kind(), ErrorKind::Request);
            }
        }
    }
}
