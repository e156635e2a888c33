//! The table that ties a profile struct's fields to its base type's elements.

use std::sync::OnceLock;

use crate::model::{Struct, TypeInfo, TypeRef, Version, bits};
use crate::primitive::Primitive;
use crate::rules::{Definition, Rules};

/// The table of one profile struct.
pub struct Layout {
    /// Its rules.
    pub definition: &'static Definition,
    /// Its base type.
    pub base: &'static [TypeRef],
    /// Its release.
    pub version: fn() -> &'static Version,
    /// Its fields, in order.
    pub members: &'static [Member],
    /// The members' places in the base type, found on first use.
    pub bound: OnceLock<Bindings>,
}

/// One field of a profile struct.
pub struct Member {
    /// The element's name.
    pub element: &'static str,
    /// The slice's name, if it holds one.
    pub slice: Option<&'static str>,
    /// Whether it holds one value at most.
    pub single: bool,
    /// Whether a builder makes a value when none is given.
    pub fill: Fill,
    /// The table of the field's type, if that is a profile struct.
    pub nested: Option<fn() -> &'static Layout>,
}

/// What a builder does for a field that is not given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    /// Nothing.
    No,
    /// It makes the value that the rules state.
    Stated,
    /// It makes this JSON, which no rule demands.
    Default(&'static str),
}

/// Where each member's values are.
pub struct Bindings {
    pub(super) members: Box<[Bound]>,
    /// The base type's fields that some member holds.
    pub(super) held: u64,
    /// The fields that several members share, each with the place of the first.
    pub(super) shared: Box<[(usize, usize)]>,
    /// The fields that are held, in order, each with the [`member_bit`]s of its members, and those members.
    pub(super) by_field: Box<[(usize, u64, Sharers)]>,
    /// See [`Layout::holder`].
    pub(super) holder: Option<&'static TypeInfo>,
}

/// A member's bit in a mask of members. The last bit stands for all that have none of their own.
pub const fn member_bit(member: usize) -> u64 {
    1 << if member < 63 { member } else { 63 }
}

/// Each member, and whether it shares its field.
type Sharers = Box<[(usize, bool)]>;

/// Where a member's values are.
pub struct Bound {
    pub(super) place: Spot,
    /// The rules of its element as a whole.
    pub(super) element: &'static Rules,
    /// Its index among the element's slices.
    pub(super) slice: Option<usize>,
    /// Whether several members share its element, or one that is a slice does.
    pub(super) shared: bool,
    /// The member for the element's values of no slice, then that for each slice.
    owners: Box<[Option<usize>]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spot {
    Field(usize),
    /// A primitive's own value.
    Value,
    /// The base type has no such element.
    Nowhere,
}

impl Bound {
    /// The member that holds a value of this element which is in that slice.
    #[inline]
    pub(super) fn owner(&self, slice: Option<u32>) -> Option<usize> {
        *self.owners.get(slice.map_or(0, |slice| slice as usize + 1))?
    }

    pub(super) fn rules(&self) -> &'static Rules {
        self.slice.and_then(|index| self.element.slices.get(index)).map_or(self.element, |(_, slice)| slice)
    }
}

impl Layout {
    pub(super) fn type_name(&self) -> &'static str {
        self.base.first().map_or("", |ty| ty.name())
    }

    /// The table of what holds the children: the base struct, or a primitive's id and extensions.
    pub(super) fn holder(&self) -> Option<&'static TypeInfo> {
        match self.base {
            [TypeRef::Complex(info)] => Some(info()),
            _ => (self.version)().type_named("Element"),
        }
    }

    pub(super) fn bound(&self) -> &[Bound] {
        &self.bindings().members
    }

    #[inline]
    pub(super) fn bindings(&self) -> &Bindings {
        self.bound.get_or_init(|| {
            let members: Box<[_]> = self.members.iter().map(|member| self.bind(member)).collect();
            let fields = members.iter().enumerate().filter_map(|(place, bound)| match bound.place {
                Spot::Field(field) => Some((field, place, bound.shared)),
                _ => None,
            });
            let held = fields.clone().fold(0, |mask, (field, ..)| mask | 1 << field);
            let of_field =
                |field| fields.clone().filter(move |held| held.0 == field).map(|(_, at, shared)| (at, shared));
            let mask = |field| of_field(field).fold(0, |mask, (member, _)| mask | member_bit(member));
            let by_field = bits(held).map(|field| (field, mask(field), of_field(field).collect())).collect();
            let mut shared: Vec<_> = fields.filter_map(|(field, at, shared)| shared.then_some((field, at))).collect();
            shared.sort_unstable();
            shared.dedup_by_key(|(field, _)| *field);
            Bindings { members, held, shared: shared.into(), by_field, holder: self.holder() }
        })
    }

    fn bind(&self, member: &Member) -> Bound {
        static NONE: OnceLock<Rules> = OnceLock::new();
        let element = self.definition.rules().child(member.element).unwrap_or_else(|| NONE.get_or_init(Rules::default));
        let place = match self.holder().and_then(|info| info.field(member.element)) {
            Some((index, _)) => Spot::Field(index),
            None if member.element == "value" && matches!(self.base, [TypeRef::Primitive(_)]) => Spot::Value,
            None => Spot::Nowhere,
        };
        let slice = element.slices.iter().position(|(name, _)| Some(name.as_str()) == member.slice);
        let shared = self.members.iter().any(|other| other.element == member.element && other.slice.is_some());
        let holding =
            |slice| self.members.iter().position(|other| other.element == member.element && other.slice == slice);
        let owners = element.slices.iter().map(|(name, _)| holding(Some(name.as_str())).or(holding(None)));
        let owners = std::iter::once(holding(None)).chain(owners).collect();
        Bound { place, element, slice, shared, owners }
    }
}

/// Which member each value of the shared elements belongs to: its field, and its member if it has one. Within one
/// field the entries are in the list's order.
pub(super) type Order = Vec<(usize, Option<usize>)>;

/// A base type that a profile struct can stand for.
pub trait Versioned {
    /// Its release.
    fn release() -> &'static Version;
}

impl<T: Struct> Versioned for T {
    fn release() -> &'static Version {
        T::type_info().version
    }
}

impl<K, E: Struct> Versioned for Primitive<K, E> {
    fn release() -> &'static Version {
        E::release()
    }
}
