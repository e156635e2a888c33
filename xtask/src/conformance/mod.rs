//! `cargo xtask conformance`: runs each suite of HL7's test cases and reports on all of them in one form.
//!
//! `xtask/misses/SUITE.txt` lists known misses as `CASE: explanation`. It decides the exit code, never the counts.

#[cfg(feature = "models")]
mod fhirpath;
mod snapshot;
#[cfg(feature = "models")]
mod terminology;
#[cfg(feature = "models")]
mod validator;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use serde_json::Value;

#[derive(clap::Args)]
pub struct Options {
    /// The folder that holds a folder for each suite, such as `validator/`.
    #[arg(long, value_name = "DIR")]
    suite: PathBuf,
    /// Runs one suite only.
    #[arg(long, value_name = "SUITE")]
    only: Option<Suite>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Suite {
    Validator,
    ValidatorMore,
    Terminology,
    Fhirpath,
    Snapshot,
}

impl Suite {
    fn name(self) -> &'static str {
        match self {
            Self::Validator => "validator",
            Self::ValidatorMore => "validator-more",
            Self::Terminology => "terminology",
            Self::Fhirpath => "fhirpath",
            Self::Snapshot => "snapshot",
        }
    }

    fn run(self, folder: &Path) -> Result<Vec<Outcome>> {
        match self {
            #[cfg(feature = "models")]
            Self::Fhirpath => fhirpath::run(folder),
            Self::Snapshot => snapshot::run(folder),
            #[cfg(feature = "models")]
            Self::Terminology => terminology::run(folder),
            #[cfg(feature = "models")]
            Self::Validator | Self::ValidatorMore => validator::run(folder),
            #[cfg(not(feature = "models"))]
            _ => bail!("this build cannot run the {} suite", self.name()),
        }
    }
}

/// How one case went.
pub struct Outcome {
    /// Unique in its suite.
    pub name: String,
    /// For a miss: what was expected and what came.
    pub result: Result<(), String>,
}

impl Outcome {
    /// Runs one case. A panic in it is a miss, and the other cases still run.
    pub fn of(name: impl Into<String>, case: impl FnOnce() -> Result<(), String>) -> Self {
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(case));
        Self { name: name.into(), result: result.unwrap_or_else(|_| Err("panicked".to_owned())) }
    }
}

/// The cases in a suite's `cases.json`.
pub fn cases(folder: &Path) -> Result<Vec<Value>> {
    let path = folder.join("cases.json");
    let text = std::fs::read_to_string(&path).with_context(|| format!("could not read {}", path.display()))?;
    serde_json::from_str(&text).with_context(|| format!("{} is not a list of cases", path.display()))
}

impl Options {
    pub fn needs_models(&self) -> bool {
        self.suites().any(|suite| suite != Suite::Snapshot)
    }

    /// The suite asked for, or else each that the folder has.
    fn suites(&self) -> impl Iterator<Item = Suite> {
        let all = <Suite as clap::ValueEnum>::value_variants().iter().copied();
        all.filter(|suite| self.only.map_or_else(|| self.suite.join(suite.name()).is_dir(), |only| only == *suite))
    }
}

pub fn run(options: &Options) -> Result<ExitCode> {
    if options.suites().next().is_none() {
        bail!("{} has no suite's folder, such as validator/", options.suite.display());
    }
    let mut tally = Tally::default();
    for suite in options.suites() {
        tally.add(suite.name(), suite.name(), &suite.run(&options.suite.join(suite.name()))?);
    }
    Ok(tally.finish())
}

/// The counts of several suites, which are printed after all of their misses.
#[derive(Default)]
pub struct Tally {
    summaries: Vec<String>,
    unexplained: usize,
}

impl Tally {
    /// Prints the misses of a suite whose known ones are in `xtask/misses/LIST.txt`.
    pub fn add(&mut self, suite: &str, list: &str, outcomes: &[Outcome]) {
        self.unexplained += report(list, outcomes);
        let passed = outcomes.iter().filter(|outcome| outcome.result.is_ok()).count();
        self.summaries.push(format!("{suite}: {passed} passed, {} failed", outcomes.len() - passed));
    }

    pub fn finish(self) -> ExitCode {
        println!("{}", self.summaries.join("\n"));
        if self.unexplained == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

/// Prints each miss and returns how many cases are not as the list says: a miss that it lacks, or a pass that it has.
pub fn report(suite: &str, outcomes: &[Outcome]) -> usize {
    let list = format!("xtask/misses/{suite}.txt");
    let known = std::fs::read_to_string(crate::workspace_root().join(&list)).unwrap_or_default();
    let mut unexplained = 0;
    for Outcome { name, result } in outcomes {
        let explanation = known.lines().find_map(|line| line.strip_prefix(name.as_str())?.strip_prefix(": "));
        match (result, explanation) {
            (Ok(()), None) => {}
            (Ok(()), Some(_)) => {
                println!("{suite} case {name} passes: take it out of {list}");
                unexplained += 1;
            }
            (Err(miss), Some(explanation)) => println!("MISS {suite} {name}: {miss}\n  known: {explanation}"),
            (Err(miss), None) => {
                println!("MISS {suite} {name}: {miss}");
                unexplained += 1;
            }
        }
    }
    unexplained
}
