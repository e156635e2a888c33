use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::WofConnectPatient;

fn main() -> Result<(), Report> {
    WofConnectPatient::builder()
        .name("Test Testsson")
        .birth_date(date!("1976-01-08"))
        .extension(Extension::new("https://example.org/consent", true))
        .build()?;
    Ok(())
}
