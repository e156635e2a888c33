//! The part of a Questionnaire that a guide's text carries: its rules and its questions.

use super::item::Extension;
use super::{Questionnaire, text};
use crate::syntax::json::Json;

/// The properties that are read at any depth, besides a choice's and an extension's.
const KEPT: [&str; 23] = [
    "resourceType",
    "id",
    "url",
    "item",
    "linkId",
    "type",
    "required",
    "repeats",
    "maxLength",
    "enableWhen",
    "question",
    "operator",
    "enableBehavior",
    "compose",
    "include",
    "exclude",
    "concept",
    "expansion",
    "contains",
    "total",
    "offset",
    "system",
    "reference",
];

impl Questionnaire {
    /// The JSON without all that [`Questionnaire::from_json`] passes over.
    pub fn essentials(json: &Json) -> Json {
        let kept = |(key, value): &(String, Json)| {
            let only = |keep: &dyn Fn(&Json) -> Option<Json>| {
                let items: Vec<_> = value.items().iter().filter_map(keep).collect();
                (!items.is_empty()).then_some(Json::Array(items))
            };
            let value = match key.as_str() {
                "extension" => only(&|extension| Extension::of(extension).map(|_| extension.clone()))?,
                "contained" => {
                    only(&|inner| (text(inner, "resourceType") == Some("ValueSet")).then(|| Self::essentials(inner)))?
                }
                // An item's own codes are a list, and a resource's text is a narrative.
                "code" | "text" => value.scalar().map(|_| value.clone())?,
                _ if KEPT.contains(&key.as_str()) || key.starts_with("answer") || key.starts_with("value") => {
                    Self::essentials(value)
                }
                _ => return None,
            };
            Some((key.clone(), value))
        };
        match json {
            Json::Array(items) => Json::Array(items.iter().map(Self::essentials).collect()),
            Json::Object(members) => Json::Object(members.iter().filter_map(kept).collect()),
            _ => json.clone(),
        }
    }
}
