//! What `cargo xtask gen` writes: the releases' crates and the shipped guides, from `profiles-src/`.

use std::path::Path;

use crate::base::Release;
use crate::emit;
use crate::error::{Error, ErrorKind, Result};
use crate::load::{FhirVersion, Library};
use crate::output::Files;
use crate::resolve::core_guide_text;

/// The files under `models/`, from the definitions in this folder.
pub fn generate_models(definitions: &Path) -> Result<Files> {
    let (mut releases, mut cores) = (Vec::new(), Vec::new());
    for version in [FhirVersion::R4, FhirVersion::R5] {
        let (library, errata) = (Library::core(version)?, definitions.join(format!("hl7-{}", folder(version))));
        let invariants = invariant_errata(&errata)?;
        releases.push(Release::read(&library, &invariants)?);
        cores.push(core_guide_text(&library, &invariants, &read_json(&errata.join("contexts.json"))?)?);
    }
    let mut files = Files::default();
    for (release, core) in releases.iter().zip(&cores) {
        let others: Vec<_> = releases.iter().filter(|other| other.version != release.version).collect();
        files.nest(format!("{}/src/generated", folder(release.version)), emit::base::files(release, &others, core)?);
    }
    Ok(files)
}

fn folder(version: FhirVersion) -> String {
    version.to_string().to_lowercase()
}

/// The corrected expressions of a release's invariants, joined with our messages for them.
fn invariant_errata(folder: &Path) -> Result<serde_json::Value> {
    let mut errata = read_json(&folder.join("invariants.json"))?;
    for (key, message) in read_json(&folder.join("messages.json"))?.as_object().into_iter().flatten() {
        errata[key]["message"] = message.clone();
    }
    Ok(errata)
}

fn read_json(path: &Path) -> Result<serde_json::Value> {
    let text = std::fs::read_to_string(path).map_err(|cause| Error::io(path, cause))?;
    serde_json::from_str(&text)
        .map_err(|cause| Error::new(ErrorKind::Malformed, cause.to_string()).in_file(path.display()))
}
