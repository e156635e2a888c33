//! What `cargo xtask gen` writes: the releases' crates and the shipped guides, from `profiles-src/`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use wof_fhir_runtime::__private::Json;

use crate::api::{self, Api};
use crate::base::{CrossVersion, Release};
use crate::emit;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{Errata, FhirVersion, Library, LoadOptions, Package};
use crate::output::Files;
use crate::profile::{Input, Module, Record};
use crate::resolve::{Prose, Resolution, core_guide_text};

/// All that comes of the definitions in a folder.
pub struct Models {
    /// The files under `models/`.
    pub files: Files,
    /// What the guides leave unchecked.
    pub warnings: Vec<String>,
    /// For a release to write: each guide's record of signatures, and where it is kept.
    pub records: Vec<(PathBuf, String)>,
}

/// Generates the models from the guides' definitions and the digests in these folders.
///
/// It fails if a type would lose a signature that its guide's record has.
pub fn generate_models(definitions: &Path, digests: &Path) -> Result<Models> {
    let options = LoadOptions { cached_dependencies: false, digests: Some(digests.into()), ..LoadOptions::default() };
    let (mut files, mut releases, mut cores) = (Files::default(), Vec::new(), Vec::new());
    for version in FhirVersion::ALL {
        let library = Library::new(Vec::new(), &LoadOptions { fhir_version: Some(version), ..options.clone() })?;
        releases.push(Release::read(&library, &errata(version)?)?);
        cores.push(library);
    }
    for (release, library) in releases.iter().zip(&cores) {
        let version = release.version;
        let core = core_guide_text(library, &errata(version)?, &Errata::Contexts.read(version)?)?;
        let cross_version = CrossVersion::read(release, cores.iter().filter(|other| other.version() != version))?;
        // A hint names the first release that has an element, and R4B is the least likely.
        let mut others: Vec<_> = releases.iter().filter(|other| other.version != version).collect();
        others.sort_by_key(|other| other.version == FhirVersion::R4B);
        files.nest(
            format!("{}/src/generated", folder(version)),
            emit::base::files(release, &others, &core, cross_version)?,
        );
    }

    // A shipped guide has types only for what `profiles-src/` defines, so that its released types stay as they are.
    let options = LoadOptions { extensions_pack: false, ..options };
    let (guides, mut warnings, mut modules) = (shipped_guides(definitions, &options)?, Vec::new(), Vec::new());
    let paths: Vec<_> = guides.keys().map(|name| definitions.join(format!("released/{name}.txt"))).collect();
    let released = paths.iter().map(|path| record(path)).collect::<Result<Vec<_>>>()?;
    let mut records = Vec::new();
    for (((name, parts), path), released) in guides.iter().zip(paths).zip(&released) {
        let inputs = parts.iter().flat_map(|(package, library, resolution)| {
            let prefixes = package.manifest()["rust"]["prefixes"].as_array().into_iter().flatten();
            let prefixes = prefixes.filter_map(|prefix| Some(prefix.as_str()?.to_owned())).collect();
            releases.iter().find(|release| release.version == library.version()).map(|release| Input {
                release,
                resolution,
                prefixes,
                released: Some(released),
            })
        });
        let module = Module::of(&inputs.collect::<Vec<_>>());
        released.verify(&module).map_err(|error| error.in_file(path.display()))?;
        records.push((path, Record::of(&module).to_string()));
        let mut api = Api::default();
        for (package, library, resolution) in parts {
            api.add(library, package, &|url| module.type_of(url).map(String::from))?;
            warnings.extend(library.warnings().into_iter().chain(resolution.warnings.iter().map(Error::to_string)));
        }
        files.nest(format!("guides/src/generated/{name}"), emit::api::guide(&module, &api)?);
        modules.extend(parts.first().map(|(package, ..)| (name.as_str(), package, module)));
    }
    let listed: Vec<_> = modules.iter().map(|(name, package, module)| (*name, *package, module)).collect();
    files.add("guides/src/generated/mod.rs", emit::root::shipped(&listed)?);
    Ok(Models { files, warnings, records })
}

/// A guide that was never released has an empty record.
fn record(path: &Path) -> Result<Record> {
    match std::fs::read_to_string(path) {
        Ok(text) => Record::parse(&text).map_err(|error| error.in_file(path.display())),
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Ok(Record::default()),
        Err(cause) => Err(Error::io(path, cause)),
    }
}

/// One package of a shipped guide, with all that it needs.
type Part = (Package, Library, Resolution);

/// The packages whose manifest names a Rust module, by that name.
fn shipped_guides(definitions: &Path, options: &LoadOptions) -> Result<BTreeMap<String, Vec<Part>>> {
    let entries = std::fs::read_dir(definitions).map_err(|cause| Error::io(definitions, cause))?;
    let paths = entries.map(|entry| entry.map(|entry| entry.path()).map_err(|cause| Error::io(definitions, cause)));
    let mut folders = paths.collect::<Result<Vec<_>>>()?;
    folders.retain(|path| path.join("package.json").is_file());
    folders.sort();
    let mut guides: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for folder in folders {
        let package = Package::open(&folder, options)?;
        let Some(module) = package.manifest()["rust"]["module"].as_str().map(String::from) else { continue };
        // An earlier dependency wins, so they are read in the manifest's own order.
        let manifest = ordered_json(&folder.join("package.json"))?;
        let dependencies = manifest.get("dependencies").into_iter().flat_map(Json::members);
        let dependencies = dependencies.map(|(name, _)| Package::open(definitions.join(name), options));
        let library =
            Library::new([Ok(package.clone())].into_iter().chain(dependencies).collect::<Result<_>>()?, options)?;
        // Every version of a profile ships, not only the newest.
        let roots = package.all_resources().iter().filter(|found| found.resource_type == "StructureDefinition");
        let roots = roots.chain(api::profiles_of(&library, &package)?);
        let borrowed = package.manifest()["rust"]["profiles"].as_array().into_iter().flatten();
        let borrowed = borrowed.map(|url| {
            let missing =
                || Error::new(ErrorKind::Missing, format!("no dependency has {url}")).in_file(folder.display());
            url.as_str().and_then(|url| library.find("StructureDefinition", url)).ok_or_else(missing)
        });
        let roots = roots.chain(borrowed.collect::<Result<Vec<_>>>()?);
        let resolution = Resolution::of(&library, roots, Prose::Keep);
        if let Some(error) = resolution.errors.first() {
            return Err(error.clone());
        }
        guides.entry(module).or_default().push((package, library, resolution));
    }
    Ok(guides)
}

/// A release's corrected expressions and our messages, as one map from an invariant's key.
fn errata(version: FhirVersion) -> Result<Value> {
    let (mut errata, messages) = (Errata::Invariants.read(version)?, Errata::Messages.read(version)?);
    for (key, message) in messages.as_object().into_iter().flatten() {
        let general = key.split_once('#').map(|(_, key)| errata[key].clone()).unwrap_or_default();
        if errata[key].is_null() {
            errata[key] = general;
        }
        if errata[key]["message"].is_null() {
            errata[key]["message"] = message.clone();
        }
    }
    Ok(errata)
}

fn folder(version: FhirVersion) -> String {
    version.to_string().to_lowercase()
}

fn ordered_json(path: &Path) -> Result<Json> {
    let text = std::fs::read_to_string(path).map_err(|cause| Error::io(path, cause))?;
    Json::parse(&text).map_err(|_| Error::new(ErrorKind::Malformed, "not well-formed JSON").in_file(path.display()))
}
