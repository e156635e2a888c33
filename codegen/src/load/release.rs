//! The release of FHIR that the given packages are for.

use std::collections::BTreeMap;

use super::{FhirVersion, Package};
use crate::error::{Error, ErrorKind, Result};

/// The package of HL7's extensions, one version of which is built in.
pub(super) const EXTENSIONS_PACK: &str = "hl7.fhir.uv.extensions";

/// The version of the first package that states one: in its manifest, or else in most of its definitions.
pub(super) fn stated_by<'p>(packages: impl Iterator<Item = &'p Package>) -> Result<Option<FhirVersion>> {
    for package in packages {
        let stated = stated_versions(package);
        if let Some(version) = stated.iter().find_map(|version| FhirVersion::parse(version)) {
            return Ok(Some(version));
        }
        if let Some(other) = stated.first() {
            let message = format!("it is for FHIR {other}; only R4 (4.0), R4B (4.3) and R5 (5.0) are supported");
            return Err(Error::new(ErrorKind::Unsupported, message).in_file(package.path().display()));
        }
    }
    Ok(None)
}

fn stated_versions(package: &Package) -> Vec<&str> {
    let lists = ["fhirVersions", "fhir-version-list"].map(|key| package.manifest()[key].as_array());
    let listed = lists.into_iter().flatten().flatten().filter_map(|version| version.as_str());
    let cores = package.dependencies().filter(|(name, _)| is_core(name)).map(|(_, version)| version);
    let in_manifest: Vec<&str> = listed.chain(cores).collect();
    if !in_manifest.is_empty() {
        return in_manifest;
    }
    let mut counts = BTreeMap::<&str, usize>::new();
    for version in package.all_resources().iter().filter_map(|resource| resource.fhir_version.as_deref()) {
        *counts.entry(version).or_default() += 1;
    }
    let mut versions: Vec<_> = counts.into_iter().collect();
    versions.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    versions.into_iter().map(|(version, _)| version).collect()
}

/// Whether it is one of a release's own packages, of which all that is needed is built in.
pub(super) fn is_core(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let parts: Vec<&str> = name.split('.').collect();
    matches!(parts[..], ["hl7", "fhir", "r2" | "r3" | "r4" | "r4b" | "r5", "core" | "examples" | "expansions"])
}
