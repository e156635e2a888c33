//! What is known of a resource before it is parsed.

use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use super::digest::Block;
use super::object::Object;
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
    Packed(Arc<Block>, Range<usize>),
}

impl Resource {
    /// `url|version`, or the URL alone where there is no version.
    pub fn canonical(&self) -> Option<String> {
        let url = self.url.as_ref()?;
        Some(self.version.as_ref().map_or_else(|| url.clone(), |version| format!("{url}|{version}")))
    }

    /// Whether it was found in a Bundle.
    pub(super) fn is_entry(&self) -> bool {
        self.source.ends_with("])")
    }

    /// What [`cells`] gives for it.
    pub(super) fn cells(&self) -> String {
        let values =
            [&Some(self.resource_type.clone()), &self.id, &self.url, &self.version, &self.name, &self.fhir_version];
        cells(|key| FIELDS.iter().zip(values).find(|(field, _)| **field == key)?.1.clone())
    }

    /// The resource that [`cells`] described.
    pub(super) fn from_cells(cells: &str, source: String, depth: usize, content: Content) -> Option<Self> {
        let cell =
            |key: &str| FIELDS.iter().zip(cells.split('\t')).find(|(field, _)| **field == key).map(|(_, cell)| cell);
        Self::new(|key| cell(key).filter(|cell| !cell.is_empty()).map(str::to_owned), source, depth, content)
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
        Err(cause) => return Err(Error::because(ErrorKind::Malformed, "not well-formed JSON", cause)),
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

/// A resource's [`FIELDS`] as the cells of one line of an index.
pub(super) fn cells(field: impl Fn(&str) -> Option<String>) -> String {
    FIELDS.map(|key| field(key).unwrap_or_default().replace(['\t', '\n', '\r'], " ")).join("\t")
}

impl Content {
    /// The content as JSON text; `convert` is called for XML only.
    pub(super) fn json(&self, convert: impl FnOnce(&xml::Element) -> Result<String>) -> Result<Cow<'_, str>> {
        match self {
            Self::JsonFile(path) => text::read_file(path).map(Cow::Owned),
            Self::Json(text) => Ok(Cow::Borrowed(text)),
            Self::Packed(block, range) => block.text(range.clone()).map(Cow::Borrowed),
            Self::Xml(root) => convert(root).map(Cow::Owned),
        }
    }
}
