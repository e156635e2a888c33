//! Builds a `WofConnectPatient`, prints it, reads it back, and shows a refusal.

use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::{WofConnectPatient, patient};

fn main() -> Result<(), Report> {
    let patient = WofConnectPatient::builder()
        .personal_number(
            patient::PersonalNumber::builder()
                .system(patient::PersonalNumberSystem::Personnummer)
                .value("197601082394")
                .build()?,
        )
        .name("Test Testsson")
        .birth_date(date!("1976-01-08"))
        .extension(Extension::new("https://example.org/marketing-consent", true))
        .build()?;
    let json = patient.to_json_pretty();
    println!("{json}");

    let same = WofConnectPatient::from_json(&json)?;
    assert_eq!(same, patient);
    eprintln!("\nRead back: {}, born {}", same.name().first().text(), same.birth_date());

    let faulty = json.replace("\"PN\"", "\"MR\"");
    if let Err(report) = WofConnectPatient::from_json(&faulty) {
        eprintln!("\nWith another type of identifier it is refused:\n{report}");
    }
    Ok(())
}
