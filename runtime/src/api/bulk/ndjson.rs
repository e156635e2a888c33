//! NDJSON, the format of FHIR bulk data: one resource a line.

use std::fmt;
use std::io::{self, BufRead, Write};
use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::{LineSplitter, on_line};
use crate::api::{Fhir, Reader};
use crate::report::Report;

impl Reader {
    /// Reads NDJSON as a stream, holding one line at a time.
    ///
    /// Each line is read as [`Reader::json`] reads a document. A bad line, or one longer than
    /// [`Limits::line_bytes`](crate::Limits::line_bytes), gives a report whose issues have its line number, and the
    /// lines after it are still read. Blank lines and byte-order marks are skipped. If the source itself fails, that
    /// is the last report.
    pub fn ndjson<T: Fhir, R: BufRead>(&self, input: R) -> NdjsonLines<T, R> {
        let lines = LineSplitter::new(input, &self.limits);
        NdjsonLines { lines, reader: self.clone(), text: Vec::new(), item: PhantomData }
    }
}

/// The resources of an NDJSON stream, from [`Reader::ndjson`].
#[must_use = "nothing is read until this is iterated"]
pub struct NdjsonLines<T, R> {
    lines: LineSplitter<R>,
    reader: Reader,
    text: Vec<u8>,
    item: PhantomData<fn() -> T>,
}

impl<T, R> NdjsonLines<T, R> {
    /// The number, from 1, of the line that the last item came from.
    pub fn line(&self) -> usize {
        self.lines.number()
    }
}

impl<T: Fhir, R: BufRead> Iterator for NdjsonLines<T, R> {
    type Item = Result<T, Report>;

    fn next(&mut self) -> Option<Self::Item> {
        self.text.clear();
        let taken = self.lines.next_into(&mut self.text)?;
        Some(taken.and_then(|()| self.reader.json_bytes(&self.text).map_err(|report| on_line(report, self.line()))))
    }
}

impl<T: Fhir, R: BufRead> FusedIterator for NdjsonLines<T, R> {}

impl<T, R> fmt::Debug for NdjsonLines<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NdjsonLines").field("line", &self.line()).finish_non_exhaustive()
    }
}

/// Writes NDJSON. Each resource is one write to the destination, so put a [`BufWriter`](io::BufWriter) around a file.
pub struct NdjsonWriter<W> {
    output: W,
}

impl<W: Write> NdjsonWriter<W> {
    /// A writer to this destination.
    pub fn new(output: W) -> Self {
        Self { output }
    }

    /// Writes a resource as one line.
    ///
    /// # Errors
    /// The destination's.
    pub fn write(&mut self, resource: &impl Fhir) -> io::Result<()> {
        self.output.write_all((resource.to_json() + "\n").as_bytes())
    }

    /// Flushes the destination and gives it back.
    ///
    /// # Errors
    /// The destination's.
    pub fn finish(mut self) -> io::Result<W> {
        self.output.flush()?;
        Ok(self.output)
    }
}

impl<W> fmt::Debug for NdjsonWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NdjsonWriter").finish_non_exhaustive()
    }
}
