//! The inside of every builder: a base value, and which slice each of its values was given for.

use std::fmt;

use super::input::Input;
use super::later::SliceKey;
use super::layout::{Layout, Member, Order, Spot};
use super::load::order_of;
use super::{Place, Proof, Sink, conforming, misfit};
use crate::check::Labels;
use crate::format::Origin;
use crate::model::{Edit, Item, NodeMut};
use crate::report::{Issue, IssueCode, Report, Step};
use crate::text::Limits;

/// The state of a builder's mandatory element before it is set.
#[derive(Debug, Clone, Copy)]
pub enum Missing {}

/// The state of a builder's mandatory element once it is set.
#[derive(Debug, Clone, Copy)]
pub enum Given {}

/// A value that is being built.
#[derive(Clone)]
pub struct Draft<B> {
    base: Box<B>,
    layout: &'static Layout,
    order: Order,
    /// The members that were given something unusable, and why it is.
    faults: Vec<(usize, &'static str)>,
}

impl<B: Item> Draft<B> {
    /// Starts with what the profile states.
    pub fn new(layout: &'static Layout) -> Self {
        let mut draft = Self::blank(layout);
        draft.edit(|sink| sink.fill_absent(true));
        draft
    }

    /// Starts from a value.
    pub fn of<T: Proof<Base = B>>(value: T) -> Self {
        let mut draft = Self::blank(T::layout());
        draft.edit(|sink| value.drain(sink));
        draft
    }

    fn blank(layout: &'static Layout) -> Self {
        Self { base: Box::new(B::blank(0)), layout, order: Order::new(), faults: Vec::new() }
    }

    fn edit(&mut self, change: impl FnOnce(&mut Sink<'_>)) {
        let mut sink = Sink { node: self.base.node_mut(), layout: self.layout, order: std::mem::take(&mut self.order) };
        change(&mut sink);
        self.order = sink.order;
    }

    /// Replaces a single member's value, or adds one to a list.
    #[must_use]
    pub fn set<T, M>(mut self, member: usize, value: impl Input<T, M>) -> Self {
        note_fault(&mut self.faults, self.layout, member, value.fault());
        self.edit(|sink| sink.set(member, value));
        self
    }

    /// Gives a member the value that its rules state.
    #[must_use]
    pub fn make(mut self, member: usize) -> Self {
        self.edit(|sink| {
            sink.clear(member);
            sink.make(member);
        });
        self
    }

    /// Removes a member's values.
    #[must_use]
    pub fn clear(mut self, member: usize) -> Self {
        self.faults.retain(|fault| fault.0 != member);
        self.edit(|sink| sink.clear(member));
        self
    }

    /// Removes those of a list's values that are in a slice which has no member of its own.
    #[must_use]
    pub fn clear_slice(mut self, member: usize, key: SliceKey) -> Self {
        self.edit(|sink| sink.clear_slice(member, key));
        self
    }

    /// Checks the value and makes it a `T`.
    ///
    /// # Errors
    /// A report of every rule that it breaks.
    pub fn build<T: Proof<Base = B>>(mut self) -> Result<T, Report> {
        let labels = settle(Sink { node: self.base.node_mut(), layout: self.layout, order: self.order }, &self.faults)?;
        T::load(self.base.node_mut(), &labels).ok_or_else(|| misfit(self.layout))
    }
}

impl<B: Item> fmt::Debug for Draft<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.base.node().fmt(f)
    }
}

