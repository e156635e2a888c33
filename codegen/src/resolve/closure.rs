//! Resolves the roots, then whatever their rules link to, each once.

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use wof_fhir_runtime::__private::{Guide, Rules};

use super::binding::unlisted_binding;
use super::element::Converter;
use super::invariant::member_of;
use super::tree::Tree;
use super::{Prose, Resolution, Resolved, ResolvedValueSet};
use crate::error::Result;
use crate::load::{
    CORE_PREFIX, Constraint, ContextKind, Derivation, Library, Max, Resource, StructureDefinition, StructureKind,
    split_canonical,
};
use crate::{Error, ErrorKind};

/// The core's extensions that name a further profile which an instance must meet.
const IMPOSING: [&str; 3] =
    ["structuredefinition-imposeProfile", "structuredefinition-dependencies", "structuredefinition-additionalBase"];

/// How many definitions may wait on one another's rules. Past it, copied children are simply kept.
const DEEPEST: usize = 8;

/// A definition's file, and the id of an element in it if only that is meant.
type Key<'a> = (&'a str, Option<String>);

pub(super) struct Resolver<'a> {
    pub library: &'a Library,
    pub prose: Prose,
    /// The package of each file that is not the core's.
    packages: HashMap<&'a str, usize>,
    queue: VecDeque<(&'a Resource, Option<String>)>,
    queued: HashSet<Key<'a>>,
    /// `None` while they are being worked out.
    rules: HashMap<Key<'a>, Option<Rc<Rules>>>,
    /// For each definition being worked out, innermost last: whether the core guide has it.
    open: Vec<bool>,
    /// Whether the roots are the core's own definitions.
    for_core: bool,
    /// Whether a `contentReference` is taken to lead to no rules, while asking if it does.
    probing: bool,
    value_sets: HashMap<(String, String), usize>,
    found: Resolution,
}

fn resolver<'a>(library: &'a Library, roots: &[&Resource], prose: Prose) -> Resolver<'a> {
    let packages = library.packages().iter().enumerate();
    let packages: HashMap<_, _> = packages
        .flat_map(|(index, package)| package.all_resources().iter().map(move |r| (&*r.source, index)))
        .collect();
    Resolver {
        library,
        prose,
        for_core: roots.iter().any(|root| !packages.contains_key(&*root.source)),
        packages,
        queue: VecDeque::new(),
        queued: HashSet::new(),
        rules: HashMap::new(),
        open: Vec::new(),
        probing: false,
        value_sets: HashMap::new(),
        found: Resolution::default(),
    }
}

/// Resolves value sets that no profile need name.
pub(super) fn value_sets(library: &Library, canonicals: impl IntoIterator<Item = String>) -> Vec<ResolvedValueSet> {
    let mut resolver = resolver(library, &[], Prose::Keep);
    canonicals.into_iter().for_each(|canonical| drop(resolver.need_value_set(&canonical)));
    resolver.found.value_sets
}

pub(super) fn resolve<'a>(library: &'a Library, roots: Vec<&'a Resource>, prose: Prose) -> Resolution {
    let mut resolver = resolver(library, &roots, prose);
    roots.iter().for_each(|root| resolver.enqueue(root, None));
    let mut roots_left = resolver.queue.len();
    let mut seen = HashSet::new();
    while let Some((resource, part)) = resolver.queue.pop_front() {
        match resolver.resolved(resource, part, roots_left > 0) {
            Ok(Some(found)) if seen.insert((found.url.clone(), found.version.clone())) => {
                resolver.found.definitions.push(found);
            }
            Ok(_) => {}
            Err(error) => resolver.found.errors.push(error.in_file(&resource.source)),
        }
        roots_left = roots_left.saturating_sub(1);
    }
    let mut found = resolver.found;
    found.note_defaults(library);
    note_vague_slices(&mut found);
    let mut seen = HashSet::new();
    found.warnings.retain(|warning| seen.insert(warning.to_string()));
    found.errors.retain(|error| seen.insert(error.to_string()));
    found
}

