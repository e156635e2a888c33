//! Tells NDJSON from a single document.

use std::path::Path;

use wof_fhir_models::Limits;

use super::Head;
use crate::resource::is_xml;

/// What is known of a source before it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// The user said that it is NDJSON.
    Lines,
    /// It ends in `.ndjson` or `.jsonl`.
    NamedLines,
    /// It ends in `.json` or `.xml`, so that a second resource in it is a fault.
    NamedDocument,
    /// Its name says nothing.
    Unknown,
}

impl Framing {
    /// By the file's extension in any case, before `.gz` if it has that.
    pub fn of_name(path: &Path) -> Self {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        match name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.') {
            Some((_, "ndjson" | "jsonl")) => Self::NamedLines,
            Some((_, "json" | "xml")) => Self::NamedDocument,
            _ => Self::Unknown,
        }
    }

    /// Whether the source has one resource a line.
    pub(super) fn is_lines(self, head: &mut Head, limits: &Limits) -> bool {
        let is_indented = |head: &Head| lines(&head.bytes).next().is_some_and(|line| line == b"{" || line == b"[");
        match self {
            Self::Lines => true,
            Self::NamedDocument => false,
            _ if is_xml(&head.bytes) || is_indented(head) => false,
            Self::NamedLines => true,
            Self::Unknown => {
                look_past_first_line(head, limits);
                has_second_value(&head.bytes)
            }
        }
    }
}

fn look_past_first_line(head: &mut Head, limits: &Limits) {
    let mut seen = head.bytes.len() - head.bytes.trim_ascii_start().len();
    while !head.bytes.iter().skip(seen).any(is_break) && head.bytes.len() <= limits.line_bytes {
        seen = head.bytes.len();
        if !head.grow(u16::MAX) {
            return;
        }
    }
    head.grow(u16::MAX);
}

/// Whether a line opens an object where one JSON document could not: there it follows `[`, `,` or `:`.
fn has_second_value(bytes: &[u8]) -> bool {
    let mut pairs = lines(bytes).zip(lines(bytes).skip(1));
    pairs.any(|(before, line)| line.starts_with(b"{") && !matches!(before.last(), Some(b'[' | b',' | b':')))
}

/// The lines that are not blank, trimmed.
fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let all = bytes.split(is_break).map(|line| line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii());
    all.filter(|line| !line.is_empty())
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
