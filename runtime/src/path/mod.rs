//! FHIRPath on any resource, datatype or profile type.
//!
//! Parse an [`Expression`] once, give it to [`Fhir::fhirpath`](crate::Fhir::fhirpath), and read the [`Item`]s.

mod expression;
mod guard;
mod host;
mod item;
mod node;
mod test;

pub use expression::{Expression, Variable};
pub use item::Item;
pub use wof_fhir_path::{Error, ErrorKind, Options};

/// What the checker and the tests use.
pub(crate) mod internal {
    pub use wof_fhir_path::__private::Regex;
    pub use wof_fhir_path::Memo;

    pub use super::guard::Guard;
    pub use super::test::{Coded, Env, Test};
}
pub(crate) use internal::*;
