//! Every resource and datatype of FHIR R5. Use it as `wof_fhir_models::r5`.
//!
//! The structs are plain data with public fields. `new` takes the required elements, and `with_…` sets the others.
//! A type's nested elements and choices are in the module of its name, such as [`patient`]; the enums of required
//! bindings are in [`codes`].
//!
//! FHIR® is a trademark of HL7 International, which publishes the definitions that these types are generated from.

// The derives name the runtime by the crate that users depend on.
extern crate wof_fhir_runtime as wof_fhir_models;

#[rustfmt::skip]
#[allow(clippy::duplicated_attributes, reason = "two invariants of one type may both be a `warning`")]
mod generated;

pub use generated::*;

wof_fhir_runtime::__release_items!();
