//! The rules of FHIR itself that are no invariants. Each is a function of a value and its surroundings.

pub(super) mod attachment;
pub(super) mod bundle;
pub(super) mod code;
pub(super) mod contained;
mod document;
mod element_id;
pub(super) mod extensible;
pub(super) mod narrative;
mod particular;
mod reference;
mod required;
pub(super) mod uri;

pub(super) use element_id::ElementIds;
pub(super) use particular::{Particular, is_within_depth};
pub(super) use reference::wrong_kind;
pub(super) use required::check_required;

use super::plan::{Holder, Role};
use super::{Context, Findings, Spot, binding};
use crate::model::{FieldInfo, Members, Node, Raw, admits, check_binding};
use crate::report::{Issue, IssueCode};
use crate::rules::Scope;
use crate::text::{PrimitiveType, lexical};

/// Checks the rules for a value of any type. Tells whether it is whole enough for those of its own type.
#[inline(always)]
pub(super) fn check_element<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    holder: Option<Holder<'a>>,
    found: &mut Findings,
) -> bool {
    let has_content = holder.is_some_and(|holder| holder.present & holder.plan.content != 0);
    match (spot.node, spot.node.text()) {
        (Node::Primitive(_, ty), Some(text)) => {
            let format = if cx.request.just_read { Ok(()) } else { lexical::check(ty, text, cx.release()) };
            if let Some(expected) = format.err().or_else(|| uri::text_fault(ty, text)) {
                found.report(None, Issue::error(IssueCode::PrimitiveFormat, expected));
                return false;
            }
        }
        (node, None) if !has_content && !node.is_resource() => {
            found.report(None, empty());
            return false;
        }
        _ => {}
    }
    if let Some((_, field)) = spot.parent {
        if holder.is_some_and(|holder| holder.present & !holder.plan.content != 0) {
            cx.ids.check(spot, found);
        }
        if field.binding.is_some() {
            check_core_binding(cx, spot.node, field, found);
        }
        if field.attribute && holder.is_some_and(|holder| holder.present != 0) {
            let message = "this element can have no id and no extensions";
            found.report(None, Issue::error(IssueCode::StructureShape, message));
        }
    }
    true
}

/// Checks the rules that the specification gives in words for the value's own type.
#[inline(always)]
pub(super) fn check_by_type<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    holder: Option<Holder<'a>>,
    found: &mut Findings,
) {
    let (Node::Element(element), Some(holder)) = (spot.node, holder) else { return };
    code::check(cx, element, holder.plan.code, holder.present, found);
    extensible::check(element, &holder.plan.extensible, holder.present, found);
    match holder.plan.role {
        Role::Resource { contained, .. } => {
            if let Some(index) = contained.filter(|index| holder.present >> index & 1 != 0) {
                contained::check_ids(element.field(index), found);
            }
        }
        Role::Reference { reference, ty } => reference::check(cx, spot, element, reference, ty, found),
        Role::Attachment { data } => attachment::check(element, data, found),
        Role::Extension { .. } | Role::Other => {}
    }
    particular::check(cx, spot, holder, found);
}

/// Whether a primitive of one of its plan's `plain_primitives` is a valid value and nothing more, and needs
/// no visit.
#[inline(always)]
pub(super) fn is_sound(cx: &Context<'_>, raw: &Raw, ty: PrimitiveType, field: &FieldInfo) -> bool {
    raw.extras().is_none()
        && uri::text_fault(ty, raw.text()).is_none()
        && (cx.request.just_read || lexical::check(ty, raw.text(), cx.release()).is_ok() && admits(field, raw.text()))
}

#[cold]
fn empty() -> Issue {
    let message = "this element is empty: give it a value or children, or leave it out";
    Issue::error(IssueCode::StructureEmpty, message).with_rule("ele-1")
}

fn check_core_binding(cx: &Context<'_>, node: Node<'_>, field: &FieldInfo, found: &mut Findings) {
    let Some(set) = field.binding else { return };
    if matches!(set.members, Members::Unknown) {
        // The type's table cannot list the codes, so a reader lets all pass. The core guide has what is known of them.
        binding::check(node, cx.bound(Scope { own: None, others: &[], ..cx.scope }, set.url), None, found);
    } else if !cx.request.just_read
        && let Some(issue) = check_binding(node, set)
    {
        found.report(None, issue);
    }
}
