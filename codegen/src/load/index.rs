//! What is known of a resource before it is parsed, and the saved list of those facts for a cached package.

use std::borrow::Cow;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::read::Object;
use super::{StructureDefinition, contained, text, xml};
use crate::error::{Error, ErrorKind, Result};

/// A resource in a package. [`Library`](super::Library) gives its content.
#[derive(Debug)]
pub struct Resource {
    /// Such as `StructureDefinition`.
    pub resource_type: String,
    /// The resource id.
    pub id: Option<String>,
    /// The canonical URL.
    pub url: Option<String>,
    /// The business version.
    pub version: Option<String>,
    /// The computable name.
    pub name: Option<String>,
    /// The FHIR version that it states.
    pub fhir_version: Option<String>,
    /// Its file, for messages; in a Bundle, with the entry's number. Unique in a library.
    pub source: String,
    /// How many folders down in its package it lies.
    pub depth: usize,
    pub(super) content: Content,
    pub(super) definition: OnceLock<Result<Arc<StructureDefinition>>>,
}

#[derive(Debug)]
pub(super) enum Content {
    JsonFile(PathBuf),
    Json(String),
    Xml(xml::Element),
}

impl Resource {
    /// `url|version`, or the URL alone where there is no version.
    pub fn canonical(&self) -> Option<String> {
        let url = self.url.as_ref()?;
        Some(self.version.as_ref().map_or_else(|| url.clone(), |version| format!("{url}|{version}")))
    }

    /// Whether its version is later than the other's. No version is the oldest.
    pub(crate) fn is_newer_than(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|resource| resource.version.as_deref().unwrap_or("0"));
        super::version::compare(own, other).is_gt()
    }

    /// Whether it was found in a Bundle.
    pub(super) fn is_entry(&self) -> bool {
        self.source.ends_with("])")
    }

    fn new(field: impl Fn(&str) -> Option<String>, source: String, depth: usize, content: Content) -> Option<Self> {
        Some(Self {
            resource_type: field("resourceType")?,
            id: field("id"),
            url: field("url"),
            version: field("version"),
            name: field("name"),
            fhir_version: field("fhirVersion"),
            source,
            depth,
            content,
            definition: OnceLock::new(),
        })
    }
}

/// The resource in a file's text or, for a Bundle, its entries that have a canonical URL. Empty if it is not FHIR.
pub(super) fn scan(text: &str, source: &str, depth: usize) -> Result<Vec<Resource>> {
    let found = if text.trim().is_empty() {
        Err(Error::new(ErrorKind::Malformed, "the file is empty"))
    } else if text.trim_start().starts_with('<') {
        xml::parse(text).map(|root| root.map_or_else(Vec::new, |root| scan_xml(root, source, depth)))
    } else {
        scan_json(text, source, depth)
    };
    found.map_err(|error| error.in_file(source))
}

fn scan_json(text: &str, source: &str, depth: usize) -> Result<Vec<Resource>> {
    let object = match serde_json::from_str(text) {
        Ok(properties) => Object(properties),
        Err(cause) if cause.is_data() => return Ok(Vec::new()),
        Err(cause) => return Err(Error::new(ErrorKind::Malformed, format!("not well-formed JSON: {cause}"))),
    };
    let resource = |object: &Object, text: &str, source| {
        Resource::new(|key| object.text(key), source, depth, Content::Json(text.to_owned()))
    };
    let with_contents = |object: &Object, text: &str, source| {
        let inner = |raw: &serde_json::value::RawValue| resource(&Object::parse(raw)?, raw.get(), String::new());
        let contents = object.list("contained").into_iter().filter_map(inner);
        Some(contained::with_contents(resource(object, text, source)?, contents))
    };
    if object.text("resourceType").as_deref() != Some("Bundle") {
        return Ok(with_contents(&object, text, source.to_owned()).unwrap_or_default());
    }
    let entries = object.list("entry").into_iter().enumerate().filter_map(|(index, entry)| {
        let raw = *Object::parse(entry)?.0.get("resource")?;
        with_contents(&Object::parse(raw)?, raw.get(), entry_source(source, index))
    });
    Ok(entries.flatten().filter(|entry| entry.url.is_some()).collect())
}

fn scan_xml(root: xml::Element, source: &str, depth: usize) -> Vec<Resource> {
    let resource = |element: &xml::Element, source| {
        let field = |key: &str| if key == "resourceType" { Some(element.name.clone()) } else { element.value_of(key) };
        Resource::new(field, source, depth, Content::Xml(element.clone()))
    };
    let with_contents = |element: &xml::Element, source| {
        let contents = element.named("contained").filter_map(|inner| resource(inner.children.first()?, String::new()));
        Some(contained::with_contents(resource(element, source)?, contents))
    };
    if root.name != "Bundle" {
        return with_contents(&root, source.to_owned()).unwrap_or_default();
    }
    let entries = root.named("entry").enumerate().filter_map(|(index, entry)| {
        with_contents(entry.named("resource").next()?.children.first()?, entry_source(source, index))
    });
    entries.flatten().filter(|entry| entry.url.is_some()).collect()
}

fn entry_source(source: &str, index: usize) -> String {
    format!("{source} (entry[{index}])")
}

const FIELDS: [&str; 6] = ["resourceType", "id", "url", "version", "name", "fhirVersion"];

/// The resources of a published package's folder, which never changes, from the index at `saved` or into it.
/// Bundles are left out: there they are examples, or second copies of the definitions.
pub(super) fn published(folder: &Path, saved: &Path) -> Result<Vec<Resource>> {
    let index = match std::fs::read_to_string(saved) {
        Ok(index) => index,
        Err(_) => {
            let index = build(folder)?;
            // A cache that cannot be written costs time, nothing else.
            let _ = save(&index, saved);
            index
        }
    };
    let resource = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let (file, cells) = cells.split_first()?;
        let cell = |key: &str| cells.get(FIELDS.iter().position(|field| *field == key)?).filter(|c| !c.is_empty());
        let path = folder.join(file);
        Resource::new(|key| cell(key).map(|c| (*c).to_owned()), path.display().to_string(), 0, Content::JsonFile(path))
    };
    Ok(index.lines().filter_map(resource).collect())
}

fn build(folder: &Path) -> Result<String> {
    let mut index = String::new();
    for entry in std::fs::read_dir(folder).map_err(|cause| Error::io(folder, cause))? {
        let entry = entry.map_err(|cause| Error::io(folder, cause))?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.ends_with(".json") || name.starts_with('.') || name.starts_with("Bundle-") {
            continue;
        }
        let text = text::read_file(&entry.path())?;
        let Ok(object) = serde_json::from_str(&text).map(Object) else { continue };
        let cells = FIELDS.map(|key| object.text(key).unwrap_or_default().replace(['\t', '\n', '\r'], " "));
        index.push_str(&format!("{name}\t{}\n", cells.join("\t")));
    }
    Ok(index)
}

fn save(index: &str, path: &Path) -> std::io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(index.as_bytes())?;
    file.persist(path)?;
    Ok(())
}

impl Content {
    /// The content as JSON text; `convert` is called for XML only.
    pub(super) fn json(&self, convert: impl FnOnce(&xml::Element) -> Result<String>) -> Result<Cow<'_, str>> {
        match self {
            Self::JsonFile(path) => text::read_file(path).map(Cow::Owned),
            Self::Json(text) => Ok(Cow::Borrowed(text)),
            Self::Xml(root) => convert(root).map(Cow::Owned),
        }
    }
}
