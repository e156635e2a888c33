//! A CapabilityStatement's RESTful part, with those that it imports merged in.

use std::collections::{BTreeMap, HashSet, VecDeque};

use serde_json::Value;

use super::{items, text, texts};
use crate::error::Result;
use crate::load::{Library, Resource};

pub struct Statement {
    pub description: Option<String>,
    /// `rest`, less its resources.
    pub system: Value,
    /// `rest.resource`, by type.
    pub resources: BTreeMap<String, Value>,
}

impl Statement {
    /// `None` for a statement with no RESTful part. One that describes only a client is read as the server that
    /// such a client expects.
    pub fn read(library: &Library, resource: &Resource) -> Result<Option<Self>> {
        let json = library.json(resource)?;
        let formats: Vec<_> = texts(&json, "format").collect();
        if !formats.is_empty() && !formats.iter().any(|format| format.contains("json")) {
            library.warn(&format!("{} does not list JSON as a format, and requests ask for JSON", resource.source));
        }
        let mut statement =
            Self { description: text(&json, "description"), system: Value::Null, resources: BTreeMap::new() };
        let (mut pending, mut seen) = (VecDeque::from([json]), HashSet::from([resource.source.as_str()]));
        while let Some(json) = pending.pop_front() {
            let has_server = items(&json, "rest").any(|rest| rest["mode"] == "server");
            for rest in items(&json, "rest").filter(|rest| rest["mode"] == "server" || !has_server) {
                merge(&mut statement.system, rest);
                for declared in items(rest, "resource") {
                    if let Some(resource_type) = text(declared, "type") {
                        merge(statement.resources.entry(resource_type).or_default(), declared);
                    }
                }
            }
            for url in texts(&json, "imports") {
                match library.find("CapabilityStatement", url) {
                    Some(found) if seen.insert(&found.source) => pending.push_back(library.json(found)?),
                    Some(_) => {}
                    None => library.warn(&format!("{url} was not loaded: what it declares gets no requests")),
                }
            }
        }
        Ok(statement.system.is_object().then_some(statement))
    }
}

/// Lists are joined; of other values the first stays.
fn merge(into: &mut Value, from: &Value) {
    if into.is_null() {
        *into = Value::Object(serde_json::Map::new());
    }
    let (Some(into), Some(from)) = (into.as_object_mut(), from.as_object()) else { return };
    for (key, value) in from.iter().filter(|(key, _)| *key != "resource") {
        match (into.get_mut(key), value) {
            (Some(Value::Array(list)), Value::Array(more)) => list.extend(more.iter().cloned()),
            (Some(_), _) => {}
            (None, _) => drop(into.insert(key.clone(), value.clone())),
        }
    }
}