impl<'a> Resolver<'a> {
    /// Asks for a profile that some rule links to. Tells whether it, or the core type of that URL, was loaded.
    pub fn need(&mut self, canonical: &str) -> bool {
        let Some((resource, part)) = self.locate(canonical) else { return false };
        let snapshot = self.library.snapshot_of(resource);
        let has_part =
            |found: &StructureDefinition| part.as_ref().is_none_or(|id| found.snapshot.iter().any(|e| e.id == *id));
        let is_whole = snapshot.is_ok_and(|found| has_part(&found));
        self.enqueue(resource, part);
        is_whole
    }

    /// Asks for a value set. Tells why some codes cannot be told to be in or out, if that is so.
    pub fn need_value_set(&mut self, canonical: &str) -> Option<String> {
        let library = self.library;
        let set = self.advise_value_set(canonical)?;
        set.is_advice = false;
        if let Some(members) = set.members.gap().and_then(|_| library.expand_on_server(canonical)) {
            (set.expansion, set.members) = (members.expansion(canonical).into(), members);
        }
        set.members.gap().map(String::from)
    }

    /// Asks for the value set of a binding that only warns.
    pub fn advise_value_set(&mut self, canonical: &str) -> Option<&mut ResolvedValueSet> {
        let package = self.library.value_set(canonical).and_then(|found| self.packages.get(&*found.source).copied());
        let set =
            ResolvedValueSet { package, in_core: self.is_in_core(), ..ResolvedValueSet::of(self.library, canonical) };
        let sets = &mut self.found.value_sets;
        let index = *self.value_sets.entry((set.url.clone(), set.version.clone())).or_insert(sets.len());
        match sets.get_mut(index) {
            Some(known) => known.in_core &= set.in_core,
            None => sets.push(set),
        }
        sets.get_mut(index)
    }

    /// Names a constraint that cannot be enforced.
    pub fn warn(&mut self, definition: &StructureDefinition, id: &str, message: String) {
        if !self.is_in_core() {
            self.found.warnings.push(warning(&definition.source, id, message));
        }
    }

    /// The rules of a linked profile, unless it is broken or waits on the one in hand.
    pub fn rules_of(&mut self, canonical: &str) -> Option<Rc<Rules>> {
        let (resource, part) = self.locate(canonical).filter(|_| self.open.len() < DEEPEST && !self.probing)?;
        self.rules(resource, part).ok()?
    }

    /// Whether a definition's snapshot can be had.
    pub fn is_loaded(&self, canonical: &str) -> bool {
        self.library.snapshot(canonical).is_ok()
    }

    /// Whether a profile has any rule for the element with this id.
    pub fn constrains(&mut self, canonical: &str, id: &str) -> bool {
        let found = self.library.snapshot(canonical).ok();
        let Some(definition) = found.filter(|found| is_profile(found) && !self.probing) else { return false };
        let Some(tree) = Tree::of(&definition.snapshot) else { return false };
        self.probing = true;
        let rules = Converter { resolver: self, definition: &definition }.part(&tree, id);
        self.probing = false;
        rules.is_some_and(|rules| !rules.is_empty())
    }

    /// Whether one of the core's profiles stated the invariant, so that its words are HL7's.
    pub fn is_from_core(&self, constraint: &Constraint) -> bool {
        let source = constraint.source.as_deref().and_then(|url| self.library.find("StructureDefinition", url));
        self.is_in_core() || source.is_some_and(|source| !self.packages.contains_key(&*source.source))
    }

    fn is_in_core(&self) -> bool {
        self.open.last() == Some(&true)
    }

    fn core_has(&self, resource: &Resource) -> bool {
        !self.for_core && !self.packages.contains_key(&*resource.source)
    }

    fn locate(&self, canonical: &str) -> Option<(&'a Resource, Option<String>)> {
        let (url, version) = split_canonical(canonical);
        let (url, part) = url.split_once('#').map_or((url, None), |(url, id)| (url, Some(id.to_owned())));
        let canonical = version.map_or(url.to_owned(), |version| format!("{url}|{version}"));
        Some((self.library.find("StructureDefinition", &canonical)?, part))
    }

