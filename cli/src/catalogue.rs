//! The known profiles: the given packages', the shipped guides' and FHIR's own. Each is read when first asked for.

use std::path::PathBuf;
use std::sync::Arc;

use wof_fhir_codegen::__private as codegen;
use wof_fhir_models::__private::{Definition, GUIDES, Guide, Model, Version, business_version};
use wof_fhir_models::{FhirVersion, r4, r4b, r5};

use crate::args::Guides;
use crate::status::Failure;
use crate::terminal;

/// Every guide that a profile may come from, those that take precedence first.
pub struct Catalogue {
    shelves: Vec<Shelf>,
    /// The release that `--fhir` or the packages settle.
    pub release: Option<FhirVersion>,
    /// Whether some definition in the packages could not be resolved.
    has_faults: bool,
    /// The definitions of `--package` as they were loaded.
    pub library: Option<Arc<codegen::Library>>,
}

/// One guide, and where it is from.
#[derive(Clone, Copy)]
pub struct Shelf {
    pub origin: Origin,
    pub release: FhirVersion,
    pub guide: &'static Guide,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Packages,
    /// The module of `wof_fhir_models` that has its types.
    Shipped(&'static str),
    Core,
}

/// A profile, and the guide in which its links are looked up.
#[derive(Clone, Copy)]
pub struct Profile {
    pub definition: &'static Definition,
    pub shelf: Shelf,
}

impl Catalogue {
    /// Resolves the packages, if any are given, and passes their warnings on.
    pub fn open(options: &Guides) -> Result<Self, Failure> {
        let mut catalogue = Self::shipped(options.fhir.map(FhirVersion::from));
        if !options.packages.is_empty() {
            let (shelf, has_faults, library) = resolve_packages(options)?;
            catalogue.library = Some(Arc::new(library));
            catalogue.shelves.insert(0, shelf);
            (catalogue.release, catalogue.has_faults) = (Some(shelf.release), has_faults);
        }
        Ok(catalogue)
    }

    /// The shipped guides and FHIR's own profiles.
    pub fn shipped(release: Option<FhirVersion>) -> Self {
        let shipped = GUIDES.iter().map(|shipped| Shelf {
            origin: Origin::Shipped(shipped.module),
            release: shipped.version,
            guide: shipped.guide,
        });
        let core = |release| Shelf { origin: Origin::Core, release, guide: tables(release).core };
        Self {
            shelves: shipped.chain([FhirVersion::R4, FhirVersion::R5, FhirVersion::R4B].map(core)).collect(),
            release,
            has_faults: false,
            library: None,
        }
    }

    /// The guide of the given packages.
    pub fn packages(&self) -> Option<&'static Guide> {
        self.shelves.first().filter(|shelf| shelf.origin == Origin::Packages).map(|shelf| shelf.guide)
    }

    /// The guides of the settled release, or all.
    pub fn shelves(&self) -> impl Iterator<Item = Shelf> {
        self.shelves.iter().copied().filter(|shelf| self.release.is_none_or(|release| release == shelf.release))
    }

    /// The shipped profile that a `meta.profile` names, unless the packages have one of that URL.
    pub fn claimed(&self, canonical: &str) -> Option<Profile> {
        let url = split(canonical).0;
        if self.packages().is_some_and(|guide| guide.definition(url).is_some()) {
            return None;
        }
        let shipped = || self.shelves().filter(|shelf| matches!(shelf.origin, Origin::Shipped(_)));
        let find = |canonical| newest(shipped().filter_map(|shelf| shelf.profile(canonical)));
        find(canonical).or_else(|| find(url))
    }

    /// The profile of a canonical URL, a name or a URL's last part, in any case, with or without `|version`.
    pub fn find(&self, wanted: &str) -> Result<Profile, Failure> {
        let (key, version) = split(wanted.trim());
        let shelves: Vec<_> = self.shelves().collect();
        let copies = copies_of(key, &shelves);
        let Some(first) = copies.first() else { return Err(self.miss(key)) };
        if copies.iter().any(|other| other.definition.url != first.definition.url) {
            let mut lines = vec![format!("several profiles are named `{key}`: give the URL of one")];
            lines.extend(distinct(copies.iter().map(|profile| profile.definition.url.to_string())));
            return Err(Failure::Message(lines));
        }
        let canonical = version.map(|version| format!("{}|{version}", first.definition.url));
        let Some(canonical) = canonical else {
            let defaults = copies.iter().filter_map(|copy| copy.shelf.profile(&copy.definition.url));
            return Ok(newest(defaults).unwrap_or(*first));
        };
        let same_release = shelves.iter().filter(|shelf| shelf.release == first.shelf.release);
        let others = same_release.chain(&shelves).filter_map(|shelf| shelf.profile(&canonical));
        copies.iter().filter_map(|copy| copy.shelf.profile(&canonical)).chain(others).next().ok_or_else(|| {
            let versions = distinct(copies.iter().map(|profile| profile.definition.version.to_string())).join(", ");
            Failure::new(format!("{canonical} was not loaded; these versions are: {versions}"))
        })
    }

