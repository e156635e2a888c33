//! Definitions inside a definition, which it names as `#id`.
//!
//! A contained profile or code system is known by its own URL, and a value set as `container#id`.

use super::object::Object;
use super::{ElementDefinition, Resource, split_canonical};

/// The canonical of the value set that `#id` names within the definition `container`.
pub(crate) fn value_set(container: &str, local: &str) -> String {
    let (url, version) = split_canonical(container);
    let url = url.split('#').next().unwrap_or(url);
    version.map_or_else(|| format!("{url}{local}"), |version| format!("{url}{local}|{version}"))
}

/// A resource, followed by the definitions that it contains.
pub(super) fn with_contents(container: Resource, contents: impl Iterator<Item = Resource>) -> Vec<Resource> {
    let is_container = matches!(&*container.resource_type, "StructureDefinition" | "ValueSet");
    let adopt = |(index, mut inner): (usize, Resource)| {
        match &*inner.resource_type {
            "ValueSet" => {
                inner.url = Some(format!("{}#{}", container.url.as_ref()?, inner.id.as_ref()?));
                inner.version.clone_from(&container.version);
            }
            "StructureDefinition" | "CodeSystem" if inner.url.is_some() => {}
            _ => return None,
        }
        inner.source = format!("{} (contained[{index}])", container.source);
        inner.depth = container.depth + 1;
        Some(inner)
    };
    let contents: Vec<_> = contents.take_while(|_| is_container).enumerate().filter_map(adopt).collect();
    [container].into_iter().chain(contents).collect()
}

/// Replaces each `#id` in a definition's elements with the canonical that its target is known by.
pub(super) fn link(definition: &Object, elements: &mut [ElementDefinition]) {
    let contained: Vec<_> = definition.list("contained").into_iter().filter_map(Object::parse).collect();
    if contained.is_empty() {
        return;
    }
    let own = definition.text("url").into_iter().chain(definition.text("version")).collect::<Vec<_>>().join("|");
    let url_of = |local: &str| {
        let id = local.strip_prefix('#')?;
        contained.iter().find(|inner| inner.text("id").as_deref() == Some(id))?.text("url")
    };
    for ElementDefinition { types, binding, .. } in elements {
        for url in types.iter_mut().flat_map(|ty| ty.profiles.iter_mut().chain(&mut ty.target_profiles)) {
            url_of(url).into_iter().for_each(|found| *url = found);
        }
        let Some(binding) = binding else { continue };
        let conditional = binding.conditional.iter_mut().map(|found| &mut found.value_set);
        let sets = binding.value_set.iter_mut().chain(&mut binding.also_required).chain(conditional);
        sets.filter(|url| url.starts_with('#')).for_each(|url| *url = value_set(&own, url));
    }
}
