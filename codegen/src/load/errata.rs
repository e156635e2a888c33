//! Our corrections to a release's definitions. They are the files under `errata/`, which this crate carries.

use std::sync::LazyLock;

use serde_json::{Map, Value};

use super::{BindingStrength, CORE_PREFIX, FhirVersion, StructureDefinition};
use crate::error::{Error, ErrorKind, Result};

/// One of the files that each release has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Errata {
    /// Corrected expressions, by `key` or `Name#key`.
    Invariants,
    /// Our messages for the invariants, by the same keys.
    Messages,
    /// What an extension allows beyond its definition, by its URL.
    Contexts,
}

impl Errata {
    /// The file's JSON object. R4B is R4 but for a few resources, so its files hold only what to lay over R4's.
    pub(crate) fn read(self, version: FhirVersion) -> Result<Value> {
        let mut all = if version == FhirVersion::R4B { self.file(FhirVersion::R4)? } else { Map::new() };
        all.extend(self.file(version)?);
        Ok(Value::Object(all))
    }

    fn file(self, version: FhirVersion) -> Result<Map<String, Value>> {
        macro_rules! file {
            ($name:literal) => {
                match version {
                    FhirVersion::R4 => file!("r4", $name),
                    FhirVersion::R4B => file!("r4b", $name),
                    FhirVersion::R5 => file!("r5", $name),
                }
            };
            ($release:literal, $name:literal) => {
                (concat!("errata/", $release, "/", $name), include_str!(concat!("../../errata/", $release, "/", $name)))
            };
        }
        let (path, text) = match self {
            Self::Invariants => file!("invariants.json"),
            Self::Messages => file!("messages.json"),
            Self::Contexts => file!("contexts.json"),
        };
        parse(text).map_err(|error| error.in_file(path))
    }
}

/// Makes extensible each required binding of R4's own profiles that `errata/r4/bindings.json` lists by its path.
pub(super) fn loosen_bindings(definition: &mut StructureDefinition) -> Result<()> {
    static LISTED: LazyLock<Result<Value>> =
        LazyLock::new(|| parse(include_str!("../../errata/r4/bindings.json")).map(Value::Object));
    if !definition.url.starts_with(CORE_PREFIX) || definition.version.as_deref() != Some(FhirVersion::R4.number()) {
        return Ok(());
    }
    let listed = LISTED.as_ref().map_err(Error::clone)?;
    for element in definition.snapshot.iter_mut().chain(&mut definition.differential) {
        if let (Some(binding), Some(url)) = (&mut element.binding, listed[&element.path]["valueSet"].as_str())
            && binding.value_set.as_deref() == Some(url)
        {
            binding.strength = Some(BindingStrength::Extensible);
        }
    }
    Ok(())
}

fn parse(text: &str) -> Result<Map<String, Value>> {
    serde_json::from_str(text).map_err(|cause| Error::because(ErrorKind::Malformed, "not a JSON object", cause))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_an_object() {
        for version in FhirVersion::ALL {
            for file in [Errata::Invariants, Errata::Messages, Errata::Contexts] {
                assert!(file.read(version).unwrap().is_object());
            }
        }
    }

    #[test]
    fn the_text_of_a_link_is_an_error() {
        assert_eq!(parse("../invariants.json").unwrap_err().kind(), ErrorKind::Malformed);
    }
}
