//! FHIRPath on any resource.

mod guard;
mod node;
mod test;

pub use wof_fhir_path::{Error, ErrorKind};

/// What the checker and the tests use.
pub(crate) mod internal {
    pub use wof_fhir_path::__private::Regex;
    pub use wof_fhir_path::Memo;

    pub use super::guard::Guard;
    pub use super::test::{Coded, Env, Test};
}
pub(crate) use internal::*;
