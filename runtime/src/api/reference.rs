//! References that know which type of resource they point to.

use std::fmt;
use std::marker::PhantomData;

use crate::api::ResourceType;
use crate::model::{Element, Item, NodeMut};

/// A reference to a resource of base type `T`. A profile's builder takes only those that the element allows.
///
/// It converts into the release's plain `Reference`.
pub struct Ref<T: ResourceType> {
    reference: T::Reference,
    target: PhantomData<fn() -> T>,
}

impl<T: ResourceType> Ref<T> {
    /// A relative reference: `Organization/123` for the id `123`.
    pub fn id(id: impl AsRef<str>) -> Self {
        Self::url(format!("{}/{}", T::resource_type(), id.as_ref()))
    }

    /// A reference by its whole text: an absolute URL, a `urn:uuid:` of a bundle entry, or `#id`.
    pub fn url(url: impl AsRef<str>) -> Self {
        Self::from_reference(T::Reference::blank(0)).with("reference", url.as_ref())
    }

    /// A reference by the target's business identifier, in place of its address.
    pub fn identifier(system: impl AsRef<str>, value: impl AsRef<str>) -> Self {
        let mut reference = T::Reference::blank(0);
        if let Some((index, _)) = reference.info().field("identifier")
            && let NodeMut::Element(identifier) = reference.field_mut(index).add(0)
        {
            set_text(identifier, "system", system.as_ref());
            set_text(identifier, "value", value.as_ref());
        }
        Self::from_reference(reference)
    }

    /// A reference that only names its target for people.
    pub fn display(text: impl AsRef<str>) -> Self {
        Self::from_reference(T::Reference::blank(0)).with_display(text)
    }

    /// Takes a plain reference to point to a `T`. `build()` checks what it shows.
    pub fn from_reference(reference: T::Reference) -> Self {
        Self { reference, target: PhantomData }
    }

    /// Adds the target's name for people.
    #[must_use]
    pub fn with_display(self, text: impl AsRef<str>) -> Self {
        self.with("display", text.as_ref())
    }

    /// The plain reference.
    pub fn into_reference(self) -> T::Reference {
        self.reference
    }

    fn with(mut self, field: &str, text: &str) -> Self {
        set_text(&mut self.reference, field, text);
        self
    }
}

impl<T: ResourceType> Clone for Ref<T> {
    fn clone(&self) -> Self {
        let mut copy = T::Reference::blank(0);
        copy.node_mut().copy_from(self.reference.node());
        Self::from_reference(copy)
    }
}

impl<T: ResourceType> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.reference.node() == other.reference.node()
    }
}

impl<T: ResourceType> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reference.node().fmt(f)
    }
}

/// A resource on its way into another's `contained`, under an id that references can use.
#[derive(Debug, Clone, PartialEq)]
pub struct Contained<T> {
    pub(crate) id: String,
    pub(crate) resource: T,
}

impl<T: ResourceType> Contained<T> {
    /// Pairs a resource with the id that it will have in its container.
    pub fn new(id: impl Into<String>, resource: T) -> Self {
        Self { id: id.into(), resource }
    }

    /// The `#id` reference to it.
    pub fn to_ref(&self) -> Ref<T::Base>
    where
        T::Base: ResourceType,
    {
        Ref::url(format!("#{}", self.id))
    }

    /// The resource as its base type, with the id set.
    pub fn into_base(self) -> T::Base {
        let mut base = self.resource.into_base();
        if let NodeMut::Element(element) = base.node_mut() {
            set_text(element, "id", &self.id);
        }
        base
    }
}

pub(crate) fn set_text(element: &mut dyn Element, field: &str, text: &str) {
    if let Some((index, _)) = element.info().field(field)
        && let NodeMut::Primitive(raw, _) = element.field_mut(index).add(0)
    {
        raw.set_text(text);
    }
}
