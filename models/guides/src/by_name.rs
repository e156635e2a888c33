//! Sets elements by name, for code that serves every release. A name that the type lacks changes nothing.

use wof_fhir_runtime::__private::{Node, NodeMut};

/// Adds a blank value to a field that has one type.
pub fn add<'a>(parent: &'a mut NodeMut<'_>, field: &str) -> Option<NodeMut<'a>> {
    let NodeMut::Element(element) = parent else { return None };
    let (index, _) = element.info().field(field)?;
    Some(element.field_mut(index).add(0))
}

/// A value that a field has already.
pub fn get_mut<'a>(parent: &'a mut NodeMut<'_>, field: &str, position: usize) -> Option<NodeMut<'a>> {
    let NodeMut::Element(element) = parent else { return None };
    let (index, _) = element.info().field(field)?;
    element.field_mut(index).get_mut(position)
}

/// Sets a primitive field.
pub fn set_text(parent: &mut NodeMut<'_>, field: &str, text: &str) {
    if let Some(NodeMut::Primitive(raw, _)) = add(parent, field) {
        raw.set_text(text);
    }
}

/// Copies a value into a field. `None` when the field is a choice that lacks the value's type.
pub fn set_copy(parent: &mut NodeMut<'_>, field: &str, value: Node<'_>) -> Option<()> {
    let NodeMut::Element(element) = parent else { return None };
    let (index, info) = element.info().field(field)?;
    let variant = info.variant_of(value.type_name(), element.info().version)?;
    element.field_mut(index).add(variant).copy_from(value);
    Some(())
}
