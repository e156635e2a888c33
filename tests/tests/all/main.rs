//! Tests across the crates, in one binary so that the models are linked once.

mod api;
mod budgets;
mod bulk;
mod checker;
mod compile_fail;
mod faults;
mod fhirpath;
mod fidelity;
mod frozen;
mod lenient;
mod limits;
mod manual;
mod mutation;
mod official;
mod profiles;
mod reader_laws;
mod refusals;
mod round_trip;
mod threads;
mod transaction;
mod validate;
mod values;
mod waivers;
mod with_serde;
mod xml;
