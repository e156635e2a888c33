//! Small packages for tests, written to a folder of their own.

use std::path::PathBuf;

use serde_json::{Value, json};
use tempfile::TempDir;
use wof_fhir_codegen::__private::*;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.0.path().join(relative)
    }

    pub fn write(&self, relative: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(relative);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }
}

/// An R4 library whose one package holds `resources`, in the files `0.json`, `1.json` and so on.
pub fn library(resources: &[Value]) -> Library {
    let folder = Folder::new();
    for (index, resource) in resources.iter().enumerate() {
        folder.write(&format!("{index}.json"), resource.to_string());
    }
    Library::open(&[folder.path("")], &LoadOptions::default()).unwrap()
}

/// A profile whose URL is `urn:NAME`. `parent` is such a URL or the name of a core definition.
pub fn profile(name: &str, type_name: &str, parent: &str, elements: Value) -> Value {
    let parent = if parent.contains(':') { parent.to_owned() } else { format!("{CORE_PREFIX}{parent}") };
    json!({
        "resourceType": "StructureDefinition",
        "url": format!("urn:{name}"),
        "type": type_name,
        "baseDefinition": parent,
        "differential": {"element": elements},
    })
}

pub fn element<'a>(definition: &'a StructureDefinition, id: &str) -> &'a ElementDefinition {
    definition.snapshot.iter().find(|element| element.id == id).unwrap_or_else(|| panic!("no element {id}"))
}
