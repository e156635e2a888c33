use serde_json::json;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{AppointmentStatus, ParticipationStatus, PublicationStatus};
use wof_fhir_models::wof_connect::*;

use super::{Sample, Samples, code, identifier, unknown, with};

pub fn all() -> Samples {
    let (minimal, full) = patients()?;
    let (services, roles, schedules) = (healthcare_services()?, practitioner_roles()?, schedules()?);
    let organization = WofConnectEconomyOrganization::builder().name("Example Dental AB");
    let activity = WofConnectActivityDefinition::builder().status(PublicationStatus::Active);
    let practitioner = WofConnectPractitioner::builder();

    use schedule_context_operation_response::*;
    let url = |last: u8| format!("urn:uuid:0f5e3c1a-7b52-4d0e-9a41-2c6d8e9f0a{last:02}");
    let context = WofConnectScheduleContextOperationResponse::builder()
        .meta(Meta::builder().last_updated(instant!("2026-03-01T09:30:00Z")).build()?)
        .total(1)
        .sched(Sched::builder().full_url(url(1)).resource(schedules.0.clone()).build()?);
    let full_context = (context.clone())
        .hcs(Hcs::builder().full_url(url(2)).resource(services.0.clone()).build()?)
        .entry(Entry::builder().full_url(url(3)).resource(minimal.clone()).build()?)
        .org(Org::builder().full_url(url(4)).resource(organization.clone().build()?).build()?)
        .actdef(Actdef::builder().full_url(url(5)).resource(activity.clone().build()?).build()?)
        .prac(Prac::builder().full_url(url(6)).resource(practitioner.clone().build()?).build()?)
        .pracrole(Pracrole::builder().full_url(url(7)).resource(roles.0.clone()).build()?);
    let all = [
        samples!(minimal, full),
        others()?,
        swedish_patients()?,
        samples!(services.0, services.1),
        samples!(roles.0, roles.1),
        samples!(schedules.0, schedules.1),
        samples!(context.build()?, full_context.build()?),
        samples!(organization.clone().build()?, organization.identifier(identifier("1")).build()?),
        samples!(activity.clone().build()?, activity.title("Check-up").code(code("check-up")).build()?),
        samples!(practitioner.clone().build()?, practitioner.identifier(identifier("1")).active(true).build()?),
        appointments()?,
    ];
    Ok(all.into_iter().flatten().collect())
}

