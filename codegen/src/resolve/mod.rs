//! Snapshots to rules: what each profile adds to its base type, and everything that a set of profiles needs.

mod binding;
mod choice;
mod closure;
mod core;
mod cross_version;
mod element;
mod extensible;
mod invariant;
mod origin;
mod questionnaire;
mod tree;
mod value;

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, OnceLock};

use wof_fhir_runtime::__private::business_version::{compare, select};
use wof_fhir_runtime::__private::{Base, Definition, Guide, Rules};

pub(crate) use self::choice::merge;
pub use self::core::core_guide_text;
pub(crate) use self::invariant::member_of;
pub(crate) use self::origin::Origin;
use crate::load::{Library, Package, Resource, StructureKind, split_canonical};
use crate::terminology::{Expansion, Members};
use crate::{Error, ErrorKind};

/// One profile or extension, ready to be emitted or checked against.
#[derive(Debug, Clone, Default)]
pub struct Resolved {
    /// The canonical URL. An auxiliary definition, which stands for one element of a profile, has `url#element.id`.
    pub url: String,
    /// The business version; empty if none is stated.
    pub version: String,
    /// The computable name.
    pub name: String,
    /// Its id and its title, which show where the words of its name end.
    pub labels: Vec<String>,
    /// The type that it constrains.
    pub type_name: String,
    /// What sort of type that is.
    pub kind: StructureKind,
    /// Whether it has no instances of its own.
    pub is_abstract: bool,
    /// The canonical of its parent, unless that is the base type.
    pub parent: Option<String>,
    /// Where an extension may be used, as [`Definition::contexts`] has it.
    pub contexts: Vec<String>,
    /// Whether an extension is a modifier.
    pub modifier: bool,
    /// How often one element should have an extension: the `max` of its root.
    pub max_uses: Option<u32>,
    /// What it and its parents add to the base type.
    pub rules: Rules,
    /// The publisher's description, in Markdown.
    pub description: Option<String>,
    /// Each element's one-line description, by element id.
    pub shorts: BTreeMap<String, String>,
    /// The file that it came from.
    pub source: String,
    /// The index in [`Library::packages`] of its package; `None` for the core.
    pub package: Option<usize>,
    /// Whether it was asked for, rather than needed by another.
    pub is_root: bool,
    /// Whether the release's core guide has it, so that a guide's text need not.
    pub in_core: bool,
}

impl Resolved {
    /// Whether it stands for one element of a profile.
    pub fn is_auxiliary(&self) -> bool {
        self.url.contains('#')
    }
}

/// A value set that a binding or a `memberOf()` names.
#[derive(Debug, Clone)]
pub struct ResolvedValueSet {
    /// The canonical URL.
    pub url: String,
    /// The business version; empty if none is known.
    pub version: String,
    /// The computable name, if the value set was loaded.
    pub name: Option<String>,
    /// Its codes, or why they are unknown.
    pub expansion: Arc<Expansion>,
    /// What is known of its codes, also when they cannot be listed.
    pub(crate) members: Arc<Members>,
    /// Whether only extensible bindings name it, so that it gets no Rust type.
    pub is_advice: bool,
    /// The index in [`Library::packages`] of its package; `None` for the core or if it was not loaded.
    pub package: Option<usize>,
    /// Whether only definitions of the core guide need it, so that a guide's text need not have it.
    pub in_core: bool,
}

impl ResolvedValueSet {
    /// A value set as the library's packages define it.
    fn of(library: &Library, canonical: &str) -> Self {
        let (url, wanted) = split_canonical(canonical);
        let resource = library.value_set(canonical);
        // `hl7.terminology` has renamed value sets of the core, and a Rust enum keeps its name.
        let named =
            library.copies("ValueSet", url).find(|copy| resource.is_some_and(|found| found.version == copy.version));
        let named = named.or_else(|| library.copies("ValueSet", url).next()).or(resource);
        Self {
            url: url.into(),
            version: resource.map_or(wanted, |found| found.version.as_deref()).unwrap_or("").to_owned(),
            name: named.and_then(|found| found.name.clone()),
            expansion: library.expand(canonical),
            members: library.members(canonical),
            is_advice: true,
            package: None,
            in_core: false,
        }
    }
}

