//! A profile's rules about a value as a whole, but for invariants.

use super::children::wrong_count;
use super::{binding, bounds, fixed};
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::{Node, check_binding};
use crate::report::{Issue, IssueCode, Step};
use crate::rules::PartInfo;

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
        binding::check(cx, node, by, url, found);
    }
    if let Some(PartInfo::Codes(set)) = rules.codes
        && let Some(issue) = check_binding(node, set)
    {
        found.report(Some(by), issue);
    }
    if rules.max_length.is_some() || rules.regex.is_some() || rules.min_value.is_some() || rules.max_value.is_some() {
        bounds::check(cx, spot, by, found);
    }
    if let Some(why) = &rules.unreadable {
        found.report(Some(by), Issue::error(IssueCode::Definition, why.clone()));
    }
    for reason in &rules.not_checked {
        found.note(Some(by), IssueCode::UncheckedRule, || reason.clone());
    }
}
