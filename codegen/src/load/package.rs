//! One package: a tarball, a folder or a single file, indexed by canonical URL.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::Value;

use super::cache::sha256;
use super::index::{self, Resource};
use super::{Cache, LoadOptions, tarball, text, version};
use crate::error::{Error, ErrorKind, Result};

/// A set of resources. Cheap to clone.
#[derive(Debug, Clone)]
pub struct Package(Arc<Contents>);

#[derive(Debug)]
struct Contents {
    path: PathBuf,
    manifest: Value,
    resources: Vec<Resource>,
    by_url: HashMap<String, Vec<usize>>,
    warnings: Vec<String>,
}

impl Package {
    /// Opens a tarball, a folder (searched with its subfolders) or one JSON or XML file.
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let mut files = Files::default();
        if path.is_dir() {
            let inner = path.join("package");
            let folder = if inner.join("package.json").is_file() { &inner } else { path };
            if options.cache.holds(folder) {
                return Self::published(folder, &options.cache);
            }
            files.add_folder(folder)?;
        } else if tarball::is_tarball(path)? {
            tarball::each_file(path, options.max_unpacked_bytes, |entry, bytes| {
                let source = format!("{}/{}", path.display(), entry.display());
                files.add(entry.strip_prefix("package").unwrap_or(&entry), &source, || Ok(bytes))
            })?;
        } else {
            files.resources = index::scan(&text::read_file(path)?, &path.display().to_string(), 0)?;
        }
        files.drop_bundled_copies();
        if files.resources.is_empty() && files.manifest.is_null() {
            let causes: String = files.warnings.iter().take(3).map(|warning| format!("\n  {warning}")).collect();
            let message = format!("no FHIR definitions here: give a package tarball, a folder or a definition{causes}");
            return Err(Error::new(ErrorKind::Missing, message).in_file(path.display()));
        }
        Ok(Self::new(path, files))
    }

    /// Opens a folder of a package cache through its saved index, once in a process.
    pub(super) fn published(folder: &Path, cache: &Cache) -> Result<Self> {
        static OPENED: Mutex<BTreeMap<PathBuf, Package>> = Mutex::new(BTreeMap::new());
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(package) = opened.get(folder) {
            return Ok(package.clone());
        }
        let manifest = folder.join("package.json");
        // A package that another tool has replaced, as happens to `#current`, gets a new index.
        let stamp = manifest.metadata().and_then(|metadata| metadata.modified()).ok();
        let key = sha256(format!("{} {stamp:?}", folder.display()).as_bytes());
        let files = Files {
            manifest: parse_manifest(&text::read_file(&manifest)?).map_err(|e| e.in_file(manifest.display()))?,
            resources: index::published(folder, &cache.folder.join("index-1").join(key))?,
            warnings: Vec::new(),
        };
        Ok(opened.entry(folder.to_owned()).or_insert(Self::new(folder, files)).clone())
    }

    fn new(path: &Path, Files { manifest, mut resources, warnings }: Files) -> Self {
        resources.sort_by(|a, b| (a.depth, &a.source).cmp(&(b.depth, &b.source)));
        let mut by_url: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, resource) in resources.iter().enumerate() {
            if let Some(url) = &resource.url {
                by_url.entry(url.clone()).or_default().push(index);
            }
        }
        let rank =
            |index: usize| resources.get(index).map_or((0, ""), |r| (r.depth, r.version.as_deref().unwrap_or("")));
        for copies in by_url.values_mut() {
            copies.sort_by(|a, b| rank(*a).0.cmp(&rank(*b).0).then_with(|| version::compare(rank(*b).1, rank(*a).1)));
        }
        Self(Arc::new(Contents { path: path.to_owned(), manifest, resources, by_url, warnings }))
    }

    /// Where it was opened from.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Its `package.json`, or null.
    pub fn manifest(&self) -> &Value {
        &self.0.manifest
    }

    /// The name in `package.json`.
    pub fn name(&self) -> Option<&str> {
        self.manifest()["name"].as_str()
    }

    /// The version in `package.json`.
    pub fn version(&self) -> Option<&str> {
        self.manifest()["version"].as_str()
    }

    /// The names and versions of the packages that it depends on.
    pub fn dependencies(&self) -> impl Iterator<Item = (&str, &str)> {
        let dependencies = self.manifest()["dependencies"].as_object().into_iter().flatten();
        dependencies.filter_map(|(name, version)| Some((name.as_str(), version.as_str()?)))
    }

    /// The resources of one type, by file name, less those that another of the same URL outranks.
    pub fn resources<'a>(&'a self, resource_type: &'a str) -> impl Iterator<Item = &'a Resource> {
        let is_best = move |resource: &&Resource| {
            let best = resource.url.as_ref().and_then(|url| self.copies(resource_type, url).next());
            best.is_none_or(|best| std::ptr::eq(best, *resource))
        };
        self.all_resources().iter().filter(move |resource| resource.resource_type == resource_type).filter(is_best)
    }

    /// Every resource, by depth and file name, other versions of one URL included.
    pub fn all_resources(&self) -> &[Resource] {
        &self.0.resources
    }

    /// The resources of one type and URL: the shallowest first, and among those the newest.
    pub fn copies<'a>(&'a self, resource_type: &str, url: &str) -> impl Iterator<Item = &'a Resource> {
        let indexes = self.0.by_url.get(url).into_iter().flatten();
        indexes.filter_map(|index| self.0.resources.get(*index)).filter(move |r| r.resource_type == resource_type)
    }

    pub(super) fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}

