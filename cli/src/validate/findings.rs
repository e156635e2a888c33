//! What a job found, as the text to print and the counts for the summary.

use wof_fhir_models::__private::{printable, push_string};
use wof_fhir_models::{Report, Severity};

use crate::args::{ReportFormat, with_flag_names};
use crate::status::{Failure, Status};
use crate::terminal::{GREEN, PLAIN, Pen, RED, counted};

const FILE_EXTENSION: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome-file";

/// How reports are printed.
#[derive(Clone, Copy)]
pub struct Style {
    pub format: ReportFormat,
    pub pen: Pen,
    pub errors_only: bool,
}

#[derive(Default)]
pub struct Findings {
    pub text: String,
    pub tally: Tally,
    /// Why a file could not be opened.
    pub failure: Option<Failure>,
}

impl Findings {
    /// Adds the report of one resource.
    pub fn add(&mut self, file: &str, mut report: Report, style: Style) {
        if style.errors_only {
            let all = std::mem::take(&mut report).into_iter();
            let is_cut_short = |issue: &wof_fhir_models::Issue| issue.kind() == wof_fhir_models::IssueKind::Limit;
            report.extend(all.filter(|issue| issue.severity() == Severity::Error || is_cut_short(issue)));
        }
        self.tally.count(&report);
        match style.format {
            ReportFormat::Text => report.issues().iter().for_each(|issue| style.pen.issue(&mut self.text, file, issue)),
            ReportFormat::Json => self.outcome(file, &report),
        }
    }

    fn outcome(&mut self, file: &str, report: &Report) {
        let outcome = with_flag_names(report.to_outcome_json());
        // The first comma follows `resourceType`.
        let (head, issues) = outcome.split_once(',').unwrap_or_default();
        self.text.extend([head, r#","extension":[{"url":""#, FILE_EXTENSION, r#"","valueString":"#]);
        push_string(&printable(file), &mut self.text);
        self.text.extend(["}],", issues, "\n"]);
    }
}

#[derive(Default)]
pub struct Tally {
    pub files: u64,
    pub unread: u64,
    pub bytes: u64,
    pub resources: u64,
    pub invalid: u64,
    errors: u64,
    warnings: u64,
    notes: u64,
}

impl Tally {
    fn count(&mut self, report: &Report) {
        self.resources += 1;
        self.invalid += u64::from(!report.is_valid());
        for issue in report {
            match issue.severity() {
                Severity::Error => self.errors += 1,
                Severity::Warning => self.warnings += 1,
                _ => self.notes += 1,
            }
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.files += other.files;
        self.unread += other.unread;
        self.bytes += other.bytes;
        self.resources += other.resources;
        self.invalid += other.invalid;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.notes += other.notes;
    }

    pub fn status(&self) -> Status {
        match (self.unread, self.invalid) {
            (0, 0) => Status::Success,
            (0, _) => Status::Invalid,
            _ => Status::CouldNotRun,
        }
    }

    /// `3 resources in 2 files: 2 valid, 1 invalid (1 error, 2 warnings)`.
    pub fn summary(&self, pen: Pen) -> String {
        let mut out = format!("{} in {}: ", counted(self.resources, "resource"), counted(self.files, "file"));
        let style = if self.status() == Status::Success { GREEN } else { PLAIN };
        pen.put(&mut out, style, &format!("{} valid", self.resources - self.invalid));
        if self.invalid > 0 {
            pen.put(&mut out, RED, &format!(", {} invalid", self.invalid));
        }
        let counts = [(self.errors, "error"), (self.warnings, "warning"), (self.notes, "note")];
        let counts: Vec<_> = counts.into_iter().filter(|(n, _)| *n > 0).map(|(n, noun)| counted(n, noun)).collect();
        if !counts.is_empty() {
            out += &format!(" ({})", counts.join(", "));
        }
        if self.unread > 0 {
            pen.put(&mut out, RED, &format!("; {} could not be read", counted(self.unread, "path")));
        }
        out + "\n"
    }
}