    fn miss(&self, key: &str) -> Failure {
        if let (Some(other), Some(release)) = (copies_of(key, &self.shelves).first(), self.release) {
            let (name, its) = (&other.definition.name, other.shelf.release);
            return Failure::new(format!("{name} is a profile of FHIR {its}, but --fhir or --package says {release}"));
        }
        let mut lines = vec![format!("no profile is known as `{key}`")];
        let all = self.shelves().flat_map(Shelf::profiles);
        let spellings = all.flat_map(|Profile { definition, .. }| match key.contains(':') {
            true => [&*definition.url; 2],
            false => [&*definition.name, id(&definition.url)],
        });
        lines.extend(nearest(key, spellings).map(|near| format!("did you mean `{near}`?")));
        lines.push(match self.has_faults {
            true => "a definition that cannot be resolved is left out: see the warnings above".into(),
            false => "`wof-fhir profiles` lists the known ones, and --package adds any other guide".into(),
        });
        Failure::Message(lines)
    }
}

impl Shelf {
    /// Every profile and extension.
    pub fn profiles(self) -> impl Iterator<Item = Profile> {
        self.guide.definitions().map(move |definition| Profile { definition, shelf: self })
    }

    fn profile(self, canonical: &str) -> Option<Profile> {
        self.guide.definition(canonical).map(|definition| Profile { definition, shelf: self })
    }
}

impl Profile {
    /// Whether it constrains a resource, and not an extension or a datatype.
    pub fn is_of_resource(self) -> bool {
        let is_resource = |name| tables(self.shelf.release).resource_index(name).is_some();
        self.definition
            .type_name()
            .is_some_and(|name| matches!(name, "Resource" | "DomainResource") || is_resource(name))
    }

    /// Whether its guide has a Rust type for it.
    pub fn is_typed(self) -> bool {
        self.shelf.guide.types.iter().any(|typed| std::ptr::eq(typed(), self.definition))
    }
}

/// A release's types and its own profiles.
pub fn tables(release: FhirVersion) -> &'static Version {
    match release {
        FhirVersion::R4B => r4b::Resource::fhir_version(),
        FhirVersion::R5 => r5::Resource::fhir_version(),
        _ => r4::Resource::fhir_version(),
    }
}

/// Loads packages as the flags say.
pub fn open_library(packages: &[PathBuf], options: &Guides) -> Result<codegen::Library, Failure> {
    let fhir_version = options.fhir.and_then(|fhir| codegen::FhirVersion::parse(&FhirVersion::from(fhir).to_string()));
    let mut load = codegen::LoadOptions { fhir_version, forgives_looser_bounds: true, ..Default::default() };
    (load.network, load.lock) = (options.fetching.network(), options.fetching.lock.clone());
    if let Some(bytes) = options.max_package_bytes {
        load.limit_bytes(bytes.try_into().unwrap_or(u64::MAX));
    }
    let library = codegen::Library::open(packages, &load)?;
    library.lock().map_or(Ok(()), codegen::Lock::add_to_file)?;
    Ok(library)
}

fn resolve_packages(options: &Guides) -> Result<(Shelf, bool, codegen::Library), Failure> {
    let library = open_library(&options.packages, options)?;
    let resolution = codegen::Resolution::of_packages(&library);
    library.warnings().iter().for_each(terminal::warning);
    resolution.errors.iter().for_each(|error| terminal::warning(format!("{error} (this definition is left out)")));
    let release = library.version().into();
    let guide = Box::leak(Box::new(Guide::from_text(resolution.guide_text())));
    Ok((Shelf { origin: Origin::Packages, release, guide }, !resolution.errors.is_empty(), library))
}

/// The profiles that answer to a key: those of the packages, or else the shipped ones, or else one release's own.
fn copies_of(key: &str, shelves: &[Shelf]) -> Vec<Profile> {
    let is_shipped = |shelf: &Shelf| matches!(shelf.origin, Origin::Shipped(_));
    let tests: [&dyn Fn(&Definition) -> bool; 3] = [
        &|definition| definition.url == key || definition.name == key,
        &|definition| definition.url.eq_ignore_ascii_case(key) || same_name(&definition.name, key),
        &|definition| same_name(id(&definition.url), key),
    ];
    for group in shelves.chunk_by(|a, b| is_shipped(a) && is_shipped(b)) {
        let all: Vec<_> = group.iter().flat_map(|shelf| shelf.profiles()).collect();
        for test in tests {
            let found: Vec<_> = all.iter().copied().filter(|profile| test(profile.definition)).collect();
            if !found.is_empty() {
                return found;
            }
        }
    }
    Vec::new()
}

/// The newest; of equals, the first that has a Rust type.
fn newest(copies: impl Iterator<Item = Profile>) -> Option<Profile> {
    copies.min_by(|a, b| {
        business_version::compare(&b.definition.version, &a.definition.version).then(b.is_typed().cmp(&a.is_typed()))
    })
}

/// Equal but for case and punctuation, as a published name is to its Rust name.
fn same_name(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b)) && letters(a).next().is_some()
}

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The candidate most like the key, if any is much like it. One that holds the key counts as that.
fn nearest<'a>(key: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let key: String = letters(key).take(300).collect();
    let scored = candidates.map(|candidate| {
        let name: String = letters(candidate).take(300).collect();
        let likeness = strsim::normalized_damerau_levenshtein(&key, &name);
        (if key.len() > 2 && name.contains(&key) { 0.6 + 0.4 * likeness } else { likeness }, candidate)
    });
    scored.filter(|(likeness, _)| *likeness >= 0.55).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, found)| found)
}

fn distinct(items: impl Iterator<Item = String>) -> Vec<String> {
    items.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

/// The last part of a canonical URL, which is the definition's id by convention.
pub fn id(url: &str) -> &str {
    url.rsplit('/').next().unwrap_or(url)
}

fn split(canonical: &str) -> (&str, Option<&str>) {
    codegen::split_canonical(canonical)
}
