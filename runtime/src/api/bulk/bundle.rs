//! The entries of a JSON bundle, read from a stream one at a time.

use std::fmt;
use std::io::BufRead;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::scanner::Scanner;
use super::{fault, move_issue, moved, too_long};
use crate::api::{BaseType, Fhir, Reader};
use crate::model::{Item, TypeRef};
use crate::report::{Issue, IssueCode, Position, Report, Step};
use crate::syntax::json::lexer::Lexer;

impl Reader {
    /// Reads the entries of a JSON bundle as a stream, holding one at a time. `T` is `r4::bundle::Entry`, or R5's.
    ///
    /// Each entry is read as [`Reader::json`] reads a document. A bad entry, or one longer than
    /// [`Limits::line_bytes`](crate::Limits::line_bytes), gives a report with its index and place, and the entries
    /// after it are still read. A fault in the JSON around the entries, or in the source, is the last report.
    ///
    /// Rules that span entries, such as unique `fullUrl`s, are not checked. The bundle's other elements are read by
    /// [`BundleEntries::finish`].
    pub fn bundle_entries<T: Fhir, R: BufRead>(&self, input: R) -> BundleEntries<T, R> {
        let is_entry = matches!(T::Base::TYPES, [TypeRef::Complex(info)] if info().path == "Bundle.entry");
        let splitter = Splitter {
            scanner: Scanner::new(input),
            limit: self.limits.line_bytes,
            state: if is_entry { State::Start } else { State::WrongType },
            envelope: Envelope::default(),
            entries: None,
            is_bundle: false,
        };
        BundleEntries { splitter, reader: self.clone(), text: Vec::new(), item: PhantomData }
    }
}

/// The entries of a bundle, from [`Reader::bundle_entries`].
#[must_use = "nothing is read until this is iterated"]
pub struct BundleEntries<T, R> {
    splitter: Splitter<R>,
    reader: Reader,
    text: Vec<u8>,
    item: PhantomData<fn() -> T>,
}

impl<T, R: BufRead> BundleEntries<T, R> {
    /// Passes over the entries that are left, and reads the bundle without its entries: its type, total and links.
    ///
    /// # Errors
    /// A report of the faults in those elements, or of the fault that ended the stream.
    pub fn finish<B: BaseType>(mut self) -> Result<B, Report> {
        while self.splitter.next_into(&mut self.text).is_some() {}
        match self.splitter.state {
            State::Failed(report) => Err(report),
            _ => self.splitter.envelope.read(&self.reader),
        }
    }
}

impl<T: Fhir, R: BufRead> Iterator for BundleEntries<T, R> {
    type Item = Result<T, Report>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.splitter.next_into(&mut self.text)?.and_then(|cut| {
            let entry = match cut.fits {
                true => self.reader.json_bytes(&self.text).map_err(|report| moved(report, cut.start)),
                false => Err(too_long("this entry", self.splitter.limit, cut.start)),
            };
            entry.map_err(|report| in_entry(report, cut.index))
        }))
    }
}

impl<T: Fhir, R: BufRead> FusedIterator for BundleEntries<T, R> {}

impl<T, R> fmt::Debug for BundleEntries<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BundleEntries").field("at", &self.splitter.scanner.at).finish_non_exhaustive()
    }
}

/// Starts each issue's path at the bundle, in place of the entry's type.
fn in_entry(mut report: Report, index: usize) -> Report {
    for issue in &mut report.issues {
        issue.steps.pop();
        issue.steps.extend([Step { index: Some(index), ..Step::named("entry") }, Step::named("Bundle")]);
    }
    report
}

/// Walks the bundle's own object, handing out entries and keeping the other properties.
struct Splitter<R> {
    scanner: Scanner<R>,
    limit: usize,
    state: State,
    envelope: Envelope,
    /// How many entries were cut, once `entry` has been met.
    entries: Option<usize>,
    is_bundle: bool,
}

enum State {
    WrongType,
    Start,
    Property,
    AfterProperty,
    Entry,
    AfterEntry,
    Closed,
    Ended,
    Failed(Report),
}

/// One entry's text, just cut.
struct Cut {
    index: usize,
    start: Position,
    fits: bool,
}

impl<R: BufRead> Splitter<R> {
    fn next_into(&mut self, text: &mut Vec<u8>) -> Option<Result<Cut, Report>> {
        self.advance(text).inspect_err(|report| self.state = State::Failed(report.clone())).transpose()
    }

    fn advance(&mut self, text: &mut Vec<u8>) -> Result<Option<Cut>, Report> {
        loop {
            self.state = match self.state {
                State::WrongType => {
                    let message = "a bundle's entries are read as `bundle::Entry`: take the resource from each";
                    return Err(Issue::error(IssueCode::ResourceType, message).into());
                }
                State::Start => self.open()?,
                State::Property => self.property()?,
                State::AfterProperty if self.scanner.more(b'}')? => State::Property,
                State::AfterProperty => State::Closed,
                State::Entry => return self.entry(text).map(Some),
                State::AfterEntry if self.scanner.more(b']')? => State::Entry,
                State::AfterEntry => State::AfterProperty,
                State::Closed => self.close()?,
                State::Ended | State::Failed(_) => return Ok(None),
            };
        }
    }

