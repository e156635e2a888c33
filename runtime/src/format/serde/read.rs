//! serde's data model to JSON text.

use std::fmt::{self, Write};

use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::restore::restored;
use super::{Format, RAW_VALUE};
use crate::format::{too_deep, too_large, too_many_elements};
use crate::model::{TypeRef, Version};
use crate::text::{Limits, push_string};

/// The name under which `serde_json` gives a number when another crate has turned on `arbitrary_precision`.
const NUMBER: &str = "$serde_json::private::Number";

/// What any self-describing format holds for a value of this type, as FHIR's JSON.
pub fn to_json_text<'de, D: Deserializer<'de>>(
    deserializer: D,
    ty: TypeRef,
    version: &Version,
    limits: &Limits,
) -> Result<String, D::Error> {
    let Output { text, is_verbatim, .. } = transcode(deserializer, limits)?;
    let is_json = is_verbatim || Format::with_error::<D::Error>() == Format::Json;
    Ok(if is_json { text } else { restored(text, ty, version) })
}

fn transcode<'de, D: Deserializer<'de>>(deserializer: D, limits: &Limits) -> Result<Output, D::Error> {
    let mut out = Output::default();
    deserializer.deserialize_newtype_struct(RAW_VALUE, Transcode { out: &mut out, depth: 0, limits })?;
    Ok(out)
}

#[derive(Default)]
struct Output {
    text: String,
    /// The objects and scalars so far.
    elements: usize,
    /// Whether the format handed over JSON text as it was.
    is_verbatim: bool,
}

/// Appends what it visits as JSON text.
struct Transcode<'a> {
    out: &'a mut Output,
    depth: usize,
    limits: &'a Limits,
}

impl Transcode<'_> {
    /// The limits hold here too: with YAML's aliases, a small input can stand for a huge one.
    fn nested<E: de::Error>(&mut self) -> Result<Transcode<'_>, E> {
        let limits = self.limits;
        // Each element is at most a list and an object.
        if self.depth > 2 * limits.depth {
            return Err(E::custom(too_deep(limits)));
        }
        if self.out.elements > limits.elements {
            return Err(E::custom(too_many_elements(limits)));
        }
        if self.out.text.len() > limits.input_bytes {
            return Err(E::custom(too_large(limits)));
        }
        Ok(Transcode { out: self.out, depth: self.depth + 1, limits })
    }

    fn push<E: de::Error>(self, value: impl fmt::Display) -> Result<(), E> {
        self.out.elements += 1;
        write!(self.out.text, "{value}").map_err(E::custom)
    }

    fn close<E>(self, bracket: char) -> Result<(), E> {
        if self.out.text.ends_with(',') {
            self.out.text.pop();
        }
        self.out.text.push(bracket);
        Ok(())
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
    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.push(value)
    }
    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.push(value)
    }
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.push(value)
    }
    fn visit_i128<E: de::Error>(self, value: i128) -> Result<(), E> {
        self.push(value)
    }
    fn visit_u128<E: de::Error>(self, value: u128) -> Result<(), E> {
        self.push(value)
    }
    fn visit_f32<E: de::Error>(self, value: f32) -> Result<(), E> {
        self.push(format_args!("{value:?}"))
    }
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        if !value.is_finite() {
            return Err(E::custom("a FHIR decimal is a finite number"));
        }
        self.push(format_args!("{value:?}"))
    }
    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.push("null")
    }
    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.push("null")
    }
    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.out.elements += 1;
        push_string(text, &mut self.out.text);
        Ok(())
    }
    fn visit_some<D: Deserializer<'de>>(mut self, deserializer: D) -> Result<(), D::Error> {
        self.nested()?.deserialize(deserializer)
    }
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.visit_some(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        self.out.text.push('[');
        while items.next_element_seed(self.nested()?)?.is_some() {
            self.out.text.push(',');
        }
        self.close(']')
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
        let mut key = members.next_key::<String>()?;
        if matches!(key.as_deref(), Some(RAW_VALUE | NUMBER)) {
            let text: String = members.next_value()?;
            if self.out.text.is_empty() {
                (self.out.text, self.out.is_verbatim) = (text, true);
                return Ok(());
            }
            // Below the root only a decimal's digits come this way; anything else could smuggle in properties.
            return crate::text::calendar::decimal(&text).map_err(de::Error::custom).and_then(|_| self.push(text));
        }
        self.out.elements += 1;
        self.out.text.push('{');
        while let Some(name) = key {
            push_string(&name, &mut self.out.text);
            self.out.text.push(':');
            members.next_value_seed(self.nested()?)?;
            self.out.text.push(',');
            key = members.next_key()?;
        }
        self.close('}')
    }
}

#[cfg(test)]
mod tests {
    use serde_core::de::value::{Error, SeqDeserializer};

    use super::{Limits, transcode};

    #[test]
    fn a_format_that_expands_without_end_is_stopped_by_either_limit() {
        let refusal = |limits| {
            let endless = SeqDeserializer::<_, Error>::new(std::iter::repeat("a"));
            transcode(endless, &limits).err().unwrap().to_string()
        };
        assert!(refusal(Limits { elements: 1_000, ..Limits::DEFAULT }).contains("`Limits::elements`"));
        assert!(refusal(Limits { input_bytes: 1_000, ..Limits::DEFAULT }).contains("`Limits::input_bytes`"));
    }
}
