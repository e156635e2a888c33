//! Two editions of a guide, compared by their resolved rules: can data that was valid now be refused?
//!
//! The answer errs on one side only. A change is compatible when that can be shown, and breaking otherwise.

mod codes;
mod edition;
mod element;
mod links;
mod slices;
mod value;

use std::collections::HashSet;

pub use self::edition::Edition;
use self::element::{Layers, Site};
use crate::error::{Error, ErrorKind, Result};
use crate::resolve::{Origin, Resolved};

/// What a change means for data that was valid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Effect {
    /// All of it stays valid.
    Compatible,
    /// Some of it can now be refused.
    Breaking,
}

impl Effect {
    fn breaking_if(is_breaking: bool) -> Self {
        if is_breaking { Self::Breaking } else { Self::Compatible }
    }
}

/// One difference between two editions.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Change {
    /// The name of the profile, extension or code system.
    pub definition: String,
    /// The element's id; empty for the definition as a whole.
    pub element: String,
    /// What is different now.
    pub description: String,
    /// What that means.
    pub effect: Effect,
}

/// Every change from `old` to `new`, those of one definition together.
pub fn compare(old: &Edition<'_>, new: &Edition<'_>) -> Result<Vec<Change>> {
    let (from, to) = (old.library.version(), new.library.version());
    if from != to {
        let message =
            format!("one edition is for FHIR {from} and the other for {to}: only one release can be compared");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let mut comparison = Comparison { old, new, pairs: Vec::new(), definition: String::new(), changes: Vec::new() };
    comparison.pair_subjects();
    let mut next = 0;
    while let Some((before, after)) = comparison.pairs.get(next).copied() {
        comparison.definitions(before, after);
        next += 1;
    }
    comparison.code_systems()?;
    let mut seen = HashSet::new();
    Ok(comparison.changes.into_iter().filter(|change| seen.insert(change.clone())).collect())
}

struct Comparison<'a> {
    old: &'a Edition<'a>,
    new: &'a Edition<'a>,
    /// The definitions to compare: the editions' own, then those that both link to.
    pairs: Vec<(&'a Resolved, &'a Resolved)>,
    /// The name of the current one.
    definition: String,
    changes: Vec<Change>,
}

impl<'a> Comparison<'a> {
    fn report(&mut self, element: &str, effect: Effect, description: impl Into<String>) {
        let (definition, description) = (self.definition.clone(), description.into());
        self.changes.push(Change { definition, element: element.into(), description, effect });
    }

    fn pair(&mut self, old: &'a Resolved, new: &'a Resolved) {
        if !self.pairs.iter().any(|(a, b)| std::ptr::eq(*a, old) && std::ptr::eq(*b, new)) {
            self.pairs.push((old, new));
        }
    }

    /// Definitions go by URL, but two lone profiles are compared whatever their URLs.
    fn pair_subjects(&mut self) {
        let (old, new) = (self.old.subjects(), self.new.subjects());
        if let ([old], [new]) = (&old[..], &new[..]) {
            return self.pair(old, new);
        }
        for before in &old {
            self.definition = label(before);
            match new.iter().find(|after| after.url == before.url) {
                Some(after) => self.pair(before, after),
                None if self.new.fails_on(&before.url) => {}
                None if before.is_auxiliary() => self.report("", Effect::Compatible, "removed"),
                None => self.report("", Effect::Breaking, "removed: data that names it can no longer be checked"),
            }
        }
        for after in new.iter().filter(|after| old.iter().all(|before| before.url != after.url)) {
            self.definition = label(after);
            if !self.old.fails_on(&after.url) {
                self.report("", Effect::breaking_if(after.is_auxiliary()), "added");
            }
        }
    }

    fn definitions(&mut self, old: &'a Resolved, new: &'a Resolved) {
        self.definition = label(new);
        if old.type_name != new.type_name {
            let description = format!("the type was {}, and is {}", old.type_name, new.type_name);
            return self.report("", Effect::Breaking, description);
        }
        if old.url != new.url {
            let effect = Effect::breaking_if(new.type_name == "Extension");
            self.report("", effect, format!("the URL was {}, and is {}", old.url, new.url));
        }
        if old.modifier != new.modifier {
            self.report("", Effect::Breaking, if new.modifier { "now a modifier" } else { "no longer a modifier" });
        }
        self.contexts(&old.contexts, &new.contexts);
        let site = Site::root(&new.type_name, Origin::of_type(self.new.library, &new.type_name));
        self.value(&site, Layers::of(&old.rules), Layers::of(&new.rules));
    }

    /// An extension may be in any one of its places, and must meet all of its context invariants.
    fn contexts(&mut self, old: &[String], new: &[String]) {
        let is_place = |context: &&String| !context.starts_with("invariant:");
        let is_anywhere =
            |all: &[String]| !all.iter().any(|c| is_place(&c)) || all.iter().any(|c| c == "element:Element");
        for gone in old.iter().filter(|context| !new.contains(context)) {
            let effect = Effect::breaking_if(is_place(&gone) && !is_anywhere(new));
            self.report("", effect, format!("the context {gone} is removed"));
        }
        for added in new.iter().filter(|context| !old.contains(context)) {
            let effect = Effect::breaking_if(!is_place(&added) || (is_anywhere(old) && !is_anywhere(new)));
            self.report("", effect, format!("the context {added} is added"));
        }
    }
}

fn label(definition: &Resolved) -> String {
    match definition.url.strip_prefix('#') {
        Some(type_name) => format!("the profiles for every {type_name}"),
        None if definition.name.is_empty() || definition.is_auxiliary() => definition.url.clone(),
        None => definition.name.clone(),
    }
}
