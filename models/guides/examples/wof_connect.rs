//! WOF Connect: a clinic, a dentist who works there, the dentist's schedule, and a booking that is then cancelled.
//!
//! The resources go to standard output, one a line, for `wof-fhir validate -`. Remarks go to standard error.

use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{AppointmentStatus, ParticipationStatus};
use wof_fhir_models::wof_connect::booking_appointment::{Meta, Participant};
use wof_fhir_models::wof_connect::characteristic::Scheduling;
use wof_fhir_models::wof_connect::healthcare_service::BusinessIdentifier;
use wof_fhir_models::wof_connect::schedule::{PlanningHorizon, ServiceTypeId};
use wof_fhir_models::wof_connect::{
    WofConnectAppointmentUpdate, WofConnectBookingAppointment, WofConnectCharacteristic, WofConnectHealthcareService,
    WofConnectPractitionerRole, WofConnectSchedule, practitioner_role,
};

fn main() -> Result<(), Report> {
    let premises = Contained::new("premises", r4::Location::new().with_name("Example Street 1"));
    let clinic = WofConnectHealthcareService::builder()
        .id("clinic-1")
        .name("Example Dental")
        .business_identifier(BusinessIdentifier::builder().system("https://example.org/clinics").value("1").build()?)
        .provided_by(Ref::id("org-1").with_display("Example Dental AB"))
        .location(&premises)
        .contained(premises)
        .phone("+46701740605")
        .build()?;
    println!("{}", clinic.to_json());
    eprintln!("{} has the business identifier {}", clinic.name(), clinic.business_identifier().value());

    let dentist = WofConnectPractitionerRole::builder()
        .id("role-1")
        .active(true)
        .period(practitioner_role::Period::builder().start(date!("2026-01-01")).build()?)
        .practitioner(Ref::id("practitioner-1"))
        .healthcare_service(&clinic)
        .code(r4::Coding::new("https://example.org/roles", "dentist"))
        .build()?;

    // The two codings' systems are the profile's; the codes are ours.
    let schedule = WofConnectSchedule::builder()
        .service_type_id(ServiceTypeId::builder().st_id("check-up").ep_id("endpoint-1").build()?)
        .practitioner_role(&dentist)
        .healthcare_service(&clinic)
        .planning_horizon(PlanningHorizon::builder().start(date!("2026-03-01")).end(date!("2026-05-31")).build()?)
        .build()?;
    println!("{}\n{}", dentist.to_json(), schedule.to_json());
    eprintln!("Open for {} until {}", schedule.service_type_id().st_id().code(), schedule.planning_horizon().end());

    let rules = Scheduling::builder().min_change_hours(24).build()?;
    let booking = WofConnectBookingAppointment::builder()
        .id("booking-1")
        .meta(Meta::builder().tag(r4::Coding::new("https://example.org/systems", "demo")).build()?)
        .characteristic(WofConnectCharacteristic::builder().scheduling(rules).build()?)
        .appointment_update(WofConnectAppointmentUpdate::builder().can_be_cancelled(true).build()?)
        .status(AppointmentStatus::Booked)
        .service_type(r4::Coding::new("https://example.org/treatments", "check-up"))
        .start(instant!("2026-03-02T09:00:00+01:00"))
        .end(instant!("2026-03-02T09:30:00+01:00"))
        .requested_period(r4::Period::new().with_start(date!("2026-03-02")))
        .participant(Participant::builder().actor(&dentist).status(ParticipationStatus::Accepted).build()?)
        .participant(
            Participant::builder().actor(Ref::<r4::Patient>::id("1")).status(ParticipationStatus::Accepted).build()?,
        )
        .build()?;
    println!("{}", booking.to_json());

    if booking.appointment_update().can_be_cancelled().is_some_and(|flag| *flag.value() == true) {
        let cancelled = booking.into_builder().status(AppointmentStatus::Cancelled).build()?;
        eprintln!("The booking is now {}", cancelled.status());

        if let Err(report) = cancelled.into_builder().status(AppointmentStatus::Waitlist).build() {
            eprintln!("It cannot go on a waiting list:\n{report}");
        }
    }
    Ok(())
}
