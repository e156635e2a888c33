//! Our corrections to a release's definitions. They are the files under `errata/`, which this crate carries.

use serde_json::Value;

use super::FhirVersion;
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
    /// The file's JSON object.
    pub(crate) fn read(self, version: FhirVersion) -> Result<Value> {
        macro_rules! file {
            ($name:literal) => {
                match version {
                    FhirVersion::R4 => file!("r4", $name),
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

fn parse(text: &str) -> Result<Value> {
    let object = serde_json::from_str(text);
    object.map(Value::Object).map_err(|cause| Error::because(ErrorKind::Malformed, "not a JSON object", cause))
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
