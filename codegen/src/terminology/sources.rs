//! Which copy of a value set or code system is meant. Each code system is parsed once.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::code_system::{CodeSystem, Content};
use super::{GROWING_SYSTEMS, Grammar};
use crate::load::{Library, Package, Resource, compare_versions as compare, split_canonical};

/// The version of `hl7.terminology` that is built in.
const BUILT_IN: &str = "7.0.1";

/// A library's terminology.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub library: &'a Library,
    pub edition: Edition,
}

/// Which of HL7's codes are meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Edition {
    /// Those that came with the FHIR release. The base types keep to these.
    Released,
    /// Those of `hl7.terminology`, which replace them.
    Current,
}

/// The supplements in the packages, by the URL of the system that they add to.
type Supplements = Arc<HashMap<String, Vec<Arc<CodeSystem>>>>;

impl<'a> Sources<'a> {
    /// Keeps a result with the library.
    pub fn once<T: Any + Clone + Send>(self, key: &str, make: impl FnOnce() -> T) -> T {
        self.library.expansions.get_or(&format!("{:?} {key}", self.edition), make)
    }

    /// The version asked for. If it was not loaded, the best copy is used instead, with a warning.
    pub fn value_set(self, canonical: &str) -> Option<&'a Resource> {
        let (url, version) = split_canonical(canonical);
        self.ranked("ValueSet", url, version).into_iter().next()
    }

    pub fn has_value_set(self, canonical: &str) -> bool {
        let (url, wanted) = split_canonical(canonical);
        let copies = self.ranked("ValueSet", url, None);
        copies.iter().any(|copy| wanted.is_none_or(|wanted| fits(copy.version.as_deref(), wanted)))
    }

    /// As for a value set, with what its supplements add. A stub without concepts gives way to a copy that has them.
    pub fn code_system(self, url: &str, version: Option<&str>) -> Option<Arc<CodeSystem>> {
        self.once(&format!("{url}|{}", version.unwrap_or_default()), || {
            let copies = self.ranked("CodeSystem", url, version).into_iter().filter_map(|copy| self.parsed(copy));
            let is_stub =
                |found: &CodeSystem| found.concepts.is_empty() && !matches!(found.content, Content::Supplement(_));
            let mut system = copies.into_iter().find(|found| !is_stub(found))?;
            for supplement in self.supplements().get(url).into_iter().flatten() {
                Arc::make_mut(&mut system).supplement(supplement);
            }
            Some(system)
        })
    }

    /// Whether a code that the loaded copy lacks is known not to exist. A guide's copy of SNOMED CT or of UCUM is a
    /// fragment whatever it claims, and so is a stand-in for another version.
    pub fn lists_all_codes(self, url: &str, version: Option<&str>) -> bool {
        let is_endless = GROWING_SYSTEMS.contains(&url) || Grammar::of(url).is_some();
        let is_whole = |system: Arc<CodeSystem>| {
            system.is_complete() && version.is_none_or(|wanted| fits(system.version.as_deref(), wanted))
        };
        self.edition == Edition::Current && !is_endless && self.code_system(url, version).is_some_and(is_whole)
    }

    /// The packages that add to what is built in: all but copies of `hl7.terminology` that are no newer than ours.
    pub fn own_packages(self) -> impl Iterator<Item = &'a Package> {
        self.library.packages().iter().filter(move |package| !self.is_superseded(package))
    }

    /// Whether a resource is from one of those packages.
    pub fn is_own(self, resource: &Resource) -> bool {
        let url = resource.url.as_deref().unwrap_or_default();
        let mut copies = self.own_packages().flat_map(|package| package.copies(&resource.resource_type, url));
        copies.any(|copy| std::ptr::eq(copy, resource))
    }

    /// `hl7.terminology`, then the core.
    pub fn built_in(self) -> impl Iterator<Item = &'a Package> {
        let current = (self.edition == Edition::Current).then_some(&self.library.terminology);
        current.into_iter().chain([self.library.core_package()])
    }

    pub fn supplements(self) -> Supplements {
        self.once("supplements", || {
            let mut found = HashMap::<_, Vec<_>>::new();
            let resources = self.own_packages().flat_map(|package| package.resources("CodeSystem"));
            for system in resources.filter_map(|resource| self.parsed(resource)) {
                if let Content::Supplement(base) = &system.content {
                    found.entry(split_canonical(base).0.to_owned()).or_default().push(system.clone());
                }
            }
            Arc::new(found)
        })
    }

    fn parsed(self, resource: &Resource) -> Option<Arc<CodeSystem>> {
        self.once(&resource.source, || match self.library.json(resource) {
            Ok(json) => Some(Arc::new(CodeSystem::new(&json))),
            Err(error) => {
                self.library.warn(&format!("{error}; its codes are not checked"));
                None
            }
        })
    }

    fn is_superseded(self, package: &Package) -> bool {
        let is_hl7 =
            package.name().is_some_and(|name| name == "hl7.terminology" || name.starts_with("hl7.terminology."));
        is_hl7 && package.version().is_some_and(|own| compare(own, BUILT_IN).is_le())
    }

    /// The copies of the wanted version, then the others: the packages', newest first, then HL7's.
    pub fn ranked(self, resource_type: &str, url: &str, wanted: Option<&str>) -> Vec<&'a Resource> {
        let of = |package: &'a Package| package.copies(resource_type, url);
        let mut copies: Vec<_> = self.own_packages().flat_map(of).collect();
        // A copy with no version cannot be ranked by it, so the order of the packages decides.
        if copies.iter().all(|copy| copy.version.is_some()) {
            copies.sort_by(|a, b| compare(version(b), version(a)));
        }
        let superseded = self.library.packages().iter().filter(|package| self.is_superseded(package));
        copies.extend(self.built_in().chain(superseded).flat_map(of));
        let Some(wanted) = wanted else { return copies };
        copies.sort_by_key(|copy| (version(copy) != wanted, !fits(copy.version.as_deref(), wanted)));
        if let Some(found) = copies.first().and_then(|copy| copy.version.as_deref()).filter(|v| !fits(Some(v), wanted))
        {
            self.library.warn(&format!("{url}|{wanted} was not loaded; version {found} is used instead"));
        }
        copies
    }
}

fn version(resource: &Resource) -> &str {
    resource.version.as_deref().unwrap_or_default()
}

/// Whether a version is the wanted one, which may leave parts out (`1.2`) or open (`1.x.x`).
fn fits(version: Option<&str>, wanted: &str) -> bool {
    let mut parts = version.unwrap_or_default().split('.');
    wanted.split('.').all(|wanted| parts.next().is_some_and(|part| part == wanted || matches!(wanted, "x" | "X" | "*")))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_built_in_version_is_the_pinned_one() {
        assert!(include_str!("../../hl7-packages.lock").contains(&format!("hl7.terminology.r4 {} ", super::BUILT_IN)));
    }
}
