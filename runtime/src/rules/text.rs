//! The JSON form of [`Rules`]: the derive and the generator write it, and the checker reads it.

use super::{Constraint, Discriminator, Openness, PartInfo, Rules, Slicing, TypeRules};
use crate::report::Severity;
use crate::syntax::json::Json;

const DISCRIMINATORS: [(&str, Discriminator); 6] = [
    ("value", Discriminator::Value),
    ("pattern", Discriminator::Pattern),
    ("exists", Discriminator::Exists),
    ("type", Discriminator::Type),
    ("profile", Discriminator::Profile),
    ("position", Discriminator::Position),
];

const OPENNESS: [(&str, Openness); 3] =
    [("open", Openness::Open), ("openAtEnd", Openness::OpenAtEnd), ("closed", Openness::Closed)];

impl Rules {
    /// Reads the JSON form, whose `part`, `oneOf` and `codes` are indexes in `parts`. Gives `None` for any other text.
    pub fn from_text(text: &str, parts: &[PartInfo]) -> Option<Self> {
        read(&Json::parse(text).ok()?, parts)
    }

    /// The JSON form, on one line. Rust types (`part`, `one_of`, `codes`) have no text and are left out.
    pub fn to_text(&self) -> String {
        self.to_json().to_string()
    }

    /// The same as a tree.
    pub fn to_json(&self) -> Json {
        let number = |n: u32| Json::Number(n.to_string());
        let named = |all: &[(String, Rules)]| {
            (!all.is_empty()).then(|| Json::Object(all.iter().map(|(name, r)| (name.clone(), r.to_json())).collect()))
        };
        object([
            ("min", (self.min > 0).then(|| number(self.min))),
            ("max", self.max.map(number)),
            ("maxLength", self.max_length.map(number)),
            ("regex", self.regex.as_deref().and_then(string)),
            ("mustSupport", flag(self.must_support)),
            ("fixed", self.fixed.clone()),
            ("pattern", self.pattern.clone()),
            ("minValue", self.min_value.clone()),
            ("maxValue", self.max_value.clone()),
            ("binding", self.binding.as_deref().and_then(string)),
            ("invariants", array(self.invariants.iter().map(write_constraint))),
            ("types", array(self.types.iter().map(write_type))),
            ("children", named(&self.children)),
            ("slicing", self.slicing.as_ref().map(write_slicing)),
            ("slices", named(&self.slices)),
            ("include", strings(&self.include)),
            ("notChecked", strings(&self.not_checked)),
            ("only", self.only.as_ref().map(|names| strings(names).unwrap_or(Json::Array(Vec::new())))),
        ])
    }
}

fn write_constraint(constraint: &Constraint) -> Json {
    object([
        ("key", string(&constraint.key)),
        ("expr", string(&constraint.expr)),
        ("message", string(&constraint.message)),
        ("warning", flag(constraint.severity != Severity::Error)),
    ])
}

fn write_type(ty: &TypeRules) -> Json {
    object([
        ("code", string(&ty.code)),
        ("profiles", strings(&ty.profiles)),
        ("targets", strings(&ty.targets)),
        ("rules", (!ty.rules.is_empty()).then(|| ty.rules.to_json())),
    ])
}

fn write_slicing(slicing: &Slicing) -> Json {
    let by = slicing.by.iter().map(|(kind, path)| {
        Json::Array(vec![Json::String(name_of(&DISCRIMINATORS, kind).into()), Json::String(path.clone())])
    });
    let rules = string(name_of(&OPENNESS, &slicing.openness));
    object([
        ("by", array(by)),
        ("ordered", flag(slicing.ordered)),
        ("rules", rules),
        ("fallback", flag(slicing.fallback)),
    ])
}

fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: &T) -> &'static str {
    names.iter().find(|(_, named)| named == value).map_or("", |(name, _)| name)
}

/// An object of the members that have a value.
pub(super) fn object<const N: usize>(members: [(&str, Option<Json>); N]) -> Json {
    Json::Object(members.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect())
}

pub(super) fn string(text: &str) -> Option<Json> {
    (!text.is_empty()).then(|| Json::String(text.into()))
}

pub(super) fn flag(set: bool) -> Option<Json> {
    set.then_some(Json::Bool(true))
}

pub(super) fn strings(texts: &[impl AsRef<str>]) -> Option<Json> {
    array(texts.iter().map(|text| Json::String(text.as_ref().into())))
}

fn array(items: impl Iterator<Item = Json>) -> Option<Json> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then_some(Json::Array(items))
}

