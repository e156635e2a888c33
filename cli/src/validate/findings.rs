//! What a job found: first as reports, then as the text to print and the counts for the summary.

use wof_fhir_models::{Issue, IssueKind, Report, Severity, Waivers};

use super::output::{Excerpts, Style};
use super::tally::Tally;
use crate::status::Failure;

#[derive(Default)]
pub struct Findings {
    pub file: String,
    /// The resources that are not yet written.
    pub checked: Vec<Checked>,
    pub text: String,
    /// The issues that are printed at the end, in groups.
    pub grouped: Vec<Issue>,
    pub tally: Tally,
    /// Why a file could not be opened.
    pub failure: Option<Failure>,
}

/// The verdict on one resource.
pub struct Checked {
    pub report: Report,
    /// Its line, in NDJSON.
    pub line: Option<usize>,
    pub excerpts: Excerpts,
}

impl Findings {
    pub fn waive(&mut self, waivers: &Waivers) {
        for checked in &mut self.checked {
            self.tally.waived += waivers.take_from(&mut checked.report).len() as u64;
        }
    }

    /// Counts the reports, and turns them into text.
    pub fn write(&mut self, style: &Style) {
        for mut checked in std::mem::take(&mut self.checked) {
            if let Some(limits) = &style.cut_to {
                checked.report = checked.report.cut_to(limits);
            }
            if style.errors_only {
                let all = std::mem::take(&mut checked.report).into_iter();
                let is_kept = |issue: &Issue| issue.severity() == Severity::Error || issue.kind() == IssueKind::Limit;
                checked.report.extend(all.filter(is_kept));
            }
            self.tally.count(&checked.report);
            style.write(&self.file, checked, &mut self.text, &mut self.grouped);
        }
    }
}
