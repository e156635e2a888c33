//! The rules that a profile adds to its base type, one module for each kind.

pub(super) mod active;
pub(super) mod bounds;
mod children;
mod claims;
mod context_paths;
mod digest;
mod extension;
mod extension_context;
mod extension_count;
pub(super) mod fixed;
mod named;
mod near_miss;
mod slice_test;
mod slice_words;
mod slices;
pub(super) mod targets;
mod value;
pub(super) mod vital_signs;

pub(super) use active::Active;
pub(super) use children::{Pending, check_bare_primitive};
pub(super) use context_paths::ContextPaths;
pub(super) use extension::takes_any_part;
pub(super) use extension_context::is_placed_by_type;
pub(super) use extension_count::Surplus;
pub(super) use named::{Gather, add_named_by};
pub(super) use slices::{Slicer, slice_name};
pub(super) use value::check_value;
