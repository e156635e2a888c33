use wof_fhir_models::hvo::*;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{ContactPointSystem, DaysOfWeek};

use super::{Sample, Samples, code, identifier};

pub fn all() -> Samples {
    let since = || date!("2026-01-01");
    let minimal = HvoService::builder()
        .period(service::PeriodValue::builder().start(since()).build()?)
        .identifier(identifier("1"))
        .provided_by(Ref::id("1"))
        .specialty(code("primary-care"))
        .characteristic(code("outpatient"))
        .available_time(DaysOfWeek::Mon);
    let closed = service::NotAvailable::builder().description("Holiday").during(since()).build()?;
    let full = minimal.clone().location(Ref::id("1")).eligibility("Adults").not_available(closed);
    let mut all = samples!(minimal.build()?, full.build()?);

    let minimal = HvoOrganizationAffiliation::builder()
        .period(since())
        .organization(Ref::id("1"))
        .participating_organization(Ref::id("2"));
    let phone = organization_affiliation::Telecom::builder().system(ContactPointSystem::Phone).value("+46701740605");
    let full = minimal.clone().code(code("provider")).healthcare_service(Ref::id("1"));
    all.extend(samples!(minimal.build()?, full.telecom(phone.period(since()).build()?).build()?));

    let minimal = HvoContract::builder().identifier(identifier("1")).applies(since());
    let related = contract::AdditionalRelationship::builder().extension(Extension::new("part", true)).build()?;
    let offer = r4::contract::TermOffer::new().with_text("Primary care");
    let full = (minimal.clone())
        .additional_relationship(related)
        .subject(Ref::id("1"))
        .r#type(code("agreement"))
        .sub_type(code("procurement"))
        .term(contract::Term::builder().text("Terms").offer(offer).build()?)
        .legal(r4::Attachment::new().with_title("Agreement"));
    all.extend(samples!(minimal.build()?, full.build()?));
    all.extend(of_r5()?);
    Ok(all)
}

fn of_r5() -> Samples {
    use business::*;
    use wof_fhir_models::r5::codes::{DaysOfWeek, HttpVerb};
    let minimal = HvoBusiness::builder().provided_by(Ref::id("1"));
    let closed = NotAvailableTime::builder().description("Holiday").during(date!("2026-01-01")).build()?;
    let full = (minimal.clone())
        .category(r5::Coding::new("https://example.org/codes", "care"))
        .category(Category::builder().hsa_business_type("1").build()?)
        .location(Ref::id("1"))
        .availability(Availability::builder().available_time(DaysOfWeek::Mon).not_available_time(closed).build()?);
    let mut all = samples!(minimal.build()?, full.build()?);

    let entry = |id: &str, method| {
        organization_transaction_bundle::Entry::builder()
            .full_url(format!("urn:uuid:{id}"))
            .resource(r5::Organization::new().with_id(id).with_name("Example Region"))
            .request(method)
            .build()
    };
    let minimal = HvoOrganizationTransactionBundle::builder()
        .entry(entry("0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b", HttpVerb::Post)?);
    let full = minimal.clone().entry(entry("6b1d9c84-2e07-4f3a-8c55-d41a7e90b2c3", HttpVerb::Put)?);
    all.extend(samples!(minimal.build()?, full.timestamp(instant!("2026-03-01T09:30:00Z")).build()?));
    Ok(all)
}
