//! Derive macros and checked literals for wof-fhir-models.
