//! FHIR's JSON format.

pub mod lexer;
mod locate;
mod read;
mod tree;
mod write;

pub use locate::{locate, names};
pub use read::{read, read_more};
pub use tree::Json;
pub use write::{indent, push_string, write};
