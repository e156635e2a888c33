//! Checks a value that was read with faults, so that one report can hold all that is wrong with it.

use std::collections::HashSet;

use super::{Labels, Request, findings_of, report_of};
use crate::model::Node;
use crate::report::{Issue, IssueCode, IssueKind, Report, Severity, Step};

/// All else that is wrong with a value whose reader's faults were waived. No rule is skipped on their account.
pub fn check_past(faults: &Report, node: Node<'_>, request: &Request<'_>, labels: Option<&mut Labels>) -> Report {
    let known: HashSet<_> = faults.issues.iter().map(|fault| (fault.code, fault.expression())).collect();
    let mut report = report_of(findings_of(node, &Request { just_read: false, ..*request }, labels));
    report.issues.retain(|issue| issue.profile.is_some() || !known.contains(&(issue.code, issue.expression())));
    report
}

/// The errors of a text that checking its value cannot find, since the lenient read of this report repaired them.
pub fn hidden_by_repairs(lenient: Report) -> impl Iterator<Item = Issue> {
    let is_hidden = |issue: &Issue| issue.severity == Severity::Warning && issue.code == IssueCode::NarrativeXhtml;
    lenient.into_iter().filter(is_hidden).map(|issue| {
        let message = issue.message.rsplit_once(" (").map_or(&*issue.message, |(fault, _fate)| fault).to_owned();
        Issue { severity: Severity::Error, message: message.into(), ..issue }
    })
}

/// The errors that a value has besides those that its reader found.
///
/// An error that may only follow from such a fault is left out: one at or below its place, and one above it whose rule
/// reads the faulty part.
pub fn errors_beside(faults: &Report, node: Node<'_>, request: &Request<'_>) -> Report {
    let room = request.limits.issues.saturating_sub(faults.issues.len());
    if room == 0 || faults.issues.iter().any(|fault| fault.kind() == IssueKind::Limit) {
        return Report::default();
    }
    let mut found = findings_of(node, &Request { just_read: true, errors_only: true, ..*request }, None);
    let broken = std::mem::take(&mut found.broken);
    let mut report = report_of(found);
    report.issues.retain(|issue| !faults.issues.iter().any(|fault| may_follow(issue, fault, &broken)));
    report.issues.truncate(room);
    report
}

/// `broken` has the key and the expression of each broken invariant.
fn may_follow(issue: &Issue, fault: &Issue, broken: &[(String, String)]) -> bool {
    let is_same = |(a, b): (&Step, &Step)| a.name == b.name && a.index.zip(b.index).is_none_or(|(a, b)| a == b);
    if !issue.steps.iter().rev().zip(fault.steps.iter().rev()).all(is_same) {
        return false;
    }
    let Some(towards_fault) = fault.steps.iter().rev().nth(issue.steps.len()) else { return true };
    match issue.code {
        IssueCode::InvariantFailed => {
            let mut stated = broken.iter().filter(|(key, _)| key == issue.rule().unwrap_or_default()).peekable();
            stated.peek().is_none() || stated.any(|(_, expr)| reads(expr, towards_fault, fault))
        }
        // These read nothing below the value that they are about.
        IssueCode::Definition
        | IssueCode::StructureType
        | IssueCode::CardinalityMax
        | IssueCode::ExtensionModifier
        | IssueCode::ExtensionContext => false,
        _ => true,
    }
}

/// Whether an invariant may read this child of its element.
fn reads(expr: &str, child: &Step, fault: &Issue) -> bool {
    let is_near = |word: &str, name: &str| {
        word.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_uppercase))
    };
    // An unknown element may be a misspelling of one that the invariant reads.
    let is_misspelt =
        |word| fault.code == IssueCode::UnknownElement && crate::text::nearest(&child.name, [word]).is_some();
    expr.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).any(|word| {
        matches!(word, "children" | "descendants" | "conformsTo")
            || is_near(word, &child.name)
            || is_near(&child.name, word)
            || is_misspelt(word)
    })
}
