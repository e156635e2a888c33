//! One finding, and the place that it is about.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::IssueCode;
use super::cause::Cause;

/// One thing that is wrong with a value, or that could not be checked.
///
/// It names paths, rules and expected values, and repeats no value of the resource but the URL of a definition, so
/// it is safe to log.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Issue {
    pub(crate) severity: Severity,
    pub(crate) code: IssueCode,
    /// Innermost first: a walker adds its own step as it returns, so a clean value costs no path at all.
    pub(crate) steps: Vec<Step>,
    pub(crate) rule: Option<Cow<'static, str>>,
    pub(crate) profile: Option<Cow<'static, str>>,
    pub(crate) message: Cow<'static, str>,
    pub(crate) position: Option<Position>,
    pub(crate) cause: Cause,
    pub(crate) owner: Option<Owner>,
}

/// The nested resource that an issue is in, where that was looked up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Owner {
    /// Its type.
    pub type_name: &'static str,
    /// How many of the issue's steps are below it.
    pub below: usize,
}

/// How much an issue matters. Only an error makes a value invalid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// A rule that could not be checked.
    Note,
    /// Allowed, but advised against.
    Warning,
    /// Not allowed.
    Error,
}

/// The sort of rule that an issue is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IssueKind {
    /// The text is not well-formed JSON, XML or UTF-8.
    Syntax,
    /// An unknown, repeated, empty or wrongly shaped element, or a type that is not allowed.
    Structure,
    /// A primitive's format, length or range.
    Primitive,
    /// Too few or too many values.
    Cardinality,
    /// A value differs from the fixed one.
    Fixed,
    /// A value lacks part of the pattern.
    Pattern,
    /// A value fits no slice, fits several, or is out of order.
    Slicing,
    /// A code outside a required value set.
    Binding,
    /// An invariant is false.
    Invariant,
    /// A reference points to the wrong thing.
    Reference,
    /// An extension is used where it may not be.
    Extension,
    /// A rule about a bundle's entries.
    Bundle,
    /// A rule about narrative XHTML.
    Narrative,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// The input could not be read from its source.
    Io,
    /// A rule could not be checked.
    NotChecked,
    /// A QuestionnaireResponse does not fit its Questionnaire.
    Answer,
}

/// A place in the text that was read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

/// One step of a path.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Step {
    /// The element's name, or at the root the type's.
    pub name: Cow<'static, str>,
    /// The slice that the value belongs to.
    pub slice: Option<Box<str>>,
    /// The place in a list.
    pub index: Option<usize>,
    /// The type of a choice's value.
    pub of_type: Option<&'static str>,
}

impl Step {
    /// A step to the root, or to an element as a whole.
    pub fn named(name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), slice: None, index: None, of_type: None }
    }

    /// A step to one value of a list.
    pub fn item(name: &'static str, index: usize) -> Self {
        Self { index: Some(index), ..Self::named(name) }
    }
}

impl Issue {
    pub(crate) fn new(severity: Severity, code: IssueCode, message: impl Into<Cow<'static, str>>) -> Self {
        let (message, cause) = (message.into(), Cause::default());
        Self {
            severity,
            code,
            steps: Vec::new(),
            rule: None,
            profile: None,
            message,
            position: None,
            cause,
            owner: None,
        }
    }

    pub(crate) fn error(code: IssueCode, message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Severity::Error, code, message)
    }

    pub(crate) fn not_checked(code: IssueCode, reason: impl fmt::Display) -> Self {
        Self::new(Severity::Note, code, format!("not checked: {reason}"))
    }

    /// The same issue, one step further from the root.
    pub(crate) fn at(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    pub(crate) fn with_rule(mut self, key: impl Into<Cow<'static, str>>) -> Self {
        self.rule = Some(key.into());
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The sort of rule.
    pub fn kind(&self) -> IssueKind {
        self.code.kind()
    }

    /// What it is about, as a code that stays the same in every release, such as `cardinality.min`.
    pub fn code(&self) -> IssueCode {
        self.code
    }

    /// Where it is, with the names of slices: `Patient.identifier:personalNumber[0].system`.
    pub fn path(&self) -> String {
        self.write_path(true)
    }

    /// Where it is, as FHIRPath that can be evaluated: `Patient.identifier[0].system`.
    pub fn expression(&self) -> String {
        self.write_path(false)
    }

    /// The key of the invariant, such as `pat-1`.
    pub fn rule(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// The canonical URL of the profile that states the rule; `None` for FHIR's own rules.
    pub fn profile(&self) -> Option<&str> {
        self.profile.as_deref()
    }

    /// What was expected, and what to change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The place in the text, when the value was read from one.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// The element that it is about, from its own resource and with no indexes: `Patient.identifier:personalNumber`.
    #[doc(hidden)]
    pub fn element(&self) -> String {
        let Some((root, below)) = self.starts().last() else { return String::new() };
        let mut path = String::from(root);
        for step in below.iter().rev() {
            let _ = write!(path, ".{}", step.name);
            if let Some(slice) = &step.slice {
                let _ = write!(path, ":{slice}");
            }
        }
        path
    }

    /// The root's type and then the owner's, each with the steps below it.
    pub(super) fn starts(&self) -> impl Iterator<Item = (&str, &[Step])> {
        let root = self.steps.split_last().map(|(root, below)| (&*root.name, below));
        root.into_iter().chain(self.owner.and_then(|owner| Some((owner.type_name, self.steps.get(..owner.below)?))))
    }

    fn write_path(&self, slices: bool) -> String {
        let mut path = String::new();
        for step in self.steps.iter().rev() {
            if !path.is_empty() {
                path.push('.');
            }
            path.push_str(&step.name);
            if let (true, Some(slice)) = (slices, &step.slice) {
                let _ = write!(path, ":{slice}");
            }
            if let Some(index) = step.index {
                let _ = write!(path, "[{index}]");
            }
            if let Some(type_name) = step.of_type {
                let _ = write!(path, ".ofType({type_name})");
            }
        }
        path
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

impl fmt::Display for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        if !self.steps.is_empty() {
            write!(f, "{}: ", printable(&self.path()))?;
        }
        f.write_str(&printable(&self.message))?;
        if let Some(rule) = &self.rule {
            write!(f, " [{}]", printable(rule))?;
        }
        match self.position {
            Some(Position { line, column }) => write!(f, " (line {line}, column {column})"),
            None => Ok(()),
        }
    }
}

/// The text with control and direction-changing characters escaped, so that it cannot drive a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(unsafe_char) {
        return text.into();
    }
    let escape = |c: char| if unsafe_char(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(escape).collect::<String>().into()
}

/// A name taken from the input, such as an unknown property's: printable and cut short.
pub fn quoted_name(name: &str) -> String {
    cut(name, 120)
}

/// The same for the URL of a definition, which is no patient's data.
pub fn quoted_url(url: &str) -> String {
    cut(url, 300)
}

fn cut(name: &str, longest: usize) -> String {
    match name.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", printable(&name[..end])),
        None => printable(name).into_owned(),
    }
}
