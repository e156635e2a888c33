//! A FHIRPath parser and evaluator over any tree of FHIR data.
