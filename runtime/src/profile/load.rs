//! Moves the elements of a checked base value into a profile struct's fields.

use std::fmt;
use std::ops::Range;

use super::layout::{Bindings, Bound, Layout, Order, Spot};
use super::{NonEmpty, Part};
use crate::check::Labels;
use crate::model::{Element, Node, NodeMut, Raw, Slot, bits};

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
    bindings: &'static Bindings,
    labels: &'a Labels,
    /// The fields that hold something.
    present: u64,
    /// A primitive's own value, without its id and extensions.
    value: Raw,
}

/// The values of one member.
#[derive(Default)]
struct Values<'a> {
    /// Its field, or else a primitive's own value.
    slot: Option<&'a mut dyn Slot>,
    value: Option<NodeMut<'a>>,
    sharing: Sharing<'a>,
    left: Range<usize>,
}

/// If members share a field: each value's slice, and the member in hand.
type Sharing<'a> = Option<(&'a [Option<u32>], &'static Bound, usize)>;

#[inline]
fn is_ours(sharing: Sharing<'_>, index: usize) -> bool {
    sharing.is_none_or(|(slices, bound, member)| bound.owner(slices.get(index).copied().flatten()) == Some(member))
}

impl Values<'_> {
    fn next(&mut self) -> Option<Held<'_>> {
        let Some(slot) = &mut self.slot else { return self.value.take().map(Held::Own) };
        Some(Held::In(&mut **slot, self.left.find(|index| is_ours(self.sharing, *index))?))
    }
}

/// Where one value is.
enum Held<'a> {
    In(&'a mut dyn Slot, usize),
    /// It is a primitive's own value.
    Own(NodeMut<'a>),
}

impl Held<'_> {
    #[inline]
    fn load<T: Part>(self, labels: &Labels) -> Option<T> {
        let node = match self {
            Self::In(slot, index) => match T::take(slot, index) {
                None => slot.get_mut(index)?,
                taken => return taken,
            },
            Self::Own(node) => node,
        };
        T::load(node, labels)
    }
}

impl<'a> Source<'a> {
    /// Starts on a value of the layout's base type.
    pub fn new(node: NodeMut<'a>, layout: &'static Layout, labels: &'a Labels) -> Self {
        let present = node.as_node().holder().map_or(0, Element::present);
        let value = node.as_node().text().map_or(Raw::EMPTY, Raw::new);
        Self { node, bindings: layout.bindings(), labels, present, value }
    }

    /// Takes the value of a member that is `T`.
    #[inline]
    pub fn one<T: Part>(&mut self, member: usize) -> Option<T> {
        self.sole(member)?
    }

    /// Takes the value of a member that is `Option<T>`.
    #[inline]
    pub fn optional<T: Part>(&mut self, member: usize) -> Option<Option<T>> {
        if self.is_absent(member) { Some(None) } else { self.sole(member) }
    }

    /// Takes the values of a member that is `Vec<T>`.
    #[inline]
    pub fn list<T: Part>(&mut self, member: usize) -> Option<Vec<T>> {
        if self.is_absent(member) { Some(Vec::new()) } else { self.present_list(member) }
    }

    fn present_list<T: Part>(&mut self, member: usize) -> Option<Vec<T>> {
        let (labels, mut values) = (self.labels, self.values(member)?);
        if let (Some(slot), None) = (&mut values.slot, values.sharing)
            && let Some(all) = T::take_all(&mut **slot)
        {
            return Some(all);
        }
        let mut found = Vec::with_capacity(if values.sharing.is_some() { 0 } else { values.left.len() });
        while let Some(held) = values.next() {
            found.reserve_exact(usize::from(found.is_empty()));
            found.push(held.load(labels)?);
        }
        Some(found)
    }

    /// Takes the values of a member that is `NonEmpty<T>`.
    #[inline]
    pub fn non_empty<T: Part>(&mut self, member: usize) -> Option<NonEmpty<T>> {
        NonEmpty::new(self.present_list(member)?)
    }

