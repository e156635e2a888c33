//! Messages for names that are nearly right.

use super::json::Keys;
use super::retired::RETIRED;
use crate::model::{TypeInfo, Version};
use crate::report::{Issue, IssueCode, Step, quoted_name};
use crate::text::nearest;

/// The error for a property or an XML element that the type does not have.
#[cold]
pub fn unknown_element(info: &'static TypeInfo, name: &str) -> Issue {
    let bare = name.strip_prefix('_').unwrap_or(name);
    let keys = Keys::of(info);
    let is_choice_of = |stem: &str| {
        bare.strip_prefix(stem).is_some_and(|rest| rest.is_empty() || rest.starts_with(char::is_uppercase))
    };
    let hint = if let Some(hint) = other_release(info.version, &format!("{}.{bare}", info.path)) {
        hint
    } else if let Some(near) = nearest(bare, keys.properties().map(|(_, name)| name)) {
        format!("did you mean `{near}`?")
    } else if let Some(choice) = info.fields.iter().find(|field| field.choice && is_choice_of(field.name)) {
        let allowed: Vec<_> =
            keys.properties().filter(|(field, _)| field.name == choice.name).map(|(_, name)| name).collect();
        let more = if allowed.len() > 12 { ", …" } else { "" };
        format!("`{}[x]` is written as one of {}{more}", choice.name, allowed[..allowed.len().min(12)].join(", "))
    } else {
        "remove it, or move its content to an extension".into()
    };
    let message = format!("{} has no element of this name: {hint}", info.path);
    Issue::error(IssueCode::UnknownElement, message).at(Step::named(quoted_name(name)))
}

/// The error for a resource type that the release does not have.
#[cold]
pub fn unknown_resource(version: &Version, name: &str) -> Issue {
    let hint = other_release(version, name)
        .or_else(|| {
            nearest(name, version.resources.iter().map(|info| info().name)).map(|n| format!("did you mean `{n}`?"))
        })
        .unwrap_or_else(|| "expected a name such as `Patient`".into());
    Issue::error(IssueCode::ResourceType, format!("the resource type is not one of FHIR {}: {hint}", version.id))
}

/// Says which other releases have a resource or an element, if any does.
fn other_release(version: &Version, path: &str) -> Option<String> {
    let finder = memchr::memmem::Finder::new(path);
    let is_in = |names: &str| {
        let is_edge = |at: usize| names.as_bytes().get(at).is_none_or(|byte| *byte == b' ');
        finder.find_iter(names.as_bytes()).any(|at| is_edge(at.wrapping_sub(1)) && is_edge(at + path.len()))
    };
    let retired = RETIRED.iter().find(|(_, names)| is_in(names)).map(|(release, _)| release);
    match (version.foreign.iter().find(|(_, names)| !names.is_empty() && is_in(names)), retired) {
        (Some((release, _)), _) => {
            let too = retired.map(|old| format!(" ({old} had it too)")).unwrap_or_default();
            Some(format!("FHIR {release} has it, so this may be an {release} resource read as {}{too}", version.id))
        }
        (None, Some(old)) => Some(format!("FHIR {old} had it: if the resource is {old}, convert it to R4 or later")),
        (None, None) => None,
    }
}
