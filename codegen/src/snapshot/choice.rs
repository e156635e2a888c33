//! Choice elements: names such as `valueQuantity`, and the slices by type that they stand for.

use super::FindingKind;
use super::differential::Diff;
use super::generator::{Generator, Scope, contradiction};
use super::slicing::{implied, is_extension_value};
use super::tree::Node;
use super::types::listed;
use crate::error::Result;
use crate::load::{ElementDefinition, Max, SlicingRules};

/// `Quantity`, for the choice `value[x]` and the name `valueQuantity`.
pub(super) fn suffix<'a>(choice: &str, name: &'a str) -> Option<&'a str> {
    name.strip_prefix(choice.strip_suffix("[x]")?).filter(|suffix| suffix.starts_with(char::is_uppercase))
}

fn slice_name(choice: &str, type_name: &str) -> String {
    let mut letters = type_name.chars();
    let first = letters.next().map(|first| first.to_ascii_uppercase());
    choice.trim_end_matches("[x]").chars().chain(first).chain(letters).collect()
}

impl Generator<'_, '_> {
    /// Joins the rows that name one choice in several ways, so that each `valueQuantity` is a slice of `value[x]`.
    pub(super) fn join_renamed(&self, node: &Node, group: &[&Diff]) -> Result<Diff> {
        let (renamed, plain): (Vec<&Diff>, Vec<&Diff>) =
            group.iter().partition(|diff| suffix(node.name(), diff.name()).is_some());
        let blank = |diff: &&Diff| Diff::blank(diff.element.id.clone(), diff.element.path.clone());
        let mut joined = plain.first().map(|diff| (*diff).clone()).or(renamed.first().map(blank)).unwrap_or_default();
        for diff in renamed {
            let type_name = self.type_in_name(node, diff.name());
            let type_name = type_name.ok_or_else(|| not_allowed(&node.element, diff.name(), diff))?;
            let mut own = diff.clone();
            let is_narrowed = node.element.types.len() == 1 || joined.element.types.len() == 1;
            if is_narrowed && !own.is_stated && own.slices.is_empty() && node.slices.is_empty() {
                // The name is only a step on the way to the children of the one type.
                joined.children.append(&mut own.children);
                continue;
            }
            let named = std::mem::take(&mut own.slices);
            for mut slice in (!own.is_only_slices()).then_some(own).into_iter().chain(named) {
                slice.implied_type = Some(type_name.clone());
                joined.slices.push(slice);
            }
        }
        Ok(joined)
    }

    /// The allowed type that a name ends in. `valueSimpleQuantity` means `Quantity`.
    fn type_in_name(&self, node: &Node, name: &str) -> Option<String> {
        let suffix = suffix(node.name(), name)?;
        let profiled = self.job.library.definition(suffix).ok();
        let mut allowed = node.element.types.iter().map(|type_ref| type_ref.name());
        let is_meant =
            |name: &&str| name.eq_ignore_ascii_case(suffix) || profiled.as_ref().is_some_and(|p| p.type_name == *name);
        allowed.find(is_meant).map(str::to_owned)
    }

    fn type_of_slice(&self, node: &Node, slice: &Diff) -> Option<String> {
        match slice.element.types.as_slice() {
            [] => slice.implied_type.clone().or_else(|| self.type_in_name(node, slice.slice_name())),
            [first, rest @ ..] => rest.iter().all(|other| other.code == first.code).then(|| first.name().to_owned()),
        }
    }

    pub(super) fn narrow_to(&self, element: &mut ElementDefinition, type_name: &str, diff: &Diff) -> Result<()> {
        if element.types.iter().all(|type_ref| type_ref.name() != type_name) {
            return Err(not_allowed(element, type_name, diff));
        }
        element.types.retain(|type_ref| type_ref.name() == type_name);
        Ok(())
    }

    /// A choice is sliced by type, one slice a type, unless it is sliced some other way.
    pub(super) fn is_type_slicing(&mut self, node: &Node, diff: &Diff) -> bool {
        if node.element.is_choice() && !is_by_type(&diff.element) {
            self.found(FindingKind::Unusual, diff, "a choice should be sliced by the type of `$this` alone");
        }
        let mut seen = std::collections::HashSet::new();
        node.element.is_choice()
            && is_by_type(&node.element)
            && is_by_type(&diff.element)
            && diff.slices.iter().all(|slice| self.type_of_slice(node, slice).is_some_and(|name| seen.insert(name)))
    }

