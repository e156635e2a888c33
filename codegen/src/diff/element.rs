//! One element in both editions: its cardinality and its types, then its values and its slices.

use wof_fhir_runtime::__private::{Rules, TypeRules};

use super::{Comparison, Effect};
use crate::load::{ElementDefinition, Max};
use crate::resolve::Origin;

/// All the rules that hold at one place: its own, then those that it takes from a type or a profile.
#[derive(Clone, Default)]
pub(super) struct Layers<'a>(pub Vec<&'a Rules>);

impl<'a> Layers<'a> {
    pub fn of(rules: &'a Rules) -> Self {
        Self(vec![rules])
    }

    /// What each layer states for one rule.
    pub fn all<I: IntoIterator>(&self, rule: impl Fn(&'a Rules) -> I) -> Vec<I::Item> {
        self.0.iter().flat_map(|rules| rule(rules)).collect()
    }

    pub fn child(&self, name: &str) -> Self {
        Self(self.all(|rules| rules.child(name)))
    }

    pub fn min(&self) -> u32 {
        self.0.iter().map(|rules| rules.min).max().unwrap_or(0)
    }

    pub fn max(&self) -> Max {
        self.all(|rules| rules.max).into_iter().min().map_or(Max::Unbounded, Max::Bounded)
    }

    pub fn types(&self, code: &str) -> Vec<&'a TypeRules> {
        self.all(|rules| rules.types.iter().filter(move |ty| ty.code == code))
    }

    /// The types that every layer allows; `None` if none of them restricts the base's.
    fn allowed(&self) -> Option<Vec<&'a str>> {
        let mut lists = self.0.iter().map(|rules| &rules.types).filter(|types| !types.is_empty());
        let first = lists.next()?.iter().map(|ty| ty.code.as_str());
        Some(first.filter(|code| lists.clone().all(|types| types.iter().any(|ty| ty.code == *code))).collect())
    }
}

/// A place in a profile.
#[derive(Clone)]
pub(super) struct Site {
    pub id: String,
    /// The core's element here.
    pub origin: Option<Origin>,
    /// The value's type, where the profile names one.
    pub type_name: Option<String>,
    /// The paths from here to the values that decide the enclosing slice; an empty one means this value.
    pub identity: Vec<String>,
    /// How many linked profiles are being read in place.
    pub links: usize,
}

impl Site {
    pub fn root(type_name: &str, origin: Option<Origin>) -> Self {
        Self { id: type_name.into(), origin, type_name: None, identity: Vec::new(), links: 0 }
    }

    pub fn base(&self) -> Option<&ElementDefinition> {
        self.origin.as_ref()?.element()
    }

    /// What loosening a value's rule here does: where it decides a slice, more values must meet that slice's rules.
    pub fn loosened(&self) -> (Effect, &'static str) {
        match self.identity.iter().any(String::is_empty) {
            true => (Effect::Breaking, ", so more values fall in the slice"),
            false => (Effect::Compatible, ""),
        }
    }
}

impl<'a> Comparison<'a> {
    pub(super) fn children(&mut self, site: &Site, old: &Layers<'a>, new: &Layers<'a>) {
        let mut names = Vec::new();
        for (name, _) in [new, old].into_iter().flat_map(|side| side.all(|rules| &rules.children)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        for name in names {
            let site = self.child_site(site, name);
            let (base_min, base_max) = site.base().map_or((None, None), |base| (base.min, base.max));
            let bounds = (base_min.unwrap_or(0), base_max.unwrap_or(Max::Unbounded));
            self.element(&site, bounds, &old.child(name), &new.child(name));
        }
    }

    fn child_site(&self, site: &Site, name: &str) -> Site {
        let own_types = site.base().into_iter().flat_map(|base| &base.types).map(|ty| ty.name());
        let types = site.type_name.as_deref().into_iter().chain(own_types);
        let parents =
            site.origin.clone().into_iter().chain(types.filter_map(|ty| Origin::of_type(self.new.library, ty)));
        let origin = { parents }.find_map(|parent| parent.child(name).or_else(|| parent.child(&format!("{name}[x]"))));
        let below = |path: &String| {
            let (first, rest) = path.split_once('.').unwrap_or((path, ""));
            (path.is_empty() || first == name).then(|| rest.to_owned())
        };
        let shown = origin.as_ref().and_then(Origin::element).map_or(name, ElementDefinition::name);
        let (id, identity) = (format!("{}.{shown}", site.id), site.identity.iter().filter_map(below).collect());
        Site { id, origin, type_name: None, identity, links: site.links }
    }

    /// An element or a slice, which is held to `bounds` in both editions anyway.
    pub(super) fn element(&mut self, site: &Site, bounds: (u32, Max), old: &Layers<'a>, new: &Layers<'a>) {
        let [was, is] = [old, new].map(|side| (side.min().max(bounds.0), side.max().min(bounds.1)));
        if was != is {
            let effect = Effect::breaking_if(is.0 > was.0 || is.1 < was.1);
            self.report(
                &site.id,
                effect,
                format!("the cardinality was {}..{}, and is {}..{}", was.0, was.1, is.0, is.1),
            );
        }
        if was.1 == Max::Bounded(0) || is.1 == Max::Bounded(0) {
            return;
        }
        let [was_supported, is_supported] = [old, new].map(|side| side.0.iter().any(|rules| rules.must_support));
        if was_supported != is_supported {
            let description = if is_supported { "now must-support" } else { "no longer must-support" };
            self.report(&site.id, Effect::Compatible, description);
        }
        self.types(site, old, new);
        self.slices(site, is.1, old, new);
    }

    fn types(&mut self, site: &Site, old: &Layers<'a>, new: &Layers<'a>) {
        let (was, is) = (old.allowed(), new.allowed());
        if was.is_none() && is.is_none() {
            return self.value(site, old.clone(), new.clone());
        }
        let base: Vec<_> = site.base().into_iter().flat_map(|base| &base.types).map(|ty| ty.name()).collect();
        let unstated = |other: &Option<Vec<&'a str>>| if base.is_empty() { other.clone() } else { Some(base.clone()) };
        let (was, is) = (was.clone().or_else(|| unstated(&is)), is.or_else(|| unstated(&was)));
        let (was, is) = (was.unwrap_or_default(), is.unwrap_or_default());
        let covering = |list: &[&str], code: &str| {
            let found = list.iter().find(|ty| **ty == code).or_else(|| list.iter().find(|ty| **ty == "Resource"));
            found.map(|ty| (*ty).to_owned())
        };
        for (from, to, effect, verb) in
            [(&was, &is, Effect::Breaking, "no longer allows"), (&is, &was, Effect::Compatible, "now also allows")]
        {
            let others: Vec<_> = from.iter().copied().filter(|code| covering(to, code).is_none()).collect();
            if !others.is_empty() {
                self.report(&site.id, effect, format!("{verb} {}", others.join(", ")));
            }
        }
        for code in &was {
            let Some(now) = covering(&is, code) else { continue };
            let site = Site { type_name: Some((*code).into()), ..site.clone() };
            self.typed_value(&site, (old, &old.types(code)), (new, &new.types(&now)));
        }
    }
}
