//! What a builder fills in, replaces and refers to.

use serde_json::json;
use wof_fhir_models::IssueKind::{self, Cardinality, Slicing};
use wof_fhir_models::nhs_uk::UkCoreOrganization;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::{WofConnectPatient, schedule};
use wof_fhir_models::{au_pd, pca, wof_portal};

use super::patch::{assert_refused, patched};
use super::samples::{identifier, wof_connect};

#[test]
fn a_slice_that_fixes_a_codings_system_keeps_the_callers_code() {
    let types = schedule::ServiceTypeId::builder().ep_id("north").st_id("check-up").build().unwrap();
    let system = |name| format!("http://canonical.fhir.link/servicewell/wof-connect/identifiercodesystem/{name}");
    let expected = r4::CodeableConcept::new()
        .with_coding(r4::Coding::new(system("endpoint-id"), "north"))
        .with_coding(r4::Coding::new(system("service-type-id"), "check-up"));
    assert_eq!(r4::CodeableConcept::from(types), expected);
}

#[test]
fn an_edit_keeps_the_order_of_a_list_across_its_slices() {
    let patient = wof_connect::patients().unwrap().1.into_builder().email("new@example.org").build().unwrap();
    let values = |patient: &WofConnectPatient| {
        let telecom = r4::Patient::from(patient.clone()).telecom;
        telecom.into_iter().map(|point| point.value.unwrap().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(values(&patient), ["new@example.org", "+46701740606", "+46701740605"]);
    assert_eq!(values(&patient.into_builder().clear_telecom().build().unwrap()), ["new@example.org", "+46701740605"]);
}

#[test]
fn a_reference_is_made_from_a_resource_with_an_id() {
    let named = || UkCoreOrganization::builder().name("Example");
    let (parent, anonymous) = (named().id("7").build().unwrap(), named().build().unwrap());
    assert_eq!(named().part_of(&parent).build().unwrap().part_of(), Some(&r4::Reference::new("Organization/7")));
    assert_refused(named().part_of(&anonymous).build(), IssueKind::Reference, "Organization.partOf");
    let location = named().main_location(&r4::Location::new());
    assert_refused(location.clone().build(), IssueKind::Reference, "Organization.extension:mainLocation");
    location.clear_main_location().part_of(&anonymous).part_of(&parent).build().unwrap();
}

#[test]
fn a_contained_resource_takes_the_id_that_its_reference_has() {
    let site = Contained::new("site", r4::Location::new().with_id("old").with_name("Site"));
    let referring = UkCoreOrganization::builder().name("Example").main_location(&site);
    assert!(referring.clone().build().unwrap_err().errors().any(|issue| issue.rule() == Some("ref-1")));
    let organization = referring.contained(site).build().unwrap();
    assert_eq!(organization.main_location().unwrap().value(), &r4::Reference::new("#site"));
    assert_eq!(organization.contained()[0].id(), Some("site"));
}

#[test]
fn a_reference_gets_what_its_element_fixes() {
    let patient = wof_portal::appointment::Patient::builder().actor(Ref::identifier("urn:a", "1")).build().unwrap();
    let expected = r4::Reference::default().with_type("Patient").with_identifier(r4::Identifier::new("urn:a", "1"));
    assert_eq!(r4::Reference::from(patient.actor().clone()), expected);
}

#[test]
fn any_resource_is_tried_as_a_profile_only_if_it_is_of_its_type() {
    let patient = wof_connect::patients().unwrap().0;
    assert_eq!(r4::Resource::from(patient.clone()).typed::<WofConnectPatient>().unwrap(), Some(patient));
    assert_eq!(r4::Resource::from(r4::Location::new()).typed::<WofConnectPatient>().unwrap(), None);
    assert!(r4::Resource::from(r4::Patient::new()).typed::<WofConnectPatient>().is_err());
}

#[test]
fn a_plain_type_among_an_elements_profiles_lets_any_value_pass() {
    let address = au_pd::location::Address::builder().country("Australia").build().unwrap();
    let location = au_pd::AupdLocation::builder().identifier(identifier("1")).address(address);
    location.status(r4::codes::LocationStatus::Active).build().unwrap();
}

#[test]
fn a_closed_slicing_refuses_other_values() {
    let approver = pca::PcaPublicationApprover::builder().name("A").telecom_email("a@example.org").telecom_phone("1");
    let telecom = json!([{"system": "email", "value": "a@example.org"}, {"system": "fax", "value": "1"}]);
    let json = patched(&approver.build().unwrap().to_json(), &json!({"telecom": telecom}));
    let report = pca::PcaPublicationApprover::from_json(&json).unwrap_err();
    let errors: Vec<_> = report.errors().map(|issue| (issue.kind(), issue.path())).collect();
    let paths = ["Practitioner.telecom[1]", "Practitioner.telecom:telecomPhone"].map(String::from);
    assert_eq!(errors, [Slicing, Cardinality].into_iter().zip(paths).collect::<Vec<_>>());
}

#[test]
fn slices_that_must_come_first_are_put_first_and_refused_elsewhere() {
    let usual = au_pd::practitioner::DirectoryPractitionerName::builder().family("A").given("B").build().unwrap();
    let practitioner = au_pd::AupdPractitioner::builder().hpii("8003619900015717").active(true);
    let practitioner = practitioner.name(r4::HumanName::new().with_text("Dr A")).directory_practitioner_name(usual);
    let mut plain = r4::Practitioner::from(practitioner.build().unwrap());
    assert_eq!(plain.name[1].text.as_ref().unwrap(), "Dr A");
    plain.name.reverse();
    assert_refused(au_pd::AupdPractitioner::try_from(plain).map_err(Report::from), Slicing, "Practitioner.name[1]");
}
