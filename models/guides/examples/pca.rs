//! Provider Connect Australia: a partner service, and a provider's service with a coverage area and opening hours.
//!
//! The guide's pages do not print its codes or all of its URLs, so those under `example.org` stand in for them.

use wof_fhir_models::pca::codes::AuTimeZone;
use wof_fhir_models::pca::healthcare_service::{AvailableStartTime, AvailableTime, Type};
use wof_fhir_models::pca::partner_service::Telecom;
use wof_fhir_models::pca::service_coverage_area::Address;
use wof_fhir_models::pca::{PcaHealthcareService, PcaPartnerService, PcaServiceCoverageArea};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::DaysOfWeek;

fn main() -> Result<(), Report> {
    let partner = PcaPartnerService::builder()
        .pca_current_information_use_statement(r4::Reference::new("Contract/statement-1"))
        .active(true)
        .provided_by(Ref::id("partner-1"))
        .category(r4::Coding::new("https://example.org/categories", "directory"))
        .name("Example Directory")
        .telecom(Telecom::builder().value("https://directory.example.org").description("Home page").build()?)
        .coverage_area("2000")
        .build()?;
    println!("{}", partner.to_json_pretty());
    println!("What could not be checked:\n{}\n", partner.validate());

    let wider = partner.into_builder().coverage_area("26").build()?;
    if let Err(report) = wider.into_builder().coverage_area("Sydney").build() {
        println!("A coverage area is a postcode:\n{report}\n");
    }

    let address = Address::builder().postal_code("2000").build()?;
    let area = Contained::new("sydney", PcaServiceCoverageArea::builder().address(address).build()?);
    let opens =
        AvailableStartTime::builder().value(time!("09:00:00")).time_zone(AuTimeZone::AustraliaSydney).build()?;
    let monday = AvailableTime::builder()
        .days_of_week(DaysOfWeek::Mon)
        .available_start_time(opens)
        .available_end_time(time!("17:00:00"))
        .build()?;
    let service = PcaHealthcareService::builder()
        .extension(Extension::new("https://example.org/new-patients", r4::CodeableConcept::new().with_text("Welcome")))
        .identifier(r4::Identifier::new("https://example.org/services", "1"))
        .active(true)
        .provided_by(Ref::id("provider-1"))
        .r#type(Type::builder().coding(r4::Coding::new("https://example.org/types", "gp")).preferred(true).build()?)
        .location(Ref::id("site-1"))
        .name("Example Family Practice")
        .service_provision_code(r4::Coding::new("https://example.org/provision", "free"))
        .coverage_area(&area)
        .contained(area)
        .available_time(monday)
        .build()?;

    for (reference, area) in service.coverage_area().iter().zip(service.contained()) {
        println!("{:?} is the postcode {:?}", reference.reference, area.address().postal_code());
    }
    for opens in service.available_time().iter().filter_map(AvailableTime::available_start_time) {
        let zone = opens.time_zone().and_then(|zone| zone.value().to_code::<AuTimeZone>());
        println!("Opens at {:?} in {zone:?}", opens.value());
    }
    Ok(())
}
