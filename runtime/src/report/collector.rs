//! Gathers issues, and their paths, during a walk.

use super::{Issue, IssueCode, Report, Severity, Step};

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
            self.issues.push(Issue::new(Severity::Note, IssueCode::LimitIssues, message));
        }
        Report { issues: self.issues }
    }
}
