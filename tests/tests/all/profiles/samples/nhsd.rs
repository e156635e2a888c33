use wof_fhir_models::nhsd::*;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::LocationStatus;

use super::au_pd::{HPII, HPIO, hl7_v2};
use super::{Sample, Samples, code, identifier, unknown};

/// NHSD prohibits several slices of its parents, so their full values are built further.
pub fn all() -> Samples {
    let guides = [healthcare_services()?, locations()?, practitioner_roles()?, endpoints()?, providers()?];
    Ok(guides.into_iter().flatten().collect())
}

const NHSD: &str = "http://fhir.nhsd.com.au";

fn own(system: &str, code: &str) -> r4::Coding {
    r4::Coding::new(format!("{NHSD}/CodeSystem/{system}"), code)
}

fn rid() -> r4::Identifier {
    r4::Identifier::new(format!("{NHSD}/CodeSystem/nhsdIdentifiers#rid"), "1")
}

/// A characteristic of one kind that applies.
macro_rules! applying {
    ($kind:ident, $coding:expr) => {
        $kind::builder().coding($coding).extension(NhsdCharacteristicValue::builder().value("yes").build()?)
    };
}

fn updated() -> wof_fhir_models::Instant {
    instant!("2026-03-01T09:30:00+11:00")
}

fn healthcare_services() -> Samples {
    use healthcare_service::*;
    let minimal = NhsdHealthcareService::builder()
        .id("1")
        .meta(updated())
        .active(true)
        .provided_by(Ref::id("1"))
        .r#type(code("physiotherapy"))
        .location(Ref::id("1"))
        .name("Example Physiotherapy");
    let status = OperationalStatus::builder().extension(Extension::new("part", "open")).build()?;
    let meta = Meta::builder().last_updated(updated()).proximity_distance(decimal!("1.50")).operational_status(status);
    let booking = BookingProvider::builder().provider(code("bookings")).provider_identifier("1");
    let booking = booking.provider_uri("https://example.org/book");
    let phone = Telecom::builder().system(TelecomSystem::Phone).value("0255501234").contact_purpose(code("bookings"));
    let referral = applying!(ReferralInformation, code("doctor"));
    let open = AvailableTime::builder()
        .nhsd_timezone(own("nhsd-timezones", "Australia/Hobart"))
        .nhsd_availability_specific_date("2026-12-25")
        .nhsd_availability_reason(code("holiday"));
    let closed = NotAvailable::builder()
        .description("Holiday")
        .nhsd_timezone(own("nhsd-timezones", "Australia/Hobart"))
        .nhsd_availability_specific_date("2026-12-26")
        .nhsd_availability_reason(code("holiday"));
    let full = (minimal.clone())
        .meta(meta.build()?)
        .booking_provider(booking.extension(unknown()).build()?)
        .identifier(identifier("1"))
        .identifier(rid())
        .telecom(phone.build()?)
        .service_provision_code(own("rc-feeAndBillingOption", "MIX"))
        .eligibility(code("adults"))
        .offering(applying!(Offering, code("massage")).build()?)
        .facility(applying!(Facility, code("parking")).build()?)
        .characteristic(code("other"))
        .fundingsource(applying!(Fundingsource, own("rc-fundingSource", "publicFederal")).build()?)
        .healthcare_service_characteristic(applying!(HealthcareServiceCharacteristic, code("walk-in")).build()?)
        .referral_information(referral.clone().referral_instruction("Bring the letter").build()?)
        .referral_information(
            referral.referral_instruction(ReferralInstruction::builder().note("Call").build()?).build()?,
        )
        .communication(code("english"))
        .available_time(open.build()?)
        .not_available(closed.build()?)
        .endpoint(Ref::id("1"));
    let minimal = minimal.build()?;

    use aupd_healthcare_service::{Hpio, Pdvendor};
    let parent = AupdHealthcareService::try_from(minimal.clone())?;
    let hpio = Hpio::builder().value(HPIO).hpioassigningauthority(hl7_v2!(Hl7v2AssigningAuthority));
    let vendor = Pdvendor::builder().system("https://example.org/vendor").value("1").assigner(Ref::display("Example"));
    let vendor = vendor.pdvendorassigningauthority(hl7_v2!(Hl7v2AssigningAuthority));
    let full_parent = parent.clone().into_builder().hpio(hpio.build()?).pdvendor(vendor.build()?).build()?;
    let mut all = samples!(minimal, full.build()?);
    all.extend(samples!(parent, full_parent; AuBaseHealthcareService));
    Ok(all)
}

