//! The elements that a base type requires.

use crate::check::Findings;
use crate::check::plan::Holder;
use crate::model::{Node, bits};
use crate::report::{Issue, IssueCode, Step};

/// Reports each required field that is absent or blank, and gives the mask of the fields that remain.
pub(crate) fn check_required(Holder { element, plan, mut present }: Holder<'_>, found: &mut Findings) -> u64 {
    let info = plan.info;
    for (index, field) in bits(info.required).filter_map(|index| Some((index, info.fields.get(index)?))) {
        if element.field(index).get(0).is_none_or(|node| !field.list && is_blank(node, BLANK_DEPTH)) {
            present &= !(1 << index);
            let count = if field.list { "1..*" } else { "1..1" };
            let message = format!("this required element is missing ({}.{} is {count})", info.path, field.name);
            found.report(None, Issue::error(IssueCode::CardinalityMin, message).at(Step::named(field.name)));
        }
    }
    present
}

/// How deep the required fields of a default value go. Anything deeper is visited, and reported as empty.
const BLANK_DEPTH: usize = 4;

fn is_blank(node: Node<'_>, depth: usize) -> bool {
    node.text().is_none()
        && !node.is_resource()
        && node.fields().all(|(_, _, slot)| depth > 0 && slot.values().all(|value| is_blank(value, depth - 1)))
}
