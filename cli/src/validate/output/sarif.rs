//! `--format sarif`: one run of SARIF 2.1.0, whose results are written as they come.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};
use wof_fhir_models::__private::printable;
use wof_fhir_models::{Issue, IssueCode, Report, Severity};

use crate::status::Failure;
use crate::terminal::with_flag_names;
use crate::validate::findings::Findings;
use crate::validate::tally::Tally;

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub struct Sarif {
    has_results: bool,
    /// One for each path that could not be read.
    notifications: Vec<Value>,
}

impl Sarif {
    pub fn start(out: &mut impl Write) -> io::Result<Self> {
        let rule = |code: &IssueCode| {
            let help = format!("`wof-fhir explain {code}` shows a wrong and a right example.");
            json!({ "id": code.as_str(), "shortDescription": { "text": code.summary() }, "help": { "text": help } })
        };
        let driver = json!({
            "name": "wof-fhir",
            "version": env!("CARGO_PKG_VERSION"),
            "informationUri": "https://docs.rs/wof-fhir-models",
            "rules": Vec::from_iter(IssueCode::ALL.iter().map(rule)),
        });
        write!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{{"driver":{driver}}},"#)?;
        write!(out, r#""columnKind":"unicodeCodePoints","results":["#)?;
        Ok(Self { has_results: false, notifications: Vec::new() })
    }

    pub fn add(&mut self, findings: &Findings, out: &mut impl Write) -> io::Result<()> {
        if let Some(Failure::Message(lines)) = &findings.failure {
            self.notifications.push(json!({ "level": "error", "message": message(&lines.join(" ")) }));
        }
        let text = if self.has_results { &findings.text } else { findings.text.trim_start_matches(',') };
        self.has_results |= !text.is_empty();
        out.write_all(text.as_bytes())
    }

    pub fn finish(self, tally: &Tally, out: &mut impl Write) -> io::Result<()> {
        let run = json!({ "executionSuccessful": tally.unread == 0, "toolExecutionNotifications": self.notifications });
        writeln!(out, "\n],\"invocations\":[{run}]}}]}}")
    }
}

/// Appends each result, with a comma before it.
pub fn write(file: &str, report: &Report, out: &mut String) {
    for issue in report {
        let _ = write!(out, ",\n{}", result(file, issue));
    }
}

fn result(file: &str, issue: &Issue) -> Value {
    let mut location = json!({ "physicalLocation": { "artifactLocation": { "uri": uri(file) } } });
    if let Some(at) = issue.position() {
        location["physicalLocation"]["region"] = json!({ "startLine": at.line, "startColumn": at.column });
    }
    let (path, mut text) = (issue.path(), with_flag_names(issue.message().into()));
    if !path.is_empty() {
        location["logicalLocations"] = json!([{ "fullyQualifiedName": printable(&path), "kind": "element" }]);
        text = format!("{path}: {text}");
    }
    let source: Vec<_> = issue.rule().into_iter().chain(issue.profile()).collect();
    if !source.is_empty() {
        text = format!("{text} ({})", source.join(", "));
    }
    let level = match issue.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    };
    json!({ "ruleId": issue.code().as_str(), "level": level, "message": message(&text), "locations": [location] })
}

/// In SARIF's plain text, `{0}` is a placeholder and `[text](url)` a link.
fn message(text: &str) -> Value {
    let mut text = printable(text).replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}

/// A path as a URI reference: relative as it was given, or else a `file:` URI.
fn uri(file: &str) -> String {
    let is_absolute = Path::new(file).is_absolute();
    let path = file.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::from(if is_absolute { "file:///" } else { "" });
    for byte in path.trim_start_matches("./").trim_start_matches('/').bytes() {
        match byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) || byte == b':' && is_absolute {
            true => uri.push(byte.into()),
            false => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}
