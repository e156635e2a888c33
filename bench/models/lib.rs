//! These models, as a user's program has them.

use harness::{Pass, reading, writing};
use wof_fhir_models::Reader;
use wof_fhir_models::prelude::*;
#[cfg(feature = "guides")]
use wof_fhir_models::{pca::PcaPartnerService, wof_connect::WofConnectPatient};

mod share;

pub fn read(text: &str) -> Option<r4::Resource> {
    r4::Resource::from_json(text).ok()
}

#[inline]
pub fn run(case: &str, texts: &[String]) -> Option<Pass> {
    let unsure = |is_unsure: fn(&str) -> bool| reading(texts, |text| (!is_unsure(text)).then_some(()));
    Some(match case {
        "read" => reading(texts, read),
        "serde" => reading(texts, |text| serde_json::from_str::<r4::Resource>(text).ok()),
        "validate" => reading(texts, |text| read(text).map(|resource| resource.validate())),
        "valid" => reading(texts, |text| Reader::new().json_validated::<r4::Resource>(text).ok()),
        "valid-unsure" => unsure(share::is_unsure::<r4::Resource>),
        "write" => writing(texts, read, |resource| Some(resource.to_json())),
        "write-serde" => writing(texts, read, |resource| serde_json::to_string(resource).ok()),
        #[cfg(feature = "guides")]
        "patient" => reading(texts, |text| WofConnectPatient::from_json(text).ok()),
        #[cfg(feature = "guides")]
        "patient-unsure" => unsure(share::is_unsure::<WofConnectPatient>),
        #[cfg(feature = "guides")]
        "patient-write" => writing(texts, |text| WofConnectPatient::from_json(text).ok(), |it| Some(it.to_json())),
        #[cfg(feature = "guides")]
        "service" => reading(texts, |text| PcaPartnerService::from_json(text).ok()),
        #[cfg(feature = "guides")]
        "service-unsure" => unsure(share::is_unsure::<PcaPartnerService>),
        #[cfg(feature = "guides")]
        "service-write" => writing(texts, |text| PcaPartnerService::from_json(text).ok(), |it| Some(it.to_json())),
        _ => return None,
    })
}
