use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{IssueSeverity, IssueType, LocationStatus, ParticipationStatus, PublicationStatus};
use wof_fhir_models::wof_portal::*;

use super::{Sample, Samples, code, identifier, unknown};

pub fn all() -> Samples {
    let guides = [people()?, places()?, offers()?, appointments()?];
    Ok(guides.into_iter().flatten().collect())
}

fn url(last: u8) -> String {
    format!("urn:uuid:0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a{last:02}")
}

fn people() -> Samples {
    let target = person::LinkTarget::builder().r#type("Patient").reference("Patient/1").build()?;
    let full = PortalPerson::builder()
        .meta(person::Meta::builder().profile(PortalPerson::URL).build()?)
        .ext_consent_to_marketing(true)
        .extension(unknown())
        .ext_created(date_time!("2026-03-01T09:30:00+01:00"))
        .name(person::Name::builder().given("Test").family("Testsson").build()?)
        .link(target);
    let mut all = samples!(PortalPerson::builder().build()?, full.build()?);

    let number = patient::PersonalNumber::builder().system("urn:oid:1.2.752.129.2.1.3.1").value("197601082394");
    let minimal = PortalPatient::builder()
        .personal_number(number.build()?)
        .name(patient::Name::builder().text("Test Testsson").given("Test").family("Testsson").build()?)
        .mobile_phone("+46701740605");
    let full = (minimal.clone())
        .meta(patient::Meta::builder().build()?)
        .consent_to_marketing(false)
        .identifier("1")
        .email("test@example.org")
        .birth_date(date!("1976-01-08"));
    all.extend(samples!(minimal.build()?, full.build()?; WofBasePatient));
    Ok(all)
}

fn places() -> Samples {
    use codes::*;
    let minimal = LocationArea::builder()
        .id("1")
        .status(LocationStatus::Active)
        .name("Uppsala")
        .physical_type(PhysicalTypeWofVs::Area);
    let full = minimal.clone().meta(location_area::Meta::builder().build()?).sort_key(1);
    let mut all = samples!(minimal.build()?, full.build()?);

    use healthcare_service_location::{Meta, PhysicalType, PhysicalTypeCoding};
    let minimal =
        HealthcareServiceLocation::builder().id("1").physical_type(PhysicalType::builder().text("Site").build()?);
    let full = (minimal.clone())
        .meta(Meta::builder().build()?)
        .physical_type(PhysicalTypeCoding::builder().build()?)
        .part_of(Ref::id("1"));
    all.extend(samples!(minimal.build()?, full.build()?));

    let settings = OrganizationSettings::builder()
        .show_prices_for_treatments(VsPortalOrganizationSettingsPriceRule::AlwaysShowPrice)
        .show_prices_at_booking_confirmation(VsPortalOrganizationSettingsPriceRule::NeverShowPrice)
        .show_practitioner_avatar(VsPortalOrganizationSettingsPractitionerAvatarRule::ShowPractitionerAvatar)
        .show_clinic_image(VsPortalOrganizationSettingsClinicImageRule::ShowClinicMap)
        .show_clinic_search_field(true)
        .show_clinic_map_in_my_page(true)
        .banner_text_position(VsPortalOrganizationSettingsBannerTextPosition::TopLeft)
        .banner_text("Welcome")
        .top_banner_text("Book online")
        .top_banner_sub_text("It takes a minute")
        .above_form_reminder("Bring your card");
    let minimal = ServiceProviderPortal::builder().name("Example Dental AB");
    let full = (minimal.clone())
        .meta(service_provider_portal::Meta::builder().build()?)
        .banner_image_extension(Ref::id("1"))
        .organization_settings(settings.build()?)
        .mobile_form_tenant("example")
        .name_as_code("example-dental");
    all.extend(samples!(minimal.build()?, full.build()?));
    Ok(all)
}

fn offers() -> Samples {
    let info = ClinicInfo::builder().has_external_booking(false).url_placeholder("example-dental");
    let clinic = HealthcareServicePortal::builder().active(true).location(Ref::id("1"));
    let clinic = clinic.clinic_info(info.clone().build()?);
    let info = (info.directions("By the square").parking("Free").about("Since 1990"))
        .spoken_languages("Swedish")
        .booking_summary_information_text("Come early");
    let rules = BookingRules::builder()
        .allow_cancellation_after_registration_hours(1)
        .allow_cancellation_remaining_hours(24)
        .allow_reschedule_after_registration_hours(1)
        .allow_reschedule_remaining_hours(24)
        .cancellation_allowed(true)
        .rescheduling_allowed(true)
        .minimum_patient_age_years(18)
        .minimum_advance_booking_minutes(60);
    let full_clinic = (clinic.clone())
        .meta(healthcare_service_portal::Meta::builder().build()?)
        .clinic_info(info.build()?)
        .booking_rules(rules.build()?)
        .business_identifier("1")
        .provided_by(Ref::id("1"));

    let role = PractitionerRolePortal::builder()
        .id("1")
        .active(true)
        .practitioner(Ref::identifier("https://example.org/ids", "1").with_display("Test Dentist"))
        .organization(Ref::identifier("https://example.org/ids", "2"))
        .code(code("dentist"))
        .healthcare_service(Ref::id("1"));
    let full_role = (role.clone())
        .meta(practitioner_role_portal::Meta::builder().build()?)
        .description("Treats children too")
        .binary_reference(Ref::id("1"));

    let treatment = ActivityDefinitionPortal::builder()
        .title("Check-up")
        .status(PublicationStatus::Active)
        .date(date!("2026-03-01"))
        .code("check-up");
    let campaigns = Campaigns::builder().campaign("spring").campaign("students").build()?;
    let full_treatment = treatment.clone().sort_key(1).campaigns(campaigns);

    let offering = offer_portal::Offering::builder()
        .activity_definition(Ref::id("1"))
        .healthcare_service(Ref::id("1"))
        .practitioner_role(Ref::id("1"))
        .is_online(true);
    let offer = OfferPortal::builder().offering(offering.clone().build()?);
    let offering = offering.duration("30").price("995").booking_url("https://example.org/book");
    let full_offer = (offer.clone())
        .meta(offer_portal::Meta::builder().build()?)
        .offering(offering.is_online(false).offline_reason("Call us").build()?);

    let (clinic, role, treatment, offer) = (clinic.build()?, role.build()?, treatment.build()?, offer.build()?);
    let entry = |last| bundle_offers_context_portal::Entry::builder().full_url(url(last));
    let context = BundleOffersContextPortal::builder()
        .meta(bundle_offers_context_portal::Meta::builder().build()?)
        .entry(entry(1).resource(offer.clone()).build()?)
        .entry(entry(2).resource(clinic.clone()).build()?)
        .entry(entry(3).resource(role.clone()).build()?)
        .entry(entry(4).resource(treatment.clone()).build()?);
    let all = [
        samples!(clinic, full_clinic.build()?; WofBaseHealthcareService),
        samples!(role, full_role.build()?; WofBasePractitionerRole),
        samples!(treatment, full_treatment.build()?; WofBaseActivityDefinition),
        samples!(offer, full_offer.build()?),
        samples!(BundleOffersContextPortal::builder().build()?, context.build()?),
    ];
    Ok(all.into_iter().flatten().collect())
}

