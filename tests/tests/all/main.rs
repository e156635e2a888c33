//! Tests across the crates, in one binary so that the models are linked once.

mod bulk;
mod compile_fail;
mod faults;
mod fhirpath;
mod fidelity;
mod lenient;
mod limits;
mod mutation;
mod official;
mod profiles;
mod reader_laws;
mod refusals;
mod round_trip;
mod validate;
mod values;
mod with_serde;
mod xml;
