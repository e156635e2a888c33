//! An ordered set of packages on top of one FHIR version's core, with look-up by canonical.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::digest::{self, Shelf};
use super::memo::Memo;
use super::supply::{Pins, Supply};
use super::version::select;
use super::{CORE_PREFIX, Cache, FhirVersion, Lock, Network, Package, Resource, StructureDefinition};
use super::{read, release, split_canonical, tarball, xml};
use crate::error::{Error, ErrorKind, Result, printable};

/// How packages are found and read.
#[derive(Debug, Clone)]
pub struct LoadOptions {
    /// The FHIR version to use, whatever the packages state. With `None` they decide; if none does, it is R4.
    pub fhir_version: Option<FhirVersion>,
    /// The most that a tarball may unpack to in memory. 1 GiB by default.
    pub max_unpacked_bytes: u64,
    /// The most that a download may unpack to on disk. 4 GiB by default, for national terminology packages.
    pub max_fetched_bytes: u64,
    /// Whether dependencies that were not given are taken from the caches. Turn it off for output that must be the
    /// same on every machine.
    pub cached_dependencies: bool,
    /// Whether a cardinality looser than the parent's is only a warning, with the parent's bounds kept. Checking data
    /// can go on past that mistake; a generated type should not hide it.
    pub forgives_looser_bounds: bool,
    /// Whether the core has HL7's extensions pack. Without it they get no types of their own, and are still checked,
    /// by the release's guide.
    pub extensions_pack: bool,
    /// Where the dependencies are kept.
    pub cache: Cache,
    /// When and where packages may be fetched.
    pub network: Network,
    /// The lock file to obey. [`Library::lock`] writes it.
    pub lock: Option<PathBuf>,
    /// A folder of digests to read in place of the built-in ones, for the command that has just written them.
    pub digests: Option<PathBuf>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            fhir_version: None,
            max_unpacked_bytes: tarball::DEFAULT_LIMIT,
            max_fetched_bytes: 4 * tarball::DEFAULT_LIMIT,
            cached_dependencies: true,
            forgives_looser_bounds: false,
            extensions_pack: true,
            cache: Cache::default(),
            network: Network::default(),
            lock: None,
            digests: None,
        }
    }
}

impl LoadOptions {
    /// Sets the most that any one package may unpack to.
    pub fn limit_bytes(&mut self, bytes: u64) {
        (self.max_unpacked_bytes, self.max_fetched_bytes) = (bytes, bytes);
    }
}

/// Definitions by canonical. An earlier package wins over a later one, and all win over the core.
#[derive(Debug)]
pub struct Library {
    version: FhirVersion,
    packages: Vec<Package>,
    pins: Pins,
    core: Package,
    /// What the release's guide is made from.
    whole_core: Package,
    lock: Option<Lock>,
    pub(crate) core_expansions: Package,
    /// The built-in `hl7.terminology`.
    pub(crate) terminology: Package,
    pub(crate) forgives_looser_bounds: bool,
    warnings: Mutex<BTreeSet<String>>,
    pub(crate) snapshots: Memo,
    pub(crate) expansions: Memo,
}

impl Library {
    /// The core of one version alone.
    pub fn core(version: FhirVersion) -> Result<Self> {
        Self::new(Vec::new(), &LoadOptions { fhir_version: Some(version), ..LoadOptions::default() })
    }

    /// As [`Library::new`], for the packages at some paths or of some `name@version`s.
    pub fn open(arguments: &[impl AsRef<Path>], options: &LoadOptions) -> Result<Self> {
        let mut supply = Supply::new(options)?;
        arguments.iter().try_for_each(|argument| supply.open(argument.as_ref()))?;
        Self::of(supply, options)
    }

    /// Adds the packages' dependencies, and the built-in core.
    pub fn new(packages: Vec<Package>, options: &LoadOptions) -> Result<Self> {
        let mut supply = Supply::new(options)?;
        packages.into_iter().for_each(|package| supply.add(package));
        Self::of(supply, options)
    }

    fn of(supply: Supply<'_>, options: &LoadOptions) -> Result<Self> {
        let version = match options.fhir_version {
            Some(version) => version,
            None => release::stated_by(supply.packages())?.unwrap_or(FhirVersion::R4),
        };
        let (packages, warnings, lock) = supply.finish()?;
        let built_in = |shelf| digest::package(version, shelf, options);
        let whole = LoadOptions { extensions_pack: true, ..options.clone() };
        let library = Self {
            version,
            pins: Pins::of(&packages),
            packages,
            core: built_in(Shelf::Core)?,
            whole_core: digest::package(version, Shelf::Core, &whole)?,
            core_expansions: built_in(Shelf::Expansions)?,
            terminology: digest::package(FhirVersion::R4, Shelf::Terminology, &whole)?,
            lock,
            forgives_looser_bounds: options.forgives_looser_bounds,
            warnings: Mutex::default(),
            snapshots: Memo::default(),
            expansions: Memo::default(),
        };
        warnings.iter().chain(library.packages.iter().flat_map(Package::warnings)).for_each(|text| library.warn(text));
        Ok(library)
    }

