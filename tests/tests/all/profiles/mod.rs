//! The shipped profile types, and the derive that they and a user's own types come from.

mod base_values;
mod breaks;
mod builders;
mod built;
mod definitions;
mod directory_invariant_cases;
mod flagship_partner_service;
mod flagship_patient;
mod guide_examples;
mod hand_written;
mod invariant_cases;
mod invariants;
mod later_rules;
mod laws;
mod patch;
pub mod samples;
mod sites;
mod walk;
