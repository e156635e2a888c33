//! AU Provider Directory: an organisation, its site, its secure messaging endpoint, and a service that links them.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::au_pd::location::{Address, AddressState};
use wof_fhir_models::au_pd::{
    AupdHealthcareService, AupdLocation, AupdOrganisation, AupdSecureMessagingEndpoint, Hl7v2ReceivingFacility,
};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{EndpointStatus, LocationStatus};

fn main() -> Result<(), Report> {
    // The identifier's type and system are filled in, and its check digit is tested.
    let named = AupdOrganisation::builder().id("org-1").active(true).name("Example Health");
    if let Err(report) = named.clone().hpio("8003621566684456").build() {
        eprintln!("A mistyped HPI-O is refused:\n{report}\n");
    }
    let organisation = named.hpio("8003621566684455").build()?;

    let site = AupdLocation::builder()
        .id("site-1")
        .identifier(r4::Identifier::new("https://example.org/sites", "1"))
        .status(LocationStatus::Active)
        .address(Address::builder().line("1 Example Street").city("Hobart").state(AddressState::Tas).build()?)
        .managing_organization(&organisation)
        .build()?;
    eprintln!("A warning does not refuse:\n{}\n", site.validate());

    let endpoint = AupdSecureMessagingEndpoint::builder()
        .id("endpoint-1")
        .smdtarget("https://example.org/targets/1")
        .receiving_facility(Hl7v2ReceivingFacility::builder().namespace_id("Example Health").build()?)
        .status(EndpointStatus::Active)
        .connection_type(r4::Coding::new("https://example.org/interfaces", "secure-messaging"))
        .managing_organization(Ref::display("Example Messaging"))
        .payload_type(r4::Coding::new("https://example.org/payloads", "referral"))
        .address("https://messages.example.org/deliver")
        .build()?;

    let service = AupdHealthcareService::builder()
        .hpio("8003621566684455")
        .active(true)
        .provided_by(&organisation)
        .location(&site)
        .name("Example Family Practice")
        .build()?;
    let service = service.into_builder().endpoint(&endpoint).build()?;
    println!("{}\n{}\n{}\n{}", organisation.to_json(), site.to_json(), endpoint.to_json(), service.to_json());
    for hpio in service.hpio() {
        eprintln!("HPI-O: {}", hpio.value());
    }
    Ok(())
}
