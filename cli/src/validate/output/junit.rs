//! `--format junit`: a test case for each resource, which fails if it has an error.

use std::fmt::Write as _;
use std::io::{self, Seek, Write};

use tempfile::SpooledTempFile;
use wof_fhir_models::__private::printable;
use wof_fhir_models::Severity;

use crate::status::Failure;
use crate::terminal::Pen;
use crate::validate::findings::{Checked, Findings};
use crate::validate::tally::Tally;

/// The counts come first in the format, so the cases wait: past this size, in a temporary file.
const IN_MEMORY: usize = 4 << 20;

pub struct Junit(SpooledTempFile);

impl Junit {
    pub fn new() -> Self {
        Self(SpooledTempFile::new(IN_MEMORY))
    }

    pub fn add(&mut self, findings: &Findings) -> io::Result<()> {
        if let Some(Failure::Message(lines)) = &findings.failure {
            let why = escaped(&lines.join(" "));
            writeln!(self.0, r#"<testcase classname="wof-fhir" name="{why}"><error message="{why}"/></testcase>"#)?;
        }
        self.0.write_all(findings.text.as_bytes())
    }

    pub fn finish(mut self, tally: &Tally, out: &mut impl Write) -> io::Result<()> {
        let (tests, failures, errors) = (tally.resources + tally.unread, tally.invalid, tally.unread);
        let counts = format!(r#"name="wof-fhir validate" tests="{tests}" failures="{failures}" errors="{errors}""#);
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts}>")?;
        self.0.rewind()?;
        io::copy(&mut self.0, out)?;
        writeln!(out, "</testsuite>\n</testsuites>")
    }
}

/// Appends one resource's test case. Its warnings and notes are the case's output.
pub fn write(file: &str, checked: &Checked, out: &mut String) {
    let lines = |is_error: bool| {
        let mut text = String::new();
        let issues = checked.report.issues().iter().filter(|issue| (issue.severity() == Severity::Error) == is_error);
        issues.for_each(|issue| Pen::NO_COLOUR.issue(&mut text, file, issue));
        text.lines().map(|line| escaped(line) + "\n").collect::<String>()
    };
    let (class, line) = (escaped(file), checked.line.map(|line| format!(":{line}")).unwrap_or_default());
    let _ = write!(out, r#"<testcase classname="{class}" name="{class}{line}">"#);
    if let Some(first) = checked.report.errors().next() {
        let mut message = String::new();
        Pen::NO_COLOUR.issue_at(&mut message, &first.path(), first);
        let (code, message) = (first.code(), escaped(&message));
        let _ = write!(out, r#"<failure type="{code}" message="{message}">{}</failure>"#, lines(true));
    }
    let others = lines(false);
    if !others.is_empty() {
        out.extend(["<system-out>", &others, "</system-out>"]);
    }
    out.push_str("</testcase>\n");
}

/// Text for an attribute or an element, with none of the characters that XML forbids.
fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in printable(text).chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' => out.push_str("&quot;"),
            '\u{fffe}' | '\u{ffff}' => out.extend(character.escape_default()),
            // GitLab and Jenkins attach the file that `[[ATTACHMENT|path]]` names.
            '[' if out.ends_with('[') => out.push_str(" ["),
            _ => out.push(character),
        }
    }
    out
}
