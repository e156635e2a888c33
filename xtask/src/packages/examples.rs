//! A publisher's examples, whole and with each mandatory element or slice removed.
//!
//! What is mandatory is taken from the snapshots, not from the rules that the types were generated from.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Result;
use wof_fhir_codegen::__private::{ElementDefinition, Library, LoadOptions, Package, StructureDefinition};
use wof_fhir_codegen::Summary;
use wof_fhir_runtime::__private::Json;

use super::trials::{Trial, Verdict};
use crate::conformance::Outcome;

/// How many values are tried with one type, of those that are only a part of an example.
const PARTS: usize = 2;

/// One value of one profile.
pub struct Case {
    name: String,
    whole: Trial,
    pub damaged: Vec<Damaged>,
}

pub struct Damaged {
    removed: String,
    /// What an error must name.
    named: String,
    trial: Trial,
}

impl Case {
    pub fn trials(&self) -> impl Iterator<Item = &Trial> {
        [&self.whole].into_iter().chain(self.damaged.iter().map(|damaged| &damaged.trial))
    }

    /// Takes the verdicts on its trials. Damage to a value that is refused already shows nothing.
    pub fn outcomes(&self, guide: &str, verdicts: &mut impl Iterator<Item = Verdict>) -> Vec<Outcome> {
        let (name, whole) = (format!("{guide} {}", self.name), verdicts.next().unwrap_or(Err("no verdict".into())));
        let damaged = self.damaged.iter().zip(verdicts).filter(|_| whole.is_ok()).map(|(damaged, verdict)| Outcome {
            name: format!("{name} without {}", damaged.removed),
            result: match verdict {
                Ok(()) => Err("accepted".into()),
                Err(errors) if errors.contains(&damaged.named) => Ok(()),
                Err(errors) => Err(format!("refused for another reason: {errors}")),
            },
        });
        let mut outcomes: Vec<_> = damaged.collect();
        outcomes.push(Outcome { name, result: whole });
        outcomes
    }
}

/// Every resource in the folder's files that claims a generated profile, and some of the extensions and identifiers.
pub fn cases(folder: &Path, library: &Library, summary: &Summary, rules: &Path) -> Result<Vec<Case>> {
    let identifiers = identifier_profiles(library);
    let mut files: Vec<_> = std::fs::read_dir(folder)?.flatten().map(|entry| entry.path()).collect();
    files.sort();
    let (mut cases, mut tried) = (Vec::new(), BTreeMap::<String, usize>::new());
    for file in files {
        let Some(example) = read(&file, library)? else { continue };
        let file = file.file_name().unwrap_or_default().display().to_string();
        each_value(&example, &file, &mut |value, place| {
            let text = |key| value.get(key).and_then(Json::as_str);
            let claims = value.get("meta").and_then(|meta| meta.get("profile")).into_iter().flat_map(Json::items);
            let element = place.rsplit('.').next().unwrap_or_default();
            let part = match element.split('[').next() {
                Some("extension" | "modifierExtension") => text("url"),
                Some("identifier") => text("system").and_then(|system| identifiers.get(system)).map(String::as_str),
                _ => None,
            };
            for url in claims.filter_map(Json::as_str).chain(part) {
                let (Some(name), Ok(profile)) = (summary.type_of(url), library.snapshot(url)) else { continue };
                let count = tried.entry(name.into()).or_default();
                *count += 1;
                if part.is_none() || *count <= PARTS {
                    cases.push(case(format!("{place} as {name}"), name, value, &profile, rules));
                }
            }
        });
    }
    Ok(cases)
}

/// The core's package is mostly definitions, which are no examples of its profiles.
fn read(file: &Path, library: &Library) -> Result<Option<Json>> {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let definitions =
        [".", "StructureDefinition-", "CodeSystem-", "ValueSet-", "SearchParameter-", "ImplementationGuide-", "ig-"];
    if definitions.iter().any(|start| name.starts_with(start)) || file.metadata()?.len() > 1 << 20 {
        return Ok(None);
    }
    let text = match file.extension().and_then(|extension| extension.to_str()) {
        Some("json") => std::fs::read_to_string(file)?,
        Some("xml") if !std::fs::read_to_string(file)?.contains("<Bundle") => {
            let package = Package::open(file, &LoadOptions::default())?;
            package.all_resources().iter().map(|resource| library.json_text(resource)).collect::<Result<_, _>>()?
        }
        _ => return Ok(None),
    };
    Ok(Some(Json::parse(text.trim_start_matches('\u{feff}'))?))
}

