//! The filters that value sets apply to a code system's concepts and hierarchy.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::code_system::{CodeSystem, Concept};

impl CodeSystem {
    /// The codes that pass one `ValueSet.compose.include.filter`, or why it cannot be applied.
    pub(super) fn filter(&self, filter: &Value) -> Result<HashSet<&str>, String> {
        let [property, op, value] = ["property", "op", "value"].map(|key| filter[key].as_str().unwrap_or_default());
        let unsupported = || format!("the filter `{property} {op} {value}` on {} cannot be applied offline", self.url);
        let is_on_code = matches!(property, "concept" | "code");
        let is_on_links = matches!(property, "parent" | "child");
        if !is_on_code && !is_on_links && property != "display" && !self.has_property(property) {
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
