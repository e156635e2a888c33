//! The counts of a run, and its summary.

use wof_fhir_models::{Report, Severity};

use crate::status::Status;
use crate::terminal::{GREEN, PLAIN, Pen, RED, counted};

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
    pub waived: u64,
    /// How many issues the baseline has.
    pub known: u64,
}

impl Tally {
    pub fn count(&mut self, report: &Report) {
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
        self.waived += other.waived;
        self.known += other.known;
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
        for (count, fate) in [(self.waived, "waived"), (self.known, "in the baseline")] {
            if count > 0 {
                out += &format!("; {} {fate}", counted(count, "issue"));
            }
        }
        if self.unread > 0 {
            pen.put(&mut out, RED, &format!("; {} could not be read", counted(self.unread, "path")));
        }
        out + "\n"
    }
}
