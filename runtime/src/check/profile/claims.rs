//! The profiles that a resource must meet by its own account: those that it claims, its guides' global ones, and
//! that of a vital sign.

use super::{Gather, vital_signs};
use crate::check::missing::not_loaded;
use crate::check::{Applied, Spot};
use crate::model::{Element, Node};
use crate::report::{Issue, IssueCode, Step};
use crate::rules::core_type_name;

/// Makes those profiles active.
pub(super) fn add<'s, 'a: 's, 'r: 'a>(
    active: &mut impl Gather<'s, 'a, 'r>,
    spot: &Spot<'_, 'a>,
    resource: &'a dyn Element,
    meta: usize,
) {
    let (scope, known) = (active.scope(), active.rules().len());
    for guide in active.guides().iter().copied().chain(scope.own) {
        if let Some(all) = guide.global(resource.info().name) {
            active.activate(Applied::root((all, guide)));
        }
    }
    let vital_sign = (resource.info().name == "Observation").then(|| vital_signs::profile_of(spot.node)).flatten();
    if let Some(profile) = vital_sign.and_then(|url| scope.exact(url)) {
        active.activate(Applied::root(profile));
    }
    if let Some(meta) = resource.field(meta).get(0) {
        for (index, url) in meta.children("profile").enumerate() {
            let mark = active.found().issues.mark();
            url.text().into_iter().for_each(|url| add_claimed(active, spot.node, url));
            active.found().issues.within(mark, || Step::item("profile", index));
            active.found().issues.within(mark, || Step::named("meta"));
        }
    }
    active.follow_links(spot, known);
}

/// Applies a profile that `meta.profile` names.
fn add_claimed<'s, 'a: 's, 'r: 'a>(active: &mut impl Gather<'s, 'a, 'r>, node: Node<'a>, url: &str) {
    // Without a version, the claim is met by whichever version is being checked already.
    let is_claimed = |by: &Applied<'r>| {
        url.strip_prefix(&*by.profile.url)
            .is_some_and(|rest| rest.is_empty() || rest.strip_prefix('|') == Some(&by.profile.version))
            && by.is_root()
    };
    if active.rules().iter().any(is_claimed) {
        return;
    }
    match (active.scope().exact(url), core_type_name(url)) {
        (Some(profile), _) => active.apply(node, Applied::root(profile)),
        (None, Some(name)) if node.is_a(name) => {}
        (None, Some(name)) if active.cx().links.resource_named(name).is_some() => {
            let message = format!("this names another resource type: expected a profile of {}", node.type_name());
            active.found().report(None, Issue::error(IssueCode::StructureType, message));
        }
        (None, _) => {
            let scope = active.scope();
            active.found().note(None, IssueCode::UncheckedProfile, || not_loaded(scope, "profile", url))
        }
    }
}
