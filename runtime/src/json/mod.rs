//! FHIR's JSON format.

mod keys;
pub mod lexer;
mod locate;
mod lookup;
mod output;
mod read;
mod scan;
mod tree;
mod write;

pub use keys::Keys;
pub use locate::{locate, names};
pub use read::{read, read_more};
pub(crate) use scan::has_low_byte;
pub use tree::Json;
pub use write::{indent, push_string, to_text};
