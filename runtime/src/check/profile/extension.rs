//! An extension's URL, which names the definition that it must meet.

use super::{Gather, extension_context, extension_count};
use crate::check::base::uri::is_absolute;
use crate::check::missing::not_loaded;
use crate::check::{Applied, Spot};
use crate::model::Element;
use crate::report::{Issue, IssueCode, Step};

/// Makes an extension's definition active, and checks that the extension may be where it is.
pub(super) fn add<'s, 'a: 's, 'r: 'a>(
    active: &mut impl Gather<'s, 'a, 'r>,
    spot: &Spot<'_, 'a>,
    element: &'a dyn Element,
    url: usize,
) {
    let Some(url) = element.text_at(url) else { return };
    if !is_absolute(url) {
        return check_part(active, spot);
    }
    if memchr::memchr(b'|', url.as_bytes()).is_some() {
        return wrong_url(
            active,
            IssueCode::ExtensionUrl,
            "an extension's URL can have no version: leave out `|…`".into(),
        );
    }
    // A slice may already have brought in the definition, perhaps in another version.
    let brought = active.rules().iter().find(|by| by.profile.url == url && by.is_root()).copied();
    let Some(by) = brought.or_else(|| active.scope().exact(url).map(Applied::root)) else {
        if active.scope().core.is_some_and(|core| core.knows_release_of(url)) {
            let message = "this cross-version extension names no element of that FHIR release: after `extension-`, \
                           write the element's path in the type that defines it, such as `Encounter.plannedStartDate`";
            return wrong_url(active, IssueCode::ExtensionUrl, message.into());
        }
        if !active.found().is_quiet() && !active.rules().iter().any(|by| by.rules.child("url").is_some()) {
            let scope = active.scope();
            let reason = || not_loaded(scope, "extension", url);
            active.found().note(None, IssueCode::UncheckedExtension, reason);
        }
        return;
    };
    if by.profile.type_name().is_some_and(|name| name != "Extension") {
        return wrong_url(active, IssueCode::ExtensionUrl, "this is the URL of a profile, not of an extension".into());
    }
    if brought.is_none() {
        let known = active.rules().len();
        active.activate(by);
        active.follow_links(spot, known);
    }
    if let Some((host, field)) = spot.parent {
        extension_context::check(active.cx(), (host, spot.node), field, by, active.found());
        extension_count::check(active.cx(), spot, by, active.found());
    }
}

/// Only a part of a complex extension may have a relative URL, and then one that the definition names.
fn check_part<'s, 'a: 's, 'r: 'a>(active: &mut impl Gather<'s, 'a, 'r>, spot: &Spot<'_, 'a>) {
    let Some((host, _)) = spot.parent else { return };
    if host.node.type_name() != "Extension" {
        return wrong_url(active, IssueCode::ExtensionUrl, "an extension's URL must be absolute".into());
    }
    let Some(list) = list_without_slice(active.rules()) else { return };
    if host.node.child_text("url") == Some(&list.profile.url) {
        let names: Vec<_> = list.rules.slices.iter().map(|(name, _)| format!("`{name}`")).collect();
        let message = format!("{} defines no such part: expected one of {}", list.profile.url, names.join(", "));
        wrong_url(active, IssueCode::ExtensionPart, message);
    }
}

/// Whether a part of a complex extension under these rules may have any relative URL.
pub(crate) fn takes_any_part(rules: &[Applied<'_>]) -> bool {
    list_without_slice(rules).is_none()
}

/// The rules of the whole list are active for each part, and those of a slice only for its own.
fn list_without_slice<'r>(rules: &[Applied<'r>]) -> Option<Applied<'r>> {
    let list = *rules.iter().find(|by| !by.rules.slices.is_empty())?;
    let is_slice = |by: &Applied<'r>| list.rules.slices.iter().any(|(_, slice)| std::ptr::eq(slice, by.rules));
    (!rules.iter().any(is_slice)).then_some(list)
}

#[cold]
fn wrong_url<'s, 'a: 's, 'r: 'a>(active: &mut impl Gather<'s, 'a, 'r>, code: IssueCode, message: String) {
    active.found().report(None, Issue::error(code, message).at(Step::named("url")));
}