    #[inline]
    fn is_absent(&self, member: usize) -> bool {
        self.bindings.members.get(member).is_some_and(|bound| bound.bit != u64::MAX && bound.bit & self.present == 0)
    }

    /// Takes a member's value if it has one. `None` if it has more, or one that does not fit.
    fn sole<T: Part>(&mut self, member: usize) -> Option<Option<T>> {
        let labels = self.labels;
        self.sole_place(member)?.map_or(Some(None), |held| held.load(labels).map(Some))
    }

    fn sole_place(&mut self, member: usize) -> Option<Option<Held<'_>>> {
        let bound = self.bindings.members.get(member)?;
        if let (Spot::Field(field), true, NodeMut::Element(_)) = (bound.place, bound.is_sole, &self.node) {
            let NodeMut::Element(holder) = &mut self.node else { return None };
            return Some((self.present & bound.bit != 0).then(|| Held::In(holder.field_mut(field), 0)));
        }
        self.sole_among_others(member)
    }

    #[inline(never)]
    fn sole_among_others(&mut self, member: usize) -> Option<Option<Held<'_>>> {
        let Values { slot, value, sharing, left } = self.values(member)?;
        let Some(slot) = slot else { return Some(value.map(Held::Own)) };
        let mut ours = left.filter(|index| is_ours(sharing, *index));
        match (ours.next(), ours.next()) {
            (first, None) => Some(first.map(|index| Held::In(slot, index))),
            _ => None,
        }
    }

    #[inline(always)]
    fn values(&mut self, member: usize) -> Option<Values<'_>> {
        let (bound, mut values) = (self.bindings.members.get(member)?, Values::default());
        match (bound.place, &mut self.node) {
            (Spot::Field(field), node) if self.present >> field & 1 != 0 => {
                let holder = node.reborrow().into_existing_holder()?;
                values.sharing = bound.shared.then(|| (self.labels.get(holder, field, bound.element), bound, member));
                let slot = holder.field_mut(field);
                (values.left, values.slot) = (0..slot.count(), Some(slot));
            }
            (Spot::Value, NodeMut::Primitive(_, ty)) if !self.value.text().is_empty() => {
                values.value = Some(NodeMut::Primitive(&mut self.value, *ty));
            }
            (Spot::Nowhere, _) => return None,
            _ => {}
        }
        Some(values)
    }

    /// Takes what no member has taken. It comes last.
    pub fn rest(self) -> Rest {
        let Self { node, bindings, labels, present, .. } = self;
        let Some(holder) = node.into_existing_holder() else { return Rest::default() };
        let order = order_of(holder, present, bindings, labels);
        if present & !bindings.held == 0 && order.iter().all(|(_, member)| member.is_some()) {
            return Rest { order, others: None };
        }
        for field in bits(present & bindings.held) {
            let mut owners = order.iter().filter(|entry| entry.0 == field);
            holder.field_mut(field).retain(|_, _| owners.next().is_some_and(|(_, member)| member.is_none()));
        }
        let node = Node::Element(holder);
        let json = crate::format::json::to_text(node).as_str().into();
        Rest { order, others: Some(Box::new((json, node.child_text("id").map(String::from)))) }
    }
}

/// Which member each value of the shared elements belongs to, by the checker's labels.
pub(super) fn order_of(holder: &dyn Element, present: u64, bindings: &Bindings, labels: &Labels) -> Order {
    let mut order = Order::new();
    for &(field, first) in bindings.shared.iter().filter(|(field, _)| present >> field & 1 != 0) {
        let Some(bound) = bindings.members.get(first) else { continue };
        let slices = labels.get(holder, field, bound.element);
        let entry = |index: usize| (field, bound.owner(slices.get(index).copied().flatten()));
        // A single value may have been taken already.
        order.extend((0..holder.field(field).count().max(1)).map(entry));
    }
    order
}
