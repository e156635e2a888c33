//! The generator's tests, a module for each stage.

#[cfg(feature = "cli")]
mod command;
mod core_definitions;
mod diff;
#[cfg(all(feature = "cli", feature = "fetch"))]
mod fetching;
mod generating;
mod loading;
mod modules;
mod names;
mod output;
mod published_snapshots;
mod rules;
mod shared_definitions;
mod shorthand;
mod snapshots;
mod support;
#[cfg(feature = "fetch")]
mod terminology_server;
mod value_sets;