    pub(super) fn slice_by_type(&mut self, node: &mut Node, diff: &Diff) -> Result<()> {
        let stated = diff.element.slicing.as_ref();
        if stated.is_some_and(|slicing| slicing.ordered == Some(true)) {
            self.mistake(diff, "a choice can only be sliced by the type of `$this`, unordered");
        }
        let (template, inherited_slicing) = (node.unsliced(), node.element.slicing.take());
        self.constrain(node, diff, Scope::Slice)?;
        let mut inherited = std::mem::take(&mut node.slices);
        let mut required = None;
        for slice in &diff.slices {
            let type_name = self.type_of_slice(&template, slice);
            let type_name =
                type_name.ok_or_else(|| contradiction(slice, "a slice of a choice needs exactly one type"))?;
            if let Some(required) = &required {
                let message = format!("the choice must be {required}, so this slice cannot occur");
                if slice.element.min > Some(0) {
                    return Err(contradiction(slice, message));
                }
                self.mistake(slice, &message);
            }
            let is_same_type = |old: &Node| matches!(old.element.types.as_slice(), [only] if only.name() == type_name);
            let mut new = match inherited.iter().position(is_same_type) {
                Some(index) => inherited.remove(index),
                None => self.new_type_slice(&template, diff, slice)?,
            };
            self.constrain_type_slice(&mut new, slice, &type_name, node.element.max)?;
            if slice.element.min > Some(0) {
                required = Some(type_name);
            }
            node.slices.push(new);
        }
        node.slices.append(&mut inherited);
        if let Some(required) = required {
            self.narrow_to(&mut node.element, &required, diff)?;
            node.element.min = node.element.min.max(Some(1));
        }
        let has_slice =
            |name: &str| node.slices.iter().flat_map(|slice| &slice.element.types).any(|t| t.name() == name);
        if inherited_slicing.is_none() && !diff.is_stated && diff.slices.first().is_some_and(is_extension_value) {
            // By long custom, `Extension.valueString` alone says that the value is a string.
            node.element.types.retain(|type_ref| has_slice(type_ref.name()));
        }
        let is_covered =
            node.element.max == Some(Max::Bounded(0)) || node.element.types.iter().all(|t| has_slice(t.name()));
        // The Java generator closes a slicing that is inherited, and one that only its named slices imply.
        let is_implied = !diff.is_stated && diff.slices.iter().all(|slice| slice.implied_type.is_none());
        let says_closed = stated.into_iter().chain(&inherited_slicing).any(|s| s.rules == Some(SlicingRules::Closed));
        let is_closed = says_closed || is_implied || inherited_slicing.is_some();
        if is_closed && !says_closed && !is_covered {
            let message =
                "only the types that have a slice are allowed, as in HL7's snapshots: add a slice for any other";
            self.found(FindingKind::Doubt, diff, message);
        }
        let mut slicing = implied(&node.element);
        slicing.rules = Some(if is_covered || is_closed { SlicingRules::Closed } else { SlicingRules::Open });
        node.element.slicing = Some(slicing);
        Ok(())
    }

    fn new_type_slice(&mut self, template: &Node, choice: &Diff, slice: &Diff) -> Result<Node> {
        let mut new = self.counted(template.clone())?;
        // The Java generator leaves a lone slice as mandatory as its choice.
        if choice.slices.len() > 1 || slice.element.min.is_some() {
            new.element.min = Some(0);
        }
        Ok(new)
    }

    fn constrain_type_slice(
        &mut self,
        slice: &mut Node,
        diff: &Diff,
        type_name: &str,
        limit: Option<Max>,
    ) -> Result<()> {
        let name = slice_name(slice.name(), type_name);
        if diff.element.slice_name.as_ref().is_some_and(|stated| *stated != name) {
            self.mistake(diff, &format!("the slice for the type {type_name} must be named `{name}`"));
        }
        if let Some(implied) = diff.implied_type.as_ref().filter(|implied| *implied != type_name) {
            self.mistake(diff, &format!("the name says {implied}, but the type is {type_name}, which applies"));
        }
        slice.element.slice_name = Some(name);
        self.narrow_to(&mut slice.element, type_name, diff)?;
        self.drop_unusable_binding(&mut slice.element);
        self.constrain_slice(slice, diff, limit, Scope::Slice)
    }
}

fn is_by_type(element: &ElementDefinition) -> bool {
    let by_type = implied(&ElementDefinition { path: "[x]".to_owned(), ..ElementDefinition::default() }).discriminators;
    element
        .slicing
        .as_ref()
        .is_none_or(|slicing| slicing.discriminators.is_empty() || slicing.discriminators == by_type)
}

fn not_allowed(element: &ElementDefinition, name: &str, diff: &Diff) -> crate::Error {
    contradiction(diff, format!("`{name}` is not among the types that the parent allows: {}", listed(element)))
}
