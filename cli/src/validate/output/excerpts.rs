//! The source line of an issue, with a caret. This is the only output that holds a resource's values.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use wof_fhir_models::__private::printable;
use wof_fhir_models::{Issue, Position, Report, Severity};

use crate::terminal::Pen;

/// How many characters are shown on each side. A whole resource may be on one line.
const BEFORE: usize = 40;
const AFTER: usize = 60;

/// The text around each error and warning of one resource.
#[derive(Default)]
pub struct Excerpts(BTreeMap<Position, Excerpt>);

struct Excerpt {
    text: String,
    marked: Range<usize>,
}

impl Excerpts {
    /// Passes over the source once, however many issues there are. It starts at `first_line` of its file.
    pub fn of(source: &str, first_line: usize, report: &Report) -> Self {
        let shown = report.issues().iter().filter(|issue| issue.severity() != Severity::Note);
        let positions: BTreeSet<_> = shown.filter_map(Issue::position).collect();
        let mut lines = (first_line..).zip(source.split('\n'));
        let (mut number, mut line, mut column, mut offset) = (0, "", 1, 0);
        let mut excerpts = BTreeMap::new();
        for at in positions {
            if at.line != number {
                let Some(found) = lines.find(|(number, _)| *number == at.line) else { break };
                (number, line, column, offset) = (found.0, found.1.trim_end(), 1, 0);
            }
            let skipped = line.get(offset..).unwrap_or_default().chars().take(at.column.saturating_sub(column));
            (column, offset) = (at.column, offset + skipped.map(char::len_utf8).sum::<usize>());
            excerpts.extend(line.split_at_checked(offset).map(|(before, after)| (at, Excerpt::new(before, after))));
        }
        Self(excerpts)
    }

    pub fn write(&self, issue: &Issue, pen: Pen, out: &mut String) {
        let level = match issue.severity() {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            _ => return,
        };
        let Some((at, excerpt)) = issue.position().and_then(|at| self.0.get_key_value(&at)) else { return };
        let caret = AnnotationKind::Primary.span(excerpt.marked.clone()).label(issue.code().as_str());
        let snippet = Snippet::source(&excerpt.text).line_start(at.line).annotation(caret);
        let renderer = if pen.has_colour() { Renderer::styled() } else { Renderer::plain() };
        *out += &(renderer.render(&[Group::with_level(level).element(snippet)]) + "\n");
    }
}

impl Excerpt {
    fn new(before: &str, after: &str) -> Self {
        let harmless = |text: &str| printable(&text.replace('\t', " ")).into_owned();
        let start = before.char_indices().rev().nth(BEFORE).map_or(0, |(start, _)| start);
        let end = after.char_indices().nth(AFTER).map_or(after.len(), |(end, _)| end);
        let mut text = format!("{}{}", if start > 0 { "…" } else { "" }, harmless(&before[start..]));
        let rest = harmless(&after[..end]);
        let marked = text.len()..text.len() + token_length(&rest);
        text.extend([rest.as_str(), if end < after.len() { "…" } else { "" }]);
        Self { text, marked }
    }
}

/// The length of the string, word or tag name that a text starts with, or else of its first character.
fn token_length(text: &str) -> usize {
    let mut characters = text.char_indices();
    let end = match characters.next() {
        Some((_, '"')) => characters.find(|(_, c)| *c == '"').map(|(at, _)| at + 1),
        Some((_, c)) if c == '<' || c == '-' || c.is_alphanumeric() => {
            characters.find(|(_, c)| !c.is_alphanumeric() && *c != '.').map(|(at, _)| at)
        }
        first => first.map(|(_, c)| c.len_utf8()),
    };
    end.unwrap_or(text.len())
}
