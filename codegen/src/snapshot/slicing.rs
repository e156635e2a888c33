//! Sets up slicing on an element, or adds to that of its parent, and makes the slices.

use std::collections::HashMap;

use super::FindingKind;
use super::differential::Diff;
use super::generator::{Generator, Scope, contradiction};
use super::tree::Node;
use crate::error::Result;
use crate::load::{Discriminator, DiscriminatorKind, ElementDefinition, Max, Slicing, SlicingRules};

/// The slicing that goes without saying: extensions by URL, choices by type, and otherwise no discriminator.
pub(super) fn implied(element: &ElementDefinition) -> Slicing {
    let by = |kind, path: &str| vec![Discriminator { kind, path: path.to_owned() }];
    let discriminators = if is_extension(element) {
        by(DiscriminatorKind::Value, "url")
    } else if element.is_choice() {
        by(DiscriminatorKind::Type, "$this")
    } else {
        Vec::new()
    };
    Slicing { discriminators, ordered: Some(false), rules: Some(SlicingRules::Open), fallback: false }
}

fn is_extension(element: &ElementDefinition) -> bool {
    matches!(element.name(), "extension" | "modifierExtension")
}

fn is_closed(element: &ElementDefinition) -> bool {
    element.slicing.as_ref().is_some_and(|slicing| slicing.rules == Some(SlicingRules::Closed))
}

/// The slicing that the differential states, on the element or by mistake on its first slice.
fn stated_slicing(diff: &Diff) -> Option<&Slicing> {
    let first = diff.slices.first().filter(|first| !diff.is_stated && !has_reslices(diff, first));
    diff.element.slicing.as_ref().or_else(|| first?.element.slicing.as_ref())
}

fn has_reslices(diff: &Diff, slice: &Diff) -> bool {
    diff.slices.iter().any(|other| parent_slice(other.slice_name()) == Some(slice.slice_name()))
}

fn parent_slice(name: &str) -> Option<&str> {
    name.rsplit_once('/').map(|(parent, _)| parent)
}

impl Generator<'_, '_> {
    /// Applies the rows of an element and of its slices.
    pub(super) fn constrain_with_slices(&mut self, node: &mut Node, diff: &Diff, scope: Scope) -> Result<()> {
        let was_sliced = node.element.slicing.is_some() || !node.slices.is_empty();
        if !was_sliced {
            if diff.slices.is_empty() && diff.element.slicing.is_none() {
                return self.constrain(node, diff, scope);
            }
            if let [only] = diff.slices.as_slice()
                && diff.is_only_slices()
                && self.is_the_element_itself(node, only, scope)
            {
                return self.constrain_in_place(node, only, scope);
            }
        }
        if self.is_type_slicing(node, diff) {
            self.slice_by_type(node, diff)
        } else if was_sliced {
            self.add_to_slicing(node, diff)
        } else {
            self.start_slicing(node, diff, scope)
        }
    }

    /// Whether a lone slice of an element that has no slicing only gives that element a name.
    fn is_the_element_itself(&self, node: &Node, only: &Diff, scope: Scope) -> bool {
        match only.implied_type {
            Some(_) => scope == Scope::Slice,
            None if node.element.is_choice() => super::choice::suffix(node.name(), only.slice_name()).is_none(),
            None => !is_extension(&node.element) && only.element.slicing.is_none(),
        }
    }

    fn constrain_in_place(&mut self, node: &mut Node, only: &Diff, scope: Scope) -> Result<()> {
        if let Some(implied) = &only.implied_type {
            self.narrow_to(&mut node.element, implied, only)?;
        } else if node.element.is_list() {
            self.found(
                FindingKind::Doubt,
                only,
                "the element has no `slicing`, so the rules of this slice apply to all of its values",
            );
        }
        self.constrain(node, only, scope)
    }

    fn start_slicing(&mut self, node: &mut Node, diff: &Diff, scope: Scope) -> Result<()> {
        let stated = stated_slicing(diff);
        if stated.is_none() && !is_extension(&node.element) {
            self.mistake(diff, "the element has slices but no `slicing`: add one, with a discriminator");
        }
        let is_by_type = stated.is_some_and(|s| s.discriminators.iter().any(|d| d.kind == DiscriminatorKind::Type));
        if node.element.max <= Some(Max::Bounded(1)) && diff.element.max != Some(Max::Bounded(1)) && !is_by_type {
            self.mistake(diff, "the element does not repeat, so it cannot be sliced");
        }
        let template = node.unsliced();
        self.constrain(
            node,
            diff,
            if diff.slices.is_empty() || stated.is_none() { Scope::Plain } else { Scope::Slice },
        )?;
        node.element.slicing = Some(stated.cloned().unwrap_or_else(|| implied(&node.element)));
        // The only slice of a closed slicing is as mandatory as the element.
        let keeps_min = is_closed(&node.element) && diff.slices.len() == 1;
        for slice in &diff.slices {
            let mut new = self.new_slice(node, &template, slice, keeps_min)?;
            self.take_extension_root(&mut new.element, slice);
            self.constrain_slice(&mut new, slice, node.element.max, Scope::Slice)?;
            self.insert(node, new);
        }
        if stated.is_none() && !(scope == Scope::Slice && diff.slices.len() == 1 && !diff.is_stated) {
            raise_min(node);
        }
        self.check_slice_counts(node, diff);
        Ok(())
    }

