//! The quick path never says "valid" where the full checker finds an error.
#![no_main]

use wof_fhir_models::__private::{GUIDES, Model};
use wof_fhir_models::{pca::PcaPartnerService, r4, wof_connect::WofConnectPatient};

#[allow(dead_code, reason = "the tests also judge the counts")]
#[path = "../../tests/tests/all/quick/law.rs"]
mod law;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut tally, guides) = (law::Tally::default(), Vec::from_iter(GUIDES.iter().map(|shipped| shipped.guide)));
    tally.try_json::<r4::Resource>(text, None, &guides);
    for profile in [WofConnectPatient::profile(), PcaPartnerService::profile()] {
        tally.try_json::<r4::Resource>(text, profile, &[]);
    }
});
