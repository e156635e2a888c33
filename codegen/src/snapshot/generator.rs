//! Walks a parent's snapshot beside a differential, opening types where the differential reaches into them.

use super::differential::Diff;
use super::tree::Node;
use super::types::sole_profile;
use super::{Finding, FindingKind, Job, choice};
use crate::error::{Error, ErrorKind, Result};
use crate::load::{
    CORE_PREFIX, Derivation, ElementBase, ElementDefinition, FhirVersion, Max, StructureDefinition, StructureKind,
};

/// Some fifty times the largest published snapshots.
const MAX_ELEMENTS: usize = 200_000;

pub(super) struct Generator<'a, 'b> {
    pub(super) job: &'a mut Job<'b>,
    pub(super) definition: &'a StructureDefinition,
    /// How many elements have been copied so far.
    copied: usize,
    findings: Vec<Finding>,
    /// The profile of each enclosing element that has exactly one, outermost first, with that element's path.
    pub(super) type_profiles: Vec<(String, String)>,
}

/// Where an element lies. Directly inside a slice, the Java generator takes a lone row for the element itself, so that
/// `component:systolic.valueQuantity` narrows the choice. HL7's own profiles rely on that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Plain,
    Slice,
}

pub(super) fn snapshot(
    job: &mut Job,
    definition: &StructureDefinition,
) -> Result<(Vec<ElementDefinition>, Vec<Finding>)> {
    let mut generator = Generator { job, definition, copied: 0, findings: Vec::new(), type_profiles: Vec::new() };
    let (mut root, name) = generator.parent()?;
    let diff = Diff::from_rows(&name, &definition.differential)?;
    if diff.element.slicing.is_some() {
        generator.mistake(&diff, "the root element cannot be sliced");
    }
    if !diff.element.types.is_empty() && definition.kind != StructureKind::Logical {
        generator.mistake(&diff, "the root element cannot have a type");
    }
    generator.check_order(&diff, definition.differential.iter().skip(1).all(|row| row.path != name));
    root.element.path.clone_from(&name);
    generator.constrain(&mut root, &diff, Scope::Plain)?;
    let mut elements = root.flatten(&name)?;
    if definition.derivation == Derivation::Constraint && definition.kind != StructureKind::Logical {
        // A content reference means the unconstrained element, not the one in this profile.
        for reference in elements.iter_mut().filter_map(|element| element.content_reference.as_mut()) {
            if let Some(id) = reference.strip_prefix('#') {
                *reference = format!("{CORE_PREFIX}{}#{id}", id.split('.').next().unwrap_or_default());
            }
        }
    }
    Ok((elements, generator.findings))
}

pub(super) fn check_size(elements: usize) -> Result<()> {
    if elements > MAX_ELEMENTS {
        return Err(Error::new(ErrorKind::Limit, format!("the snapshot would have more than {MAX_ELEMENTS} elements")));
    }
    Ok(())
}

pub(super) fn contradiction(diff: &Diff, message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Definition, message).at_element(&diff.element.id)
}

impl Generator<'_, '_> {
    pub(super) fn found(&mut self, kind: FindingKind, diff: &Diff, message: &str) {
        let error = contradiction(diff, message).in_file(&self.definition.source);
        self.findings.push(Finding { kind, error });
    }

    /// A fault whose meaning is plain.
    pub(super) fn mistake(&mut self, diff: &Diff, message: &str) {
        self.found(FindingKind::Mistake, diff, message);
    }

    pub(super) fn check_order(&mut self, diff: &Diff, is_in_order: bool) {
        if !is_in_order {
            self.found(FindingKind::Order, diff, "the element is out of order: follow the order of the parent");
        }
    }

    /// Counts a copy against the limit on size.
    pub(super) fn counted(&mut self, node: Node) -> Result<Node> {
        self.copied += node.size();
        check_size(self.copied).map(|()| node)
    }

    /// The parent's snapshot, and the name of the root element.
    fn parent(&mut self) -> Result<(Node, String)> {
        let (definition, library) = (self.definition, self.job.library);
        let is_new_type = definition.derivation == Derivation::Specialization;
        let stated_root = definition.differential.first().and_then(|row| row.path.split('.').next());
        let own_root = stated_root.or(definition.type_name.rsplit('/').next()).unwrap_or_default().to_owned();
        let parent = match definition.base_definition.as_deref() {
            // R4 has no definition of `Base`.
            Some(base) if is_new_type && base.strip_prefix(CORE_PREFIX) == Some("Base") => library.core_type("Base"),
            Some(base) => Some(library.find_definition(base).map_err(|_| {
                Error::new(
                    ErrorKind::Missing,
                    format!("its parent {base} is in none of the packages: add the package that defines it"),
                )
            })?),
            None => library.core_type(&definition.type_name).filter(|core| core.source != definition.source),
        };
        let Some(parent) = parent else {
            if !is_new_type {
                return Err(Error::new(ErrorKind::Definition, "the profile has no `baseDefinition`: add one"));
            }
            let root = ElementDefinition { min: Some(0), max: Some(Max::Unbounded), ..ElementDefinition::default() };
            return Ok((Node::leaf(root), own_root));
        };
        let parent = self.job.snapshot_of(parent)?;
        let root = self.subtree(&parent, 0)?;
        if !is_new_type && !definition.type_name.is_empty() && parent.type_name != definition.type_name {
            let (own, parents) = (&definition.type_name, &parent.type_name);
            let message = format!("the profile's type is {own}, but its parent's is {parents}: change one of them");
            return Err(Error::new(ErrorKind::Definition, message).at_element(own_root));
        }
        let name = if is_new_type { own_root } else { root.element.path.clone() };
        Ok((root, name))
    }

