//! Values that break a profile only in ways that were waived.

mod misfit;
mod view;

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

pub use view::{Waivable, WaivedView, view_list, view_non_empty};

use crate::api::{Fhir, Reader};
use crate::check::{self, Labels, Request};
use crate::model::{Item, variant_of};
use crate::report::{Issue, IssueCode, Report, Waivers, take_issues, with_room_for_waived};
use crate::text::Limits;

/// A value that would be a `T` but for some waived issues.
///
/// It has `T`'s accessors. It is no `T`, and none of its parts is a profile type: the only way to one is
/// [`recheck`](Self::recheck), the full check. An accessor of a waived element gives what was read, so a code that is
/// not in its enum has `as_str()` and no `value()`.
///
/// [`Reader::json_waived`] reads one. What `T` has no way to hold, such as a missing mandatory element, cannot be
/// waived.
pub struct Waived<T: Waivable + Fhir> {
    view: Arc<T::View>,
    base: T::Base,
    issues: Vec<Issue>,
    limits: Limits,
}

impl<T: Waivable + Fhir> Waived<T> {
    /// Checks a base value as `TryFrom` does, letting the waived issues pass.
    ///
    /// # Errors
    /// A report of the errors that no waiver matches, or that cannot be waived.
    pub fn from_base(base: T::Base, waivers: &Waivers) -> Result<Self, Report> {
        waive(base, Report::default(), waivers, &Limits::DEFAULT)
    }

    /// The errors that were waived. [`Waivers::matching`] gives the waiver of each.
    pub fn waived_issues(&self) -> &[Issue] {
        &self.issues
    }

    /// The value as its base type, which promises nothing.
    pub fn as_base(&self) -> &T::Base {
        &self.base
    }

    /// The same, to keep or to repair.
    pub fn into_base(self) -> T::Base {
        self.base
    }

    /// Writes FHIR JSON on one line, with the waived faults that were kept.
    pub fn to_json(&self) -> String {
        crate::format::json::to_text(self.base.node())
    }

    /// Checks the value in full, with no waivers.
    ///
    /// # Errors
    /// A report of every fault. One that reading repaired or dropped is no longer there.
    pub fn recheck(&self) -> Result<T, Report> {
        Reader::with_limits(self.limits).json(&self.to_json()).map_err(|mut report| {
            report.issues.iter_mut().for_each(|issue| issue.position = None);
            report
        })
    }
}

impl<T: Waivable + Fhir> Deref for Waived<T> {
    type Target = T::View;

    fn deref(&self) -> &T::View {
        &self.view
    }
}

impl<T: Waivable + Fhir> Clone for Waived<T> {
    fn clone(&self) -> Self {
        let (view, issues) = (Arc::clone(&self.view), self.issues.clone());
        Self { view, base: copy::<T>(&self.base), issues, limits: self.limits }
    }
}

impl<T: Waivable + Fhir> PartialEq for Waived<T> {
    fn eq(&self, other: &Self) -> bool {
        self.base.node() == other.base.node()
    }
}

impl<T: Waivable + Fhir> fmt::Debug for Waived<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let issues: Vec<_> = self.issues.iter().map(Issue::to_string).collect();
        f.debug_struct("Waived").field("value", &self.base.node()).field("issues", &issues).finish()
    }
}

impl Reader {
    /// Reads JSON with the checks of [`json`](Self::json), letting the waived issues pass.
    ///
    /// # Errors
    /// A report of the errors that no waiver matches, or that cannot be waived.
    pub fn json_waived<T: Waivable + Fhir>(&self, text: &str, waivers: &Waivers) -> Result<Waived<T>, Report> {
        self.waived(text, waivers, crate::api::JSON)
    }

    /// Reads XML with the checks of [`xml`](Self::xml), letting the waived issues pass.
    ///
    /// # Errors
    /// A report of the errors that no waiver matches, or that cannot be waived.
    #[cfg(feature = "xml")]
    pub fn xml_waived<T: Waivable + Fhir>(&self, text: &str, waivers: &Waivers) -> Result<Waived<T>, Report> {
        self.waived(text, waivers, crate::api::XML)
    }

    fn waived<T: Waivable + Fhir>(
        &self,
        text: &str,
        waivers: &Waivers,
        syntax: crate::api::Syntax,
    ) -> Result<Waived<T>, Report> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let roomy = Self::with_limits(with_room_for_waived(self.limits));
        let (base, faults) = roomy.lenient_base::<T>(text, syntax).map_err(|report| report.cut_to(&self.limits))?;
        let locate = |issues: &mut [Issue]| {
            let read = issues.iter().take_while(|issue| issue.position.is_some()).count();
            (syntax.locate)(text, &mut issues[read..]);
        };
        let mut read = waive::<T>(base, faults, waivers, &self.limits);
        match &mut read {
            Ok(value) => locate(&mut value.issues),
            Err(report) => locate(&mut report.issues),
        }
        read
    }
}

/// Checks a value that a lenient read gave, with the faults of that read.
pub fn waive<T: Waivable + Fhir>(
    base: T::Base,
    mut faults: Report,
    waivers: &Waivers,
    limits: &Limits,
) -> Result<Waived<T>, Report> {
    let (mut parts, mut labels, profile) = (copy::<T>(&base), Labels::default(), T::profile());
    let roomy = with_room_for_waived(*limits);
    let request = Request {
        profiles: profile.as_slice(),
        guides: &[],
        just_read: false,
        errors_only: true,
        limits: &roomy,
        terminology: None,
    };
    let is_waived = |issue: &Issue| waivers.matching(issue).is_some();
    check::name_owners(base.node(), &mut faults);
    let mut others = if !faults.errors().all(is_waived) {
        profile.map(|_| check::errors_beside(&faults, base.node(), &request)).unwrap_or_default()
    } else if profile.is_some() || !faults.is_valid() {
        check::check_past(&faults, parts.node(), &request, Some(&mut labels))
    } else {
        Report::default()
    };
    if profile.is_none() {
        // A base type's invariants are not checked on reading, but dropping a value may leave a required field blank.
        others.issues.retain(|issue| {
            issue.code == IssueCode::LimitIssues || issue.code == IssueCode::CardinalityMin && issue.profile.is_none()
        });
    }
    check::name_owners(base.node(), &mut others);
    faults.extend(others);

    let (mut report, name) = (faults, profile.map_or(base.node().type_name(), |profile| &profile.name));
    let mut issues = take_issues(&mut report, is_waived);
    report.extend(misfit::take_certain(&mut issues, T::LAYOUT.map(|layout| layout()), name));
    if !report.is_valid() {
        return Err(report.cut_to(limits));
    }
    let Some(value) = T::load(parts.node_mut(), &labels) else {
        return Err(misfit::blame(issues, name).cut_to(limits));
    };
    waivers.count(&issues);
    Ok(Waived { view: Arc::new(value.into_view()), base, issues, limits: *limits })
}

fn copy<T: Fhir>(base: &T::Base) -> T::Base {
    let variant = variant_of(T::Base::TYPES, base.node().type_name(), T::fhir_version());
    let mut copy = T::Base::blank(variant.unwrap_or(0));
    copy.node_mut().copy_from(base.node());
    copy
}
