//! The codes of a value set, worked out offline. What cannot be known in full is reported as unknown, never guessed.

mod code_system;
mod compose;
mod filter;
mod members;
mod published;
mod server;
mod sources;
mod text;

use std::sync::Arc;

pub use self::members::Members;
use self::members::{Gap, Verdict};
pub use self::server::TerminologyServer;
use self::sources::{Edition, Sources};
use crate::load::{Library, Resource};

/// Systems that grow with every release, so that an old copy or expansion of them would refuse valid codes.
const GROWING_SYSTEMS: [&str; 3] =
    ["http://snomed.info/sct", "http://loinc.org", "http://www.nlm.nih.gov/research/umls/rxnorm"];

/// What is known of a value set's codes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expansion {
    /// All of its codes, each once, in the order of their definition. Never empty.
    Codes(Vec<Code>),
    /// Every code of a system that is defined by a grammar or an open registry.
    Grammar {
        /// Which system.
        grammar: Grammar,
        /// Further codes that the value set lists.
        also: Vec<Code>,
    },
    /// The codes cannot be listed offline.
    Unknown {
        /// Why not, as a clause for a message.
        reason: String,
    },
}

/// One code of a value set.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Code {
    /// The code system's URL.
    pub system: String,
    /// The code.
    pub code: String,
    /// Its name for people.
    pub display: Option<String>,
    /// Whether it only groups other codes (`notSelectable`).
    pub is_abstract: bool,
}

/// The code systems that no list can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Grammar {
    /// Media types, BCP 13.
    MimeType,
    /// Language tags, BCP 47.
    Language,
    /// UCUM units.
    Ucum,
    /// ISO 4217 currency codes.
    Currency,
    /// IANA time zone names.
    TimeZone,
    /// Any URI, RFC 3986.
    Uri,
}

impl Grammar {
    /// The code system's URL.
    pub fn system(self) -> &'static str {
        match self {
            Self::MimeType => "urn:ietf:bcp:13",
            Self::Language => "urn:ietf:bcp:47",
            Self::Ucum => "http://unitsofmeasure.org",
            Self::Currency => "urn:iso:std:iso:4217",
            Self::TimeZone => "https://www.iana.org/time-zones",
            Self::Uri => "urn:ietf:rfc:3986",
        }
    }

    fn of(system: &str) -> Option<Self> {
        let all = [Self::MimeType, Self::Language, Self::Ucum, Self::Currency, Self::TimeZone, Self::Uri];
        all.into_iter().find(|grammar| grammar.system() == system)
    }
}

impl Library {
    /// The codes of the value set `url` or `url|version`, if they can be listed.
    pub fn expand(&self, canonical: &str) -> Arc<Expansion> {
        self.sources().once(canonical, || Arc::new(self.members(canonical).expansion(canonical)))
    }

    /// The same from the FHIR release alone, without the changes that `hl7.terminology` has made since.
    pub(crate) fn expand_as_released(&self, canonical: &str) -> Expansion {
        let sources = Sources { library: self, edition: Edition::Released };
        compose::members(sources, canonical, &mut Vec::new()).expansion(canonical)
    }

    /// All that is known of a value set's codes, also when they cannot be listed.
    pub(crate) fn members(&self, canonical: &str) -> Arc<Members> {
        compose::members(self.sources(), canonical, &mut Vec::new())
    }

    /// The copy of a value set that [`Library::expand`] reads.
    pub(crate) fn value_set(&self, canonical: &str) -> Option<&Resource> {
        self.sources().value_set(canonical)
    }

    /// Whether a value set was loaded, in the version asked for if one is.
    pub(crate) fn has_value_set(&self, canonical: &str) -> bool {
        self.sources().has_value_set(canonical)
    }

    fn sources(&self) -> Sources<'_> {
        Sources { library: self, edition: Edition::Current }
    }
}

impl Members {
    pub(crate) fn expansion(&self, canonical: &str) -> Expansion {
        let codes: Vec<_> = self.codes(Verdict::In).cloned().collect();
        let unknown = |what: &str| Expansion::Unknown { reason: format!("the value set {canonical} {what}") };
        let grammars: Vec<_> = self.systems.keys().filter_map(|system| Grammar::of(system)).collect();
        match (&self.gap, &grammars[..]) {
            (Some(Gap::Absent(reason) | Gap::Open(reason)), _) => Expansion::Unknown { reason: reason.clone() },
            (None, []) if codes.is_empty() => unknown("has no codes"),
            (None, []) => Expansion::Codes(codes),
            (None, [grammar]) if self.codes(Verdict::Out).next().is_none() => {
                Expansion::Grammar { grammar: *grammar, also: codes }
            }
            (None, _) => unknown("has more codes than a list or one grammar can hold"),
        }
    }

    /// Why some codes cannot be told to be in or out, if that is so.
    pub(crate) fn gap(&self) -> Option<&str> {
        self.gap.as_ref().map(|(Gap::Absent(reason) | Gap::Open(reason))| reason.as_str())
    }
}

/// The items of a JSON list; none if it is absent.
fn items(list: &serde_json::Value) -> &[serde_json::Value] {
    match list {
        serde_json::Value::Array(items) => items,
        serde_json::Value::Null => &[],
        lone => std::slice::from_ref(lone),
    }
}
