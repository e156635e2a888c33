//! The quick path's law, on a set's cases and on seeded edits of them.

#[path = "../../../tests/tests/all/quick/edits.rs"]
mod edits;
#[path = "../../../tests/tests/all/quick/law.rs"]
mod law;

use anyhow::Result;
use wof_fhir_codegen::__private::{FhirVersion, Library, LoadOptions, Resolution};
use wof_fhir_models::__private::{Guide, Json};
use wof_fhir_models::r4;

use super::cases::Case;
use super::sets::Set;

const EDITS_A_CASE: usize = 5;

/// Larger documents take long, and add few kinds of value.
const LARGEST: usize = 30_000;

/// Panics with the document that breaks the law.
pub fn try_law(name: &str, set: &Set, cases: &[Case]) -> Result<()> {
    let options =
        LoadOptions { fhir_version: Some(FhirVersion::R4), forgives_looser_bounds: true, ..Default::default() };
    let text = Resolution::of_packages(&Library::open(&set.packages, &options)?).guide_text();
    let guides = [&*Box::leak(Box::new(Guide::from_text(text)))];
    let (mut tally, mut rng) = (law::Tally::default(), fastrand::Rng::with_seed(1));
    cases.iter().for_each(|case| tally.try_json::<r4::Resource>(&case.document, None, &guides));

    let small = cases.iter().filter(|case| case.is_valid && case.document.len() <= LARGEST);
    let documents = small.map(|case| Json::parse(&case.document)).collect::<Result<Vec<_>, _>>()?;
    let donors = edits::Donors::of(&documents);
    for document in documents.iter().flat_map(|document| [document; EDITS_A_CASE]) {
        tally.try_json::<r4::Resource>(&donors.edited(document, &mut rng), None, &guides);
    }
    println!("{name}: the quick path accepts {} of {} valid documents", tally.quick, tally.quick + tally.unsure);
    tally.assert_telling(cases.len() / 20);
    Ok(())
}
