//! Data too large to hold: NDJSON, and the entries of a bundle, read from a stream one at a time.

mod bundle;
mod lines;
mod ndjson;
mod scanner;

use std::io;

pub use bundle::BundleEntries;
pub use lines::{LineSplitter, on_line};
pub use ndjson::{NdjsonLines, NdjsonWriter};

use crate::report::{Issue, IssueCode, Position, Report};

const MARK: &[u8] = "\u{feff}".as_bytes();

/// Moves the issues of a piece of text to where that piece starts in its stream.
fn moved(mut report: Report, start: Position) -> Report {
    report.issues.iter_mut().for_each(|issue| move_issue(issue, 1, start));
    report
}

/// Moves an issue, given that line `first` of the text that was read is at `start` in the stream.
fn move_issue(issue: &mut Issue, first: usize, start: Position) {
    issue.position = Some(match issue.position {
        Some(at) if at.line > first => Position { line: start.line.saturating_add(at.line - first), column: at.column },
        Some(at) => Position { line: start.line, column: start.column.saturating_add(at.column.saturating_sub(1)) },
        None => start,
    });
}

fn fault(code: IssueCode, message: impl Into<std::borrow::Cow<'static, str>>, at: Position) -> Report {
    Issue { position: Some(at), ..Issue::error(code, message) }.into()
}

fn too_long(what: &str, limit: usize, at: Position) -> Report {
    fault(IssueCode::LimitSize, format!("{what} is longer than {limit} bytes (`Limits::line_bytes`)"), at)
}

/// The report of a source that failed.
pub fn unreadable(error: io::Error) -> Report {
    let issue = Issue::error(IssueCode::IoRead, format!("the input cannot be read any further: {error}"));
    Issue { cause: error.into(), ..issue }.into()
}

/// Why a stream that opens with these bytes is not UTF-8 text at all.
fn not_text(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'{', 0, ..] | [0, b'{', ..] => {
            Some("the input is UTF-16, and FHIR is UTF-8: save it as UTF-8")
        }
        [0x1f, 0x8b, ..] => Some("the input is compressed with gzip: read it through a decoder"),
        _ => None,
    }
}

/// The source's next bytes; none at its end.
fn fill(input: &mut impl io::BufRead) -> io::Result<&[u8]> {
    loop {
        match input.fill_buf() {
            // Asking again at the end would wait for a terminal's second end-of-file.
            Ok([]) => return Ok(&[]),
            Ok(_) => return input.fill_buf(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
