//! One package: a tarball, a folder or a single file, indexed by canonical URL.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde_json::Value;

use super::files::Files;
use super::index::{self, Resource};
use super::{Cache, LoadOptions, saved, shorthand, tarball, text, version};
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
    /// Opens a tarball, a folder (searched with its subfolders), a FHIR Shorthand project or one JSON or XML file.
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let mut files = Files::default();
        if let Some(configuration) = shorthand::configuration(path) {
            files = shorthand::files(path, &configuration)?;
        } else if path.is_dir() {
            let inner = path.join("package");
            let folder = if inner.join("package.json").is_file() { &inner } else { path };
            if options.cache.holds(folder) {
                return Self::published(folder, &options.cache);
            }
            files.add_folder(folder)?;
        } else if tarball::is_tarball(path).map_err(|error| not_there(path, error))? {
            tarball::each_file(path, options.max_unpacked_bytes, |entry, bytes| {
                let source = format!("{}/{}", path.display(), entry.display());
                files.add(entry.strip_prefix("package").unwrap_or(&entry), &source, bytes)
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
        let mut files = saved::files(folder, cache)?;
        files.drop_bundled_copies();
        Ok(opened.entry(folder.to_owned()).or_insert(Self::new(folder, files)).clone())
    }

    pub(super) fn of(path: &Path, manifest: Value, resources: Vec<Resource>) -> Self {
        Self::new(path, Files { manifest, resources, warnings: Vec::new() })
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

/// A path that is not there may have been meant as a package's name.
fn not_there(path: &Path, error: Error) -> Error {
    let name = path.to_string_lossy();
    let is_dotted =
        name.matches('.').count() > 1 && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    if path.exists() || !is_dotted || [".tgz", ".gz", ".json", ".xml"].iter().any(|end| name.ends_with(end)) {
        return error;
    }
    let message = format!("no such file or folder. To fetch a package by its name, add a version: {name}@latest");
    Error::new(ErrorKind::Io, message).caused_by(error).in_file(name)
}
