//! `cargo xtask faults`: runs a command in each case's folder, and compares its exit status and what it says.
//!
//! `xtask/misses/faults.txt` lists known misses as `CASE: explanation`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::command::{scratch, wof_fhir};
use crate::conformance::{Outcome, Tally, cases};
use crate::packages::Compiler;

#[derive(clap::Args)]
pub struct Options {
    /// The folder that holds `cases.json` and a folder for each case.
    #[arg(long, value_name = "DIR")]
    suite: PathBuf,
    /// Runs only the cases of this area, such as `verdicts`; may be repeated.
    #[arg(long = "area", value_name = "AREA")]
    areas: Vec<String>,
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let cases = cases(&options.suite)?;
    let mut areas = BTreeMap::<&str, Vec<&Value>>::new();
    for case in &cases {
        areas.entry(case["area"].as_str().context("a case has no `area`")?).or_default().push(case);
    }
    if let Some(unknown) = options.areas.iter().find(|area| !areas.contains_key(area.as_str())) {
        bail!("there is no area `{unknown}`: expected one of {}", Vec::from_iter(areas.into_keys()).join(", "));
    }
    areas.retain(|area, _| options.areas.is_empty() || options.areas.iter().any(|wanted| wanted == area));
    let mut tally = Tally::default();
    for (area, cases) in areas {
        let outcome = |case: &Value| {
            let name = case["name"].as_str().unwrap_or_default();
            let right = case["right"].as_str().unwrap_or_default();
            Outcome::of(name, || run_case(&options.suite, name, case).map_err(|miss| format!("{miss:#}. {right}")))
        };
        tally.add(area, "faults", &cases.into_iter().map(outcome).collect::<Vec<_>>());
    }
    Ok(tally.finish())
}

fn run_case(suite: &Path, name: &str, case: &Value) -> Result<()> {
    let mut command = match case["tool"].as_str() {
        None | Some("wof-fhir") => wof_fhir()?,
        Some(tool) => Command::new(Compiler::of_workspace()?.artifact(tool)?),
    };
    for argument in one_or_more(&case["args"]).iter().filter_map(Value::as_str) {
        match argument.contains("{out}") {
            true => command.arg(argument.replace("{out}", &scratch(&format!("faults/{name}"))?.to_string_lossy())),
            false => command.arg(argument),
        };
    }
    let variables = case["env"].as_object().into_iter().flatten();
    command.envs(variables.filter_map(|(name, value)| Some((name, value.as_str()?))));
    let output = command.current_dir(suite.join(name)).stdin(Stdio::null()).output().context("could not start it")?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let is_right = |status: &Value| output.status.code().is_some_and(|code| *status == code);
    let first = said.lines().next().unwrap_or_default();
    ensure!(
        one_or_more(&case["exit"]).iter().any(is_right),
        "expected {}, got {}: {first}",
        case["exit"],
        output.status
    );
    for text in one_or_more(&case["says"]).iter().filter_map(Value::as_str) {
        ensure!(said.contains(text), "the output lacks `{text}`");
    }
    for text in one_or_more(&case["lacks"]).iter().filter_map(Value::as_str) {
        ensure!(!said.contains(text), "the output has `{text}`");
    }
    Ok(())
}

fn one_or_more(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}
