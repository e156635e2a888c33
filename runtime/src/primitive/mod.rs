//! Primitive elements: a value kept as its text, with an optional id and extensions.

pub mod kind;
mod optional;
pub mod values;

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;

use crate::model::{CodeSet, Item, Many, Node, NodeMut, Raw, Struct, TypeRef};
use kind::Kind;
pub use optional::OptionalValue;

/// A primitive element of kind `K`, in the release whose extension type is `E`.
///
/// The models name each one: `r4::FhirString`, `r4::Date`, `r4::Coded<AdministrativeGender>`. Make one with `From`
/// (`"text".into()`, `true.into()`, `date!("1976-01-08").into()`) or with `parse()`. Text given through `From` is
/// checked later, by `build()` or `validate()`.
///
/// Any primitive can have extensions in place of a value, so [`value`](Self::value) is an `Option`.
pub struct Primitive<K, E> {
    raw: Raw,
    types: PhantomData<fn() -> (K, E)>,
}

impl<K, E> Primitive<K, E> {
    pub(crate) fn from_raw(raw: Raw) -> Self {
        Self { raw, types: PhantomData }
    }

    /// The value as FHIR writes it; empty when there is none.
    pub fn as_str(&self) -> &str {
        self.raw.text()
    }

    /// The element's id.
    pub fn id(&self) -> Option<&str> {
        self.raw.extras()?.field(0).get(0)?.text()
    }
}

impl<K: Kind, E> Primitive<K, E> {
    /// The value: a `&str`, `bool`, number, date or enum. `None` when there are only extensions.
    pub fn value(&self) -> Option<K::Value<'_>> {
        Some(self.as_str()).filter(|text| !text.is_empty()).and_then(K::read)
    }
}

impl<K, E: Struct> Primitive<K, E> {
    /// An element with no value, only an extension such as a data-absent-reason.
    pub fn absent(extension: impl Into<E>) -> Self {
        Self::from_raw(Raw::EMPTY).with_extension(extension)
    }

    /// The element's extensions.
    pub fn extension(&self) -> &[E] {
        let list = self.raw.extras().and_then(|extras| (extras.field(1) as &dyn Any).downcast_ref::<Many<E>>());
        list.map_or(&[], |list| list)
    }

    /// Adds an extension.
    #[must_use]
    pub fn with_extension(mut self, extension: impl Into<E>) -> Self {
        let list: &mut dyn Any = self.raw.extras_or_new(E::type_info().version).field_mut(1);
        if let Some(list) = list.downcast_mut::<Many<E>>() {
            list.push(extension.into());
        }
        self
    }

    /// Sets the element's id.
    #[must_use]
    pub fn with_id(mut self, id: &str) -> Self {
        if let NodeMut::Primitive(raw, _) = self.raw.extras_or_new(E::type_info().version).field_mut(0).add(0) {
            raw.set_text(id);
        }
        self
    }
}

impl<K: Kind, E: 'static> Item for Primitive<K, E> {
    const TYPES: &'static [TypeRef] = &[TypeRef::Primitive(K::TYPE)];
    const CODES: Option<&'static CodeSet> = K::CODES;

    fn blank(_: usize) -> Self {
        Self { raw: Raw::EMPTY, types: PhantomData }
    }
    fn node(&self) -> Node<'_> {
        Node::Primitive(&self.raw, K::TYPE)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        NodeMut::Primitive(&mut self.raw, K::TYPE)
    }
}

impl<K, E> Clone for Primitive<K, E> {
    fn clone(&self) -> Self {
        Self::from_raw(self.raw.clone())
    }
}

impl<K: Kind, E: 'static> PartialEq for Primitive<K, E> {
    fn eq(&self, other: &Self) -> bool {
        self.node() == other.node()
    }
}

impl<K: Kind, E: 'static> Eq for Primitive<K, E> {}

impl<K, E> PartialEq<str> for Primitive<K, E> {
    fn eq(&self, text: &str) -> bool {
        self.as_str() == text
    }
}

impl<K, E> PartialEq<&str> for Primitive<K, E> {
    fn eq(&self, text: &&str) -> bool {
        self.as_str() == *text
    }
}

impl<K: Kind, E: 'static> fmt::Debug for Primitive<K, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node().fmt(f)
    }
}

/// The value's text.
impl<K, E> fmt::Display for Primitive<K, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
