//! The bound on the FHIRPath and regular expressions of one document together.

use super::{Context, Findings};
use crate::report::{Issue, IssueCode};

impl Context<'_> {
    /// The steps that the next evaluation may take.
    #[inline]
    pub fn steps_left(&self) -> u64 {
        let limits = self.request.limits;
        limits.path_steps.min(limits.document_steps.saturating_sub(self.spent.get()))
    }

    /// Whether the document has taken all its steps. A rule that is cut short by that reports nothing of its own.
    #[inline]
    pub fn is_out_of_steps(&self) -> bool {
        self.spent.get() >= self.request.limits.document_steps
    }
}

/// Refuses a document that has taken all its steps, even if a warning took the last.
#[inline]
pub(super) fn check(cx: &Context<'_>, found: &mut Findings) {
    if cx.is_out_of_steps() {
        let limit = cx.request.limits.document_steps;
        let message = format!(
            "the document's invariants take {limit} steps or more (`Limits::document_steps`): the rest are not checked"
        );
        found.report(None, Issue::error(IssueCode::LimitSteps, message));
    }
}
