//! The issues that a waiver matches in vain, because the Rust type has no way to hold such a value.

use crate::profile::Layout;
use crate::report::{Issue, IssueCode, IssueKind, Report, Step};

/// Takes out of the waived issues those that the type is known not to hold, as errors that say so.
pub(super) fn take_certain(waived: &mut Vec<Issue>, layout: Option<&'static Layout>, name: &str) -> Vec<Issue> {
    waived.extract_if(.., |issue| is_misfit(issue, layout)).map(|issue| refusal(issue, name)).collect()
}

/// Why a value did not go into its struct though no issue was a certain misfit, as below a choice.
pub(super) fn blame(mut waived: Vec<Issue>, name: &str) -> Report {
    let is_of_shape = |issue: &Issue| {
        matches!(issue.kind(), IssueKind::Cardinality | IssueKind::Slicing)
            || matches!(issue.code, IssueCode::StructureType | IssueCode::StructureProfile)
    };
    if waived.iter().any(is_of_shape) {
        waived.retain(is_of_shape);
    }
    if waived.is_empty() {
        return Issue::error(IssueCode::Definition, format!("the fields of {name} cannot hold this value")).into();
    }
    Report { issues: waived.into_iter().map(|issue| refusal(issue, name)).collect() }
}

fn refusal(mut issue: Issue, name: &str) -> Issue {
    let advice = if issue.profile.is_some() { "; read it as a parent profile or as the base type" } else { "" };
    issue.message =
        format!("{}. This cannot be waived, as {name} cannot hold such a value{advice}", issue.message).into();
    issue
}

fn is_misfit(issue: &Issue, layout: Option<&'static Layout>) -> bool {
    match issue.code {
        // A field that FHIR itself requires would hold a blank.
        IssueCode::CardinalityMin if issue.profile.is_none() => true,
        IssueCode::CardinalityMin => {
            field_at(&issue.steps, layout).is_some_and(|field| field.is_single && field.is_required)
        }
        IssueCode::CardinalityMax => field_at(&issue.steps, layout).is_some_and(|field| field.is_single),
        // A choice that is narrowed to one primitive would take the text of another.
        IssueCode::StructureType => layout.is_some() && issue.steps.first().is_some_and(|step| step.of_type.is_some()),
        _ => false,
    }
}

struct Field {
    is_single: bool,
    is_required: bool,
}

/// The struct field that a path leads to, if profile structs go all the way.
fn field_at(steps: &[Step], mut layout: Option<&'static Layout>) -> Option<Field> {
    let mut field = None;
    for step in steps.iter().rev().skip(1) {
        let mut members = layout?.members.iter().zip(layout?.bound());
        let (member, bound) =
            members.find(|(member, _)| member.element == step.name && member.slice == step.slice.as_deref())?;
        field = Some(Field { is_single: member.single, is_required: bound.rules().min > 0 });
        layout = member.nested.map(|nested| nested());
    }
    field
}
