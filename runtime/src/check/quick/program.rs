//! The states of one profile and its guides, each made once and kept for the life of the process.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Question;
use super::chain::{ByNumber, Chain, address, spread};
use super::expansion::Expansion;
use super::state::State;
use crate::check::plan::Rule;
use crate::check::{Applied, Spot};
use crate::model::{Node, Version};
use crate::rules::{Definition, Guide, Scope};

/// How many more programs, states and links between them may be made. Input can combine profiles in very many ways, and
/// this bounds the memory that it can claim so. What finds no room goes to the full checker.
static ROOM: AtomicUsize = AtomicUsize::new(200_000);

static PROGRAMS: [Chain<Program>; 256] = [const { Chain::new() }; 256];

/// A state, or `None` for a kind of value that cannot be valid.
pub(super) type Compiled = Option<&'static State>;

pub(super) struct Program {
    pub profile: Option<&'static Definition>,
    pub guides: Box<[&'static Guide]>,
    pub version: &'static Version,
    /// Every guide of its scope, in order.
    pub all_guides: Box<[&'static Guide]>,
    roots: ByNumber<Compiled>,
    states: Mutex<HashMap<Vec<usize>, Compiled>>,
}

impl Program {
    #[inline]
    pub fn of(question: &Question<'_>, version: &'static Version) -> Option<&'static Self> {
        let Question { profile, guides, .. } = *question;
        let is_it = |program: &Self| {
            program.profile.map(address) == profile.map(address)
                && std::ptr::eq(program.version, version)
                && program.guides.iter().copied().map(address).eq(guides.iter().copied().map(address))
        };
        let key = guides.iter().fold(profile.map_or(0, address), |key, guide| key ^ address(*guide));
        let make = || {
            let roots = ByNumber::new(if profile.is_some() { 1 } else { 128 });
            let (own, core): (_, &Guide) = (profile.and_then(|profile| profile.guide), version.core);
            let all_guides = own.into_iter().chain(guides.iter().copied()).chain([core]).collect();
            take_room().map(|()| Self {
                profile,
                guides: guides.into(),
                version,
                all_guides,
                roots,
                states: Mutex::default(),
            })
        };
        PROGRAMS.get(spread(key) % PROGRAMS.len())?.find_or_add(is_it, make)
    }

    #[inline]
    pub fn scope(&'static self) -> Scope<'static> {
        let own = self.profile.and_then(|profile| profile.guide);
        Scope { own, others: &self.guides, core: Some(self.version.core) }
    }

    /// The state of the value that is checked.
    #[inline]
    pub fn root(&'static self, spot: &Spot<'_, '_>) -> Compiled {
        let make = || {
            let scope = self.scope();
            let applied =
                self.profile.map(|profile| Applied { rules: profile.rules(), profile, guide: scope.home(profile) });
            let can_be_valid = scope.guides().all(|guide| guide.fault().is_none())
                && self.profile.is_none_or(|profile| profile.applies_to(spot.node));
            if can_be_valid { self.state(spot, &[], applied.as_slice()) } else { Some(None) }
        };
        *self.roots.find_or_add(type_key(spot.node), make)?
    }

    /// The state of every value that is of this one's type and in its field, under these rules. `None` if there is no room.
    #[cold]
    pub fn state(
        &'static self,
        spot: &Spot<'_, '_>,
        field_rules: &'static [Rule],
        applied: &[Applied<'static>],
    ) -> Option<Compiled> {
        take_room()?;
        // Under no rules at all, one state serves a type wherever it is.
        let is_free = applied.is_empty() && field_rules.is_empty();
        let field = spot.parent.map_or(0, |(_, field)| if is_free { 1 } else { address(field) });
        let mut key = vec![type_key(spot.node), field];
        key.extend(applied.iter().flat_map(|by| [address(by.rules), address(by.profile), by.guide.map_or(0, address)]));
        let make = || State::new(self, spot, field_rules, Expansion::default().with(self.scope(), spot, applied)?);
        Some(*self.states.lock().ok()?.entry(key).or_insert_with(make))
    }
}

/// What tells a value's type from all others.
#[inline(always)]
pub(super) fn type_key(node: Node<'_>) -> usize {
    match node {
        Node::Primitive(_, ty) => ty as usize,
        Node::Element(element) => address(element.info()),
    }
}

/// Counts one more thing that is kept, if there is room for it.
pub(super) fn take_room() -> Option<()> {
    ROOM.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |room| room.checked_sub(1)).ok().map(drop)
}
