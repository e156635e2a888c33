//! Books the first free time on a WOF Connect server, with the blocking client `ureq`.
//!
//! `cargo run -p wof-fhir-tests --example booking_blocking -- BASE_URL PERSONAL_NUMBER`

use wof_fhir_models::BundleType;
use wof_fhir_models::api::{Call, Page, Token, http};
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::{AppointmentStatus, ParticipationStatus};
use wof_fhir_models::wof_connect::IheItiAppointmentProfile as Appointment;
use wof_fhir_models::wof_connect::api::WofConnectServer;
use wof_fhir_models::wof_connect::ihe_iti_appointment_profile::Participant;
use wof_fhir_models::wof_connect::patient::PersonalNumberSystem;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let (url, number) = arguments.next().zip(arguments.next()).ok_or("give a base URL and a personal number")?;
    println!("Booked for {}", book(&url, &number)?.start());
    Ok(())
}

/// Finds the patient and a free time, holds the time, and books it.
pub fn book(base_url: &str, personal_number: &str) -> Result<Appointment> {
    // An error status must come back as a response, for its OperationOutcome.
    let client = ureq::Agent::config_builder().http_status_as_error(false).build().new_agent();
    let server = WofConnectServer::new(base_url)?;

    let number = Token::new(PersonalNumberSystem::Personnummer.code(), personal_number);
    let patients = send(&client, server.patient().search().identifier(number).post()?)?;
    let patient = first(patients, "patient")?.to_ref().ok_or("the patient has no id")?;

    let (from, to) = (date_time!("2027-03-01T08:00:00+01:00"), date_time!("2027-03-05T17:00:00+01:00"));
    let free = send(&client, server.appointment().find(from, to).visit_type("dental-examination").get()?)?;
    let time = first(free, "free time")?;
    send(&client, server.appointment().hold(time.to_ref().ok_or("the time has no id")?).post()?)?;

    let patient = Participant::builder().actor(patient).status(ParticipationStatus::Accepted).build()?;
    let wanted = time.into_builder().status(AppointmentStatus::Pending).participant(patient).build()?;
    let booked = send(&client, server.appointment().book(wanted).post()?)?;
    first(booked, "confirmation")
}

fn first<T: Fhir, B: BundleType>(page: Page<T, B>, what: &str) -> Result<T> {
    page.invalid().iter().for_each(|entry| eprintln!("{entry}"));
    Ok(page.into_matches().into_iter().next().ok_or(format!("the server sent no valid {what}"))?)
}

fn send<T>(client: &ureq::Agent, call: Call<T>) -> Result<T> {
    let (head, mut body) = client.run(call.request())?.into_parts();
    Ok(call.read(&http::Response::from_parts(head, body.read_to_vec()?))?)
}
