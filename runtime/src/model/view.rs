//! The one non-generic view of every model value. Reading, writing, checking and FHIRPath are written over it.

use std::any::Any;
use std::fmt;

use crate::model::{CodeSet, FieldInfo, Raw, TypeInfo, TypeKind, TypeRef, Version};
use crate::text::PrimitiveType;

/// A base struct: a resource, a datatype or a backbone element.
///
/// The types are `Send` and `Sync`, but no trait here demands it: proving that for each of a release's mutually
/// recursive types would take the compiler longer than all its other work.
pub trait Element: Any {
    /// Its table.
    fn info(&self) -> &'static TypeInfo;
    /// The field at this index of [`TypeInfo::fields`].
    fn field(&self, index: usize) -> &dyn Slot;
    /// The same, to change.
    fn field_mut(&mut self, index: usize) -> &mut dyn Slot;
    /// Bit `i` is set when field `i` holds something. A required single field always does, if only a blank.
    fn present(&self) -> u64;
}

/// A field, whether it holds one value, an optional one or a list.
pub trait Slot: Any {
    /// How many values it holds.
    fn count(&self) -> usize;
    /// The value at an index.
    fn get(&self, index: usize) -> Option<Node<'_>>;
    /// The same, to change.
    fn get_mut(&mut self, index: usize) -> Option<NodeMut<'_>>;
    /// Appends a blank value to a list, or puts one in place of a single value.
    fn add(&mut self, variant: usize) -> NodeMut<'_>;
    /// Makes one of the rarer changes. They share a method since each is compiled for every field type.
    fn edit(&mut self, edit: Edit);
}

/// A change to a field.
#[derive(Clone, Copy)]
pub enum Edit {
    /// Removes the last value. A required single field goes back to blank.
    Pop,
    /// Swaps two values of a list.
    Swap(usize, usize),
    /// Gives back a list's spare capacity.
    Shrink,
}

/// One value of a field: a primitive, a struct, a choice or any resource.
pub trait Item: Any + Sized {
    /// The types that it can be.
    const TYPES: &'static [TypeRef];
    /// The codes that its Rust type allows.
    const CODES: Option<&'static CodeSet> = None;
    /// A value with nothing in it, of the type at this index.
    fn blank(variant: usize) -> Self;
    /// Its view.
    fn node(&self) -> Node<'_>;
    /// The same, to change.
    fn node_mut(&mut self) -> NodeMut<'_>;
}

/// A base struct, known statically.
pub trait Struct: Item + Element {
    /// Its table.
    fn type_info() -> &'static TypeInfo;
}

/// A handle on one value.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    /// A primitive and its type.
    Primitive(&'a Raw, PrimitiveType),
    /// A struct.
    Element(&'a dyn Element),
}

/// A handle on one value, to change it.
pub enum NodeMut<'a> {
    /// A primitive and its type.
    Primitive(&'a mut Raw, PrimitiveType),
    /// A struct.
    Element(&'a mut dyn Element),
}

impl<'a> Node<'a> {
    /// The FHIR type's name.
    #[inline]
    pub fn type_name(self) -> &'static str {
        match self {
            Self::Primitive(_, ty) => ty.name(),
            Self::Element(element) => element.info().name,
        }
    }

    /// Whether it is of the named type or one derived from it.
    pub fn is_a(self, name: &str) -> bool {
        match self {
            Self::Primitive(_, ty) => ty.is_a(name),
            Self::Element(element) => element.info().is_a(name),
        }
    }

    /// Whether it is a resource.
    #[inline]
    pub fn is_resource(self) -> bool {
        matches!(self, Self::Element(element) if element.info().kind == TypeKind::Resource)
    }

    /// A primitive's value.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        match self {
            Self::Primitive(raw, _) => Some(raw.text()).filter(|text| !text.is_empty()),
            Self::Element(_) => None,
        }
    }

    /// What holds its children: the struct itself, or a primitive's id and extensions.
    #[inline]
    pub fn holder(self) -> Option<&'a dyn Element> {
        match self {
            Self::Primitive(raw, _) => raw.extras(),
            Self::Element(element) => Some(element),
        }
    }

    /// The fields that hold something, with their indexes.
    #[inline]
    pub fn fields(self) -> impl Iterator<Item = (usize, &'static FieldInfo, &'a dyn Slot)> {
        let holder = self.holder();
        let (mask, fields) = holder.map_or((0, &[][..]), |holder| (holder.present(), holder.info().fields));
        bits(mask).filter_map(move |index| Some((index, fields.get(index)?, holder?.field(index))))
    }

    /// The values of the named child (a choice by its bare name).
    pub fn children(self, name: &str) -> Values<'a> {
        let slot = self.holder().and_then(|holder| Some(holder.field(holder.info().field(name)?.0)));
        Values { slot, next: 0 }
    }

    /// The first value of the named child.
    pub fn child(self, name: &str) -> Option<Node<'a>> {
        self.children(name).next()
    }

    /// The text of the named primitive child.
    pub fn child_text(self, name: &str) -> Option<&'a str> {
        self.child(name)?.text()
    }

    /// Whether there is nothing in it at any depth. A resource always has its type.
    pub fn is_blank(self) -> bool {
        self.text().is_none() && !self.is_resource() && self.fields().all(|(_, _, s)| s.values().all(Node::is_blank))
    }

    /// What tells it from all other values of its type while it is borrowed.
    ///
    /// A struct and its first field may share an address, so a table of values of several types needs [`Self::identity`].
    #[inline]
    pub fn address(self) -> usize {
        match self {
            Self::Primitive(raw, _) => std::ptr::from_ref(raw).addr(),
            Self::Element(element) => std::ptr::from_ref(element).addr(),
        }
    }

    /// What tells it from all other values while it is borrowed: its address, and that of its type's table.
    pub fn identity(self) -> (usize, usize) {
        match self {
            Self::Primitive(..) => (self.address(), 0),
            Self::Element(element) => (self.address(), std::ptr::from_ref(element.info()).addr()),
        }
    }

    /// Whether both are the very same value in memory.
    pub fn is(self, other: Node<'_>) -> bool {
        match (self, other) {
            (Self::Primitive(a, _), Node::Primitive(b, _)) => std::ptr::eq(a, b),
            (Self::Element(a), Node::Element(b)) => std::ptr::addr_eq(a, b) && std::ptr::eq(a.info(), b.info()),
            _ => false,
        }
    }
}

