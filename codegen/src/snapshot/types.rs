//! An element's types: which narrowings are allowed, and the children that a type or its profile gives.

use std::collections::HashSet;
use std::sync::Arc;

use super::differential::Diff;
use super::generator::{Generator, contradiction};
use super::tree::Node;
use crate::error::Result;
use crate::load::{
    CORE_PREFIX, ElementDefinition, Max, StructureDefinition, StructureKind, TypeRef, TypedValue, split_canonical,
};

const BINDABLE: [&str; 7] = ["code", "Coding", "CodeableConcept", "CodeableReference", "Quantity", "string", "uri"];

pub(super) fn plain(code: &str) -> TypeRef {
    TypeRef { code: code.to_owned(), ..TypeRef::default() }
}

pub(super) fn listed(element: &ElementDefinition) -> String {
    element.types.iter().map(TypeRef::name).collect::<Vec<_>>().join(", ")
}

/// The profile that every value of an element must meet as a whole, if there is one.
pub(super) fn sole_profile(element: &ElementDefinition) -> Option<&str> {
    let [only] = element.types.as_slice() else { return None };
    let [profile] = only.profiles.as_slice() else { return None };
    only.profile_elements.is_empty().then_some(profile)
}

/// A definition and all that it must conform to.
struct Lineage {
    definitions: Vec<Arc<StructureDefinition>>,
    /// False if one of them is in none of the packages.
    is_whole: bool,
}

impl Generator<'_, '_> {
    fn lineage(&self, canonical: &str) -> Lineage {
        let mut lineage = Lineage { definitions: Vec::new(), is_whole: true };
        let (mut pending, mut seen) = (vec![canonical.to_owned()], HashSet::new());
        while let Some(canonical) = pending.pop() {
            match self.job.library.definition(&canonical) {
                Ok(definition) if seen.insert(canonical) => {
                    let imposed =
                        definition.extensions.iter().filter(|e| e.url.ends_with("/structuredefinition-imposeProfile"));
                    pending.extend(imposed.filter_map(|extension| Some(extension.value()?.as_str()?.to_owned())));
                    pending.extend(definition.base_definition.clone());
                    lineage.definitions.push(definition);
                }
                Ok(_) => {}
                Err(_) => lineage.is_whole = false,
            }
        }
        lineage
    }

    /// Whether the type or profile `canonical` is of the type `ancestor`, or derives from it.
    pub(super) fn is_a(&self, canonical: &str, ancestor: &str) -> bool {
        canonical == ancestor || self.lineage(canonical).definitions.iter().any(|found| found.type_name == ancestor)
    }

    pub(super) fn merge_types(&mut self, element: &mut ElementDefinition, diff: &Diff) -> Result<()> {
        let mut types = diff.element.types.clone();
        // A content reference has no type of its own, and only a profile makes stating one a rule.
        let says_nothing = element.content_reference.is_some() && types.iter().all(|ty| ty.profiles.is_empty());
        if types.is_empty() || !diff.element.path.contains('.') || says_nothing {
            return Ok(());
        }
        for stated in &mut types {
            if let ("", [only]) = (stated.code.as_str(), element.types.as_slice()) {
                stated.code.clone_from(&only.code);
            }
            if element.types.is_empty() {
                continue;
            }
            let inherited = self.inherited_type(element, stated, diff)?;
            self.check_profiles(element, stated, diff);
            self.check_targets(stated, inherited, diff);
            if stated.code == inherited.code {
                stated.fhir_type = stated.fhir_type.take().or(inherited.fhir_type.clone());
                stated.regex = stated.regex.take().or(inherited.regex.clone());
            }
            keep_unstated(stated, inherited);
        }
        element.types = types;
        Ok(())
    }

