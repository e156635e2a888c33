//! An OperationOutcome, read only as far as it takes to judge a response. It serves every release.

use super::Error;
use super::shallow::Object;
use crate::{Codes, r4};

pub(super) struct Outcome<'a>(Vec<Object<'a>>);

impl<'a> Outcome<'a> {
    /// `None` for any other resource.
    pub fn of(resource: &Object<'a>) -> Option<Self> {
        let issues = || resource.list("issue").into_iter().flatten().filter_map(Object::parse).collect();
        resource.is_a("OperationOutcome").then(|| Self(issues()))
    }

    /// Whether it says that the request failed.
    pub fn is_failure(&self) -> bool {
        self.0.iter().any(|issue| matches!(issue.text("severity").as_deref(), Some("error" | "fatal")))
    }

    /// Names it by its issue types, which unlike its words cannot be patient data.
    pub fn summary(&self) -> String {
        let known = |issue: &Object<'_>| r4::codes::IssueType::from_code(&issue.text("code")?);
        let mut codes: Vec<_> = self.0.iter().filter_map(known).map(Codes::code).collect();
        codes.sort_unstable();
        codes.dedup();
        let codes = if codes.is_empty() { String::new() } else { format!(" ({})", codes.join(", ")) };
        format!("an OperationOutcome{codes}: `Error::outcome` has its details")
    }
}

/// Whether the error's OperationOutcome has a server's own code: as a coding of an issue's `details`, or before the
/// colon that opens its text or diagnostics.
pub fn has_error_code(error: &Error, code: &str) -> bool {
    let body = std::str::from_utf8(error.body()).unwrap_or_default().trim_start_matches('\u{feff}');
    let outcome = Object::parse(body).as_ref().and_then(Outcome::of);
    outcome.into_iter().flat_map(|outcome| outcome.0).any(|issue| {
        let details = issue.object("details").unwrap_or_default();
        let coded = details.list("coding").into_iter().flatten().map(|coding| Object::parse(coding)?.text("code"));
        let mut texts = coded.chain([details.text("text"), issue.text("diagnostics")]).flatten();
        texts.any(|text| text.trim().strip_prefix(code).is_some_and(|rest| rest.is_empty() || rest.starts_with(':')))
    })
}
