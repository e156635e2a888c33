//! The WOF operations, by their definitions and on their publishers' examples.

use serde_json::{Value, json};
use wof_fhir_models::api::{Call, Error, ErrorKind, Token, Unchecked};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::api::WofConnectServer;
use wof_fhir_models::wof_portal::OfferPortal;
use wof_fhir_models::wof_portal::api::{WofPortalEndpointServer, WofPortalServer};

use super::{BASE, line, published, response};

fn connect() -> WofConnectServer {
    WofConnectServer::new(BASE).unwrap()
}

fn parameters<T>(call: &Result<Call<T>, Error>) -> Value {
    let request = call.as_ref().unwrap().request();
    assert_eq!(request.headers()["content-type"], "application/fhir+json");
    serde_json::to_value(r4::Parameters::from_json(request.body()).unwrap()).unwrap()["parameter"].take()
}

fn example(path: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(published(path)).unwrap()).unwrap()
}

#[test]
fn inputs_go_in_a_parameters_body_or_in_the_url() {
    let find = connect()
        .appointment()
        .find(date_time!("2027-03-01T08:00:00+01:00"), date!("2027-03-05"))
        .practitioner(Ref::<r4::Practitioner>::id("1"))
        .practitioner(Ref::<r4::Practitioner>::id("2"))
        .visit_type(Token::new("s", "a,b"))
        .undeclared("urgent", true);
    let expected = json!([
        {"name": "start", "valueDateTime": "2027-03-01T08:00:00+01:00"},
        {"name": "end", "valueDateTime": "2027-03-05"},
        {"name": "practitioner", "valueReference": {"reference": "Practitioner/1"}},
        {"name": "practitioner", "valueReference": {"reference": "Practitioner/2"}},
        {"name": "visit-type", "valueString": "s|a\\,b"},
        {"name": "urgent", "valueBoolean": true},
    ]);
    assert_eq!((parameters(&find.post()), line(find.post())), (expected, "POST /Appointment/$find".into()));
    assert_eq!(
        line(find.get()),
        "GET /Appointment/$find?start=2027-03-01T08:00:00%2B01:00&end=2027-03-05\
         &practitioner=Practitioner/1&practitioner=Practitioner/2&visit-type=s%7Ca%5C%2Cb&urgent=true"
    );
}

#[test]
fn each_operation_is_at_the_level_that_its_definition_gives() {
    let portal = WofPortalServer::new(BASE).unwrap();
    assert_eq!(line(portal.get_offers_context().post()), "POST /$get-offers-context");
    assert_eq!(
        line(portal.practitioner_role().get_offers_context("1").post()),
        "POST /PractitionerRole/1/$get-offers-context"
    );
    assert_eq!(line(connect().appointment().hold(Ref::<r4::Appointment>::id("1")).post()), "POST /Appointment/$hold");
    let context =
        connect().schedule().get_schedule_context().period_start(date!("2027-01")).period_start(date!("2027-02"));
    assert_eq!(
        line(context.actor(Ref::<r4::PractitionerRole>::id("1")).get()),
        "GET /Schedule/$get-schedule-context?period-start=2027-02&actor=PractitionerRole/1"
    );
}

#[test]
fn an_input_that_is_invalid_or_does_not_fit_a_url_is_refused() {
    let context = connect().schedule().get_schedule_context();
    let by_identifier = r4::Reference::default().with_identifier(r4::Identifier::default().with_value("1"));
    let by_identifier = context.clone().actor(by_identifier);
    assert!(by_identifier.post().is_ok() && by_identifier.get().unwrap_err().to_string().contains("`post()`"));
    let error = context.actor(r4::Reference::default()).post().unwrap_err();
    assert!(error.kind() == ErrorKind::Request && error.report().is_some(), "{error}");
}

#[test]
fn a_result_may_be_wrapped_in_parameters_or_if_optional_absent() {
    let hold = connect().appointment().hold(Ref::<r4::Appointment>::id("1")).post().unwrap();
    let bundle = json!({"resourceType": "Bundle", "type": "searchset", "total": 9});
    let wrapped = json!({"resourceType": "Parameters", "parameter": [{"name": "return", "resource": bundle}]});
    assert_eq!(hold.read(&response(200, wrapped)).unwrap().total(), Some(9));
    assert_eq!(hold.read(&response(204, "")).unwrap().matches().count(), 0);
    let context = connect().schedule().get_schedule_context().post().unwrap();
    assert_eq!(context.read(&response(200, "")).unwrap_err().kind(), ErrorKind::Body);
}

