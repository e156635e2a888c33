//! XML's syntax.

pub mod grammar;
mod locate;
pub mod tokens;

pub use locate::locate;

pub use super::xhtml::XHTML;

/// FHIR's namespace.
pub const FHIR: &str = "http://hl7.org/fhir";
