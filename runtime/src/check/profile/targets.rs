//! The types and profiles that a profile allows a reference's target to have.

use crate::check::base::wrong_kind;
use crate::check::trial::describe_faults;
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::Node;
use crate::report::{Issue, IssueCode};
use crate::rules::core_type_name;

/// Checks a reference's target against a list of target profiles and core types.
pub(crate) fn check<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    by: Applied<'a>,
    urls: &'a [String],
    found: &mut Findings,
) {
    // A canonical names a definition, which is not part of the value.
    let Node::Element(_) = spot.node else { return };
    let Some(kind) = cx.links.kind_of_target(spot.node, spot.place) else { return };
    let scope = cx.scope_of(by);
    let kind_of = |url: &'a String| scope.definition(url).map_or(core_type_name(url), |(known, _)| known.type_name());
    if urls.iter().any(|url| core_type_name(url).is_some_and(|name| kind.is_a(name))) {
        return;
    }
    let fitting = urls.iter().filter_map(|url| scope.definition(url));
    let mut fitting = fitting.filter(|(known, _)| known.type_name().is_none_or(|name| kind.is_a(name))).peekable();
    let has_profile = fitting.peek().is_some();
    let mut faults = Vec::new();
    if has_profile {
        let Some((target, place)) = cx.links.resolve(spot.node, spot.place) else { return };
        for applied in fitting.map(Applied::root) {
            match cx.follow(target, &place, |target| cx.meets(target, applied)) {
                Some(Err(fault)) => faults.push((applied, fault)),
                Some(Ok(())) | None => return,
            }
        }
    }
    // A profile that was not loaded might be of any type: its URL says nothing about that.
    if let Some(url) = urls.iter().find(|url| kind_of(url).is_none()) {
        return found.profile_not_loaded(scope, by, url);
    }
    let issue = if has_profile {
        let urls: Vec<_> = faults.iter().map(|(applied, _)| &*applied.profile.url).collect();
        let message = format!("its target must meet {}{}", urls.join(" or "), describe_faults(&faults, found));
        Issue::error(IssueCode::ReferenceProfile, message)
    } else {
        let mut kinds: Vec<_> = urls.iter().filter_map(kind_of).collect();
        kinds.dedup();
        wrong_kind(kind.name, &kinds)
    };
    found.report(Some(by), issue);
}
