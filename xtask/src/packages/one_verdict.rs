//! The US Core agreement set: the types generated from US Core must give each case the verdict of
//! `wof-fhir validate --package`.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::compiler::Compiler;
use super::guides::{Guide, link};
use super::suite::claim;
use super::trials::{self, Trial, same_verdict};
use crate::agreement::sets::Set;
use crate::agreement::{cases, validate};
use crate::command::scratch;
use crate::conformance::Outcome;

pub const SET: &str = "us-core";

pub fn run(suite: &Path, compiler: &Compiler) -> Result<Vec<Outcome>> {
    let (suite, documents) = (std::path::absolute(suite)?, scratch("packages/us-core-cases")?);
    let set = Set::open(SET, &suite, &documents)?;
    let cases = cases::read(&suite.join(format!("{SET}.jsonl")), &set.examples)?;
    let expected = validate(Command::new(compiler.artifact("wof-fhir")?), &set, &cases, &documents)?;

    let guide = Guide { name: SET, packages: set.packages, examples: Some(set.examples), is_documented: false };
    let (folder, summary) = guide.compile(compiler)?;
    let trial = |case: &cases::Case| {
        let reader = match claim(case.document.as_bytes()).and_then(|url| summary.type_of(&url)) {
            Some(name) => format!("typed::<guide::{name}>"),
            None => "|bytes, _| Ok(within::<wof_fhir_models::r4::Resource>(bytes, &guide::GUIDE))".into(),
        };
        Trial { reader, document: case.document.clone().into(), rules: None }
    };
    let trials: Vec<_> = cases.iter().map(trial).collect();
    let found = trials::run(compiler, &folder, "", |command| link(command, &folder), &trials)?;
    let outcome = |(case, (expected, found)): (&cases::Case, _)| Outcome {
        name: format!("{SET} line {}", case.line),
        result: same_verdict(expected, found),
    };
    Ok(cases.iter().zip(expected.into_iter().zip(found)).map(outcome).collect())
}
