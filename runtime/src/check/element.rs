//! Rules for elements that the specification gives in words: unique ids, and the size of an attachment.

use super::address;
use super::plan::text_at;
use super::walk::{Checker, Spot};
use crate::primitive::lexical::count;
use crate::report::{Issue, IssueKind, Step};
use crate::view::Element;

impl<'a> Checker<'a> {
    /// An element's id is unique within its resource.
    #[cold]
    pub(super) fn element_id(&mut self, spot: &Spot<'_, 'a>) {
        let (node, resource) = (spot.node, spot.place.resource);
        // A differential and a snapshot share their ids, and have invariants of their own for them.
        if node.is_resource() || resource.is_some_and(|resource| resource.type_name() == "StructureDefinition") {
            return;
        }
        if node.child_text("id").is_some_and(|id| !self.ids.insert((resource.map_or(0, address), id))) {
            let message = "another element of this resource has this id: give each its own";
            self.report(None, Issue::error(IssueKind::Structure, message).at(Step::named("id")));
        }
    }

    /// `size` is the number of bytes that `data` stands for.
    pub(super) fn attachment(&mut self, element: &dyn Element, data: usize, size: usize) {
        let (Some(data), Some(size)) = (text_at(element, data), text_at(element, size)) else { return };
        let letters = count(data.as_bytes(), |byte| (byte > b' ') & (byte != b'='));
        if size.parse::<u64>().is_ok_and(|size| size != letters as u64 * 3 / 4) {
            let message = "the size must be the number of bytes in `data`, before it is written as base64";
            self.report(None, Issue::error(IssueKind::Structure, message).at(Step::named("size")));
        }
    }
}
