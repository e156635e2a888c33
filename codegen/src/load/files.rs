//! The files of a package, as they are gathered: which are read, and what a broken one means.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::index::{self, Resource};
use super::text;
use crate::error::{Error, ErrorKind, Result};

#[derive(Default)]
pub(super) struct Files {
    pub manifest: Value,
    pub resources: Vec<Resource>,
    pub warnings: Vec<String>,
}

impl Files {
    /// A published package has a file for each definition. Its Bundles are examples, or hold second copies.
    pub fn drop_bundled_copies(&mut self) {
        let is_single = |found: &Resource| found.resource_type == "StructureDefinition" && !found.is_entry();
        if !self.manifest.is_null() && self.resources.iter().any(is_single) {
            self.resources.retain(|found| !(found.is_entry() && is_named_as(Path::new(&found.source), "Bundle")));
        }
    }

    pub fn add_folder(&mut self, folder: &Path) -> Result<()> {
        list(folder, &mut self.warnings)?.iter().try_for_each(|relative| self.add_file(folder, relative))
    }

    pub fn add_file(&mut self, folder: &Path, relative: &Path) -> Result<()> {
        let path = folder.join(relative);
        self.add(relative, &path.display().to_string(), std::fs::read(&path).map_err(|cause| Error::io(&path, cause))?)
    }

    pub fn add(&mut self, relative: &Path, source: &str, bytes: Vec<u8>) -> Result<()> {
        if !is_read(relative) {
            return Ok(());
        }
        let is_definition = mentions_definition(&bytes);
        let text = text::decode(bytes);
        if relative == Path::new("package.json") {
            self.manifest = text.and_then(|text| parse_manifest(&text)).map_err(|error| error.in_file(source))?;
            return Ok(());
        }
        match text.and_then(|text| index::scan(&text, source, depth(relative))) {
            Ok(resources) => self.resources.extend(resources),
            // Going on without a broken definition would quietly drop its rules.
            Err(error) if is_definition => return Err(error.in_file(source)),
            Err(error) => self.warnings.push(format!("{}; the file is left out", error.in_file(source))),
        }
        Ok(())
    }
}

/// The files under a folder that may hold definitions, as relative paths, by name.
pub(super) fn list(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let walk = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut found = Vec::new();
    let is_entered = |name: &OsStr| is_for_examples(name) || !is_passed_over(name);
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || is_entered(entry.file_name())) {
        match entry {
            Ok(entry) => {
                let relative = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                found.extend((entry.file_type().is_file() && is_read(relative)).then(|| relative.to_owned()));
            }
            Err(cause) if cause.depth() == 0 => return Err(Error::io(folder, cause)),
            Err(cause) => warnings.push(format!("{cause}; it is left out")),
        }
    }
    Ok(found)
}

/// How many folders down a file lies.
pub(super) fn depth(relative: &Path) -> usize {
    relative.iter().count().saturating_sub(1)
}

/// Whether the file's name is `Type-id`, as in a published package.
pub(super) fn is_named_as(path: &Path, resource_type: &str) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.split_once('-').is_some_and(|(start, _)| start == resource_type)
}

fn is_read(relative: &Path) -> bool {
    let extension = relative.extension().unwrap_or_default().to_ascii_lowercase();
    // Guides publish most of their forms as examples, and responses are checked against them.
    let is_form = is_named_as(relative, "Questionnaire");
    let is_wanted = |name: &OsStr| !is_passed_over(name) || is_form && is_for_examples(name);
    (extension == "json" || extension == "xml") && relative.iter().all(is_wanted)
}

fn is_for_examples(folder: &OsStr) -> bool {
    folder == "example" || folder == "examples"
}

/// Hidden files, and the folders that the package format and build tools keep for things other than definitions.
fn is_passed_over(name: &OsStr) -> bool {
    let text = name.to_string_lossy();
    text.starts_with('.') || is_for_examples(name) || ["other", "openapi", "node_modules", "target"].contains(&&*text)
}

/// Whether a file, in whatever encoding, names a kind of definition as its type near its start.
fn mentions_definition(bytes: &[u8]) -> bool {
    let start: String =
        bytes.iter().take(4096).filter(|byte| byte.is_ascii_graphic()).map(|b| char::from(*b)).collect();
    let is_named =
        |kind| start.contains(&format!("\"resourceType\":\"{kind}\"")) || start.contains(&format!("<{kind}"));
    super::DEFINITION_TYPES.into_iter().any(is_named)
}

/// A manifest whose dependencies could not be read would lose them in silence.
pub(super) fn parse_manifest(text: &str) -> Result<Value> {
    let manifest: Value = serde_json::from_str(text)
        .map_err(|cause| Error::because(ErrorKind::Malformed, "not well-formed JSON", cause))?;
    match &manifest["dependencies"] {
        Value::Null => Ok(manifest),
        Value::Array(none) if none.is_empty() => Ok(manifest),
        Value::Object(all) if all.values().all(Value::is_string) => Ok(manifest),
        _ => Err(Error::new(ErrorKind::Malformed, "`dependencies` must map each name to a version, as a string")),
    }
}