    fn open(&mut self) -> Result<State, Report> {
        self.scanner.begin()?;
        if self.scanner.peek()?.is_none() {
            return Err(fault(IssueCode::SyntaxMalformed, "the input is empty", self.scanner.at));
        }
        self.envelope.start_piece(b"", self.scanner.at);
        self.envelope.text.push(b'{');
        self.scanner.expect(b'{', "expected a bundle as a JSON object")?;
        Ok(if self.scanner.accept(b'}')? { State::Closed } else { State::Property })
    }

    fn property(&mut self) -> Result<State, Report> {
        if self.scanner.peek()? != Some(b'"') {
            return Err(self.scanner.unexpected("expected a property's name in double quotes"));
        }
        let (key_start, key) = self.small_value()?;
        self.scanner.expect(b':', "expected `:` after the property's name")?;
        let misshapen = |code, message, at| Err(fault(code, message, at));
        if is_string(&key, "entry") {
            if self.entries.replace(0).is_some() {
                return misshapen(IssueCode::StructureDuplicate, "`entry` is given twice: keep one", key_start);
            }
            self.scanner.expect(b'[', "`entry` repeats: put its value in a list, [ ]")?;
            if self.scanner.accept(b']')? {
                let message = "an empty list is not allowed: leave `entry` out";
                return misshapen(IssueCode::StructureEmpty, message, key_start);
            }
            return Ok(State::Entry);
        }
        let (value_start, value) = self.small_value()?;
        if is_string(&key, "resourceType") {
            self.is_bundle = is_string(&value, "Bundle");
            if !self.is_bundle {
                return misshapen(IssueCode::ResourceType, "expected resource type Bundle", value_start);
            }
        }
        self.envelope.add([(key_start, &key), (value_start, &value)]);
        Ok(State::AfterProperty)
    }

    /// Takes a name or a value of the envelope, all of which together must fit the limit.
    fn small_value(&mut self) -> Result<(Position, Vec<u8>), Report> {
        self.scanner.peek()?;
        let (start, mut text) = (self.scanner.at, Vec::new());
        if !self.scanner.value(&mut text, self.limit.saturating_sub(self.envelope.size()))? {
            return Err(too_long("the bundle without its entries", self.limit, start));
        }
        let mut lexer = Lexer::new(crate::api::utf8(&text).map_err(|report| moved(report, start))?);
        if lexer.skip().and_then(|()| lexer.end()).is_err() {
            return Err(fault(IssueCode::SyntaxMalformed, "this is not well-formed JSON", start));
        }
        Ok((start, text))
    }

    fn entry(&mut self, text: &mut Vec<u8>) -> Result<Cut, Report> {
        let (index, start) = (self.entries.unwrap_or(0), self.scanner.at);
        text.clear();
        let fits = self.scanner.value(text, self.limit).map_err(|report| in_entry(report, index))?;
        (self.entries, self.state) = (Some(index.saturating_add(1)), State::AfterEntry);
        Ok(Cut { index, start, fits })
    }

    fn close(&mut self) -> Result<State, Report> {
        if self.scanner.peek()?.is_some() {
            return Err(self.scanner.unexpected("expected nothing after the JSON value"));
        }
        if !self.is_bundle {
            return Err(fault(
                IssueCode::ResourceType,
                "a resource needs `resourceType`, as a string",
                self.scanner.at,
            ));
        }
        Ok(State::Ended)
    }
}

fn is_string(json: &[u8], wanted: &str) -> bool {
    let mut lexer = Lexer::new(std::str::from_utf8(json).unwrap_or_default());
    lexer.peek() == b'"' && lexer.string().is_ok_and(|found| found == wanted)
}

/// The bundle without its entries, as JSON in which each name and each value starts a line.
#[derive(Default)]
struct Envelope {
    text: Vec<u8>,
    /// Each piece's first line in the text, and its place in the stream.
    pieces: Vec<(usize, Position)>,
    line_breaks: usize,
}

impl Envelope {
    fn size(&self) -> usize {
        self.text.len()
    }

    fn start_piece(&mut self, separator: &[u8], start: Position) {
        self.push(separator);
        self.pieces.push((self.line_breaks + 1, start));
    }

    fn push(&mut self, bytes: &[u8]) {
        self.line_breaks += memchr::memchr_iter(b'\n', bytes).count();
        self.text.extend_from_slice(bytes);
    }

    fn add(&mut self, [key, value]: [(Position, &[u8]); 2]) {
        self.start_piece(if self.pieces.len() > 1 { b",\n" } else { b"\n" }, key.0);
        self.push(key.1);
        self.start_piece(b":\n", value.0);
        self.push(value.1);
    }

    fn read<B: Fhir>(mut self, reader: &Reader) -> Result<B, Report> {
        self.text.push(b'}');
        reader.json_bytes(&self.text).map_err(|mut report| {
            for issue in &mut report.issues {
                let line = issue.position.map_or(1, |at| at.line);
                let after = self.pieces.partition_point(|(first, _)| *first <= line);
                if let Some((first, start)) = self.pieces.get(after.saturating_sub(1)) {
                    move_issue(issue, *first, *start);
                }
            }
            report
        })
    }
}
