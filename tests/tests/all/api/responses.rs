//! Responses that look like a success and are none, and what the headers say of a write.

use std::error::Error as _;

use serde_json::{Value, json};
use wof_fhir_models::api::http::Response;
use wof_fhir_models::api::{Error, ErrorKind, Saved};
use wof_fhir_models::hvo::api::HvoServer;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{Condition, Transaction, TransactionError};

use super::own_package::{observation, observations};
use super::{BASE, response, services};

fn outcome(severity: &str) -> Value {
    json!({"resourceType": "OperationOutcome", "issue": [{"severity": severity, "code": "processing"}]})
}

fn with_headers(status: u16, headers: &[(&'static str, &str)], body: impl ToString) -> Response<String> {
    let mut response = response(status, body);
    headers.iter().for_each(|(name, value)| drop(response.headers_mut().insert(*name, value.parse().unwrap())));
    response
}

#[test]
fn a_200_confirms_a_write_only_with_nothing_the_resource_or_an_outcome_without_an_error() {
    let (update, delete) = (observations().update(&observation()).unwrap(), observations().delete("1").unwrap());
    let kinds = |body: &str| {
        let response = response(200, body);
        [update.read(&response).err(), delete.read(&response).err()].map(|error| error.map(|error| error.kind()))
    };
    let (failed, fatal) = (outcome("error").to_string(), outcome("fatal").to_string());
    let cut = r#"{"resourceType":"Observation","id":"#;
    for body in ["{", "{}", r#"{"error":"denied"}"#, cut, r#"{"resourceType":"Bundle"}"#, &failed, &fatal] {
        assert_eq!(kinds(body), [Some(ErrorKind::Body); 2], "{body}");
    }
    for body in ["", r#"{"resourceType":"Observation","status":7}"#, &outcome("warning").to_string()] {
        assert_eq!(kinds(body), [None; 2], "{body}");
    }
    let unknown = observations().unknown().post().unwrap();
    assert_eq!(unknown.read(&response(200, failed)).unwrap_err().kind(), ErrorKind::Body);
}

#[test]
fn a_201_is_a_success_and_a_foreign_body_is_not_taken_for_the_resource() {
    let saved = observations().create(&observation()).unwrap().read(&response(201, r#"{"id":"request-7"}"#)).unwrap();
    assert!(saved.is_success() && saved.id().is_none() && saved.resource::<r4::Observation>().is_none());
}

#[test]
fn a_202_is_pending_for_every_kind_of_call() {
    let accepted = with_headers(202, &[("content-location", "https://example.org/jobs/1")], "");
    let errors = [
        observations().create(&observation()).unwrap().read(&accepted).unwrap_err(),
        observations().delete("1").unwrap().read(&accepted).unwrap_err(),
        observations().unknown().post().unwrap().read(&accepted).unwrap_err(),
        services().get().unwrap().read(&accepted).unwrap_err(),
    ];
    assert_eq!(errors.each_ref().map(Error::kind), [ErrorKind::Pending; 4]);
    assert_eq!(errors[0].headers()["content-location"], "https://example.org/jobs/1");
}

#[test]
fn id_and_version_come_from_location_content_location_and_etag() {
    let create = observations().create(&observation()).unwrap();
    let saved = |headers: &[_]| -> Saved { create.read(&with_headers(201, headers, "")).unwrap() };
    let cases: [(&[_], _, _); 9] = [
        (&[("content-location", "Observation/9/_history/2")], Some("9"), Some("2")),
        (
            &[("location", "/fhir/Observation/9"), ("content-location", "Observation/9/_history/2")],
            Some("9"),
            Some("2"),
        ),
        (&[("location", "Observation/a%3Ab/_history/2/?x=/y")], Some("a:b"), Some("2")),
        (&[("location", "Observation/9/_history"), ("etag", "W/\"3\"")], Some("9"), Some("3")),
        (&[("location", "https://example.org/fhir/Observation"), ("etag", "\"3\"")], None, Some("3")),
        (&[("location", "https://example.org/jobs/7"), ("etag", "w/\"3\"")], None, Some("3")),
        (&[("location", "Bundle/7/_history/1")], None, None),
        (&[("etag", "W/\"\"")], None, None),
        (&[("etag", "W/\"1\", W/\"2\"")], None, None),
    ];
    for (headers, id, version) in cases {
        assert_eq!((saved(headers).id(), saved(headers).version()), (id, version), "{headers:?}");
    }
    let updated = observations().update(&observation()).unwrap().read(&response(204, "")).unwrap();
    assert_eq!((updated.id(), updated.version()), (Some("1"), None));
}

#[test]
fn a_read_gives_the_version_that_a_later_write_can_depend_on() {
    let headers = [("etag", "W/\"4\""), ("last-modified", "Sun, 06 Nov 1994 08:49:37 GMT")];
    let (read, body) = (observations().read_version("1", "4").get_versioned().unwrap(), observation().to_json());
    let found = read.read(&with_headers(200, &headers, &body)).unwrap();
    assert_eq!((found.version.as_deref(), found.last_modified.as_deref()), (Some("4"), Some(headers[1].1)));
    assert_eq!(read.read(&response(200, &body)).unwrap().version.as_deref(), Some("3"));

    let delete = || observations().delete("1").unwrap();
    assert_eq!(delete().if_match("4").unwrap().request().headers()["if-match"], "W/\"4\"");
    assert!(delete().if_match("W/\"4\"").is_err() && delete().if_match("").is_err() && read.if_match("4").is_err());
}

#[test]
fn a_malformed_link_is_not_the_end_of_the_pages() {
    let next = |links: &str| {
        let body = format!(r#"{{"resourceType":"Bundle","type":"searchset","link":[{links}]}}"#);
        let page = services().get().unwrap().read(&response(200, body)).unwrap();
        page.next_page().map(|call| call.is_some()).map_err(|error| error.kind())
    };
    let good = r#"{"relation":"next","url":"?p=2"}"#;
    for links in [
        r#""?p=2""#,
        r#"{"url":"?p=2"}"#,
        r#"{"rel":"next","href":"?p=2"}"#,
        r#"{"relation":["next"],"url":"?p=2"}"#,
        r#"{"relation":"next","url":"?p=2","url":"?p=3"}"#,
        &format!(r#"{good},{{"relation":"next","url":"?p=3"}}"#),
    ] {
        assert_eq!(next(links), Err(ErrorKind::Link), "{links}");
    }
    for links in [r#"{"relation":"Next","url":"?p=2"}"#, &format!("{good},{good}"), &format!("7,{good}")] {
        assert_eq!(next(links), Ok(true), "{links}");
    }
    assert_eq!(next(r#"{"relation":"self","url":"?p=1"}"#), Ok(false));
}

#[test]
fn a_transaction_that_is_echoed_or_has_a_failed_entry_is_no_success() {
    let mut transaction = Transaction::r4();
    let new = transaction.create(&observation());
    let call = HvoServer::new(BASE).unwrap().transaction(transaction).unwrap();
    let answer = |status: &str| {
        let entry = json!({"response": {"status": status, "location": "Observation/9"}});
        call.read(&response(200, json!({"resourceType": "Bundle", "type": "transaction-response", "entry": [entry]})))
    };
    let echo = response(200, call.request().body());
    assert_eq!(call.read(&echo).unwrap_err().kind(), ErrorKind::Body);
    assert_eq!(services().get().unwrap().read(&echo).unwrap_err().kind(), ErrorKind::Body);
    assert!(answer("409 Conflict").unwrap_err().to_string().contains("entry[0] failed with 409"));
    assert_eq!(["201", "202"].map(|status| answer(status).unwrap().stored(&new)), [Some(Ref::id("9")), None]);
}

#[test]
fn a_condition_that_would_be_lost_on_the_way_is_refused() {
    for query in ["", "identifier=#7"] {
        assert!(observations().update_where(&observation(), &Condition::verbatim(query)).is_err());
        assert!(observations().create_unless_exists(&observation(), &Condition::verbatim(query)).is_err());
    }
}

#[test]
fn an_error_gives_its_cause_and_can_cross_threads_and_panics() {
    fn is_portable<E: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &E) {}
    let read = observations().read_version("1", "1").get().unwrap();
    let invalid = read.read(&response(200, r#"{"resourceType":"Observation"}"#)).unwrap_err();
    is_portable(&invalid);
    assert!(invalid.source().unwrap().is::<Report>());
    assert!(observations().delete("..").unwrap_err().source().unwrap().is::<TransactionError>());
    assert!(read.read(&response(404, "")).unwrap_err().source().is_none());
}
