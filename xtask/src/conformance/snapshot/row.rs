//! One element of a snapshot, cut down to what the suite's expected snapshots state.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use serde_json::Value;
use wof_fhir_codegen::__private::{ElementDefinition, Max, joined_pattern};

#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    /// It also gives the path and the slice's name.
    pub id: String,
    pub min: u32,
    pub max: Max,
    pub types: Vec<Type>,
    /// By property name, such as `fixedUri`.
    pub values: BTreeMap<String, Value>,
    /// The strength and the value set.
    pub binding: Option<(Option<String>, Option<String>)>,
    pub slicing: Option<Slicing>,
    /// The keys of the invariants.
    pub keys: BTreeSet<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Type {
    pub code: String,
    pub profiles: Vec<String>,
    pub targets: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Slicing {
    /// Each discriminator's kind and path.
    pub by: Vec<(String, String)>,
    pub is_ordered: bool,
    pub rules: String,
}

impl Row {
    pub fn of(element: &ElementDefinition) -> Self {
        let values = [("fixed", &element.fixed), ("pattern", &element.pattern)].into_iter();
        let values = values.filter_map(|(stem, value)| {
            let value = value.as_ref()?;
            Some((format!("{stem}{}", with_first(&value.type_name, char::to_ascii_uppercase)), value.value()))
        });
        let types = element.types.iter().map(|ty| Type {
            code: ty.code.clone(),
            profiles: ty.profiles.clone(),
            targets: ty.target_profiles.clone(),
        });
        Self {
            id: element.id.clone(),
            min: element.min.unwrap_or(0),
            max: element.max.unwrap_or(Max::Unbounded),
            types: types.collect(),
            values: values.collect(),
            binding: element.binding.as_ref().map(|binding| (binding.strength.map(code), binding.value_set.clone())),
            slicing: element.slicing.as_ref().map(|slicing| Slicing {
                by: slicing.discriminators.iter().map(|by| (code(by.kind), by.path.clone())).collect(),
                is_ordered: slicing.ordered == Some(true),
                rules: code(slicing.rules.unwrap_or_default()),
            }),
            keys: element.constraints.iter().map(|constraint| constraint.key.clone()).collect(),
        }
    }

    pub fn from_json(json: &Value) -> Result<Self> {
        let types = items(&json["type"]).map(|ty| Type {
            code: text(&ty["code"]).unwrap_or_default(),
            profiles: items(&ty["profile"]).filter_map(text).collect(),
            targets: items(&ty["targetProfile"]).filter_map(text).collect(),
        });
        let members = json.as_object().context("an expected element is no object")?.clone().into_iter();
        let discriminator = |by: &Value| text(&by["type"]).zip(text(&by["path"]));
        Ok(Self {
            id: text(&json["id"]).context("an expected element has no id")?,
            min: json["min"].as_u64().unwrap_or(0).try_into()?,
            max: match json["max"].as_str() {
                None | Some("*") => Max::Unbounded,
                Some(number) => Max::Bounded(number.parse()?),
            },
            types: types.collect(),
            values: members.filter(|(name, _)| name.starts_with("fixed") || name.starts_with("pattern")).collect(),
            binding: json.get("binding").map(|binding| (text(&binding["strength"]), text(&binding["valueSet"]))),
            slicing: json.get("slicing").map(|slicing| Slicing {
                by: items(&slicing["discriminator"]).filter_map(discriminator).collect(),
                is_ordered: slicing["ordered"] == true,
                rules: text(&slicing["rules"]).unwrap_or_else(|| "open".into()),
            }),
            keys: items(&json["constraint"]).filter_map(text).collect(),
        })
    }

    /// Adds the rules of a more general row that also holds.
    pub fn add(&mut self, general: Self) {
        self.min = self.min.max(general.min);
        self.max = self.max.min(general.max);
        self.keys.extend(general.keys);
        self.binding = self.binding.take().or(general.binding);
        self.slicing = self.slicing.take().or(general.slicing);
        for (name, value) in general.values {
            let own = self.values.entry(name.clone()).or_insert_with(|| value.clone());
            if let Some(joined) = joined_pattern(value, own.clone()).filter(|_| name.starts_with("pattern")) {
                *own = joined;
            }
        }
        for ty in &mut self.types {
            let Some(general) = general.types.iter().find(|general| general.code == ty.code) else { continue };
            for (own, general) in [(&mut ty.profiles, &general.profiles), (&mut ty.targets, &general.targets)] {
                if own.is_empty() {
                    own.clone_from(general);
                }
            }
        }
    }

    /// The first rule in which it differs from the expected row.
    pub fn difference(&self, expected: &Self) -> Option<String> {
        macro_rules! first_of {
            ($($rule:ident),*) => {
                $(if self.$rule != expected.$rule {
                    return Some(format!("expected {} {:?}, got {:?}", stringify!($rule), expected.$rule, self.$rule));
                })*
            };
        }
        first_of!(min, max, types, values, binding, slicing, keys);
        None
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> Option<String> {
    value.as_str().map(String::from)
}

/// The FHIR code of a variant that is named after it.
fn code(variant: impl std::fmt::Debug) -> String {
    with_first(&format!("{variant:?}"), char::to_ascii_lowercase)
}

fn with_first(text: &str, change: fn(&char) -> char) -> String {
    text.chars().take(1).map(|first| change(&first)).chain(text.chars().skip(1)).collect()
}
