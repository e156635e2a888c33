//! The last stage: named plain data becomes Rust source. Only this module knows `quote`.

pub mod api;
pub mod base;
mod base_value;
mod codes;
mod former;
pub mod profile;
pub mod root;
mod rules;
mod table;
mod text;

pub use text::{doc, ident, source};
