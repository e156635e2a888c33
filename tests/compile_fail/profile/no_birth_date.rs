use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::{WofConnectPatient, patient};

fn main() -> Result<(), Report> {
    WofConnectPatient::builder()
        .personal_number(
            patient::PersonalNumber::builder()
                .system(patient::PersonalNumberSystem::Personnummer)
                .value("197601082394")
                .build()?,
        )
        .name("Test Testsson")
        .extension(Extension::new("https://example.org/consent", true))
        .build()?;
    Ok(())
}
