//! Books a time on a WOF Connect server with the blocking client.
#![allow(missing_docs, reason = "the manual shows this file")]

use wof_fhir_models::r4::codes::{AppointmentStatus, ParticipationStatus};
use wof_fhir_models::wof_connect::{self, api::WofConnectServer, ihe_iti_appointment_profile::Participant};
use wof_fhir_models::{api::Token, client::Client, prelude::*};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn book(url: &str, token: &str, number: &str) -> Result<wof_connect::IheItiAppointmentProfile> {
    let (server, client) = (WofConnectServer::new(url)?, Client::builder(url).bearer(token).build()?);
    let number = Token::new(wof_connect::patient::PersonalNumberSystem::Personnummer.code(), number);
    let search = server.patient().search().identifier(number).post()?;
    let patient = client.matches(search).next().ok_or("no such patient")??.to_ref().ok_or("no id")?;

    let (from, to) = (date_time!("2027-03-01T08:00:00+01:00"), date_time!("2027-03-05T17:00:00+01:00"));
    let find = server.appointment().find(from, to).visit_type("dental-examination").get()?;
    let time = client.matches(find).next().ok_or("no free time")??;
    client.send(server.appointment().hold(time.to_ref().ok_or("no id")?).post()?)?;

    let patient = Participant::builder().actor(patient).status(ParticipationStatus::Accepted).build()?;
    let wanted = time.into_builder().status(AppointmentStatus::Pending).participant(patient).build()?;
    Ok(client.matches(server.appointment().book(wanted).post()?).next().ok_or("no confirmation")??)
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let (url, number) = arguments.next().zip(arguments.next()).ok_or("give a base URL and a personal number")?;
    let token = std::env::var("FHIR_TOKEN").map_err(|_| "set FHIR_TOKEN to an access token")?;
    println!("Booked for {}", book(&url, &token, &number)?.start());
    Ok(())
}
