//! One waiver: which issues it is for, and why.

use std::fmt;

use super::is_waivable;
use super::path::PathPattern;
use crate::report::{Issue, IssueCode, Position, printable};

/// Permission for one known fault: an issue code or an invariant's key, where it may occur, and the reason.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Waiver {
    rule: Rule,
    path: Option<PathPattern>,
    profile: Option<String>,
    reason: String,
    pub(super) position: Option<Position>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Rule {
    Code(IssueCode),
    Invariant(String),
}

impl Waiver {
    /// Waives the issues that have this code.
    ///
    /// # Errors
    /// When the reason is blank, or the code says that the input could not be read or checked.
    pub fn code(code: IssueCode, reason: &str) -> Result<Self, WaiverError> {
        if !is_waivable(code) {
            return Err(WaiverError::new(format!("`{code}` cannot be waived: such input is not read or not checked")));
        }
        Self::new(Rule::Code(code), reason)
    }

    /// Waives the invariant that has this key, such as `dom-3`.
    ///
    /// # Errors
    /// When the key or the reason is blank.
    pub fn invariant(key: &str, reason: &str) -> Result<Self, WaiverError> {
        match key.trim() {
            "" => Err(WaiverError::new("expected the key of an invariant, such as `dom-3`")),
            key => Self::new(Rule::Invariant(key.into()), reason),
        }
    }

    fn new(rule: Rule, reason: &str) -> Result<Self, WaiverError> {
        match reason.trim() {
            "" => Err(WaiverError::new("the reason is blank: say why the fault is accepted")),
            reason => Ok(Self { rule, path: None, profile: None, reason: reason.into(), position: None }),
        }
    }

    /// Narrows it to one element and all below it, such as `Patient.identifier:personalNumber.value`.
    ///
    /// The path starts at the document's root or at the resource that holds the element, so it also applies inside a
    /// bundle. `Resource` stands for any type. A slice, an index or an `ofType()` that is left out matches any.
    ///
    /// # Errors
    /// When the text is not such a path.
    pub fn at(mut self, path: &str) -> Result<Self, WaiverError> {
        self.path = Some(PathPattern::parse(path.trim()).map_err(WaiverError::new)?);
        Ok(self)
    }

    /// Narrows it to the rules that one profile states, by its canonical URL. A `|version` is ignored.
    #[must_use]
    pub fn of_profile(mut self, url: &str) -> Self {
        self.profile = Some(without_version(url.trim()).into());
        self
    }

    /// Why the fault is accepted.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Its place in the file that it was read from.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    pub(super) fn matches(&self, issue: &Issue) -> bool {
        let is_rule = match &self.rule {
            Rule::Code(code) => issue.code == *code,
            Rule::Invariant(key) => issue.rule() == Some(key),
        };
        is_rule
            && issue.can_be_waived()
            && self.profile.as_deref().is_none_or(|url| issue.profile().map(without_version) == Some(url))
            && self.path.as_ref().is_none_or(|path| path.matches(issue))
    }
}

fn without_version(canonical: &str) -> &str {
    canonical.split_once('|').map_or(canonical, |(url, _)| url)
}

/// What it is for: `primitive.format at Patient.id`.
impl fmt::Display for Waiver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.rule {
            Rule::Code(code) => write!(f, "{code}")?,
            Rule::Invariant(key) => write!(f, "{}", printable(key))?,
        }
        self.path.iter().try_for_each(|path| write!(f, " at {}", printable(path.as_str())))?;
        self.profile.iter().try_for_each(|url| write!(f, " of {}", printable(url)))
    }
}

/// Why a waiver, or a file of them, was refused.
#[derive(Clone, PartialEq, Eq)]
pub struct WaiverError {
    message: String,
    pub(super) position: Option<Position>,
}

impl WaiverError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), position: None }
    }

    /// The place in the file.
    pub fn position(&self) -> Option<Position> {
        self.position
    }
}

impl fmt::Display for WaiverError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))?;
        self.position.iter().try_for_each(|at| write!(f, " (line {}, column {})", at.line, at.column))
    }
}

/// The same as `Display`, so that `?` in `main` and `unwrap()` read well.
impl fmt::Debug for WaiverError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for WaiverError {}
