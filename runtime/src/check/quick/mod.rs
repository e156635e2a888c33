//! The quick path: a program, compiled from the rules, that answers only "valid" or "unsure".
//!
//! Nearly all input is valid, and needs no report. The full checker works out for each value which rules hold there;
//! here that is done once, for each [`State`](state::State) that a value can be in, and what is left are masks, constants and
//! direct tests. A rule that has no quicker form is run by the full checker's own function. Nothing here refuses a value.
//!
//! A program grows as new kinds of value are met. It keeps what follows from the rules, and nothing of any input.

mod chain;
mod expansion;
mod extensions;
mod field;
mod invariants;
mod named;
mod program;
mod run;
mod short;
mod sign;
mod slicing;
mod state;
mod value_test;

use program::Program;

use super::{Labels, Request, check};
use crate::format::Origin;
use crate::model::Node;
use crate::report::Report;
use crate::rules::{Definition, Guide};
use crate::text::Limits;

/// Whether a value has errors, asked of definitions that last as long as the process.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// A profile that it must meet, besides its base type and the known ones in its `meta.profile`.
    pub profile: Option<&'static Definition>,
    /// Where URLs are looked up, after the profile's own guide and before the release's core.
    pub guides: &'a [&'static Guide],
    /// What is known of the value already.
    pub origin: Origin,
    /// The bounds on work.
    pub limits: &'a Limits,
}

impl Question<'_> {
    /// Finds the value's errors: by the quick path if it has none, and else by the full checker.
    ///
    /// # Errors
    /// The full checker's report, without warnings and notes.
    #[inline]
    pub fn settle(&self, node: Node<'_>, mut labels: Option<&mut Labels>) -> Result<(), Report> {
        if self.is_surely_valid(node, labels.as_deref_mut()) {
            return Ok(());
        }
        self.check_in_full(node, labels).into_result().map(drop)
    }

    /// The quick path alone. If it says yes, the full checker finds no error; if not, nothing is known.
    pub fn is_surely_valid(&self, node: Node<'_>, labels: Option<&mut Labels>) -> bool {
        // Steps are counted too roughly here to tell whether a tight bound on them is kept.
        let (limits, usual) = (self.limits, Limits::DEFAULT);
        let has_room = limits.path_steps >= usual.path_steps && limits.document_steps >= usual.document_steps;
        let program = node.holder().filter(|_| has_room).and_then(|holder| Program::of(self, holder.info().version));
        program.is_some_and(|program| run::accepts(program, self, node, labels))
    }

    /// The full checker alone, for errors only.
    #[inline(never)]
    pub fn check_in_full(&self, node: Node<'_>, labels: Option<&mut Labels>) -> Report {
        check(node, &self.request(self.profile.as_slice(), self.guides), labels)
    }

    /// The same question to the full checker, with these lists as its profile and its guides.
    pub(crate) fn request<'r>(&'r self, profiles: &'r [&'r Definition], guides: &'r [&'r Guide]) -> Request<'r> {
        let (just_read, limits) = (self.origin != Origin::Made, self.limits);
        Request { profiles, guides, just_read, errors_only: true, limits, terminology: None }
    }
}
