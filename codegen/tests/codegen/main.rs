//! The generator's tests, a module for each stage.

#[cfg(feature = "cli")]
mod command;
mod core_definitions;
mod diff;
mod generating;
mod loading;
mod names;
mod output;
mod published_snapshots;
mod rules;
mod shared_definitions;
mod snapshots;
mod support;
mod value_sets;
