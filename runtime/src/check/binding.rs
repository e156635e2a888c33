//! A required binding whose value set is in a guide's text.

use super::terminology::Bound;
use super::{Applied, Findings};
use crate::model::{Node, unknown_codes, wrong_code};
use crate::report::{Issue, IssueCode};
use crate::text::Grammar;

/// Checks a coded value against a value set, for a profile or for FHIR itself.
#[inline(never)]
pub(super) fn check(node: Node<'_>, bound: Bound<'_, '_>, by: Option<Applied<'_>>, found: &mut Findings) {
    match bound.has(node) {
        Some(true) => {}
        Some(false) => found.report(by, outside(node, bound)),
        None => found.note(by, IssueCode::UncheckedValueSet, || unknown_codes(bound.url)),
    }
}

#[cold]
fn outside(node: Node<'_>, Bound { url, set, .. }: Bound<'_, '_>) -> Issue {
    const SHOWN: usize = 6;
    let systems: Vec<_> = set.iter().flat_map(|set| set.systems()).collect();
    let message = match (set, set.and_then(|set| Grammar::of_system(set.open_system()?))) {
        (_, Some(grammar)) => format!("expected {}, as {url} has", grammar.expected()),
        _ if systems.is_empty() || systems.len() > SHOWN && !set.is_some_and(|set| set.is_known()) => {
            format!("a code from {url} is required")
        }
        (Some(set), _) if set.is_known() && set.open_system().is_none() => {
            return wrong_code(node, url, &mut set.entries());
        }
        _ => format!("the code is not in {url}, which has codes of {}", systems.join(", ")),
    };
    Issue::error(IssueCode::BindingRequired, message)
}
