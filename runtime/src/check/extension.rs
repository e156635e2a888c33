//! Extensions: each is checked against its definition, and its place against that definition's contexts.

use std::collections::HashSet;

use super::bundle::is_absolute;
use super::plan::text_at;
use super::walk::{Applied, Checker, Spot};
use crate::report::{Issue, IssueKind, Step};
use crate::rules::{Definition, core_type_name};
use crate::schema::FieldInfo;
use crate::view::{Element, Node};

impl<'a> Checker<'a> {
    pub(super) fn extension(&mut self, spot: &Spot<'_, 'a>, element: &'a dyn Element, url: usize, from: usize) {
        let Some(url) = text_at(element, url) else { return };
        let is_sliced = |this: &Self| this.active.iter().skip(from).any(|by| by.rules.child("url").is_some());
        if !is_absolute(url) {
            return self.part_of_extension(spot, from);
        }
        if memchr::memchr(b'|', url.as_bytes()).is_some() {
            let issue = Issue::error(IssueKind::Extension, "an extension's URL can have no version: leave out `|…`");
            return self.report(None, issue.at(Step::named("url")));
        }
        // A slice may already have brought in the definition, perhaps in another version.
        let active = self.active.iter().skip(from).find(|by| by.profile.url == url).copied();
        let found = active.or_else(|| self.scope.exact(url).map(Applied::root));
        let Some(by) = found.filter(|by| by.profile.type_name() == Some("Extension")) else {
            if found.is_some() {
                let issue = Issue::error(IssueKind::Extension, "this is the URL of a profile, not of an extension");
                self.report(None, issue.at(Step::named("url")));
            } else if !self.is_quiet() && !is_sliced(self) {
                self.note(None, || "the definition of this extension is not at hand".into());
            }
            return;
        };
        if active.is_none() {
            let start = self.active.len();
            self.activate(by, from);
            self.expand(spot, start, from);
        }
        if let Some((host, field)) = spot.parent {
            self.placement(host, field, by);
        }
    }

    /// Only a part of a complex extension may have a relative URL, and then one that the definition names.
    fn part_of_extension(&mut self, spot: &Spot<'_, 'a>, from: usize) {
        let Some((host, _)) = spot.parent else { return };
        let message = if host.node.type_name() != "Extension" {
            "an extension's URL must be absolute".into()
        } else {
            // The rules of the whole list are active for each part, and those of a slice only for its own.
            let mut rules = self.active.iter().skip(from);
            let Some(list) = rules.clone().find(|by| !by.rules.slices.is_empty()) else { return };
            let is_slice = |by: &Applied<'a>| list.rules.slices.iter().any(|(_, slice)| std::ptr::eq(slice, by.rules));
            let is_defined = host.node.child_text("url") == Some(&list.profile.url);
            if !is_defined || rules.any(is_slice) {
                return;
            }
            let names: Vec<_> = list.rules.slices.iter().map(|(name, _)| format!("`{name}`")).collect();
            format!("{} defines no such part: expected one of {}", list.profile.url, names.join(", "))
        };
        self.report(None, Issue::error(IssueKind::Extension, message).at(Step::named("url")));
    }

    fn placement(&mut self, host: &Spot<'_, 'a>, field: &FieldInfo, by: Applied<'a>) {
        let Definition { url, modifier, contexts, .. } = by.profile;
        let fault = |message| Issue::error(IssueKind::Extension, message);
        match (field.name, modifier) {
            ("extension", true) => {
                self.report(Some(by), fault(format!("{url} is a modifier: put it in `modifierExtension`")))
            }
            ("modifierExtension", false) => {
                self.report(Some(by), fault(format!("{url} is no modifier: put it in `extension`")))
            }
            _ => {}
        }
        if is_stated_value(host) {
            return;
        }
        let contexts = contexts.iter().filter_map(|context| context.split_once(':'));
        let places = contexts.clone().filter(|(kind, _)| *kind != "invariant");
        let (mut fits, mut unknown) = (places.clone().next().is_none(), false);
        for (kind, expression) in places.clone() {
            let verdict = match kind {
                "element" => match expression.rsplit_once('#') {
                    Some((profile, id)) if is_at(host, id) => self.lies_in(host, profile, by),
                    Some(_) => Some(false),
                    None => Some(is_at(host, expression)),
                },
                "extension" => Some(is_in_extension(host, expression)),
                // A datatype on its own may yet be put anywhere.
                _ if host.place.resource.is_none() => Some(true),
                _ => self.evaluate(host, &format!("$this in %resource.select({expression})"), by).flatten(),
            };
            (fits, unknown) = (verdict == Some(true), unknown || verdict.is_none());
            if fits {
                break;
            }
        }
        if !fits && unknown {
            self.note(Some(by), || format!("a context of {url} cannot be evaluated"));
        } else if !fits {
            let mut seen = HashSet::new();
            let places: Vec<_> = places.map(|(_, expression)| expression).filter(|at| seen.insert(*at)).collect();
            self.report(Some(by), fault(format!("{url} is not allowed here: it belongs on {}", places.join(" or "))));
        }
        for (_, expression) in contexts.filter(|(kind, _)| *kind == "invariant") {
            let quoted = super::bounds::literal(url);
            let expanded = expression.replace("%extension", &format!("%context.{}.where(url = {quoted})", field.name));
            match self.evaluate(host, &expanded, by).filter(|_| host.place.resource.is_some()) {
                Some(Some(true) | None) => {}
                Some(Some(false)) => {
                    self.report(Some(by), fault(format!("{url} is allowed only where `{expression}` holds")))
                }
                None => self.note(Some(by), || format!("the context invariant `{expression}` cannot be evaluated")),
            }
        }
    }

    /// Whether the nearest value of a profile's type around this one meets that profile, if it is at hand.
    fn lies_in(&mut self, host: &Spot<'_, 'a>, profile: &str, by: Applied<'a>) -> Option<bool> {
        let Some(found) = self.scope_of(by).definition(profile) else { return core_type_name(profile).map(|_| true) };
        let owner = outwards(host).find(|spot| found.0.applies_to(spot.node));
        Some(owner.is_none_or(|owner| self.meets(owner, Applied::root(found)).is_ok()))
    }
}

/// A value, then each that holds it.
fn outwards<'s, 'a>(spot: &'s Spot<'s, 'a>) -> impl Iterator<Item = &'s Spot<'s, 'a>> {
    std::iter::successors(Some(spot), |spot| spot.parent.map(|(parent, _)| parent))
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
