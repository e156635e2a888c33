//! No text makes the FHIRPath parser, the static checker or the evaluator panic or hang.
#![no_main]

use std::sync::LazyLock;

use wof_fhir_models::path::{Expression, Options};
use wof_fhir_models::prelude::*;

static PATIENT: LazyLock<r4::Patient> = LazyLock::new(|| {
    let samples = include_str!("../../bench/samples/patients.ndjson");
    r4::Patient::from_json(samples.lines().last().unwrap()).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(expression) = Expression::parse(text) else { return };
    let _ = expression.check::<r4::Patient>();
    let mut options = Options::default();
    options.steps = 20_000;
    for item in PATIENT.fhirpath(&expression.with_options(options)).unwrap_or_default() {
        let _ = (item.to_string(), item.as_decimal(), item.as_date_time(), item.as_quantity());
    }
});
