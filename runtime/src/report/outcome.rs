//! A report as an `OperationOutcome`, whose JSON is the same in every release.

use super::{Issue, IssueCode, IssueKind, Report, Severity};
use crate::text::push_string;

const CORE: &str = "http://hl7.org/fhir/StructureDefinition/operationoutcome";

impl Report {
    /// The report as the JSON of an `OperationOutcome`, on one line.
    ///
    /// `OperationOutcome::from(&report)` gives the typed resource.
    pub fn to_outcome_json(&self) -> String {
        let mut out = String::from(r#"{"resourceType":"OperationOutcome","issue":["#);
        if self.issues.is_empty() {
            // An outcome needs at least one issue.
            out.push_str(r#"{"severity":"information","code":"informational","details":{"text":"no issues"}}"#);
        }
        for (index, issue) in self.issues.iter().enumerate() {
            if index > 0 {
                out.push(',');
            }
            push_issue(issue, &mut out);
        }
        out + "]}"
    }
}

fn push_issue(issue: &Issue, out: &mut String) {
    out.push('{');
    if let Some(at) = issue.position {
        let part = |name: &str, n: usize| {
            format!(r#"{{"url":"{CORE}-issue-{name}","valueInteger":{}}}"#, n.min(i32::MAX as usize))
        };
        out.push_str(&format!(r#""extension":[{},{}],"#, part("line", at.line), part("col", at.column)));
    }
    let severity = match issue.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "information",
    };
    out.push_str(&format!(r#""severity":"{severity}","code":"{}","details":{{"#, issue_type(issue)));
    out.push_str(&format!(r#""coding":[{{"system":"{}","code":"{}"}}],"text":"#, IssueCode::SYSTEM, issue.code));
    let rule = issue.rule().map(|rule| format!("{rule}: ")).unwrap_or_default();
    push_string(&super::printable(&format!("{rule}{}", issue.message)), out);
    out.push('}');
    if let Some(profile) = issue.profile() {
        out.push_str(r#","diagnostics":"#);
        push_string(&super::printable(&format!("stated by {profile}")), out);
    }
    for (property, path) in [("location", issue.path()), ("expression", issue.expression())] {
        if !path.is_empty() {
            out.push_str(&format!(r#","{property}":["#));
            push_string(&super::printable(&path), out);
            out.push(']');
        }
    }
    out.push('}');
}

fn issue_type(issue: &Issue) -> &'static str {
    match issue.kind() {
        IssueKind::Syntax | IssueKind::Structure | IssueKind::Slicing => "structure",
        IssueKind::Cardinality if issue.code == IssueCode::CardinalityMin => "required",
        IssueKind::Cardinality => "structure",
        IssueKind::Primitive | IssueKind::Fixed | IssueKind::Pattern => "value",
        IssueKind::Binding => "code-invalid",
        IssueKind::Invariant => "invariant",
        IssueKind::Extension => "extension",
        IssueKind::Reference | IssueKind::Bundle | IssueKind::Narrative => "invalid",
        IssueKind::Answer => "business-rule",
        IssueKind::Limit => "too-costly",
        IssueKind::Io => "exception",
        IssueKind::NotChecked => "not-supported",
    }
}
