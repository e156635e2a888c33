//! National Health Services Directory: a location and a service at it, written, read back and changed.
//!
//! The guide's pages do not print its codes, so those under `example.org` stand in for them.

use wof_fhir_models::nhsd::healthcare_service::{self, ReferralInformation, Telecom, TelecomSystem};
use wof_fhir_models::nhsd::location::{self, Address, AddressState, Position};
use wof_fhir_models::nhsd::{NhsdHealthcareService, NhsdLocation};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::LocationStatus;

fn main() -> Result<(), Report> {
    let updated = instant!("2026-03-01T09:30:00+11:00");
    let site = NhsdLocation::builder()
        .id("site-1")
        .meta(location::Meta::builder().last_updated(updated.clone()).build()?)
        .status(LocationStatus::Active)
        .address(Address::builder().line("1 Example Street").city("Sydney").state(AddressState::Nsw).build()?)
        .position(Position::builder().latitude(decimal!("-33.8700")).longitude(decimal!("151.2100")).build()?)
        .build()?;

    // Each kind of characteristic gets the extension that names its group by itself.
    let referral = ReferralInformation::builder()
        .coding(r4::Coding::new("https://example.org/referrals", "doctor"))
        .referral_instruction("Bring the letter")
        .build()?;
    let json = NhsdHealthcareService::builder()
        .id("service-1")
        .meta(healthcare_service::Meta::builder().last_updated(updated).build()?)
        .active(true)
        .provided_by(Ref::id("provider-1"))
        .r#type(r4::Coding::new("https://example.org/types", "physiotherapy"))
        .location(&site)
        .name("Example Physiotherapy")
        .telecom(Telecom::builder().system(TelecomSystem::Phone).value("0255501234").build()?)
        .facility(r4::Coding::new("https://example.org/facilities", "parking"))
        .referral_information(referral)
        .build()?
        .to_json_pretty();
    println!("{json}");

    let service = NhsdHealthcareService::from_json(&json)?;
    for coding in service.facility().iter().flat_map(|facility| facility.coding()) {
        println!("Facility: {:?}", coding.code);
    }
    let service = service.into_builder().clear_facility().appointment_required(true).build()?;
    assert!(service.facility().is_empty());

    // The base type can hold anything, and is checked again on the way back.
    let plain = r4::HealthcareService::from(service).with_extra_details("Closed for lunch");
    if let Err(rejected) = NhsdHealthcareService::try_from(plain) {
        println!("The directory has no extra details:\n{rejected}");
    }
    Ok(())
}
