//! The state that an extension's URL leads to, where the types around it settle that it may be there.

use std::sync::OnceLock;

use super::chain::{Chain, address, spread};
use super::program::{Program, take_room, type_key};
use super::state::State;
use crate::check::base::uri::is_absolute;
use crate::check::profile::{is_placed_by_type, takes_any_part};
use crate::check::{Applied, Spot};
use crate::text::hash_of_word;

const CHAINS: usize = 32;

/// For one state of an extension: the loaded definitions that were met in it.
#[derive(Default)]
pub(super) struct Extensions {
    known: OnceLock<Box<[Chain<Known>; CHAINS]>>,
    takes_any_part: OnceLock<bool>,
}

struct Known {
    url: &'static str,
    around: Around,
    /// `None` if it takes the full checker's functions.
    state: Option<&'static State>,
}

/// The extension's field and its host's type, then the host's field and the type that has that.
type Around = [usize; 4];

/// The state of the extension at the spot, with all that its URL demands. `None` if that takes the general way.
#[inline(never)]
pub(super) fn state_for(
    program: &'static Program,
    state: &'static State,
    spot: &Spot<'_, '_>,
    url: &str,
) -> Option<&'static State> {
    let ((host, field), own) = (spot.parent?, &state.extensions);
    if !is_absolute(url) {
        let is_part = host.node.type_name() == "Extension";
        return (is_part && *own.takes_any_part.get_or_init(|| takes_any_part(&state.expansion.applied)))
            .then_some(state);
    }
    host.place.resource?;
    let (outer_field, outer) = host.parent.map_or((0, 0), |(outer, field)| (address(field), type_key(outer.node)));
    let around = [address(field), type_key(host.node), outer_field, outer];
    let chains = own.known.get_or_init(|| Box::new([const { Chain::new() }; CHAINS]));
    let chain = chains.get((hash_of_word(url) ^ spread(around[1] ^ outer_field)) % CHAINS)?;
    let is_it = |known: &Known| known.around == around && known.url == url;
    if let Some(known) = chain.find(is_it) {
        return known.state;
    }
    if memchr::memchr(b'|', url.as_bytes()).is_some() {
        return None;
    }
    let brought = state.expansion.applied.iter().find(|by| by.profile.url == url && by.is_root()).copied();
    let Some(by) = brought.or_else(|| program.scope().exact(url).map(Applied::root)) else {
        return (!program.version.core.knows_release_of(url)).then_some(state);
    };
    let make = || {
        take_room()?;
        let is_sound = by.profile.type_name() == Some("Extension") && is_placed_by_type(host, field, by.profile);
        let next = if brought.is_some() { Some(state) } else { state.with_named(program, spot, by) };
        let state = next.filter(|next| is_sound && next.expansion.choices.is_empty());
        (by.profile.url == url).then_some(Known { url: &by.profile.url, around, state })
    };
    chain.find_or_add(is_it, make)?.state
}
