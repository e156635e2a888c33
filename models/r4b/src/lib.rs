#![doc = include_str!("../README.md")]

// The derives name the runtime by the crate that users depend on.
extern crate wof_fhir_runtime as wof_fhir_models;

#[rustfmt::skip]
#[allow(clippy::duplicated_attributes, reason = "two invariants of one type may both be a `warning`")]
mod generated;

pub use generated::*;

wof_fhir_runtime::__release_items!();
