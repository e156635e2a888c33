use wof_fhir_models::wof_connect::WofConnectPatient;

fn main() {
    let _ = WofConnectPatient::builder().deceased("last year");
}
