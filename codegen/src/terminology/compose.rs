//! Evaluates `ValueSet.compose`: the union of its includes, less its excludes.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::Value;

use super::code_system::CodeSystem;
use super::{Code, Expansion, Grammar, items, published};
use crate::load::{Library, contained, split_canonical};

const MAX_NESTING: usize = 32;

/// Systems that grow with every release, so that an old expansion of a rule over them would refuse valid codes.
const GROWING_SYSTEMS: [&str; 3] =
    ["http://snomed.info/sct", "http://loinc.org", "http://www.nlm.nih.gov/research/umls/rxnorm"];

/// `open` holds the value sets that are being expanded and wait for this one.
pub(super) fn expand(library: &Library, canonical: &str, open: &mut Vec<String>) -> Arc<Expansion> {
    if open.len() >= MAX_NESTING || open.iter().any(|outer| outer == canonical) {
        let reason = format!("the value set {canonical} includes itself or is nested more than {MAX_NESTING} deep");
        return Arc::new(Expansion::Unknown { reason });
    }
    library.expansions.get_or(canonical, || {
        open.push(canonical.to_owned());
        let outcome = Expander { library, open }.value_set(canonical);
        open.pop();
        Arc::new(match outcome {
            Ok(Set { grammar: Some(grammar), codes }) => Expansion::Grammar { grammar, also: unique(codes) },
            Ok(Set { codes, .. }) if codes.is_empty() => {
                Expansion::Unknown { reason: format!("the value set {canonical} has no codes") }
            }
            Ok(Set { codes, .. }) => Expansion::Codes(unique(codes)),
            Err(Gap::Absent(reason) | Gap::Open(reason)) => Expansion::Unknown { reason },
        })
    })
}

#[derive(Default)]
struct Set {
    grammar: Option<Grammar>,
    codes: Vec<Code>,
}

/// Why a set cannot be listed.
enum Gap {
    /// Something is not at hand here that the publisher of an expansion may have had.
    Absent(String),
    /// No list would be complete.
    Open(String),
}

struct Expander<'a> {
    library: &'a Library,
    open: &'a mut Vec<String>,
}

