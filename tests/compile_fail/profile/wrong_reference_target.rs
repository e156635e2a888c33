use wof_fhir_models::pca::PcaPartnerService;
use wof_fhir_models::prelude::*;

fn main() {
    let _ = PcaPartnerService::builder().provided_by(Ref::<r4::Patient>::id("1"));
}
