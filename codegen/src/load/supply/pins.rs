//! Two versions of one package side by side: a plain URL in a definition means the version that the definition's own
//! package is, or depends on, whichever of the two the library puts first.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::Value;

use super::requests_of;
use crate::load::memo::Memo;
use crate::load::{Package, Resource, StructureDefinition};

/// The version that each URL means, where that is not the library's first.
type Versions = HashMap<String, String>;

/// The packages that mean another version of some URL than the library does. There are seldom any.
#[derive(Debug)]
pub(in crate::load) struct Pins {
    packages: Vec<(Package, Versions)>,
    pinned: Memo,
}

impl Pins {
    pub fn of(packages: &[Package]) -> Self {
        let pins_of = |package: &Package| {
            let has_rival = |own: &Package| packages.iter().any(|other| is_rival(other, own));
            let mut versions = Versions::new();
            for own in closure(package, packages).into_iter().filter(|own| has_rival(own)) {
                own.all_resources().iter().filter_map(|found| pin(found, own, packages)).for_each(|(url, version)| {
                    versions.entry(url.to_owned()).or_insert_with(|| version.to_owned());
                });
            }
            (!versions.is_empty()).then(|| (package.clone(), versions))
        };
        Self { packages: packages.iter().filter_map(pins_of).collect(), pinned: Memo::default() }
    }

    /// A resource's definition, with a version on each link that needs one.
    pub fn definition(&self, resource: &Resource, stated: Arc<StructureDefinition>) -> Arc<StructureDefinition> {
        let Some(versions) = self.versions_for(resource) else { return stated };
        self.pinned.get_or(&resource.source, || {
            let mut definition = StructureDefinition::clone(&stated);
            let pin = |url: &mut String| add_version(url, versions);
            definition.base_definition.iter_mut().for_each(pin);
            for element in definition.differential.iter_mut().chain(&mut definition.snapshot) {
                for ty in &mut element.types {
                    let of_elements = ty.profile_elements.iter_mut().map(|(url, _)| url);
                    ty.profiles.iter_mut().chain(&mut ty.target_profiles).chain(of_elements).for_each(pin);
                }
                if let Some(binding) = &mut element.binding {
                    let conditional = binding.conditional.iter_mut().map(|other| &mut other.value_set);
                    binding.value_set.iter_mut().chain(&mut binding.also_required).chain(conditional).for_each(pin);
                }
            }
            Arc::new(definition)
        })
    }

    /// A resource's JSON, with a version on what a value set is composed of.
    pub fn json(&self, resource: &Resource, mut json: Value) -> Value {
        let Some(versions) = self.versions_for(resource) else { return json };
        let lists = json.get_mut("compose").and_then(Value::as_object_mut).into_iter().flat_map(|all| all.values_mut());
        for rule in lists.filter_map(Value::as_array_mut).flatten().filter_map(Value::as_object_mut) {
            if let Some(version) = rule.get("system").and_then(Value::as_str).and_then(|url| versions.get(url)) {
                rule.entry("version").or_insert_with(|| version.as_str().into());
            }
            for url in rule.get_mut("valueSet").and_then(Value::as_array_mut).into_iter().flatten() {
                if let Value::String(url) = url {
                    add_version(url, versions);
                }
            }
        }
        json
    }

    fn versions_for(&self, resource: &Resource) -> Option<&Versions> {
        let holds = |package: &Package| package.all_resources().as_ptr_range().contains(&std::ptr::from_ref(resource));
        self.packages.iter().find(|(package, _)| holds(package)).map(|(_, versions)| versions)
    }
}

fn add_version(url: &mut String, versions: &Versions) {
    if let Some(version) = versions.get(url) {
        *url = format!("{url}|{version}");
    }
}

fn is_rival(a: &Package, b: &Package) -> bool {
    has_same_name(a, b) && a.path() != b.path()
}

fn has_same_name(a: &Package, b: &Package) -> bool {
    a.name().zip(b.name()).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
}

/// A package and all that it depends on, nearest first, in one version of each name.
fn closure<'p>(package: &'p Package, packages: &'p [Package]) -> Vec<&'p Package> {
    let (mut found, mut next) = (vec![package], 0);
    while let Some(user) = found.get(next).copied() {
        next += 1;
        for request in requests_of(user) {
            let named = packages.iter().filter(|other| other.name().is_some_and(|name| request.is_served_by(name)));
            let version = request.choose(named.clone().filter_map(Package::version));
            let chosen = named.into_iter().find(|other| version.is_some() && other.version() == version);
            found.extend(chosen.filter(|chosen| !found.iter().any(|known| has_same_name(known, chosen))));
        }
    }
    found
}

/// A resource's URL and version, if the library would answer that URL from another version of its package.
fn pin<'r>(resource: &'r Resource, own: &'r Package, packages: &[Package]) -> Option<(&'r str, &'r str)> {
    let (url, ty) = (resource.url.as_deref()?, &*resource.resource_type);
    let version = own.copies(ty, url).next()?.version.as_deref()?;
    // Of these the newest is the library's answer, whatever the order.
    if matches!(ty, "ValueSet" | "CodeSystem") {
        let mut rivals = packages.iter().filter(|other| is_rival(other, own)).flat_map(|other| other.copies(ty, url));
        return rivals.any(|copy| copy.version.as_deref() != Some(version)).then_some((url, version));
    }
    let (first, best) = packages.iter().find_map(|package| Some((package, package.copies(ty, url).next()?)))?;
    (has_same_name(first, own) && best.version.as_deref() != Some(version)).then_some((url, version))
}
