//! One side of a comparison: the definitions that are compared, and all that they link to.

use crate::error::{Error, ErrorKind, Result};
use crate::load::{Library, Package, Resource, split_canonical};
use crate::resolve::{Prose, Resolution, Resolved, globals};

/// One version of a guide, or of a profile.
pub struct Edition<'a> {
    pub(super) library: &'a Library,
    /// The guide, if a whole one is compared.
    pub(super) package: Option<&'a Package>,
    pub(super) resolution: Resolution,
    roots: Vec<&'a Resource>,
}

impl<'a> Edition<'a> {
    /// The library's first package, with the others as its dependencies.
    pub fn of_package(library: &'a Library) -> Result<Self> {
        let package =
            library.packages().first().ok_or_else(|| Error::new(ErrorKind::Missing, "no package was given"))?;
        let kinds = ["StructureDefinition", "ValueSet", "CodeSystem"];
        if kinds.iter().all(|kind| package.resources(kind).next().is_none()) {
            let error = Error::new(ErrorKind::Missing, "it holds no FHIR definitions");
            return Err(error.in_file(package.path().display()));
        }
        let mut edition = Self::of(library, Some(package), package.resources("StructureDefinition").collect());
        let globals = globals(library, std::slice::from_ref(package), &mut edition.resolution.errors);
        for global in globals {
            let linked = global.rules.include.iter().filter_map(|url| library.find("StructureDefinition", url));
            let needed = Resolution::of(library, linked, Prose::Keep).definitions;
            edition.resolution.definitions.extend(needed.into_iter().map(|found| Resolved { is_root: false, ..found }));
            edition.resolution.definitions.push(Resolved { is_root: true, ..global });
        }
        Ok(edition)
    }

    /// One profile of the library's packages, by its URL, name or id, with `|version` if there are several.
    pub fn of_profile(library: &'a Library, wanted: &str) -> Result<Self> {
        let (key, version) = split_canonical(wanted);
        let is_named = |found: &&Resource| {
            let mut labels = [&found.url, &found.name, &found.id].into_iter().flatten();
            found.resource_type == "StructureDefinition" && labels.any(|label| label.eq_ignore_ascii_case(key))
        };
        let copies: Vec<_> = library.packages().iter().flat_map(Package::all_resources).filter(is_named).collect();
        let found = match version {
            Some(_) => copies.iter().copied().find(|copy| copy.version.as_deref() == version),
            None => copies.first().and_then(|first| library.find("StructureDefinition", first.url.as_ref()?)),
        };
        let Some(found) = found else {
            let versions: Vec<_> = copies.iter().filter_map(|copy| copy.version.as_deref()).collect();
            let message = match &versions[..] {
                [] => format!("`{wanted}` is no file or folder, and no profile of the packages given with --package"),
                _ => format!("`{wanted}` was not loaded; these versions were: {}", versions.join(", ")),
            };
            return Err(Error::new(ErrorKind::Missing, message));
        };
        Ok(Self::of(library, None, vec![found]))
    }

    fn of(library: &'a Library, package: Option<&'a Package>, roots: Vec<&'a Resource>) -> Self {
        Self { library, package, resolution: Resolution::of(library, roots.iter().copied(), Prose::Keep), roots }
    }

    /// Each definition that could not be resolved, and so is not compared.
    pub fn errors(&self) -> &[Error] {
        &self.resolution.errors
    }

    pub(super) fn subjects(&self) -> Vec<&Resolved> {
        let mut subjects: Vec<_> = self.resolution.definitions.iter().filter(|found| found.is_root).collect();
        subjects.sort_by_key(|found| (&found.name, &found.url));
        subjects
    }

    /// Whether the edition has a definition with this URL that could not be resolved.
    pub(super) fn fails_on(&self, url: &str) -> bool {
        !self.errors().is_empty() && self.roots.iter().any(|root| root.url.as_deref() == Some(url))
    }
}
