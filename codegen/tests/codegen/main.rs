//! The generator's tests, a module for each stage.

mod core_definitions;
mod loading;
mod published_snapshots;
mod shared_definitions;
mod snapshots;
mod support;
mod value_sets;