pub fn patients() -> Result<(WofConnectPatient, WofConnectPatient), Report> {
    use patient::{Identifier, Name, PersonalNumber, PersonalNumberSystem};
    let number = PersonalNumber::builder().system(PersonalNumberSystem::Personnummer).value("197601082394");
    let minimal = WofConnectPatient::builder()
        .personal_number(number.build()?)
        .name("Test Testsson")
        .birth_date(date!("1976-01-08"))
        .extension(unknown());
    let full = (minimal.clone())
        .id("1")
        .identifier(Identifier::builder().r#type(code("record")).value("1").build()?)
        .active(true)
        .name(Name::builder().text("Test Provsson").given("Test").family("Provsson").build()?)
        .email("test@example.org")
        .telecom(r4::ContactPoint::new().with_system(r4::codes::ContactPointSystem::Sms).with_value("+46701740606"))
        .phone("+46701740605")
        .deceased(false)
        .managing_organization(Ref::id("1"));
    Ok((minimal.build()?, full.build()?))
}

fn healthcare_services() -> Result<(WofConnectHealthcareService, WofConnectHealthcareService), Report> {
    use healthcare_service::*;
    let minimal = WofConnectHealthcareService::builder()
        .id("1")
        .business_identifier(BusinessIdentifier::builder().system("https://example.org/clinics").value("1").build()?)
        .provided_by(Ref::display("Example Dental AB"))
        .location(Ref::id("1"))
        .name("Example Dental");
    let premises = Contained::new("premises", r4::Location::new().with_name("Example Street 1"));
    let full = (minimal.clone())
        .meta(Meta::builder().tag("demo").build()?)
        .identifier(Identifier::builder().system("https://example.org/ids").value("2").build()?)
        .location(&premises)
        .contained(premises)
        .phone("+46701740605")
        .email("clinic@example.org")
        .characteristic(code("accessible"));
    Ok((minimal.build()?, full.build()?))
}

fn practitioner_roles() -> Result<(WofConnectPractitionerRole, WofConnectPractitionerRole), Report> {
    let period = practitioner_role::Period::builder().start(date!("2026-01-01"));
    let minimal = WofConnectPractitionerRole::builder()
        .id("1")
        .active(true)
        .period(period.clone().build()?)
        .practitioner(Ref::id("1"))
        .code(code("dentist"));
    let full = (minimal.clone())
        .period(period.end(date!("2026-12-31")).build()?)
        .organization(Ref::id("1"))
        .healthcare_service(Ref::id("1"))
        .endpoint(Ref::id("1"));
    Ok((minimal.build()?, full.build()?))
}

fn schedules() -> Result<(WofConnectSchedule, WofConnectSchedule), Report> {
    use schedule::{PlanningHorizon, ServiceTypeId};
    let minimal = WofConnectSchedule::builder()
        .service_type_id(ServiceTypeId::builder().st_id("check-up").ep_id("1").build()?)
        .practitioner_role(Ref::id("1"))
        .planning_horizon(PlanningHorizon::builder().start(date!("2026-03-01")).end(date!("2026-05-31")).build()?);
    let full = minimal.clone().service_type(code("dental")).practitioner(Ref::id("1")).healthcare_service(Ref::id("1"));
    Ok((minimal.build()?, full.build()?))
}

/// What a booking and a slot have in common.
macro_rules! appointment {
    ($module:ident::$name:ident) => {{
        let participant = $module::Participant::builder().status(ParticipationStatus::Accepted);
        $name::builder()
            .id("1")
            .meta($module::Meta::builder().tag(code("demo")).build()?)
            .service_type(code("check-up"))
            .start(instant!("2026-03-02T09:00:00+01:00"))
            .end(instant!("2026-03-02T09:30:00+01:00"))
            .requested_period(r4::Period::new().with_start(date!("2026-03-02")))
            .participant(participant.clone().actor(Ref::<r4::PractitionerRole>::id("1")).build()?)
            .participant(participant.actor(Ref::<r4::HealthcareService>::id("1")).build()?)
    }};
}

fn appointments() -> Samples {
    use characteristic::{Scheduling, Security, Workflow};
    let security = Security::builder().requires_native_id_p_login(false).build()?;
    let (rules, update) = (
        WofConnectCharacteristic::builder().security(security),
        WofConnectAppointmentUpdate::builder().can_be_cancelled(true),
    );
    let booking = appointment!(booking_appointment::WofConnectBookingAppointment)
        .status(AppointmentStatus::Booked)
        .characteristic(rules.clone().build()?)
        .appointment_update(update.clone().build()?);
    let scheduling = Scheduling::builder()
        .child_patient_threshold(18)
        .min_change_hours(24)
        .web_rescheduling_count_allowed(2)
        .scheduling_availability("scheduling-accepts-new");
    let workflow = Workflow::builder().device_booking_available(true).healthcare_service_available(true);
    let full_booking = (booking.clone())
        .status_reason_extension(code("confirmed"))
        .characteristic(rules.scheduling(scheduling.build()?).workflow(workflow.build()?).build()?)
        .appointment_update(update.can_be_rescheduled(true).web_rescheduling_count(1).build()?);

    let system = "http://canonical.fhir.link/servicewell/wof-connect/identifiercodesystem/slot-id";
    let slot = appointment!(slot_appointment::WofConnectSlotAppointment).identifier(r4::Identifier::new(system, "1"));
    let full_slot = slot.clone().status_reason_extension(code("free")).identifier(identifier("2"));
    let booking = booking.build()?;
    let entry = ihe_iti_scheduling_bundle_profile::EntryAppt::builder()
        .full_url("https://example.org/fhir/Appointment/1")
        .resource(IheItiAppointmentProfile::try_from(booking.clone())?);
    let found = IheItiSchedulingBundleProfile::builder().total(1).entry_appt(entry.build()?);
    let mut all = samples!(booking, full_booking.build()?; IheItiAppointmentProfile);
    all.extend(samples!(found.clone().build()?, found.timestamp(instant!("2026-03-01T09:30:00Z")).build()?));
    all.extend(samples!(slot.build()?, full_slot.build()?));
    Ok(all)
}

/// The profiles that the server's CapabilityStatement does not use.
fn others() -> Samples {
    let (start, end) = (instant!("2026-03-01T09:00:00Z"), instant!("2026-03-01T09:30:00Z"));
    let free = r4::codes::SlotStatus::Free;
    let slot = WofConnectSlot::builder().schedule(Ref::id("1")).status(free).start(start.clone()).end(end.clone());
    let mut all = samples!(slot.clone().build()?, slot.comment("Free").build()?);

    let schedule = itb_slot::Schedule::builder().reference("Schedule/1").display("Room 1").build()?;
    let slot = ItbSlot::builder().schedule(schedule).status(free).start(start).end(end);
    all.extend(samples!(slot.clone().build()?, slot.comment("Free").build()?));

    let response = ItbAppointmentResponse::builder()
        .id("1")
        .appointment(itb_appointment_response::Appointment::builder().id("a").reference("Appointment/1").build()?)
        .actor(itb_appointment_response::Actor::builder().id("b").display("Example Clinic").build()?)
        .participant_status(ParticipationStatus::Accepted);
    all.extend(samples!(response.clone().build()?, response.comment("Welcome").build()?));

    let list = WofConnectHealthcareServiceList::builder().entry(Ref::<r4::HealthcareService>::id("1"));
    all.extend(samples!(list.clone().build()?, list.title("Clinics").build()?));

    let workflow = characteristic::Workflow::builder().device_booking_available(true).build()?;
    let rules = WofConnectCharacteristic::builder().workflow(workflow).build()?;
    let carrier = WofConnectCapabilitiesCarrier::builder().code(code("rules")).wof_connect_characteristic(rules);
    all.extend(samples!(carrier.clone().build()?, carrier.id("1").build()?));
    Ok(all)
}

fn swedish_patients() -> Samples {
    let minimal = SeBasePatient::builder().active(true);
    let full = minimal.clone().personnummer("191212121212").samordningsnummer("1").nationellt_reservnummer("2");
    let own = |name: &str| format!("http://hl7.se/fhir/ig/base/StructureDefinition/SEBase{name}Extension");
    let called = json!({"url": "http://hl7.org/fhir/StructureDefinition/iso21090-EN-qualifier", "valueCode": "CL"});
    let parts = json!([{"url": own("MiddleName"), "valueString": "A"}, {"url": own("OwnFamily"), "valueString": "B"}]);
    let registered = json!({"coding": [{"system": "http://snomed.info/sct", "code": "63381000052101"}]});
    let details = json!({
        "name": [{"extension": parts, "given": ["Tolvan"], "_given": [{"extension": [called]}]}],
        "address": [{"extension": [{"url": own("AddressPerson"), "valueCodeableConcept": registered}]}],
    });
    Ok(samples!(minimal.build()?, with(&full.build()?, details)?))
}