/// Some profiles and all that they need.
#[derive(Debug, Clone, Default)]
pub struct Resolution {
    /// The roots in their order, then what they need.
    pub definitions: Vec<Resolved>,
    /// The value sets that the definitions name.
    pub value_sets: Vec<ResolvedValueSet>,
    /// The Questionnaires, as lines of a guide's text.
    pub questionnaires: String,
    /// The guide text of the packages' code systems.
    pub code_systems: String,
    /// The version that a plain URL means, where that is not the newest here: an earlier package outranks a later one.
    pub defaults: BTreeMap<String, String>,
    /// Each constraint that cannot be enforced, with its file and element id.
    pub warnings: Vec<Error>,
    /// Each definition that could not be resolved. The others are whole.
    pub errors: Vec<Error>,
}

/// Whether the publisher's words are carried over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Prose {
    /// Descriptions and invariants' messages are kept.
    Keep,
    /// They are left out, and an invariant is reported by its expression.
    Omit,
}

impl Resolution {
    /// Resolves these StructureDefinitions and all that they need. Any that is not a constraint is passed over.
    pub fn of<'a>(library: &'a Library, roots: impl IntoIterator<Item = &'a Resource>, prose: Prose) -> Self {
        let mut found = closure::resolve(library, roots.into_iter().collect(), prose);
        core::apply_errata(&mut found, library);
        found.code_systems = library.code_systems_text();
        found
    }

    /// Resolves every profile and extension in the library's packages, in every loaded version, and the profiles
    /// that their ImplementationGuides lay on every resource of a type.
    pub fn of_packages(library: &Library) -> Self {
        let all = library.packages().iter().flat_map(|package| package.all_resources());
        let roots = all.filter(|resource| resource.resource_type == "StructureDefinition");
        let mut found = Self::of(library, roots, Prose::Keep);
        found.definitions.extend(globals(library, library.packages(), &mut found.errors));
        found.add_questionnaires(library);
        found
    }

    /// The guide text of what the library's packages define besides this. A resource may use any such extension, or
    /// claim any such profile, though no rule here names it.
    pub(crate) fn text_of_others(&self, library: &Library) -> String {
        let known: HashSet<_> = self.definitions.iter().map(|found| (&*found.url, &*found.version)).collect();
        let is_new = |resource: &&Resource| {
            let version = resource.version.as_deref().unwrap_or_default();
            resource.url.as_deref().is_some_and(|url| !known.contains(&(url, version)))
        };
        let all = library.packages().iter().flat_map(|package| package.resources("StructureDefinition"));
        let mut others = Self::of(library, all.filter(is_new), Prose::Keep);
        others.definitions.extend(globals(library, library.packages(), &mut others.errors));
        for error in others.errors.iter().filter(|error| !self.errors.contains(error)) {
            library.warn(&format!("{error} (this definition is left out)"));
        }
        others.add_questionnaires(library);
        others.definitions.retain(|found| !known.contains(&(&*found.url, &*found.version)));
        let sets = self.value_sets.iter().filter(|set| !set.in_core).map(|set| (&set.url, &set.version));
        let sets: HashSet<_> = sets.collect();
        others.value_sets.retain(|set| !sets.contains(&(&set.url, &set.version)));
        others.code_systems.clear();
        others.guide_text()
    }

    /// The definition that a link in the rules leads to.
    pub fn definition(&self, canonical: &str) -> Option<&Resolved> {
        self.find(&self.definitions, canonical, |found| (&found.url, &found.version))
    }

    /// The value set that a binding in the rules leads to.
    pub fn value_set(&self, canonical: &str) -> Option<&ResolvedValueSet> {
        self.find(&self.value_sets, canonical, |found| (&found.url, &found.version))
    }

    /// The text of a guide of everything here that the core guide lacks.
    pub fn guide_text(&self) -> String {
        guide_text(self.definitions.iter().filter(|d| !d.in_core), self.value_sets.iter().filter(|set| !set.in_core))
            + &self.questionnaires
            + &self.code_systems
            + &self.defaults_text()
    }

    /// A guide of everything here, to check against or to give to [`Rules::slice_identities`].
    pub fn guide(&self) -> Guide {
        Guide::from_text(guide_text(&self.definitions, &self.value_sets) + &self.defaults_text())
    }

    /// The lines of a guide's text that state its [`defaults`](Self::defaults).
    pub(crate) fn defaults_text(&self) -> String {
        let mut text = String::new();
        self.defaults.iter().for_each(|(url, version)| Guide::write_default(url, version, &mut text));
        text
    }

    fn note_defaults(&mut self, library: &Library) {
        let definitions = self.definitions.iter().map(|found| ("StructureDefinition", &found.url, &found.version));
        let value_sets = self.value_sets.iter().map(|set| ("ValueSet", &set.url, &set.version));
        for (resource_type, url, version) in definitions.chain(value_sets) {
            let first = library.find(resource_type, url).map(|first| first.version.clone().unwrap_or_default());
            self.defaults
                .extend(first.filter(|first| compare(first, version).is_lt()).map(|first| (url.clone(), first)));
        }
    }

    /// The version asked for, or else the default one, or else the newest.
    fn find<'a, T>(&self, all: &'a [T], canonical: &str, key: fn(&T) -> (&String, &String)) -> Option<&'a T> {
        let (url, version) = split_canonical(canonical);
        let copies = || all.iter().filter(|item| key(item).0 == url);
        let mut wanted = version.into_iter().chain(self.defaults.get(url).map(String::as_str));
        let found = wanted.find_map(|wanted| select(copies(), wanted, |item| key(item).1));
        found.or_else(|| copies().max_by(|a, b| compare(key(a).1, key(b).1)))
    }
}