    /// The element at `index` of a snapshot with all below it, each invariant marked with where it comes from.
    pub(super) fn subtree(&mut self, definition: &StructureDefinition, index: usize) -> Result<Node> {
        fn mark(node: &mut Node, url: &str) {
            for constraint in &mut node.element.constraints {
                constraint.source.get_or_insert_with(|| url.to_owned());
            }
            node.children.iter_mut().chain(&mut node.slices).for_each(|below| mark(below, url));
        }
        let elements = definition.snapshot.get(index..).unwrap_or_default();
        let mut node = Node::from_list(elements).map_err(|error| error.in_file(&definition.source))?;
        mark(&mut node, &definition.url);
        self.counted(node)
    }

    /// Applies one row and the rows below it, but not those of its slices.
    pub(super) fn constrain(&mut self, node: &mut Node, diff: &Diff, scope: Scope) -> Result<()> {
        if diff.is_repeated {
            self.mistake(diff, "the element is stated twice: give each slice its own `sliceName`");
        }
        if diff.is_stated {
            self.merge(&mut node.element, diff)?;
        }
        if diff.children.is_empty() {
            return Ok(());
        }
        let outer = self.job.enter().map_err(|error| error.at_element(&diff.element.id))?;
        let enclosing = self.type_profiles.len();
        self.type_profiles.extend(sole_profile(&node.element).map(|url| (diff.element.path.clone(), url.to_owned())));
        let outcome = self.constrain_children(node, diff, if diff.is_stated { scope } else { Scope::Plain });
        self.type_profiles.truncate(enclosing);
        self.job.nesting = outer;
        outcome
    }

    fn constrain_children(&mut self, node: &mut Node, diff: &Diff, mut scope: Scope) -> Result<()> {
        let is_root = !diff.element.path.contains('.');
        if !is_root && diff.children.iter().any(|child| position(node, child.name()).is_none()) {
            self.open_type(node, diff)?;
            scope = Scope::Plain;
        }
        let mut groups: Vec<Vec<&Diff>> = vec![Vec::new(); node.children.len()];
        let mut furthest = 0;
        for child in &diff.children {
            let index = match position(node, child.name()) {
                Some(index) => index,
                None if self.definition.derivation == Derivation::Specialization => {
                    if !is_element_name(child.name()) {
                        self.mistake(child, "a name is at most 64 ASCII characters, with no space or punctuation");
                    }
                    node.children.push(new_element(child));
                    groups.push(Vec::new());
                    node.children.len() - 1
                }
                None if node.element.types.len() > 1 => {
                    let choice = node.name();
                    self.mistake(child, &format!("`{choice}` has several types, so this rule is not checked: narrow it to one, or name the type"));
                    let reason = format!("the rules for `{}` do not say which type they are for", child.name());
                    node.element.unapplied.push(reason);
                    continue;
                }
                None => return Err(self.no_such_element(node, child)),
            };
            if !child.is_shared {
                self.check_order(child, index >= furthest && !child.is_scattered);
                furthest = index;
            }
            groups[index].push(child);
        }
        for (child, group) in node.children.iter_mut().zip(groups) {
            match group.as_slice() {
                [] => {}
                [diff] if choice::suffix(child.name(), diff.name()).is_none() => {
                    self.constrain_with_slices(child, diff, scope)?
                }
                _ => {
                    let diff = self.join_renamed(child, &group)?;
                    self.constrain_with_slices(child, &diff, scope)?;
                }
            }
        }
        Ok(())
    }

    fn no_such_element(&self, parent: &Node, diff: &Diff) -> Error {
        let (name, version) = (diff.name(), self.job.library.version());
        let stated =
            self.definition.fhir_version.as_deref().filter(|stated| FhirVersion::parse(stated) != Some(version));
        let advice = match (parent.children.iter().find(|child| child.name().eq_ignore_ascii_case(name)), stated) {
            (Some(near), _) => format!("write `{}`", near.name()),
            (None, Some(stated)) => {
                format!("the definition is for FHIR {stated}, so keep it apart from those for {version}")
            }
            (None, None) => "check its spelling".to_owned(),
        };
        contradiction(diff, format!("`{}` has no element `{name}` in {version}: {advice}", parent.name()))
    }
}

/// The child that `name` means: itself, or a choice under one of its other names.
fn position(node: &Node, name: &str) -> Option<usize> {
    let find = |test: &dyn Fn(&str) -> bool| node.children.iter().position(|child| test(child.name()));
    find(&|child| child == name || name.strip_suffix("[x]") == Some(child))
        .or_else(|| find(&|child| choice::suffix(child, name).or(choice::suffix(name, child)).is_some()))
}

/// The specification's rule for the steps of `ElementDefinition.path`.
fn is_element_name(name: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_graphic() && !r#",:;'"/|?!@#$%^&*()[]{}"#.contains(c);
    name.len() <= 64 && name.strip_suffix("[x]").unwrap_or(name).chars().all(is_allowed)
}

/// An element that a logical model or a new type adds.
fn new_element(diff: &Diff) -> Node {
    let stated = &diff.element;
    let (min, max) = (stated.min.unwrap_or(0), stated.max.unwrap_or(Max::Unbounded));
    Node::leaf(ElementDefinition {
        path: stated.path.clone(),
        min: Some(min),
        max: Some(max),
        base: Some(ElementBase { path: stated.path.clone(), min, max }),
        content_reference: stated.content_reference.clone(),
        types: stated.types.clone(),
        representation: stated.representation.clone(),
        ..ElementDefinition::default()
    })
}
