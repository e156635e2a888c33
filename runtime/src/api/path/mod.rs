//! FHIRPath on any resource, datatype or profile type.
//!
//! Parse an [`Expression`] once, give it to [`Fhir::fhirpath`](crate::Fhir::fhirpath), and read the [`Item`]s.

mod expression;
mod host;
mod item;

pub use expression::{Expression, Variable};
pub use item::Item;
pub use wof_fhir_path::{Error, ErrorKind, Options};
