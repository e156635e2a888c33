//! What is sent to a server: codes and definitions, and never any part of a resource besides.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use crate::load::{Library, Resource, split_canonical};
use crate::terminology::items;

pub(super) const EXPAND: &str = "ValueSet/$expand";

/// One call of an operation.
pub(super) struct Request {
    /// The path below the server's base.
    pub operation: &'static str,
    /// The question in short, for whoever reads the cache.
    pub summary: Value,
    parameters: Vec<Value>,
    /// Servers differ in how they take a definition or a code. Each form is tried until one is not declined.
    forms: Vec<Vec<Value>>,
}

impl Request {
    pub fn new(operation: &'static str) -> Self {
        Self { operation, summary: json!({"operation": operation}), parameters: Vec::new(), forms: vec![Vec::new()] }
    }

    /// Adds a parameter, if it has a value. `key` is the property for its type, such as `valueUri`.
    pub fn with(mut self, name: &str, key: &str, value: Option<impl Into<Value>>) -> Self {
        if let Some(value) = value.map(Into::into) {
            self.parameters.push(json!({"name": name, key: value}));
            self.summary[name] = value;
        }
        self
    }

    /// Names a value set. A server need not know a guide's own, so that goes along with all that it draws on.
    pub fn about(mut self, canonical: &str, library: Option<&Library>) -> Self {
        let mut definitions = Vec::new();
        if let Some(library) = library {
            gather(library, canonical, &mut BTreeSet::new(), &mut definitions);
        }
        let (url, version) = split_canonical(canonical);
        if definitions.is_empty() {
            return self.with("url", "valueUri", Some(url)).with("valueSetVersion", "valueString", version);
        }
        self.summary["url"] = canonical.into();
        let own = definitions.remove(0);
        self.parameters.extend(definitions.iter().map(|found| json!({"name": "tx-resource", "resource": found})));
        let [inline, beside] = ["valueSet", "tx-resource"].map(|name| json!({"name": name, "resource": own}));
        let url = json!({"name": "url", "valueUri": url});
        // A server may pass over a parameter that it does not know. With no URL, it would then find any code valid.
        let second = if self.operation == EXPAND { vec![inline.clone()] } else { vec![url.clone(), beside] };
        self.forms = vec![vec![url, inline], second];
        self
    }

    /// Gives the code as `code`, or else within a `coding`.
    pub fn with_code_of(mut self, system: Option<&str>, code: &str) -> Self {
        self.summary["code"] = code.into();
        let coding = json!({"name": "coding", "valueCoding": {"system": system, "code": code}});
        self.forms = vec![vec![json!({"name": "code", "valueCode": code})], vec![coding]];
        self
    }

    /// The `Parameters` of each form, with some more.
    pub fn bodies(&self, more: &[Value]) -> impl Iterator<Item = String> {
        self.forms.iter().map(move |form| {
            let parameters: Vec<_> = form.iter().chain(&self.parameters).chain(more).collect();
            json!({"resourceType": "Parameters", "parameter": parameters}).to_string()
        })
    }

    /// Whether a stored answer has the form that this operation's answers have.
    pub fn is_answer(&self, answer: &Value) -> bool {
        let is_entry = |entry: &Value| entry["system"].is_string() && entry["code"].is_string();
        match self.operation {
            EXPAND => answer.as_array().is_some_and(|entries| entries.iter().all(is_entry)),
            _ => answer.is_boolean(),
        }
    }
}

/// Appends a value set of the packages, then the value sets and code systems of theirs that it names.
fn gather(library: &Library, canonical: &str, seen: &mut BTreeSet<String>, found: &mut Vec<Value>) {
    const MOST: usize = 200;
    let own = |resource: &&Resource| library.sources().is_own(resource);
    let resource =
        library.value_set(canonical).filter(own).filter(|_| seen.len() < MOST && seen.insert(canonical.into()));
    let Some(json) = resource.and_then(|resource| library.json(resource).ok()) else { return };
    if items(&json["compose"]["include"]).is_empty() {
        return;
    }
    found.push(without_prose(&json));
    for rule in ["include", "exclude"].into_iter().flat_map(|key| items(&json["compose"][key])) {
        for nested in items(&rule["valueSet"]).iter().filter_map(Value::as_str) {
            gather(library, nested, seen, found);
        }
        let Some(url) = rule["system"].as_str() else { continue };
        let version = rule["version"].as_str();
        // A stub or a fragment would hide the server's whole copy.
        if library.sources().lists_all_codes(url, version) && seen.insert(format!("system {url} {version:?}")) {
            let system = library.sources().ranked("CodeSystem", url, version).into_iter().next().filter(own);
            found.extend(system.and_then(|system| library.json(system).ok()).as_ref().map(without_prose));
        }
    }
}

fn without_prose(json: &Value) -> Value {
    const KEPT: [&str; 10] = [
        "resourceType",
        "url",
        "version",
        "contained",
        "compose",
        "content",
        "caseSensitive",
        "hierarchyMeaning",
        "property",
        "concept",
    ];
    let mut kept: Map<_, _> = KEPT.iter().filter_map(|key| Some(((*key).to_owned(), json.get(key)?.clone()))).collect();
    kept.insert("status".into(), "active".into());
    kept.into()
}
