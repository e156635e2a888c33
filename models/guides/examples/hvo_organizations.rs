//! HVO in R5: a transaction of an organisation and its unit, which contains a business.
//!
//! The bundle goes to standard output, for `wof-fhir validate --profile HVOOrganizationTransactionBundle -`.

use wof_fhir_models::hvo::organization_transaction_bundle::Entry;
use wof_fhir_models::hvo::{HvoBusiness, HvoOrganization, HvoOrganizationTransactionBundle, HvoOrganizationalUnit};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r5::codes::HttpVerb;

const REGION: &str = "0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b";
const CLINIC: &str = "6b1d9c84-2e07-4f3a-8c55-d41a7e90b2c3";

fn main() -> Result<(), Report> {
    let region = HvoOrganization::builder()
        .id(REGION)
        .organization_active(true)
        .organization_identifier("0000000000")
        .name("Example Region")
        .build()?;
    // A business is sent within its unit, which `#` refers to.
    let business = HvoBusiness::builder().provided_by(Ref::url("#")).name("Primary care").build()?;
    let clinic = HvoOrganizationalUnit::builder()
        .id(CLINIC)
        .hvo_business(Contained::new("business", business))
        .period(date!("2026-01-01"))
        .name("Example Clinic")
        .part_of(Ref::url(format!("urn:uuid:{REGION}")))
        .build()?;
    let transaction = HvoOrganizationTransactionBundle::builder()
        .entry(create(REGION, region.into())?)
        .entry(create(CLINIC, clinic.into())?)
        .build()?;
    println!("{}", transaction.to_json_pretty());
    Ok(())
}

/// The request's `url` is fixed by the profile, so its method is all that it needs.
fn create(id: &str, organization: r5::Organization) -> Result<Entry, Report> {
    Entry::builder().full_url(format!("urn:uuid:{id}")).resource(organization).request(HttpVerb::Post).build()
}
