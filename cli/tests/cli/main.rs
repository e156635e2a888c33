//! The `wof-fhir` binary, run as a user runs it.

mod convert;
mod diff;
mod input;
mod issue_codes;
mod known_faults;
mod packages;
mod profiles;
mod registry;
mod reports;
mod run;
mod terminology;
mod validate;
mod versions;