impl Cache {
    /// Whether `folder` is `NAME#VERSION/package` in one of the caches.
    fn holds(&self, folder: &Path) -> bool {
        let home = folder.parent().filter(|home| home.to_string_lossy().contains('#')).and_then(Path::parent);
        home.is_some_and(|home| home == self.folder || Some(home) == self.fhir_packages.as_deref())
            && folder.join("package.json").is_file()
    }
}

#[derive(Default)]
struct Files {
    manifest: Value,
    resources: Vec<Resource>,
    warnings: Vec<String>,
}

impl Files {
    /// A published package has a file for each definition. Its Bundles are examples, or hold second copies.
    fn drop_bundled_copies(&mut self) {
        let is_single = |found: &Resource| found.resource_type == "StructureDefinition" && !found.is_entry();
        if !self.manifest.is_null() && self.resources.iter().any(is_single) {
            let file = |found: &Resource| {
                Path::new(&found.source).file_name().unwrap_or_default().to_string_lossy().into_owned()
            };
            self.resources.retain(|found| !(found.is_entry() && file(found).starts_with("Bundle-")));
        }
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let walk = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry.file_name())) {
            match entry {
                Ok(entry) if entry.file_type().is_file() => {
                    let path = entry.path();
                    let read = || std::fs::read(path).map_err(|cause| Error::io(path, cause));
                    self.add(path.strip_prefix(folder).unwrap_or(path), &path.display().to_string(), read)?;
                }
                Ok(_) => {}
                Err(cause) if cause.depth() == 0 => return Err(Error::io(folder, cause)),
                Err(cause) => self.warnings.push(format!("{cause}; it is left out")),
            }
        }
        Ok(())
    }

    fn add(&mut self, relative: &Path, source: &str, read: impl FnOnce() -> Result<Vec<u8>>) -> Result<()> {
        let extension = relative.extension().unwrap_or_default().to_ascii_lowercase();
        if (extension != "json" && extension != "xml") || relative.iter().any(is_passed_over) {
            return Ok(());
        }
        let bytes = read()?;
        let is_definition = mentions_definition(&bytes);
        let text = text::decode(bytes);
        if relative == Path::new("package.json") {
            self.manifest = text.and_then(|text| parse_manifest(&text)).map_err(|error| error.in_file(source))?;
            return Ok(());
        }
        match text.and_then(|text| index::scan(&text, source, relative.iter().count().saturating_sub(1))) {
            Ok(resources) => self.resources.extend(resources),
            // Going on without a broken definition would quietly drop its rules.
            Err(error) if is_definition => return Err(error.in_file(source)),
            Err(error) => self.warnings.push(format!("{}; the file is left out", error.in_file(source))),
        }
        Ok(())
    }
}

/// Hidden files, and the folders that the package format and build tools keep for things other than definitions.
fn is_passed_over(name: &std::ffi::OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.') || ["example", "examples", "other", "openapi", "node_modules", "target"].contains(&&*name)
}

/// Whether a file, in whatever encoding, names a kind of definition as its type near its start.
fn mentions_definition(bytes: &[u8]) -> bool {
    let start: String =
        bytes.iter().take(4096).filter(|byte| byte.is_ascii_graphic()).map(|b| char::from(*b)).collect();
    let is_named =
        |kind| start.contains(&format!("\"resourceType\":\"{kind}\"")) || start.contains(&format!("<{kind}"));
    super::DEFINITION_TYPES.into_iter().any(is_named)
}

fn parse_manifest(text: &str) -> Result<Value> {
    serde_json::from_str(text)
        .map_err(|cause| Error::new(ErrorKind::Malformed, format!("not well-formed JSON: {cause}")))
}
