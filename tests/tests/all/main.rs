//! Tests across the crates, in one binary so that the models are linked once.

mod fhirpath;
mod official;
mod round_trip;
