use wof_fhir_models::pca::partner_service::Telecom;
use wof_fhir_models::r4::codes::ContactPointSystem;

fn main() {
    let _ = Telecom::builder().system(ContactPointSystem::Phone);
}
