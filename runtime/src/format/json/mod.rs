//! FHIR's JSON format.

mod keys;
mod lookup;
mod read;
mod write;

pub use keys::Keys;
pub use read::{read, read_more};
pub use write::to_text;
