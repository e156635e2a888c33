//! The input as pieces of work: a document, or a batch of NDJSON lines.

use std::io::BufRead;
use std::ops::Range;

use wof_fhir_models::__private::{LineSplitter, on_line};
use wof_fhir_models::{Limits, Report};

use super::checker::Checker;
use super::findings::{Findings, Style};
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
    Lines { file: String, is_first: bool, bytes: Vec<u8>, lines: Vec<Result<Line, Report>> },
    Unread(Failure),
}

pub struct Line {
    number: usize,
    bytes: Range<usize>,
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

    pub fn run(self, checker: &Checker, style: Style) -> Findings {
        let mut findings = Findings::default();
        match self {
            Self::Document { file, document } => {
                findings.tally.files = 1;
                let checked = document.read(&checker.limits).and_then(|bytes| {
                    findings.tally.bytes = bytes.len() as u64;
                    Ok(checker.check(Text::document(&bytes)?))
                });
                findings.add(&file, checked.unwrap_or_else(|report| report), style);
            }
            Self::Lines { file, is_first, bytes, lines } => {
                (findings.tally.files, findings.tally.bytes) = (is_first.into(), bytes.len() as u64);
                for line in lines {
                    let checked = line.map(|line| {
                        let text = Text::line(bytes.get(line.bytes).unwrap_or_default());
                        on_line(text.map_or_else(|report| report, |text| checker.check(text)), line.number)
                    });
                    findings.add(&file, checked.unwrap_or_else(|report| report), style);
                }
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
                Some(Ok(())) => lines.push(Ok(Line { number: splitter.number(), bytes: start..bytes.len() })),
                Some(Err(report)) => {
                    // A line past the limit has left the buffer as large as the limit.
                    bytes.shrink_to(BATCH_BYTES);
                    lines.push(Err(report));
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
