//! Builds and reads a profile whose type `build.rs` has generated.

use wof_fhir_models::prelude::*;

mod guide {
    include!(concat!(env!("OUT_DIR"), "/generated/mod.rs"));
}

use guide::ClinicPatient;

fn main() -> Result<(), Report> {
    let patient = ClinicPatient::builder().record_number("12345").birth_date(date!("1976-01-08")).build()?;
    println!("{}", patient.to_json_pretty());
    assert_eq!(ClinicPatient::from_json(&patient.to_json())?, patient);

    let unnumbered = r#"{"resourceType": "Patient", "birthDate": "1976-01-08"}"#;
    println!("{}", ClinicPatient::from_json(unnumbered).expect_err("the profile requires a record number"));

    assert_eq!(ClinicPatient::URL, "https://example.org/StructureDefinition/clinic-patient");
    assert_eq!(ClinicPatient::VERSION, Some("1.0.0"));
    assert_eq!(ClinicPatient::must_support(), ["Patient.birthDate"]);

    let unanswered = r#"{"resourceType": "QuestionnaireResponse", "status": "completed",
        "questionnaire": "https://example.org/Questionnaire/clinic-intake"}"#;
    let report = guide::validate(&r4::QuestionnaireResponse::from_json(unanswered)?);
    assert_eq!(report.errors().map(|error| error.code().as_str()).collect::<Vec<_>>(), ["answer.missing"]);
    Ok(())
}
