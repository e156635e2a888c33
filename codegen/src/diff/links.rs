//! The profiles that an element names: for its type, for its targets, and beside its own rules.

use wof_fhir_runtime::__private::TypeRules;

use super::element::{Layers, Site};
use super::{Comparison, Edition, Effect};
use crate::load::{CORE_PREFIX, split_canonical};

/// Profiles may name each other in a circle, so only this many are read in place, one within another.
const DEEPEST: usize = 6;

impl<'a> Comparison<'a> {
    /// A value of one type, given the element's layers and what they say of that type.
    pub(super) fn typed_value(
        &mut self,
        site: &Site,
        (old, old_types): (&Layers<'a>, &[&'a TypeRules]),
        (new, new_types): (&Layers<'a>, &[&'a TypeRules]),
    ) {
        let [mut old, mut new] = [(old, old_types), (new, new_types)]
            .map(|(layers, types)| Layers(layers.0.iter().copied().chain(types.iter().map(|ty| &ty.rules)).collect()));
        let stated = |urls: fn(&TypeRules) -> &Vec<String>| {
            [old_types, new_types].map(|types| types.iter().map(|ty| &urls(ty)[..]).find(|urls| !urls.is_empty()))
        };
        let [was, is] = stated(|ty| &ty.targets);
        self.targets(site, was, is);
        let [was, is] = stated(|ty| &ty.profiles).map(Option::unwrap_or_default);
        let mut site = site.clone();
        if was.len() > 1 || is.len() > 1 {
            self.alternatives(&site, "profile", was, is);
        } else {
            self.follow(&mut site, (&mut old, was.iter().collect()), (&mut new, is.iter().collect()));
        }
        self.value(&site, old, new);
    }

    /// Profiles that must all be met. One that both editions name is compared by itself; any other is read in place.
    pub(super) fn follow(
        &mut self,
        site: &mut Site,
        (old, was): (&mut Layers<'a>, Vec<&String>),
        (new, is): (&mut Layers<'a>, Vec<&String>),
    ) {
        let is_deep = site.links >= DEEPEST;
        for url in &was {
            if let Some(now) = is.iter().find(|now| is_same(url, now)) {
                self.pair_links(site, url, now);
                continue;
            }
            site.links += 1;
            self.report(&site.id, Effect::Compatible, format!("no longer names the profile {url}"));
            old.0.extend(self.old.resolution.definition(url).filter(|_| !is_deep).map(|found| &found.rules));
        }
        for url in is.iter().filter(|now| !was.iter().any(|url| is_same(url, now))) {
            site.links += 1;
            let found = self.new.resolution.definition(url).filter(|_| !is_deep);
            let (effect, rules) = match found {
                Some(_) => (Effect::Compatible, "whose rules are compared here"),
                None => (Effect::Breaking, "whose rules could not be compared"),
            };
            self.report(&site.id, effect, format!("now names the profile {url}, {rules}"));
            new.0.extend(found.map(|found| &found.rules));
        }
    }

    /// Two links to one URL, perhaps in different versions.
    fn pair_links(&mut self, site: &Site, was: &str, is: &str) {
        let (old, new) = (self.old.resolution.definition(was), self.new.resolution.definition(is));
        let is_comparable = match (old, new) {
            (Some(old), Some(new)) => {
                self.pair(old, new);
                // Where another version stands in for a link, a change of the link's version says nothing.
                let is_exact =
                    |link, found: &str| split_canonical(link).1.is_none_or(|wanted| found.starts_with(wanted));
                was == is || (is_exact(was, &old.version) && is_exact(is, &new.version))
            }
            (None, Some(_)) => false,
            (_, None) => was == is || is.starts_with(CORE_PREFIX),
        };
        if !is_comparable {
            let links = if was == is { format!("the old edition's {was}") } else { format!("{was} or {is}") };
            self.report(&site.id, Effect::Breaking, format!("{links} was not loaded, so it could not be compared"));
        }
    }

    fn targets(&mut self, site: &Site, was: Option<&[String]>, is: Option<&[String]>) {
        let types = site.base().into_iter().flat_map(|base| &base.types);
        let base = { types }.find(|ty| Some(ty.name()) == site.type_name.as_deref()).map(|ty| &ty.target_profiles[..]);
        if was.is_some() || is.is_some() {
            self.alternatives(site, "target", was.or(base).unwrap_or_default(), is.or(base).unwrap_or_default());
        }
    }

    /// Lists of which a value must meet any one. An empty list allows all.
    fn alternatives(&mut self, site: &Site, noun: &str, was: &[String], is: &[String]) {
        let any = [format!("{CORE_PREFIX}Resource")];
        let [was, is] = [was, is].map(|urls| if urls.is_empty() { &any } else { urls });
        for url in was {
            let line = lineage(self.old, url);
            // A value of a profile meets the profile's ancestors too, and any value meets `Resource`.
            match line.iter().chain(&any).find_map(|url| Some((url, is.iter().find(|now| is_same(url, now))?))) {
                Some((url, now)) => self.pair_links(site, url, now),
                None => self.report(&site.id, Effect::Breaking, format!("no longer allows the {noun} {}", shown(url))),
            }
        }
        for url in is.iter().filter(|now| !was.iter().any(|url| is_same(url, now))) {
            if !lineage(self.new, url).iter().chain(&any).any(|line| was.iter().any(|url| is_same(url, line))) {
                self.report(&site.id, Effect::Compatible, format!("now also allows the {noun} {}", shown(url)));
            } else if was.iter().any(|url| !is.iter().any(|now| is_same(url, now))) {
                self.report(&site.id, Effect::Compatible, format!("now names the {noun} {}", shown(url)));
            }
        }
    }
}

/// A canonical, then those of its ancestors.
fn lineage(edition: &Edition<'_>, canonical: &str) -> Vec<String> {
    let parent = |url: &String| edition.library.definition(url).ok()?.base_definition.clone();
    std::iter::successors(Some(canonical.to_owned()), parent).take(64).collect()
}

fn is_same(a: &str, b: &str) -> bool {
    split_canonical(a).0 == split_canonical(b).0
}

fn shown(canonical: &str) -> &str {
    canonical.strip_prefix(CORE_PREFIX).unwrap_or(canonical)
}
