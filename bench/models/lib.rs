//! These models, as a user's program has them.

use harness::{Pass, reading, writing};
use wof_fhir_models::prelude::*;

pub fn read(text: &str) -> Option<r4::Resource> {
    r4::Resource::from_json(text).ok()
}

pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    Some(match case {
        "read" => reading(texts, read),
        "serde" => reading(texts, |text| serde_json::from_str::<r4::Resource>(text).ok()),
        "validate" => reading(texts, |text| read(text).map(|resource| resource.validate())),
        "valid" => reading(texts, |text| read(text).filter(|resource| resource.validate().is_valid())),
        "write" => writing(texts, read, |resource| Some(resource.to_json())),
        "write-serde" => writing(texts, read, |resource| serde_json::to_string(resource).ok()),
        #[cfg(feature = "guides")]
        "patient" => reading(texts, |text| wof_fhir_models::wof_connect::WofConnectPatient::from_json(text).ok()),
        #[cfg(feature = "guides")]
        "service" => reading(texts, |text| wof_fhir_models::pca::PcaPartnerService::from_json(text).ok()),
        _ => return None,
    })
}
