//! The `wof-fhir` binary, run as a user runs it.

mod convert;
mod diff;
mod input;
mod packages;
mod profiles;
mod registry;
mod run;
mod terminology;
mod validate;
mod versions;
