//! The generator as a library: a guide's package in, a crate or a module out.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::api::{self, Api};
use crate::base::Release;
use crate::config::Config;
use crate::emit;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{FhirVersion, Library, LoadOptions, Lock, Package, Resource, names_a_package};
use crate::output::Files;
use crate::profile::{Input, Module};
use crate::rename::Renamer;
use crate::resolve::{Prose, Resolution, Resolved};
use crate::terminology::TerminologyServer;

/// The name of a generated crate's lock file.
const LOCK_FILE: &str = "fhir-packages.lock";

/// Generates Rust types for the profiles and extensions of one FHIR package, and typed requests for its
/// CapabilityStatements. Those are compiled when `wof-fhir-models` has its feature `api`.
///
/// A package is a tarball, a folder, a FHIR Shorthand project or one definition file, in JSON or XML. It may also be a
/// `name@version`, which is fetched from a registry with all that it depends on. FHIR's own definitions are built in.
///
/// ```no_run
/// // In build.rs. The crate then has:
/// //     mod guide { include!(concat!(env!("OUT_DIR"), "/generated/mod.rs")); }
/// let summary = wof_fhir_codegen::Generator::new("fhir/my-guide").write_module(std::env::var("OUT_DIR")?)?;
/// println!("cargo::rerun-if-changed=fhir/my-guide");
/// summary.warnings().iter().for_each(|warning| println!("cargo::warning={warning}"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Generator {
    packages: Vec<PathBuf>,
    profiles: Vec<String>,
    runtime_path: Option<PathBuf>,
    config: Option<PathBuf>,
    lock: Option<PathBuf>,
    terminology_server: Option<String>,
    terminology_cache: Option<PathBuf>,
    options: LoadOptions,
}

/// What one run generated.
#[derive(Debug, Clone)]
pub struct Summary {
    types: Vec<String>,
    servers: Vec<String>,
    warnings: Vec<String>,
    /// Each type's index in `types`, by `url|version` and, for the newest version, by URL.
    canonicals: BTreeMap<String, usize>,
}

impl Summary {
    /// The Rust name of each profile's type.
    pub fn types(&self) -> &[String] {
        &self.types
    }

    /// The Rust name of each CapabilityStatement's type, in the module `api`.
    pub fn servers(&self) -> &[String] {
        &self.servers
    }

    /// Each constraint that cannot be enforced, and each dependency that is missing or stood in for.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The Rust name of the type for `url` or `url|version`, if one was generated.
    pub fn type_of(&self, canonical: &str) -> Option<&str> {
        self.types.get(*self.canonicals.get(canonical)?).map(String::as_str)
    }
}

impl Generator {
    /// Starts with the package to generate.
    pub fn new(package: impl Into<PathBuf>) -> Self {
        Self {
            packages: vec![package.into()],
            profiles: Vec::new(),
            runtime_path: None,
            config: None,
            lock: None,
            terminology_server: None,
            terminology_cache: None,
            options: LoadOptions::default(),
        }
    }

    /// Adds a package in which dependencies are looked up, before the FHIR package cache.
    pub fn dependency(mut self, package: impl Into<PathBuf>) -> Self {
        self.packages.push(package.into());
        self
    }

    /// Generates only the profiles picked this way, by URL or name, and what they need: no typed requests.
    pub fn profile(mut self, url_or_name: impl Into<String>) -> Self {
        self.profiles.push(url_or_name.into());
        self
    }

    /// Sets the FHIR release, whatever the packages state. If none states one, it is R4.
    pub fn fhir(mut self, version: wof_fhir_runtime::FhirVersion) -> Self {
        self.options.fhir_version = FhirVersion::parse(&version.to_string());
        self
    }

    /// Sets the most that one tarball may unpack to. Unless set it is 1 GiB, or 4 GiB for a download.
    pub fn max_unpacked_bytes(mut self, bytes: u64) -> Self {
        self.options.limit_bytes(bytes);
        self
    }

    /// Also fetches what a local package depends on. Without this, only a package given by name opens a connection.
    pub fn fetch(mut self, fetch: bool) -> Self {
        self.options.network.fetches_dependencies = fetch;
        self
    }

    /// Opens no connection, and uses only what is cached.
    pub fn offline(mut self, offline: bool) -> Self {
        self.options.network.offline = offline;
        self
    }

    /// Asks this package registry alone, in place of `$WOF_FHIR_REGISTRY` or HL7's two.
    pub fn registry(mut self, url: impl Into<String>) -> Self {
        self.options.network.registries = vec![url.into()];
        self
    }

    /// Obeys this lock file, and adds to it the version and SHA-256 of each package from a registry or the cache.
    ///
    /// Unless this is set, [`write_crate`](Self::write_crate) keeps `fhir-packages.lock` in the crate's folder.
    pub fn lock(mut self, file: impl Into<PathBuf>) -> Self {
        self.lock = Some(file.into());
        self
    }