    fn add_to_slicing(&mut self, node: &mut Node, diff: &Diff) -> Result<()> {
        let (template, was_closed) = (node.unsliced(), is_closed(&node.element));
        if let Some(stated) = stated_slicing(diff) {
            self.merge_slicing(node.element.slicing.get_or_insert_default(), stated, diff);
        }
        self.constrain(node, diff, Scope::Plain)?;
        let inherited: HashMap<String, usize> =
            node.slices.iter().map(|s| s.slice_name().to_owned()).zip(0..).collect();
        let (mut furthest, mut additions) = (0, Vec::new());
        for slice in &diff.slices {
            let index = inherited.get(slice.slice_name()).copied();
            self.check_order(
                slice,
                slice.is_shared || index.is_none_or(|index| index >= furthest && additions.is_empty()),
            );
            furthest = index.unwrap_or(furthest);
            let limit = node.element.max;
            match index.and_then(|index| node.slices.get_mut(index)) {
                Some(existing) => {
                    self.take_extension_root(&mut existing.element, slice);
                    self.constrain_slice(existing, slice, limit, Scope::Slice)?;
                }
                None => additions.push((slice, limit)),
            }
        }
        for (slice, limit) in additions {
            if was_closed && parent_slice(slice.slice_name()).is_none() {
                return Err(contradiction(slice, "the parent's slicing is closed, so no slice can be added"));
            }
            let mut new = self.new_slice(node, &template, slice, false)?;
            self.take_extension_root(&mut new.element, slice);
            self.constrain_slice(&mut new, slice, limit, Scope::Plain)?;
            self.bound_by_profile_root(&mut new.element);
            self.insert(node, new);
        }
        if !diff.is_stated && !diff.slices.is_empty() {
            raise_min(node);
        }
        self.check_slice_counts(node, diff);
        Ok(())
    }

    /// A slice starts as the element was in the parent, and a reslice as the slice that it divides.
    fn new_slice(&mut self, node: &Node, template: &Node, diff: &Diff, keeps_min: bool) -> Result<Node> {
        let parent = parent_slice(diff.slice_name());
        let divided = parent.and_then(|parent| node.slices.iter().find(|slice| slice.slice_name() == parent));
        let mut new = divided.unwrap_or(template).unsliced();
        if !keeps_min || diff.element.min.is_some() || divided.is_some() {
            new.element.min = Some(0);
        }
        new.element.slice_name = Some(diff.slice_name().to_owned());
        self.counted(new)
    }

    pub(super) fn constrain_slice(
        &mut self,
        slice: &mut Node,
        diff: &Diff,
        limit: Option<Max>,
        scope: Scope,
    ) -> Result<()> {
        self.constrain(slice, diff, scope)?;
        if let Some(limit) = limit.filter(|limit| *limit >= Max::Bounded(slice.element.min.unwrap_or(0))) {
            slice.element.max = slice.element.max.min(Some(limit));
        }
        if let Some(stated) = diff.element.slicing.as_ref() {
            self.merge_slicing(slice.element.slicing.get_or_insert_default(), stated, diff);
        }
        Ok(())
    }

    /// A reslice goes after the slice that it divides and that one's earlier reslices.
    fn insert(&self, node: &mut Node, slice: Node) {
        let family = parent_slice(slice.slice_name()).and_then(|parent| {
            let is_kin =
                |name: &str| name.strip_prefix(parent).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'));
            node.slices.iter().rposition(|other| is_kin(other.slice_name()))
        });
        node.slices.insert(family.map_or(node.slices.len(), |last| last + 1), slice);
    }

    fn merge_slicing(&mut self, slicing: &mut Slicing, stated: &Slicing, diff: &Diff) {
        if !stated.discriminators.is_empty() && !stated.discriminators.starts_with(&slicing.discriminators) {
            self.mistake(diff, "the discriminators differ from the parent's, which still apply");
        }
        if slicing.ordered == Some(true) && stated.ordered == Some(false) {
            self.mistake(diff, "the parent's slices are ordered, and stay so");
        }
        if slicing.ordered == Some(false) && stated.ordered == Some(true) {
            self.found(FindingKind::Unusual, diff, "the parent says that its slices are not ordered");
        }
        if stated.rules.is_some() && stated.rules < slicing.rules {
            self.mistake(diff, "the slicing is more open than the parent's, whose rules still apply");
        }
        let is_by_value = |kind| matches!(kind, DiscriminatorKind::Value | DiscriminatorKind::Pattern);
        for new in &stated.discriminators {
            let is_same = |old: &Discriminator| {
                old.path == new.path && (old.kind == new.kind || is_by_value(old.kind) && is_by_value(new.kind))
            };
            if !slicing.discriminators.iter().any(is_same) {
                slicing.discriminators.push(new.clone());
            }
        }
        slicing.ordered = slicing.ordered.max(stated.ordered);
        slicing.rules = slicing.rules.max(stated.rules);
        slicing.fallback |= stated.fallback;
    }

    /// Only a warning, since some of HL7's own definitions have this fault, and it lets no invalid value pass.
    fn check_slice_counts(&mut self, node: &Node, diff: &Diff) {
        let needed = required_by_slices(node);
        if let Some(max) = node.element.max.filter(|max| *max < Max::Bounded(needed)) {
            self.found(
                FindingKind::Doubt,
                diff,
                &format!("no value can be valid: the slices need {needed} values, but `max` is {max}"),
            );
        }
    }
}

pub(super) fn is_extension_value(diff: &Diff) -> bool {
    diff.element.path.rsplit('.').nth(1).is_some_and(|parent| parent.ends_with("xtension"))
        && diff.name().starts_with("value")
}

fn required_by_slices(node: &Node) -> u32 {
    let slices = node.slices.iter().filter(|slice| parent_slice(slice.slice_name()).is_none());
    slices.filter_map(|slice| slice.element.min).fold(0, u32::saturating_add)
}

/// An element that the differential passes over needs as many values as its slices do.
fn raise_min(node: &mut Node) {
    if node.element.is_list() {
        node.element.min = node.element.min.max(Some(required_by_slices(node)));
    }
}
