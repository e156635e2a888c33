//! JSON and XML as tokens, positions and output. It knows no FHIR type.

mod characters;
pub mod json;
pub mod xhtml;
#[cfg(feature = "xml")]
pub mod xml;

/// A fault after which reading cannot go on.
#[derive(Debug, Clone, Copy)]
pub enum Stop {
    /// The text is not well-formed: the byte where, and what was expected.
    Syntax(usize, &'static str),
    /// Values nest deeper than the limit, at this byte.
    Depth(usize),
    /// The document has too many elements, counting up to this offset.
    Elements(usize),
    /// The report holds as many errors as it may.
    Full,
}

impl From<xhtml::Malformed> for Stop {
    fn from(xhtml::Malformed(offset, cause): xhtml::Malformed) -> Self {
        Self::Syntax(offset, cause)
    }
}