fn appointments() -> Samples {
    use available_appointment as available;
    let (start, end) = (instant!("2026-03-02T09:00:00+01:00"), instant!("2026-03-02T09:30:00+01:00"));
    let accepted = ParticipationStatus::Accepted;
    let source = appointment::SourceSystemIdentifier::builder().system("https://example.org/ids").value("1");
    let booked = PortalAppointment::builder()
        .source_system_identifier(source.build()?)
        .status(appointment::Status::Booked)
        .start(start.clone())
        .end(end.clone())
        .requested_period(r4::Period::new().with_start(start.clone()))
        .patient(Ref::identifier("urn:oid:1.2.752.129.2.1.3.1", "197601082394"))
        .healthcare_service(appointment::HealthcareService::builder().actor(Ref::id("1")).status(accepted).build()?)
        .practitioner_role(appointment::PractitionerRole::builder().actor(Ref::id("1")).status(accepted).build()?);
    let update = WofBaseAppointmentUpdate::builder().can_be_cancelled(true).can_be_rescheduled(true);
    let full_booked = (booked.clone())
        .meta(appointment::Meta::builder().build()?)
        .status_reason_extension(code("confirmed"))
        .characteristic(characteristic()?)
        .appointment_update(update.web_rescheduling_count(1).build()?)
        .activity_definition_reference(Ref::id("1"))
        .consent_to_marketing(true)
        .identifier(identifier("2"));

    let source = available::SourceSystemIdentifier::builder().system("https://example.org/ids").value("1");
    let free = PortalAvailableAppointment::builder()
        .activity_definition_reference(Ref::id("1"))
        .source_system_identifier(source.build()?)
        .slot_id("1")
        .status(available::Status::Proposed)
        .service_type(code("check-up"))
        .start(start.clone())
        .end(end.clone())
        .requested_period(available::RequestedPeriod::builder().start(start).end(end).build()?)
        .healthcare_service(available::HealthcareService::builder().actor(Ref::id("1")).status(accepted).build()?);
    let full_free = (free.clone())
        .meta(available::Meta::builder().build()?)
        .status_reason_extension(code("free"))
        .practitioner_role(available::PractitionerRole::builder().actor(Ref::id("1")).status(accepted).build()?);
    let free = free.id("free-1").build()?;

    use find_appointment_bundle::*;
    let entry = EntryAppt::builder().full_url(url(1)).resource(free.clone());
    let found = PortalFindAppointmentBundle::builder().total(1);
    let outcome = r4::operation_outcome::Issue::new(IssueSeverity::Information, IssueType::Informational);
    let outcome = EntryOo::builder().full_url(url(2)).resource(r4::OperationOutcome::new(outcome));
    let full_found = (found.clone())
        .meta(Meta::builder().build()?)
        .entry_appt(entry.clone().search(EntryApptSearch::builder().build()?).build()?)
        .entry_oo(outcome.search(EntryOoSearch::builder().build()?).build()?);
    let all = [
        samples!(booked.build()?, full_booked.build()?; WofBaseAppointment, IheItiAppointmentProfile),
        samples!(free, full_free.build()?),
        samples!(found.entry_appt(entry.build()?).build()?, full_found.build()?; IheItiSchedulingBundleProfile),
    ];
    Ok(all.into_iter().flatten().collect())
}

fn characteristic() -> Result<WofBaseCharacteristic, Report> {
    use wof_base_characteristic::{Scheduling, Security, Workflow};
    let scheduling = Scheduling::builder()
        .child_patient_threshold(18)
        .min_change_hours(24)
        .web_rescheduling_count_allowed(2)
        .scheduling_availability(codes::VsWcCharacteristicSchedule::SchedulingAcceptsNew)
        .booking_confirmation(codes::VsWcCharacteristicBookingConfirmation::SendConfirmationBySms);
    WofBaseCharacteristic::builder()
        .scheduling(scheduling.build()?)
        .workflow(Workflow::builder().device_booking_available(true).healthcare_service_available(true).build()?)
        .security(Security::builder().requires_native_id_p_login(false).build()?)
        .build()
}
