//! Takes the prose, and all else that states no rule, out of a definition. Names and codes' displays stay.

use serde_json::value::RawValue;

use crate::load::object::{Object, compact};

/// Properties that are left out wherever they are, and then those that are left out of one kind of parent.
const PROPERTIES: (&str, &[(&str, &str)]) = (
    "alias comment contact copyright copyrightLabel description documentation human isModifierReason \
     mapping meaningWhenMissing orderMeaning publisher requirements short shortDoco valueMarkdown xpath xpathUsage",
    &[
        ("", "contained date identifier jurisdiction keyword meta purpose text useContext"),
        ("element", "condition definition example"),
        ("concept", "definition extension"),
        ("contains", "designation extension"),
        ("expansion", "identifier timestamp"),
    ],
);

/// The extensions whose `valueString` is prose, by the end of their URL.
const WORDY: [&str; 9] = [
    "-comments",
    "-concept-definition",
    "-display-hint",
    "-explanation",
    "-question",
    "-reason",
    "-summary",
    "-warning",
    "structuredefinition-definition",
];

/// An expansion with codes of this system is left out. It is a sample, or repeats the codes that its value set lists.
const SAMPLED_SYSTEM: &str = "http://snomed.info/sct";

/// All that decides what is left out, as text.
pub(super) fn recipe() -> String {
    format!("{PROPERTIES:?} {WORDY:?} {SAMPLED_SYSTEM}")
}

/// A resource as compact JSON, with its properties sorted and its numbers as they were written.
pub(super) fn without_prose(resource: &Object) -> String {
    let mut out = String::new();
    object(resource, "", &mut out);
    out
}

fn object(object: &Object, parent: &str, out: &mut String) {
    let (anywhere, by_parent) = PROPERTIES;
    let here = by_parent.iter().find(|(name, _)| *name == parent).map_or("", |(_, keys)| keys);
    let is_prose = |key: &str| anywhere.split(' ').chain(here.split(' ')).any(|name| name == key);
    let is_sample = |key: &str, raw: &RawValue| key == "expansion" && raw.get().contains(SAMPLED_SYSTEM);
    let kept = object.0.iter().filter(|(key, raw)| !is_prose(key.trim_start_matches('_')) && !is_sample(key, raw));
    out.push('{');
    for (index, (key, raw)) in kept.enumerate() {
        out.push_str(if index == 0 { "" } else { "," });
        out.push_str(&format!("{}:", serde_json::Value::from(key.as_str())));
        if ["fixed", "pattern", "minValue", "maxValue"].iter().any(|stem| key.starts_with(stem)) {
            out.push_str(&compact(raw.get()));
        } else if raw.get().starts_with('[') {
            list(&object.list(key), key, out);
        } else {
            value(raw, key, out);
        }
    }
    out.push('}');
}

fn list(items: &[&RawValue], key: &str, out: &mut String) {
    let is_wordy = |extension: Object| {
        let url = extension.text("url").unwrap_or_default();
        extension.0.contains_key("valueMarkdown") || WORDY.iter().any(|end| url.ends_with(end))
    };
    out.push('[');
    let is_definition = |name: Object| name.0.get("use").is_some_and(|raw| raw.get().contains(r#""definition""#));
    let kept = items.iter().filter(|raw| match key {
        "extension" => !Object::parse(raw).is_some_and(is_wordy),
        "designation" => !Object::parse(raw).is_some_and(is_definition),
        _ => true,
    });
    for (index, raw) in kept.enumerate() {
        out.push_str(if index == 0 { "" } else { "," });
        value(raw, key, out);
    }
    out.push(']');
}

fn value(raw: &RawValue, key: &str, out: &mut String) {
    match raw.get().starts_with('{').then(|| Object::parse(raw)).flatten() {
        Some(inner) => object(&inner, key, out),
        None => out.push_str(raw.get()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_goes_and_rules_of_the_same_name_stay() {
        let json = r#"{"purpose": "Why", "rest": [{"definition": "urn:a", "documentation": "How"}], "element": [{
            "definition": "What", "_short": {}, "fixedQuantity": {"value": 1.50, "comment": "x"},
            "extension": [{"url": "a", "valueMarkdown": "More"}], "additional": [{"purpose": "required"}]}]}"#;
        let kept = concat!(
            r#"{"element":[{"additional":[{"purpose":"required"}],"extension":[],"#,
            r#""fixedQuantity":{"value":1.50,"comment":"x"}}],"rest":[{"definition":"urn:a"}]}"#
        );
        assert_eq!(without_prose(&Object(serde_json::from_str(json).unwrap())), kept);
    }
}
