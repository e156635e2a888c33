//! WOF Portal: a person's consent, a clinic and a treatment, and an offer of it that is read back from a bundle.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::PublicationStatus;
use wof_fhir_models::wof_portal::bundle_offers_context_portal::{Entry, EntryResource};
use wof_fhir_models::wof_portal::offer_portal::Offering;
use wof_fhir_models::wof_portal::{
    ActivityDefinitionPortal, BookingRules, BundleOffersContextPortal, ClinicInfo, ConsentToMarketing,
    HealthcareServiceLocation, HealthcareServicePortal, OfferPortal, PortalPerson, healthcare_service_location, person,
};

fn main() -> Result<(), Report> {
    let person = PortalPerson::builder()
        .name(person::Name::builder().given("Test").family("Testsson").build()?)
        .ext_created(date_time!("2026-03-01T09:30:00+01:00"))
        .ext_consent_to_marketing(true)
        .build()?;
    let person = person.into_builder().ext_consent_to_marketing(false).build()?;
    println!("{}", person.to_json());
    eprintln!("Consent to marketing: {:?}", person.ext_consent_to_marketing().map(ConsentToMarketing::value));

    // An extension's type also finds it in a plain resource.
    let plain = r4::Person::from(person);
    assert!(plain.extension.typed::<ConsentToMarketing>()?.is_some());

    let site = HealthcareServiceLocation::builder()
        .id("site-1")
        .physical_type(healthcare_service_location::PhysicalType::builder().text("Clinic").build()?)
        .build()?;
    let clinic = HealthcareServicePortal::builder()
        .id("clinic-1")
        .name("Example Dental")
        .active(true)
        .location(&site)
        .clinic_info(ClinicInfo::builder().has_external_booking(false).url_placeholder("example-dental").build()?)
        .booking_rules(BookingRules::builder().cancellation_allowed(true).minimum_patient_age_years(18).build()?)
        .build()?;
    let treatment = ActivityDefinitionPortal::builder()
        .id("check-up")
        .title("Check-up")
        .status(PublicationStatus::Active)
        .date(date!("2026-03-01"))
        .code("check-up")
        .build()?;
    let offering = Offering::builder()
        .activity_definition(&treatment)
        .healthcare_service(&clinic)
        .practitioner_role(Ref::id("role-1"))
        .price("995 SEK");
    let offer = OfferPortal::builder().offering(offering.clone().is_online(true).build()?).build()?;

    if let Err(report) = OfferPortal::builder().offering(offering.is_online(false).build()?).build() {
        eprintln!("An offer that is offline must say why:\n{report}");
    }

    let base = "https://portal.example.org/fhir";
    let json = BundleOffersContextPortal::builder()
        .entry(Entry::builder().full_url(format!("{base}/HealthcareService/clinic-1")).resource(clinic).build()?)
        .entry(Entry::builder().full_url("urn:uuid:0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a1b").resource(offer).build()?)
        .build()?
        .to_json();
    println!("{json}");
    for entry in BundleOffersContextPortal::from_json(&json)?.entry() {
        match entry.resource() {
            Some(EntryResource::HealthcareService(clinic)) => eprintln!("Clinic: {:?}", clinic.name()),
            Some(EntryResource::Parameters(offer)) => {
                eprintln!("Offer: {:?}", offer.offering().price().and_then(|price| price.value()))
            }
            _ => {}
        }
    }
    Ok(())
}
