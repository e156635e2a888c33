//! Writes a profile struct as JSON straight from its fields, just as its base value would be written.
//!
//! A step gives `None` for the rare shapes that it leaves to that base value: elements kept in [`Rest`], and ids or
//! extensions in a list of primitives.

use super::Rest;
use super::layout::{Layout, Spot};
use crate::format::json::{Key, Keys, write};
use crate::model::{Node, TypeInfo, TypeRef};
use crate::syntax::json::output::Output;

/// The most members that may share one element.
const SHARERS: usize = 32;

/// A look at one value of a profile struct's field.
#[derive(Clone, Copy)]
pub enum Seen<'a> {
    /// A value of a base type.
    Base(Node<'a>),
    /// A profile struct.
    Struct(&'a dyn Fields),
}

/// A profile struct's fields, by their places in its layout.
pub trait Fields {
    /// Its table, and what its fields do not hold.
    fn outline(&self) -> (&'static Layout, Option<&Rest>);

    /// The `member_bit` of each member that has a value.
    fn filled(&self) -> u64;

    /// One of a member's values.
    fn value(&self, member: usize, index: usize) -> Option<Seen<'_>>;
}

/// A struct of a resource or a datatype as JSON, with no white space.
pub fn to_json(value: &dyn Fields) -> Option<String> {
    let (mut out, (layout, rest)) = (Output::new(), value.outline());
    let [TypeRef::Complex(_)] = layout.base else { return None };
    object(value, (layout, rest), &mut out)?.then(|| out.finish())
}

/// Appends the object that has a struct's children, unless it would be empty. Tells whether it did.
fn object(value: &dyn Fields, (layout, rest): (&'static Layout, Option<&Rest>), out: &mut Output) -> Option<bool> {
    let (bindings, start) = (layout.bindings(), out.end);
    let info: &'static TypeInfo = bindings.holder.filter(|_| rest.is_none_or(|rest| rest.others.is_none()))?;
    let keys = Keys::of(info);
    write::resource_type(info, out);
    let filled = value.filled();
    for (field, _, members) in bindings.by_field.iter().filter(|(_, mask, _)| mask & filled != 0) {
        if let [(member, false)] = **members {
            if let Some(first) = value.value(member, 0) {
                let mut next = 1..;
                property(keys, *field, first, &mut || value.value(member, next.next()?), out)?;
            }
            continue;
        }
        let mut owners = rest?.order.iter().filter(|entry| entry.0 == *field);
        let mut written = (members.len() <= SHARERS).then_some([0_u32; SHARERS])?;
        let mut next = || {
            let member = owners.next()?.1?;
            let count = written.get_mut(members.iter().position(|sharer| sharer.0 == member)?)?;
            *count += 1;
            value.value(member, *count as usize - 1)
        };
        if let Some(first) = next() {
            property(keys, *field, first, &mut next, out)?;
        }
    }
    Some(write::enclose(start, *b"{}", out))
}

/// Appends a field's property, given its first value and a way to the others.
#[inline(always)]
fn property<'a>(
    keys: &Keys,
    field: usize,
    first: Seen<'a>,
    next: &mut dyn FnMut() -> Option<Seen<'a>>,
    out: &mut Output,
) -> Option<()> {
    let key = match first {
        Seen::Base(node) => keys.holding(field, node)?,
        Seen::Struct(value) => keys.of_type(field, *value.outline().0.base.first()?)?,
    };
    match (first, key.ty) {
        _ if key.field.list => list(key, first, next, out)?,
        (Seen::Base(Node::Primitive(raw, _)), TypeRef::Primitive(ty)) => write::primitive(key, raw, ty, out),
        (Seen::Struct(value), TypeRef::Primitive(_)) => extended_primitive(key, value, out)?,
        _ => member(out, |out| key.open(out), |out| item(key, first, out))?,
    }
    Some(())
}

fn list<'a>(key: &Key, first: Seen<'a>, next: &mut dyn FnMut() -> Option<Seen<'a>>, out: &mut Output) -> Option<()> {
    let items = |out: &mut Output| {
        let start = out.end;
        for value in std::iter::successors(Some(first), |_| next()) {
            member(out, |out| out.byte(b','), |out| item(key, value, out))?;
        }
        Some(write::enclose(start, *b"[]", out))
    };
    member(out, |out| key.open(out), items)
}

/// Appends an object, or a primitive that is a value alone. Tells whether it did.
fn item(key: &Key, value: Seen<'_>, out: &mut Output) -> Option<bool> {
    match (value, key.ty) {
        (Seen::Base(Node::Element(element)), _) => Some(write::object(element, out)),
        (Seen::Base(node), TypeRef::Primitive(ty)) if node.holder().is_none() => {
            write::scalar(node.text()?, ty, out);
            Some(true)
        }
        (Seen::Base(_), _) => None,
        (Seen::Struct(value), TypeRef::Primitive(_)) => {
            let has_extras = object(value, value.outline(), out)?;
            item(key, own_value(value).filter(|_| !has_extras)?, out)
        }
        (Seen::Struct(value), _) => object(value, value.outline(), out),
    }
}

/// Appends the two properties of a struct that stands for a primitive.
#[inline(never)]
fn extended_primitive(key: &Key, value: &dyn Fields, out: &mut Output) -> Option<()> {
    if let Some(own) = own_value(value) {
        member(out, |out| key.open(out), |out| item(key, own, out))?;
    }
    member(out, |out| key.open_extras(out), |out| object(value, value.outline(), out))
}

fn own_value(primitive: &dyn Fields) -> Option<Seen<'_>> {
    let member = primitive.outline().0.bound().iter().position(|bound| bound.place == Spot::Value)?;
    primitive.value(member, 0)
}

/// Appends an opening and a value, or neither if the value is empty.
#[inline(always)]
fn member(
    out: &mut Output,
    open: impl FnOnce(&mut Output),
    value: impl FnOnce(&mut Output) -> Option<bool>,
) -> Option<()> {
    let start = out.end;
    open(out);
    if !value(out)? {
        out.end = start;
    }
    Some(())
}
