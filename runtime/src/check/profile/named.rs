//! The definitions that a value itself names: a resource's profiles, or an extension's definition.

use super::{claims, extension};
use crate::check::plan::{Holder, Role};
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::Node;
use crate::rules::{Guide, Scope};

/// What gathers the rules for one value: the full checker's stack, or the quick path's state. Rules live for `'r`.
pub(crate) trait Gather<'s, 'a, 'r: 'a> {
    fn cx(&self) -> &'s Context<'a>;
    fn found(&mut self) -> &mut Findings;
    /// Where the URLs in the value are looked up.
    fn scope(&self) -> Scope<'r>;
    /// The guides of the request.
    fn guides(&self) -> &'r [&'r Guide];
    /// The rules so far. Those whose links are not followed yet may be left out.
    fn rules(&self) -> &[Applied<'r>];
    /// Makes rules hold for the value, unless they already do.
    fn activate(&mut self, applied: Applied<'r>);
    /// Makes a whole profile hold, if the value is of its type.
    fn apply(&mut self, node: Node<'a>, applied: Applied<'r>);
    /// Adds everything that the rules after the first `known` link to.
    fn follow_links(&mut self, spot: &Spot<'_, 'a>, known: usize);
}

/// Makes those definitions hold for the value.
#[inline]
pub(crate) fn add_named_by<'s, 'a: 's, 'r: 'a>(
    active: &mut impl Gather<'s, 'a, 'r>,
    spot: &Spot<'_, 'a>,
    holder: Holder<'a>,
) {
    match holder.plan.role {
        Role::Resource { meta, .. } => claims::add(active, spot, holder.element, meta),
        Role::Extension { url } => extension::add(active, spot, holder.element, url),
        _ => {}
    }
}
