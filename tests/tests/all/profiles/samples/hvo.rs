use wof_fhir_models::hvo::*;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{ContactPointSystem, DaysOfWeek};

use super::hvo_catalogue::{organization, unit};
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
    let group = Contained::new("adults", r4::Group::new(r4::codes::GroupType::Person, false));
    let adults = HvoEligibilityValueExtension::builder().value(&group).build()?;
    let adults = service::Eligibility::builder().comment("Adults").extension(adults);
    let full =
        minimal.clone().location(Ref::id("1")).eligibility(adults.build()?).contained(group).not_available(closed);
    let service = minimal.build()?;
    let mut all = samples!(service.clone(), full.build()?);

    let minimal = HvoOrganizationAffiliation::builder()
        .period(since())
        .organization(Ref::id("1"))
        .participating_organization(Ref::id("2"));
    let phone = organization_affiliation::Telecom::builder().system(ContactPointSystem::Phone).value("+46701740605");
    let full = minimal.clone().code(code("provider")).healthcare_service(Ref::id("1"));
    let assignment = minimal.build()?;
    all.extend(samples!(assignment.clone(), full.telecom(phone.period(since()).build()?).build()?));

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
    all.extend(samples!(minimal.clone().build()?, full.build()?));
    all.extend(transactions(minimal.subject(Ref::url(ASSIGNMENT)).build()?, assignment, service)?);
    all.extend(of_r5()?);
    all.extend(super::hvo_catalogue::all()?);
    Ok(all)
}

const ASSIGNMENT: &str = "urn:uuid:0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a02";

fn transactions(contract: HvoContract, assignment: HvoOrganizationAffiliation, service: HvoService) -> Samples {
    use contract_transaction_bundle::{Affiliation, Contract, Service};
    let post = |url: &str| r4::bundle::EntryRequest::new(r4::codes::HttpVerb::Post, url);
    let contract = Contract::builder().full_url(ASSIGNMENT.replace("02", "01")).resource(contract);
    let assignment = Affiliation::builder().full_url(ASSIGNMENT).resource(assignment);
    let service = Service::builder().full_url(ASSIGNMENT.replace("02", "03")).resource(service);
    let minimal = HvoContractTransactionBundle::builder()
        .contract(contract.request(post("Contract")).build()?)
        .affiliation(assignment.request(post("OrganizationAffiliation")).build()?);
    Ok(samples!(
        minimal.clone().build()?,
        minimal.service(service.request(post("HealthcareService")).build()?).build()?
    ))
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

    let entry = |id: &str, resource: r5::Organization, method| {
        organization_transaction_bundle::Entry::builder()
            .full_url(format!("urn:uuid:{id}"))
            .resource(resource.with_id(id))
            .request(method)
            .build()
    };
    let minimal = HvoOrganizationTransactionBundle::builder().entry(entry(
        "0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b",
        organization()?.into(),
        HttpVerb::Post,
    )?);
    let business = r5::HealthcareService::new().with_id("business").with_provided_by(r5::Reference::new("#"));
    let unit = r5::Organization::from(unit()?).with_contained(business);
    let full = minimal.clone().entry(entry("6b1d9c84-2e07-4f3a-8c55-d41a7e90b2c3", unit, HttpVerb::Put)?);
    all.extend(samples!(minimal.build()?, full.timestamp(instant!("2026-03-01T09:30:00Z")).build()?));
    Ok(all)
}
