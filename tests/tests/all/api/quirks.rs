//! What the guides say of their servers besides reads and searches.

use serde_json::json;
use wof_fhir_models::Transaction;
use wof_fhir_models::api::{ErrorKind, Text};
use wof_fhir_models::hvo::api::{HvoOrganizationServer, HvoServer, hvo_organization_server, hvo_server};
use wof_fhir_models::hvo::{HvoContractTransactionBundle, HvoOrganizationTransactionBundle};
use wof_fhir_models::nhsd::api::NhsdServer;
use wof_fhir_models::pca::api::{PcaPublisherServer, PcaSubscriberServer};
use wof_fhir_models::pca::{PcaHealthcareService, PcaSubscription};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::WofConnectBookingAppointment;
use wof_fhir_models::wof_connect::api::WofConnectServer;

use super::{BASE, line, response, services};
use crate::profiles::samples;

const REGION: &str = "0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b";

fn minimal<P: Profile>() -> P {
    let is_it = |sample: &samples::Sample| P::profile().is_some_and(|own| std::ptr::eq(own, sample.definition));
    P::from_json(&samples::all().into_iter().find(is_it).unwrap().values[0]).unwrap()
}

#[test]
fn hvos_organisation_transaction_is_checked_and_an_update_has_the_url_of_the_profile() {
    let (server, mut transaction) = (HvoOrganizationServer::new(BASE).unwrap(), Transaction::r5());
    transaction.update(&r5::Organization::default().with_id(REGION).with_name("Example Region")).unwrap();
    let request = server.transaction(transaction.clone()).unwrap().request();
    let sent: serde_json::Value = serde_json::from_str(request.body()).unwrap();
    assert_eq!(sent["entry"][0]["request"], json!({"method": "PUT", "url": "Organization"}));
    assert_eq!(
        transaction.clone().into_profile::<HvoOrganizationTransactionBundle>().unwrap().to_json(),
        *request.body()
    );
    // Where no profile asks otherwise, the URL is FHIR's own.
    assert!(
        transaction.clone().into_profile::<r5::Bundle>().unwrap().to_json().contains(&format!("Organization/{REGION}"))
    );

    transaction.create(&r5::Patient::default().with_active(true));
    let error = server.transaction(transaction).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Request);
    assert!(error.report().unwrap().errors().all(|issue| issue.path().contains("entry[1]")), "{error}");
}

#[test]
fn hvos_contract_transaction_needs_a_contract() {
    let server = HvoServer::new(BASE).unwrap();
    let bundle = minimal::<HvoContractTransactionBundle>();
    assert_eq!(*server.hvo_contract_transaction(bundle.clone()).unwrap().request().body(), bundle.to_json());

    let mut without = r4::Bundle::from(bundle);
    without.entry.retain(|entry| !matches!(entry.resource, Some(r4::Resource::Contract(_))));
    assert_eq!(server.hvo_contract_transaction(without).unwrap_err().kind(), ErrorKind::Request);
}

#[test]
fn a_search_that_goes_by_get_alone_refuses_post() {
    let search = HvoServer::new(BASE).unwrap().organization_affiliation().search().primary_organization("1");
    let error = search.summary(wof_fhir_models::api::Summary::True).post().unwrap_err();
    assert!(error.kind() == ErrorKind::Request && error.to_string().contains("GET only"), "{error}");
}

#[test]
fn hvos_error_codes_are_found_in_an_outcome() {
    use hvo_server::ErrorCode;
    let issues = json!([
        {"severity": "error", "code": "invariant", "details": {"coding": [{"code": "2-31-309"}]}},
        {"severity": "error", "code": "invariant", "diagnostics": "2-31-307: fel format"},
        {"severity": "error", "code": "invariant", "details": {"text": "2-31-3130"}},
        {"severity": "error", "code": "invariant", "details": {"text": "2-34-318: fel period"}},
    ]);
    let refusal = response(422, json!({"resourceType": "OperationOutcome", "issue": issues}));
    let error = HvoServer::new(BASE).unwrap().contract().read("1").get().unwrap().read(&refusal).unwrap_err();
    assert_eq!(ErrorCode::of(&error), [ErrorCode::HvoTelecomPhone1, ErrorCode::HvoTelecomUrl1]);
    assert_eq!(hvo_organization_server::ErrorCode::of(&error), [hvo_organization_server::ErrorCode::Per1]);
    let listed: Vec<_> = ErrorCode::ALL.iter().map(|code| format!("{} {}", code.code(), code.rule())).collect();
    let printed = ["phone-1", "phone-2", "url-1", "url-2", "email-1", "email-2", "value-1"].into_iter().zip(307..);
    assert_eq!(listed, printed.map(|(rule, number)| format!("2-31-{number} hvo-telecom-{rule}")).collect::<Vec<_>>());
}

#[test]
fn ontario_has_a_post_with_the_content_type_of_its_error_table() {
    let search = services().coverage_area_name(Text::exact("LHIN7"));
    let request = search.post_as_fhir_json().unwrap().request();
    assert_eq!(line(search.post_as_fhir_json()), "POST /HealthcareService/_search");
    assert_eq!(request.headers()["content-type"], "application/fhir+json");
    assert_eq!(request.body(), "coverageArea.name:exact=LHIN7");
}

#[test]
fn nhsd_sends_its_api_key() {
    let server = NhsdServer::new(BASE).unwrap();
    assert!(server.clone().with_api_key("a\nb").is_err());
    let request = server.with_api_key("k").unwrap().organization().search().name("a").post().unwrap().request();
    assert_eq!((NhsdServer::API_KEY_HEADER, request.headers()["x-api-key"].to_str().unwrap()), ("x-api-key", "k"));
}

#[test]
fn wof_connects_appointments_can_be_read_and_searched_as_a_profile() {
    let api = WofConnectServer::new(BASE).unwrap().appointment();
    let booked = minimal::<WofConnectBookingAppointment>();
    let bare = json!({"resourceType": "Appointment", "status": "proposed", "participant": [{"type": [{"text": "t"}], "status": "accepted"}]});
    let read = api.read_as::<WofConnectBookingAppointment>("1").get().unwrap();
    assert_eq!(read.read(&response(200, booked.to_json())).unwrap(), booked);
    assert_eq!(read.read(&response(200, &bare)).unwrap_err().kind(), ErrorKind::Invalid);

    let bundle =
        json!({"resourceType": "Bundle", "type": "searchset", "entry": [{"resource": bare}, {"resource": booked}]});
    let page = api.search_as::<WofConnectBookingAppointment>().get().unwrap().read(&response(200, bundle)).unwrap();
    assert_eq!((page.invalid().len(), page.into_matches()), (1, vec![booked]));
}

#[test]
fn pcas_agents_take_their_profiles() {
    let (publisher, subscriber) = (PcaPublisherServer::new(BASE).unwrap(), PcaSubscriberServer::new(BASE).unwrap());
    let service = minimal::<PcaHealthcareService>().into_builder().id("s").build().unwrap();
    assert_eq!(line(publisher.healthcare_service().create(&service)), "POST /HealthcareService");
    assert_eq!(line(publisher.healthcare_service().update(&service)), "PUT /HealthcareService/s");
    assert_eq!(line(subscriber.subscription().create(&minimal::<PcaSubscription>())), "POST /Subscription");
}
