//! The two booking examples, run against a scripted server on loopback.

#[allow(dead_code, reason = "its `main` is for the example")]
#[path = "../../../examples/booking_async.rs"]
mod with_hyper;
#[allow(dead_code, reason = "its `main` is for the example")]
#[path = "../../../examples/booking_blocking.rs"]
mod with_ureq;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::thread;

use serde_json::{Value, json};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::{IheItiAppointmentProfile, WofConnectPatient, patient};

use super::in_tests;

fn time(status: &str) -> Value {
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

/// Answers one request with a bundle of one resource. Gives the request's method and path, and its body.
fn answer(listener: &TcpListener, resource: &Value) -> (String, String) {
    let mut stream = BufReader::new(listener.accept().unwrap().0);
    let head: Vec<_> = (&mut stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
    let mut body = String::new();
    (&mut stream).take(length.unwrap_or(0)).read_to_string(&mut body).unwrap();
    let bundle = json!({"resourceType": "Bundle", "type": "searchset", "entry": [{"resource": resource}]}).to_string();
    let response = format!("HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: {}\r\n\r\n{bundle}", bundle.len());
    stream.get_mut().write_all(response.as_bytes()).unwrap();
    (head[0].trim_end_matches(" HTTP/1.1").split('?').next().unwrap().to_owned(), body)
}

fn check(book: impl FnOnce(&str) -> IheItiAppointmentProfile) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/fhir", listener.local_addr().unwrap());
    let script = [known_patient(), time("proposed"), time("pending"), time("booked")];
    let server = thread::spawn(move || script.map(|resource| answer(&listener, &resource)));
    assert_eq!(json!(book(&url)), time("booked"));

    let requests = server.join().unwrap();
    let expected = [
        "POST /fhir/Patient/_search",
        "GET /fhir/Appointment/$find",
        "POST /fhir/Appointment/$hold",
        "POST /fhir/Appointment/$book",
    ];
    assert_eq!(requests.each_ref().map(|(line, _)| line.as_str()), expected);
    let wanted = &serde_json::from_str::<Value>(&requests[3].1).unwrap()["parameter"][0]["resource"];
    assert_eq!(
        (&wanted["status"], &wanted["participant"][1]["actor"]),
        (&json!("pending"), &json!({"reference": "Patient/p1"}))
    );
}

#[test]
fn the_blocking_example_books_a_time() {
    check(|url| with_ureq::book(url, "190001010000").unwrap());
}

#[test]
fn the_async_example_books_a_time_from_a_task_that_can_move_between_threads() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    check(|url| {
        let url = url.to_owned();
        runtime.block_on(runtime.spawn(async move { with_hyper::book(&url, "190001010000").await })).unwrap().unwrap()
    });
}

#[test]
fn the_manual_shows_both_examples_as_they_are() {
    let read = |path| std::fs::read_to_string(in_tests(path)).unwrap().replace('\r', "");
    for example in ["examples/booking_blocking.rs", "examples/booking_async.rs"] {
        let source = read(example);
        assert!(read("../docs/searches.md").contains(&source[source.find("\nuse ").unwrap()..]), "{example}");
    }
}
