//! What a slice asks of a value, in words.

use super::fixed;
use crate::rules::matcher::{self, Matcher, Test};
use crate::rules::{PartInfo, Rules};

#[cold]
pub(super) fn fits_none(rules: &Rules, matchers: &[Matcher]) -> String {
    const SHOWN: usize = 8;
    let slices = rules.slices.iter().zip(matchers).take(SHOWN).map(|((name, _), matcher)| {
        let wanted = matcher.test.as_ref().ok().and_then(|test| describe(test, ""));
        wanted.map_or_else(|| format!("`{name}`"), |wanted| format!("`{name}` ({wanted})"))
    });
    let slices: Vec<_> = slices.chain((matchers.len() > SHOWN).then(|| "…".into())).collect();
    let expected = if slices.is_empty() { "none".into() } else { slices.join(" or ") };
    format!("it fits no slice, and the slicing is closed: expected {expected}")
}

/// What a test asks of the value at a path, in words.
pub(super) fn describe(test: &Test, path: &str) -> Option<String> {
    let subject = if path.is_empty() { "it" } else { path };
    let joined = |tests: &[Test], word: &str| {
        let parts: Vec<_> = tests.iter().filter_map(|test| describe(test, path)).collect();
        (!parts.is_empty()).then(|| parts.join(word))
    };
    match test {
        Test::All(tests) if tests.is_empty() => Some(format!("{subject} is present")),
        Test::All(tests) => joined(tests, " and "),
        Test::Any(tests) => joined(tests, " or "),
        Test::Not(test) => Some(format!("it is not so that {}", describe(test, path)?)),
        Test::At(step, test) => {
            let step = match step {
                matcher::Step::Child(name, _) => name.clone(),
                matcher::Step::Extension(url) => format!("extension('{url}')"),
                matcher::Step::OfType(name) => format!("ofType({name})"),
                matcher::Step::Resolve => "resolve()".into(),
            };
            describe(test, &if path.is_empty() { step } else { format!("{path}.{step}") })
        }
        Test::Fixed(json) => Some(format!("{subject} is {}", fixed::show(json))),
        Test::Pattern(json) if json.scalar().is_some() => Some(format!("{subject} is {}", fixed::show(json))),
        Test::Pattern(json) => Some(format!("{subject} has {json}")),
        Test::Member(url) => Some(format!("{subject} is in {url}")),
        Test::Part(PartInfo::Codes(set)) => Some(format!("{subject} is in {}", set.url)),
        Test::Type(name) => Some(format!("{subject} is of type {name}")),
        Test::Refers(name) => Some(format!("{subject} refers to a resource of type {name}")),
        Test::Meets(url) => Some(format!("{subject} meets {url}")),
        Test::Part(PartInfo::Profile(typed)) => Some(format!("{subject} meets {}", typed().url)),
        Test::Part(PartInfo::Base(_)) | Test::Conforms | Test::Position(_) => None,
    }
}
