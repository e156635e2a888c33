//! Applies a profile's rules to the fields of a value: which must be there, and which rules each one's values get.

use super::digest::{Demand, Digest, may_demand_values};
use super::plan::Rule;
use super::profile::is_of_part;
use super::stated;
use super::walk::{Applied, Checker, Spot};
use crate::binding::is_member;
use crate::report::{Issue, IssueKind, Step};
use crate::rules::PartInfo;
use crate::schema::TypeInfo;
use crate::view::{Element, Node, bits};

impl<'a> Checker<'a> {
    /// Queues the active rules' children for the fields that are present, whose mask it gives, and checks the rest.
    pub(super) fn child_rules(&mut self, spot: &Spot<'_, 'a>, holder: &dyn Element, present: u64, from: usize) -> u64 {
        let (info, first_pending, mut ruled) = (holder.info(), self.pending.len(), 0);
        for index in from..self.active.len() {
            let Some(&by) = self.active.get(index) else { break };
            if let Some(digest) = Digest::of(by.rules, info, present) {
                for field in bits(digest.ruled & present) {
                    let Some(&(place, demand)) = digest.children.get(field) else { break };
                    let Some((_, rules)) = by.rules.children.get(place) else { break };
                    let next = match demand {
                        Demand::Plain if self.is_plainly_met(holder, field, by.with(rules)) => continue,
                        Demand::Struct(definition) => by.of_struct(definition),
                        _ => by.with(rules),
                    };
                    // Two profiles may lead to one struct.
                    let mut queued = self.pending.iter().skip(first_pending);
                    if !queued.any(|(at, known)| *at == field && std::ptr::eq(known.rules, next.rules)) {
                        self.pending.push((field, next));
                    }
                    ruled |= 1 << field;
                }
            } else {
                ruled |= self.each_child_rule(spot, info, present, by);
            }
            if let Some(only) = &by.rules.only {
                self.only(spot.node, by, only);
            }
        }
        ruled
    }

    /// Whether a field's values meet rules whose [`Demand`] is plain. If not, a visit finds out what to report.
    fn is_plainly_met(&self, holder: &dyn Element, field: usize, by: Applied<'a>) -> bool {
        let (rules, slot) = (by.rules, holder.field(field));
        let fits = |node: Node<'_>| {
            let is_met = |part| match part {
                PartInfo::Codes(set) => node.text().is_some_and(|code| set.contains(None, code) == Some(true)),
                _ => is_of_part(node, part, true),
            };
            let is_bound = |url: &str| {
                let set = self.scope_of(by).value_set(url).filter(|set| set.is_known());
                is_member(node, &|system, code| set?.contains(system, code)) == Some(true)
            };
            (rules.types.is_empty() || rules.types.iter().any(|ty| ty.code == node.type_name()))
                && rules.fixed.as_ref().is_none_or(|fixed| stated::is_exactly(node, fixed))
                && rules.pattern.as_ref().is_none_or(|pattern| stated::has_pattern(node, pattern))
                && rules.part.is_none_or(is_met)
                && rules.codes.is_none_or(is_met)
                && rules.binding.as_deref().is_none_or(is_bound)
        };
        let count = slot.count();
        count >= rules.min as usize
            && rules.max.is_none_or(|max| count <= max as usize)
            && (0..count).all(|index| slot.get(index).is_some_and(fits))
    }

    /// [`Self::child_rules`] for one set of rules, child by child.
    #[cold]
    fn each_child_rule(&mut self, spot: &Spot<'_, 'a>, info: &TypeInfo, present: u64, by: Applied<'a>) -> u64 {
        let mut ruled = 0;
        for (name, rules) in &by.rules.children {
            match rules.cache.0.field.find(info, name) {
                Some(field) if present & 1 << field != 0 => {
                    ruled |= 1 << field;
                    self.pending.push((field, by.with(rules)));
                }
                Some(field) if info.required & 1 << field != 0 && rules.slices.is_empty() && !self.trial => {}
                None if name == "value" && matches!(spot.node, Node::Primitive(..)) => {}
                _ => self.absent(by.with(rules), name),
            }
        }
        ruled
    }

    /// Checks the rules for the children of a primitive that has no id and no extensions.
    pub(super) fn bare_primitive(&mut self, from: usize) {
        for index in from..self.active.len() {
            let Some(&by) = self.active.get(index) else { break };
            for (name, rules) in by.rules.children.iter().filter(|(name, _)| name != "value") {
                self.absent(by.with(rules), name);
            }
        }
    }

    #[inline]
    fn absent(&mut self, by: Applied<'a>, name: &'a str) {
        if may_demand_values(by.rules) {
            self.absent_list(by, name);
        }
    }

    fn only(&mut self, node: Node<'a>, by: Applied<'a>, only: &[String]) {
        let is_named = |name: &str| only.iter().any(|known| known == name) || by.rules.child(name).is_some();
        for (_, field, _) in node.fields().filter(|(_, field, _)| !is_named(field.name)) {
            let issue = Issue::error(IssueKind::Cardinality, NOT_ALLOWED).at(Step::named(field.name));
            self.report(Some(by), issue);
        }
    }

    /// Reports a number of values that is below `min` or above the rules' maximum.
    #[cold]
    pub(super) fn count(&mut self, by: Applied<'a>, step: Step, count: usize, min: u32) {
        let message = match by.rules.max {
            _ if count == 0 && min == 1 => "this required element is missing".into(),
            _ if count < min as usize => format!("at least {min} values are required, and there are {count}"),
            Some(0) => NOT_ALLOWED.into(),
            Some(1) => format!("at most 1 value is allowed, and there are {count}"),
            Some(max) => format!("at most {max} values are allowed, and there are {count}"),
            None => return,
        };
        self.report(Some(by), Issue::error(IssueKind::Cardinality, message).at(step));
    }

    /// Checks a field that is present and for which rules are pending.
    #[inline(never)]
    pub(super) fn ruled_field(
        &mut self,
        spot: &Spot<'_, 'a>,
        holder: &'a dyn Element,
        index: usize,
        field_rules: &'static [Rule],
        first_pending: usize,
    ) {
        let Some(field) = holder.info().fields.get(index) else { return };
        let (pending, first_assigned) = (first_pending..self.pending.len(), self.assigned.len());
        for at in pending.clone() {
            if let Some(&(_, by)) = self.pending.get(at).filter(|(field, _)| *field == index) {
                self.list(spot, holder, index, by);
            }
        }
        if let Some(assigned @ [_, _, ..]) = self.assigned.get_mut(first_assigned..) {
            assigned.sort_by_key(|assigned| assigned.position);
        }
        let mut next = first_assigned;
        for (position, node) in holder.field(index).values().enumerate() {
            if self.issues.is_full() || self.trial && self.issues.error_count() > 0 {
                break;
            }
            let (from, first_slice, mark) = (self.active.len(), next, self.issues.mark());
            let queued = self.pending.get(pending.clone()).unwrap_or_default().iter();
            self.active.extend(queued.filter(|(field, _)| *field == index).map(|(_, by)| *by));
            while let Some(assigned) = self.assigned.get(next).filter(|assigned| assigned.position == position) {
                self.active.push(assigned.by);
                next += 1;
            }
            self.child(spot, field, node, field_rules, from);
            let slices = self.assigned.get(first_slice..next).unwrap_or_default();
            self.issues.within(mark, || Step {
                slice: super::slices::full_name(slices),
                ..Step::to(field, position, node.type_name())
            });
        }
        self.assigned.truncate(first_assigned);
    }
}

const NOT_ALLOWED: &str = "the profile does not allow this element: leave it out";
