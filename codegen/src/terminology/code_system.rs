//! A code system's concepts, their properties and their hierarchy.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::{Code, items};

/// What the URIs of the properties that FHIR defines for every code system start with.
const STANDARD: &str = "http://hl7.org/fhir/concept-properties#";

/// The standard properties that a system may use, and a filter name, without declaring them.
const IMPLIED: [&str; 4] = ["inactive", "status", "notSelectable", "deprecated"];

#[derive(Debug, Clone)]
pub(super) struct CodeSystem {
    pub url: String,
    pub version: Option<String>,
    pub content: Content,
    /// A system that does not say whether case matters is read as one where it does not, as FHIR advises.
    pub any_case: bool,
    pub concepts: Vec<Concept>,
    /// Pairs of a parent and its child.
    pub links: Vec<(String, String)>,
    places: HashMap<String, usize>,
    properties: HashSet<String>,
    /// The standard property that each of the system's own names stands for.
    meanings: HashMap<String, String>,
}

/// How much of a system its resource holds.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Content {
    Complete,
    /// A fragment, some examples or nothing.
    Partial,
    /// Designations and properties for the system with this canonical.
    Supplement(String),
}

#[derive(Debug, Clone)]
pub(super) struct Concept {
    pub code: Code,
    /// Its other names.
    pub designations: Vec<String>,
    pub is_inactive: bool,
    properties: Vec<(String, String)>,
}

impl Concept {
    pub fn values(&self, property: &str) -> Vec<&str> {
        match property {
            "concept" | "code" => vec![&self.code.code],
            "display" => self.code.display.as_deref().into_iter().collect(),
            _ => self.properties.iter().filter(|(name, _)| name == property).map(|(_, value)| &**value).collect(),
        }
    }
}

impl CodeSystem {
    pub fn new(json: &Value) -> Self {
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let declared = items(&json["property"]);
        let meaning = |property: &Value| {
            Some((text(&property["code"])?, property["uri"].as_str()?.strip_prefix(STANDARD)?.to_owned()))
        };
        let mut system = Self {
            url: text(&json["url"]).unwrap_or_default(),
            version: text(&json["version"]),
            content: match (json["content"].as_str(), text(&json["supplements"])) {
                (_, Some(base)) => Content::Supplement(base),
                (Some("supplement"), None) => Content::Supplement(String::new()),
                (Some("complete"), None) => Content::Complete,
                _ => Content::Partial,
            },
            any_case: json["caseSensitive"] != true,
            concepts: Vec::new(),
            links: Vec::new(),
            places: HashMap::new(),
            properties: declared.iter().filter_map(|property| text(&property["code"])).collect(),
            meanings: declared.iter().filter_map(meaning).collect(),
        };
        system.add_concepts(json, None);
        system
    }

    pub fn is_complete(&self) -> bool {
        self.content == Content::Complete && !self.concepts.is_empty()
    }

    pub fn concept(&self, code: &str) -> Option<&Concept> {
        self.concepts.get(*self.places.get(&self.key(code))?)
    }

    pub fn has_property(&self, name: &str) -> bool {
        self.properties.contains(name) || IMPLIED.contains(&name)
    }

    /// Takes on the names and properties that a supplement gives. It cannot add codes.
    pub fn supplement(&mut self, supplement: &Self) {
        self.properties.extend(supplement.properties.iter().cloned());
        for more in &supplement.concepts {
            let place = self.places.get(&self.key(&more.code.code));
            let Some(own) = place.and_then(|place| self.concepts.get_mut(*place)) else { continue };
            own.designations.extend(more.code.display.iter().chain(&more.designations).cloned());
            own.properties.extend_from_slice(&more.properties);
        }
    }

    fn key(&self, code: &str) -> String {
        if self.any_case { code.to_lowercase() } else { code.to_owned() }
    }

    fn add_concepts(&mut self, json: &Value, parent: Option<&str>) {
        for concept in items(&json["concept"]) {
            let Some(code) = concept["code"].as_str() else { continue };
            let properties: Vec<_> = items(&concept["property"]).iter().filter_map(property).collect();
            self.links.extend(parent.map(|parent| (parent.to_owned(), code.to_owned())));
            let (mut is_abstract, mut is_inactive) = (false, false);
            for (name, value) in &properties {
                for name in [name].into_iter().chain(self.meanings.get(name).filter(|meaning| *meaning != name)) {
                    match (name.as_str(), value.as_str()) {
                        ("parent" | "subsumedBy", _) => self.links.push((value.clone(), code.to_owned())),
                        ("child", _) => self.links.push((code.to_owned(), value.clone())),
                        ("notSelectable", "true") => is_abstract = true,
                        ("inactive", "true") | ("status", "retired" | "inactive") => is_inactive = true,
                        _ => {}
                    }
                }
            }
            let display = concept["display"].as_str().map(str::to_owned);
            let names = items(&concept["designation"]).iter().filter_map(|name| name["value"].as_str());
            self.places.entry(self.key(code)).or_insert(self.concepts.len());
            self.concepts.push(Concept {
                code: Code { system: self.url.clone(), code: code.to_owned(), display, is_abstract },
                designations: names.map(str::to_owned).collect(),
                is_inactive,
                properties,
            });
            self.add_concepts(concept, Some(code));
        }
    }
}

fn property(json: &Value) -> Option<(String, String)> {
    let (_, value) = json.as_object()?.iter().find(|(key, _)| key.starts_with("value"))?;
    let text = value.as_str().or(value["code"].as_str()).map_or_else(|| value.to_string(), str::to_owned);
    Some((json["code"].as_str()?.to_owned(), text))
}
