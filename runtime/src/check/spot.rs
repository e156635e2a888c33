//! A value with what surrounds it, and rules with where they come from.

use super::links::Place;
use crate::model::{FieldInfo, Node};
use crate::rules::{Definition, Guide, Rules};

/// Rules, and where they come from.
#[derive(Clone, Copy)]
pub(crate) struct Applied<'a> {
    pub rules: &'a Rules,
    pub profile: &'a Definition,
    /// Where their links are looked up first.
    pub guide: Option<&'a Guide>,
}

impl<'a> Applied<'a> {
    pub fn root((profile, guide): (&'a Definition, &'a Guide)) -> Self {
        Self { rules: profile.rules(), profile, guide: Some(guide) }
    }

    /// Whether these are the rules for a profile's root, not for an element in it.
    pub fn is_root(self) -> bool {
        std::ptr::eq(self.rules, self.profile.rules())
    }

    /// Other rules of the same profile.
    pub fn with(self, rules: &'a Rules) -> Self {
        Self { rules, ..self }
    }

    /// The rules of a Rust type. A nested struct's count as those of the profile around it.
    #[inline]
    pub fn of_struct(self, own: &'a Definition) -> Self {
        let profile = if own.url.is_empty() { self.profile } else { own };
        Self { rules: own.rules(), profile, guide: own.guide.or(self.guide) }
    }
}

/// A value and what surrounds it.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'s, 'a> {
    pub node: Node<'a>,
    /// The value that holds it, and in which field.
    pub parent: Option<(&'s Spot<'s, 'a>, &'static FieldInfo)>,
    pub place: &'s Place<'a>,
}

impl<'s, 'a> Spot<'s, 'a> {
    /// Whether it is the value of a choice element.
    pub fn is_choice(&self) -> bool {
        self.parent.is_some_and(|(_, field)| field.choice)
    }

    /// The value, then each that holds it.
    pub fn outwards(&'s self) -> impl Iterator<Item = &'s Spot<'s, 'a>> {
        std::iter::successors(Some(self), |spot| spot.parent.map(|(parent, _)| parent))
    }
}
