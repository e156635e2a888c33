//! The walk: one visit to each value, carrying the profile rules that apply to it. The rules themselves are elsewhere.

use super::plan::{Holder, Plan, Rule};
use super::profile::{self, Active, Gather, Pending, Slicer};
use super::{Applied, Context, Findings, Spot, base, invariants, steps};
use crate::format::too_deep;
use crate::model::{Element, FieldInfo, Node, bits};
use crate::report::{IssueCode, Step};
use crate::rules::Definition;

/// One walk. Its vectors are stacks that grow and shrink with it.
pub(super) struct Walker<'c, 'a> {
    cx: &'c Context<'a>,
    pub found: Findings,
    pub slicer: Slicer<'a>,
    /// The rules for each value from the root down to the one in hand.
    active: Vec<Applied<'a>>,
    /// The rules for the fields of those values.
    pending: Pending<'a>,
}

impl<'c, 'a> Walker<'c, 'a> {
    pub fn new(cx: &'c Context<'a>, found: Findings) -> Self {
        Self { cx, found, slicer: Slicer::default(), active: Vec::new(), pending: Pending::default() }
    }

    /// Checks the root against its type and these profiles.
    pub fn run(&mut self, node: Node<'a>, profiles: &'a [&'a Definition]) {
        let (cx, place) = (self.cx, self.cx.links.place_of_root(node));
        for profile in profiles {
            self.active(0).apply(node, Applied { rules: profile.rules(), profile, guide: cx.scope.home(profile) });
        }
        self.visit(&Spot { node, parent: None, place: &place }, &[], 0);
        steps::check(cx, &mut self.found);
        if cx.depth.chain_was_cut.get() {
            let reason = || "a chain of references is too long to follow to its end".into();
            self.found.note(None, IssueCode::UncheckedRule, reason);
        }
        let name = if let Node::Element(element) = node { element.info().path } else { node.type_name() };
        self.found.issues.within(0, || Step::named(name));
    }

    /// Checks any value against one set of rules.
    pub fn visit_under(&mut self, spot: &Spot<'_, 'a>, applied: Applied<'a>) {
        self.active.push(applied);
        self.visit(spot, &[], 0);
    }

    /// The rules of the value in hand, which start at `from`.
    #[inline(always)]
    fn active(&mut self, from: usize) -> Active<'_, 'a> {
        Active { cx: self.cx, found: &mut self.found, stack: &mut self.active, from }
    }

    /// Checks one value against its type, its field's invariants, and the active rules from `from` on.
    #[inline(always)]
    fn visit(&mut self, spot: &Spot<'_, 'a>, field_rules: &'static [Rule], from: usize) {
        let holder = Holder::of(spot.node);
        if self.active.len() > from || self.found.is_trial() || holder.is_some_and(|h| h.plan.role.brings_rules()) {
            self.visit_with::<true>(spot, holder, field_rules, from);
        } else {
            self.visit_with::<false>(spot, holder, field_rules, from);
        }
    }

    /// Most values are under no profile's rules. For those, this is compiled once more without them.
    #[inline(never)]
    fn visit_with<const RULES: bool>(
        &mut self,
        spot: &Spot<'_, 'a>,
        holder: Option<Holder<'a>>,
        field_rules: &'static [Rule],
        from: usize,
    ) {
        let (cx, trial) = (self.cx, RULES && self.found.is_trial());
        let is_ruled = |this: &Self| RULES && this.active.len() > from;
        if cx.depth.here.get() > cx.request.limits.depth && holder.is_some() {
            cx.depth.is_past_limit.set(true);
            self.active.truncate(from);
            return self.found.report(None, too_deep(cx.request.limits));
        }
        if is_ruled(self) {
            self.active(from).expand(spot, from);
        }
        if !trial && base::check_element(cx, spot, holder, &mut self.found) {
            if let (true, Some(holder)) = (RULES, holder) {
                profile::add_named_by(&mut self.active(from), spot, holder);
            }
            base::check_by_type(cx, spot, holder, &mut self.found);
        }
        if is_ruled(self) {
            for by in self.active.get(from..).unwrap_or_default() {
                profile::check_value(cx, spot, *by, &mut self.found);
            }
        }
        match holder {
            Some(holder) => self.fields::<RULES>(spot, holder, from),
            None if is_ruled(self) => {
                for by in self.active.get(from..).unwrap_or_default() {
                    profile::check_bare_primitive(cx, *by, &mut self.found);
                }
            }
            None => {}
        }
        // Invariants come last, when it is known that nothing below is nested too deeply to evaluate.
        if !cx.depth.is_past_limit.get() {
            if !trial {
                let (rules, present) = holder.map_or((&[][..], 0), |holder| (&holder.plan.rules[..], holder.present));
                for rules in [rules, field_rules] {
                    for rule in rules {
                        invariants::check_core(cx, spot, rule, present, &mut self.found);
                    }
                }
            }
            if is_ruled(self) {
                for by in self.active.get(from..).unwrap_or_default() {
                    invariants::check_profile(cx, spot, *by, &mut self.found);
                }
            }
        }
        if RULES {
            self.active.truncate(from);
        }
    }

    /// Checks the cardinality and the values of every field.
    #[inline(always)]
    fn fields<const RULES: bool>(&mut self, spot: &Spot<'_, 'a>, mut holder: Holder<'a>, from: usize) {
        let (cx, first_pending, trial) = (self.cx, self.pending.len(), RULES && self.found.is_trial());
        let Plan { info, field_rules, plain_primitives, .. } = holder.plan;
        if info.required != 0 && !trial && !cx.request.just_read {
            holder.present = base::check_required(holder, &mut self.found);
        }
        let ruled = match self.active.get(from..) {
            Some(active @ [_, ..]) if RULES => self.pending.queue(cx, spot, holder, active, &mut self.found),
            _ => 0,
        };
        cx.depth.here.update(|depth| depth + 1);
        for index in bits(if trial { ruled } else { holder.present }) {
            let (Some(field), Some(rules)) = (info.fields.get(index), field_rules.get(index)) else { break };
            if ruled & 1 << index != 0 {
                self.ruled_field(spot, holder.element, index, rules, first_pending);
                continue;
            }
            let (slot, is_plain) = (holder.element.field(index), plain_primitives & 1 << index != 0);
            for position in 0..if field.list { slot.count() } else { 1 } {
                match slot.get(position) {
                    Some(Node::Primitive(raw, ty)) if is_plain && base::is_sound(cx, raw, ty, field) => {}
                    Some(node) => {
                        let mark = self.found.issues.mark();
                        self.child(spot, field, node, rules, self.active.len());
                        self.found.issues.within(mark, || field.step(position, node.type_name()));
                    }
                    None => {}
                }
            }
            if self.found.issues.is_full() {
                break;
            }
        }
        cx.depth.here.update(|depth| depth - 1);
        if RULES {
            self.pending.truncate(first_pending);
        }
    }

    /// Checks a field that is present and for which rules are pending.
    #[inline(never)]
    fn ruled_field(
        &mut self,
        spot: &Spot<'_, 'a>,
        holder: &'a dyn Element,
        index: usize,
        field_rules: &'static [Rule],
        first_pending: usize,
    ) {
        let Some(field) = holder.info().fields.get(index) else { return };
        let (pending, first_assigned) = (first_pending..self.pending.len(), self.slicer.assigned.len());
        for by in self.pending.of_field(pending.clone(), index) {
            self.slicer.check_list(self.cx, (spot, holder, index), by, &mut self.found);
        }
        if let Some(assigned @ [_, _, ..]) = self.slicer.assigned.get_mut(first_assigned..) {
            assigned.sort_by_key(|assigned| assigned.position);
        }
        let mut next = first_assigned;
        for (position, node) in holder.field(index).values().enumerate() {
            if self.found.has_enough() {
                break;
            }
            let (from, first_slice, mark) = (self.active.len(), next, self.found.issues.mark());
            self.active.extend(self.pending.of_field(pending.clone(), index));
            while let Some(assigned) = self.slicer.assigned.get(next).filter(|assigned| assigned.position == position) {
                self.active.push(assigned.by);
                next += 1;
            }
            self.child(spot, field, node, field_rules, from);
            let slices = self.slicer.assigned.get(first_slice..next).unwrap_or_default();
            let step = || Step { slice: profile::slice_name(slices), ..field.step(position, node.type_name()) };
            self.found.issues.within(mark, step);
        }
        self.slicer.assigned.truncate(first_assigned);
    }

    /// Visits one value of a field.
    #[inline(always)]
    fn child(
        &mut self,
        spot: &Spot<'_, 'a>,
        field: &'static FieldInfo,
        node: Node<'a>,
        rules: &'static [Rule],
        from: usize,
    ) {
        let own = self.cx.links.place_of_child(spot, field, node);
        self.visit(&Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) }, rules, from);
    }
}
