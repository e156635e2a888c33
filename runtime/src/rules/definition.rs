//! A profile as the checker sees it: its identity, its type and its rules.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::{Guide, Rules};
use crate::model::{CodeSet, Node, TypeRef};

/// A profile, or the part of one that a nested struct stands for.
pub struct Definition {
    /// The canonical URL; empty for a nested struct.
    pub url: Cow<'static, str>,
    /// The business version; empty if none is stated.
    pub version: Cow<'static, str>,
    /// The published computable name.
    pub name: Cow<'static, str>,
    /// The type that it constrains.
    pub base: Base,
    /// Where an extension may be used: `element:Patient`, `extension:url`, `fhirpath:…`, `invariant:…`. Or
    /// `contained`, for a resource that is sent within another.
    pub contexts: Cow<'static, [Cow<'static, str>]>,
    /// Whether an extension is a modifier.
    pub modifier: bool,
    /// The root's rules as JSON.
    pub text: Cow<'static, str>,
    /// The Rust types that the text's `part` and `oneOf` indexes name.
    pub parts: &'static [PartInfo],
    /// Where its URLs are looked up before the release's core.
    pub guide: Option<&'static Guide>,
    /// The parsed text.
    pub parsed: OnceLock<Box<Rules>>,
}

impl Definition {
    /// Whether its values are sent within another resource, so that one alone may already refer to that as `#`.
    pub fn is_sent_contained(&self) -> bool {
        self.contexts.iter().any(|context| context == "contained")
    }

    /// The root's rules.
    #[inline]
    pub fn rules(&self) -> &Rules {
        self.parsed.get_or_init(|| {
            let why = || Some(format!("the rules of {} cannot be read: generate them again", self.url));
            let rules = Rules::from_text(&self.text, self.parts);
            Box::new(rules.unwrap_or_else(|| Rules { unreadable: why(), ..Rules::default() }))
        })
    }

    /// The name of the type that it constrains, if that is one type.
    pub fn type_name(&self) -> Option<&str> {
        match &self.base {
            Base::Typed([ty]) => Some(ty.name()),
            Base::Named(name) => Some(name),
            Base::Typed(_) | Base::Choice => None,
        }
    }

    /// Whether the value is of the very struct that it constrains.
    #[inline]
    pub(crate) fn is_just_for(&self, node: Node<'_>) -> bool {
        matches!(
            (&self.base, node),
            (Base::Typed([TypeRef::Complex(wanted)]), Node::Element(element)) if std::ptr::eq(wanted(), element.info())
        )
    }

    /// Whether the value is of the type that it constrains.
    pub fn applies_to(&self, node: Node<'_>) -> bool {
        match &self.base {
            Base::Typed(types) => types.iter().any(|ty| match (ty, node) {
                (TypeRef::Complex(wanted), Node::Element(element)) => {
                    element.info().lineage().any(|info| std::ptr::eq(info, wanted()))
                }
                _ => node.is_a(ty.name()),
            }),
            Base::Named(name) => node.is_a(name),
            Base::Choice => true,
        }
    }
}

/// The type that a definition constrains.
pub enum Base {
    /// Given by a Rust type.
    Typed(&'static [TypeRef]),
    /// Given by name.
    Named(Cow<'static, str>),
    /// Any of the types of a choice enum's variants.
    Choice,
}

/// What the Rust type of a profile's field demands of a value.
#[derive(Clone, Copy)]
pub enum PartInfo {
    /// A base type: the value must be of one of these types.
    Base(&'static [TypeRef]),
    /// An enum on a text primitive of any type: the value must be one of these codes.
    Codes(&'static CodeSet),
    /// A profile type: the value must be of its base type and meet its rules.
    Profile(fn() -> &'static Definition),
}

/// Equal when both stand for the same Rust type.
impl PartialEq for PartInfo {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Base(a), Self::Base(b)) => a.iter().map(|ty| ty.name()).eq(b.iter().map(|ty| ty.name())),
            (Self::Codes(a), Self::Codes(b)) => a.url == b.url,
            (Self::Profile(a), Self::Profile(b)) => std::ptr::eq(a(), b()),
            _ => false,
        }
    }
}