    /// Has this terminology server expand each required value set that the packages cannot list. The codes are written
    /// into the output, so the types need no network. A bearer token comes from `WOF_FHIR_TX_TOKEN`.
    pub fn terminology_server(mut self, base_url: impl Into<String>) -> Self {
        self.terminology_server = Some(base_url.into());
        self
    }

    /// Keeps the terminology server's answers in this folder, and uses those that are there, also with no server.
    pub fn terminology_cache(mut self, folder: impl Into<PathBuf>) -> Self {
        self.terminology_cache = Some(folder.into());
        self
    }

    /// Makes the crate depend on a checkout of `wof-fhir-models`, in place of the published crate.
    pub fn runtime_path(mut self, checkout: impl Into<PathBuf>) -> Self {
        self.runtime_path = Some(checkout.into());
        self
    }

    /// Reads a config file, in which types can be given names: `{"format": 1, "names": {"URL or name": "RustName"}}`.
    pub fn config(mut self, file: impl Into<PathBuf>) -> Self {
        self.config = Some(file.into());
        self
    }

    /// Writes a whole crate into a folder.
    ///
    /// # Errors
    /// When a package cannot be read, a definition is contradictory, or a file that the generator did not write is in
    /// the way. The folder is then as it was.
    pub fn write_crate(&self, folder: impl AsRef<Path>, name: &str) -> Result<Summary> {
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
        if !is_word || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            let message =
                format!("`{name}` cannot name a crate: start with a letter, then use letters, digits, `-` and `_`");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let checkout = self.runtime_path.as_deref().map(checkout).transpose()?;
        let (package, library) = self.open(self.lock.clone().or_else(|| self.own_lock(folder.as_ref())))?;
        let (module, summary) = self.generate(&package, &library)?;
        let mut files = Files::default();
        files.nest("src/generated", module);
        files.add("src/lib.rs", emit::root::library(name, &package, library.version()));
        files.add("Cargo.toml", emit::root::manifest(name, library.version(), checkout.as_deref()));
        self.write(&files, folder.as_ref(), &library).map(|()| summary)
    }

    /// Writes `generated/mod.rs` and its files into a folder, for a crate that depends on `wof-fhir-models`.
    ///
    /// # Errors
    /// As for [`write_crate`](Self::write_crate).
    pub fn write_module(&self, folder: impl AsRef<Path>) -> Result<Summary> {
        let (package, library) = self.open(self.lock.clone())?;
        let (module, summary) = self.generate(&package, &library)?;
        let mut files = Files::default();
        files.nest("generated", module);
        self.write(&files, folder.as_ref(), &library).map(|()| summary)
    }

    fn open(&self, lock: Option<PathBuf>) -> Result<(Package, Library)> {
        let library = Library::open(&self.packages, &LoadOptions { lock, ..self.options.clone() })?;
        let first = library.packages().first().cloned();
        Ok((first.ok_or_else(|| Error::new(ErrorKind::Missing, "no package was given"))?, library))
    }

    /// A crate has a lock file of its own once anything may be fetched for it.
    fn own_lock(&self, folder: &Path) -> Option<PathBuf> {
        let may_fetch = self.options.network.fetches_dependencies || self.packages.iter().any(|p| names_a_package(p));
        Some(folder.join(LOCK_FILE)).filter(|path| may_fetch || path.exists())
    }

    fn write(&self, files: &Files, folder: &Path, library: &Library) -> Result<()> {
        files.write(folder, "wof-fhir-gen")?;
        library.lock().map_or(Ok(()), if self.lock.is_some() { Lock::add_to_file } else { Lock::replace_file })
    }

