//! `cargo xtask agreement`: `wof-fhir validate` must give real guides' examples, each edited one way, the verdict of
//! HL7's Java validator.
//!
//! `xtask/misses/agreement-SET.txt` lists a set's known misses as `line N: explanation`.

pub mod cases;
mod patch;
#[cfg(feature = "models")]
mod quick;
pub mod sets;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use self::cases::Case;
use self::sets::Set;
use crate::command::{scratch, wof_fhir};
use crate::conformance::{Outcome, Tally};

#[derive(clap::Args)]
pub struct Options {
    /// The folder that holds each `SET.jsonl`, and `packages/`.
    #[arg(long, value_name = "DIR")]
    suite: PathBuf,
    /// Runs only this set, such as `us-core`; may be repeated.
    #[arg(long = "set", value_name = "NAME")]
    sets: Vec<String>,
}

/// The errors that refuse a document, if any do.
pub type Verdict = Result<(), String>;

pub fn run(options: &Options) -> Result<ExitCode> {
    let suite = std::path::absolute(&options.suite)?;
    let names = if options.sets.is_empty() { sets::names_in(&suite)? } else { options.sets.clone() };
    // How many the Java validator accepts and refuses, and of those how many we do too.
    let (mut tally, mut accepted, mut refused) = (Tally::default(), [0, 0], [0, 0]);
    for name in &names {
        let folder = scratch(&format!("agreement/{name}"))?;
        let set = Set::open(name, &suite, &folder)?;
        let cases = cases::read(&suite.join(format!("{name}.jsonl")), &set.examples)?;
        let verdicts = validate(wof_fhir()?, &set, &cases, &folder)?;
        let outcomes: Vec<_> = cases.iter().zip(verdicts).map(|(case, verdict)| outcome(case, verdict)).collect();
        for (case, outcome) in cases.iter().zip(&outcomes) {
            let [all, agreed] = if case.is_valid { &mut accepted } else { &mut refused };
            (*all, *agreed) = (*all + 1, *agreed + u32::from(outcome.result.is_ok()));
        }
        tally.add(name, &format!("agreement-{name}"), &outcomes);
        #[cfg(feature = "models")]
        quick::try_law(name, &set, &cases)?;
    }
    for (verb, [all, agreed]) in [("refuse", refused), ("accept", accepted)] {
        let share = 100.0 * f64::from(agreed) / f64::from(all.max(1));
        println!("we {verb} {agreed} of the {all} that the Java validator {verb}s ({share:.2}%)");
    }
    Ok(tally.finish())
}

fn outcome(case: &Case, verdict: Verdict) -> Outcome {
    let result = match (case.is_valid, verdict) {
        (true, Err(error)) => Err(format!("{}: expected no error, got {error}", case.origin)),
        (false, Ok(())) => Err(format!("{}: expected {}, got no error", case.origin, case.errors)),
        _ => Ok(()),
    };
    Outcome { name: format!("line {}", case.line), result }
}

/// The command line's verdict on each case. It runs once, so that the packages are loaded once. The documents stay
/// in `folder` as `LINE.json`, for a look at what failed.
pub fn validate(mut command: Command, set: &Set, cases: &[Case], folder: &Path) -> Result<Vec<Verdict>> {
    // Only the set's own packages count, whatever else this machine has.
    command.env("FHIR_PACKAGE_CACHE", folder.join("no-packages")).current_dir(folder);
    command.args(["validate", "--fhir", "r4", "--format", "json", "--errors-only"]);
    command.args(set.packages.iter().flat_map(|package| [Path::new("--package"), package]));
    for case in cases {
        let file = format!("{}.json", case.line);
        std::fs::write(folder.join(&file), &case.document)?;
        command.arg(file);
    }
    let output = command.output().context("could not start the command")?;
    std::fs::write(folder.join("warnings.txt"), &output.stderr)?;
    let reports = String::from_utf8(output.stdout)?;
    ensure!(
        matches!(output.status.code(), Some(0 | 1)) && reports.lines().count() == cases.len(),
        "the command did not report on every case: see {}",
        folder.join("warnings.txt").display()
    );
    reports.lines().map(|line| Ok(verdict(&serde_json::from_str(line)?))).collect()
}

fn verdict(outcome: &Value) -> Verdict {
    let mut issues = outcome["issue"].as_array().into_iter().flatten();
    let error = issues.find(|issue| issue["severity"] == "error" || issue["severity"] == "fatal");
    error.map_or(Ok(()), |issue| Err(format!("{} at {}", issue["details"]["text"], issue["location"][0])))
}
