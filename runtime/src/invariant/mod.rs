//! FHIRPath over the view. It knows no profile: what an expression asks about its surroundings goes to an [`Env`].

mod direct;
mod guard;
mod node;
mod test;

pub(crate) use direct::Direct;
pub use guard::Guard;
pub(crate) use node::{Type, Types};
pub use test::{Coded, Env, Test};
pub use wof_fhir_path::__private::Regex;
pub use wof_fhir_path::{Error, ErrorKind, Memo};
