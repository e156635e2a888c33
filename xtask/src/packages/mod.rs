//! `cargo xtask packages`: generates types for other people's packages, compiles them under `clippy -D warnings`, and
//! tries them on the publishers' examples and on HL7's validator cases.
//!
//! `xtask/misses/packages.txt` lists the examples that are refused for a fault of their own, as `CASE: fault`.

mod build_script;
mod compiler;
mod examples;
mod guides;
mod one_verdict;
mod suite;
mod trials;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use anyhow::{Result, bail};

pub use self::compiler::Compiler;
use crate::conformance::{Outcome, report};

#[derive(clap::Args)]
pub struct Options {
    /// The folder that holds `agreement/`, `guides/` and `hl7-tests/`. Without it, the parts that need those are left out.
    #[arg(long, value_name = "DIR")]
    shared: Option<PathBuf>,
    /// Runs only these parts, such as `au-base` or `validator`.
    #[arg(long, value_name = "PART", num_args = 1..)]
    only: Vec<String>,
    /// Tries this unpacked package and its `example` folder instead. Any further paths are its dependencies.
    #[arg(long, value_name = "DIR", num_args = 1.., conflicts_with_all = ["shared", "only"])]
    package: Vec<PathBuf>,
}

type Part<'a> = (&'a str, Box<dyn FnOnce(&Compiler) -> Result<Vec<Outcome>> + Send + 'a>);

pub fn run(options: &Options) -> Result<ExitCode> {
    let guides = match guides::given(&options.package) {
        Some(guide) => vec![guide],
        None => guides::all(options.shared.as_deref())?,
    };
    let mut parts: Vec<Part<'_>> = Vec::new();
    parts.extend(guides.iter().map(|guide| -> Part<'_> { (guide.name, Box::new(|compiler| guide.run(compiler))) }));
    if let Some(shared) = &options.shared {
        parts.insert(1, ("validator", Box::new(|compiler| suite::run(&shared.join("hl7-tests/validator"), compiler))));
        parts.insert(2, (one_verdict::SET, Box::new(|compiler| one_verdict::run(&shared.join("agreement"), compiler))));
    }
    if options.package.is_empty() {
        parts.push(("build-script", Box::new(build_script::run)));
    }
    let names: Vec<_> = parts.iter().map(|(name, _)| *name).collect();
    if let Some(unknown) = options.only.iter().find(|wanted| !names.contains(&wanted.as_str())) {
        bail!("there is no part `{unknown}`: expected one of {}", names.join(", "));
    }
    parts.retain(|(name, _)| options.only.is_empty() || options.only.iter().any(|wanted| wanted == name));

    let outcomes = run_parts(parts, &Compiler::of_workspace()?);
    let unexplained = report("packages", &outcomes);
    let passed = outcomes.iter().filter(|outcome| outcome.result.is_ok()).count();
    println!("packages: {passed} passed, {} failed", outcomes.len() - passed);
    Ok(if unexplained == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The compiler works on one crate with one core, so the parts run side by side.
fn run_parts(parts: Vec<Part<'_>>, compiler: &Compiler) -> Vec<Outcome> {
    let (queue, outcomes) = (Mutex::new(parts.into_iter()), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = || {
        while let Some((name, part)) = next() {
            let start = Instant::now();
            let failed = |error| vec![Outcome { name: name.into(), result: Err(format!("{error:#}")) }];
            let found = part(compiler).unwrap_or_else(failed);
            eprintln!("{name}: {} checks in {} s", found.len(), start.elapsed().as_secs());
            outcomes.lock().unwrap_or_else(PoisonError::into_inner).extend(found);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(4) {
            scope.spawn(work);
        }
    });
    let mut outcomes = outcomes.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcomes.sort_by(|a, b| a.name.cmp(&b.name));
    outcomes
}
