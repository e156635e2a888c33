//! The two booking examples, run against a scripted server on loopback.

#[allow(dead_code, reason = "its `main` is for the example")]
#[path = "../../../../examples/booking_async.rs"]
mod with_reqwest;
#[allow(dead_code, reason = "its `main` is for the example")]
#[path = "../../../../examples/booking_blocking.rs"]
mod with_ureq;

use serde_json::{Value, json};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::{IheItiAppointmentProfile, WofConnectPatient, patient};

use super::scripted::{Scripted, ok};
use crate::api::in_tests;

pub fn time(status: &str) -> Value {
    json!({
        "resourceType": "Appointment", "id": "t1", "status": status,
        "start": "2027-03-02T09:00:00+01:00", "end": "2027-03-02T09:30:00+01:00",
        "participant": [{"actor": {"reference": "Practitioner/d1"}, "status": "accepted"}],
        "requestedPeriod": [{"start": "2027-03-01", "end": "2027-03-05"}],
    })
}

fn known_patient() -> Value {
    let number =
        patient::PersonalNumber::builder().system(patient::PersonalNumberSystem::Personnummer).value("190001010000");
    let patient = WofConnectPatient::builder()
        .id("p1")
        .personal_number(number.build().unwrap())
        .name("Test Testsson")
        .birth_date(date!("1900-01-01"))
        .extension(Extension::new("https://example.org/marketing-consent", true));
    json!(patient.build().unwrap())
}

fn check(book: impl FnOnce(&str) -> IheItiAppointmentProfile) {
    let bundle =
        |resource| ok(json!({"resourceType": "Bundle", "type": "searchset", "entry": [{"resource": resource}]}));
    let server = Scripted::new([known_patient(), time("proposed"), time("pending"), time("booked")].map(bundle));
    assert_eq!(json!(book(&server.url)), time("booked"));

    let requests = server.asked();
    let expected = [
        "POST /fhir/Patient/_search",
        "GET /fhir/Appointment/$find",
        "POST /fhir/Appointment/$hold",
        "POST /fhir/Appointment/$book",
    ];
    assert_eq!(requests.iter().map(|asked| asked.line.split('?').next().unwrap()).collect::<Vec<_>>(), expected);
    let wanted = &serde_json::from_str::<Value>(&requests[3].body).unwrap()["parameter"][0]["resource"];
    assert_eq!(
        (&wanted["status"], &wanted["participant"][1]["actor"]),
        (&json!("pending"), &json!({"reference": "Patient/p1"}))
    );
}

#[test]
fn the_blocking_example_books_a_time() {
    check(|url| with_ureq::book(url, "token", "190001010000").unwrap());
}

#[test]
fn the_async_example_books_a_time_from_a_task_that_can_move_between_threads() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    check(|url| {
        let url = url.to_owned();
        runtime
            .block_on(runtime.spawn(async move { with_reqwest::book(&url, "token", "190001010000").await }))
            .unwrap()
            .unwrap()
    });
}

#[test]
fn the_manual_shows_both_bookings_as_they_are_in_under_25_lines() {
    let read = |path| std::fs::read_to_string(in_tests(path)).unwrap().replace('\r', "");
    for example in ["examples/booking_blocking.rs", "examples/booking_async.rs"] {
        let source = read(example);
        let booking = &source[source.find("\nuse ").unwrap() + 1..source.find("\nfn main").unwrap()];
        assert!(read("../docs/client.md").contains(booking) && booking.lines().count() < 25, "{example}");
    }
}
