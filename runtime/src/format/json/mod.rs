//! FHIR's JSON format.

mod keys;
mod lookup;
mod read;
pub(crate) mod write;

pub(crate) use keys::Key;
pub use keys::Keys;
pub use read::{read, read_more};
pub use write::to_text;
