//! FHIR versions, and the business versions that follow `|` in a canonical.

use std::fmt;

pub(crate) use wof_fhir_runtime::__private::business_version::{best_release, compare, is_release_of, select};

/// A release of FHIR that the generator supports.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FhirVersion {
    /// 4.0.1.
    R4,
    /// 5.0.0.
    R5,
}

impl FhirVersion {
    /// Every release, oldest first.
    pub const ALL: [Self; 2] = [Self::R4, Self::R5];

    /// Reads `4.0.1`, `5.0`, `R4` and the like. Other releases, R4B among them, give `None`.
    pub fn parse(text: &str) -> Option<Self> {
        if text.eq_ignore_ascii_case("r4") || is_release_of(text, "4.0") {
            Some(Self::R4)
        } else if text.eq_ignore_ascii_case("r5") || is_release_of(text, "5.0") {
            Some(Self::R5)
        } else {
            None
        }
    }

    /// The release's number: `4.0.1` or `5.0.0`.
    pub fn number(self) -> &'static str {
        match self {
            Self::R4 => "4.0.1",
            Self::R5 => "5.0.0",
        }
    }
}

impl fmt::Display for FhirVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::R4 => "R4",
            Self::R5 => "R5",
        })
    }
}

/// Splits `url|version` into its parts.
pub fn split_canonical(canonical: &str) -> (&str, Option<&str>) {
    match canonical.split_once('|') {
        Some((url, version)) => (url, Some(version).filter(|version| !version.is_empty())),
        None => (canonical, None),
    }
}
