//! Applies a profile's rules to the fields of a value: which must be there, and which rules each one's values get.

use super::digest::{Digest, may_demand_values};
use super::plan::Rule;
use super::walk::{Applied, Checker, Spot};
use crate::report::{Issue, IssueKind, Step};
use crate::schema::TypeInfo;
use crate::view::{Element, Node, bits};

impl<'a> Checker<'a> {
    /// Queues the active rules' children for the fields that are present, whose mask it gives, and checks the rest.
    pub(super) fn child_rules(&mut self, spot: &Spot<'_, 'a>, holder: &dyn Element, present: u64, from: usize) -> u64 {
        let (info, mut ruled) = (holder.info(), 0);
        for index in from..self.active.len() {
            let Some(&by) = self.active.get(index) else { break };
            if let Some(digest) = Digest::of(by.rules, info, present) {
                ruled |= digest.ruled & present;
                for field in bits(digest.ruled & present) {
                    let child = digest.children.get(field).and_then(|place| by.rules.children.get(*place));
                    if let Some((_, rules)) = child {
                        self.pending.push((field, by.with(rules)));
                    }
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
