//! What a slice asks of a value, in words.

use super::fixed;
use crate::rules::matcher::{self, Matcher, Test};
use crate::rules::{PartInfo, Rules};

/// A longer list of what slices ask would hide more than it tells.
const LONGEST: usize = 240;

/// The error for a value outside a closed slicing. `nearest` is a slice, and the rule of it that the value breaks.
#[cold]
pub(super) fn fits_none(rules: &Rules, matchers: &[Matcher], nearest: Option<(&str, String)>) -> String {
    const SHOWN: usize = 8;
    const FAULT: &str = "it fits no slice, and the slicing is closed";
    if let Some((name, broken)) = nearest {
        return format!("{FAULT}; the nearest is `{name}`, but for this: {broken}");
    }
    let list = |in_full: bool| {
        let slices = rules.slices.iter().zip(matchers).take(SHOWN).map(|((name, _), matcher)| {
            let wanted = matcher.test.as_ref().ok().filter(|_| in_full).and_then(|test| describe(test, ""));
            wanted.map_or_else(|| format!("`{name}`"), |wanted| format!("`{name}` ({wanted})"))
        });
        slices.chain((matchers.len() > SHOWN).then(|| "…".into())).collect::<Vec<_>>().join(" or ")
    };
    match list(true) {
        full if full.is_empty() => format!("{FAULT}: expected none"),
        full if full.len() <= LONGEST => format!("{FAULT}: expected {full}"),
        _ => format!("{FAULT}: expected {} (`wof-fhir explain` shows their rules)", list(false)),
    }
}

/// The error for a slice with too few values. `nearest` is a value of no slice, and the rule that keeps it out.
#[cold]
pub(super) fn lacks(test: Option<&Test>, (count, min): (usize, u32), nearest: Option<(String, String)>) -> String {
    let fault = match (count, min) {
        (0, 1) => "this required slice is missing".into(),
        _ => format!("at least {min} values are required, and there are {count}"),
    };
    match (nearest, test.and_then(|test| describe(test, ""))) {
        (Some((value, broken)), _) => format!("{fault}; {value} is the nearest, but for this: {broken}"),
        (None, Some(wanted)) if wanted.len() <= 2 * LONGEST => format!("{fault}: add a value where {wanted}"),
        (None, _) => fault,
    }
}

/// A path, one step further.
pub(super) fn below(path: &str, step: &matcher::Step) -> String {
    let dot = if path.is_empty() { "" } else { "." };
    match step {
        matcher::Step::Child(name, _) => format!("{path}{dot}{name}"),
        matcher::Step::Extension(url) => format!("{path}{dot}extension('{url}')"),
        matcher::Step::OfType(name) => format!("{path}{dot}ofType({name})"),
        matcher::Step::Resolve => format!("{path}{dot}resolve()"),
    }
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
        Test::At(step, test) => describe(test, &below(path, step)),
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
