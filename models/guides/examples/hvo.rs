//! HVO in R4: a service and its assignment under a contract.
//!
//! The guide's pages do not print its codes, so those under `example.org` stand in for them.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::hvo::{
    HvoContract, HvoOrganizationAffiliation, HvoService, contract, organization_affiliation as affiliation, service,
};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{ContactPointSystem, DaysOfWeek};

const REGION: &str = "0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b";
const CLINIC: &str = "6b1d9c84-2e07-4f3a-8c55-d41a7e90b2c3";

fn main() -> Result<(), Report> {
    let since = date!("2026-01-01");
    let service = HvoService::builder()
        .id("service-1")
        .period(service::PeriodValue::builder().start(since.clone()).build()?)
        .identifier(r4::Identifier::new("https://example.org/services", "1"))
        .provided_by(Ref::id(CLINIC))
        .specialty(r4::Coding::new("https://example.org/specialties", "primary-care"))
        .characteristic(r4::Coding::new("https://example.org/forms", "outpatient"))
        .available_time(service::AvailableTime::builder().days_of_week(DaysOfWeek::Mon).all_day(true).build()?)
        .build()?;
    eprintln!("Offered since {}", service.period().value().start());

    let phone = affiliation::Telecom::builder()
        .system(ContactPointSystem::Phone)
        .period(affiliation::TelecomPeriod::builder().start(since.clone()).build()?);
    if let Err(report) = phone.clone().value("070-174 06 05").build() {
        eprintln!("A phone number is international:\n{report}");
    }
    let assignment = HvoOrganizationAffiliation::builder()
        .id("assignment-1")
        .period(affiliation::Period::builder().start(since.clone()).build()?)
        .organization(Ref::id(REGION))
        .participating_organization(Ref::id(CLINIC))
        .healthcare_service(&service)
        .telecom(phone.value("+46701740605").build()?)
        .build()?;
    let contract = HvoContract::builder()
        .identifier(r4::Identifier::new("https://example.org/contracts", "2026-1"))
        .applies(contract::Applies::builder().start(since).build()?)
        .subject(&assignment)
        .build()?;

    let applies = contract.applies().clone().into_builder().end(date!("2028-12-31")).build()?;
    let contract = contract.into_builder().applies(applies).build()?;
    println!("{}\n{}\n{}", service.to_json(), assignment.to_json(), contract.to_json());
    Ok(())
}
