//! `--waivers`: the library's file of faults to accept.

use std::path::Path;

use wof_fhir_models::Waivers;

use crate::status::Failure;
use crate::{input, terminal};

pub fn read(file: &Path) -> Result<Waivers, Failure> {
    Waivers::from_toml(&input::read_text(file)?).map_err(|error| Failure::new(format!("{}: {error}", file.display())))
}

pub fn warn_of_unused(file: &Path, waivers: &Waivers) {
    for waiver in waivers.unused() {
        let line = waiver.position().map(|at| format!(":{}", at.line)).unwrap_or_default();
        terminal::warning(format!("{}{line}: the waiver for {waiver} matched nothing", file.display()));
    }
}
