//! What `cargo xtask gen` writes: the releases' crates and the shipped guides, from `profiles-src/`.

use std::path::Path;

use crate::base::Release;
use crate::emit;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{FhirVersion, Library};
use crate::output::Files;

/// The files under `models/`, from the definitions in this folder.
pub fn generate_models(definitions: &Path) -> Result<Files> {
    let mut releases = Vec::new();
    for version in [FhirVersion::R4, FhirVersion::R5] {
        let errata = read_json(&definitions.join(format!("hl7-{}/invariants.json", folder(version))))?;
        releases.push(Release::read(&Library::core(version)?, &errata)?);
    }
    let mut files = Files::default();
    for release in &releases {
        let others: Vec<_> = releases.iter().filter(|other| other.version != release.version).collect();
        files.nest(format!("{}/src/generated", folder(release.version)), emit::base::files(release, &others, "")?);
    }
    Ok(files)
}

fn folder(version: FhirVersion) -> String {
    version.to_string().to_lowercase()
}

fn read_json(path: &Path) -> Result<serde_json::Value> {
    let text = std::fs::read_to_string(path).map_err(|cause| Error::io(path, cause))?;
    serde_json::from_str(&text)
        .map_err(|cause| Error::new(ErrorKind::Malformed, cause.to_string()).in_file(path.display()))
}
