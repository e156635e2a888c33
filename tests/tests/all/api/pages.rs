//! Responses as resources, pages and errors.

use serde_json::{Value, json};
use wof_fhir_models::Limits;
use wof_fhir_models::api::{Error, ErrorKind, Page, Summary};
use wof_fhir_models::nhs_uk::UkCoreOrganization;
use wof_fhir_models::nhs_uk::api::NhsUkServer;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::api::WofConnectServer;

use super::{BASE, response};

fn server() -> NhsUkServer {
    NhsUkServer::new(BASE).unwrap()
}

fn read(server: &NhsUkServer, status: u16, body: impl ToString) -> Result<Page<UkCoreOrganization>, Error> {
    server.organization().search().identifier("A1").get().unwrap().read(&response(status, body))
}

fn page(entries: Value) -> Page<UkCoreOrganization> {
    read(&server(), 200, json!({"resourceType": "Bundle", "type": "searchset", "total": 40, "entry": entries})).unwrap()
}

fn organization(id: &str) -> Value {
    json!({"resourceType": "Organization", "id": id, "name": "North Clinic"})
}

fn outcome() -> Value {
    json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "code": "not-found", "diagnostics": "secret"}]})
}

fn match_ids(page: &Page<UkCoreOrganization>) -> Vec<&str> {
    page.matches().map(|found| found.resource().resource_id().unwrap()).collect()
}

#[test]
fn entries_are_told_apart_by_their_search_mode() {
    let page = page(json!([
        {"search": {"mode": "include"}, "resource": organization("parent")},
        {"search": {"mode": "match"}, "resource": organization("a")},
        {"search": {"mode": "outcome"}, "resource": outcome()},
        {"search": {"mode": "match"}, "resource": organization("b")},
    ]));
    assert_eq!(match_ids(&page), ["a", "b"]);
    let included: Vec<UkCoreOrganization> = page.included().map(|entry| entry.to().unwrap()).collect();
    assert_eq!(included.iter().map(ResourceType::resource_id).collect::<Vec<_>>(), [Some("parent")]);
    assert_eq!((page.outcomes().count(), page.invalid().len(), page.total()), (1, 0, Some(40)));
    assert_eq!(page.all::<r4::Organization>().count(), 3);
    assert_eq!(page.to_bundle().unwrap().entry.len(), 4);
    assert!(page.next_page().unwrap().is_none());
}

#[test]
fn without_a_search_mode_the_resource_type_decides() {
    let location = json!({"resourceType": "Location", "id": "l"});
    let page = page(json!([{"resource": location}, {"resource": organization("a")}, {"resource": outcome()}]));
    assert_eq!((match_ids(&page), page.included().count(), page.outcomes().count()), (vec!["a"], 1, 1));
}

#[test]
fn a_bad_entry_is_reported_with_its_base_resource_and_loses_no_other() {
    let mut breaks_profile = organization("no-value");
    breaks_profile["identifier"] = json!([{"system": "https://fhir.nhs.uk/Id/ods-organization-code"}]);
    let page = page(json!([
        {"resource": organization("a")},
        {"resource": breaks_profile},
        {"resource": {"resourceType": "Organization", "id": "unknown", "name": "N", "colour": "red"}},
        {"search": {"mode": "match"}, "resource": {"resourceType": "Location", "id": "wrong-type"}},
        {"resource": {"resourceType": "Unheard"}},
        7,
        {"resource": organization("b")},
    ]));
    assert_eq!(match_ids(&page), ["a", "b"]);
    let id = |resource: &r4::Resource| serde_json::to_value(resource).unwrap()["id"].clone();
    let invalid: Value = page.invalid().iter().map(|entry| json!([entry.index(), entry.resource().map(id)])).collect();
    assert_eq!(invalid, json!([[1, "no-value"], [2, "unknown"], [3, "wrong-type"], [4, null], [5, null]]));
    assert!(page.invalid().iter().all(|entry| !entry.report().is_valid()));
    assert!(page.invalid()[0].to_string().contains("odsOrganisationCode"), "{}", page.invalid()[0]);
    assert!(page.to_bundle().is_err());
}

