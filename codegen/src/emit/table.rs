//! The documentation of a profile's type: what it is, and a table of its rules.

use std::collections::HashMap;

use wof_fhir_runtime::__private::{Openness, Rules};
use wof_fhir_runtime::Severity;

use super::text::{code, escaped};
use crate::profile::{Field, Profile};

pub fn documentation(profile: &Profile<'_>) -> String {
    let source = profile.source;
    let version =
        if source.version.is_empty() { String::new() } else { format!(", version {}", escaped(&source.version)) };
    let parent = profile
        .parents
        .first()
        .map_or_else(|| code(&source.type_name), |parent| format!("[`{parent}`](super::{parent})"));
    let mut text = format!("The profile {} of {parent}.\n\n", code(&source.name));
    let description = source.description.as_deref().unwrap_or_default().replace('\r', "");
    for paragraph in description.split("\n\n").map(escaped).filter(|text| !text.is_empty()) {
        text += &format!("{paragraph}\n\n");
    }
    text += &format!("Its URL is {}{version}.\n", code(&source.url));

    let fields =
        profile.structs.iter().flat_map(|made| made.fields.iter().map(move |field| (made.name.as_str(), field)));
    // A released field keeps its row; a later slice has none of its own but this.
    let later = profile.additions.iter().filter(|added| added.key.is_some());
    let fields = fields.chain(later.map(|added| (added.owner.as_str(), &added.field)));
    let mut table =
        Table { fields: fields.map(|entry| (entry.1.id.replace("[x]", ""), entry)).collect(), ..Table::default() };
    table.visit(&source.type_name, &source.rules);
    if !table.rows.is_empty() {
        text += &format!("\n# Rules\n\n| Element | Values | Method | Rules |\n|---|---|---|---|\n{}", table.rows);
    }
    for (heading, list) in [("Invariants", table.invariants), ("Not checked", table.unchecked)] {
        if !list.is_empty() {
            text += &format!("\n# {heading}\n\n{list}");
        }
    }
    text
}

#[derive(Default)]
struct Table<'p> {
    /// Each field and its struct, by element id.
    fields: HashMap<String, (&'p str, &'p Field<'p>)>,
    rows: String,
    invariants: String,
    unchecked: String,
}

impl Table<'_> {
    fn visit(&mut self, id: &str, rules: &Rules) {
        let (facts, field) = (facts(rules), self.fields.get(id));
        if id.contains('.') || !facts.is_empty() {
            let (min, max) = field.map_or((rules.min, rules.max), |(_, field)| (field.min, field.max));
            let values = match (field, max) {
                (_, Some(max)) => format!("{min}..{max}"),
                (None, None) if min == 0 => String::new(),
                (None, None) => format!("{min}.."),
                (Some(_), None) => format!("{min}..\\*"),
            };
            let method = field.map(|(owner, field)| {
                let name = field.name.trim_start_matches("r#");
                format!("[`{name}`]({owner}::{name}())")
            });
            let element = code(id.split_once('.').map_or(id, |(_, below)| below));
            self.rows += &format!("| {element} | {values} | {} | {} |\n", method.unwrap_or_default(), facts.join("; "));
        }
        self.below(id, rules);
    }

    fn below(&mut self, id: &str, rules: &Rules) {
        for invariant in &rules.invariants {
            let severity = if invariant.severity == Severity::Error { "" } else { " (a warning)" };
            let (key, message, expr) = (code(&invariant.key), escaped(&invariant.message), code(&invariant.expr));
            self.invariants += &format!("- {key}{severity} on {}: {message} {expr}\n", code(id));
        }
        for reason in &rules.not_checked {
            self.unchecked += &format!("- {}: {}\n", code(id), escaped(reason));
        }
        rules.types.iter().for_each(|ty| self.below(id, &ty.rules));
        rules.children.iter().for_each(|(name, child)| self.visit(&format!("{id}.{name}"), child));
        rules.slices.iter().for_each(|(name, slice)| self.visit(&format!("{id}:{name}"), slice));
    }
}

fn facts(rules: &Rules) -> Vec<String> {
    let list = |items: &[String]| items.iter().map(|item| code(item)).collect::<Vec<_>>().join(" or ");
    let mut found = Vec::new();
    let types = rules.types.iter().map(|ty| {
        let profiles = Some(&ty.profiles).filter(|all| !all.is_empty()).map(|all| format!(" as {}", list(all)));
        let targets = Some(&ty.targets).filter(|all| !all.is_empty()).map(|all| format!(" to {}", list(all)));
        [code(&ty.code)].into_iter().chain(profiles).chain(targets).collect::<String>()
    });
    found.extend(Some(types.collect::<Vec<_>>().join(", ")).filter(|text| !text.is_empty()));
    found.extend(rules.types.iter().flat_map(|ty| facts(&ty.rules)));
    let values = [
        ("fixed", &rules.fixed),
        ("pattern", &rules.pattern),
        ("at least", &rules.min_value),
        ("at most", &rules.max_value),
    ];
    found.extend(
        values.into_iter().filter_map(|(word, value)| Some(format!("{word} {}", code(&value.as_ref()?.to_string())))),
    );
    found.extend(rules.max_length.map(|length| format!("at most {length} characters")));
    found.extend(rules.regex.iter().map(|regex| format!("matches {}", code(regex))));
    found.extend(rules.binding.iter().map(|url| format!("a code from {}", code(url))));
    found.extend(rules.slicing.iter().filter(|slicing| !slicing.by.is_empty()).map(|slicing| {
        let paths: Vec<_> = slicing.by.iter().map(|(_, path)| code(path)).collect();
        let closed = if slicing.openness == Openness::Closed { ", closed" } else { "" };
        format!("sliced by {}{closed}{}", paths.join(" and "), if slicing.ordered { ", ordered" } else { "" })
    }));
    found.extend(rules.must_support.then(|| "must-support".into()));
    found
}
