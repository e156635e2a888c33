//! FHIR versions, and the business versions that follow `|` in a canonical.

use std::cmp::Ordering;
use std::fmt;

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

    pub(crate) fn core_package(self) -> &'static str {
        match self {
            // R4's core package is not on npm; its examples package holds every core definition.
            Self::R4 => "hl7.fhir.r4.examples",
            Self::R5 => "hl7.fhir.r5.core",
        }
    }

    pub(crate) fn expansions_package(self) -> &'static str {
        match self {
            Self::R4 => "hl7.fhir.r4.expansions",
            Self::R5 => "hl7.fhir.r5.expansions",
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

/// Whether `version` is `wanted` or a release under it: `1.2.3` is a release of `1.2` and of `1.2.x`.
pub(super) fn is_release_of(version: &str, wanted: &str) -> bool {
    let wanted = wanted.trim_end_matches(".x").trim_end_matches(".*");
    version.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// Orders versions number by number, a pre-release (`2.0.0-ballot`) before its release.
pub(super) fn compare(a: &str, b: &str) -> Ordering {
    fn key(version: &str) -> impl Ord {
        let (release, label) = version.split_once('-').unwrap_or((version, ""));
        let parts: Vec<_> = release.split('.').map(|part| (part.parse::<u64>().ok(), part)).collect();
        (parts, label.is_empty(), label)
    }
    key(a).cmp(&key(b))
}
