//! Small packages for tests, written to a folder of their own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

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

    /// Writes each resource to `PACKAGE/NAME.json`, and gives the package's folder.
    pub fn package(&self, package: &str, resources: &[Value]) -> PathBuf {
        for resource in resources {
            self.write(&format!("{package}/{}.json", resource["name"].as_str().unwrap()), resource.to_string());
        }
        self.path(package)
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
        "name": name,
        "type": type_name,
        "baseDefinition": parent,
        "differential": {"element": elements},
    })
}

pub fn element<'a>(definition: &'a StructureDefinition, id: &str) -> &'a ElementDefinition {
    definition.snapshot.iter().find(|element| element.id == id).unwrap_or_else(|| panic!("no element {id}"))
}

/// Writes the names as given, which the `tar` crate's own setter would refuse to.
pub fn tarball(folder: &Folder, files: &[(&str, &[u8])]) -> PathBuf {
    let mut builder = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        builder.append(&header, *content).unwrap();
    }
    folder.write("in/package.tgz", builder.into_inner().unwrap().finish().unwrap())
}

/// Every file under a folder, by relative path.
pub fn files(folder: &Path) -> BTreeMap<String, String> {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let name = |path: &Path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
    entries.map(|entry| (name(entry.path()), std::fs::read_to_string(entry.path()).unwrap())).collect()
}

/// A profile of Patient, named `name`, that requires one element.
pub fn requiring(name: &str, element: &str) -> Value {
    profile(name, "Patient", "Patient", json!([{"path": format!("Patient.{element}"), "min": 1}]))
}
