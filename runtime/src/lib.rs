//! Primitives, readers, writers and the checker behind wof-fhir-models.
