use wof_fhir_models::nhs_uk::UkCoreOrganization;
use wof_fhir_models::prelude::*;

use super::{Sample, Samples, identifier, unknown};

pub fn all() -> Samples {
    let minimal = UkCoreOrganization::builder().name("Example Medical Centre");
    let full = (minimal.clone())
        .ods_site_code("X0001")
        .identifier(identifier("1"))
        .ods_organisation_code("X00001")
        .organization_period(r4::Period::new().with_start(date!("2020-04")))
        .extension(unknown())
        .main_location(Ref::id("1"))
        .endpoint(Ref::id("1"));
    Ok(samples!(minimal.build()?, full.build()?))
}
