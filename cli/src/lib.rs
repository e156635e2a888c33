#![doc = include_str!("../README.md")]
//!
//! This is a library only so that the conformance run can be the command. It has no stable interface.

mod args;
mod catalogue;
mod convert;
mod diff;
mod explain;
mod input;
mod issue_codes;
mod packages;
mod profiles;
mod resource;
mod status;
mod terminal;
mod validate;

use std::io::Write;
use std::process::ExitCode;

use clap::CommandFactory;

use args::{Cli, Command};
use status::{Failure, Status};

#[doc(hidden)]
pub fn main() -> ExitCode {
    let command = Cli::from_env().command;
    let thread = std::thread::Builder::new().stack_size(command.stack_bytes());
    let outcome = match thread.spawn(move || run(command)).map(std::thread::JoinHandle::join) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(_)) => Ok(Status::CouldNotRun),
        Err(error) => Err(Failure::new(format!("cannot start a thread: {error}"))),
    };
    outcome.unwrap_or_else(Failure::report).into()
}

fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Validate(options) => validate::run(&options),
        Command::Convert(options) => convert::run(&options),
        Command::Profiles(options) => profiles::run(&options),
        Command::Explain(options) => explain::run(&options),
        Command::Diff(options) => diff::run(&options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "wof-fhir", &mut script);
            std::io::stdout().write_all(&script)?;
            Ok(Status::Success)
        }
    }
}
