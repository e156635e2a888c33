//! `wof-fhir validate`: cuts the input into jobs, checks them on all cores and reports in input order.

mod checker;
mod findings;
mod jobs;
mod ordered;
mod progress;
mod terminology;

use std::io::{self, IsTerminal, Write};

use checker::Checker;
use findings::{Findings, Style, Tally};
use jobs::{Job, Jobs};
use progress::Progress;

use crate::args::{self, ReportFormat, Validate};
use crate::catalogue::Catalogue;
use crate::input;
use crate::status::{Failure, Status};
use crate::terminal::{self, Pen};

pub fn run(options: &Validate) -> Result<Status, Failure> {
    let limits = options.limits.limits();
    let checker = Checker::new(Catalogue::open(&options.guides)?, options, limits)?;
    let style = Style { format: options.format, pen: Pen::for_stdout(), errors_only: options.errors_only };
    let jobs = Jobs::new(input::sources(&options.files, options.ndjson), limits);
    let pool = ordered::Pool { threads: options.threads, stack_bytes: args::stack_bytes(&limits) };

    let (mut out, is_watched) = (terminal::stdout(), io::stdout().is_terminal());
    let (mut tally, mut progress) = (Tally::default(), Progress::start());
    let print = |findings: Findings| {
        tally.add(&findings.tally);
        if findings.failure.is_some() || is_watched && !findings.text.is_empty() {
            progress.clear();
        }
        out.write_all(findings.text.as_bytes())?;
        if findings.failure.is_some() || is_watched {
            out.flush()?;
        }
        findings.failure.map(Failure::report);
        progress.show(&tally);
        Ok(())
    };
    let checked = pool.map(jobs, Job::weight, |job| job.run(&checker, style), print);
    progress.clear();
    checker.server.iter().for_each(terminology::Server::warn);
    match checked {
        // What was not read is not known to be valid.
        Err(Failure::ClosedPipe) if tally.status() == Status::Success => return Ok(Status::CouldNotRun),
        Err(Failure::ClosedPipe) => return Ok(tally.status()),
        other => other?,
    }
    match summarise(&mut out, &tally, options.format) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(tally.status()),
    }
}

/// With `--format json`, standard output holds outcomes alone.
fn summarise(out: &mut impl Write, tally: &Tally, format: ReportFormat) -> io::Result<()> {
    if format == ReportFormat::Text {
        out.write_all(tally.summary(Pen::for_stdout()).as_bytes())?;
    }
    out.flush()?;
    if format == ReportFormat::Json {
        terminal::tell(&tally.summary(Pen::for_stderr()));
    }
    Ok(())
}
