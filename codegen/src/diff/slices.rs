//! A list's slicing and its slices in both editions.

use wof_fhir_runtime::__private::{Discriminator, Openness, Rules};

use super::element::{Layers, Site};
use super::{Comparison, Effect};
use crate::load::{Max, split_canonical};

/// The slices of one list in one edition.
struct Sliced<'a> {
    by: Vec<(Discriminator, &'a str)>,
    is_ordered: bool,
    openness: Openness,
    slices: Vec<(&'a str, Layers<'a>)>,
}

impl<'a> Sliced<'a> {
    fn of(site: &Site, layers: &Layers<'a>) -> Self {
        let slicings = layers.all(|rules| &rules.slicing);
        let by = slicings.iter().map(|slicing| &slicing.by).find(|by| !by.is_empty()).into_iter().flatten();
        let plain = |kind| if kind == Discriminator::Pattern { Discriminator::Value } else { kind };
        let mut by: Vec<_> = by.map(|(kind, path)| (plain(*kind), path.as_str())).collect();
        if by.is_empty() && site.id.ends_with("xtension") {
            by.push((Discriminator::Value, "url"));
        }
        let mut slices: Vec<(&str, Layers<'_>)> = Vec::new();
        for (name, rules) in layers.all(|rules| &rules.slices) {
            match slices.iter_mut().find(|(known, _)| known == name) {
                Some((_, layers)) => layers.0.push(rules),
                None => slices.push((name, Layers::of(rules))),
            }
        }
        let openness = slicings.iter().map(|slicing| slicing.openness).max_by_key(|openness| rank(*openness).0);
        let is_ordered = slicings.iter().any(|slicing| slicing.ordered);
        Self { by, is_ordered, openness: openness.unwrap_or_default(), slices }
    }

    /// The discriminators' paths below a slice, up to their first function.
    fn paths(&self) -> Vec<String> {
        let steps = |path: &'a str| path.split('.').filter(|step| *step != "$this").take_while(|s| !s.contains('('));
        self.by.iter().map(|(_, path)| steps(path).collect::<Vec<_>>().join(".")).collect()
    }

    /// The values and the extension that a slice is known by, whatever its name.
    fn identity(&self, slice: &Layers<'a>) -> Vec<String> {
        let at = |path: &String| path.split_terminator('.').fold(slice.clone(), |layers, step| layers.child(step));
        let stated = |rules: &'a Rules| rules.fixed.iter().chain(&rules.pattern).map(ToString::to_string);
        let profiles = slice.types("Extension").into_iter().flat_map(|ty| &ty.profiles);
        let profiles: Vec<_> = profiles.map(|url| split_canonical(url).0.to_owned()).collect();
        if profiles.is_empty() { self.paths().iter().flat_map(|path| at(path).all(stated)).collect() } else { profiles }
    }
}

fn rank(openness: Openness) -> (u8, &'static str) {
    match openness {
        Openness::Open => (0, "open"),
        Openness::OpenAtEnd => (1, "open at the end"),
        Openness::Closed => (2, "closed"),
    }
}

impl<'a> Comparison<'a> {
    /// The slices of an element that may have `max` values.
    pub(super) fn slices(&mut self, site: &Site, max: Max, old_list: &Layers<'a>, new_list: &Layers<'a>) {
        let (old, new) = (Sliced::of(site, old_list), Sliced::of(site, new_list));
        self.slicing(site, &old, &new);
        let separator = if site.id.rsplit('.').next().is_some_and(|last| last.contains(':')) { '/' } else { ':' };
        let site_of = |name: &str| {
            let identity = site.identity.iter().cloned().chain(new.paths()).collect();
            Site { id: format!("{}{separator}{name}", site.id), identity, ..site.clone() }
        };
        let mut unpaired: Vec<_> = old.slices.iter().enumerate().collect();
        let mut places = Vec::new();
        for (name, slice) in &new.slices {
            let (site, identity) = (site_of(name), new.identity(slice));
            let is_renamed = |(former, before): &(&str, Layers<'a>)| {
                new.slices.iter().all(|(name, _)| name != former)
                    && !identity.is_empty()
                    && old.identity(before) == identity
            };
            let found = unpaired.iter().position(|(_, (former, _))| former == name);
            let Some(found) = found.or_else(|| unpaired.iter().position(|(_, before)| is_renamed(before))) else {
                self.added_slice(&site, max, &old, &new, slice);
                continue;
            };
            let (place, (former, before)) = unpaired.remove(found);
            places.push(place);
            if former != name {
                self.report(&site.id, Effect::Compatible, format!("the slice was named {former}"));
            }
            self.element(&site, (0, max), before, slice);
        }
        for (_, (name, before)) in unpaired {
            let is_refused = new.openness != Openness::Open && before.max() != Max::Bounded(0);
            self.report(&site_of(name).id, Effect::breaking_if(is_refused), "the slice is removed");
        }
        if new.is_ordered && !places.is_sorted() {
            self.report(&site.id, Effect::Breaking, "the order of the slices is changed");
        }
    }

    fn slicing(&mut self, site: &Site, old: &Sliced<'a>, new: &Sliced<'a>) {
        let (was, is) = (rank(old.openness), rank(new.openness));
        if was != is {
            let description = format!("the slicing was {}, and is {}", was.1, is.1);
            self.report(&site.id, Effect::breaking_if(is.0 > was.0), description);
        }
        if old.is_ordered != new.is_ordered {
            let description =
                if new.is_ordered { "the slices are now ordered" } else { "the slices have no order now" };
            self.report(&site.id, Effect::breaking_if(new.is_ordered), description);
        }
        let is_same = old.by.iter().all(|by| new.by.contains(by)) && new.by.iter().all(|by| old.by.contains(by));
        if !is_same && !old.slices.is_empty() && !new.slices.is_empty() {
            self.report(
                &site.id,
                Effect::Breaking,
                "the discriminators are changed, so values may fall in other slices",
            );
        }
    }

    /// Under an open slicing, values that were free of a new slice's rules must now meet them.
    fn added_slice(&mut self, site: &Site, max: Max, old: &Sliced<'a>, new: &Sliced<'a>, slice: &Layers<'a>) {
        let bounds = format!("{}..{}", slice.min(), slice.max().min(max));
        let is_known = |url: &String| self.old.resolution.definition(url).is_some();
        let asks_more = |rules: &&Rules| {
            let mut rest = Rules { max: None, ..Rules::clone(rules) };
            // An extension is held to its definition wherever it is.
            rest.types.retain(|ty| !(ty.code == "Extension" && ty.profiles.iter().all(is_known)));
            rest.for_each_mut(&mut |rules| rules.must_support = false);
            new.paths().iter().for_each(|path| drop_identity(&mut rest, path));
            rest.children.retain(|(_, child)| !child.is_empty());
            !rest.is_empty()
        };
        let has_rules = slice.max() < max || new.is_ordered || slice.0.iter().any(asks_more);
        let is_new_ground = old.openness == Openness::Closed && !new.identity(slice).is_empty();
        let (effect, why) = match (slice.min() > 0, has_rules && !is_new_ground) {
            (true, _) => (Effect::Breaking, ""),
            (false, true) => (Effect::Breaking, ": values that fall in it must now meet its rules"),
            (false, false) => (Effect::Compatible, ""),
        };
        self.report(&site.id, effect, format!("the slice is added, as {bounds}{why}"));
    }
}

/// Takes out the value that puts an item in a slice, which every item of the slice has anyway.
fn drop_identity(rules: &mut Rules, path: &str) {
    if path.is_empty() {
        (rules.fixed, rules.pattern, rules.min) = (None, None, 0);
        return;
    }
    let (first, rest) = path.split_once('.').unwrap_or((path, ""));
    for (_, child) in rules.children.iter_mut().filter(|(name, _)| name == first) {
        drop_identity(child, rest);
        child.children.retain(|(_, below)| !below.is_empty());
    }
}
