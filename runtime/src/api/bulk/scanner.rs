//! Cuts whole JSON values out of a stream. It follows only strings and brackets: the reader checks the rest.

use std::io::BufRead;

use super::{MARK, fault, fill, moved, not_text, unreadable};
use crate::report::{IssueCode, Lines, Position, Report};

const CUT_OFF: &str = "the text ends before the JSON does: it may have been cut off";

/// A cursor on a stream of JSON. After any error it is of no more use.
pub struct Scanner<R> {
    input: R,
    /// The place of the next byte.
    pub at: Position,
}

impl<R: BufRead> Scanner<R> {
    pub fn new(input: R) -> Self {
        Self { input, at: Position { line: 1, column: 1 } }
    }

    /// Takes a byte-order mark, and refuses a stream that is not UTF-8 text.
    pub fn begin(&mut self) -> Result<(), Report> {
        if let Some(message) = not_text(self.bytes()?) {
            return Err(self.fault(message));
        }
        for byte in MARK {
            if self.bytes()?.first() != Some(byte) {
                return if Some(byte) == MARK.first() { Ok(()) } else { Err(self.fault("the input is not UTF-8")) };
            }
            self.input.consume(1);
        }
        Ok(())
    }

    /// The next byte that is not white space, without taking it.
    pub fn peek(&mut self) -> Result<Option<u8>, Report> {
        loop {
            let bytes = self.bytes()?;
            let blank = bytes.iter().take_while(|byte| is_space(**byte)).count();
            if blank == 0 {
                return Ok(bytes.first().copied());
            }
            self.take(blank)?;
        }
    }

    /// Takes this byte if it is next.
    pub fn accept(&mut self, byte: u8) -> Result<bool, Report> {
        let found = self.peek()? == Some(byte);
        self.take(usize::from(found)).map(|()| found)
    }

    /// Takes this byte, which must be next.
    pub fn expect(&mut self, byte: u8, message: &'static str) -> Result<(), Report> {
        if self.accept(byte)? { Ok(()) } else { Err(self.unexpected(message)) }
    }

    /// Takes the `,` or the closing byte after a member. Tells whether another follows.
    pub fn more(&mut self, close: u8) -> Result<bool, Report> {
        if self.accept(close)? {
            return Ok(false);
        }
        let comma = self.at;
        self.expect(b',', if close == b'}' { "expected `,` or `}`" } else { "expected `,` or `]`" })?;
        if self.peek()? == Some(close) {
            return Err(fault(IssueCode::SyntaxMalformed, "JSON allows no trailing comma: remove it", comma));
        }
        Ok(true)
    }

    /// Takes the value that was peeked, and appends it to `out`. Tells whether `out` could hold it within the limit.
    pub fn value(&mut self, out: &mut Vec<u8>, limit: usize) -> Result<bool, Report> {
        if matches!(self.peek()?, None | Some(b',' | b']' | b'}')) {
            return Err(self.unexpected("expected a JSON value"));
        }
        let (mut extent, mut fits) = (Extent::default(), true);
        loop {
            let bytes = self.bytes()?;
            if bytes.is_empty() {
                return Err(self.fault(CUT_OFF));
            }
            let end = extent.end_in(bytes);
            let part = end.and_then(|end| bytes.get(..end)).unwrap_or(bytes);
            fits &= out.len().saturating_add(part.len()) <= limit;
            if fits {
                out.extend_from_slice(part);
            }
            let length = part.len();
            self.take(length)?;
            if end.is_some() {
                return Ok(fits);
            }
        }
    }

    /// A syntax error about the next byte.
    pub fn unexpected(&mut self, message: &'static str) -> Report {
        match self.peek() {
            Ok(next) => self.fault(if next.is_some() { message } else { CUT_OFF }),
            Err(report) => report,
        }
    }

    fn fault(&self, message: &'static str) -> Report {
        fault(IssueCode::SyntaxMalformed, message, self.at)
    }

    fn bytes(&mut self) -> Result<&[u8], Report> {
        let at = self.at;
        fill(&mut self.input).map_err(|error| moved(unreadable(error), at))
    }

    fn take(&mut self, length: usize) -> Result<(), Report> {
        if length > 0 {
            let end = Lines::new(self.bytes()?).position(length);
            self.at.column = if end.line > 1 { end.column } else { self.at.column.saturating_add(end.column - 1) };
            self.at.line = self.at.line.saturating_add(end.line - 1);
            self.input.consume(length);
        }
        Ok(())
    }
}

/// How far into one value the scan is.
#[derive(Default)]
struct Extent {
    depth: u64,
    in_string: bool,
    escaped: bool,
}

impl Extent {
    /// Scans on, and gives the offset just past the value if it ends in these bytes.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            if self.in_string && !self.escaped {
                at += memchr::memchr2(b'"', b'\\', bytes.get(at..)?)?;
            }
            let byte = *bytes.get(at)?;
            at += 1;
            match byte {
                _ if self.escaped => self.escaped = false,
                b'\\' if self.in_string => self.escaped = true,
                b'"' => self.in_string = !self.in_string,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' if self.depth > 0 => self.depth -= 1,
                _ if self.depth == 0 && (is_space(byte) || matches!(byte, b',' | b'}' | b']')) => return Some(at - 1),
                _ => continue,
            }
            if self.depth == 0 && !self.in_string {
                return Some(at);
            }
        }
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}
