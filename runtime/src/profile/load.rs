//! Moves the elements of a checked base value into a profile struct's fields.

use std::any::Any;
use std::fmt;

use thin_vec::ThinVec;

use super::Part;
use super::layout::{Bindings, Layout, Order, Spot};
use crate::check::Labels;
use crate::model::{Element, Item, Many, Node, NodeMut, Raw, Slot, TypeRef, bits};
use crate::text::PrimitiveType;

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

/// A value whose Rust type is not known to the derive, with a field for each member.
pub struct Opened<'a> {
    node: NodeMut<'a>,
    bindings: &'static Bindings,
    /// Stands for a primitive's own value, and for a field of a primitive that has no id and no extensions.
    spare: Option<Own>,
}

/// A primitive's own value, without its id and extensions.
struct Own(Raw, PrimitiveType);

impl Item for Own {
    const TYPES: &'static [TypeRef] = &[];

    fn blank(_: usize) -> Self {
        Self(Raw::EMPTY, PrimitiveType::String)
    }
    fn node(&self) -> Node<'_> {
        Node::Primitive(&self.0, self.1)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Primitive(&mut self.0, self.1)
    }
}

impl<'a> Opened<'a> {
    /// Starts on a value of the layout's base type.
    pub fn new(node: NodeMut<'a>, layout: &'static Layout) -> Self {
        Self { node, bindings: layout.bindings(), spare: None }
    }

    /// The field that has a member's values. `None` if the base type has no such element.
    pub fn field(&mut self, member: usize) -> Option<&mut dyn Slot> {
        self.spare = None;
        match (self.bindings.members.get(member)?.place, self.node.reborrow()) {
            (Spot::Nowhere, _) => return None,
            (Spot::Field(field), node) => {
                if let Some(holder) = node.into_existing_holder() {
                    return Some(holder.field_mut(field));
                }
            }
            (Spot::Value, NodeMut::Primitive(raw, ty)) if !raw.text().is_empty() => {
                self.spare = Some(Own(Raw::new(raw.text()), ty));
            }
            (Spot::Value, _) => {}
        }
        Some(&mut self.spare)
    }

    /// The value itself.
    pub fn node_mut(&mut self) -> NodeMut<'_> {
        self.node.reborrow()
    }
}

/// The struct behind a handle.
#[inline]
pub fn as_base<T: Any>(node: NodeMut<'_>) -> Option<&mut T> {
    let NodeMut::Element(element) = node else { return None };
    (element as &mut dyn Any).downcast_mut()
}

// Where the derive names the base struct's field, inlining turns each of the next functions into a plain move.

/// Takes a field's value, if it has one. `None` if it has more, or one that does not fit.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take_optional<T: Part>(field: &mut dyn Slot, labels: &Labels) -> Option<Option<T>> {
    match field.count() {
        0 => Some(None),
        1 => take(field, 0, labels).map(Some),
        _ => None,
    }
}

/// [`take_optional`], for a member that keeps its value in a box.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take_boxed<T: Part + Any>(field: &mut dyn Slot, labels: &Labels) -> Option<Option<Box<T>>> {
    match (field as &mut dyn Any).downcast_mut::<Option<Box<T>>>() {
        Some(same) => Some(same.take()),
        None => Some(take_optional(field, labels)?.map(Box::new)),
    }
}

/// Takes a field's values.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn take_list<T: Part>(field: &mut dyn Slot, labels: &Labels) -> Option<Many<T>> {
    match T::take_all(field) {
        None if field.count() > 0 => take_each(0..field.count(), field, labels),
        all => Some(all.unwrap_or_default()),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take<T: Part>(field: &mut dyn Slot, index: usize, labels: &Labels) -> Option<T> {
    match T::take(field, index) {
        None => T::load(field.get_mut(index)?, labels),
        taken => taken,
    }
}

#[inline(never)]
fn take_each<T: Part>(
    indexes: impl Iterator<Item = usize> + Clone,
    field: &mut dyn Slot,
    labels: &Labels,
) -> Option<Many<T>> {
    let mut list = Many(ThinVec::with_capacity(indexes.clone().count()));
    for index in indexes {
        list.0.push(take(field, index, labels)?);
    }
    Some(list)
}

/// What a struct with a [`Rest`] must know of its base value before that is taken apart.
pub struct Source {
    bindings: &'static Bindings,
    /// The fields that hold something.
    present: u64,
    order: Order,
}

impl Source {
    /// Starts on a value of the layout's base type.
    pub fn new(node: NodeMut<'_>, layout: &'static Layout, labels: &Labels) -> Self {
        let (bindings, holder) = (layout.bindings(), node.into_existing_holder());
        let present = holder.as_ref().map_or(0, |holder| holder.present());
        Self { bindings, present, order: holder.map(|it| order_of(it, present, bindings, labels)).unwrap_or_default() }
    }

    /// [`take_optional`], for a member that shares its field.
    #[inline]
    pub fn optional<T: Part>(&self, member: usize, field: &mut dyn Slot, labels: &Labels) -> Option<Option<T>> {
        let mut own = self.indexes(member);
        match (own.next(), own.next()) {
            (None, _) => Some(None),
            (Some(index), None) => take(field, index, labels).map(Some),
            _ => None,
        }
    }

    /// [`take_list`], for a member that shares its field.
    #[inline]
    pub fn list<T: Part>(&self, member: usize, field: &mut dyn Slot, labels: &Labels) -> Option<Many<T>> {
        match self.indexes(member).next() {
            None => Some(Many::new()),
            Some(_) => take_each(self.indexes(member), field, labels),
        }
    }

    /// Where in its field each value of a member is.
    #[inline]
    fn indexes(&self, member: usize) -> impl Iterator<Item = usize> + Clone {
        let first = self.order.iter().position(|entry| entry.1 == Some(member)).unwrap_or(self.order.len());
        let (before, own) = self.order.split_at(first);
        let field = own.first().map(|entry| entry.0);
        let start = before.iter().rev().take_while(|entry| Some(entry.0) == field).count();
        (start..).zip(own).filter(move |(_, entry)| entry.1 == Some(member)).map(|(index, _)| index)
    }

    /// Takes what no member has taken. It comes last.
    pub fn rest(self, node: NodeMut<'_>) -> Rest {
        let Self { bindings, present, order } = self;
        let Some(holder) = node.into_existing_holder() else { return Rest::default() };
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
        order.extend((0..holder.field(field).count()).map(entry));
    }
    order
}
