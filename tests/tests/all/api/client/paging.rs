//! All matches of all pages.

use serde_json::{Value, json};
use wof_fhir_models::api::{Call, Page};
use wof_fhir_models::prelude::*;

use super::scripted::{Reply, Scripted, ok, redirect, status};
use super::{BOTH, ids, observation, observations};

fn page(id: &str, next: &str) -> Reply {
    with_entries(json!([{"resource": observation(id)}]), next)
}

fn with_entries(entries: Value, next: &str) -> Reply {
    let relation = if next.is_empty() { "self" } else { "next" };
    ok(
        json!({"resourceType": "Bundle", "type": "searchset", "entry": entries, "link": [{"relation": relation, "url": next}]}),
    )
}

fn search(server: &Scripted) -> Call<Page<r4::Observation>> {
    observations(&server.url).search().get().unwrap()
}

#[test]
fn a_page_is_fetched_only_when_its_matches_are_asked_for() {
    for kind in BOTH {
        let server = Scripted::by(|n| page(&n.to_string(), &format!("?page={}", n + 1)));
        let client = client!(kind, &server.url);
        assert_eq!(ids(Box::new(client.matches(search(&server)).take(3))), ["0", "1", "2"]);
        assert_eq!(server.lines(), ["", "?page=1", "?page=2"].map(|query| format!("GET /fhir/Observation{query}")));
    }
}

#[test]
fn paging_ends_with_an_error_on_a_repeated_link_or_a_page_that_fails() {
    for kind in BOTH {
        for (script, expected) in [
            (vec![page("a", "?p=2"), page("b", "?p=3"), page("c", "?p=2")], &["a", "b", "c", "Link"][..]),
            (vec![page("a", "?p=2"), page("b", "Observation")], &["a", "b", "Link"]),
            (vec![page("a", "?p=2"), status(410), page("b", "")], &["a", "Status"]),
            (vec![page("a", "ftp://example.org/2")], &["a", "Link"]),
            (vec![with_entries(json!([]), "?p=2"), page("b", "")], &["b"]),
        ] {
            let server = Scripted::new(script);
            assert_eq!(ids(client!(kind, &server.url).matches(search(&server))), expected);
        }
    }
}

#[test]
fn a_circle_longer_than_the_links_that_are_remembered_ends_too() {
    let server = Scripted::by(|n| with_entries(json!([]), &format!("?p={}", n % 1030)));
    assert_eq!(ids(client!(BOTH[0], &server.url).matches(search(&server))), ["Link"]);
}

#[test]
fn an_invalid_match_or_a_failed_outcome_is_an_error_in_its_place() {
    let outcome =
        |severity| json!({"resourceType": "OperationOutcome", "issue": [{"severity": severity, "code": "timeout"}]});
    let entries = json!([
        {"resource": observation("a")},
        {"resource": {"resourceType": "Observation", "id": "bad"}},
        {"resource": {"resourceType": "Patient", "gender": "x"}, "search": {"mode": "include"}},
        {"resource": outcome("warning")},
        {"resource": observation("b")},
        {"resource": outcome("error")},
    ]);
    for kind in BOTH {
        let server =
            Scripted::new([with_entries(entries.clone(), "?p=2"), page("c", ""), with_entries(entries.clone(), "")]);
        let client = client!(kind, &server.url);
        assert_eq!(ids(client.matches(search(&server))), ["a", "Invalid", "b", "Body", "c"]);
        let error = client.matches(search(&server)).nth(1).unwrap().unwrap_err();
        assert_eq!(error.resource::<r4::Observation>().unwrap().resource_id(), Some("bad"));
    }
}

#[test]
fn a_next_link_counts_from_where_a_redirect_led_and_another_origin_gets_no_token() {
    for kind in BOTH {
        let other = Scripted::new([page("c", "")]);
        let server = Scripted::new([redirect(303, "/results/1"), page("a", "2"), page("b", &other.url)]);
        let client = client!(kind, &server.url, .bearer("b").allow_origin(&other.origin));
        assert_eq!(ids(client.matches(observations(&server.url).search().count(1).post().unwrap())), ["a", "b", "c"]);
        assert_eq!(server.lines(), ["POST /fhir/Observation/_search", "GET /results/1", "GET /results/2"]);
        assert_eq!(other.headers("authorization"), [""]);
    }
}

#[test]
fn a_calls_header_goes_with_every_page_of_its_own_origin() {
    for kind in BOTH {
        let other = Scripted::new([page("c", "")]);
        let server = Scripted::new([page("a", "?p=2"), page("b", &other.url)]);
        let call = search(&server).header("Prefer", "handling=strict").unwrap();
        assert_eq!(ids(client!(kind, &server.url, .allow_origin(&other.origin)).matches(call)), ["a", "b", "c"]);
        assert_eq!(
            [server.headers("prefer"), other.headers("prefer")].concat(),
            ["handling=strict", "handling=strict", ""]
        );
        for (name, value) in [("a b", "c"), ("a", "b\r\nc: d"), ("Content-Length", "1"), ("If-Match", "*")] {
            assert!(search(&server).header(name, value).is_err(), "{name}");
        }
    }
}

#[test]
fn ten_times_the_pages_take_no_more_memory() {
    for kind in BOTH {
        let peak = |pages: usize| {
            let entries = json!(vec![json!({"resource": observation("a")}); 20]);
            let server = Scripted::by(move |n| with_entries(entries.clone(), &format!("?p={n}")));
            let client = client!(kind, &server.url);
            let count = || assert_eq!(client.matches(search(&server)).take(pages * 20).flatten().count(), pages * 20);
            allocation_counter::measure(count).bytes_max
        };
        let (few, many) = (peak(10), peak(100));
        assert!(many < few + few / 4, "{kind:?}: {few} bytes, then {many}");
    }
}
