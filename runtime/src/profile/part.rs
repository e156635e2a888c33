//! The types that a profile struct's fields can have, and how a value of one moves out of and into a base value.

use std::any::Any;

use super::layout::Layout;
use super::store::Sink;
use super::write::Seen;
use crate::api::{Contained, ResourceType};
use crate::check::Labels;
use crate::model::{FieldInfo, Item, Many, Node, NodeMut, Raw, Slot, TypeRef, Version, variant_of};
use crate::rules::PartInfo;
use crate::text::PrimitiveType;

/// A base type or a profile type, as the type of a profile struct's field.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a profile",
    note = "use a FHIR type such as `r4::FhirString`, or a type with `#[derive(Profile)]`"
)]
pub trait Part: Sized {
    /// What it demands of a value.
    const INFO: PartInfo;
    /// Its table, if it is a profile struct.
    const LAYOUT: Option<fn() -> &'static Layout> = None;

    /// Moves a checked value out of a base value.
    fn load(from: NodeMut<'_>, labels: &Labels) -> Option<Self>;

    /// Moves a checked value out of a field whose values are of this very Rust type, which spares a copy.
    fn take(_field: &mut dyn Slot, _index: usize) -> Option<Self> {
        None
    }

    /// The same, for all the values of a list.
    fn take_all(_field: &mut dyn Slot) -> Option<Many<Self>> {
        None
    }

    /// A look at it.
    fn seen(&self) -> Seen<'_>;

    /// Moves it into a base value.
    fn store(self, into: Place<'_>);

    /// Its text, if it is a primitive.
    fn primitive_text(&self) -> Option<&str> {
        None
    }
}

/// What converts into one base type with nothing to check: a profile struct, or a resource to be contained.
pub trait Widen {
    /// That type.
    type Base: Item;

    /// Converts it.
    fn widen(self) -> Self::Base;
}

impl<T: ResourceType> Widen for Contained<T> {
    type Base = T::Base;

    fn widen(self) -> T::Base {
        self.into_base()
    }
}

/// A profile struct.
pub trait Proof: Part + Widen {
    /// Its table.
    fn layout() -> &'static Layout;

    /// Gives each field to the sink.
    fn drain(self, sink: &mut Sink<'_>);
}

/// Where a new value goes.
pub enum Place<'a> {
    /// At the end of a field, or in place of its one value.
    Field(&'a mut dyn Slot, &'static FieldInfo, &'static Version),
    /// Into a primitive, as its value.
    Value(&'a mut Raw),
    /// Into a blank value of the right type.
    Blank(NodeMut<'a>),
}

impl<'a> Place<'a> {
    /// Makes room for a value of the named type.
    pub(super) fn open(self, type_name: &str) -> NodeMut<'a> {
        match self {
            Self::Field(slot, field, version) => slot.add(field.variant_of(type_name, version).unwrap_or(0)),
            Self::Value(raw) => NodeMut::Primitive(raw, PrimitiveType::String),
            Self::Blank(node) => node,
        }
    }
}

impl<T: Item> Part for T {
    const INFO: PartInfo = match T::CODES {
        Some(codes) => PartInfo::Codes(codes),
        None => PartInfo::Base(T::TYPES),
    };

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(mut from: NodeMut<'_>, _: &Labels) -> Option<Self> {
        if let Some(same) = downcast::<T>(&mut from) {
            return Some(std::mem::replace(same, T::blank(0)));
        }
        let mut value = T::blank(variant_for(T::TYPES, from.as_node())?);
        transfer(from, value.node_mut())?;
        Some(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(field: &mut dyn Slot, index: usize) -> Option<Self> {
        let field: &mut dyn Any = field;
        if let Some(optional) = field.downcast_mut::<Option<T>>() {
            return optional.take();
        }
        if let Some(boxed) = field.downcast_mut::<Option<Box<T>>>() {
            return boxed.take().map(|value| *value);
        }
        // Any other value is moved by `load`.
        let is_enum = !matches!(T::TYPES, [TypeRef::Complex(_) | TypeRef::Primitive(_)]);
        let value = match is_enum.then_some(field)? {
            field if field.is::<T>() => field.downcast_mut()?,
            field => field.downcast_mut::<Many<T>>()?.0.as_mut_slice().get_mut(index)?,
        };
        Some(std::mem::replace(value, T::blank(0)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_all(field: &mut dyn Slot) -> Option<Many<Self>> {
        (field as &mut dyn Any).downcast_mut::<Many<T>>().map(std::mem::take)
    }

    #[inline]
    fn seen(&self) -> Seen<'_> {
        Seen::Base(self.node())
    }

    #[inline]
    fn store(mut self, mut into: Place<'_>) {
        if let Place::Field(field, ..) = &mut into {
            let field: &mut dyn Any = &mut **field;
            if let Some(optional) = field.downcast_mut::<Option<T>>() {
                return *optional = Some(self);
            } else if let Some(list) = field.downcast_mut::<Many<T>>() {
                return list.push(self);
            }
        }
        if let (Place::Value(_), NodeMut::Primitive(raw, _)) = (&into, self.node_mut()) {
            return merge_value(raw, into);
        }
        let mut to = into.open(self.node().type_name());
        match downcast::<T>(&mut to) {
            Some(same) => *same = self,
            None => drop(transfer(self.node_mut(), to)),
        }
    }

    fn primitive_text(&self) -> Option<&str> {
        self.node().text()
    }
}

#[inline]
fn downcast<'a, T: Any>(node: &'a mut NodeMut<'_>) -> Option<&'a mut T> {
    let NodeMut::Element(element) = node else { return None };
    (&mut **element as &mut dyn Any).downcast_mut()
}

#[inline]
fn variant_for(types: &[TypeRef], node: Node<'_>) -> Option<usize> {
    match node {
        Node::Element(element) => variant_of(types, node.type_name(), element.info().version),
        Node::Primitive(..) if types.len() == 1 => Some(0),
        Node::Primitive(_, ty) => types.iter().position(|other| other.name() == ty.name()),
    }
}

/// Moves a primitive, or copies a struct whose Rust type is not known here, as in a choice.
#[inline]
fn transfer(from: NodeMut<'_>, to: NodeMut<'_>) -> Option<()> {
    match (from, to) {
        (NodeMut::Primitive(from, _), NodeMut::Primitive(to, _)) => std::mem::swap(from, to),
        (NodeMut::Element(from), NodeMut::Element(to)) if std::ptr::eq(from.info(), to.info()) => {
            crate::model::copy_element(from, to);
        }
        _ => return None,
    }
    Some(())
}

/// Gives a primitive a value, and any extensions that came with it, beside those that it has.
fn merge_value(value: &Raw, into: Place<'_>) {
    let Place::Value(raw) = into else { return };
    raw.set_text(value.text());
    if let Some(extras) = value.extras() {
        crate::model::copy_element(extras, raw.extras_or_new(extras.info().version));
    }
}

/// Whether a value is of the FHIR type that a variant of a profile's choice holds.
pub fn is_part(info: PartInfo, node: &NodeMut<'_>) -> bool {
    let name = node.as_node().type_name();
    match info {
        PartInfo::Base(types) => types.iter().any(|ty| ty.name() == name),
        PartInfo::Codes(_) => name == "code",
        PartInfo::Profile(definition) => definition().type_name() == Some(name),
    }
}
