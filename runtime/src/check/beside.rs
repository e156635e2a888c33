//! Checks a value that was read with faults, so that one report can hold all that is wrong with it.

use super::{Request, check};
use crate::report::{Issue, IssueKind, Report};
use crate::view::Node;

/// The errors that a value has besides those that its reader found.
///
/// One at, above or below the place of such a fault may only follow from it, and is left out.
pub fn errors_beside(faults: &Report, node: Node<'_>, request: &Request<'_>) -> Report {
    let room = request.limits.issues.saturating_sub(faults.issues.len());
    if room == 0 || faults.issues.iter().any(|fault| fault.kind() == IssueKind::Limit) {
        return Report::default();
    }
    let mut report = check(node, &Request { just_read: true, errors_only: true, ..*request }, None);
    report.issues.retain(|issue| !faults.issues.iter().any(|fault| are_in_line(fault, issue)));
    report.issues.truncate(room);
    report
}

/// Whether one issue's path starts with the other's.
fn are_in_line(a: &Issue, b: &Issue) -> bool {
    let mut pairs = a.steps.iter().rev().zip(b.steps.iter().rev());
    pairs.all(|(a, b)| a.name == b.name && a.index.zip(b.index).is_none_or(|(a, b)| a == b))
}
