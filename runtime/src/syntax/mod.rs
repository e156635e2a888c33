//! JSON and XML as tokens, positions and output. It knows no FHIR type.

pub mod json;
#[cfg(feature = "xml")]
pub mod xml;

/// A fault after which reading cannot go on.
#[derive(Debug, Clone, Copy)]
pub enum Stop {
    /// The text is not well-formed: the byte where, and what was expected.
    Syntax(usize, &'static str),
    /// Values nest deeper than the limit, at this byte.
    Depth(usize),
    /// The report holds as many errors as it may.
    Full,
}