/// Prints definitions and value sets as the text of a [`Guide`], in an order that does not depend on theirs.
pub fn guide_text<'a>(
    definitions: impl IntoIterator<Item = &'a Resolved>,
    value_sets: impl IntoIterator<Item = &'a ResolvedValueSet>,
) -> String {
    let mut text = String::new();
    for resolved in definitions {
        let definition = Definition {
            url: resolved.url.clone().into(),
            version: resolved.version.clone().into(),
            name: resolved.name.clone().into(),
            base: Base::Named(resolved.type_name.clone().into()),
            contexts: resolved.contexts.iter().cloned().map(Cow::Owned).collect(),
            modifier: resolved.modifier,
            text: Cow::Borrowed(""),
            parts: &[],
            guide: None,
            parsed: OnceLock::from(Box::new(Rules { max: resolved.max_uses, ..resolved.rules.clone() })),
        };
        Guide::write_definition(&definition, &mut text);
    }
    for set in value_sets {
        Guide::write_value_set(&set.url, &set.version, &set.members.to_rules(), &mut text);
    }
    let mut lines: Vec<_> = text.split_inclusive('\n').collect();
    lines.sort_unstable();
    Guide::new_text() + &lines.concat()
}

/// An auxiliary definition `#Type` for each type that has global profiles.
pub(crate) fn globals(library: &Library, packages: &[Package], errors: &mut Vec<Error>) -> Vec<Resolved> {
    let mut by_type = BTreeMap::<String, Rules>::new();
    for resource in packages.iter().flat_map(|package| package.resources("ImplementationGuide")) {
        let Ok(guide) = library.json(resource).map_err(|error| errors.push(error)) else { continue };
        let stated = &guide["global"];
        for global in stated.as_array().map_or(std::slice::from_ref(stated), Vec::as_slice) {
            if let (Some(type_name), Some(profile)) = (global["type"].as_str(), global["profile"].as_str()) {
                by_type.entry(type_name.into()).or_default().include.push(profile.into());
            } else if !global.is_null() {
                let message = "each `global` needs a `type` and a `profile`";
                errors.push(Error::new(ErrorKind::Definition, message).in_file(&resource.source));
            }
        }
    }
    by_type
        .into_iter()
        .map(|(type_name, rules)| Resolved { url: format!("#{type_name}"), type_name, rules, ..Resolved::default() })
        .collect()
}
