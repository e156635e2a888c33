//! Generates Rust types from FHIR implementation guides.