impl Expander<'_> {
    fn value_set(&mut self, canonical: &str) -> Result<Set, Gap> {
        let library = self.library;
        let url = split_canonical(canonical).0;
        let in_core_expansions = library.core_expansions.copies("ValueSet", url).next();
        let Some(resource) = library.find("ValueSet", canonical).or(in_core_expansions) else {
            return self.implicit(canonical);
        };
        let json = library.json(resource).map_err(|error| Gap::Open(error.to_string()))?;
        let gap = match self.compose(&json["compose"], canonical) {
            Err(Gap::Absent(reason)) if !has_growing_rule(&json["compose"]) => Gap::Absent(reason),
            outcome => return outcome,
        };
        let of_core = || {
            let same_version = in_core_expansions.filter(|expanded| expanded.version == resource.version)?;
            published::complete_codes(&library.json(same_version).ok()?)
        };
        published::complete_codes(&json).or_else(of_core).map(|codes| Set { grammar: None, codes }).ok_or(gap)
    }

    /// A binding may name a code system, to mean all of its codes.
    fn implicit(&self, canonical: &str) -> Result<Set, Gap> {
        let (url, version) = split_canonical(canonical);
        match self.code_system(url, version).filter(CodeSystem::is_complete) {
            Some(system) => Ok(Set { grammar: None, codes: system.concepts.into_iter().map(|c| c.code).collect() }),
            None => Err(Gap::Absent(format!("the value set {canonical} is in none of the packages"))),
        }
    }

    fn compose(&mut self, compose: &Value, canonical: &str) -> Result<Set, Gap> {
        if items(&compose["include"]).is_empty() {
            return Err(Gap::Absent(format!("the value set {canonical} includes nothing")));
        }
        let mut all = Set::default();
        let mut absent = None;
        for include in items(&compose["include"]) {
            match self.rule(include, canonical, compose["inactive"] != false) {
                Ok(set) if all.grammar.zip(set.grammar).is_some_and(|(a, b)| a != b) => {
                    return Err(Gap::Open(format!("the value set {canonical} joins two open-ended code systems")));
                }
                Ok(set) => {
                    all.grammar = all.grammar.or(set.grammar);
                    all.codes.extend(set.codes);
                }
                Err(Gap::Absent(reason)) => absent = absent.or(Some(reason)),
                Err(open) => return Err(open),
            }
        }
        if let Some(reason) = absent {
            return Err(if all.grammar.is_some() { Gap::Open(reason) } else { Gap::Absent(reason) });
        }
        for exclude in items(&compose["exclude"]) {
            let excluded = self.rule(exclude, canonical, true)?;
            if all.grammar.is_some() {
                return Err(Gap::Open(format!("the value set {canonical} takes codes out of an open-ended system")));
            }
            all.codes.retain(excluded.membership(false));
        }
        Ok(all)
    }

    /// One include or exclude: what its system part and each of its value sets have in common.
    fn rule(&mut self, rule: &Value, owner: &str, with_inactive: bool) -> Result<Set, Gap> {
        let mut common = rule["system"].as_str().map(|url| self.system_part(url, rule, with_inactive)).transpose()?;
        for canonical in items(&rule["valueSet"]).iter().filter_map(Value::as_str) {
            let local = canonical.starts_with('#').then(|| contained::value_set(owner, canonical));
            let canonical = local.as_deref().unwrap_or(canonical);
            let set = match &*expand(self.library, canonical, self.open) {
                Expansion::Codes(codes) => Set { grammar: None, codes: codes.clone() },
                Expansion::Grammar { grammar, also } => Set { grammar: Some(*grammar), codes: also.clone() },
                Expansion::Unknown { reason } if self.library.find("ValueSet", canonical).is_some() => {
                    return Err(Gap::Open(reason.clone()));
                }
                Expansion::Unknown { reason } => return Err(Gap::Absent(reason.clone())),
            };
            common = Some(match common {
                Some(common) => common.intersection(&set),
                None => set,
            });
        }
        common.ok_or_else(|| Gap::Open("an include names neither a system nor a value set".to_owned()))
    }

    fn system_part(&self, url: &str, rule: &Value, with_inactive: bool) -> Result<Set, Gap> {
        let (url, version) = split_canonical(url);
        let (listed, filters) = (items(&rule["concept"]), items(&rule["filter"]));
        let system = self.code_system(url, rule["version"].as_str().or(version));
        if !listed.is_empty() {
            let concepts = system.iter().flat_map(|system| &system.concepts);
            let unwanted: HashSet<_> =
                concepts.filter(|c| !with_inactive && c.is_inactive()).map(|c| &c.code.code).collect();
            let mut codes = listed_codes(url, listed, system.as_ref());
            codes.retain(|code| !unwanted.contains(&code.code));
            return Ok(Set { grammar: None, codes });
        }
        if let (Some(grammar), []) = (Grammar::of(url), filters) {
            return Ok(Set { grammar: Some(grammar), codes: Vec::new() });
        }
        let system = match system {
            Some(system) if system.is_complete() => system,
            Some(system) if !system.concepts.is_empty() => {
                return Err(Gap::Open(format!("the code system {url} is not complete (`{}`)", system.content)));
            }
            _ => return Err(Gap::Absent(format!("the codes of the code system {url} are in none of the packages"))),
        };
        let passed = filters.iter().map(|filter| system.filter(filter)).collect::<Result<Vec<_>, _>>();
        let passed = passed.map_err(Gap::Absent)?;
        let concepts = system.concepts.iter().filter(|concept| with_inactive || !concept.is_inactive());
        let codes = concepts.map(|c| &c.code).filter(|code| passed.iter().all(|set| set.contains(&*code.code)));
        Ok(Set { grammar: None, codes: codes.cloned().collect() })
    }

    /// The wanted version, or else the best copy; a stub without concepts gives way to a copy that has them.
    fn code_system(&self, url: &str, version: Option<&str>) -> Option<CodeSystem> {
        let wanted = version.and_then(|version| self.library.find("CodeSystem", &format!("{url}|{version}")));
        let copies = wanted.into_iter().chain(self.library.copies("CodeSystem", url));
        let mut systems = copies.filter_map(|copy| self.library.json(copy).ok()).map(|json| CodeSystem::new(&json));
        systems.find(|system| !system.concepts.is_empty())
    }
}

impl Set {
    /// A test that is true for the codes whose being in this set equals `wanted`.
    fn membership(&self, wanted: bool) -> impl Fn(&Code) -> bool {
        let keys: HashSet<_> = self.codes.iter().map(|code| (code.system.clone(), code.code.clone())).collect();
        move |code| {
            let in_grammar = self.grammar.is_some_and(|grammar| grammar.system() == code.system);
            wanted == (in_grammar || keys.contains(&(code.system.clone(), code.code.clone())))
        }
    }

    fn intersection(&self, other: &Self) -> Self {
        let (mut ours, mut theirs) = (self.codes.clone(), other.codes.clone());
        ours.retain(other.membership(true));
        theirs.retain(self.membership(true));
        Self { grammar: self.grammar.filter(|_| self.grammar == other.grammar), codes: [ours, theirs].concat() }
    }
}

fn listed_codes(url: &str, listed: &[Value], system: Option<&CodeSystem>) -> Vec<Code> {
    let defined: HashMap<&str, &Code> =
        system.into_iter().flat_map(|system| &system.concepts).map(|c| (c.code.code.as_str(), &c.code)).collect();
    let code = |concept: &Value| {
        let code = concept["code"].as_str()?;
        let defined = defined.get(code);
        Some(Code {
            system: url.to_owned(),
            code: code.to_owned(),
            display: concept["display"].as_str().map(str::to_owned).or_else(|| defined?.display.clone()),
            is_abstract: defined.is_some_and(|defined| defined.is_abstract),
        })
    };
    listed.iter().filter_map(code).collect()
}

fn has_growing_rule(compose: &Value) -> bool {
    let is_growing = |rule: &Value| GROWING_SYSTEMS.iter().any(|system| rule["system"] == *system);
    items(&compose["include"]).iter().any(|rule| is_growing(rule) && items(&rule["concept"]).is_empty())
}

fn unique(mut codes: Vec<Code>) -> Vec<Code> {
    let mut seen = HashSet::new();
    codes.retain(|code| seen.insert((code.system.clone(), code.code.clone())));
    codes
}
