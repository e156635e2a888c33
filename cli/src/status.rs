//! How a command ends: its exit status, or why it could not run.

use std::io;
use std::process::ExitCode;

use crate::terminal;

/// The exit status. Of two, the greater stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Invalid = 1,
    CouldNotRun = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// Whatever read standard output has had enough, as `head` does.
    ClosedPipe,
    /// What went wrong and what to change, in one line or more.
    Message(Vec<String>),
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Message(vec![message.into()])
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> Status {
        match self {
            Self::ClosedPipe => Status::Success,
            Self::Message(lines) => {
                terminal::error(&lines);
                Status::CouldNotRun
            }
        }
    }
}

/// A failure to write. Failures to read name their file, and are made where it is known.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("cannot write the output: {error}")),
        }
    }
}

impl From<wof_fhir_codegen::Error> for Failure {
    fn from(error: wof_fhir_codegen::Error) -> Self {
        Self::Message(error.to_string().lines().map(|line| line.trim().into()).collect())
    }
}