    /// The FHIR version of the core.
    pub fn version(&self) -> FhirVersion {
        self.version
    }

    /// The given packages in their order, then the dependencies found for them. The core is not among them.
    pub fn packages(&self) -> &[Package] {
        &self.packages
    }

    /// The core. Beside the types it holds HL7's own profiles, extensions and some examples.
    pub fn core_package(&self) -> &Package {
        &self.core
    }

    /// The packages that came from a cache or a registry, if a lock file was asked for.
    pub fn lock(&self) -> Option<&Lock> {
        self.lock.as_ref()
    }

    /// What the user should know of the loading and of every look-up so far, sorted.
    pub fn warnings(&self) -> Vec<String> {
        lock(&self.warnings).iter().cloned().collect()
    }

    pub(crate) fn warn(&self, warning: &str) {
        lock(&self.warnings).insert(printable(warning));
    }

    /// The resource for `url` or `url|version`. If that version was not loaded, another is used instead, with a warning.
    pub fn find(&self, resource_type: &str, canonical: &str) -> Option<&Resource> {
        let (url, wanted) = split_canonical(canonical);
        let best = self.copies(resource_type, url).next()?;
        let Some(wanted) = wanted else { return Some(best) };
        let copies = self.copies(resource_type, url);
        select(copies, wanted, |copy| copy.version.as_deref().unwrap_or_default()).or_else(|| {
            if let Some(found) = &best.version {
                self.warn(&format!("{canonical} was not loaded; version {found} is used instead"));
            }
            Some(best)
        })
    }

    /// Every resource of one type and URL, best first.
    pub(crate) fn copies<'a>(&'a self, resource_type: &str, url: &str) -> impl Iterator<Item = &'a Resource> {
        self.packages.iter().chain([&self.core]).flat_map(move |package| package.copies(resource_type, url))
    }

    /// A resource as JSON text, also when its file is XML.
    pub fn json_text<'a>(&self, resource: &'a Resource) -> Result<Cow<'a, str>> {
        resource.content.json(|root| xml::to_json(root, self)).map_err(|error| error.in_file(&resource.source))
    }

    /// A resource as a JSON tree, also when its file is XML.
    pub fn json(&self, resource: &Resource) -> Result<serde_json::Value> {
        let json = serde_json::from_str(&self.json_text(resource)?).map_err(|cause| {
            Error::because(ErrorKind::Malformed, "not well-formed JSON", cause).in_file(&resource.source)
        })?;
        Ok(self.pins.json(resource, json))
    }

    /// A StructureDefinition as its file has it, with or without a snapshot.
    pub fn definition_of(&self, resource: &Resource) -> Result<Arc<StructureDefinition>> {
        let parse = || {
            let mut definition = read::structure_definition(&self.json_text(resource)?, &resource.source)?;
            super::errata::loosen_bindings(&mut definition)?;
            Ok(Arc::new(definition))
        };
        resource.definition.get_or_init(parse).clone().map(|definition| self.pins.definition(resource, definition))
    }

    /// As [`Library::definition_of`], by canonical or by the name of a core type.
    pub fn definition(&self, canonical: &str) -> Result<Arc<StructureDefinition>> {
        self.definition_of(self.find_definition(canonical)?)
    }

    pub(crate) fn find_definition(&self, canonical: &str) -> Result<&Resource> {
        let found = self.find("StructureDefinition", canonical).or_else(|| self.core_type(canonical));
        found.ok_or_else(|| {
            let message = format!("{canonical} is in none of the packages: add the package that defines it");
            Error::new(ErrorKind::Missing, message)
        })
    }

    /// Whether the release's own guide, which every check falls back on, has this profile or extension.
    pub(crate) fn is_in_core_guide(&self, url: &str) -> bool {
        self.whole_core.copies("StructureDefinition", url).next().is_some()
    }

    pub(crate) fn core_type(&self, name: &str) -> Option<&Resource> {
        self.core.copies("StructureDefinition", &format!("{CORE_PREFIX}{name}")).next()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
