//! The report: every issue that reading or checking found. It knows no type table and no format.

mod cause;
mod code;
mod collector;
mod issue;
mod lines;
mod outcome;
mod waivers;

use std::fmt;

pub use code::IssueCode;
pub use collector::Collector;
pub use issue::{Issue, IssueKind, Owner, Position, Severity, Step, printable, quoted_name, quoted_url};
pub use lines::Lines;
pub use waivers::{Waiver, WaiverError, Waivers, take_issues, with_room_for_waived};

use crate::text::Limits;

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

    /// The report with no more issues than the limits allow, after a read that had room for more.
    #[doc(hidden)]
    pub fn cut_to(self, limits: &Limits) -> Self {
        if self.issues.len() <= limits.issues {
            return self;
        }
        let mut kept = Collector::new(limits.issues);
        let is_stale = |issue: &Issue| issue.code == IssueCode::LimitIssues && issue.severity != Severity::Error;
        self.into_iter().filter(|issue| !is_stale(issue)).for_each(|issue| kept.push(issue));
        kept.finish()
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

/// The source is the [`io::Error`](std::io::Error) of a stream that failed.
impl std::error::Error for Report {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.issues.iter().find_map(|issue| issue.cause.get())?)
    }
}
