//! What the given packages imply: their FHIR version, and the further packages to take from the caches.

use std::collections::{BTreeMap, BTreeSet};

use super::version::{compare, is_release_of};
use super::{Cache, FhirVersion, Package};
use crate::error::{Error, ErrorKind, Result};

/// The version of the first package that states one: in its manifest, or else in most of its definitions.
pub(super) fn fhir_version(packages: &[Package]) -> Result<Option<FhirVersion>> {
    for package in packages {
        let stated = stated_versions(package);
        if let Some(version) = stated.iter().find_map(|version| FhirVersion::parse(version)) {
            return Ok(Some(version));
        }
        if let Some(other) = stated.first() {
            let message = format!("it is for FHIR {other}; only R4 (4.0) and R5 (5.0) are supported");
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

fn is_core(name: &str) -> bool {
    let parts: Vec<&str> = name.split('.').collect();
    matches!(parts[..], ["hl7", "fhir", "r2" | "r3" | "r4" | "r4b" | "r5", "core" | "examples" | "expansions"])
}

/// Appends the dependencies that the caches hold, nearest first, and returns what the user should know.
pub(super) fn complete(packages: &mut Vec<Package>, cache: Option<&Cache>) -> Result<Vec<String>> {
    let (mut warnings, mut settled) = (Vec::new(), BTreeSet::new());
    let mut next = 0;
    while let Some(package) = packages.get(next).cloned() {
        next += 1;
        let user = package.name().map_or_else(|| package.path().display().to_string(), str::to_owned);
        for (name, wanted) in package.dependencies().filter(|(name, _)| !is_core(name)) {
            // `alias@npm:name` lets a package depend on two versions of one name.
            let name = name.rsplit("@npm:").next().unwrap_or(name);
            if !settled.insert((name.to_owned(), wanted.to_owned())) {
                continue;
            }
            match find(name, wanted, packages, cache)? {
                Some(found) if fits(&found, wanted) => {}
                Some(found) => warnings.push(format!("{user} depends on {name} {wanted}; version {found} stands in")),
                None => warnings.push(format!(
                    "{user} depends on {name} {wanted}, which is not at hand, so its rules are not checked: get it \
                     with `npm pack {name}@{wanted}` or from its publisher, and pass the tarball with --package"
                )),
            }
        }
    }
    Ok(warnings)
}

/// HL7 publishes a package that serves several releases under its name and under that name with `.r4` or `.r5`.
fn family(name: &str) -> &str {
    name.strip_suffix(".r4").or_else(|| name.strip_suffix(".r5")).unwrap_or(name)
}

fn fits(version: &str, wanted: &str) -> bool {
    matches!(wanted, "latest" | "*") || is_release_of(version, wanted)
}

/// The version of `name` that will be used, after adding it to `packages` if it comes from a cache.
fn find(name: &str, wanted: &str, packages: &mut Vec<Package>, cache: Option<&Cache>) -> Result<Option<String>> {
    let loaded = packages.iter().filter(|package| package.name().is_some_and(|found| family(found) == family(name)));
    let loaded = loaded.map(|package| package.version().unwrap_or(wanted)).min_by_key(|found| !fits(found, wanted));
    if let Some(version) = loaded {
        return Ok(Some(version.to_owned()));
    }
    let Some(cache) = cache else { return Ok(None) };
    let copies = cache.versions_of(name).into_iter();
    let best = copies.min_by(|(a, _), (b, _)| fits(b, wanted).cmp(&fits(a, wanted)).then_with(|| compare(b, a)));
    let Some((version, folder)) = best else { return Ok(None) };
    packages.push(Package::published(&folder, cache)?);
    Ok(Some(version))
}