/// The profile for each identifier system that just one profile of the first package fixes.
fn identifier_profiles(library: &Library) -> BTreeMap<String, String> {
    let mut found = BTreeMap::<String, Vec<String>>::new();
    let resources = library.packages().iter().take(1).flat_map(|package| package.resources("StructureDefinition"));
    for profile in resources.filter_map(|resource| library.definition_of(resource).ok()) {
        let system = profile.differential.iter().find(|element| element.id == "Identifier.system");
        if let Some(system) = system.and_then(|element| element.fixed.as_ref().or(element.pattern.as_ref())) {
            found.entry(system.json.trim_matches('"').into()).or_default().push(profile.url.clone());
        }
    }
    found.into_iter().filter_map(|(system, mut urls)| Some((system, urls.pop().filter(|_| urls.is_empty())?))).collect()
}

fn each_value(value: &Json, place: &str, visit: &mut dyn FnMut(&Json, &str)) {
    visit(value, place);
    for (name, member) in value.members() {
        // A contained resource makes sense only in its container.
        if name == "contained" {
            continue;
        }
        for (index, item) in member.items().iter().enumerate().filter(|(_, item)| !item.members().is_empty()) {
            let index = if matches!(member, Json::Array(_)) { format!("[{index}]") } else { String::new() };
            each_value(item, &format!("{place}.{name}{index}"), visit);
        }
    }
}

fn case(name: String, rust_type: &str, value: &Json, profile: &StructureDefinition, rules: &Path) -> Case {
    let trial = |value: &Json| Trial {
        reader: format!("typed::<guide::{rust_type}>"),
        document: value.to_string().into(),
        rules: None,
    };
    let damaged = profile.snapshot.iter().filter(|element| is_mandatory(element, profile)).filter_map(|element| {
        let (mut rest, steps) = (value.clone(), element.path.split('.').skip(1).collect::<Vec<_>>());
        let last = steps.last()?;
        // Without its discriminator a value leaves its slice, and the error is about that.
        let named = match element.id.rsplit_once('.') {
            Some((above, _)) if above.contains(':') => "",
            _ => {
                element.slice_name.as_deref().filter(|_| !last.ends_with("[x]")).unwrap_or(last.trim_end_matches("[x]"))
            }
        };
        let named = named.chars().take_while(|c| c.is_ascii_alphanumeric()).collect();
        remove(&mut rest, &steps).then(|| Damaged { removed: element.id.clone(), named, trial: trial(&rest) })
    });
    Case { name, whole: Trial { rules: Some(rules.into()), ..trial(value) }, damaged: damaged.collect() }
}

/// Whether every value at the element's parent path must have it, or one such value at least.
fn is_mandatory(element: &ElementDefinition, profile: &StructureDefinition) -> bool {
    let is_above = |other: &&ElementDefinition| {
        element.id.strip_prefix(&other.id).is_some_and(|rest| rest.starts_with('.')) && other.slice_name.is_some()
    };
    profile.snapshot.iter().filter(is_above).chain([element]).all(|element| element.min > Some(0))
}

/// Removes all that is at a path, with a primitive's extensions. Tells whether anything was there.
fn remove(value: &mut Json, steps: &[&str]) -> bool {
    match (value, steps) {
        (Json::Array(items), _) => items.iter_mut().map(|item| remove(item, steps)).filter(|found| *found).count() > 0,
        (Json::Object(members), [step, below @ ..]) => {
            let is_it = |name: &str| {
                let name = name.trim_start_matches('_');
                let suffix = step.strip_suffix("[x]").and_then(|bare| name.strip_prefix(bare));
                name == *step || suffix.is_some_and(|suffix| suffix.starts_with(char::is_uppercase))
            };
            if below.is_empty() {
                let found = members.extract_if(.., |(name, _)| is_it(name)).count() > 0;
                // An empty object is refused before any rule of the profile is looked at.
                if members.is_empty() {
                    let filler = Json::parse(r#"[{"url": "https://example.org/filler", "valueBoolean": true}]"#);
                    members.extend(filler.map(|filler| ("extension".into(), filler)));
                }
                return found;
            }
            let there = members.iter_mut().filter(|(name, _)| is_it(name));
            there.map(|(_, member)| remove(member, below)).filter(|found| *found).count() > 0
        }
        _ => false,
    }
}
