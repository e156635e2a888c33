//! Typed views of a field whose type is older than its rules: a slice's values in their list, and a code as an enum.

use super::{Part, Place, Proof, narrow};
use crate::model::{Codes, Item, Node};

/// The child that tells a slice's values from the others of their list, and its text.
#[derive(Clone, Copy)]
pub struct SliceKey(pub &'static str, pub &'static str);

impl SliceKey {
    pub(super) fn matches(self, value: Node<'_>) -> bool {
        value.child_text(self.0) == Some(self.1)
    }
}

/// A copy of a slice's value as the slice's type. Its resource was checked, so each value with the key conforms.
pub fn slice_value<V: Part + Clone, T: Proof>(value: &V, key: SliceKey) -> Option<T> {
    let mut base = T::Base::blank(0);
    value.clone().store(Place::Blank(base.node_mut()));
    key.matches(base.node()).then(|| narrow(base).ok())?
}

/// The first code of an enum that a text, a coding or a concept has.
pub fn code_of<V: Item, C: Codes>(value: &V) -> Option<C> {
    let of_coding = |coding: Node<'_>| C::from_coding(coding.child_text("system")?, coding.child_text("code")?);
    match value.node() {
        text @ Node::Primitive(..) => C::from_code(text.text()?),
        node => of_coding(node).or_else(|| node.children("coding").find_map(of_coding)),
    }
}
