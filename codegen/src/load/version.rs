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
pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    fn key(version: &str) -> impl Ord {
        let (release, label) = version.split_once('-').unwrap_or((version, ""));
        let parts: Vec<_> = release.split('.').map(|part| (part.parse::<u64>().ok(), part)).collect();
        (parts, label.is_empty(), label)
    }
    key(a).cmp(&key(b))
}

/// The newest; a pre-release only if there is nothing else. Of equals, the first.
pub(super) fn best_release<T>(items: impl Iterator<Item = T>, version: impl Fn(&T) -> &str) -> Option<T> {
    let is_release = |version: &str| version.starts_with(|c: char| c.is_ascii_digit()) && !version.contains('-');
    items.min_by(|a, b| is_release(version(b)).cmp(&is_release(version(a))).then(compare(version(b), version(a))))
}