#[test]
#[ignore = "needs ../shared"]
fn the_portals_find_request_is_rebuilt_and_its_response_read() {
    let sent =
        example("wof-portal/examples/disabled/Parameters-FindAppointmentsRequestExample.json")["parameter"].take();
    let reference = |index: usize| r4::Reference::from_json(&sent[index]["valueReference"].to_string()).unwrap();
    let system = "http://canonical.fhir.link/servicewell/wof-connect/identifiercodesystem/service-type-id";
    let call = WofPortalEndpointServer::new(BASE)
        .unwrap()
        .appointment()
        .find(date_time!("2026-04-15T00:00:00+01:00"), date_time!("2026-04-30T23:59:59+01:00"))
        .visit_type(Token::new(system, "DENTALEX"))
        .healthcare_service(Ref::<r4::HealthcareService>::id("19392e14-dea6-48eb-a7fb-08374ea5ffae"))
        .practitioner_role(Ref::<r4::PractitionerRole>::id("practitioner-role-1"))
        .practitioner(reference(5))
        .organization(reference(6))
        .post();
    assert_eq!(parameters(&call), sent);

    // The published times break their own profile: their identifiers have no type.
    let page = call
        .unwrap()
        .read(&response(200, example("wof-portal/examples/Bundle-find-appointments-response.json")))
        .unwrap();
    assert_eq!((page.total(), page.matches().count(), page.invalid().len()), (Some(64), 0, 4));
    for entry in page.invalid() {
        assert!(matches!(entry.resource(), Some(r4::Resource::Appointment(_))));
        assert!(entry.report().to_string().contains("identifier:slot-id"), "{entry}");
    }
    assert_eq!(page.all::<r4::Appointment>().flatten().count(), 4);
}

#[test]
#[ignore = "needs ../shared"]
fn the_portals_book_request_is_rebuilt_and_its_responses_read() {
    let sent = example("wof-portal/examples/Parameters-book-request.json")["parameter"].take();
    let appointment = r4::Appointment::from_json(&sent[0]["resource"].to_string()).unwrap();
    let patient = r4::Patient::from_json(&sent[1]["resource"].to_string()).unwrap();
    let book =
        WofPortalEndpointServer::new(BASE).unwrap().appointment().book(Unchecked(appointment), Unchecked(patient));
    let book = book.comment("Patienten onskar tandlakarbesok fore kl 10.00.");
    assert_eq!((parameters(&book.post()), line(book.post())), (sent, "POST /Appointment/$book".into()));

    let answer = |status, file: &str| {
        book.post().unwrap().read(&response(status, example(&format!("wof-portal/examples/disabled/{file}"))))
    };
    let booked = answer(200, "Bundle-BookAppointmentResponseExample.json").unwrap();
    // The published appointment breaks the profile that it claims, so it is there only as the base type.
    let [entry] = booked.invalid() else { panic!("{booked:?}") };
    assert!(entry.report().to_string().contains("identifier:sourceSystemIdentifier"), "{entry}");
    assert!(
        matches!(entry.resource(), Some(r4::Resource::Appointment(a)) if a.resource_id() == Some("portal-appointment-1"))
    );
    let refusal = answer(400, "OperationOutcome-from-cross-cutting-concerns.json").unwrap_err();
    assert!(refusal.outcome::<r4::OperationOutcome>().unwrap().to_json().contains("Patient.identifier is required"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_portals_offers_request_is_rebuilt_and_its_response_read() {
    let call = WofPortalServer::new(BASE)
        .unwrap()
        .get_offers_context()
        .include_activity_definition_portal(true)
        .include_healthcare_service_portal(true)
        .include_practitioner_role_portal(true)
        .post();
    let sent = example("wof-portal/examples/disabled/Parameters-GetOffersContextRequestExample.json");
    assert_eq!(parameters(&call), sent["parameter"]);

    let answer = example("wof-portal/examples/Bundle-get-offers-context-with-includes.json");
    let page = call.unwrap().read(&response(200, answer)).unwrap();
    assert_eq!((page.total(), page.entries().iter().count()), (Some(14), 14));
    assert_eq!(page.all::<OfferPortal>().collect::<Result<Vec<_>, _>>().unwrap().len(), 5);
    assert_eq!(page.all::<r4::PractitionerRole>().flatten().count(), 5);
}

#[test]
#[ignore = "needs ../shared"]
fn ihes_example_bundle_answers_connects_find_and_a_time_from_it_is_booked() {
    let find = connect().appointment().find(date!("2025-03-17"), date!("2025-03-18")).get().unwrap();
    let page =
        find.read(&response(200, example("ihe-scheduling/examples/example-iti-scheduling-bundle.json"))).unwrap();
    assert_eq!((page.matches().count(), page.outcomes().count()), (3, 1), "{:?}", page.invalid());
    let time = page.into_matches().remove(0);
    let expected = json!([{"name": "appointment", "resource": time}]);
    assert_eq!(parameters(&connect().appointment().book(time).post()), expected);
}
