//! Answers that are read with waivers, or as another profile.

use serde_json::{Value, json};
use wof_fhir_models::api::ErrorKind;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_portal::WofBaseAppointment;
use wof_fhir_models::wof_portal::api::WofPortalEndpointServer;
use wof_fhir_models::wof_portal::api::wof_portal_endpoint_server::Find;
use wof_fhir_models::{IssueCode, Waiver, Waivers};

use super::own_package::{observation, observations};
use super::{BASE, published, response};

pub fn ids_with_colons() -> Waivers {
    Waivers::from_iter([Waiver::code(IssueCode::PrimitiveFormat, "ids have colons")
        .unwrap()
        .at("Resource.id")
        .unwrap()])
}

pub fn untyped_identifiers() -> Waivers {
    let waiver = Waiver::code(IssueCode::CardinalityMin, "identifiers have no type").unwrap();
    Waivers::from_iter([waiver.at("Appointment.identifier").unwrap()])
}

pub fn published_times() -> String {
    std::fs::read_to_string(published("wof-portal/examples/Bundle-find-appointments-response.json")).unwrap()
}

pub fn find(url: &str) -> Find {
    let appointments = WofPortalEndpointServer::new(url).unwrap().appointment();
    appointments.find(date_time!("2026-04-20T00:00:00Z"), date_time!("2026-04-21T00:00:00Z"))
}

fn observed(id: &str, status: &str) -> Value {
    json!({"resourceType": "Observation", "id": id, "status": status, "code": {"text": "c"}})
}

#[test]
#[ignore = "needs ../shared"]
fn the_portals_published_times_are_typed_with_a_waiver() {
    let (call, answer, waivers) = (find(BASE).get().unwrap(), response(200, published_times()), untyped_identifiers());
    assert_eq!(call.clone().matches_as::<WofBaseAppointment>().read(&answer).unwrap().invalid().len(), 4);

    // The declared type has a mandatory field for each of the two slices.
    let declared = call.clone().with_waivers(&waivers).read(&answer).unwrap();
    assert_eq!((declared.matches().count(), declared.invalid().len(), waivers.unused().count()), (0, 4, 1));
    assert!(declared.invalid()[0].to_string().contains("cannot be waived"), "{}", declared.invalid()[0]);

    let page = call.matches_as::<WofBaseAppointment>().with_waivers(&waivers).read(&answer).unwrap();
    assert!(page.invalid().is_empty(), "{}", page.invalid()[0]);
    let times = page.into_matches();
    assert_eq!((times.len(), times[0].start().as_str()), (4, "2026-04-20T06:10:00+00:00"));
    assert!(times.iter().all(|time| time.recheck().is_err() && time.waived_issues().len() == 2));
    assert_eq!(waivers.counts().map(|(_, count)| count).collect::<Vec<_>>(), [8]);
}

#[test]
fn a_page_and_the_next_let_only_the_waived_issues_pass() {
    let mut first = observed("a:1", "final");
    first["subject"] = json!({"reference": "Patient/p:1"});
    let entries = json!([
        {"resource": first},
        {"resource": observed("b:1", "unheard-of")},
        {"resource": observed("c", "final")},
        {"resource": {"resourceType": "Patient", "id": "p:1"}, "search": {"mode": "include"}},
        {"resource": {"resourceType": "Patient", "gender": "x"}, "search": {"mode": "include"}},
    ]);
    let link = json!([{"relation": "next", "url": "?p=2"}]);
    let answer = response(200, json!({"resourceType": "Bundle", "type": "searchset", "entry": entries, "link": link}));
    let (call, waivers) = (observations().search().get().unwrap(), ids_with_colons());
    let waived = call.clone().with_waivers(&waivers).read(&answer).unwrap();
    for page in [&waived, &waived.next_page().unwrap().unwrap().read(&answer).unwrap()] {
        assert_eq!(page.matches().map(|found| found.waived_issues().len()).collect::<Vec<_>>(), [1, 0]);
        assert_eq!(page.invalid().iter().map(|entry| entry.index()).collect::<Vec<_>>(), [1, 4]);
        assert_eq!(page.included().count(), 1);
    }
    let first = waived.matches().next().unwrap();
    let patient = first.resolve(first.subject.as_deref().unwrap()).unwrap();
    assert_eq!(patient.to_waived::<r4::Patient>(&waivers).unwrap().resource_id(), Some("p:1"));
    assert!(patient.to::<r4::Patient>().is_err() && patient.to_waived::<r4::Patient>(&Waivers::default()).is_err());
    assert!(patient.to_waived::<r4::Observation>(&waivers).is_err() && waived.to_bundle().is_err());
    assert_eq!(call.read(&answer).unwrap().invalid().len(), 4);
}

#[test]
fn a_read_and_a_write_take_waivers() {
    let (read, waivers) = (observations().read_version("a:1", "7"), ids_with_colons());
    let mut answer = response(200, observed("a:1", "final"));
    answer.headers_mut().insert("etag", "W/\"7\"".parse().unwrap());
    assert_eq!(read.get().unwrap().read(&answer).unwrap_err().kind(), ErrorKind::Invalid);

    let call = read.get().unwrap().with_waivers(&waivers);
    assert_eq!(call.read(&answer).unwrap().resource_id(), Some("a:1"));
    assert_eq!(call.read(&response(200, observed("a:1", "unheard-of"))).unwrap_err().kind(), ErrorKind::Invalid);
    let refusal = json!({"resourceType": "OperationOutcome", "issue": [{"severity": "error", "code": "login"}]});
    assert_eq!(call.read(&response(200, refusal)).unwrap_err().kind(), ErrorKind::Body);

    let found = read.get_versioned().unwrap().with_waivers(&waivers).read(&answer).unwrap();
    assert_eq!((found.version.as_deref(), found.resource.waived_issues().len()), (Some("7"), 1));

    let saved = observations().create(&observation()).unwrap().read(&answer).unwrap();
    assert!(saved.resource::<r4::Observation>().unwrap().is_err());
    assert!(saved.resource_waived::<r4::Observation>(&waivers).unwrap().is_ok());
}

#[test]
fn another_type_of_match_does_not_change_which_bodies_are_an_answer() {
    let bundle = json!({"resourceType": "Bundle", "type": "searchset"});
    let wrapped = json!({"resourceType": "Parameters", "parameter": [{"name": "return", "resource": bundle}]});
    let (search, find) = (observations().search().get().unwrap(), find(BASE).post().unwrap());
    let (waived, base) =
        (search.clone().with_waivers(&ids_with_colons()), find.clone().matches_as::<r4::Appointment>());
    for answer in [bundle.to_string(), wrapped.to_string(), String::new()].map(|body| response(200, body)) {
        assert_eq!(waived.read(&answer).is_ok(), search.read(&answer).is_ok(), "{}", answer.body());
        assert_eq!(base.read(&answer).is_ok(), find.read(&answer).is_ok(), "{}", answer.body());
    }
    assert!(base.read(&response(200, &wrapped)).is_ok() && waived.read(&response(200, &wrapped)).is_err());
}
