//! FHIR versions, and the business versions that follow `|` in a canonical.

use std::fmt;

pub(crate) use wof_fhir_runtime::__private::business_version::{best_release, compare, is_release_of, select};

/// A release of FHIR that the generator supports.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FhirVersion {
    /// 4.0.1.
    R4,
    /// 4.3.0.
    R4B,
    /// 5.0.0.
    R5,
}

impl FhirVersion {
    /// Every release, oldest first.
    pub const ALL: [Self; 3] = [Self::R4, Self::R4B, Self::R5];

    /// Reads `4.0.1`, `5.0`, `R4B` and the like. Other releases give `None`.
    pub fn parse(text: &str) -> Option<Self> {
        let is_it = |release: &Self| {
            text.eq_ignore_ascii_case(&release.to_string()) || is_release_of(text, release.short_number())
        };
        Self::ALL.into_iter().find(is_it)
    }

    /// The first two parts of its number, as URLs have them: `4.0`.
    pub fn short_number(self) -> &'static str {
        self.number().rsplit_once('.').map_or("", |(short, _)| short)
    }

    /// The release's number, such as `4.0.1`.
    pub fn number(self) -> &'static str {
        match self {
            Self::R4 => "4.0.1",
            Self::R4B => "4.3.0",
            Self::R5 => "5.0.0",
        }
    }
}

impl From<FhirVersion> for wof_fhir_runtime::FhirVersion {
    fn from(release: FhirVersion) -> Self {
        match release {
            FhirVersion::R4 => Self::R4,
            FhirVersion::R4B => Self::R4B,
            FhirVersion::R5 => Self::R5,
        }
    }
}

impl fmt::Display for FhirVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::R4 => "R4",
            Self::R4B => "R4B",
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
