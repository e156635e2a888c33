//! Evaluates `ValueSet.compose`: the union of its includes, less its excludes.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use serde_json::Value;

use super::code_system::{CodeSystem, Concept, Content};
use super::members::{Gap, Members, Verdict};
use super::sources::Sources;
use super::{Code, GROWING_SYSTEMS, Grammar, items, published};
use crate::load::{contained, split_canonical};

const MAX_NESTING: usize = 32;

/// `open` holds the value sets that are being expanded and wait for this one.
pub(super) fn members(sources: Sources<'_>, canonical: &str, open: &mut Vec<String>) -> Arc<Members> {
    if open.len() >= MAX_NESTING || open.iter().any(|outer| outer == canonical) {
        let reason = format!("the value set {canonical} includes itself or is nested more than {MAX_NESTING} deep");
        return Arc::new(Members::unknown(Gap::Open(reason)));
    }
    sources.once(canonical, || {
        open.push(canonical.to_owned());
        let mut found = Expander { sources, open }.value_set(canonical).tidied();
        open.pop();
        if found.is_decided() {
            found.gap = None;
        }
        Arc::new(found)
    })
}

struct Expander<'a> {
    sources: Sources<'a>,
    open: &'a mut Vec<String>,
}

impl Expander<'_> {
    fn value_set(&mut self, canonical: &str) -> Members {
        let library = self.sources.library;
        let url = split_canonical(canonical).0;
        let in_core_expansions = library.core_expansions.copies("ValueSet", url).next();
        let Some(resource) = self.sources.value_set(canonical).or(in_core_expansions) else {
            return self.implicit(canonical);
        };
        let json = match library.json(resource) {
            Ok(json) => json,
            Err(error) => return Members::unknown(Gap::Open(error.to_string())),
        };
        let composed = self.compose(&json["compose"], canonical);
        let is_endless = composed.systems.values().any(|verdict| *verdict == Verdict::In)
            || matches!(composed.gap, Some(Gap::Open(_)))
            || has_growing_rule(&json["compose"]);
        if composed.is_decided() || is_endless {
            return composed;
        }
        let of_core = || {
            let same_version = in_core_expansions.filter(|expanded| expanded.version == resource.version)?;
            published::complete_codes(&library.json(same_version).ok()?)
        };
        published::complete_codes(&json).or_else(of_core).map_or(composed, Members::listed)
    }

    /// A binding may name a code system, to mean all of its codes, or one of a system's implicit value sets.
    fn implicit(&self, canonical: &str) -> Members {
        let (url, version) = split_canonical(canonical);
        let gap = Gap::Absent(format!("the value set {canonical} is in none of the packages"));
        if let Some(system) = self.sources.code_system(url, version).filter(|system| system.is_complete()) {
            return with_case_of(&system, Members::listed(system.concepts.iter().map(|found| found.code.clone())));
        }
        let is_below = |system: &&str| url.strip_prefix(*system).is_some_and(|rest| rest.starts_with(['?', '/']));
        match GROWING_SYSTEMS.into_iter().find(is_below) {
            Some(system) => Members::some_of(system, gap),
            None => Members::unknown(gap),
        }
    }

    fn compose(&mut self, compose: &Value, canonical: &str) -> Members {
        let (includes, excludes) = (items(&compose["include"]), items(&compose["exclude"]));
        if includes.is_empty() {
            return Members::unknown(Gap::Absent(format!("the value set {canonical} includes nothing")));
        }
        let excludes: Vec<_> = excludes.iter().map(|rule| (rule, self.rule(rule, canonical, true))).collect();
        let apart = self.systems_with_versions_apart(compose);
        let is_apart = |rule: &Value| system_of(rule).is_some_and(|(url, _)| apart.contains(url));
        let mut all = Members::default();
        for include in includes {
            let mut included = self.rule(include, canonical, compose["inactive"] != false);
            for (exclude, excluded) in excludes.iter().filter(|(exclude, _)| is_apart(exclude)) {
                if !is_apart(include) || self.version_of(include) == self.version_of(exclude) {
                    included.remove(excluded);
                }
            }
            all.add(&included.tidied());
        }
        excludes.iter().filter(|(exclude, _)| !is_apart(exclude)).for_each(|(_, excluded)| all.remove(excluded));
        all
    }

    /// The systems for which an exclude touches one version alone: all or none if the value set has the parameter
    /// `versionsMatch`, and else those that it includes in several versions.
    fn systems_with_versions_apart<'j>(&self, compose: &'j Value) -> BTreeSet<&'j str> {
        let stated = parameter(compose, "versionsMatch");
        let includes = items(&compose["include"]);
        let is_apart = |url: &&str| match stated {
            Some(value) => *value == false || *value == "false",
            None => {
                let own = includes.iter().filter(|rule| system_of(rule).is_some_and(|(own, _)| own == *url));
                own.map(|rule| self.version_of(rule)).collect::<HashSet<_>>().len() > 1
            }
        };
        let excluded: BTreeSet<_> =
            items(&compose["exclude"]).iter().filter_map(|rule| Some(system_of(rule)?.0)).collect();
        excluded.into_iter().filter(is_apart).collect()
    }

    fn version_of(&self, rule: &Value) -> Option<String> {
        let (url, version) = system_of(rule)?;
        self.sources.code_system(url, version)?.version.clone()
    }

    /// One include or exclude: what its system part and each of its value sets have in common.
    fn rule(&mut self, rule: &Value, owner: &str, with_inactive: bool) -> Members {
        let mut common = system_of(rule).map(|(url, version)| self.system_part(url, version, rule, with_inactive));
        for canonical in items(&rule["valueSet"]).iter().filter_map(Value::as_str) {
            let local = canonical.starts_with('#').then(|| contained::value_set(owner, canonical));
            let canonical = local.as_deref().unwrap_or(canonical);
            let mut nested = Members::clone(&members(self.sources, canonical, self.open));
            if let (Some(Gap::Absent(reason)), Some(_)) = (&nested.gap, self.sources.value_set(canonical)) {
                nested.gap = Some(Gap::Open(reason.clone()));
            }
            if !with_inactive {
                let inactive = nested.codes(Verdict::In).filter(|code| self.is_inactive(code)).cloned();
                nested.remove(&Members::listed(inactive));
            }
            match &mut common {
                Some(common) => common.intersect(&nested),
                None => common = Some(nested),
            }
        }
        let empty = || Members::unknown(Gap::Open("an include names neither a system nor a value set".to_owned()));
        common.unwrap_or_else(empty)
    }

    fn is_inactive(&self, code: &Code) -> bool {
        let system = self.sources.code_system(&code.system, None);
        system.is_some_and(|system| system.concept(&code.code).is_some_and(|concept| concept.is_inactive))
    }

    fn system_part(&self, url: &str, version: Option<&str>, rule: &Value, with_inactive: bool) -> Members {
        let (listed, filters) = (items(&rule["concept"]), items(&rule["filter"]));
        let system = self.sources.code_system(url, version);
        let is_wanted = |concept: &Concept| with_inactive || !concept.is_inactive;
        if !listed.is_empty() {
            // HL7's systems change between releases, and an enum must not lose a variant to that. The checker
            // refuses a coding whose code they lack.
            let is_own = self.sources.own_packages().any(|package| package.copies("CodeSystem", url).next().is_some());
            let refuses_others = is_own && self.sources.lists_all_codes(url, version);
            let codes = listed.iter().filter_map(|entry| {
                let code = entry["code"].as_str()?;
                let defined = system.as_ref().and_then(|system| system.concept(code));
                defined.map_or(!refuses_others, is_wanted).then(|| Code {
                    system: url.to_owned(),
                    code: code.to_owned(),
                    display: entry["display"].as_str().map(str::to_owned).or_else(|| defined?.code.display.clone()),
                    is_abstract: defined.is_some_and(|defined| defined.code.is_abstract),
                })
            });
            let mut found = Members::listed(codes);
            found.has_own_displays =
                system.as_ref().is_some_and(|system| listed.iter().any(|entry| has_own_display(entry, system)));
            return if let Some(system) = &system { with_case_of(system, found) } else { found };
        }
        if Grammar::of(url).is_some() && filters.is_empty() {
            return Members::all_of(url);
        }
        let Some(system) = system.filter(|system| !system.concepts.is_empty()) else {
            let reason = format!("the codes of the code system {url} are in none of the packages");
            return Members::some_of(url, Gap::Absent(reason));
        };
        let passed = match filters.iter().map(|filter| system.filter(filter)).collect::<Result<Vec<_>, _>>() {
            Ok(passed) => passed,
            Err(reason) if system.is_complete() => return Members::some_of(url, Gap::Absent(reason)),
            Err(reason) => return Members::some_of(url, Gap::Open(reason)),
        };
        let codes = system.concepts.iter().filter(|concept| is_wanted(concept)).map(|concept| &concept.code);
        let mut found =
            Members::listed(codes.filter(|code| passed.iter().all(|set| set.contains(&*code.code))).cloned());
        if system.content != Content::Complete {
            found.add(&Members::some_of(url, Gap::Open(format!("the code system {url} is not complete"))));
        }
        with_case_of(&system, found)
    }
}

