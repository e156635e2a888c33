//! The extensible bindings of FHIR's own types. A code outside one gets a warning.

use std::sync::OnceLock;

use crate::check::Findings;
use crate::model::{Element, Node, TypeInfo, is_member};
use crate::report::{Issue, IssueCode, Severity};
use crate::rules::ValueSet;

/// The extensible binding of one field.
pub(crate) struct Extensible {
    field: usize,
    url: String,
    set: OnceLock<Option<&'static ValueSet>>,
}

impl Extensible {
    pub fn of(info: &'static TypeInfo) -> Vec<Self> {
        let bindings = info.version.core.extensible(info.path).into_iter();
        bindings
            .filter_map(|(name, url)| Some(Self { field: info.field(&name)?.0, url, set: OnceLock::new() }))
            .collect()
    }
}

/// Checks the fields that have such a binding, given the mask of the value's fields.
#[inline(always)]
pub(super) fn check(element: &dyn Element, bindings: &[Extensible], present: u64, found: &mut Findings) {
    for binding in bindings {
        if present >> binding.field & 1 != 0 && !found.is_quiet() {
            check_field(element, binding, found);
        }
    }
}

#[inline(never)]
fn check_field(element: &dyn Element, binding: &Extensible, found: &mut Findings) {
    let info = element.info();
    let set = binding.set.get_or_init(|| info.version.core.value_set(&binding.url));
    let (Some(set), Some(field)) = (set, info.fields.get(binding.field)) else { return };
    // Text alone is how a concept that has no code is given.
    let is_coded = |node: Node<'_>| node.type_name() == "Coding" || node.child("coding").is_some();
    for (position, node) in element.field(binding.field).values().enumerate() {
        if is_member(node, &|system, code| set.contains(system, code)) == Some(false) && is_coded(node) {
            let issue = Issue::new(Severity::Warning, IssueCode::BindingExtensible, advice(&binding.url));
            found.report(None, issue.at(field.step(position, node.type_name())));
        }
    }
}

/// The message for a code outside an extensible binding, of a base type or of a profile.
pub fn advice(value_set: &str) -> String {
    format!("use a code from {value_set} if one fits: the binding is extensible")
}
