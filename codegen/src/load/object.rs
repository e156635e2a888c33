//! A JSON object whose properties are read one by one, each with the shape that it must have.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Max, RawExtension, TypedValue};
use crate::error::{Error, ErrorKind, Result};

/// A JSON object whose values are still text, so that decimals keep their digits and what is not needed is not built.
pub(super) struct Object<'a>(pub(super) BTreeMap<String, &'a RawValue>);

impl<'a> Object<'a> {
    pub(super) fn parse(raw: &'a RawValue) -> Option<Self> {
        serde_json::from_str(raw.get()).ok().map(Self)
    }

    fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.get(key).copied().filter(|raw| raw.get() != "null")
    }

    pub(super) fn text(&self, key: &str) -> Option<String> {
        self.get(key).and_then(scalar)
    }

    /// The items of a list; a lone value counts as a list of one.
    pub(super) fn list(&self, key: &str) -> Vec<&'a RawValue> {
        self.get(key).map(|raw| serde_json::from_str(raw.get()).unwrap_or_else(|_| vec![raw])).unwrap_or_default()
    }

    /// As [`text`](Self::text), for a property that states a rule: a value of another shape is an error.
    pub(super) fn rule(&self, key: &str) -> Result<Option<String>> {
        self.get(key).map_or(Ok(None), |raw| plain(raw).ok_or_else(|| expected(key, "a string")))
    }

    pub(super) fn texts(&self, key: &str) -> Result<Vec<String>> {
        let items = self.list(key).into_iter().map(|raw| plain(raw).ok_or_else(|| expected(key, "a list of strings")));
        items.filter_map(Result::transpose).collect()
    }

    pub(super) fn object(&self, key: &str) -> Result<Option<Self>> {
        self.get(key).map(|raw| Self::parse(raw).ok_or_else(|| expected(key, "an object"))).transpose()
    }

    pub(super) fn each<T>(&self, key: &str, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let item = |raw| read(&Self::parse(raw).ok_or_else(|| expected(key, "a list of objects"))?);
        self.list(key).into_iter().map(item).collect()
    }

    fn parsed<T>(&self, key: &str, parse: impl Fn(&str) -> Option<T>, what: impl Fn() -> String) -> Result<Option<T>> {
        let read = |raw| scalar(raw).and_then(|text| parse(text.trim())).ok_or_else(|| expected(key, &what()));
        self.0.get(key).copied().map(read).transpose()
    }

    pub(super) fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.parsed(key, |text| text.parse().ok(), || "true or false".into())
    }

    pub(super) fn count(&self, key: &str) -> Result<Option<u32>> {
        self.parsed(key, |text| text.parse().ok(), || "a whole number, 0 or more".into())
    }

    pub(super) fn max(&self) -> Result<Option<Max>> {
        let parse = |text: &str| if text == "*" { Some(Max::Unbounded) } else { text.parse().ok().map(Max::Bounded) };
        self.parsed("max", parse, || "a whole number or `*`".into())
    }

    pub(super) fn code<T: Copy>(&self, key: &str, table: &[(&str, T)]) -> Result<Option<T>> {
        let what = || format!("one of {}", table.iter().map(|(code, _)| *code).collect::<Vec<_>>().join(", "));
        self.parsed(key, |text| look_up(text, table), what)
    }

    pub(super) fn choice(&self, stem: &str) -> Result<Option<TypedValue>> {
        let mut stated = self.0.iter().filter(|(key, raw)| key.starts_with(stem) && raw.get() != "null");
        let Some((key, raw)) = stated.next() else { return Ok(None) };
        if let Some((other, _)) = stated.next() {
            return Err(expected(key, &format!("the only `{stem}[x]`, but there is `{other}` too")));
        }
        let mut letters = key.chars().skip(stem.len());
        let first = letters.next().filter(char::is_ascii_uppercase);
        let first = first.ok_or_else(|| expected(key, &format!("`{stem}` and then a type, as in `{stem}Integer`")))?;
        // Later stages look into the value as a tree, which has a greatest depth.
        tree(key, raw)?;
        let first = if raw.get().starts_with('{') { first } else { first.to_ascii_lowercase() };
        Ok(Some(TypedValue { type_name: [first].into_iter().chain(letters).collect(), json: compact(raw.get()) }))
    }

    /// The objects of a list, each as a tree.
    pub(super) fn trees(&self, key: &str) -> Result<Vec<Value>> {
        let all = self.list(key).into_iter().map(|raw| tree(key, raw)).collect::<Result<Vec<_>>>()?;
        if all.iter().all(Value::is_object) { Ok(all) } else { Err(expected(key, "a list of objects")) }
    }

    pub(super) fn extensions(&self) -> Result<Vec<RawExtension>> {
        let read = |json: Value| {
            let url = json["url"].as_str().ok_or_else(|| expected("url", "a string, in every extension"))?;
            Ok(RawExtension { url: url.to_owned(), json })
        };
        // An empty object states nothing.
        self.trees("extension")?.into_iter().filter(|json| json != &serde_json::json!({})).map(read).collect()
    }
}

fn tree(key: &str, raw: &RawValue) -> Result<Value> {
    Value::deserialize(raw)
        .map_err(|cause| Error::because(ErrorKind::Definition, format!("`{key}` cannot be read"), cause))
}

/// The text of a value, if it has any. `None` for an object, a list or a string that is not Unicode.
fn plain(raw: &RawValue) -> Option<Option<String>> {
    let text = scalar(raw);
    (text.is_some() || matches!(raw.get(), "null" | r#""""#)).then_some(text)
}

pub(super) fn scalar(raw: &RawValue) -> Option<String> {
    match raw.get().as_bytes().first()? {
        b'"' => serde_json::from_str(raw.get()).ok().filter(|text: &String| !text.is_empty()),
        b'{' | b'[' | b'n' => None,
        _ => Some(raw.get().to_owned()),
    }
}

fn expected(key: &str, what: &str) -> Error {
    Error::new(ErrorKind::Definition, format!("`{key}` must be {what}"))
}

/// Well-formed JSON without white space and with each string in one spelling. Numbers stay as they are written.
pub(super) fn compact(mut json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    loop {
        let (tokens, rest) = json.split_at(json.find('"').unwrap_or(json.len()));
        out.extend(tokens.split_ascii_whitespace());
        let mut strings = serde_json::Deserializer::from_str(rest).into_iter::<Value>();
        let Some(Ok(string)) = strings.next() else { return out + rest };
        out.push_str(&string.to_string());
        json = rest.get(strings.byte_offset()..).unwrap_or_default();
    }
}

pub(super) fn look_up<T: Copy>(code: &str, table: &[(&str, T)]) -> Option<T> {
    table.iter().find(|(known, _)| *known == code).map(|(_, value)| *value)
}
