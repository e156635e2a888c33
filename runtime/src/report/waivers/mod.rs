//! Known faults that a user has chosen to live with.

#[cfg(feature = "toml")]
mod file;
mod path;
mod waiver;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use waiver::{Waiver, WaiverError};

use super::{Issue, IssueCode, IssueKind, Report, Severity};
use crate::text::Limits;

/// A list of [`Waiver`]s, with a count of the issues that each has waived.
///
/// Clones share the counts, so one list can serve many threads and be asked at the end which waivers were
/// [`unused`](Self::unused).
///
/// ```
/// use wof_fhir_runtime::{IssueCode, Waiver, Waivers};
///
/// let long_ids = Waiver::code(IssueCode::PrimitiveFormat, "the server's ids are too long")?.at("Resource.id")?;
/// let waivers = Waivers::from_iter([long_ids]);
/// assert_eq!(waivers.unused().count(), 1);
/// # Ok::<(), wof_fhir_runtime::WaiverError>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Waivers(Arc<[(Waiver, AtomicU64)]>);

impl Waivers {
    /// Each waiver, with the number of issues that it has waived so far.
    pub fn counts(&self) -> impl Iterator<Item = (&Waiver, u64)> {
        self.0.iter().map(|(waiver, count)| (waiver, count.load(Ordering::Relaxed)))
    }

    /// The waivers that have matched nothing so far. Each is mistyped, or its fault is gone.
    pub fn unused(&self) -> impl Iterator<Item = &Waiver> {
        self.counts().filter(|(_, count)| *count == 0).map(|(waiver, _)| waiver)
    }

    /// The first waiver that matches an issue. It counts nothing.
    pub fn matching(&self, issue: &Issue) -> Option<&Waiver> {
        self.0.iter().map(|(waiver, _)| waiver).find(|waiver| waiver.matches(issue))
    }

    /// Takes the waived issues out of a report, and counts them.
    #[doc(hidden)]
    pub fn take_from(&self, report: &mut Report) -> Vec<Issue> {
        let waived = take_issues(report, |issue| self.matching(issue).is_some());
        self.count(&waived);
        waived
    }

    pub(crate) fn count(&self, waived: &[Issue]) {
        for (waiver, count) in self.0.iter() {
            let matches = waived.iter().filter(|issue| waiver.matches(issue)).count();
            count.fetch_add(matches as u64, Ordering::Relaxed);
        }
    }
}

impl FromIterator<Waiver> for Waivers {
    fn from_iter<I: IntoIterator<Item = Waiver>>(waivers: I) -> Self {
        Self(waivers.into_iter().map(|waiver| (waiver, AtomicU64::new(0))).collect())
    }
}

/// Whether an issue of this code leaves a value that was read and checked, so that it can be set aside.
fn is_waivable(code: IssueCode) -> bool {
    !matches!(code.kind(), IssueKind::Syntax | IssueKind::Limit | IssueKind::Io)
        && !matches!(code, IssueCode::Definition | IssueCode::ResourceType)
}

/// Takes known issues out of a report. What says that the input was not read or checked to its end always stays.
///
/// A full report may have left errors out, so it does not become valid this way.
pub fn take_issues(report: &mut Report, mut is_known: impl FnMut(&Issue) -> bool) -> Vec<Issue> {
    let taken: Vec<_> = report.issues.extract_if(.., |issue| issue.can_be_waived() && is_known(issue)).collect();
    if report.is_valid() && taken.iter().any(|issue| issue.severity == Severity::Error) {
        let cut_short = report.issues.iter_mut().filter(|issue| issue.code == IssueCode::LimitIssues);
        cut_short.for_each(|issue| issue.severity = Severity::Error);
    }
    taken
}

/// The limits for a read whose known issues are set aside afterwards, and so must not fill its report.
pub fn with_room_for_waived(mut limits: Limits) -> Limits {
    const WAIVED: usize = 100_000;
    limits.issues = limits.issues.saturating_add(WAIVED);
    limits
}

impl Issue {
    /// Whether it is about a value that was read and checked.
    #[doc(hidden)]
    pub fn can_be_waived(&self) -> bool {
        is_waivable(self.code) && !self.steps.is_empty()
    }
}
