//! Tests across the crates, in one binary so that the models are linked once.

mod fhirpath;
mod bulk;
mod official;
mod round_trip;
mod faults;
mod fidelity;
mod lenient;
mod limits;
mod mutation;
mod reader_laws;
mod refusals;
mod values;
mod with_serde;
mod xml;
mod validate;
