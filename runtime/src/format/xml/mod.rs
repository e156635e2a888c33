//! FHIR's XML format.

mod narrative;
mod read;
mod write;

pub use read::read;
pub use write::{Layout, write};