    fn enqueue(&mut self, resource: &'a Resource, part: Option<String>) {
        if self.queued.insert((&resource.source, part.clone())) {
            self.queue.push_back((resource, part));
        }
    }

    fn rules(&mut self, resource: &'a Resource, part: Option<String>) -> Result<Option<Rc<Rules>>> {
        let key = (&*resource.source, part);
        if let Some(known) = self.rules.get(&key) {
            return Ok(known.clone());
        }
        let definition = self.library.snapshot_of(resource)?;
        let tree = Tree::of(&definition.snapshot)
            .ok_or_else(|| Error::new(ErrorKind::Limit, "its elements are nested too deeply"))?;
        self.rules.insert(key.clone(), None);
        self.open.push(self.core_has(resource) && key.1.is_none());
        let mut converter = Converter { resolver: self, definition: &definition };
        let rules = match &key.1 {
            Some(id) => converter.part(&tree, id),
            None => Some(converter.root(&tree)),
        };
        self.open.pop();
        let rules = rules.map(Rc::new);
        self.rules.insert(key, rules.clone());
        Ok(rules)
    }

    fn resolved(&mut self, resource: &'a Resource, part: Option<String>, is_root: bool) -> Result<Option<Resolved>> {
        let stated = self.library.definition_of(resource)?;
        if !is_profile(&stated) {
            if self.packages.contains_key(&*resource.source) && !stated.url.starts_with(CORE_PREFIX) {
                let message = "passed over: only profiles of FHIR's own resources and datatypes are supported";
                self.found.warnings.push(Error::new(ErrorKind::Unsupported, message).in_file(&resource.source));
            } else if self.for_core {
                // The base types' own invariants look their value sets up in the core guide.
                let constraints = stated.differential.iter().flat_map(|element| &element.constraints);
                for url in constraints.filter_map(|found| found.expression.as_deref()).flat_map(member_of) {
                    self.need_value_set(url);
                }
                // So do the required bindings that the types' tables cannot list.
                for url in stated.differential.iter().filter_map(|element| unlisted_binding(self.library, element)) {
                    self.need_value_set(url);
                }
            }
            return Ok(None);
        }
        let definition = self.library.snapshot_of(resource)?;
        let Some(rules) = self.rules(resource, part.clone())? else { return Ok(None) };
        let is_parent = |url: &String| self.library.definition(url).is_ok_and(|parent| is_profile(&parent));
        let in_core = self.core_has(resource);
        let keeps_prose = self.prose == Prose::Keep && !in_core && part.is_none();
        // A snapshot's other texts are its parents', and mostly HL7's.
        let worded = definition.differential.iter().filter(|_| keeps_prose);
        let mut found = Resolved {
            url: definition.url.clone(),
            version: definition.version.clone().unwrap_or_default(),
            name: definition.name.clone(),
            labels: resource.id.iter().chain(&definition.title).cloned().collect(),
            type_name: definition.type_name.clone(),
            kind: definition.kind,
            is_abstract: definition.is_abstract,
            parent: definition.base_definition.clone().filter(is_parent),
            contexts: contexts(&definition),
            modifier: definition.snapshot.first().is_some_and(|root| root.is_modifier == Some(true)),
            max_uses: match definition.snapshot.first().and_then(|root| root.max) {
                Some(Max::Bounded(max @ 1..)) if definition.type_name == "Extension" && part.is_none() => Some(max),
                _ => None,
            },
            rules: Rules::clone(&rules),
            description: definition.description.clone().filter(|_| keeps_prose),
            shorts: worded.filter_map(|element| Some((element.id.clone(), element.short.clone()?))).collect(),
            source: resource.source.clone(),
            package: self.packages.get(&*resource.source).copied(),
            is_root,
            in_core,
        };
        if let Some(id) = part {
            let (url, type_name) = (format!("{}#{id}", found.url), "Element".into());
            let kind = StructureKind::ComplexType;
            return Ok(Some(Resolved {
                url,
                type_name,
                kind,
                parent: None,
                contexts: Vec::new(),
                in_core: false,
                ..found
            }));
        }
        if let Some(parent) = &found.parent {
            self.need(parent);
        }
        self.impose(&definition, &mut found.rules);
        Ok(Some(found))
    }

