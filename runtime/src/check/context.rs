//! What every rule may look at during one check.

use std::cell::Cell;

use super::answers::Questionnaires;
use super::base::ElementIds;
use super::lazy::Lazy;
use super::links::Links;
use super::profile::{ContextPaths, Surplus};
use super::trial::Verdicts;
use super::{Applied, Request};
use crate::invariant::Memo;
use crate::rules::Scope;
use crate::text::FhirVersion;

/// The request, the definitions and the indexes of one check. Nothing in it outlives the check or leaves its thread.
pub(crate) struct Context<'a> {
    pub request: &'a Request<'a>,
    /// Where the URLs in the value itself are looked up.
    pub scope: Scope<'a>,
    pub links: &'a Links<'a>,
    pub memo: Lazy<Memo>,
    /// The steps of all evaluations so far.
    pub spent: Cell<u64>,
    pub(super) context_paths: Lazy<ContextPaths>,
    pub depth: Depth,
    pub(super) verdicts: Lazy<Verdicts>,
    pub(super) ids: Lazy<ElementIds<'a>>,
    pub(super) questionnaires: Lazy<Questionnaires>,
    pub(super) surplus: Lazy<Surplus>,
}

/// How deep the walks of one check are, which bounds the stack.
#[derive(Default)]
pub(crate) struct Depth {
    /// How far the value in hand is from the root, or from the target of the reference being followed.
    pub here: Cell<usize>,
    /// How deep the walk already was where references were followed.
    pub outer: Cell<usize>,
    /// Whether a chain of references was too long to follow.
    pub chain_was_cut: Cell<bool>,
    /// Whether some value is nested past the limit, so that nothing may recurse into it.
    pub is_past_limit: Cell<bool>,
}

impl Depth {
    pub fn total(&self) -> usize {
        self.here.get() + self.outer.get()
    }
}

impl<'a> Context<'a> {
    #[inline]
    pub fn new(request: &'a Request<'a>, scope: Scope<'a>, links: &'a Links<'a>) -> Self {
        let (memo, spent, context_paths, depth, verdicts, ids, questionnaires, surplus) = Default::default();
        Self { request, scope, links, memo, spent, context_paths, depth, verdicts, ids, questionnaires, surplus }
    }

    /// Where the links in some rules lead.
    pub fn scope_of(&self, by: Applied<'a>) -> Scope<'a> {
        self.scope.within(by.guide)
    }

    pub fn release(&self) -> FhirVersion {
        self.links.version.map_or(FhirVersion::R4, |version| version.id)
    }
}