fn locations() -> Samples {
    use location::{Address, AddressState, Position};
    let address = Address::builder().city("Sydney");
    let lines = NhsdAddressLine::builder().extension(Extension::new("part", "1 Example Street")).build()?;
    let minimal = NhsdLocation::builder().id("1").meta(updated()).status(LocationStatus::Active);
    let full = (minimal.clone())
        .identifier(identifier("1"))
        .identifier(rid())
        .address(address.clone().state(AddressState::Nsw).extension(lines).build()?)
        .physical_type(own("au-location-physicalType", "home"))
        .position(Position::builder().latitude(decimal!("-33.8700")).longitude(decimal!("151.2100")).build()?);
    let minimal = minimal.address(address.build()?).build()?;

    use aupd_location::{NataSite, NataSiteType};
    let parent = AupdLocation::try_from(minimal.clone())?;
    let site = NataSite::builder().value("1").r#type(NataSiteType::builder().build()?).build()?;
    let mut all = samples!(minimal, full.build()?);
    all.extend(samples!(parent.clone(), parent.into_builder().nata_site(site).build()?; AuBaseLocation));
    Ok(all)
}

fn practitioner_roles() -> Samples {
    use practitioner_role::{MedicareProviderNumber, VendorAssignedDirectoryIdentifier};
    let minimal = NhsdPractitionerRole::builder()
        .id("1")
        .meta(updated())
        .active(true)
        .practitioner(Ref::id("1"))
        .organization(Ref::id("1"))
        .code(code("doctor"))
        .specialty(code("general"))
        .location(Ref::id("1"));
    let authority = hl7_v2!(Hl7v2AssigningAuthority);
    let medicare = MedicareProviderNumber::builder().value("0000000A").mpn_assigning_authority(authority.clone());
    let vendor = VendorAssignedDirectoryIdentifier::builder().value("1").assigner(Ref::display("Example"));
    let full = (minimal.clone())
        .identifier(rid())
        .communication(code("english"))
        .medicare_provider_number(medicare.build()?)
        .vendor_assigned_directory_identifier(vendor.vdi_assigning_authority(authority.clone()).build()?)
        .healthcare_service(Ref::id("1"))
        .endpoint(Ref::id("1"));
    let minimal = minimal.build()?;

    use aupd_practitioner_role::{EmployeeNumber, NationalProviderAtOrganisation};
    let parent = AupdPractitionerRole::try_from(minimal.clone())?;
    let npio = NationalProviderAtOrganisation::builder().value(format!("{HPII}@{HPIO}"));
    let employee = EmployeeNumber::builder().system("https://example.org/staff").value("1");
    let full_parent = (parent.clone().into_builder())
        .national_provider_at_organisation(npio.npo_assigning_authority(authority).build()?)
        .employee_number(employee.assigner(Ref::display("Example")).build()?);
    let mut all = samples!(minimal, full.build()?);
    all.extend(samples!(parent, full_parent.build()?; AuBasePractitionerRole));
    Ok(all)
}

fn endpoints() -> Samples {
    let minimal = NhsdSecureMessagingEndpoint::builder()
        .id("1")
        .meta(updated())
        .smdtarget("https://example.org/targets/1")
        .status(secure_messaging_endpoint::Status::Active)
        .connection_type(code("secure-messaging"))
        .payload_type(code("referral"))
        .address("https://example.org/deliver");
    let full = (minimal.clone())
        .identifier(rid())
        .receiving_facility(hl7_v2!(Hl7v2ReceivingFacility))
        .receiving_application(hl7_v2!(Hl7v2ReceivingApplication))
        .encryption_certificate_pem_x509("not a certificate");
    let minimal = minimal.build()?;

    let parent = AupdSecureMessagingEndpoint::try_from(minimal.clone())?;
    let full_parent = parent.clone().into_builder().managing_organization(Ref::display("Example")).build()?;
    let mut all = samples!(minimal, full.build()?);
    all.extend(samples!(parent, full_parent));
    Ok(all)
}

fn providers() -> Samples {
    let minimal = NhsdOrganisation::builder().id("1").meta(updated()).active(true).name("Example Health");
    let abn = AuAustralianBusinessNumber::builder().r#type(code("abn")).value("00000000000");
    let address = organisation::Address::builder().state(organisation::AddressState::Nsw);
    let full = minimal.clone().abn(abn.build()?).address(address.build()?);
    let mut all = samples!(minimal.build()?, full.build()?; AupdOrganisation);

    let name = practitioner::DirectoryPractitionerName::builder().family("Test").given("Pat").build()?;
    let minimal = NhsdPractitioner::builder().id("1").meta(updated()).active(true).directory_practitioner_name(name);
    let full = minimal.clone().rid("1").ahpraregistrationnumber("MED0000000000");
    all.extend(samples!(minimal.build()?, full.build()?; AupdPractitioner));
    Ok(all)
}
