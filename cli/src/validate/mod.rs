//! `wof-fhir validate`: cuts the input into jobs, checks them on all cores and reports in input order.

mod baseline;
mod checker;
mod findings;
mod jobs;
mod ordered;
mod output;
mod progress;
mod tally;
mod terminology;
mod waivers;

use std::io::{self, IsTerminal};

use baseline::Baseline;
use checker::Checker;
use findings::Findings;
use jobs::{Job, Jobs};
use output::{Output, Style};
use progress::Progress;
use tally::Tally;

use crate::args::{self, Validate};
use crate::catalogue::Catalogue;
use crate::input;
use crate::status::{Failure, Status};

pub fn run(options: &Validate) -> Result<Status, Failure> {
    let (limits, known) = (options.limits.limits(), &options.known);
    let mut style = Style::of(options)?;
    let (waivers, mut baseline) = (known.waivers.as_deref().map(waivers::read).transpose()?, Baseline::open(known)?);
    let checker = Checker::new(Catalogue::open(&options.guides)?, options, limits)?;
    // The baseline may be in a folder that is checked.
    let is_baseline = |source: &input::Source| known.baseline_file().is_some_and(|file| source.is(file));
    let sources =
        input::sources(&options.files, options.ndjson).filter(|source| !source.as_ref().is_ok_and(is_baseline));
    let mut jobs = Jobs::new(sources, limits);
    let first: Vec<_> = jobs.by_ref().take(2).collect();
    if first.len() < 2 && !first.iter().any(Job::is_several) {
        style.for_one_resource();
    }

    // A baseline counts issues in input order. Without one, each thread also writes its own findings.
    let has_baseline = baseline.is_some();
    let work = |job: Job| {
        let mut findings = job.run(&checker, style.shows_source);
        waivers.iter().for_each(|waivers| findings.waive(waivers));
        if !has_baseline {
            findings.write(&style);
        }
        findings
    };
    let (mut out, is_watched) = (Output::start(&style)?, io::stdout().is_terminal());
    let (mut tally, mut progress) = (Tally::default(), Progress::start());
    let print = |mut findings: Findings| {
        if let Some(baseline) = &mut baseline {
            baseline.apply(&mut findings);
            findings.write(&style);
        }
        tally.add(&findings.tally);
        if findings.failure.is_some() || is_watched && !findings.text.is_empty() {
            progress.clear();
        }
        out.add(&mut findings)?;
        if findings.failure.is_some() || is_watched {
            out.flush()?;
        }
        findings.failure.map(Failure::report);
        progress.show(&tally);
        Ok(())
    };
    let pool = ordered::Pool { threads: options.threads, stack_bytes: args::stack_bytes(&limits) };
    let checked = pool.map(first.into_iter().chain(jobs), Job::weight, work, print);
    progress.clear();
    checker.server.iter().for_each(terminology::Server::warn);
    match checked {
        // What was not read is not known to be valid.
        Err(Failure::ClosedPipe) if tally.status() == Status::Success => return Ok(Status::CouldNotRun),
        Err(Failure::ClosedPipe) => return Ok(tally.status()),
        other => other?,
    }
    let printed = out.finish(&tally);
    known.waivers.iter().zip(&waivers).for_each(|(file, waivers)| waivers::warn_of_unused(file, waivers));
    baseline.map_or(Ok(()), |baseline| baseline.finish(tally.unread))?;
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(tally.status()),
    }
}
