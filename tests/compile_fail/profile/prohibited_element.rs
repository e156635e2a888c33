use wof_fhir_models::pca::partner_service::CoverageArea;

fn main() {
    let _ = CoverageArea::builder().reference("Location/1");
}
