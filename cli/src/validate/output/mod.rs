//! The formats of a run's report. [`Style`] writes one resource's part on any thread; [`Output`] puts the parts together.

mod excerpts;
mod groups;
mod junit;
mod outcome;
mod sarif;

use std::io::{self, IsTerminal, Write};

pub use excerpts::Excerpts;
use groups::Groups;
use junit::Junit;
use sarif::Sarif;
use wof_fhir_models::{Issue, Limits, Severity};

use super::findings::{Checked, Findings};
use super::tally::Tally;
use crate::args::{ReportFormat, Validate};
use crate::status::Failure;
use crate::terminal::{self, Pen};

/// How reports are printed.
pub struct Style {
    format: ReportFormat,
    pen: Pen,
    grouping: Grouping,
    pub shows_source: bool,
    pub errors_only: bool,
    /// The limits of a report that had room for known faults.
    pub cut_to: Option<Limits>,
}

/// Which issues are printed once, at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grouping {
    None,
    BelowErrors,
    All,
}

impl Style {
    pub fn of(options: &Validate) -> Result<Self, Failure> {
        let is_text = options.format == ReportFormat::Text;
        if !is_text && (options.group || options.show_source) {
            return Err(Failure::new("--group and --show-source are for --format text"));
        }
        let is_for_a_person = is_text && io::stdout().is_terminal();
        let grouping = match options.group {
            true => Grouping::All,
            false if is_for_a_person && !options.no_group => Grouping::BelowErrors,
            false => Grouping::None,
        };
        let has_known_faults = options.known.waivers.is_some() || options.known.baseline_file().is_some();
        Ok(Self {
            format: options.format,
            pen: Pen::for_stdout(),
            grouping,
            shows_source: options.show_source || is_for_a_person && !options.no_source,
            errors_only: options.errors_only,
            cut_to: has_known_faults.then(|| options.limits.limits()),
        })
    }

    /// One resource's issues are grouped only on request.
    pub fn for_one_resource(&mut self) {
        if self.grouping == Grouping::BelowErrors {
            self.grouping = Grouping::None;
        }
    }

    /// Appends one resource's report, but for the issues that are grouped.
    pub fn write(&self, file: &str, checked: Checked, out: &mut String, grouped: &mut Vec<Issue>) {
        match self.format {
            ReportFormat::Json => outcome::write(file, &checked.report, out),
            ReportFormat::Sarif => sarif::write(file, &checked.report, out),
            ReportFormat::Junit => junit::write(file, &checked, out),
            ReportFormat::Text => {
                for issue in checked.report {
                    match (self.grouping, issue.severity()) {
                        (Grouping::None, _) | (Grouping::BelowErrors, Severity::Error) => {
                            self.pen.issue(out, file, &issue);
                            checked.excerpts.write(&issue, self.pen, out);
                        }
                        _ => grouped.push(issue),
                    }
                }
            }
        }
    }
}

/// Standard output, with what a format has to keep until the end.
pub struct Output {
    out: Box<dyn Write>,
    frame: Frame,
}

enum Frame {
    Text(Groups),
    Json,
    Sarif(Sarif),
    Junit(Junit),
}

impl Output {
    pub fn start(style: &Style) -> io::Result<Self> {
        let mut out = Box::new(terminal::stdout());
        let frame = match style.format {
            ReportFormat::Text => Frame::Text(Groups::new(style.pen)),
            ReportFormat::Json => Frame::Json,
            ReportFormat::Sarif => Frame::Sarif(Sarif::start(&mut out)?),
            ReportFormat::Junit => Frame::Junit(Junit::new()),
        };
        Ok(Self { out, frame })
    }

    pub fn add(&mut self, findings: &mut Findings) -> io::Result<()> {
        match &mut self.frame {
            Frame::Text(groups) => {
                findings.grouped.drain(..).for_each(|issue| groups.add(&findings.file, issue, &mut findings.text));
            }
            Frame::Json => {}
            Frame::Sarif(sarif) => return sarif.add(findings, &mut self.out),
            Frame::Junit(junit) => return junit.add(findings),
        }
        self.out.write_all(findings.text.as_bytes())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Ends with the summary. It goes to standard error where standard output is for a program.
    pub fn finish(mut self, tally: &Tally) -> io::Result<()> {
        match self.frame {
            Frame::Text(groups) => {
                self.out.write_all((groups.into_text() + &tally.summary(Pen::for_stdout())).as_bytes())?;
                return self.out.flush();
            }
            Frame::Json => {}
            Frame::Sarif(sarif) => sarif.finish(tally, &mut self.out)?,
            Frame::Junit(junit) => junit.finish(tally, &mut self.out)?,
        }
        self.out.flush()?;
        terminal::tell(&tally.summary(Pen::for_stderr()));
        Ok(())
    }
}
