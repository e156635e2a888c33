//! No text, as a regular expression or a UCUM code, makes the evaluator panic or hang.
#![no_main]

use wof_fhir_models::path::{Expression, Options};
use wof_fhir_models::prelude::*;

const USES: [&str; 4] = [
    "%b.matches(%a)",
    "%b.replaceMatches(%a, %b)",
    "%b.matchesFull(%a) implies %b.matches(%a)",
    r"('1 \'' + %a + '\'').toQuantity().toQuantity(%b)",
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (a, b) = text.split_once('\n').unwrap_or((text, "a"));
    let mut options = Options::default();
    options.steps = 20_000;
    for text in USES {
        let expression = Expression::parse(text).unwrap().with_variable("a", a).with_variable("b", b);
        let (patient, expression) = (r4::Patient::new(), expression.with_options(options));
        let items = patient.fhirpath(&expression).unwrap_or_default();
        assert!(!text.contains("implies") || items.iter().all(|item| item.as_bool() == Some(true)));
    }
});
