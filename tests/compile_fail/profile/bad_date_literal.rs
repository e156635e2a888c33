use wof_fhir_models::prelude::*;

fn main() {
    let _ = date!("1976-02-30");
}
