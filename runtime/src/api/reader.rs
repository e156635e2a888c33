//! Reading with options: limits, leniency, bytes.

use crate::api::{BaseType, Fhir};
use crate::check::{Question, errors_beside};
use crate::format::{Mode, Origin, Target, json, prune, too_large};
use crate::model::{Item, Node, TypeRef};
use crate::report::{Issue, IssueCode, Lines, Report};
use crate::text::Limits;

/// Reads documents under limits of your choice, or leniently.
///
/// Input is text or bytes in UTF-8; a byte-order mark is skipped.
#[derive(Debug, Clone, Default)]
pub struct Reader {
    pub(crate) limits: Limits,
}

/// A format's reader, and its way to find issues in the text afterwards.
#[derive(Clone, Copy)]
pub(crate) struct Syntax {
    pub read: fn(&str, Target<'_>, Mode, &Limits) -> Result<Report, Report>,
    pub locate: fn(&str, &mut [Issue]),
}

pub(crate) const JSON: Syntax = Syntax { read: json::read, locate: crate::syntax::json::locate };

impl Reader {
    /// A reader with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// A reader with these limits.
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits }
    }

    /// Reads JSON strictly, as [`Fhir::from_json`] does.
    ///
    /// # Errors
    /// A report of every fault.
    pub fn json<T: Fhir>(&self, text: &str) -> Result<T, Report> {
        self.strict(text, JSON)
    }

    /// Reads JSON and checks everything, invariants included, as [`Fhir::validate`] does.
    ///
    /// This is faster than those two steps, since it looks for errors alone: no warnings, and no notes on
    /// what could not be checked. For a profile type it is the same as [`json`](Self::json).
    ///
    /// # Errors
    /// A report of every error, each with its path, line and column.
    pub fn json_validated<T: Fhir>(&self, text: &str) -> Result<T, Report> {
        self.read(text, JSON, true)
    }

    /// Reads JSON strictly from bytes.
    ///
    /// # Errors
    /// A report of every fault, or of the first byte that is not UTF-8.
    pub fn json_bytes<T: Fhir>(&self, bytes: &[u8]) -> Result<T, Report> {
        self.json(self.text(bytes)?)
    }

    /// Reads JSON that may break FHIR's rules, as a base type.
    ///
    /// The report has an error for each thing that was kept as it is, repaired or dropped.
    ///
    /// # Errors
    /// When the text is not JSON, is not of this type, or passes a limit.
    pub fn json_lenient<T: BaseType>(&self, text: &str) -> Result<(T, Report), Report> {
        self.lenient(text, JSON)
    }

    pub(crate) fn strict<T: Fhir>(&self, text: &str, syntax: Syntax) -> Result<T, Report> {
        self.read(text, syntax, T::profile().is_some())
    }

    /// A strict read. If it `is_checked`, everything is checked, as it always is for a profile type.
    #[inline]
    fn read<T: Fhir>(&self, text: &str, syntax: Syntax, is_checked: bool) -> Result<T, Report> {
        let (text, mut origin, limits) = (without_mark(text), Origin::Read, &self.limits);
        // The value is large, and stays in this one place until it is returned.
        let mut slot = None;
        let faults = self.read_into::<T>(&mut slot, text, syntax, Mode::Strict, is_checked.then_some(&mut origin))?;
        let (Some(base), question) = (&slot, Question { profile: T::profile(), guides: &[], origin, limits }) else {
            return Err(faults);
        };
        if !faults.issues.is_empty() {
            return Err(if is_checked {
                with_errors_beside(faults, base.node(), &question, text, syntax)
            } else {
                faults
            });
        }
        if is_checked && question.profile.is_none() {
            question.settle(base.node(), None).map_err(|report| located(report, text, syntax))?;
        }
        let mut read = T::from_read(&mut slot, origin, limits);
        if let Err(report) = &mut read {
            (syntax.locate)(text, &mut report.issues);
        }
        read
    }

    pub(crate) fn lenient<T: BaseType>(&self, text: &str, syntax: Syntax) -> Result<(T, Report), Report> {
        self.lenient_base::<T>(text, syntax)
    }

    pub(crate) fn lenient_base<T: Fhir>(&self, text: &str, syntax: Syntax) -> Result<(T::Base, Report), Report> {
        let (mut value, report) = self.base::<T>(without_mark(text), syntax, Mode::Lenient, None)?;
        if !report.issues.is_empty() {
            prune(value.node_mut(), T::fhir_version());
        }
        Ok((value, report))
    }

    fn base<T: Fhir>(
        &self,
        text: &str,
        syntax: Syntax,
        mode: Mode,
        origin: Option<&mut Origin>,
    ) -> Result<(T::Base, Report), Report> {
        let mut slot = None;
        let report = self.read_into::<T>(&mut slot, text, syntax, mode, origin)?;
        match slot {
            Some(base) => Ok((base, report)),
            None => Err(report),
        }
    }

    #[inline]
    fn read_into<T: Fhir>(
        &self,
        slot: &mut Option<T::Base>,
        text: &str,
        syntax: Syntax,
        mode: Mode,
        origin: Option<&mut Origin>,
    ) -> Result<Report, Report> {
        check_size(text.len(), &self.limits)?;
        let ty = T::Base::TYPES.first().copied().unwrap_or(TypeRef::Resource);
        (syntax.read)(text, Target { slot, ty, version: T::fhir_version(), origin }, mode, &self.limits)
    }

    pub(crate) fn text<'a>(&self, bytes: &'a [u8]) -> Result<&'a str, Report> {
        check_size(bytes.len(), &self.limits)?;
        utf8(bytes)
    }
}

