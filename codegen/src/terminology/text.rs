//! Value sets and code systems as lines of a guide's text.

use std::collections::{BTreeMap, BTreeSet};

use wof_fhir_runtime::__private::{self as runtime, Guide, ValueSet};

use super::Grammar;
use super::code_system::{CodeSystem, Content};
use super::members::{Members, Verdict};
use super::sources::Sources;
use crate::load::{Library, Package};

const V2_TABLES: &str = "http://terminology.hl7.org/CodeSystem/v2-";

impl Members {
    /// The form that the checker reads. A code that only groups others is no member.
    pub(crate) fn to_rules(&self) -> ValueSet {
        let mut set = ValueSet::new(self.others);
        set.has_own_displays = self.has_own_displays;
        self.systems.iter().for_each(|(system, verdict)| set.system(system).unlisted = *verdict);
        for verdict in [Verdict::In, Verdict::Undecided, Verdict::Out] {
            for code in self.codes(verdict).filter(|code| verdict != Verdict::In || !code.is_abstract) {
                let part = set.system(&code.system);
                part.any_case = self.any_case.contains(&code.system);
                part.list(&code.code, verdict);
            }
        }
        set
    }
}

impl Library {
    /// The lines for the packages' code systems, and for the URLs that are value sets' and so no system's.
    pub(crate) fn code_systems_text(&self) -> String {
        self.sources().once("code systems", || self.own_code_systems_text())
    }

    fn own_code_systems_text(&self) -> String {
        let sources = self.sources();
        let mut text = lines(sources, sources.own_packages().collect());
        // A supplement gives one of HL7's systems further displays.
        let supplements = sources.supplements();
        let is_own =
            |url: &str| sources.own_packages().any(|package| package.copies("CodeSystem", url).next().is_some());
        for url in supplements.keys().filter(|url| !is_own(url)).collect::<BTreeSet<_>>() {
            write(sources, url, None, &mut text);
        }
        text
    }

    /// The lines for HL7's code systems, which a release's core guide has.
    pub(crate) fn built_in_code_systems_text(&self) -> String {
        lines(self.sources(), self.sources().built_in().collect())
    }
}

fn lines(sources: Sources<'_>, packages: Vec<&Package>) -> String {
    let (mut systems, mut sets) = (BTreeMap::<_, BTreeSet<_>>::new(), BTreeSet::new());
    for resource in packages.into_iter().flat_map(Package::all_resources) {
        let Some(url) = resource.url.as_deref().filter(|url| !url.contains('|')) else { continue };
        match &*resource.resource_type {
            "CodeSystem" => systems.entry(url).or_default().extend(resource.version.as_deref()),
            "ValueSet" if !url.contains('#') && !runtime::is_hl7_value_set(url) => drop(sets.insert(url)),
            _ => {}
        }
    }
    let mut text = String::new();
    for (url, versions) in &systems {
        write(sources, url, None, &mut text);
        // The core's copies of what `hl7.terminology` has would double the built-in data.
        if !sources.library.packages().is_empty() {
            let usual = sources.code_system(url, None).and_then(|system| system.version.clone());
            let others = versions.iter().filter(|version| Some(**version) != usual.as_deref());
            others.for_each(|version| write(sources, url, Some(version), &mut text));
        }
    }
    // Publishers do give a value set the URL of the system that it draws on.
    let is_system = |url: &str| {
        systems.contains_key(url) || sources.code_system(url, None).is_some() || draws_on_itself(sources, url)
    };
    for url in sets.into_iter().filter(|url| !is_system(url)) {
        Guide::write_code_system(url, "", &runtime::CodeSystem::new(runtime::Content::ValueSet, false), &mut text);
    }
    text
}

fn draws_on_itself(sources: Sources<'_>, url: &str) -> bool {
    let text = sources.value_set(url).and_then(|resource| sources.library.json_text(resource).ok());
    // The URL is there once as the set's own, and reading thousands of value sets as trees is slow.
    let Some(text) = text.filter(|text| text.matches(url).nth(1).is_some()) else { return false };
    let json: serde_json::Value = serde_json::from_str(&text).unwrap_or_default();
    super::items(&json["compose"]["include"]).iter().any(|rule| rule["system"] == url)
}

/// With no `version`, the system's usual one, whose line must come first.
fn write(sources: Sources<'_>, url: &str, version: Option<&str>, text: &mut String) {
    let Some(system) = sources.code_system(url, version).filter(|_| Grammar::of(url).is_none()) else { return };
    let content = match system.content {
        Content::Supplement(_) => runtime::Content::Supplement,
        _ if sources.lists_all_codes(url, version) => runtime::Content::Complete,
        _ => runtime::Content::Fragment,
    };
    Guide::write_code_system(url, system.version.as_deref().unwrap_or_default(), &rules(&system, content), text);
}

fn rules(system: &CodeSystem, content: runtime::Content) -> runtime::CodeSystem {
    let mut rules = runtime::CodeSystem::new(content, system.any_case);
    for concept in system.concepts.iter().filter(|_| content != runtime::Content::Supplement) {
        let mut seen = BTreeSet::new();
        let names = concept.code.display.iter().chain(&concept.designations);
        let displays = names.filter(|name| seen.insert(name.to_lowercase())).map(|name| name.as_str().into()).collect();
        rules.insert(&concept.code.code, runtime::Concept { displays, is_inactive: concept.is_inactive });
        if let Some(start) = template_start(&concept.code.code).filter(|_| system.url.starts_with(V2_TABLES)) {
            rules.insert_template(start, concept.code.code.len());
        }
    }
    rules
}

/// HL7's version 2 tables write a family of codes with small letters for what varies: `NNxxx` stands for `NNSWE` too.
fn template_start(code: &str) -> Option<&str> {
    let start = code.trim_end_matches(['x', 'n', 'z', 's']);
    (!start.is_empty() && code.len() - start.len() >= 3 && !start.ends_with(char::is_lowercase)).then_some(start)
}
