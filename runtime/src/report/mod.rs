//! The report: every issue that reading or checking found.

mod hint;
mod issue;
mod outcome;

use std::fmt;

pub use hint::{nearest, unknown_element, unknown_resource};
pub use issue::{Issue, IssueKind, Position, Severity, Step, printable, quoted_name};

/// Every issue found in one value. It is the error of every reader and builder, and the result of `validate()`.
#[derive(Clone, PartialEq, Eq, Default)]
#[must_use = "a report may hold errors: look at `is_valid()`"]
pub struct Report {
    pub(crate) issues: Vec<Issue>,
}

impl Report {
    /// Whether there is no error. There may still be warnings, and notes of what was not checked.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// Every issue, in the order found.
    pub fn issues(&self) -> &[Issue] {
        &self.issues
    }

    /// The issues that make the value invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Issue> {
        self.issues.iter().filter(|issue| issue.severity == Severity::Error)
    }

    /// The report as `Ok` when it has no error, for use with `?`.
    ///
    /// # Errors
    /// The report itself, when it has an error.
    pub fn into_result(self) -> Result<Self, Self> {
        if self.is_valid() { Ok(self) } else { Err(self) }
    }
}

impl From<Issue> for Report {
    fn from(issue: Issue) -> Self {
        Self { issues: vec![issue] }
    }
}

impl Extend<Issue> for Report {
    fn extend<I: IntoIterator<Item = Issue>>(&mut self, issues: I) {
        self.issues.extend(issues);
    }
}

impl IntoIterator for Report {
    type Item = Issue;
    type IntoIter = std::vec::IntoIter<Issue>;

    fn into_iter(self) -> Self::IntoIter {
        self.issues.into_iter()
    }
}

impl<'a> IntoIterator for &'a Report {
    type Item = &'a Issue;
    type IntoIter = std::slice::Iter<'a, Issue>;

    fn into_iter(self) -> Self::IntoIter {
        self.issues.iter()
    }
}

/// One issue a line.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.issues.split_first() else { return f.write_str("no issues") };
        first.fmt(f)?;
        rest.iter().try_for_each(|issue| write!(f, "\n{issue}"))
    }
}

/// The same as `Display`, so that `?` in `main` and `unwrap()` read well.
impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Report {}

/// Gathers issues during a walk, up to a limit. Errors have a limit of their own, so notes cannot crowd one out.
pub struct Collector {
    issues: Vec<Issue>,
    limit: usize,
    errors: usize,
    others: usize,
}

impl Collector {
    /// An empty collector that keeps `limit` errors and as many lesser issues.
    pub fn new(limit: usize) -> Self {
        Self { issues: Vec::new(), limit: limit.max(1), errors: 0, others: 0 }
    }

    /// Records an issue whose path, so far, is relative to the value in hand.
    #[cold]
    pub fn push(&mut self, issue: Issue) {
        let count = if issue.severity == Severity::Error { &mut self.errors } else { &mut self.others };
        *count += 1;
        if *count <= self.limit {
            self.issues.push(issue);
        }
    }

    /// Whether further errors would be left out, so that a walk may stop.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.errors > self.limit
    }

    /// How many errors were found, kept or not.
    #[inline]
    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// A mark to take before visiting a child, for [`Collector::within`].
    #[inline]
    pub fn mark(&self) -> usize {
        self.issues.len()
    }

    /// Puts the step to a child in front of the paths of the issues found since the mark.
    #[inline]
    pub fn within(&mut self, mark: usize, step: impl FnOnce() -> Step) {
        if self.issues.len() > mark {
            self.prefix(mark, &step());
        }
    }

    #[cold]
    fn prefix(&mut self, mark: usize, step: &Step) {
        self.since(mark).iter_mut().for_each(|issue| issue.steps.push(step.clone()));
    }

    /// The issues found since the mark.
    pub fn since(&mut self, mark: usize) -> &mut [Issue] {
        self.issues.get_mut(mark..).unwrap_or_default()
    }

    /// The report, which says so when issues were left out.
    pub fn finish(mut self) -> Report {
        if self.errors.max(self.others) > self.limit {
            let message = format!("more issues were left out: the limit (`Limits::issues`) is {}", self.limit);
            self.issues.push(Issue::new(Severity::Note, IssueKind::Limit, message));
        }
        Report { issues: self.issues }
    }
}

/// Turns byte offsets into lines and columns, in linear time when they are asked for in order.
pub struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
}

impl<'a> Lines<'a> {
    /// Starts at the top of a text.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, offset: 0, position: Position { line: 1, column: 1 } }
    }

    /// The line and column of a byte.
    pub fn position(&mut self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let characters = |bytes: &[u8]| bytes.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        let between = &self.text[offset.min(self.offset)..offset.max(self.offset)];
        let (breaks, forward) = (memchr::memchr_iter(b'\n', between).count(), offset >= self.offset);
        let Position { line, column } = self.position;
        self.position.line = if forward { line + breaks } else { line - breaks };
        self.position.column = match (breaks, forward) {
            (0, true) => column + characters(between),
            (0, false) => column - characters(between),
            _ => {
                let start = memchr::memrchr(b'\n', &self.text[..offset]).map_or(0, |at| at + 1);
                1 + characters(&self.text[start..offset])
            }
        };
        self.offset = offset;
        self.position
    }
}