/// `Model::from_read` of every base type.
#[inline]
pub fn take_read<T>(base: &mut Option<T>) -> Result<T, Report> {
    base.take().ok_or_else(|| Issue::error(IssueCode::StructureEmpty, "there is no value").into())
}

#[cold]
fn located(mut report: Report, text: &str, syntax: Syntax) -> Report {
    (syntax.locate)(text, &mut report.issues);
    report
}

/// The refusal of a checked read also tells what the checker has against the value.
#[cold]
fn with_errors_beside(
    mut faults: Report,
    node: Node<'_>,
    question: &Question<'_>,
    text: &str,
    syntax: Syntax,
) -> Report {
    let mut others = errors_beside(&faults, node, &question.request(question.profile.as_slice(), &[]));
    (syntax.locate)(text, &mut others.issues);
    faults.extend(others);
    faults
}

/// [`Reader::json`] for a base type, which also tells what the read has proved.
pub fn read_to_check<T: BaseType>(reader: &Reader, text: &str) -> Result<(T, Origin), Report> {
    let mut origin = Origin::Read;
    let (base, faults) = reader.base::<T>(without_mark(text), JSON, Mode::Strict, Some(&mut origin))?;
    if faults.issues.is_empty() { Ok((base, origin)) } else { Err(faults) }
}

/// Refuses a document of this many bytes if that is past the limit.
pub fn check_size(bytes: usize, limits: &Limits) -> Result<(), Report> {
    if bytes <= limits.input_bytes { Ok(()) } else { Err(too_large(limits).into()) }
}

fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// The bytes as text, or an error that says where they stop being UTF-8.
pub fn utf8(bytes: &[u8]) -> Result<&str, Report> {
    std::str::from_utf8(bytes).map_err(|error| {
        let message = match bytes {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => "the input is UTF-16, and FHIR is UTF-8: save it as UTF-8",
            _ => "the input is not UTF-8 here; it may be in a legacy code page such as Windows-1252: save it as UTF-8",
        };
        let position = Some(Lines::new(bytes).position(error.valid_up_to()));
        Issue { position, ..Issue::error(IssueCode::SyntaxEncoding, message) }.into()
    })
}
