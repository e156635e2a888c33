//! A code system's concepts and hierarchy, and the filters that value sets apply to them.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::{Code, items};

pub(super) struct CodeSystem {
    url: String,
    /// `CodeSystem.content`.
    pub(super) content: String,
    pub(super) concepts: Vec<Concept>,
    /// Pairs of a parent and its child.
    links: Vec<(String, String)>,
    declared_properties: HashSet<String>,
}

pub(super) struct Concept {
    pub(super) code: Code,
    properties: Vec<(String, String)>,
}

impl Concept {
    fn values(&self, property: &str) -> Vec<&str> {
        match property {
            "concept" | "code" => vec![&self.code.code],
            "display" => self.code.display.as_deref().into_iter().collect(),
            _ => self.properties.iter().filter(|(name, _)| name == property).map(|(_, value)| &**value).collect(),
        }
    }

    pub(super) fn is_inactive(&self) -> bool {
        self.values("inactive").contains(&"true") || self.values("status").contains(&"retired")
    }
}

impl CodeSystem {
    pub(super) fn new(json: &Value) -> Self {
        let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
        let mut system = Self {
            url: text(&json["url"]),
            content: text(&json["content"]),
            concepts: Vec::new(),
            links: Vec::new(),
            declared_properties: items(&json["property"]).iter().map(|property| text(&property["code"])).collect(),
        };
        system.add_concepts(json, None);
        system
    }

    pub(super) fn is_complete(&self) -> bool {
        self.content == "complete" && !self.concepts.is_empty()
    }

    fn add_concepts(&mut self, json: &Value, parent: Option<&str>) {
        for concept in items(&json["concept"]) {
            let Some(code) = concept["code"].as_str() else { continue };
            let properties: Vec<_> = items(&concept["property"]).iter().filter_map(property).collect();
            self.links.extend(parent.map(|parent| (parent.to_owned(), code.to_owned())));
            for (name, value) in &properties {
                match name.as_str() {
                    "parent" | "subsumedBy" => self.links.push((value.clone(), code.to_owned())),
                    "child" => self.links.push((code.to_owned(), value.clone())),
                    _ => {}
                }
            }
            let entry = Code {
                system: self.url.clone(),
                code: code.to_owned(),
                display: concept["display"].as_str().map(str::to_owned),
                is_abstract: properties.iter().any(|(name, value)| name == "notSelectable" && value == "true"),
            };
            self.concepts.push(Concept { code: entry, properties });
            self.add_concepts(concept, Some(code));
        }
    }

    /// The codes that pass one `ValueSet.compose.include.filter`, or why it cannot be applied.
    pub(super) fn filter(&self, filter: &Value) -> Result<HashSet<&str>, String> {
        let [property, op, value] = ["property", "op", "value"].map(|key| filter[key].as_str().unwrap_or_default());
        let unsupported = || format!("the filter `{property} {op} {value}` on {} cannot be applied offline", self.url);
        let is_on_code = matches!(property, "concept" | "code");
        let is_on_links = matches!(property, "parent" | "child");
        if !is_on_code && !is_on_links && property != "display" && !self.declared_properties.contains(property) {
            return Err(unsupported());
        }
        let down = self.neighbours(|(parent, child)| (parent, child));
        let up = self.neighbours(|(parent, child)| (child, parent));
        let select = |test: &dyn Fn(&[&str]) -> bool| {
            let passes = |concept: &&Concept| match property {
                "parent" => test(up.get(&*concept.code.code).map_or(&[], Vec::as_slice)),
                "child" => test(down.get(&*concept.code.code).map_or(&[], Vec::as_slice)),
                _ => test(&concept.values(property)),
            };
            self.concepts.iter().filter(passes).map(|concept| concept.code.code.as_str()).collect()
        };
        let any = |test: &dyn Fn(&str) -> bool| select(&|values| values.iter().any(|value| test(value)));
        let listed: HashSet<&str> = value.split(',').map(str::trim).collect();
        let below = reachable(&down, value);
        Ok(match op {
            "=" => any(&|found| found == value),
            "in" => any(&|found| listed.contains(found)),
            "not-in" => select(&|values| !values.iter().any(|found| listed.contains(found))),
            "exists" => select(&|values| values.is_empty() == (value == "false")),
            "regex" => {
                let pattern = regex_lite::Regex::new(&format!("^(?:{value})$")).map_err(|_| unsupported())?;
                any(&|found| pattern.is_match(found))
            }
            _ if !is_on_code => return Err(unsupported()),
            "is-a" => any(&|code| code == value || below.contains(code)),
            "is-not-a" => any(&|code| code != value && !below.contains(code)),
            "descendent-of" => any(&|code| below.contains(code)),
            "descendent-leaf" => any(&|code| below.contains(code) && !down.contains_key(code)),
            "child-of" => any(&|code| up.get(code).is_some_and(|parents| parents.contains(&value))),
            "generalizes" => {
                let above = reachable(&up, value);
                any(&|code| code == value || above.contains(code))
            }
            _ => return Err(unsupported()),
        })
    }

    fn neighbours<'a>(
        &'a self,
        direct: fn((&'a str, &'a str)) -> (&'a str, &'a str),
    ) -> HashMap<&'a str, Vec<&'a str>> {
        let mut neighbours: HashMap<_, Vec<_>> = HashMap::new();
        for (from, to) in self.links.iter().map(|(parent, child)| direct((parent, child))) {
            neighbours.entry(from).or_default().push(to);
        }
        neighbours
    }
}

fn reachable<'a>(neighbours: &HashMap<&str, Vec<&'a str>>, start: &str) -> HashSet<&'a str> {
    let mut found = HashSet::new();
    let mut pending = neighbours.get(start).cloned().unwrap_or_default();
    while let Some(code) = pending.pop() {
        if found.insert(code) {
            pending.extend(neighbours.get(code).into_iter().flatten());
        }
    }
    found
}

fn property(json: &Value) -> Option<(String, String)> {
    let (_, value) = json.as_object()?.iter().find(|(key, _)| key.starts_with("value"))?;
    let text = value.as_str().or(value["code"].as_str()).map_or_else(|| value.to_string(), str::to_owned);
    Some((json["code"].as_str()?.to_owned(), text))
}
