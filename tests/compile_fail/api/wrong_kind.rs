use wof_fhir_models::api::Point;
use wof_fhir_models::ontario_phsd::api::OntarioPhsdServer;
use wof_fhir_models::prelude::*;

fn a_position_for_a_name(server: &OntarioPhsdServer) {
    let _ = server.healthcare_service().search().name(Point::new(43.65, -79.38));
}

fn a_patient_for_a_location(server: &OntarioPhsdServer) {
    let _ = server.healthcare_service().search().location(Ref::<r4::Patient>::id("1"));
}

fn main() {}
