//! The codes of a value set, worked out offline. What cannot be known in full is reported as unknown, never guessed.

mod code_system;
mod compose;
mod published;

use std::sync::Arc;

use crate::load::Library;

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
    /// The codes of the value set `url` or `url|version`.
    pub fn expand(&self, canonical: &str) -> Arc<Expansion> {
        compose::expand(self, canonical, &mut Vec::new())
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
