//! The view to serde's data model.

use std::any::type_name;

use compact_str::format_compact;
use serde_core::ser::{self, Serialize, SerializeMap, SerializeSeq, SerializeStruct, Serializer};

use super::{Format, RAW_VALUE};
use crate::format::json::{Keys, to_text};
use crate::model::{Element, Node, Slot, TypeKind, bits};
use crate::text::{PrimitiveType, calendar};

/// Writes a value to any format.
pub fn serialize_node<S: Serializer>(node: Node<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    // `serde_json::to_string` and `to_vec` would write the very bytes that our own writer does, at half its speed.
    if type_name::<S>() == type_name::<&mut serde_json::Serializer<&mut Vec<u8>>>() {
        return verbatim(&to_text(node), serializer);
    }
    Value(node, Format::with_error::<S::Error>()).serialize(serializer)
}

/// Hands JSON text to `serde_json` as its `RawValue` does, which would first parse it.
fn verbatim<S: Serializer>(json: &str, serializer: S) -> Result<S::Ok, S::Error> {
    let mut raw = serializer.serialize_struct(RAW_VALUE, 1)?;
    raw.serialize_field(RAW_VALUE, json)?;
    raw.end()
}

/// A struct, or a primitive's value.
struct Value<'a>(Node<'a>, Format);

impl Serialize for Value<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Node::Primitive(raw, ty) if ty.is_quoted() => serializer.serialize_str(raw.text()),
            Node::Primitive(raw, PrimitiveType::Boolean) => serializer.serialize_bool(raw.text() == "true"),
            Node::Primitive(raw, _) => number(raw.text(), self.1, serializer),
            Node::Element(element) => object(element, self.1, serializer),
        }
    }
}

fn object<S: Serializer>(element: &dyn Element, format: Format, serializer: S) -> Result<S::Ok, S::Error> {
    let info = element.info();
    let is_resource = info.kind == TypeKind::Resource;
    // Formats such as MessagePack need the number of members first.
    let length = (format != Format::Json).then(|| usize::from(is_resource) + count_members(element));
    let mut map = serializer.serialize_map(length)?;
    if is_resource {
        map.serialize_entry("resourceType", info.name)?;
    }
    each_member(element, |name, member| match member {
        Member::One(node) => map.serialize_entry(name, &Value(node, format)),
        Member::List(slot, part) => map.serialize_entry(name, &List(slot, part, format)),
    })?;
    map.end()
}

/// The value of one property.
enum Member<'a> {
    One(Node<'a>),
    List(&'a dyn Slot, Part),
}

/// Which of a field's two properties it is.
#[derive(Clone, Copy)]
enum Part {
    Value,
    /// `_name`, which holds a primitive's id and extensions.
    Extras,
}

impl Part {
    /// This part of a value, if it has one. A struct must not be blank.
    #[inline(always)]
    fn of(self, node: Node<'_>) -> Option<Node<'_>> {
        match (self, node) {
            (Self::Value, Node::Element(_)) => Some(node),
            (Self::Value, Node::Primitive(..)) => node.text().map(|_| node),
            (Self::Extras, Node::Primitive(raw, _)) => raw.extras().map(Node::Element).filter(|e| !e.is_blank()),
            (Self::Extras, Node::Element(_)) => None,
        }
    }
}

#[inline(always)]
fn each_member<'a, E>(
    element: &'a dyn Element,
    mut visit: impl FnMut(&'static str, Member<'a>) -> Result<(), E>,
) -> Result<(), E> {
    let keys = Keys::of(element.info());
    for index in bits(element.present()) {
        let slot = element.field(index);
        let Some(first) = filled(slot).next() else { continue };
        let Some(key) = keys.holding(index, first) else { continue };
        let member = |part: Part| match (part.of(first), first) {
            (found, _) if !key.field.list => found.map(Member::One),
            (Some(_), _) => Some(Member::List(slot, part)),
            (None, Node::Element(_)) => None,
            (None, _) => slot.values().any(|node| part.of(node).is_some()).then_some(Member::List(slot, part)),
        };
        if let Some(value) = member(Part::Value) {
            visit(key.name(), value)?;
        }
        if let Some(extras) = member(Part::Extras) {
            visit(key.underscored(), extras)?;
        }
    }
    Ok(())
}

fn count_members(element: &dyn Element) -> usize {
    let mut count = 0;
    let Ok(()) = each_member::<std::convert::Infallible>(element, |_, _| {
        count += 1;
        Ok(())
    });
    count
}

#[inline(always)]
fn filled(slot: &dyn Slot) -> impl Iterator<Item = Node<'_>> {
    slot.values().filter(|node| node.text().is_some() || !node.is_blank())
}

/// A field's values or their extensions, with a gap where one has none.
struct List<'a>(&'a dyn Slot, Part, Format);

impl Serialize for List<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(slot, part, format) = *self;
        let mut list = serializer.serialize_seq((format != Format::Json).then(|| filled(slot).count()))?;
        for node in filled(slot) {
            match part.of(node) {
                Some(node) => list.serialize_element(&Value(node, format))?,
                None => list.serialize_element(&Gap(format))?,
            }
        }
        list.end()
    }
}

/// `null`, or an empty table where there is no such thing.
struct Gap(Format);

impl Serialize for Gap {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0 == Format::Toml { serializer.serialize_map(Some(0))?.end() } else { serializer.serialize_none() }
    }
}

/// A plain number where that keeps the digits.
fn number<S: Serializer>(text: &str, format: Format, serializer: S) -> Result<S::Ok, S::Error> {
    if let Some(whole) = text.parse::<i64>().ok().filter(|_| text != "-0") {
        return serializer.serialize_i64(whole);
    }
    calendar::decimal(text).map_err(ser::Error::custom)?;
    match text.parse::<f64>() {
        Ok(float) if !text.contains(['e', 'E']) && format_compact!("{float:?}") == text => {
            serializer.serialize_f64(float)
        }
        _ if format.may_be_json() => verbatim(text, serializer),
        _ => serializer.serialize_str(text),
    }
}
