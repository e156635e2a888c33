//! Lends the checker's links, value sets and profiles to a user's own FHIRPath.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::links::{Links, Place};
use super::{Context, Request, Spot};
use crate::invariant::Env;
use crate::model::Node;
use crate::rules::Scope;

/// The surroundings of each value in one document.
pub(crate) struct Document<'c, 'a> {
    pub(crate) root: Node<'a>,
    cx: &'c Context<'a>,
    /// Where each value that can be a reference lies, by its identity. Made when the first reference is followed.
    places: OnceCell<HashMap<(usize, usize), Place<'a>>>,
}

impl<'a> Document<'_, 'a> {
    pub(crate) fn with<R>(root: Node<'_>, request: &Request<'_>, work: impl FnOnce(&Document<'_, '_>) -> R) -> R {
        let version = root.holder().map(|holder| holder.info().version);
        let own = request.profiles.iter().find_map(|profile| profile.guide);
        let scope = Scope { own, others: request.guides, core: version.map(|version| version.core) };
        let links = Links::new(version);
        work(&Document { root, cx: &Context::new(request, scope, &links), places: OnceCell::new() })
    }

    /// Asks the surroundings of a value, or else those of the root.
    pub(crate) fn ask<R>(&self, at: Option<Node<'a>>, question: impl FnOnce(&dyn Env<'a>) -> R) -> R {
        let found = at.and_then(|node| self.places.get_or_init(|| self.all_places()).get(&node.identity()).copied());
        let place = found.unwrap_or_else(|| self.cx.links.place_of_root(self.root));
        question(&self.cx.surroundings(&Spot { node: self.root, parent: None, place: &place }, None))
    }

    fn all_places(&self) -> HashMap<(usize, usize), Place<'a>> {
        let links = self.cx.links;
        let (mut places, mut pending) = (HashMap::new(), vec![(self.root, links.place_of_root(self.root))]);
        while let Some((node, place)) = pending.pop() {
            if node.text().is_some() || matches!(node.type_name(), "Reference" | "CodeableReference") {
                places.insert(node.identity(), place);
            }
            let spot = Spot { node, parent: None, place: &place };
            for (_, field, slot) in node.fields() {
                pending.extend(
                    slot.values().map(|child| (child, links.place_of_child(&spot, field, child).unwrap_or(place))),
                );
            }
        }
        places
    }
}