fn has_own_display(entry: &Value, system: &CodeSystem) -> bool {
    let defined = entry["code"].as_str().and_then(|code| system.concept(code)?.code.display.as_deref());
    !entry["designation"].is_null() || entry["display"].as_str().is_some_and(|own| Some(own) != defined)
}

fn with_case_of(system: &CodeSystem, mut set: Members) -> Members {
    set.any_case.extend(system.any_case.then(|| system.url.clone()));
    set
}

/// The system and version that an include or exclude names.
fn system_of(rule: &Value) -> Option<(&str, Option<&str>)> {
    let (url, version) = split_canonical(rule["system"].as_str()?);
    Some((url, rule["version"].as_str().or(version)))
}

/// The value of an expansion parameter that the value set states for itself.
fn parameter<'j>(compose: &'j Value, name: &str) -> Option<&'j Value> {
    let part = |extension: &'j Value, url: &str| {
        let part = items(&extension["extension"]).iter().find(|part| part["url"] == url)?;
        Some(part.as_object()?.iter().find(|(key, _)| key.starts_with("value"))?.1)
    };
    let is_it = |extension: &&'j Value| {
        extension["url"].as_str().is_some_and(|url| url.ends_with("-expansion-parameter"))
            && part(extension, "name").is_some_and(|found| found == name)
    };
    part(items(&compose["extension"]).iter().find(is_it)?, "value")
}

fn has_growing_rule(compose: &Value) -> bool {
    let is_growing = |rule: &Value| GROWING_SYSTEMS.iter().any(|system| rule["system"] == *system);
    items(&compose["include"]).iter().any(|rule| is_growing(rule) && items(&rule["concept"]).is_empty())
}
