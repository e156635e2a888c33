//! The generator's tests, a module for each stage.

mod core_definitions;
