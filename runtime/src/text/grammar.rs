//! Code systems whose codes are defined by a grammar.

use wof_fhir_path::__private::is_ucum;

/// A code system too large to list, whose codes have a form that can be checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grammar {
    /// BCP 13 media types.
    MimeType,
    /// BCP 47 language tags.
    Language,
    /// ISO 4217 currency codes.
    Currency,
    /// UCUM units.
    Ucum,
    /// Absolute URIs.
    Uri,
}

impl Grammar {
    /// The grammar of the code system with this URL.
    #[inline]
    pub fn of_system(system: &str) -> Option<Self> {
        let all = [Self::MimeType, Self::Language, Self::Currency, Self::Ucum, Self::Uri];
        all.into_iter().find(|grammar| grammar.system() == system)
    }

    /// The code system's URL.
    pub fn system(self) -> &'static str {
        match self {
            Self::MimeType => "urn:ietf:bcp:13",
            Self::Language => "urn:ietf:bcp:47",
            Self::Currency => "urn:iso:std:iso:4217",
            Self::Ucum => "http://unitsofmeasure.org",
            Self::Uri => "urn:ietf:rfc:3986",
        }
    }

    /// What a code looks like, for a message.
    pub fn expected(self) -> &'static str {
        match self {
            Self::MimeType => "a media type such as `application/pdf`",
            Self::Language => "a language tag such as `en` or `sv-SE`",
            Self::Currency => "a three-letter currency code such as `EUR`",
            Self::Ucum => "a UCUM unit such as `mg/dL` or `mm[Hg]`",
            Self::Uri => "an absolute URI such as `urn:oid:1.2.3`",
        }
    }

    /// Whether the code is of this system and has its form.
    pub fn contains(self, system: Option<&str>, code: &str) -> bool {
        let token = |text: &str, extra: &[u8]| {
            !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric() || extra.contains(&b))
        };
        system.is_none_or(|system| system == self.system())
            && match self {
                // CapabilityStatement.format adds three short names to the media types.
                Self::MimeType if matches!(code, "xml" | "json" | "ttl") => true,
                Self::MimeType => {
                    let essence = code.split(';').next().unwrap_or(code).trim_end();
                    essence.split_once('/').is_some_and(|(a, b)| token(a, b"!#$&^_.+-*") && token(b, b"!#$&^_.+-*"))
                }
                Self::Language => {
                    let first = code.split('-').next().unwrap_or(code);
                    let language = matches!(first.len(), 2 | 3) && first.bytes().all(|b| b.is_ascii_alphabetic());
                    (language || matches!(first, "x" | "i") && code.len() > 2)
                        && code.split('-').all(|tag| tag.len() <= 8 && token(tag, b""))
                }
                Self::Currency => code.len() == 3 && code.bytes().all(|b| b.is_ascii_uppercase()),
                Self::Ucum => is_ucum(code),
                Self::Uri => code.split_once(':').is_some_and(|(scheme, _)| {
                    scheme.starts_with(|c: char| c.is_ascii_alphabetic())
                        && token(scheme, b"+-.")
                        && !code.contains(' ')
                }),
            }
    }
}
