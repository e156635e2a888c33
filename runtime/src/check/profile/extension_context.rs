//! Where an extension may be used: its contexts, and whether it is a modifier.

use std::collections::HashSet;

use super::context_paths;
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::{FieldInfo, Node};
use crate::report::{Issue, IssueCode};
use crate::rules::{Definition, core_type_name};

/// Checks the place of an extension, in this field of its host, against its definition.
pub(super) fn check<'a>(
    cx: &Context<'a>,
    (host, extension): (&Spot<'_, 'a>, Node<'a>),
    field: &FieldInfo,
    by: Applied<'a>,
    found: &mut Findings,
) {
    let Definition { url, modifier, contexts, .. } = by.profile;
    let fault = |message| Issue::error(IssueCode::ExtensionContext, message);
    match (field.name, modifier) {
        ("extension", true) => found.report(
            Some(by),
            Issue::error(IssueCode::ExtensionModifier, format!("{url} is a modifier: put it in `modifierExtension`")),
        ),
        ("modifierExtension", false) => found.report(
            Some(by),
            Issue::error(IssueCode::ExtensionModifier, format!("{url} is no modifier: put it in `extension`")),
        ),
        _ => {}
    }
    if is_stated_value(host) {
        return;
    }
    let contexts = contexts.iter().map(|context| context.split_once(':').unwrap_or(("", context)));
    let places = contexts.clone().filter(|(kind, _)| *kind != "invariant");
    let (mut fits, mut unknown) = (places.clone().next().is_none(), false);
    for (kind, expression) in places.clone() {
        let verdict = match kind {
            "element" => match expression.rsplit_once('#') {
                Some((profile, id)) if is_at(host, id) => lies_in(cx, host, profile, by),
                Some(_) => Some(false),
                None => Some(is_at(host, expression)),
            },
            "extension" => Some(is_in_extension(host, expression)),
            "" => None,
            // A datatype on its own may yet be put anywhere.
            _ if host.place.resource.is_none() => Some(true),
            _ => context_paths::selects(cx, host, expression, by),
        };
        (fits, unknown) = (verdict == Some(true), unknown || verdict.is_none());
        if fits {
            break;
        }
    }
    if !fits && unknown {
        found.note(Some(by), IssueCode::UncheckedRule, || format!("a context of {url} cannot be evaluated"));
    } else if !fits {
        let mut seen = HashSet::new();
        let places: Vec<_> = places.map(|(_, expression)| expression).filter(|at| seen.insert(*at)).collect();
        found.report(Some(by), fault(format!("{url} is not allowed here: it belongs on {}", places.join(" or "))));
    }
    for (_, expression) in contexts.filter(|(kind, _)| *kind == "invariant") {
        match context_paths::holds(cx, (host, extension), expression, by) {
            Some(true) => {}
            Some(false) => found.report(Some(by), fault(format!("{url} is allowed only where `{expression}` holds"))),
            None => found.note(Some(by), IssueCode::UncheckedRule, || {
                format!("the context invariant `{expression}` cannot be evaluated")
            }),
        }
    }
}

/// Whether [`check`] finds no fault, for any host of this type in this field of a value of its parent's type.
pub(crate) fn is_placed_by_type(host: &Spot<'_, '_>, field: &FieldInfo, definition: &Definition) -> bool {
    let is_near = |id: &str| {
        matches!(host.node, Node::Element(element) if element.info().path == id)
            || !id.contains('#') && id.matches('.').count() < 2 && is_at(host, id)
    };
    let contexts = || definition.contexts.iter();
    definition.modifier == (field.name == "modifierExtension")
        && !contexts().any(|context| context.starts_with("invariant:"))
        && (contexts().len() == 0 || contexts().filter_map(|context| context.strip_prefix("element:")).any(is_near))
}

/// Whether the nearest value of a profile's type around this one meets that profile, if it was loaded.
fn lies_in<'a>(cx: &Context<'a>, host: &Spot<'_, 'a>, profile: &str, by: Applied<'a>) -> Option<bool> {
    let Some(found) = cx.scope_of(by).definition(profile) else { return core_type_name(profile).map(|_| true) };
    let owner = host.outwards().find(|spot| found.0.applies_to(spot.node));
    Some(owner.is_none_or(|owner| cx.meets(owner, Applied::root(found)).is_ok()))
}

/// Whether a value is one that an element definition states for some other place, whose extensions it may have.
fn is_stated_value(spot: &Spot<'_, '_>) -> bool {
    spot.parent.is_some_and(|(parent, field)| {
        field.choice
            && matches!(parent.node, Node::Element(holder) if holder.info().path.starts_with("ElementDefinition"))
    })
}

/// Whether a value is the element that an id such as `Patient.contact.name` or `HumanName` names.
fn is_at(spot: &Spot<'_, '_>, id: &str) -> bool {
    let node = spot.node;
    let Some((before, last)) = id.rsplit_once('.') else {
        let is_canonical =
            || node.holder().is_some_and(|h| ["url", "status", "date"].iter().all(|f| h.info().field(f).is_some()));
        return match id {
            // By long practice `Element` means anywhere, resources included.
            "Element" | "Any" | "Base" => true,
            "CanonicalResource" | "MetadataResource" => node.is_resource() && is_canonical(),
            _ => node.is_a(id) || spot.parent.is_none() && !node.is_resource() && id.ends_with("Element"),
        };
    };
    if matches!(node, Node::Element(element) if element.info().path == id) {
        return true;
    }
    let name = last.split(':').next().unwrap_or(last).trim_end_matches("[x]");
    match spot.parent {
        Some((parent, field)) => {
            let names_type = || field.variant_named(name).and_then(|at| field.types.get(at)).map(|ty| ty.name());
            (field.name == name || names_type() == Some(node.type_name())) && is_at(parent, before)
        }
        // A datatype on its own may yet be put anywhere.
        None => !node.is_resource(),
    }
}

/// Whether a value is the extension with this URL, or its value. `url#part` names a part of a complex extension.
fn is_in_extension(spot: &Spot<'_, '_>, canonical: &str) -> bool {
    let url = canonical.split('|').next().unwrap_or(canonical);
    let is_it = |spot: &Spot<'_, '_>| {
        let has_url =
            |spot: &Spot<'_, '_>, url| spot.node.type_name() == "Extension" && spot.node.child_text("url") == Some(url);
        match url.split_once('#') {
            Some((url, part)) => has_url(spot, part) && spot.parent.is_none_or(|(parent, _)| has_url(parent, url)),
            None => has_url(spot, url),
        }
    };
    is_it(spot)
        || spot.parent.map_or(!spot.node.is_resource(), |(parent, field)| field.name == "value" && is_it(parent))
}