pub(super) fn read(json: &Json, parts: &[PartInfo]) -> Option<Rules> {
    let part = |json: &Json| parts.get(usize::try_from(count(json)?).ok()?).copied();
    let named = |json: &Json| -> Option<Vec<_>> {
        members(json)?.iter().map(|(name, rules)| Some((name.clone(), read(rules, parts)?))).collect()
    };
    let mut rules = Rules::default();
    for (key, value) in members(json)? {
        match key.as_str() {
            "min" => rules.min = count(value)?,
            "max" => rules.max = Some(count(value)?),
            "maxLength" => rules.max_length = Some(count(value)?),
            "regex" => rules.regex = Some(value.as_str()?.into()),
            "mustSupport" => rules.must_support = is_true(Some(value)),
            "fixed" => rules.fixed = Some(value.clone()),
            "pattern" => rules.pattern = Some(value.clone()),
            "minValue" => rules.min_value = Some(value.clone()),
            "maxValue" => rules.max_value = Some(value.clone()),
            "binding" => rules.binding = Some(value.as_str()?.into()),
            "invariants" => rules.invariants = list(Some(value), read_constraint)?,
            "types" => rules.types = list(Some(value), |ty| read_type(ty, parts))?,
            "children" => rules.children = named(value)?,
            "slicing" => rules.slicing = Some(read_slicing(value)?),
            "slices" => rules.slices = named(value)?,
            "include" => rules.include = texts(Some(value))?,
            "notChecked" => rules.not_checked = texts(Some(value))?,
            "method" => rules.method = Some(value.as_str()?.into()),
            "part" => rules.part = Some(part(value)?),
            "codes" => rules.codes = Some(part(value)?),
            "oneOf" => rules.one_of = list(Some(value), part)?,
            "only" => rules.only = Some(texts(Some(value))?),
            _ => return None,
        }
    }
    Some(rules)
}

fn read_constraint(json: &Json) -> Option<Constraint> {
    let text = |key| json.get(key).and_then(Json::as_str);
    let severity = if is_true(json.get("warning")) { Severity::Warning } else { Severity::Error };
    Some(Constraint::new(text("key").unwrap_or(""), severity, text("expr")?, text("message").unwrap_or("")))
}

fn read_type(json: &Json, parts: &[PartInfo]) -> Option<TypeRules> {
    Some(TypeRules {
        code: json.get("code")?.as_str()?.into(),
        profiles: texts(json.get("profiles"))?,
        targets: texts(json.get("targets"))?,
        rules: json.get("rules").map_or(Some(Rules::default()), |rules| read(rules, parts))?,
    })
}

fn read_slicing(json: &Json) -> Option<Slicing> {
    let by = list(json.get("by"), |pair| match texts(Some(pair))?.as_slice() {
        [kind, path] => Some((named(&DISCRIMINATORS, kind)?, path.clone())),
        _ => None,
    })?;
    let openness = json.get("rules").map_or(Some(Openness::Open), |rules| named(&OPENNESS, rules.as_str()?))?;
    Some(Slicing { by, ordered: is_true(json.get("ordered")), openness, fallback: is_true(json.get("fallback")) })
}

fn named<T: Copy>(names: &[(&str, T)], name: &str) -> Option<T> {
    names.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

pub(super) fn members(json: &Json) -> Option<&[(String, Json)]> {
    if let Json::Object(members) = json { Some(members) } else { None }
}

pub(super) fn is_true(json: Option<&Json>) -> bool {
    matches!(json, Some(Json::Bool(true)))
}

fn count(json: &Json) -> Option<u32> {
    if let Json::Number(digits) = json { digits.parse().ok() } else { None }
}

/// An absent list is an empty one.
fn list<T>(json: Option<&Json>, item: impl Fn(&Json) -> Option<T>) -> Option<Vec<T>> {
    match json {
        None => Some(Vec::new()),
        Some(Json::Array(items)) => items.iter().map(item).collect(),
        Some(_) => None,
    }
}

pub(super) fn texts(json: Option<&Json>) -> Option<Vec<String>> {
    list(json, |item| item.as_str().map(String::from))
}

#[cfg(test)]
mod tests {
    use super::Rules;

    #[test]
    fn every_key_survives_reading_and_printing() {
        let text = concat!(
            r#"{"min":1,"max":2,"maxLength":9,"regex":"a+","mustSupport":true,"fixed":1.50,"pattern":{"a":["b"]},"#,
            r#""minValue":"2020","maxValue":3,"binding":"urn:v","#,
            r#""invariants":[{"key":"k","expr":"true","message":"m","warning":true}],"#,
            r#""types":[{"code":"Reference","profiles":["urn:p"],"targets":["urn:t"],"rules":{"min":1}}],"#,
            r#""children":{"b":{"max":0},"a":{}},"slicing":{"by":[["exists","a"]],"ordered":true,"rules":"closed"},"#,
            r#""slices":{"z":{},"y":{"min":1}},"include":["urn:i"],"notChecked":["why"],"only":[]}"#
        );
        assert_eq!(Rules::from_text(text, &[]).unwrap().to_text(), text);
    }

    #[test]
    fn an_unknown_key_or_part_is_refused() {
        assert!(Rules::from_text(r#"{"minimum":1}"#, &[]).is_none());
        assert!(Rules::from_text(r#"{"part":0}"#, &[]).is_none());
    }
}