/// A single member's new value replaces the old one's fault too.
fn note_fault(faults: &mut Vec<(usize, &'static str)>, layout: &Layout, member: usize, fault: Option<&'static str>) {
    if layout.members.get(member).is_some_and(|member| member.single) {
        faults.retain(|fault| fault.0 != member);
    }
    faults.extend(fault.map(|fault| (member, fault)));
}

/// An error about one member as a whole.
fn member_error(layout: &Layout, member: &Member, code: IssueCode, message: String) -> Issue {
    let step = Step { slice: member.slice.map(Into::into), ..Step::named(member.element) };
    Issue::error(code, message).at(step).at(Step::named(layout.type_name()))
}

fn settle(mut sink: Sink<'_>, faults: &[(usize, &'static str)]) -> Result<Labels, Report> {
    let mut report = Report::default();
    report.extend(faults.iter().filter_map(|(member, fault)| {
        Some(member_error(sink.layout, sink.layout.members.get(*member)?, IssueCode::ReferenceFormat, (*fault).into()))
    }));
    let mut report = report.into_result()?;
    sink.finish();
    let mut labels = Labels::default();
    conforming(&sink.node, sink.layout, Origin::Made, &Limits::DEFAULT, &mut labels)?;
    let Some(holder) = sink.node.as_node().holder() else { return Ok(labels) };
    let found = order_of(holder, holder.present(), sink.layout.bindings(), &labels);
    // A value given for an optional slice must not slip quietly in among the others.
    for (given, _) in sink.order.iter().zip(found).filter(|(given, found)| **given != *found) {
        let Some((member, bound)) = given.1.and_then(|at| sink.layout.members.get(at).zip(sink.layout.bound().get(at)))
        else {
            continue;
        };
        let paths: Vec<_> =
            bound.element.slicing.iter().flat_map(|slicing| &slicing.by).map(|by| by.1.as_str()).collect();
        if member.slice.is_some() && !paths.iter().any(|path| path.contains("resolve()")) {
            let advice =
                if paths.is_empty() { String::new() } else { format!(": set its `{}`", paths.join("` and `")) };
            let message = format!("the value is not recognised as this slice{advice}");
            report.extend([member_error(sink.layout, member, IssueCode::SlicingUnrecognised, message)]);
        }
    }
    report.into_result().map(|_| labels)
}

impl Sink<'_> {
    pub(super) fn set<T, M>(&mut self, member: usize, value: impl Input<T, M>) {
        let replaced = self.replaced(member);
        if let Some(place) = self.place(member) {
            value.put(place);
        }
        self.replace(member, replaced);
    }

    /// Where in a list the value is that a single member's next one replaces.
    fn replaced(&self, member: usize) -> Option<usize> {
        self.layout.members.get(member).filter(|member| member.single).and_then(|_| self.indexes(member).pop())
    }

    /// Moves the value just added to where the old one is, so that an edit keeps the list's order.
    fn replace(&mut self, member: usize, old: Option<usize>) {
        let (Some(bound), Some(old)) = (self.layout.bound().get(member), old) else { return };
        let Spot::Field(field) = bound.place else { return };
        if let Some(slot) = self.slot(field).filter(|slot| slot.count() > 1) {
            slot.edit(Edit::Swap(old, slot.count() - 1));
            slot.edit(Edit::Pop);
        }
        if bound.shared {
            self.order.pop();
        }
    }

    fn clear_slice(&mut self, member: usize, key: SliceKey) {
        let mut indexes = self.indexes(member);
        let Some(Spot::Field(field)) = self.layout.bound().get(member).map(|bound| bound.place) else { return };
        let Some(slot) = self.slot(field) else { return };
        indexes.retain(|index| slot.get(*index).is_some_and(|value| key.matches(value)));
        slot.retain(|index, _| indexes.binary_search(&index).is_err());
        let mut places = 0_usize..;
        self.order
            .retain(|entry| entry.0 != field || places.next().is_some_and(|at| indexes.binary_search(&at).is_err()));
    }

    fn clear(&mut self, member: usize) {
        let indexes = self.indexes(member);
        match (self.layout.bound().get(member).map(|bound| bound.place), &mut self.node) {
            (Some(Spot::Field(field)), _) => {
                self.slot(field)
                    .into_iter()
                    .for_each(|slot| slot.retain(|index, _| indexes.binary_search(&index).is_err()));
                self.order.retain(|entry| entry.1 != Some(member));
            }
            (Some(Spot::Value), NodeMut::Primitive(raw, _)) => raw.set_text(""),
            _ => {}
        }
    }
}

/// Makes a value of a profile struct around its one main member.
pub(super) fn wrap<T, M>(place: Place<'_>, layout: &'static Layout, member: usize, value: impl Input<T, M>) {
    let mut sink = Sink::begin(place, layout);
    sink.set(member, value);
    sink.finish();
}
