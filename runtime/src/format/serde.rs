//! serde's data model to JSON text, and the view to serde's data model.

use std::fmt;

use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{self, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::value::RawValue;

use crate::format::json::Keys;
use crate::model::{Element, Node, Slot, TypeKind, bits};
use crate::text::{Limits, PrimitiveType, push_string};

/// The name by which `serde_json`'s `raw_value` feature hands over a value's text untouched. Other formats, and
/// serde's own buffers (`flatten`, `untagged`), treat it as a plain newtype, and the value is then transcoded.
const RAW_VALUE: &str = "$serde_json::private::RawValue";
/// The name under which `serde_json` gives a number when another crate has turned on `arbitrary_precision`.
const NUMBER: &str = "$serde_json::private::Number";

/// What any self-describing format holds, as JSON text.
pub fn to_json_text<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let mut text = String::new();
    deserializer.deserialize_newtype_struct(RAW_VALUE, Transcode { out: &mut text, depth: 0 })?;
    Ok(text)
}

/// Writes a value to any format.
pub fn serialize_node<S: Serializer>(node: Node<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    Value(node).serialize(serializer)
}

/// Appends what it visits as JSON text.
struct Transcode<'a> {
    out: &'a mut String,
    depth: usize,
}

impl Transcode<'_> {
    fn nested<E: de::Error>(&mut self) -> Result<Transcode<'_>, E> {
        // Each element is at most a list and an object.
        if self.depth > 2 * Limits::DEFAULT.depth {
            return Err(E::custom(crate::format::too_deep(&Limits::DEFAULT)));
        }
        Ok(Transcode { out: self.out, depth: self.depth + 1 })
    }

    fn push<E>(self, value: impl fmt::Display) -> Result<(), E> {
        self.out.push_str(&value.to_string());
        Ok(())
    }

    fn close<E>(self, bracket: char) -> Result<(), E> {
        if self.out.ends_with(',') {
            self.out.pop();
        }
        self.push(bracket)
    }
}

impl<'de> DeserializeSeed<'de> for Transcode<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Transcode<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("FHIR JSON")
    }
    fn visit_bool<E>(self, value: bool) -> Result<(), E> {
        self.push(value)
    }
    fn visit_i64<E>(self, value: i64) -> Result<(), E> {
        self.push(value)
    }
    fn visit_u64<E>(self, value: u64) -> Result<(), E> {
        self.push(value)
    }
    fn visit_f64<E>(self, value: f64) -> Result<(), E> {
        self.push(format_args!("{value:?}"))
    }
    fn visit_unit<E>(self) -> Result<(), E> {
        self.push("null")
    }
    fn visit_none<E>(self) -> Result<(), E> {
        self.push("null")
    }
    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        push_string(text, self.out);
        Ok(())
    }
    fn visit_some<D: Deserializer<'de>>(mut self, deserializer: D) -> Result<(), D::Error> {
        self.nested()?.deserialize(deserializer)
    }
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.visit_some(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        self.out.push('[');
        while items.next_element_seed(self.nested()?)?.is_some() {
            self.out.push(',');
        }
        self.close(']')
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
        let mut key = members.next_key::<String>()?;
        if matches!(key.as_deref(), Some(RAW_VALUE | NUMBER)) {
            let text: String = members.next_value()?;
            if self.out.is_empty() {
                *self.out = text;
                return Ok(());
            }
            // Below the root only a decimal's digits come this way; anything else could smuggle in properties.
            return crate::text::calendar::decimal(&text).map_err(de::Error::custom).and_then(|_| self.push(text));
        }
        self.out.push('{');
        while let Some(name) = key {
            push_string(&name, self.out);
            self.out.push(':');
            members.next_value_seed(self.nested()?)?;
            self.out.push(',');
            key = members.next_key()?;
        }
        self.close('}')
    }
}

/// A struct, or a primitive's value.
struct Value<'a>(Node<'a>);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let element = match self.0 {
            Node::Primitive(raw, ty) => return scalar(raw.text(), ty, serializer),
            Node::Element(element) => element,
        };
        let is_resource = element.info().kind == TypeKind::Resource;
        // Formats such as MessagePack need the number of members first.
        let members = members(element);
        let mut map = serializer.serialize_map(Some(members.len() + usize::from(is_resource)))?;
        if is_resource {
            map.serialize_entry("resourceType", element.info().name)?;
        }
        members.iter().try_for_each(|(name, member)| map.serialize_entry(name, member))?;
        map.end()
    }
}

/// The value of one property.
enum Member<'a> {
    One(Value<'a>),
    /// A field's values or their extensions, with `null` where one has none.
    List(&'a dyn Slot, fn(Node<'a>) -> Option<Value<'a>>),
}

impl Serialize for Member<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::One(value) => value.serialize(serializer),
            Self::List(slot, part) => {
                let mut list = serializer.serialize_seq(Some(filled(*slot).count()))?;
                filled(*slot).try_for_each(|node| list.serialize_element(&part(node)))?;
                list.end()
            }
        }
    }
}

fn members(element: &dyn Element) -> Vec<(&'static str, Member<'_>)> {
    let (keys, present) = (Keys::of(element.info()), element.present());
    let mut members = Vec::with_capacity(present.count_ones() as usize);
    for (index, slot) in bits(present).map(|index| (index, element.field(index))) {
        let Some(first) = filled(slot).next() else { continue };
        let Some(key) = keys.holding(index, first) else { continue };
        for (name, part) in [(key.name(), value_of as fn(_) -> _), (key.underscored(), extras_of)] {
            let in_later = || matches!(first, Node::Primitive(..)) && slot.values().any(|node| part(node).is_some());
            match part(first) {
                Some(value) if !key.field.list => members.push((name, Member::One(value))),
                found if key.field.list && (found.is_some() || in_later()) => {
                    members.push((name, Member::List(slot, part)));
                }
                _ => {}
            }
        }
    }
    members
}

fn filled(slot: &dyn Slot) -> impl Iterator<Item = Node<'_>> {
    slot.values().filter(|node| !node.is_blank())
}

fn value_of(node: Node<'_>) -> Option<Value<'_>> {
    (matches!(node, Node::Element(_)) || node.text().is_some()).then_some(Value(node))
}

fn extras_of(node: Node<'_>) -> Option<Value<'_>> {
    let Node::Primitive(raw, _) = node else { return None };
    raw.extras().map(Node::Element).filter(|extras| !extras.is_blank()).map(Value)
}

fn scalar<S: Serializer>(text: &str, ty: PrimitiveType, serializer: S) -> Result<S::Ok, S::Error> {
    if ty.is_quoted() {
        return serializer.serialize_str(text);
    }
    if ty == PrimitiveType::Boolean {
        return serializer.serialize_bool(text == "true");
    }
    // A plain number where that keeps the digits, so that other formats get numbers too.
    match (text.parse::<i64>(), text.parse::<f64>()) {
        (Ok(whole), _) if text != "-0" => serializer.serialize_i64(whole),
        (_, Ok(number)) if !text.contains(['e', 'E']) && format!("{number:?}") == text => {
            serializer.serialize_f64(number)
        }
        _ => RawValue::from_string(text.into()).map_err(ser::Error::custom)?.serialize(serializer),
    }
}
