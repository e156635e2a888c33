//! Provider Connect Australia: a partner service, and all that a publisher sends for one practice.
//!
//! PCA's codes for service types and new-patient availability were not available, and `validate()` names both bindings
//! as not checked. The availability code here is the one in the Agency's provider directory guide.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::pca::codes::AuTimeZone;
use wof_fhir_models::pca::healthcare_service::{AvailableStartTime, AvailableTime, ServiceProvisionCode, Type};
use wof_fhir_models::pca::partner_service::Telecom;
use wof_fhir_models::pca::service_coverage_area::{Address, AddressState};
use wof_fhir_models::pca::{
    PcaHealthcareService, PcaLocation, PcaOrganization, PcaPartnerService, PcaPractitioner, PcaPractitionerRole,
    PcaServiceCoverageArea,
};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::DaysOfWeek;

const AVAILABILITY: &str = "https://healthterminologies.gov.au/fhir/CodeSystem/new-patient-availability-1";
const CATEGORIES: &str = "http://pca.digitalhealth.gov.au/fhir/4.0/CodeSystem/pca-partner-service-category";

fn main() -> Result<(), Report> {
    subscriber()?;
    publisher()
}

fn subscriber() -> Result<(), Report> {
    let partner = PcaPartnerService::builder()
        .pca_current_information_use_statement(r4::Reference::new("Contract/statement-1"))
        .active(true)
        .provided_by(Ref::id("partner-1"))
        .category(r4::Coding::new(CATEGORIES, "SecureMessagingServices"))
        .name("Example Messaging")
        .telecom(Telecom::builder().value("https://messaging.example.org").description("Home page").build()?)
        .coverage_area("2000")
        .build()?;
    println!("{}", partner.to_json());

    let wider = partner.into_builder().coverage_area("26").build()?;
    if let Err(report) = wider.into_builder().coverage_area("Sydney").build() {
        eprintln!("A coverage area is a postcode:\n{report}\n");
    }
    Ok(())
}

fn publisher() -> Result<(), Report> {
    let provider = PcaOrganization::builder().id("provider-1").name("Example Health").build()?;
    let street = r4::Address::new().with_line("1 Example Street").with_city("Sydney");
    let site = PcaLocation::builder().id("site-1").address(street).managing_organization(&provider).build()?;

    let address = Address::builder().typed_state(AddressState::Nsw).postal_code("2000").build()?;
    let area = Contained::new("sydney", PcaServiceCoverageArea::builder().address(address).build()?);
    let opens =
        AvailableStartTime::builder().value(time!("09:00:00")).time_zone(AuTimeZone::AustraliaSydney).build()?;
    let monday = AvailableTime::builder()
        .days_of_week(DaysOfWeek::Mon)
        .available_start_time(opens)
        .available_end_time(time!("17:00:00"))
        .build()?;
    let service = PcaHealthcareService::builder()
        .id("service-1")
        .pca_new_patient_availability(r4::Coding::new(AVAILABILITY, "accepting"))
        .pca_referral_information_for_provider("Send a letter.")
        .identifier(r4::Identifier::new("https://example.org/services", "1"))
        .active(true)
        .provided_by(&provider)
        .r#type(Type::builder().coding(r4::Coding::new("http://snomed.info/sct", "788007007")).preferred(true).build()?)
        .location(&site)
        .name("Example Family Practice")
        .typed_service_provision_code(ServiceProvisionCode::Bbo)
        .coverage_area(&area)
        .contained(area)
        .available_time(monday)
        .build()?;

    let name = r4::HumanName::new().with_family("Test").with_given("Pat");
    let doctor = PcaPractitioner::builder().id("doctor-1").name(name).build()?;
    let role = PcaPractitionerRole::builder().practitioner(&doctor).healthcare_service(&service).build()?;

    println!("{}\n{}", provider.to_json(), site.to_json());
    println!("{}\n{}\n{}", service.to_json(), doctor.to_json(), role.to_json());
    eprintln!("Billing: {:?}", service.typed_service_provision_code());
    for opens in service.available_time().iter().filter_map(AvailableTime::available_start_time) {
        let zone = opens.time_zone().and_then(|zone| zone.value().to_code::<AuTimeZone>());
        eprintln!("Opens at {:?} in {zone:?}", opens.value());
    }
    eprintln!("What could not be checked:\n{}", service.validate());
    Ok(())
}
