//! Compares a value with a profile's fixed value or pattern.

use crate::model::{FieldInfo, Node, Slot};
use crate::report::{Issue, IssueCode};
use crate::syntax::json::Json;

/// Whether the value holds all that the pattern does.
pub(crate) fn has_pattern(node: Node<'_>, pattern: &Json) -> bool {
    if let Some(text) = pattern.scalar() {
        return node.text() == Some(text);
    }
    pattern.members().iter().all(|(key, wanted)| {
        // `_name` holds a primitive's id and extensions, which are its children here.
        let Some((_, slot, ty)) = property(node, key.trim_start_matches('_')) else { return false };
        let values = || slot.values().filter(|value| ty.is_none_or(|ty| ty == value.type_name()));
        wanted.items().iter().all(|item| *item == Json::Null || values().any(|value| has_pattern(value, item)))
    })
}

/// Whether the value holds just what the fixed value does, element ids aside.
pub(crate) fn is_exactly(node: Node<'_>, fixed: &Json) -> bool {
    match node {
        Node::Primitive(..) => is_primitive(node, Some(fixed), None),
        Node::Element(_) => has_exactly(node, fixed),
    }
}

fn is_primitive(node: Node<'_>, value: Option<&Json>, extras: Option<&Json>) -> bool {
    node.text() == value.and_then(Json::scalar) && has_exactly(node, extras.unwrap_or(&Json::Null))
}

fn has_exactly(node: Node<'_>, fixed: &Json) -> bool {
    let mut expected = 0;
    for (key, wanted) in fixed.members().iter().filter(|(key, _)| !matches!(key.as_str(), "id" | "resourceType")) {
        let name = key.trim_start_matches('_');
        let Some((index, slot, ty)) = property(node, name) else { return false };
        expected |= 1_u64 << index;
        let is_same = |(position, value): (usize, Node<'_>)| match value {
            _ if ty.is_some_and(|ty| ty != value.type_name()) => false,
            Node::Element(_) => wanted.items().get(position).is_some_and(|item| has_exactly(value, item)),
            Node::Primitive(..) => {
                let extras = fixed.members().iter().find(|(key, _)| key.strip_prefix('_') == Some(name));
                let extras = extras.and_then(|(_, extras)| extras.items().get(position));
                is_primitive(value, fixed.get(name).and_then(|values| values.items().get(position)), extras)
            }
        };
        if slot.count() != wanted.items().len() || !slot.values().enumerate().all(is_same) {
            return false;
        }
    }
    node.fields().all(|(index, field, _)| expected & 1 << index != 0 || field.name == "id")
}

/// The field that a JSON property names, with the type that it names if the field is a choice.
pub(super) fn property<'a>(node: Node<'a>, name: &str) -> Option<(usize, &'a dyn Slot, Option<&'static str>)> {
    let holder = node.holder()?;
    let (index, variant) = holder.info().property(name)?;
    let field: &FieldInfo = holder.info().fields.get(index)?;
    Some((index, holder.field(index), field.types.get(variant).filter(|_| field.choice).map(|ty| ty.name())))
}

#[cold]
pub(crate) fn not_fixed(node: Node<'_>, fixed: &Json) -> Issue {
    let message = match fixed.scalar() {
        Some(text) if node.text() == Some(text) => "a fixed value can have no extensions: leave them out".into(),
        Some(_) => format!("the value is fixed: expected {}", show(fixed)),
        None => format!("the value is fixed: expected exactly {fixed}, and nothing more"),
    };
    Issue::error(IssueCode::FixedValue, message)
}

#[cold]
pub(crate) fn lacks_pattern(pattern: &Json) -> Issue {
    let at_least = if pattern.scalar().is_some() { "" } else { "at least " };
    Issue::error(
        IssueCode::PatternValue,
        format!("the value does not fit the pattern: expected {at_least}{}", show(pattern)),
    )
}

/// A profile's value, for a message.
pub(crate) fn show(json: &Json) -> String {
    json.scalar().map_or_else(|| json.to_string(), |text| format!("`{text}`"))
}
