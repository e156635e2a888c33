//! An element's id is unique within its resource.

use std::cell::RefCell;
use std::collections::HashSet;

use crate::check::{Findings, Spot};
use crate::model::Node;
use crate::report::{Issue, IssueCode, Step};

/// The ids seen so far, each with the address of its resource.
#[derive(Default)]
pub(crate) struct ElementIds<'a>(RefCell<Option<HashSet<(usize, &'a str)>>>);

impl<'a> ElementIds<'a> {
    #[cold]
    pub(super) fn check(&self, spot: &Spot<'_, 'a>, found: &mut Findings) {
        let (node, resource) = (spot.node, spot.place.resource);
        // A differential and a snapshot share their ids, and have invariants of their own for them.
        if node.is_resource() || resource.is_some_and(|resource| resource.type_name() == "StructureDefinition") {
            return;
        }
        let is_new = |id| self.0.borrow_mut().get_or_insert_default().insert((resource.map_or(0, Node::address), id));
        if node.child_text("id").is_some_and(|id| !is_new(id)) {
            let message = "another element of this resource has this id: give each its own";
            found.report(None, Issue::error(IssueCode::ElementId, message).at(Step::named("id")));
        }
    }
}
