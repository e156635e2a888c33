use wof_fhir_models::au_pd::codes::AuTimeZone;
use wof_fhir_models::au_pd::*;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{EndpointStatus, LocationStatus};

use super::{Sample, Samples, code, identifier};

pub const HPIO: &str = "8003621566684455";
pub const HPII: &str = "8003619900015717";

/// One of the three HL7 v2 extensions, with each of its parts.
macro_rules! hl7_v2 {
    ($name:ident) => {
        $name::builder().namespace_id("Example").universal_id("1.2.3").universal_id_type("ISO").build()?
    };
}

pub(super) use hl7_v2;

/// Opening hours with both kinds of time zone, and an identifier in no slice with both of its extensions.
macro_rules! hours_and_identifier {
    ($module:ident) => {{
        let (zone, code) = (AuTimeZone::AustraliaHobart, || r4::Code::from("Australia/Hobart"));
        let start =
            $module::AvailableStartTime::builder().value(time!("09:00:00")).au_time_zone(zone).time_zone(code());
        let end = $module::AvailableEndTime::builder().value(time!("17:00:00")).time_zone(code()).au_time_zone(zone);
        let hours = $module::AvailableTime::builder().available_start_time(start.build()?);
        let routability = IdentifierRoutability::builder()
            .routability_flag(true)
            .routability_preference(1)
            .routability_asserter("https://example.org");
        let identifier = $module::Identifier::builder().value("1").routability(routability.build()?);
        (
            hours.available_end_time(end.build()?).build()?,
            identifier.assigning_authority(hl7_v2!(Hl7v2AssigningAuthority)).build()?,
        )
    }};
}

pub fn all() -> Samples {
    let address = location::Address::builder().city("Hobart");
    let minimal = AupdLocation::builder().identifier(identifier("1")).status(LocationStatus::Active);
    let full = (minimal.clone())
        .identifier(r4::Identifier::new("http://hl7.org.au/id/nata-site", "1"))
        .address(address.clone().state(location::AddressState::Tas).country("Australia").build()?);
    let mut all = samples!(minimal.address(address.build()?).build()?, full.build()?; AuBaseLocation);

    let minimal = AupdOrganisation::builder().hpio(HPIO).active(true).name("Example Health");
    let address = organisation::Address::builder().state(organisation::AddressState::Tas).build()?;
    let full = minimal.clone().identifier(identifier("1")).address(address);
    all.extend(samples!(minimal.build()?, full.build()?; AuBaseOrganization));

    let name = practitioner::DirectoryPractitionerName::builder().family("Example").given("Test").build()?;
    let minimal = AupdPractitioner::builder().hpii(HPII).active(true);
    let part = |name: &str| Extension::new(name, r4::CodeableConcept::from(code("stated")));
    let period = |name: &str| Extension::new(name, r4::Period::new().with_start(date!("2020")));
    let text = |name: &str| Extension::new(name, r4::FhirString::from("a"));
    let recorded = [
        period("effectivePeriod"),
        Extension::new("acquisitionDate", r4::DateTime::from(date!("2020"))),
        Extension::new("genderElementQualifier", true),
    ];
    let recorded = ["value", "type", "source", "sourceDocument", "jurisdiction"].map(part).into_iter().chain(recorded);
    let recorded = recorded.chain(["sourceField", "comment"].map(text));
    macro_rules! of_parts {
        ($name:ident, $parts:expr) => {
            $parts.into_iter().fold(practitioner::$name::builder(), |builder, part| builder.extension(part)).build()?
        };
    }
    let full = (minimal.clone())
        .name(r4::HumanName::new().with_text("Dr Example"))
        .directory_practitioner_name(name.clone())
        .gender_identity(of_parts!(GenderIdentity, [part("value"), period("period"), text("comment")]))
        .individual_pronouns(of_parts!(IndividualPronouns, [part("value"), period("period"), text("comment")]))
        .recorded_sex_or_gender(of_parts!(RecordedSexOrGender, recorded));
    all.extend(samples!(minimal.directory_practitioner_name(name).build()?, full.build()?; AuBasePractitioner));

    let vendor = AuVendorDirectoryIdentifier::builder()
        .system("https://example.org/vendor")
        .value("1")
        .assigner(Ref::display("Example Messaging"))
        .build()?;
    let minimal = AupdHealthcareService::builder()
        .hpio(HPIO)
        .active(true)
        .provided_by(Ref::id("1"))
        .location(Ref::id("1"))
        .name("Example Family Practice");
    let (hours, other) = hours_and_identifier!(healthcare_service);
    let full = minimal.clone().identifier(other).auvdi(vendor.clone()).available_time(hours).endpoint(Ref::id("1"));
    all.extend(samples!(minimal.build()?, full.build()?; AuBaseHealthcareService));

    let minimal = AupdPractitionerRole::builder()
        .medicare_provider_number("0000000A")
        .active(true)
        .practitioner(Ref::id("1"))
        .organization(Ref::id("1"))
        .location(Ref::id("1"))
        .healthcare_service(Ref::id("1"));
    let (hours, other) = hours_and_identifier!(practitioner_role);
    let full = minimal.clone().identifier(other).auvdi(vendor).available_time(hours).endpoint(Ref::id("1"));
    let full = full.national_provider_at_organisation(format!("{HPII}@{HPIO}"));
    all.extend(samples!(minimal.build()?, full.build()?; AuBasePractitionerRole));

    let minimal = AupdSecureMessagingEndpoint::builder()
        .smdtarget("https://example.org/targets/1")
        .status(EndpointStatus::Active)
        .connection_type(code("secure-messaging"))
        .managing_organization(Ref::display("Example Messaging"))
        .payload_type(code("referral"))
        .address("https://example.org/deliver");
    let full = (minimal.clone())
        .receiving_facility(hl7_v2!(Hl7v2ReceivingFacility))
        .receiving_application(hl7_v2!(Hl7v2ReceivingApplication))
        .data_encipherment_certificate("not a certificate");
    all.extend(samples!(minimal.build()?, full.build()?));
    Ok(all)
}
