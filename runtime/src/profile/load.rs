//! Moves the elements of a checked base value into a profile struct's fields.

use std::fmt;

use super::layout::{Bound, Layout, Order, Spot};
use super::{NonEmpty, Part};
use crate::check::Labels;
use crate::primitive::Raw;
use crate::view::{Element, Node, NodeMut, bits};

/// The field of a profile struct that keeps what the others cannot: the order of values across slices, and every
/// element that has no field of its own.
///
/// A struct with a slice needs one. A struct without one refuses the elements that it has no field for.
#[derive(Clone, PartialEq, Eq, Default)]
pub struct Rest {
    pub(super) order: Order,
    /// The other elements as JSON, and the id if that is among them.
    pub(super) others: Option<Box<(String, Option<String>)>>,
}

impl Rest {
    #[doc(hidden)]
    pub fn id(&self) -> Option<&str> {
        self.others.as_ref()?.1.as_deref()
    }
}

impl fmt::Debug for Rest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.others.as_ref().map_or("..", |others| &others.0))
    }
}

/// A checked base value that is being taken apart.
pub struct Source<'a> {
    node: NodeMut<'a>,
    bound: &'static [Bound],
    labels: &'a Labels,
    /// The fields that hold something.
    present: u64,
}

impl<'a> Source<'a> {
    /// Starts on a value of the layout's base type.
    pub fn new(node: NodeMut<'a>, layout: &'static Layout, labels: &'a Labels) -> Self {
        let present = node.as_node().holder().map_or(0, Element::present);
        Self { node, bound: layout.bound(), labels, present }
    }

    /// Takes the value of a member that is `T`.
    #[inline]
    pub fn one<T: Part>(&mut self, member: usize) -> Option<T> {
        self.optional(member)?
    }

    /// Takes the value of a member that is `Option<T>`.
    #[inline]
    pub fn optional<T: Part>(&mut self, member: usize) -> Option<Option<T>> {
        let mut found = None;
        self.each(member, &mut |node, labels| found.replace(T::load(node, labels)?).is_none().then_some(()))?;
        Some(found)
    }

    /// Takes the values of a member that is `Vec<T>`.
    #[inline]
    pub fn list<T: Part>(&mut self, member: usize) -> Option<Vec<T>> {
        let mut found = Vec::new();
        self.each(member, &mut |node, labels| {
            found.reserve_exact(usize::from(found.is_empty()));
            T::load(node, labels).map(|value| found.push(value))
        })?;
        Some(found)
    }

    /// Takes the values of a member that is `NonEmpty<T>`.
    #[inline]
    pub fn non_empty<T: Part>(&mut self, member: usize) -> Option<NonEmpty<T>> {
        NonEmpty::new(self.list(member)?)
    }

    #[inline]
    fn each(&mut self, member: usize, take: &mut dyn FnMut(NodeMut<'_>, &Labels) -> Option<()>) -> Option<()> {
        match self.bound.get(member)?.place {
            Spot::Field(field) if self.present >> field & 1 == 0 => Some(()),
            _ => self.each_present(member, take),
        }
    }

    fn each_present(&mut self, member: usize, take: &mut dyn FnMut(NodeMut<'_>, &Labels) -> Option<()>) -> Option<()> {
        let (all, labels) = (self.bound, self.labels);
        let bound = all.get(member)?;
        let field = match (bound.place, self.node.as_node()) {
            (Spot::Field(field), _) => field,
            (Spot::Value, Node::Primitive(raw, ty)) if !raw.text().is_empty() => {
                return take(NodeMut::Primitive(&mut Raw::new(raw.text()), ty), labels);
            }
            (Spot::Value, _) => return Some(()),
            (Spot::Nowhere, _) => return None,
        };
        let holder = self.holder()?;
        let slices = if bound.shared { labels.get(holder, field, bound.element) } else { &[] };
        let slot = holder.field_mut(field);
        for index in 0..slot.count() {
            if !bound.shared || owner(all, field, slices.get(index).copied().flatten()) == Some(member) {
                take(slot.get_mut(index)?, labels)?;
            }
        }
        Some(())
    }

    fn holder(&mut self) -> Option<&mut dyn Element> {
        let version = self.node.as_node().holder()?.info().version;
        Some(self.node.reborrow().into_holder(version))
    }

    /// Takes what no member has taken. It comes last.
    pub fn rest(mut self) -> Rest {
        let (all, labels, present) = (self.bound, self.labels, self.present);
        let Some(holder) = self.holder() else { return Rest::default() };
        let order = order_of(holder, present, all, labels);
        let is_left = |field: usize| all.iter().all(|bound| bound.place != Spot::Field(field));
        if order.iter().all(|(_, member)| member.is_some()) && !bits(present).any(is_left) {
            return Rest { order, others: None };
        }
        for field in bits(present).filter(|field| !is_left(*field)) {
            let mut owners = order.iter().filter(|entry| entry.0 == field);
            holder.field_mut(field).retain(|_, _| owners.next().is_some_and(|(_, member)| member.is_none()));
        }
        let (mut json, node) = (String::new(), Node::Element(holder));
        crate::json::write(node, &mut json);
        Rest { order, others: Some(Box::new((json, node.child_text("id").map(String::from)))) }
    }
}

/// Which member each value of the shared elements belongs to, by the checker's labels.
pub(super) fn order_of(holder: &dyn Element, present: u64, all: &[Bound], labels: &Labels) -> Order {
    let mut order = Order::new();
    for field in bits(present) {
        if let Some(bound) = all.iter().find(|bound| bound.shared && bound.place == Spot::Field(field)) {
            let slices = labels.get(holder, field, bound.element);
            let entry = |index: usize| (field, owner(all, field, slices.get(index).copied().flatten()));
            order.extend((0..holder.field(field).count()).map(entry));
        }
    }
    order
}

/// The member for a slice, or else the one for the element's other values.
fn owner(all: &[Bound], field: usize, slice: Option<u32>) -> Option<usize> {
    let member = |slice| all.iter().position(|bound| bound.place == Spot::Field(field) && bound.slice == slice);
    slice.and_then(|slice| member(Some(slice as usize))).or_else(|| member(None))
}
