//! Runs a program over a value. Each step gives `None` as soon as it is unsure.

use super::chain::address;
use super::field::{Field, Seed};
use super::named::Refining;
use super::program::Program;
use super::short::{self, Kind};
use super::slicing::Sorted;
use super::state::State;
use super::{Question, extensions};
use crate::check::plan::Holder;
use crate::check::profile::Slicer;
use crate::check::{Context, Findings, Labels, Links, Spot, Wanted, base};
use crate::format::Origin;
use crate::model::{Element, Node, Slot, bits};

/// The full checker may count this many times the steps that are counted here.
const MARGIN: u64 = 4;

struct Run<'c, 'a> {
    program: &'static Program,
    cx: &'c Context<'a>,
    /// Whether every primitive is known to be a sound value and nothing more.
    is_plain: bool,
    /// Where the full checker's functions report. Only whether they do matters.
    found: Findings,
    slicer: Slicer<'a>,
    /// A stack: each value's slice, under each slicing of each list that is being walked.
    sorted: Sorted,
}

pub(super) fn accepts(
    program: &'static Program,
    question: &Question<'_>,
    node: Node<'_>,
    labels: Option<&mut Labels>,
) -> bool {
    let (request, links) =
        (question.request(program.profile.as_slice(), &program.guides), Links::new(Some(program.version)));
    let cx = Context::new(&request, program.scope(), &links);
    let (is_plain, found) = (question.origin == Origin::ReadPlain, Findings::new(Wanted::Errors, 1));
    let mut run = Run { program, cx: &cx, is_plain, found, slicer: Slicer::default(), sorted: Sorted::new() };
    run.slicer.labels = labels.is_some().then(Labels::default);
    let spot = Spot { node, parent: None, place: &links.place_of_root(node) };
    let is_valid = program.root(&spot).and_then(|state| run.visit(&spot, state)).is_some()
        && !cx.depth.is_past_limit.get()
        && cx.spent.get() < question.limits.document_steps / MARGIN;
    if let (true, Some(labels), Some(sorted)) = (is_valid, labels, &mut run.slicer.labels) {
        std::mem::swap(labels, sorted);
        labels.finish();
    }
    is_valid
}

