//! What a Questionnaire demands of its responses, read from its JSON in any release.

mod codes;
mod essentials;
mod item;

use std::collections::HashMap;

pub(crate) use codes::ListedCodes;
pub(crate) use item::{Condition, Enabling, Item, Kind, Operator, Others, answer_key};

use crate::syntax::json::Json;

/// A Questionnaire's items, and the value sets that it contains.
pub struct Questionnaire {
    /// Depth first. The first stands for the Questionnaire itself.
    pub(crate) items: Vec<Item>,
    /// The first item with each `linkId`.
    pub(crate) by_link: HashMap<String, usize>,
    /// By `#id`, and by URL.
    pub(crate) value_sets: HashMap<String, ListedCodes>,
}

impl Questionnaire {
    /// The URL under which a guide has the Questionnaire that is meant for the value being checked, whichever it names.
    pub(crate) const GIVEN: &str = "#";

    /// Reads the JSON of a Questionnaire. What is malformed in it demands nothing.
    pub fn from_json(json: &Json) -> Self {
        let mut read = Self { items: Vec::new(), by_link: HashMap::new(), value_sets: HashMap::new() };
        read.add(json, Item { kind: Kind::Group, ..Item::default() }, &[]);
        for set in list(json, "contained").filter(|inner| text(inner, "resourceType") == Some("ValueSet")) {
            let names = text(set, "id").map(|id| format!("#{id}")).into_iter().chain(text(set, "url").map(Into::into));
            read.value_sets.extend(names.map(|name| (name, ListedCodes::of(set))));
        }
        read
    }

    /// The value sets that its answers and units are drawn from, but for those that it contains.
    pub fn value_sets(&self) -> impl Iterator<Item = &str> {
        let named = self.items.iter().flat_map(|item| item.value_set.iter().chain(&item.unit_set));
        named.filter(|url| !url.starts_with('#') && !self.value_sets.contains_key(*url)).map(String::as_str)
    }

    fn add(&mut self, json: &Json, item: Item, variables: &[&Json]) {
        let at = self.items.len();
        self.items.push(item);
        let own = item::variables(json);
        let variables: Vec<_> = variables.iter().copied().chain(own).take(item::MOST_VARIABLES).collect();
        for child in list(json, "item") {
            let (index, item) = (self.items.len(), Item::read(child, at, &variables));
            self.by_link.entry(item.link_id.clone()).or_insert(index);
            self.items[at].children.entry(item.link_id.clone()).or_insert(index);
            if item.required {
                self.items[at].required_children.push(index);
            }
            self.add(child, item, &variables);
        }
        self.items[at].end = self.items.len();
    }
}

fn list<'j>(json: &'j Json, key: &str) -> impl Iterator<Item = &'j Json> + Clone + use<'j> {
    json.get(key).map_or(&[][..], Json::items).iter()
}

fn text<'j>(json: &'j Json, key: &str) -> Option<&'j str> {
    json.get(key)?.scalar()
}

/// The value of a choice, and its type as the property's name has it.
fn choice<'j>(json: &'j Json, name: &str) -> Option<(&'j str, &'j Json)> {
    json.members().iter().find_map(|(key, value)| Some((key.strip_prefix(name)?, value)))
}