impl<'a> NodeMut<'a> {
    /// The same value, to read.
    pub fn as_node(&self) -> Node<'_> {
        match self {
            Self::Primitive(raw, ty) => Node::Primitive(raw, *ty),
            Self::Element(element) => Node::Element(&**element),
        }
    }

    /// The same handle for a shorter time.
    pub fn reborrow(&mut self) -> NodeMut<'_> {
        match self {
            Self::Primitive(raw, ty) => NodeMut::Primitive(raw, *ty),
            Self::Element(element) => NodeMut::Element(&mut **element),
        }
    }

    /// What holds its children; a primitive gets room for them if it has none.
    pub fn into_holder(self, version: &Version) -> &'a mut dyn Element {
        match self {
            Self::Primitive(raw, _) => raw.extras_or_new(version),
            Self::Element(element) => element,
        }
    }

    /// What holds its children, if anything does.
    #[inline]
    pub fn into_existing_holder(self) -> Option<&'a mut dyn Element> {
        match self {
            Self::Primitive(raw, _) => Some(raw.extras_or_new(raw.extras()?.info().version)),
            Self::Element(element) => Some(element),
        }
    }

    /// Makes this blank value a copy of another of the same type.
    pub fn copy_from(self, source: Node<'_>) {
        match (self, source) {
            (Self::Primitive(raw, _), Node::Primitive(source, _)) => *raw = source.clone(),
            (Self::Element(element), Node::Element(source)) => copy_element(source, element),
            _ => {}
        }
    }
}

/// The values of one field.
#[derive(Clone)]
pub struct Values<'a> {
    slot: Option<&'a dyn Slot>,
    next: usize,
}

impl<'a> Iterator for Values<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let node = self.slot?.get(self.next)?;
        self.next += 1;
        Some(node)
    }
}

impl dyn Element {
    /// The text of a single primitive field.
    #[inline]
    pub fn text_at(&self, index: usize) -> Option<&str> {
        self.field(index).get(0).and_then(Node::text)
    }
}

impl dyn Slot {
    /// Each of its values.
    #[inline]
    pub fn values(&self) -> Values<'_> {
        Values { slot: Some(self), next: 0 }
    }

    /// Removes the values at the indexes that `keep` refuses, keeping the others in order.
    pub fn retain(&mut self, mut keep: impl FnMut(usize, Node<'_>) -> bool) {
        let (count, mut kept) = (self.count(), 0);
        for index in 0..count {
            if self.get(index).is_some_and(|node| keep(index, node)) {
                if kept != index {
                    self.edit(Edit::Swap(kept, index));
                }
                kept += 1;
            }
        }
        (kept..count).for_each(|_| self.edit(Edit::Pop));
    }
}

/// The indexes of a mask's set bits, lowest first.
#[inline]
pub fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(index)
    })
}

/// Copies every field into a blank struct of the same type. This is every base struct's `Clone`.
pub fn copy_element(source: &dyn Element, target: &mut dyn Element) {
    let version = source.info().version;
    for (index, field, slot) in Node::Element(source).fields() {
        let into = target.field_mut(index);
        for value in slot.values() {
            into.add(field.variant_of(value.type_name(), version).unwrap_or(0)).copy_from(value);
        }
        into.edit(Edit::Shrink);
    }
}

/// Equal in type, text and order at every depth.
impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        let (mut ours, mut theirs) = (self.fields(), other.fields());
        self.type_name() == other.type_name()
            && self.text() == other.text()
            && ours.all(|(i, _, a)| theirs.next().is_some_and(|(j, _, b)| i == j && a.values().eq(b.values())))
            && theirs.next().is_none()
    }
}

/// Shows only the fields that hold something.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = match *self {
            Self::Primitive(raw, ty) if raw.extras().is_none() => {
                return if ty.is_quoted() { raw.text().fmt(f) } else { f.write_str(raw.text()) };
            }
            Self::Primitive(_, ty) => f.debug_struct(ty.name()),
            Self::Element(element) => f.debug_struct(element.info().path),
        };
        if let Some(text) = self.text() {
            out.field("value", &text);
        }
        for (_, field, slot) in self.fields() {
            match slot.get(0) {
                Some(value) if !field.list => out.field(field.name, &value),
                _ => out.field(field.name, &slot.values().collect::<Vec<_>>()),
            };
        }
        out.finish()
    }
}
