use wof_fhir_models::wof_connect::patient::PersonalNumber;

fn main() {
    let _ = PersonalNumber::builder().system("https://example.org/numbers");
}
