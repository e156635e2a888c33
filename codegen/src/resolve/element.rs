//! The rules of one element of a snapshot: what it says beyond the base type's own definition.

use wof_fhir_runtime::__private::{Discriminator, Json, Openness, Rules, Slicing, TypeRules};

use super::choice;
use super::closure::Resolver;
use super::invariant::aggregation;
use super::origin::Origin;
use super::tree::Tree;
use crate::load::{
    self, DiscriminatorKind, ElementDefinition, Max, SlicingRules, StructureDefinition, TypeRef, split_canonical,
};

/// Turns the elements of one definition into rules.
pub(super) struct Converter<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub definition: &'r StructureDefinition,
}

impl Converter<'_, '_> {
    /// The rules of the whole definition.
    pub fn root(&mut self, tree: &Tree<'_>) -> Rules {
        let origin = self.core_type(&self.definition.type_name);
        choice::take_value_rules(&mut self.element(tree, origin.as_ref(), false))
    }

    /// The rules for a value of the element with this id.
    pub fn part(&mut self, tree: &Tree<'_>, id: &str) -> Option<Rules> {
        let part = tree.find(id)?;
        let mut origin = self.core_type(&self.definition.type_name);
        for name in part.element.path.split('.').skip(1) {
            origin = origin.and_then(|parent| self.child_origin(&parent, &parent.element()?.types, name));
        }
        let mut rules = self.element(part, origin.as_ref(), false);
        Some(Rules { types: std::mem::take(&mut rules.types), ..choice::take_value_rules(&mut rules) })
    }

    fn core_type(&self, name: &str) -> Option<Origin> {
        Origin::of_type(self.resolver.library, name)
    }

    fn child_origin(&self, parent: &Origin, types: &[TypeRef], name: &str) -> Option<Origin> {
        parent.child(name).or_else(|| types.iter().find_map(|ty| self.core_type(ty.name())?.child(name)))
    }

    fn element(&mut self, tree: &Tree<'_>, origin: Option<&Origin>, is_slice: bool) -> Rules {
        let unknown = ElementDefinition::default();
        let base = origin.and_then(Origin::element).unwrap_or(&unknown);
        let element = if tree.implied { base } else { tree.element };
        let mut rules = Rules {
            min: element.min.filter(|min| is_slice || *min > base.min.unwrap_or(0)).unwrap_or(0),
            max: match element.max {
                Some(Max::Bounded(max)) if is_slice || element.max != base.max => Some(max),
                _ => None,
            },
            max_length: element.max_length.filter(|_| element.max_length != base.max_length),
            must_support: element.must_support == Some(true),
            not_checked: element.unapplied.clone(),
            ..Rules::default()
        };
        if rules.max == Some(0) && !is_slice {
            return Rules { max: Some(0), min: rules.min, ..Rules::default() };
        }
        let types = allowed_types(element, base);
        rules.types = types.iter().map(|ty| self.type_rules(ty, element, base, &mut rules)).collect();
        self.values(element, base, &mut rules);
        self.bindings(element, base, &mut rules);
        self.invariants(element, base, &mut rules);
        for child in &tree.children {
            let origin = origin.and_then(|parent| self.child_origin(parent, &types, child.element.name()));
            let name = origin.as_ref().and_then(Origin::element).unwrap_or(child.element).name();
            let found = self.element(child, origin.as_ref(), false);
            if !found.is_empty() {
                rules.children.push((name.trim_end_matches("[x]").into(), found));
            }
        }
        self.drop_copied_children(&mut rules);
        self.links(tree, element, &mut rules);
        rules.slicing = element.slicing.as_ref().map(slicing);
        for (name, slice) in &tree.slices {
            let name = slice_name(name, &rules);
            rules.slices.push((name, self.element(slice, origin, true)));
        }
        if base.is_choice() {
            choice::fold(&mut rules);
        }
        if rules.slices.is_empty() && rules.slicing.as_ref().is_some_and(|s| s.openness != Openness::Closed) {
            rules.slicing = None;
        }
        let adds_nothing = |ty: &TypeRules| ty.profiles.is_empty() && ty.targets.is_empty() && ty.rules.is_empty();
        let is_base = |ty: &TypeRules| base.types.iter().any(|base| base.name() == ty.code);
        // A type that is neither a choice nor a resource cannot change, however the snapshot spells it.
        let can_change = base.is_choice() || base.types.iter().any(|ty| ty.code == "Resource");
        let same = !can_change || (rules.types.len() == base.types.len() && rules.types.iter().all(is_base));
        if same && rules.types.iter().all(adds_nothing) && !(is_slice && base.is_choice()) {
            rules.types.clear();
        }
        rules
    }

