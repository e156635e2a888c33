//! UK Core: an organisation with an ODS code and a main location, picked out of a search result and changed.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::nhs_uk::UkCoreOrganization;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::BundleType;

fn main() -> Result<(), Report> {
    let surgery = Contained::new("surgery", r4::Location::new().with_name("Example Surgery"));
    let practice = UkCoreOrganization::builder()
        .name("Example Medical Centre")
        .ods_organisation_code("X00001")
        .main_location(&surgery)
        .contained(surgery)
        .organization_period(r4::Period::new().with_start(date!("2020-04-01")))
        .build()?;
    println!("{}", practice.to_json());

    let found = r4::Bundle::new(BundleType::Searchset).with_entry(r4::bundle::Entry::new().with_resource(practice));
    for resource in found.entry.iter().filter_map(|entry| entry.resource.as_ref()) {
        let Some(practice) = resource.typed::<UkCoreOrganization>()? else { continue };
        if let Some(code) = practice.ods_organisation_code() {
            eprintln!("ODS code: {}", code.value());
        }

        let connected = practice.into_builder().endpoint(Ref::id("endpoint-1")).build()?;
        let second_code = r4::Identifier::new("https://fhir.nhs.uk/Id/ods-organization-code", "X00002");
        if let Err(report) = connected.into_builder().identifier(second_code).build() {
            eprintln!("An organisation has one ODS code:\n{report}");
        }
    }
    Ok(())
}
