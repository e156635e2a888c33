//! National Health Services Directory: a location and a service at it, written, read back and changed.
//!
//! The codes are from the examples on the guide's pages.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::nhsd::healthcare_service::{
    self, ReferralInformation, ServiceProvisionCode, Telecom, TelecomSystem,
};
use wof_fhir_models::nhsd::location::{self, Address, AddressState, PhysicalType, Position};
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
        .typed_physical_type(PhysicalType::Si)
        .position(Position::builder().latitude(decimal!("-33.8700")).longitude(decimal!("151.2100")).build()?)
        .build()?;

    // Each kind of characteristic gets the extension that names its group by itself.
    let referral = ReferralInformation::builder()
        .coding(nhsd_code("rc-referralInformation", "forPublicUse"))
        .characteristic_value("yes")
        .referral_instruction("Bring the letter")
        .build()?;
    let json = NhsdHealthcareService::builder()
        .id("service-1")
        .meta(healthcare_service::Meta::builder().last_updated(updated).build()?)
        .active(true)
        .provided_by(Ref::id("provider-1"))
        .r#type(r4::Coding::new("nhsd:/reference/taxonomies/snomed-servicetype", "1223091000168105"))
        .location(&site)
        .name("Example Clinic")
        .typed_service_provision_code(ServiceProvisionCode::Bbo)
        .telecom(Telecom::builder().system(TelecomSystem::Phone).value("0255501234").build()?)
        .facility(nhsd_code("rc-facility", "parkingFree"))
        .referral_information(referral)
        .build()?
        .to_json();
    println!("{}\n{json}", site.to_json());

    let service = NhsdHealthcareService::from_json(&json)?;
    for coding in service.facility().iter().flat_map(|facility| facility.coding()) {
        eprintln!("Facility: {:?}", coding.code);
    }
    let service = service.into_builder().clear_facility().appointment_required(true).build()?;
    assert!(service.facility().is_empty());

    // The base type can hold anything, and is checked again on the way back.
    let plain = r4::HealthcareService::from(service).with_extra_details("Closed for lunch");
    if let Err(rejected) = NhsdHealthcareService::try_from(plain) {
        eprintln!("The directory has no extra details:\n{rejected}");
    }
    Ok(())
}

fn nhsd_code(system: &str, code: &str) -> r4::Coding {
    r4::Coding::new(format!("http://fhir.nhsd.com.au/CodeSystem/{system}"), code)
}