    fn type_rules(
        &mut self,
        ty: &TypeRef,
        element: &ElementDefinition,
        base: &ElementDefinition,
        rules: &mut Rules,
    ) -> TypeRules {
        let base = base.types.iter().find(|base| base.name() == ty.name());
        let unversioned = |urls: &[String]| -> Vec<String> {
            let mut urls: Vec<_> = urls.iter().map(|url| split_canonical(url).0.to_owned()).collect();
            urls.sort();
            urls
        };
        let mut found = TypeRules { code: ty.name().into(), ..TypeRules::default() };
        // A value needs to meet only one of the profiles, and any value meets its own type's definition.
        let own = self.core_type(ty.name());
        let is_own = |url: &String| own.as_ref().is_some_and(|own| own.url() == split_canonical(url).0);
        let allows_any = ty.profile_elements.is_empty() && ty.profiles.iter().any(is_own);
        if !allows_any && base.is_none_or(|base| unversioned(&base.profiles) != unversioned(&ty.profiles)) {
            for url in &ty.profiles {
                match ty.profile_elements.iter().find(|(profile, _)| profile == url) {
                    Some((_, id)) => found.profiles.push(auxiliary_url(url, id)),
                    None if is_own(url) => {}
                    None => found.profiles.push(url.clone()),
                }
            }
        }
        if base.is_none_or(|base| unversioned(&base.target_profiles) != unversioned(&ty.target_profiles)) {
            found.targets.clone_from(&ty.target_profiles);
        }
        for url in found.profiles.iter().chain(&found.targets) {
            let library = self.resolver.library;
            let is_built_in = || library.is_in_core_guide(url) || super::cross_version::is_defined(library, url);
            if !self.resolver.need(url) && !is_built_in() {
                self.not_checked(element, rules, format!("the profile {url} was not loaded"), "");
            }
        }
        if base.is_none_or(|base| base.regex != ty.regex) && !ty.code.starts_with("http://hl7.org/fhirpath/") {
            let rules = if element.is_choice() { &mut found.rules } else { &mut *rules };
            rules.regex = rules.regex.take().or_else(|| ty.regex.clone());
        }
        found.rules.invariants.extend(aggregation(ty));
        if ty.code != "Reference" && !ty.aggregation.is_empty() {
            self.not_checked(element, rules, format!("where the target of a {} must lie", ty.code), "");
        }
        found
    }

    /// Leaves out children that say just what the element's one profile says, but for must-support flags.
    fn drop_copied_children(&mut self, rules: &mut Rules) {
        let [TypeRules { profiles, .. }] = &rules.types[..] else { return };
        let ([profile], false) = (&profiles[..], rules.children.is_empty()) else { return };
        let Some(linked) = self.resolver.rules_of(profile) else { return };
        let demands = |rules: &Rules| {
            let mut rules = Rules { children: rules.children.clone(), ..Rules::default() };
            rules.for_each_mut(&mut |rules| rules.must_support = false);
            prune(&mut rules);
            rules
        };
        if demands(rules) == demands(&linked) {
            let flagged = |name: &str| linked.child(name).is_some_and(|child| child.must_support);
            rules.children.retain(|(name, child)| child.must_support && !flagged(name));
            rules.children.iter_mut().for_each(|(_, child)| *child = Rules { must_support: true, ..Rules::default() });
        }
    }

