//! The input as pieces of work: a document, or a batch of NDJSON lines.

use std::io::BufRead;
use std::ops::Range;

use wof_fhir_models::__private::{LineSplitter, on_line};
use wof_fhir_models::{Limits, Report};

use super::checker::Checker;
use super::findings::{Checked, Findings};
use super::output::Excerpts;
use crate::input::{Content, Document, Source};
use crate::resource::Text;
use crate::status::Failure;

/// A batch is large enough that handing it over costs nothing, and small enough that its reports stay small.
const BATCH_BYTES: usize = 256 << 10;
const BATCH_LINES: usize = 512;

/// What a document of unknown size, compressed or piped, is taken to weigh.
const UNKNOWN_BYTES: usize = 4 << 20;

pub enum Job {
    Document { file: String, document: Document },
    Lines { file: String, is_first: bool, bytes: Vec<u8>, lines: Vec<Line> },
    Unread(Failure),
}

pub struct Line {
    number: usize,
    /// Where it is in its batch, or why it could not be read.
    bytes: Result<Range<usize>, Report>,
}

impl Job {
    /// About how many bytes of input it holds while it runs.
    pub fn weight(&self) -> usize {
        match self {
            Self::Document { document, .. } => document.size.unwrap_or(UNKNOWN_BYTES),
            Self::Lines { bytes, .. } => bytes.len(),
            Self::Unread(_) => 0,
        }
    }

    /// Whether it holds more than one resource.
    pub fn is_several(&self) -> bool {
        matches!(self, Self::Lines { lines, .. } if lines.len() > 1)
    }

    pub fn run(self, checker: &Checker, shows_source: bool) -> Findings {
        let check = |text: Result<Text<'_>, Report>, line: Option<usize>| {
            let source = text.as_ref().ok().filter(|_| shows_source).map(|text| text.as_str());
            let report = text.map_or_else(|report| report, |text| checker.check(text));
            let report = if let Some(line) = line { on_line(report, line) } else { report };
            let excerpts = source.map(|source| Excerpts::of(source, line.unwrap_or(1), &report)).unwrap_or_default();
            Checked { report, line, excerpts }
        };
        let unread = |report: Report, line| Checked { report, line, excerpts: Excerpts::default() };
        let mut findings = Findings::default();
        match self {
            Self::Document { file, document } => {
                (findings.file, findings.tally.files) = (file, 1);
                let checked = document.read(&checker.limits).map(|bytes| {
                    findings.tally.bytes = bytes.len() as u64;
                    check(Text::document(&bytes), None)
                });
                findings.checked.push(checked.unwrap_or_else(|report| unread(report, None)));
            }
            Self::Lines { file, is_first, bytes, lines } => {
                (findings.file, findings.tally.files, findings.tally.bytes) =
                    (file, is_first.into(), bytes.len() as u64);
                findings.checked.extend(lines.into_iter().map(|Line { number, bytes: range }| match range {
                    Ok(range) => check(Text::line(bytes.get(range).unwrap_or_default()), Some(number)),
                    Err(report) => unread(report, Some(number)),
                }));
            }
            Self::Unread(failure) => (findings.tally.unread, findings.failure) = (1, Some(failure)),
        }
        findings
    }
}

/// The jobs of some sources, in their order. A source is opened when its turn comes.
pub struct Jobs<S> {
    sources: S,
    limits: Limits,
    open: Option<(String, LineSplitter<Box<dyn BufRead + Send>>)>,
}

impl<S> Jobs<S> {
    pub fn new(sources: S, limits: Limits) -> Self {
        Self { sources, limits, open: None }
    }

    fn batch(&mut self, is_first: bool) -> Option<Job> {
        let (file, splitter) = self.open.as_mut()?;
        let (file, mut bytes, mut lines) =
            (file.clone(), Vec::with_capacity(BATCH_BYTES + BATCH_BYTES / 8), Vec::new());
        while bytes.len() < BATCH_BYTES && lines.len() < BATCH_LINES {
            let start = bytes.len();
            match splitter.next_into(&mut bytes) {
                Some(Ok(())) => lines.push(Line { number: splitter.number(), bytes: Ok(start..bytes.len()) }),
                Some(Err(report)) => {
                    // A line past the limit has left the buffer as large as the limit.
                    bytes.shrink_to(BATCH_BYTES);
                    lines.push(Line { number: splitter.number(), bytes: Err(report) });
                }
                None => {
                    self.open = None;
                    break;
                }
            }
        }
        Some(Job::Lines { file, is_first, bytes, lines })
    }
}

impl<S: Iterator<Item = Result<Source, Failure>>> Iterator for Jobs<S> {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        if self.open.is_some() {
            return self.batch(false);
        }
        match self.sources.next()?.and_then(|source| Ok((source.open(&self.limits)?, source.name))) {
            Ok((Content::Document(document), file)) => Some(Job::Document { file, document }),
            Ok((Content::Lines(splitter), file)) => {
                self.open = Some((file, splitter));
                self.batch(true)
            }
            Err(failure) => Some(Job::Unread(failure)),
        }
    }
}