#[test]
fn an_entry_nested_without_end_is_one_invalid_entry() {
    let deep =
        format!(r#"{{"resourceType":"Organization","contained":{}{}}}"#, "[".repeat(200_000), "]".repeat(200_000));
    let body =
        format!(r#"{{"resourceType":"Bundle","entry":[{{"resource":{deep}}},{{"resource":{}}}]}}"#, organization("a"));
    let page = read(&server(), 200, body).unwrap();
    assert_eq!((match_ids(&page), page.invalid().len()), (vec!["a"], 1));
}

fn next(server: &NhsUkServer, link: impl Into<Value>) -> Result<String, ErrorKind> {
    let links = json!([{"relation": "self", "url": BASE}, {"relation": "next", "url": link.into()}]);
    let page = read(server, 200, json!({"resourceType": "Bundle", "type": "searchset", "link": links})).unwrap();
    page.next_page().map(|call| call.unwrap().request().uri().to_string()).map_err(|error| error.kind())
}

#[test]
fn a_next_link_on_the_same_origin_is_followed() {
    let cases = [
        ("https://example.org/fhir?page=a%2Fb", "https://example.org/fhir?page=a%2Fb"),
        ("https://example.org:443/p?t=s|c d", "https://example.org:443/p?t=s%7Cc%20d"),
        ("?page=2", "https://example.org/fhir/Organization?page=2"),
        ("Organization?page=2", "https://example.org/fhir/Organization?page=2"),
        ("../pages/2#top", "https://example.org/pages/2"),
    ];
    for (link, expected) in cases {
        assert_eq!(next(&server(), link).as_deref(), Ok(expected));
    }
}

#[test]
fn a_next_link_to_another_origin_is_followed_only_when_allowed() {
    let foreign = [
        "https://pages.example.org/2",
        "//pages.example.org/2",
        "http://example.org/fhir?page=2",
        "https://example.org:8443/fhir?page=2",
        "https://example.org.example.net/fhir",
    ];
    for link in foreign {
        assert_eq!(next(&server(), link), Err(ErrorKind::ForeignOrigin), "{link}");
    }
    let trusting = server().allow_origin("https://pages.example.org").unwrap();
    assert_eq!(next(&trusting, foreign[0]).as_deref(), Ok(foreign[0]));
    assert_eq!(next(&trusting, foreign[2]), Err(ErrorKind::ForeignOrigin));
    assert!(server().allow_origin("https://pages.example.org/only/here").is_err());
}

#[test]
fn a_next_link_that_leads_nowhere_or_back_is_an_error_and_not_the_end() {
    let same = format!("{BASE}/Organization?identifier=A1");
    for link in ["", "#", "file:///2", "https://example.org@example.net/", "https://example.org\\@example.net/", &same]
    {
        assert_eq!(next(&server(), link), Err(ErrorKind::Link), "{link}");
    }
    assert_eq!(next(&server(), 2), Err(ErrorKind::Link));
}

#[test]
fn an_error_status_gives_the_servers_outcome_and_keeps_its_words_out_of_the_message() {
    let error = read(&server(), 404, outcome()).unwrap_err();
    assert_eq!((error.kind(), error.status().unwrap().as_u16()), (ErrorKind::Status, 404));
    assert_eq!(serde_json::to_value(error.outcome::<r4::OperationOutcome>().unwrap()).unwrap(), outcome());
    let message = format!("{error} {error:?}");
    assert!(message.contains("404") && message.contains("not-found") && !message.contains("secret"), "{message}");
}

#[test]
fn a_body_that_is_no_answer_is_named_for_what_it_is() {
    let html = "<!DOCTYPE html><html><body>Sign in</body></html>";
    let cases = [
        (502, html.into(), ErrorKind::Status, "HTML"),
        (503, String::new(), ErrorKind::Status, "empty"),
        (302, String::new(), ErrorKind::Status, "302"),
        (401, r#"{"message":"no"}"#.into(), ErrorKind::Status, "not an OperationOutcome"),
        (200, html.into(), ErrorKind::Body, "HTML"),
        (200, " \n".into(), ErrorKind::Body, "empty"),
        (200, r#"<Bundle xmlns="http://hl7.org/fhir"/>"#.into(), ErrorKind::Body, "XML"),
        (200, outcome().to_string(), ErrorKind::Body, "OperationOutcome"),
        (200, organization("a").to_string(), ErrorKind::Invalid, "Bundle"),
        (200, r#"{"resourceType":"Bundle","entry":[{"#.into(), ErrorKind::Invalid, "not valid"),
        (200, r#"{"resourceType":"Bundle","type":"searchset","entry":7}"#.into(), ErrorKind::Invalid, "entry"),
    ];
    for (status, body, kind, words) in cases {
        let error = read(&server(), status, &body).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{body}: {error}");
        assert_eq!(error.body(), body.as_bytes());
    }
}

#[test]
fn a_body_past_the_size_limit_is_refused() {
    let mut limits = Limits::default();
    limits.input_bytes = 20;
    let error = read(&server().with_limits(limits), 200, json!({"resourceType": "Bundle", "type": "searchset"}));
    assert!(error.unwrap_err().to_string().contains("input_bytes"));
}

#[test]
fn a_read_checks_the_declared_profile_unless_it_asks_for_a_summary() {
    let read = WofConnectServer::new(BASE).unwrap().patient().read("1");
    let bare = response(200, json!({"resourceType": "Patient", "id": "1"}));
    let error = read.get().unwrap().read(&bare).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert!(error.report().unwrap().to_string().contains("identifier"));
    let summary: r4::Patient = read.summary(Summary::True).get().unwrap().read(&bare).unwrap();
    assert_eq!(error.resource(), Some(summary));
}
