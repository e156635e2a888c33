//! A profile's rules about a value as a whole, but for invariants.

use super::children::wrong_count;
use super::{bounds, fixed};
use crate::check::{Applied, Context, Findings, Spot, binding};
use crate::model::{CodeSet, Node, check_binding, is_member};
use crate::report::{Issue, IssueCode, Step};
use crate::rules::{PartInfo, Rules};

/// Checks a value against one set of rules.
pub(crate) fn check_value<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, by: Applied<'a>, found: &mut Findings) {
    whole_value(cx, spot, by, found);
    if let Node::Primitive(..) = spot.node
        && let Some(rules) = by.rules.child("value")
    {
        match spot.node.text() {
            None if rules.min > 0 => wrong_count(by.with(rules), Step::named("value"), 0, rules.min, found),
            None => {}
            Some(_) if rules.max == Some(0) => wrong_count(by.with(rules), Step::named("value"), 1, 0, found),
            Some(_) => whole_value(cx, spot, by.with(rules), found),
        }
    }
}

#[inline(always)]
fn whole_value<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, by: Applied<'a>, found: &mut Findings) {
    let (node, rules) = (spot.node, by.rules);
    if let Some(fixed) = rules.fixed.as_ref().filter(|fixed| !fixed::is_exactly(node, fixed)) {
        found.report(Some(by), fixed::not_fixed(node, fixed));
    }
    if let Some(pattern) = rules.pattern.as_ref().filter(|pattern| !fixed::has_pattern(node, pattern)) {
        found.report(Some(by), fixed::lacks_pattern(pattern));
    }
    if let Some(url) = &rules.binding {
        binding::check(node, cx.bound(cx.scope_of(by), url), Some(by), found);
    }
    if let Some(PartInfo::Codes(set)) = rules.codes
        && let Some(issue) = check_binding(node, set)
        && !is_member_in_another_case(cx, node, by, set)
    {
        found.report(Some(by), issue);
    }
    if rules.max_length.is_some() || rules.regex.is_some() || rules.min_value.is_some() || rules.max_value.is_some() {
        bounds::check(cx, spot, by, found);
    }
    if let Some(why) = &rules.unreadable {
        found.report(Some(by), Issue::error(IssueCode::Definition, why.clone()));
    }
    // The rules of a slice are in force, so a terminology service has told it apart after all.
    let is_outdated = |reason: &&String| cx.request.terminology.is_some() && reason.contains(Rules::VAGUE_SLICE);
    for reason in rules.not_checked.iter().filter(|reason| !is_outdated(reason)) {
        found.note(Some(by), IssueCode::UncheckedRule, || reason.clone());
    }
}

/// An enum has each code in one letter case. Only the guide's text tells whether its system allows others.
#[cold]
fn is_member_in_another_case<'a>(cx: &Context<'a>, node: Node<'a>, by: Applied<'a>, listed: &CodeSet) -> bool {
    let is_in = |system: Option<&str>, code: &str| {
        let is_same = |entry: (&str, &str)| Some(entry.0) == system && entry.1.to_lowercase() == code.to_lowercase();
        Some(listed.entries().any(is_same) && cx.scope_of(by).value_set(listed.url)?.contains(system, code)?)
    };
    is_member(node, &is_in) == Some(true)
}
