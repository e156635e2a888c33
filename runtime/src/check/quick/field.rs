//! The program for one field of a state: how many values it may have, how they are sliced, and the state of each.

use std::sync::OnceLock;

use super::chain::{ByNumber, address};
use super::program::{Compiled, Program, take_room, type_key};
use super::slicing::Slicing;
use super::state::State;
use crate::check::plan::Rule;
use crate::check::{Applied, Spot};
use crate::model::{FieldInfo, Members, Node, Raw, TypeRef};

/// A field's program, and beside it what its commonest case needs.
pub(super) struct Step {
    /// The state of every value, for an ordinary field of one struct type with no slices and no bounds of its own.
    pub straight: Option<&'static State>,
    pub info: &'static FieldInfo,
    pub field: Box<Field>,
}

pub(super) struct Field {
    pub info: &'static FieldInfo,
    pub min: usize,
    pub max: usize,
    /// Whether its primitives have no rules of FHIR's own but their format and a binding to known codes.
    pub is_plain: bool,
    /// Whether it holds only such primitives, and no profile asks anything of them.
    pub is_idle: bool,
    /// Whether FHIR's own rules ask no more of a struct that was just read here than of one anywhere else.
    pub is_ordinary: bool,
    /// Whether a value may be a resource.
    pub may_hold_resource: bool,
    pub slicings: Box<[Slicing]>,
    /// For the values that are in no slice.
    pub seed: Seed,
    rules: &'static [Rule],
}

/// The rules that a value gets from the field that holds it and the slices that it is in.
pub(super) struct Seed {
    applied: Box<[Applied<'static>]>,
    states: States,
    /// The seeds with one more slice, by the address of its rules.
    in_slice: ByNumber<Seed>,
}

enum States {
    OfSoleType(OnceLock<Compiled>),
    ByType(ByNumber<Compiled>),
}

impl Field {
    #[cold]
    pub fn new(program: &'static Program, spot: &Spot<'_, '_>, holder: &State, index: usize) -> Option<Self> {
        let (plan, info) = (holder.plan, holder.plan.info.fields.get(index)?);
        let children = |by: &Applied<'static>| {
            let (by, named) = (*by, by.rules.children.iter().filter(|(name, _)| name == info.name));
            named.map(move |(_, rules)| by.with(rules))
        };
        let applied: Box<[_]> = holder.expansion.applied.iter().flat_map(children).collect();
        let is_sliced = |by: &&Applied<'_>| !by.rules.slices.is_empty() || by.rules.slicing.is_some();
        let slicings: Box<[_]> = applied.iter().filter(is_sliced).map(|by| Slicing::new(program, info, *by)).collect();
        let mut field = Self {
            info,
            min: applied.iter().map(|by| by.rules.min as usize).max().unwrap_or(0),
            max: applied.iter().filter_map(|by| by.rules.max).min().map_or(usize::MAX, |max| max as usize),
            is_plain: plan.plain_primitives >> index & 1 != 0,
            is_idle: false,
            is_ordinary: !info.attribute
                && plan.info.name != "CodeableReference"
                && info.binding.is_none_or(|set| !matches!(set.members, Members::Unknown)),
            may_hold_resource: info.types.iter().any(|ty| ty.is_resource()),
            seed: Seed::new(info, applied, slicings.iter().map(|slicing| slicing.by.rules.slices.len()).sum()),
            slicings,
            rules: plan.field_rules.get(index)?,
        };
        field.is_idle = field.asks_nothing(program, spot);
        Some(field)
    }

    fn asks_nothing(&self, program: &'static Program, holder: &Spot<'_, '_>) -> bool {
        let [TypeRef::Primitive(ty)] = *self.info.types else { return false };
        let example = Raw::EMPTY;
        let spot = Spot { node: Node::Primitive(&example, ty), parent: Some((holder, self.info)), place: holder.place };
        self.is_plain
            && self.has_no_rules_as_a_list()
            && self.state(program, &self.seed, &spot).is_some_and(|state| state.is_inert)
    }

    /// See [`Step::straight`]. The holder has a value in the field.
    pub fn straight_state(&self, program: &'static Program, holder: &Spot<'_, '_>, index: usize) -> Compiled {
        let node = holder.node.holder()?.field(index).get(0)?;
        let is_straight = matches!((node, &self.seed.states), (Node::Element(_), States::OfSoleType(_)))
            && self.is_ordinary
            && !self.may_hold_resource
            && self.has_no_rules_as_a_list();
        let spot = Spot { node, parent: Some((holder, self.info)), place: holder.place };
        is_straight.then(|| self.state(program, &self.seed, &spot))?
    }

    /// Whether any number of values but none will do.
    fn has_no_rules_as_a_list(&self) -> bool {
        self.slicings.is_empty() && self.min <= 1 && self.max >= if self.info.list { usize::MAX } else { 1 }
    }

    /// The state of the value at the spot.
    #[inline(always)]
    pub fn state(&self, program: &'static Program, seed: &Seed, spot: &Spot<'_, '_>) -> Compiled {
        let make = || program.state(spot, self.rules, &seed.applied);
        match &seed.states {
            States::OfSoleType(state) => *state.get_or_init(|| make().flatten()),
            States::ByType(states) => *states.find_or_add(type_key(spot.node), make)?,
        }
    }

    /// The seed of a value that is also in the slice whose rules are at this address.
    #[inline(always)]
    pub fn in_slice<'f>(&'f self, seed: &'f Seed, slice: usize) -> Option<&'f Seed> {
        seed.in_slice.find_or_add(slice, || {
            take_room()?;
            let found = self.slicings.iter().find_map(|slicing| slice_at(slicing.by, slice))?;
            Some(Seed::new(self.info, seed.applied.iter().copied().chain([found]).collect(), 1))
        })
    }
}

impl Seed {
    fn new(field: &FieldInfo, applied: Box<[Applied<'static>]>, slices: usize) -> Self {
        let states = match field.types {
            [TypeRef::Resource] => States::ByType(ByNumber::new(64)),
            [_] => States::OfSoleType(OnceLock::new()),
            types => States::ByType(ByNumber::new(types.len().min(16))),
        };
        Self { applied, states, in_slice: ByNumber::new(slices) }
    }
}

/// The slice or reslice whose rules are at this address.
fn slice_at(sliced: Applied<'static>, wanted: usize) -> Option<Applied<'static>> {
    let mut slices = sliced.rules.slices.iter().map(|(_, slice)| sliced.with(slice));
    slices.find_map(|slice| if address(slice.rules) == wanted { Some(slice) } else { slice_at(slice, wanted) })
}