    fn generate(&self, package: &Package, library: &Library) -> Result<(Files, Summary)> {
        let url = self.terminology_server.as_deref();
        let server = TerminologyServer::open(url, self.terminology_cache.as_deref(), self.options.network.offline)?;
        let server = server.map(Arc::new).inspect(|server| library.expand_with(server.clone()));
        let is_whole = self.profiles.is_empty();
        let served = if is_whole { api::profiles_of(library, package)? } else { Vec::new() };
        let resolution = Resolution::of(library, self.roots(package)?.into_iter().chain(served), Prose::Keep);
        // A profile whose parent is missing is left out and named; a contradictory one stops the run.
        let (skipped, faults): (Vec<_>, Vec<_>) = resolution
            .errors
            .iter()
            .partition(|error| matches!(error.kind(), ErrorKind::Missing | ErrorKind::Unsupported));
        if let Some(fault) = faults.first() {
            return Err((*fault).clone());
        }
        let release = self.release(library.version())?;
        let mut module =
            Module::of(&[Input { release, resolution: &resolution, prefixes: Vec::new(), released: None }]);
        if let (true, Some(error)) = (module.profiles.is_empty(), skipped.first()) {
            return Err((*error).clone());
        }
        let config = self.config.as_deref().map(Config::read).transpose()?.unwrap_or_default();
        let mut renamer = Renamer::new(&config);
        renamer.profiles(&mut module)?;
        let mut api = Api::default();
        if is_whole {
            api.add(library, package, &|url| module.type_of(url).map(String::from))?;
            renamer.servers(&mut api, library)?;
            renamer.finish()?;
        }
        if let (Some(unit), true) = (module.units.first_mut(), is_whole) {
            unit.text += &resolution.text_of_others(library);
        }
        let mut warnings = library.warnings();
        warnings.extend(skipped.iter().map(|error| format!("not generated: {error}")));
        warnings.extend(resolution.warnings.iter().map(Error::to_string));
        warnings.extend(untyped(&resolution, &module));
        warnings.extend(server.iter().flat_map(|server| server.warnings()));
        let canonicals = canonicals(&module);
        let types = module.profiles.iter().map(|profile| profile.name.clone()).collect();
        let servers = api.servers.iter().map(|server| server.rust_name.clone()).collect();
        Ok((emit::api::guide(&module, &api)?, Summary { types, servers, warnings, canonicals }))
    }

    /// A release's own types, read once in a process: the core is pinned, so they never differ.
    fn release(&self, version: FhirVersion) -> Result<&'static Release> {
        static R4: OnceLock<Release> = OnceLock::new();
        static R4B: OnceLock<Release> = OnceLock::new();
        static R5: OnceLock<Release> = OnceLock::new();
        let known = match version {
            FhirVersion::R4 => &R4,
            FhirVersion::R4B => &R4B,
            FhirVersion::R5 => &R5,
        };
        if let Some(release) = known.get() {
            return Ok(release);
        }
        let release = Release::read(&Library::core(version)?, &serde_json::Value::Null)?;
        Ok(known.get_or_init(|| release))
    }

    fn roots<'p>(&self, package: &'p Package) -> Result<Vec<&'p Resource>> {
        let all: Vec<_> = package.resources("StructureDefinition").collect();
        if package.all_resources().is_empty() {
            return Err(
                Error::new(ErrorKind::Missing, "it holds no FHIR definitions").in_file(package.path().display())
            );
        }
        if self.profiles.is_empty() {
            return Ok(all);
        }
        let pick = |wanted: &String| {
            let labels =
                |found: &'p Resource| [&found.url, &found.name, &found.id].into_iter().flatten().map(String::as_str);
            let picked: Vec<_> = all
                .iter()
                .copied()
                .filter(|found| {
                    labels(found).any(|label| label.eq_ignore_ascii_case(wanted))
                        || found.canonical().as_ref() == Some(wanted)
                })
                .collect();
            if !picked.is_empty() {
                return Ok(picked);
            }
            let near = wof_fhir_runtime::__private::nearest(wanted, all.iter().flat_map(|found| labels(found)));
            let hint = near.map(|near| format!(": did you mean `{near}`?")).unwrap_or_default();
            Err(Error::new(ErrorKind::Missing, format!("it has no profile `{wanted}`{hint}"))
                .in_file(package.path().display()))
        };
        Ok(self.profiles.iter().map(pick).collect::<Result<Vec<_>>>()?.concat())
    }
}

/// Says why a user will not find a type that they may expect.
fn untyped(resolution: &Resolution, module: &Module<'_>) -> Vec<String> {
    let roots = resolution.definitions.iter().filter(|found| found.is_root && module.type_of(&found.url).is_none());
    let reason = |found: &Resolved| {
        let message = format!(
            "no Rust type, since `{}` has no values of its own; its rules hold where it is named",
            found.type_name
        );
        Error::new(ErrorKind::Unsupported, message).in_file(&found.source).to_string()
    };
    let empty = module.profiles.is_empty().then(|| "the package has no profile or extension to make a type of".into());
    roots.map(reason).chain(empty).collect()
}

fn canonicals(module: &Module<'_>) -> BTreeMap<String, usize> {
    let each = module.profiles.iter().enumerate().flat_map(|(index, profile)| {
        let Resolved { url, version, .. } = profile.source;
        profile
            .is_newest
            .then(|| url.clone())
            .into_iter()
            .chain([format!("{url}|{version}")])
            .map(move |key| (key, index))
    });
    each.collect()
}

/// The absolute path of a checkout, so that the crate builds from any folder.
fn checkout(path: &Path) -> Result<PathBuf> {
    if !path.join("models/guides/Cargo.toml").is_file() {
        let message = "this is no checkout of wof-fhir-models: it has no models/guides/Cargo.toml";
        return Err(Error::new(ErrorKind::Missing, message).in_file(path.display()));
    }
    std::path::absolute(path).map_err(|cause| Error::io(path, cause))
}
