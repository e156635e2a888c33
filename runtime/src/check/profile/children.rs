//! A profile's rules for the fields of a value: which must be there, and which rules each one's values get.

use std::ops::Range;

use super::active::is_of_part;
use super::digest::{Demand, Digest, may_demand_values};
use super::{fixed, slices};
use crate::check::plan::Holder;
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::{Element, Node, bits, is_member};
use crate::report::{Issue, IssueCode, Step};
use crate::rules::PartInfo;

const NOT_ALLOWED: &str = "the profile does not allow this element: leave it out";

/// The rules for the fields of each value from the root down to the one in hand, each with its field's index.
#[derive(Default)]
pub(crate) struct Pending<'a>(Vec<(usize, Applied<'a>)>);

impl<'a> Pending<'a> {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// The rules for one field, among those that were queued for its value.
    #[inline]
    pub fn of_field(&self, queued: Range<usize>, index: usize) -> impl Iterator<Item = Applied<'a>> {
        self.0.get(queued).unwrap_or_default().iter().filter(move |(field, _)| *field == index).map(|(_, by)| *by)
    }

    /// Queues the active rules' children for the fields that are present, whose mask it gives, and checks the rest.
    pub fn queue(
        &mut self,
        cx: &Context<'a>,
        spot: &Spot<'_, 'a>,
        holder: Holder<'a>,
        active: &[Applied<'a>],
        found: &mut Findings,
    ) -> u64 {
        let (first, mut ruled) = (self.len(), 0);
        for &by in active {
            if let Some(digest) = Digest::of(by.rules, holder.plan.info, holder.present) {
                for field in bits(digest.ruled & holder.present) {
                    let Some(&(place, demand)) = digest.children.get(field) else { break };
                    let Some((_, rules)) = by.rules.children.get(place) else { break };
                    let next = match demand {
                        Demand::Plain if is_plainly_met(cx, holder.element, field, by.with(rules)) => continue,
                        Demand::Struct(definition) => by.of_struct(definition),
                        _ => by.with(rules),
                    };
                    // Two profiles may lead to one struct.
                    if !self.of_field(first..self.len(), field).any(|known| std::ptr::eq(known.rules, next.rules)) {
                        self.0.push((field, next));
                    }
                    ruled |= 1 << field;
                }
            } else {
                ruled |= self.queue_each(cx, spot, holder, by, found);
            }
            if let Some(only) = &by.rules.only {
                check_only(spot.node, by, only, found);
            }
        }
        ruled
    }

    /// [`Self::queue`] for one set of rules, child by child.
    #[cold]
    fn queue_each(
        &mut self,
        cx: &Context<'a>,
        spot: &Spot<'_, 'a>,
        holder: Holder<'a>,
        by: Applied<'a>,
        found: &mut Findings,
    ) -> u64 {
        let (info, mut ruled) = (holder.plan.info, 0);
        for (name, rules) in &by.rules.children {
            match rules.cache.0.field.find(info, name) {
                Some(field) if holder.present & 1 << field != 0 => {
                    ruled |= 1 << field;
                    self.0.push((field, by.with(rules)));
                }
                Some(field) if info.required & 1 << field != 0 && rules.slices.is_empty() && !found.is_trial() => {}
                None if name == "value" && matches!(spot.node, Node::Primitive(..)) => {}
                _ => check_absent(cx, by.with(rules), name, found),
            }
        }
        ruled
    }
}

/// Whether a field's values meet rules whose [`Demand`] is plain. If not, a visit finds out what to report.
fn is_plainly_met<'a>(cx: &Context<'a>, holder: &dyn Element, field: usize, by: Applied<'a>) -> bool {
    let (rules, slot) = (by.rules, holder.field(field));
    let fits = |node: Node<'_>| {
        let is_met = |part| match part {
            PartInfo::Codes(set) => node.text().is_some_and(|code| set.contains(None, code) == Some(true)),
            _ => is_of_part(node, part, true),
        };
        let is_bound = |url: &str| {
            let set = cx.scope_of(by).value_set(url);
            is_member(node, &|system, code| set?.contains(system, code)) == Some(true)
        };
        (rules.types.is_empty() || rules.types.iter().any(|ty| ty.code == node.type_name()))
            && rules.fixed.as_ref().is_none_or(|fixed| fixed::is_exactly(node, fixed))
            && rules.pattern.as_ref().is_none_or(|pattern| fixed::has_pattern(node, pattern))
            && rules.part.is_none_or(is_met)
            && rules.codes.is_none_or(is_met)
            && rules.binding.as_deref().is_none_or(is_bound)
    };
    let count = slot.count();
    count >= rules.min as usize
        && rules.max.is_none_or(|max| count <= max as usize)
        && (0..count).all(|index| slot.get(index).is_some_and(fits))
}

/// Checks the rules for the children of a primitive that has no id and no extensions.
pub(crate) fn check_bare_primitive<'a>(cx: &Context<'a>, by: Applied<'a>, found: &mut Findings) {
    for (name, rules) in by.rules.children.iter().filter(|(name, _)| name != "value") {
        check_absent(cx, by.with(rules), name, found);
    }
}

#[inline]
fn check_absent<'a>(cx: &Context<'a>, by: Applied<'a>, name: &'a str, found: &mut Findings) {
    if may_demand_values(by.rules) {
        slices::check_absent_list(cx, by, name, found);
    }
}

fn check_only(node: Node<'_>, by: Applied<'_>, only: &[String], found: &mut Findings) {
    let is_named = |name: &str| only.iter().any(|known| known == name) || by.rules.child(name).is_some();
    for (_, field, _) in node.fields().filter(|(_, field, _)| !is_named(field.name)) {
        found.report(Some(by), Issue::error(IssueCode::CardinalityMax, NOT_ALLOWED).at(Step::named(field.name)));
    }
}

/// Reports a number of values that is below `min` or above the rules' maximum.
#[cold]
pub(super) fn wrong_count(by: Applied<'_>, step: Step, count: usize, min: u32, found: &mut Findings) {
    let message = match by.rules.max {
        _ if count == 0 && min == 1 => "this required element is missing".into(),
        _ if count < min as usize => format!("at least {min} values are required, and there are {count}"),
        Some(0) => NOT_ALLOWED.into(),
        Some(1) => format!("at most 1 value is allowed, and there are {count}"),
        Some(max) => format!("at most {max} values are allowed, and there are {count}"),
        None => return,
    };
    let code = if count < min as usize { IssueCode::CardinalityMin } else { IssueCode::CardinalityMax };
    found.report(Some(by), Issue::error(code, message).at(step));
}