impl<'a> Run<'_, 'a> {
    #[inline(never)]
    fn visit(&mut self, spot: &Spot<'_, 'a>, mut state: &'static State) -> Option<()> {
        let (cx, program) = (self.cx, self.program);
        let holder = spot.node.holder().map(|element| Holder { element, plan: state.plan, present: element.present() });
        let present = holder.map_or(0, |holder| holder.present);
        if !base::check_element(cx, spot, holder, &mut self.found) {
            return None;
        }
        if state.is_open {
            let refining = Refining { program, cx, found: &mut self.found, spot, state: Some(state), rules: &[] };
            state = refining.finish(holder)?;
        }
        if state.demanded & !present | state.forbidden & present != 0 {
            return None;
        }
        base::check_by_type(cx, spot, holder, &mut self.found);
        for test in &state.tests {
            test.check(cx, spot, &mut self.found);
        }
        if let Some(holder) = holder {
            if !cx.request.just_read && state.plan.info.required != 0 {
                base::check_required(holder, &mut self.found);
            }
            self.fields(spot, holder.element, present, state)?;
        }
        state.invariants.check(cx, spot, present, &mut self.found);
        (self.found.issues.error_count() == 0).then_some(())
    }

    /// [`Self::visit`], for a struct that was just read, in an ordinary field.
    #[inline(never)]
    fn short_visit(&mut self, spot: &Spot<'_, 'a>, element: &'a dyn Element, mut state: &'static State) -> Option<()> {
        let (cx, present) = (self.cx, element.present());
        if present & state.short.unusual != 0 || present == 0 {
            return self.visit(spot, state);
        }
        let text = |index: u8| (present >> index & 1 != 0).then(|| element.text_at(index.into())).flatten();
        // For a reference that leads out of the document: the type that it shows, if it has a URL.
        let mut target = None;
        let is_sound = match state.short.kind {
            Kind::Nothing => true,
            Kind::Coding { system, code } => {
                text(system).is_none_or(|system| short::is_sound_coding(self.program, system, || text(code)))
            }
            Kind::Identifier { system } => text(system).is_none_or(short::is_sound_identifier),
            Kind::Reference { reference } => {
                let kind = |url| short::allowed_kind(url, spot.parent?.1).filter(|_| spot.place.stands_alone());
                target = text(reference).map_or(Some(None), |url| kind(url).map(Some));
                target.is_some()
            }
            Kind::Extension { url } => {
                let next = text(url).and_then(|url| extensions::state_for(self.program, state, spot, url));
                next.map(|next| state = next).is_some()
            }
        };
        if !is_sound {
            return self.visit(spot, state);
        }
        if state.demanded & !present | state.forbidden & present != 0 {
            return None;
        }
        for test in state.tests.iter().filter(|test| !target.is_some_and(|kind| test.admits_target(kind))) {
            test.check(cx, spot, &mut self.found);
        }
        self.fields(spot, element, present, state)?;
        if target.is_none() || !state.invariants.is_for_local_targets {
            state.invariants.check(cx, spot, present, &mut self.found);
        }
        Some(())
    }

    #[inline(always)]
    fn fields(&mut self, spot: &Spot<'_, 'a>, holder: &'a dyn Element, present: u64, state: &State) -> Option<()> {
        let busy = if self.is_plain { present & state.busy_fields() } else { present };
        if busy == 0 { Some(()) } else { self.busy_fields(spot, holder, busy, state) }
    }

    #[inline(never)]
    fn busy_fields(&mut self, spot: &Spot<'_, 'a>, holder: &'a dyn Element, busy: u64, state: &State) -> Option<()> {
        let depth = self.cx.depth.here.get();
        if depth >= self.cx.request.limits.depth {
            return None;
        }
        self.cx.depth.here.set(depth + 1);
        for index in bits(busy) {
            let step = state.step(self.program, spot, index)?;
            let Some(straight) = step.straight.filter(|_| self.cx.request.just_read) else {
                self.field(spot, holder, index, &step.field)?;
                continue;
            };
            let slot = holder.field(index);
            for position in 0..if step.info.list { slot.count() } else { 1 } {
                let node @ Node::Element(element) = slot.get(position)? else { return None };
                self.short_visit(
                    &Spot { node, parent: Some((spot, step.info)), place: spot.place },
                    element,
                    straight,
                )?;
            }
        }
        self.cx.depth.here.set(depth);
        Some(())
    }

    #[inline(never)]
    fn field(&mut self, spot: &Spot<'_, 'a>, holder: &'a dyn Element, index: usize, field: &Field) -> Option<()> {
        let slot = holder.field(index);
        let count = if field.info.list { slot.count() } else { 1 };
        if count < field.min || count > field.max {
            return None;
        }
        if !field.slicings.is_empty() {
            return self.sliced_field(spot, holder, index, field);
        }
        (0..count).try_for_each(|position| self.value(spot, field, &field.seed, slot.get(position)?))
    }

    #[inline(always)]
    fn value(&mut self, holder: &Spot<'_, 'a>, field: &Field, seed: &Seed, node: Node<'a>) -> Option<()> {
        let spot = Spot { node, parent: Some((holder, field.info)), place: holder.place };
        let state = field.state(self.program, seed, &spot)?;
        let is_sound = |raw, ty| self.is_plain || base::is_sound(self.cx, raw, ty, field.info);
        match node {
            Node::Primitive(raw, ty) if field.is_plain && !state.is_open && is_sound(raw, ty) => {
                if state.is_inert {
                    Some(())
                } else {
                    self.sound_primitive(&spot, state)
                }
            }
            Node::Element(_) if field.may_hold_resource => self.resource(&spot, state),
            Node::Element(element) if field.is_ordinary && self.cx.request.just_read => {
                self.short_visit(&spot, element, state)
            }
            _ => self.visit(&spot, state),
        }
    }

    /// [`Self::visit`], for a primitive that has no id and no extensions and meets FHIR's own rules.
    #[inline(never)]
    fn sound_primitive(&mut self, spot: &Spot<'_, 'a>, state: &State) -> Option<()> {
        for test in &state.tests {
            test.check(self.cx, spot, &mut self.found);
        }
        state.invariants.check(self.cx, spot, 0, &mut self.found);
        (state.demanded == 0).then_some(())
    }

    /// [`Self::visit`], for a value that has a place of its own.
    #[inline(never)]
    fn resource(&mut self, spot: &Spot<'_, 'a>, state: &'static State) -> Option<()> {
        let (holder, field) = spot.parent?;
        let own = self.cx.links.place_of_child(holder, field, spot.node);
        self.visit(&Spot { place: own.as_ref().unwrap_or(spot.place), ..*spot }, state)
    }

    #[inline(never)]
    fn sliced_field(
        &mut self,
        spot: &Spot<'_, 'a>,
        holder: &'a dyn Element,
        index: usize,
        field: &Field,
    ) -> Option<()> {
        let slot: &'a dyn Slot = holder.field(index);
        let (count, first_sorted, first_assigned) = (slot.count(), self.sorted.len(), self.slicer.assigned.len());
        for slicing in &field.slicings {
            let start = self.sorted.len();
            if slicing.sort(slot, count, &mut self.sorted).is_some() {
                if let Some(labels) = &mut self.slicer.labels {
                    labels.record(holder, index, slicing.by.rules, self.sorted.get(start..)?);
                }
            } else {
                self.sorted.truncate(start);
                self.sorted.resize(start + count, None);
                self.slicer.check_list(self.cx, (spot, holder, index), slicing.by, &mut self.found);
                (self.found.issues.error_count() == 0).then_some(())?;
            }
        }
        if let Some(assigned @ [_, _, ..]) = self.slicer.assigned.get_mut(first_assigned..) {
            assigned.sort_by_key(|assigned| assigned.position);
        }
        let mut next = first_assigned;
        for position in 0..count {
            let mut seed = &field.seed;
            for (place, slicing) in field.slicings.iter().enumerate() {
                if let Some(slice) = *self.sorted.get(first_sorted + place * count + position)? {
                    seed = field.in_slice(seed, address(&slicing.by.rules.slices.get(slice as usize)?.1))?;
                }
            }
            while let Some(assigned) = self.slicer.assigned.get(next).filter(|assigned| assigned.position == position) {
                seed = field.in_slice(seed, address(assigned.by.rules))?;
                next += 1;
            }
            self.value(spot, field, seed, slot.get(position)?)?;
        }
        self.sorted.truncate(first_sorted);
        self.slicer.assigned.truncate(first_assigned);
        Some(())
    }
}
