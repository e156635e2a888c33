use wof_fhir_models::pca::codes::AuTimeZone;
use wof_fhir_models::pca::*;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{DaysOfWeek, SubscriptionStatus};

use super::{Sample, Samples, code, identifier, unknown};

pub const PROVISION: &str = "http://terminology.hl7.org.au/CodeSystem/service-provision-conditions";
pub const PCA: &str = "http://pca.digitalhealth.gov.au/fhir/4.0";

/// The three versions are different types with the same methods.
macro_rules! partner_service {
    ($module:ident::$name:ident) => {{
        let minimal = $name::builder()
            .pca_current_information_use_statement(r4::Reference::new("Contract/1"))
            .active(true)
            .provided_by(Ref::id("1"))
            .category(code("directory"))
            .name("Example Directory");
        let psi = r4::Identifier::new("http://pca.digitalhealth.gov.au/id/partner-service", "1");
        let site = $module::Telecom::builder().value("https://example.org").description("Home").extension(unknown());
        let full =
            minimal.clone().identifier(identifier("1")).identifier(psi).telecom(site.build()?).coverage_area("2000");
        (minimal.build()?, full.extension(unknown()).comment("Lists practices"))
    }};
}

pub fn all() -> Samples {
    let (minimal, full) = partner_services()?;
    let mut all = samples!(minimal, full; AuCoreHealthcareService, AuBaseHealthcareService);
    let (minimal, full) = partner_service!(partner_service_v24_2_0_0::PcaPartnerServiceV24_2_0_0);
    all.extend(samples!(minimal, full.build()?));
    let (minimal, full) = partner_service!(partner_service_v2_4_3::PcaPartnerServiceV2_4_3);
    all.extend(samples!(minimal, full.build()?));

    let address = service_coverage_area::Address::builder().state("NSW").postal_code("2000").build()?;
    let area = PcaServiceCoverageArea::builder().address(address).name("Sydney").build()?;
    all.extend(samples!(PcaServiceCoverageArea::builder().build()?, area.clone()));
    all.extend(healthcare_services(area)?);

    let minimal = PcaSubscription::builder().status(SubscriptionStatus::Requested).criteria("HealthcareService?");
    let channel = subscription::Channel::builder().endpoint("https://example.org/hook").header("X-Example: 1");
    all.extend(samples!(minimal.clone().build()?, minimal.channel(channel.build()?).build()?));

    let minimal = PcaPublicationApprover::builder()
        .name("Test Approver")
        .telecom_email("approver@example.org")
        .telecom_phone("0255501234");
    all.extend(super::pca_publisher::all(minimal.clone().build()?)?);
    all.extend(samples!(minimal.clone().build()?, minimal.identifier(identifier("1")).active(true).build()?));
    Ok(all)
}

pub fn partner_services() -> Result<(PcaPartnerService, PcaPartnerService), Report> {
    use partner_service::{AvailableEndTime, AvailableStartTime, AvailableTime};
    let (minimal, full) = partner_service!(partner_service::PcaPartnerService);
    let zone = || r4::Code::from("Australia/Sydney");
    let hours = AvailableTime::builder()
        .available_start_time(AvailableStartTime::builder().value(time!("09:00:00")).time_zone(zone()).build()?)
        .available_end_time(AvailableEndTime::builder().time_zone(zone()).build()?);
    Ok((minimal, full.available_time(hours.build()?).build()?))
}

fn healthcare_services(area: PcaServiceCoverageArea) -> Samples {
    use healthcare_service::*;
    let extension = |name: &str| format!("{PCA}/StructureDefinition/{name}");
    let minimal = PcaHealthcareService::builder()
        .extension(Extension::new(extension("pca-new-patient-availability"), r4::CodeableConcept::from(code("yes"))))
        .identifier(identifier("1"))
        .active(true)
        .provided_by(Ref::id("1"))
        .r#type(Type::builder().coding(code("gp")).preferred(true).build()?)
        .location(Ref::id("1"))
        .name("Example Family Practice")
        .service_provision_code(r4::Coding::new(PROVISION, "BBO"));
    let zone = AuTimeZone::AustraliaSydney;
    let monday = AvailableTime::builder()
        .days_of_week(DaysOfWeek::Mon)
        .available_start_time(AvailableStartTime::builder().value(time!("09:00:00")).time_zone(zone).build()?)
        .available_end_time(AvailableEndTime::builder().value(time!("17:00:00")).time_zone(zone).build()?);
    let holiday = AvailableTimeApplicability::builder()
        .extension(Extension::new("during", r4::Period::new().with_start(date!("2026-12-25"))))
        .extension(Extension::new("exceptionReason", "Holiday"))
        .build()?;
    let holiday =
        AvailableTime::builder().available_time_applicability(holiday).available_start_time(time!("10:00:00"));
    let phone = Telecom::builder().system(r4::codes::ContactPointSystem::Phone).value("0255501234");
    let area = Contained::new("sydney", area);
    let full = (minimal.clone())
        .extension(unknown())
        .extension(PcaPostalAddress::builder().value(postal_address()?).build()?)
        .extension(PcaReferralInformationForProvider::builder().value("Send a letter").build()?)
        .extension(PcaActivePeriod::builder().value(r4::Period::new().with_start(date!("2020-01-01"))).build()?)
        .extension(bank_account()?)
        .r#type(code("vaccination"))
        .telecom(phone.contact_purpose(code("bookings")).build()?)
        .coverage_area(&area)
        .contained(area)
        .eligibility(r4::Coding::new(format!("{PCA}/CodeSystem/pca-eligibility"), "other-families"))
        .communication(code("english"))
        .referral_method(r4::Coding::new("http://terminology.hl7.org/CodeSystem/service-referral-method", "phone"))
        .available_time(monday.build()?)
        .available_time(holiday.build()?);
    Ok(samples!(minimal.build()?, full.build()?))
}

pub fn bank_account() -> Result<PcaBankAccount, Report> {
    PcaBankAccount::builder()
        .bsb_number("000000")
        .bsb_name("Example Bank")
        .account_number("00000000")
        .account_name("Example Health")
        .active_period(r4::Period::new().with_start(date!("2020-01-01")))
        .partner_service(r4::Reference::new("HealthcareService/1"))
        .build()
}

/// With every part that AU Base has rules for.
pub fn postal_address() -> Result<AustralianAddress, Report> {
    let address = AustralianAddress::builder().text("NO FIXED ADDRESS").r#type(r4::codes::AddressType::Physical);
    address
        .state(australian_address::State::Nsw)
        .no_fixed_address(NoFixedAddress::builder().build()?)
        .identifier(identifier("1"))
        .build()
}