    fn inherited_type<'a>(&self, element: &'a ElementDefinition, stated: &TypeRef, diff: &Diff) -> Result<&'a TypeRef> {
        let name = stated.name();
        let is_same = |inherited: &&TypeRef| inherited.name() == name || inherited.code == stated.code;
        let is_general = |inherited: &&TypeRef| {
            let definition = self.job.library.definition(inherited.name());
            let is_abstract = definition.is_ok_and(|found| found.is_abstract || found.kind == StructureKind::Logical);
            // `id` and `url` have system types, and releases differ on which FHIR type stands behind them.
            let is_text = inherited.fhir_type.is_some() && matches!(name, "string" | "id" | "uri");
            is_text || (is_abstract && self.is_a(name, inherited.name()))
        };
        if let Some(inherited) = element.types.iter().find(is_same).or_else(|| element.types.iter().find(is_general)) {
            return Ok(inherited);
        }
        let message = format!("the type {name} is not among those that the parent allows: {}", listed(element));
        Err(contradiction(diff, message))
    }

    fn check_profiles(&mut self, element: &ElementDefinition, stated: &TypeRef, diff: &Diff) {
        // The specification says in words alone that this resource is an OperationOutcome.
        let is_outcome = element.base.as_ref().is_some_and(|base| base.path == "Bundle.entry.response.outcome");
        let wanted = if is_outcome { "OperationOutcome" } else { stated.name() };
        for canonical in &stated.profiles {
            let Ok(profile) = self.job.library.definition(canonical) else { continue };
            let message = match stated.profile_elements.iter().find(|(of, _)| of == canonical) {
                Some((_, id)) if !profile.snapshot.is_empty() && profile.snapshot.iter().all(|e| e.id != *id) => {
                    format!("{canonical} has no element {id}")
                }
                None if !self.is_a(&profile.type_name, wanted) => {
                    format!("{canonical} is a profile of {}, so no {wanted} can meet it", profile.type_name)
                }
                _ => continue,
            };
            self.mistake(diff, &message);
        }
    }

    /// Whether the profile of an enclosing element's type gives this pattern to the row's element.
    pub(super) fn type_profile_states(&mut self, diff: &Diff, pattern: &TypedValue) -> bool {
        self.type_profiles.clone().iter().any(|(path, canonical)| {
            let Ok(Some(profile)) = self.usable_snapshot(canonical) else { return false };
            let depth = diff.element.path.split('.').count().saturating_sub(path.split('.').count());
            let is_at_depth = |element: &&ElementDefinition| element.path.split('.').count() == depth + 1;
            profile.snapshot.iter().filter(is_at_depth).any(|element| element.pattern.as_ref() == Some(pattern))
        })
    }

    fn check_targets(&mut self, stated: &TypeRef, inherited: &TypeRef, diff: &Diff) {
        let allowed: HashSet<&str> = inherited.target_profiles.iter().map(|url| split_canonical(url).0).collect();
        for target in
            stated.target_profiles.iter().filter(|url| !allowed.is_empty() && !allowed.contains(split_canonical(url).0))
        {
            let lineage = self.lineage(target);
            if lineage.is_whole && !lineage.definitions.iter().any(|found| allowed.contains(found.url.as_str())) {
                self.mistake(diff, &format!("the target {target} derives from none of the parent's targets"));
            }
        }
    }

    /// A binding goes when the choice no longer has a type that can be bound.
    pub(super) fn drop_unusable_binding(&self, element: &mut ElementDefinition) {
        let is_bindable = |type_ref: &TypeRef| BINDABLE.iter().any(|bindable| self.is_a(type_ref.name(), bindable));
        if element.binding.is_some() && !element.types.is_empty() && !element.types.iter().any(is_bindable) {
            element.binding = None;
        }
    }

    /// A slice for an extension takes its cardinality, where it states none, from the extension's root element.
    pub(super) fn take_extension_root(&mut self, element: &mut ElementDefinition, diff: &Diff) {
        let [stated] = diff.element.types.as_slice() else { return };
        let [canonical] = stated.profiles.as_slice() else { return };
        if stated.code != "Extension" || element.types.iter().any(|inherited| inherited.profiles.contains(canonical)) {
            return;
        }
        // Read from the definitions as they are, since an extension may use itself.
        for definition in self.lineage(canonical).definitions.iter().rev().filter(|found| !found.is_abstract) {
            let Some(root) =
                definition.snapshot.first().or(definition.differential.first()).filter(|e| e.path == "Extension")
            else {
                continue;
            };
            if diff.element.max.is_none() {
                element.max = element.max.min(root.max.or(Some(Max::Unbounded)));
            }
            element.is_modifier = element.is_modifier.max(root.is_modifier);
            if definition.url.strip_prefix(CORE_PREFIX) != Some("Extension") {
                element.short = root.short.clone().or(definition.title.clone()).or(element.short.take());
                element.definition =
                    root.definition.clone().or(definition.description.clone()).or(element.definition.take());
            }
            self.add_constraints(element, &root.constraints, &definition.url);
        }
    }

    /// The Java generator holds a slice added to an inherited slicing to its profile's root, whatever the row says.
    pub(super) fn bound_by_profile_root(&self, element: &mut ElementDefinition) {
        let profiles: Vec<_> = element.types.iter().flat_map(|type_ref| &type_ref.profiles).collect();
        let [only] = profiles.as_slice() else { return };
        let Ok(profile) = self.job.library.definition(only) else { return };
        let Some(root) = profile.snapshot.first().or(profile.differential.first()).filter(|e| !e.path.contains('.'))
        else {
            return;
        };
        element.min = element.min.max(root.min);
        if root.max == Some(Max::Bounded(1)) {
            element.max = element.max.min(root.max);
        }
    }

    /// Gives a node the children of its type or content reference, keeping those that it already has.
    pub(super) fn open_type(&mut self, node: &mut Node, diff: &Diff) -> Result<()> {
        let mut opened = if node.element.content_reference.is_some() {
            let target = self.referenced(&node.element, diff)?;
            node.element.content_reference = None;
            if node.element.types.is_empty() {
                node.element.types.clone_from(&target.element.types);
            }
            target
        } else {
            match node.element.types.as_slice() {
                [] => return Ok(()),
                [only] => self.of_type(only, diff)?,
                [first, rest @ ..] if rest.iter().all(|other| other.code == first.code) => {
                    self.of_type(&plain(&first.code), diff)?
                }
                several if several.iter().all(|t| self.is_a(t.name(), "DomainResource")) => {
                    self.of_type(&plain("DomainResource"), diff)?
                }
                several if several.iter().all(|t| self.is_a(t.name(), "Resource")) => {
                    self.of_type(&plain("Resource"), diff)?
                }
                _ => self.of_type(&plain("Element"), diff)?,
            }
        };
        for child in std::mem::take(&mut node.children) {
            match opened.children.iter_mut().find(|fresh| fresh.name() == child.name()) {
                Some(fresh) => *fresh = child,
                None => opened.children.push(child),
            }
        }
        node.children = opened.children;
        Ok(())
    }

    /// The element that a content reference names, as its type defines it.
    pub(super) fn referenced(&mut self, element: &ElementDefinition, diff: &Diff) -> Result<Node> {
        let reference = element.content_reference.as_deref().unwrap_or_default();
        let (url, id) = reference.split_once('#').unwrap_or(("", reference));
        let owners = [
            url,
            id.split('.').next().unwrap_or_default(),
            self.definition.base_definition.as_deref().unwrap_or_default(),
        ];
        for owner in owners {
            if let Some(definition) = self.usable_snapshot(owner)?
                && let Some(index) = definition.snapshot.iter().position(|element| element.id == id)
            {
                return self.subtree(&definition, index);
            }
        }
        Err(contradiction(diff, format!("the content reference {reference} names no element")))
    }

    fn of_type(&mut self, type_ref: &TypeRef, diff: &Diff) -> Result<Node> {
        // A value needs to meet only one of several profiles, so the children of none of them can be taken.
        let profile = type_ref.profiles.first().filter(|_| type_ref.profiles.len() == 1);
        if let Some(canonical) = profile
            && let Some(profile) = self.usable_snapshot(canonical)?
        {
            let Some((_, id)) = type_ref.profile_elements.iter().find(|(of, _)| of == canonical) else {
                return self.subtree(&profile, 0);
            };
            let index = profile.snapshot.iter().position(|element| element.id == *id);
            let index = index.ok_or_else(|| contradiction(diff, format!("{canonical} has no element {id}")))?;
            return self.subtree(&profile, index);
        }
        let definition = self.usable_snapshot(type_ref.name())?;
        let definition =
            definition.ok_or_else(|| contradiction(diff, format!("the type {} is not defined", type_ref.name())))?;
        self.subtree(&definition, 0)
    }

    /// The snapshot, unless the definition or an ancestor is missing or is waiting for the current one.
    fn usable_snapshot(&mut self, canonical: &str) -> Result<Option<Arc<StructureDefinition>>> {
        let Ok(resource) = self.job.library.find_definition(canonical) else { return Ok(None) };
        if self.job.library.definition_of(resource)?.snapshot.is_empty() {
            let lineage = self.lineage(canonical);
            if lineage
                .definitions
                .iter()
                .any(|found| found.snapshot.is_empty() && self.job.open.contains(&found.source))
            {
                return Ok(None);
            }
        }
        match self.job.snapshot_of(resource) {
            Err(error) if error.kind() == crate::ErrorKind::Missing => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

/// Restating a type without its profiles or targets does not lift them.
fn keep_unstated(stated: &mut TypeRef, inherited: &TypeRef) {
    if stated.profiles.is_empty() && stated.code == inherited.code {
        stated.profiles.clone_from(&inherited.profiles);
        stated.profile_elements.clone_from(&inherited.profile_elements);
    }
    if stated.target_profiles.is_empty() {
        stated.target_profiles.clone_from(&inherited.target_profiles);
    }
    if stated.aggregation.is_empty() {
        stated.aggregation.clone_from(&inherited.aggregation);
    }
}
