//! What one check has found so far.

use super::Applied;
use super::missing::not_loaded;
use crate::report::{Collector, Issue, IssueCode, Severity};
use crate::rules::Scope;

/// Which issues are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    All,
    Errors,
    /// The first error under a profile, to tell whether a value meets it. FHIR's own rules are left to the main walk.
    Trial,
    /// The same, but on past the first error, to tell how far a value is from meeting it.
    Survey,
}

/// The issues of one walk. A rule reports at the value in hand, and the walk adds the path as it returns.
pub(crate) struct Findings {
    pub issues: Collector,
    wanted: Wanted,
    /// The key and the expression of each invariant that was broken.
    pub broken: Vec<(String, String)>,
}

impl Findings {
    pub fn new(wanted: Wanted, limit: usize) -> Self {
        Self { issues: Collector::new(limit), wanted, broken: Vec::new() }
    }

    /// Whether warnings and notes are unwanted, so that the work to find them can be skipped.
    #[inline]
    pub fn is_quiet(&self) -> bool {
        self.wanted != Wanted::All
    }

    #[inline]
    pub fn is_trial(&self) -> bool {
        matches!(self.wanted, Wanted::Trial | Wanted::Survey)
    }

    /// Whether no further error is wanted.
    #[inline]
    pub fn has_enough(&self) -> bool {
        self.issues.is_full() || self.wanted == Wanted::Trial && self.issues.error_count() > 0
    }

    /// Records an issue, under the profile that states the rule.
    #[cold]
    pub fn report(&mut self, by: Option<Applied<'_>>, mut issue: Issue) {
        if issue.severity == Severity::Error || !self.is_quiet() {
            let url = by.and_then(|by| by.profile.url.split('#').next()).filter(|url| !url.is_empty());
            issue.profile = url.map(|url| url.to_owned().into());
            self.issues.push(issue);
        }
    }

    /// Records that something was not checked.
    #[inline]
    pub fn note(&mut self, by: Option<Applied<'_>>, code: IssueCode, reason: impl FnOnce() -> String) {
        if !self.is_quiet() {
            self.report(by, Issue::not_checked(code, reason()));
        }
    }

    /// Records that a profile which some rules name was not loaded.
    pub fn profile_not_loaded(&mut self, scope: Scope<'_>, by: Applied<'_>, url: &str) {
        self.note(Some(by), IssueCode::UncheckedProfile, || not_loaded(scope, "profile", url));
    }
}