    /// Adds the profiles that a definition, or one of its parents, says must be met as well.
    fn impose(&mut self, definition: &StructureDefinition, rules: &mut Rules) {
        let parent = |child: &StructureDefinition| self.library.definition(child.base_definition.as_ref()?).ok();
        let parents: Vec<_> = std::iter::successors(parent(definition), |child| parent(child)).take(64).collect();
        let extensions = parents.iter().flat_map(|parent| &parent.extensions).chain(&definition.extensions);
        let imposes = |url: &str| url.strip_prefix(CORE_PREFIX).is_some_and(|name| IMPOSING.contains(&name));
        for extension in extensions.filter(|found| imposes(&found.url)) {
            let Some(url) = extension.value().and_then(|value| value.as_str()) else {
                let reason = "a profile that must be met as well is not given as a canonical";
                self.warn(definition, &definition.type_name, format!("not checked: {reason}"));
                rules.not_checked.push(reason.into());
                continue;
            };
            if !self.need(url) {
                self.warn(definition, &definition.type_name, format!("not checked: the profile {url} was not loaded"));
            }
            if !rules.include.iter().any(|known| known == url) {
                rules.include.push(url.into());
            }
        }
    }
}

fn is_profile(definition: &StructureDefinition) -> bool {
    definition.derivation == Derivation::Constraint
        && definition.kind != StructureKind::Logical
        && definition.base_definition.is_some()
}

fn contexts(definition: &StructureDefinition) -> Vec<String> {
    let places = definition.contexts.iter().map(|context| match context.kind {
        ContextKind::Element => format!("element:{}", context.expression),
        ContextKind::Extension => format!("extension:{}", context.expression),
        ContextKind::FhirPath => format!("fhirpath:{}", context.expression),
    });
    let invariants = definition.context_invariants.iter().map(|expr| format!("invariant:{expr}"));
    // A StructureDefinition has no element that says so, and our own extension does.
    let mut stated = definition.extensions.iter().filter(|found| found.url == "urn:wof-fhir:sent-contained");
    let is_contained = stated.any(|found| found.value().is_some_and(|value| *value == true));
    places.chain(invariants).chain(is_contained.then(|| "contained".into())).collect()
}

fn warning(file: &str, id: &str, message: String) -> Error {
    Error::new(ErrorKind::Unsupported, message).at_element(id).in_file(file)
}

/// Finds the slices that cannot be told apart. That needs every linked profile, so it comes last.
fn note_vague_slices(found: &mut Resolution) {
    fn visit(rules: &mut Rules, id: &str, parent: Option<&Rules>, guide: &Guide, warn: &mut dyn FnMut(&str, String)) {
        let name = id.rsplit('.').next().and_then(|last| last.split(':').next()).unwrap_or(id);
        let identities = rules.slice_identities(name, parent, guide);
        let sliced = Rules { slicing: rules.slicing.clone(), ..Rules::default() };
        for ((name, slice), identity) in rules.slices.iter_mut().zip(identities) {
            let id = format!("{id}{}{name}", if parent.is_some() { '/' } else { ':' });
            if let Err(why) = identity {
                let reason = format!("the slice `{name}` {}: {why}", Rules::VAGUE_SLICE);
                warn(&id, format!("not checked: {reason}"));
                slice.not_checked.push(reason);
            }
            visit(slice, &id, Some(&sliced), guide, warn);
        }
        rules.types.iter_mut().for_each(|ty| visit(&mut ty.rules, id, None, guide, warn));
        rules.children.iter_mut().for_each(|(name, child)| visit(child, &format!("{id}.{name}"), None, guide, warn));
    }
    let guide = found.guide();
    for definition in found.definitions.iter_mut().filter(|definition| !definition.in_core) {
        let mut warn = |id: &str, message| found.warnings.push(warning(&definition.source, id, message));
        visit(&mut definition.rules, &definition.type_name, None, &guide, &mut warn);
    }
}
