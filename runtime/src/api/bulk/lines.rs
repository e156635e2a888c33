//! Splits a stream into the lines of NDJSON, without holding one that is past the limit.

use std::io::{self, BufRead};

use super::{MARK, fault, fill, moved, not_text, too_long, unreadable};
use crate::report::{IssueCode, Position, Report};
use crate::text::Limits;

/// The lines of a stream that are not blank. A line ends at LF, CRLF or CR: NDJSON allows neither byte inside one.
#[derive(Debug)]
pub struct LineSplitter<R> {
    input: R,
    limit: usize,
    number: usize,
    after_cr: bool,
    ended: bool,
}

impl<R: BufRead> LineSplitter<R> {
    /// Starts at the top of a stream.
    pub fn new(input: R, limits: &Limits) -> Self {
        Self { input, limit: limits.line_bytes, number: 0, after_cr: false, ended: false }
    }

    /// Appends the next line to `out`, without its ending. On an error, and at the end, `out` is left as it was.
    pub fn next_into(&mut self, out: &mut Vec<u8>) -> Option<Result<(), Report>> {
        let start = out.len();
        while !self.ended {
            self.number = self.number.saturating_add(1);
            let here = Position { line: self.number, column: 1 };
            let outcome = self.take_line(out);
            let line = out.get(start..).unwrap_or_default();
            let report = match (outcome, not_text(line).filter(|_| self.number == 1)) {
                (Err(error), _) => {
                    self.ended = true;
                    Some(moved(unreadable(error), here))
                }
                (_, Some(message)) => {
                    self.ended = true;
                    Some(fault(IssueCode::SyntaxEncoding, message, here))
                }
                (Ok(length), _) if length > self.limit => Some(too_long("this line", self.limit, here)),
                _ if line.strip_prefix(MARK).unwrap_or(line).trim_ascii().is_empty() => None,
                _ => return Some(Ok(())),
            };
            out.truncate(start);
            if let Some(report) = report {
                return Some(Err(report));
            }
        }
        None
    }

    /// Takes one line, keeping no more of it than the limit, and gives its whole length.
    fn take_line(&mut self, out: &mut Vec<u8>) -> io::Result<usize> {
        let mut length = 0_usize;
        loop {
            let bytes = fill(&mut self.input)?;
            if bytes.is_empty() {
                self.ended = true;
                return Ok(length);
            }
            if std::mem::take(&mut self.after_cr) && bytes.starts_with(b"\n") {
                self.input.consume(1);
                continue;
            }
            let (part, rest) = bytes.split_at(memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len()));
            length = length.saturating_add(part.len());
            if length <= self.limit {
                out.extend_from_slice(part);
            }
            let (taken, ending) = (part.len(), rest.first().copied());
            self.input.consume(taken + usize::from(ending.is_some()));
            if let Some(ending) = ending {
                self.after_cr = ending == b'\r';
                return Ok(length);
            }
        }
    }
}

impl<R> LineSplitter<R> {
    /// The number, from 1, of the line that was given last.
    pub fn number(&self) -> usize {
        self.number
    }
}

/// The report of one line, with its issues placed on that line of the stream.
pub fn on_line(report: Report, line: usize) -> Report {
    moved(report, Position { line, column: 1 })
}