    /// What the element takes from elsewhere: the target of its `contentReference`, and an extension's URL.
    fn links(&mut self, tree: &Tree<'_>, element: &ElementDefinition, rules: &mut Rules) {
        if let Some((url, id)) = element.content_reference.as_deref().and_then(|to| to.split_once('#'))
            && tree.children.is_empty()
        {
            let own = [self.definition.url.clone()].into_iter().chain(self.definition.version.clone());
            let url = if url.is_empty() { own.collect::<Vec<_>>().join("|") } else { url.to_owned() };
            if !self.resolver.is_loaded(&url) {
                self.not_checked(element, rules, format!("the profile {url} was not loaded"), "");
            } else if self.resolver.constrains(&url, id) {
                rules.include.push(auxiliary_url(&url, id));
                self.resolver.need(&auxiliary_url(&url, id));
            }
        }
        if let [ty] = &rules.types[..]
            && let ([profile], "Extension") = (&ty.profiles[..], &*ty.code)
            && !self.resolver.need(profile)
            && rules.child("url").is_none()
        {
            let fixed = Some(Json::String(split_canonical(profile).0.into()));
            rules.children.push(("url".into(), Rules { fixed, ..Rules::default() }));
        }
    }

    pub fn not_checked(&mut self, element: &ElementDefinition, rules: &mut Rules, reason: String, detail: &str) {
        let separator = if detail.is_empty() { "" } else { ": " };
        self.resolver.warn(self.definition, &element.id, format!("not checked: {reason}{separator}{detail}"));
        if !rules.not_checked.contains(&reason) {
            rules.not_checked.push(reason);
        }
    }
}

/// The element's types, each once. A choice that is named by one of its types, or is that type's slice, has just it.
fn allowed_types(element: &ElementDefinition, base: &ElementDefinition) -> Vec<TypeRef> {
    let mut types: Vec<TypeRef> = Vec::new();
    for ty in if element.types.is_empty() { &base.types } else { &element.types } {
        match types.iter_mut().find(|known| known.name() == ty.name()) {
            Some(known) => {
                known.profiles.extend_from_slice(&ty.profiles);
                known.target_profiles.extend_from_slice(&ty.target_profiles);
            }
            None => types.push(ty.clone()),
        }
    }
    let name = element.slice_name.as_deref().unwrap_or(element.name());
    let suffix = base.name().strip_suffix("[x]").and_then(|bare| name.strip_prefix(bare));
    let is_named = |ty: &TypeRef| suffix.is_some_and(|suffix| suffix.eq_ignore_ascii_case(ty.name()));
    if types.iter().any(is_named) {
        types.retain(is_named);
    }
    types
}

/// A slice's name, unique in its list and safe to quote: it ends up in messages and in doc comments.
fn slice_name(stated: &str, list: &Rules) -> String {
    let name = stated.replace(|c: char| !(c.is_alphanumeric() || c.is_ascii_graphic()) || c == '`', "_");
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    let is_free = |name: &String| list.slices.iter().all(|(known, _)| known != name);
    std::iter::once(name.clone()).chain(numbered).find(is_free).unwrap_or_default()
}

fn slicing(slicing: &load::Slicing) -> Slicing {
    let kind = |kind| match kind {
        DiscriminatorKind::Value => Discriminator::Value,
        DiscriminatorKind::Pattern => Discriminator::Pattern,
        DiscriminatorKind::Exists => Discriminator::Exists,
        DiscriminatorKind::Type => Discriminator::Type,
        DiscriminatorKind::Profile => Discriminator::Profile,
        DiscriminatorKind::Position => Discriminator::Position,
    };
    Slicing {
        by: slicing.discriminators.iter().map(|by| (kind(by.kind), by.path.clone())).collect(),
        ordered: slicing.ordered == Some(true),
        fallback: slicing.fallback,
        openness: match slicing.rules.unwrap_or_default() {
            SlicingRules::Open => Openness::Open,
            SlicingRules::OpenAtEnd => Openness::OpenAtEnd,
            SlicingRules::Closed => Openness::Closed,
        },
    }
}

fn auxiliary_url(canonical: &str, id: &str) -> String {
    match split_canonical(canonical) {
        (url, Some(version)) => format!("{url}#{id}|{version}"),
        (url, None) => format!("{url}#{id}"),
    }
}

fn prune(rules: &mut Rules) {
    rules.children.iter_mut().chain(&mut rules.slices).for_each(|(_, below)| prune(below));
    rules.types.iter_mut().for_each(|ty| prune(&mut ty.rules));
    rules.children.retain(|(_, child)| !child.is_empty());
}
