//! XML's syntax.

pub mod grammar;
mod locate;
pub mod tokens;

pub use locate::locate;

/// FHIR's namespace.
pub const FHIR: &str = "http://hl7.org/fhir";
/// The namespace of narrative.
pub const XHTML: &str = "http://www.w3.org/1999/xhtml";
