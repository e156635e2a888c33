//! What a builder adds by itself: fixed values, patterns, and the order that a slicing demands.

use super::layout::{Fill, Layout, Spot};
use super::{Place, Sink};
use crate::model::{Element, Node, NodeMut, Version};
use crate::rules::{Discriminator, Openness, PartInfo, Rules};
use crate::syntax::json::Json;

impl<'a> Sink<'a> {
    /// Starts a new value, with the single members that are filled in. A setter may replace those.
    pub(super) fn begin(place: Place<'a>, layout: &'static Layout) -> Self {
        let mut sink = Self::open(place, layout);
        sink.fill_absent(true);
        sink
    }

    /// Ends a value: fills in the lists that are still empty, completes patterns, and orders the slices.
    pub(super) fn finish(&mut self) {
        self.fill_absent(false);
        let version = (self.layout.version)();
        for (member, bound) in self.layout.bound().iter().enumerate() {
            let (Some(pattern), Spot::Field(field)) = (stated(bound.rules()), bound.place) else { continue };
            for index in self.indexes(member) {
                if let Some(node) = self.slot(field).and_then(|slot| slot.get_mut(index)) {
                    merge(pattern, node, version);
                }
            }
        }
        if let Some(pattern) = stated(self.layout.definition.rules()) {
            merge(pattern, self.node.reborrow(), version);
        }
        let rank = |(field, member): &(usize, Option<usize>)| {
            let mut sharing = self.layout.bound().iter().filter(|bound| bound.place == Spot::Field(*field));
            let slicing = sharing.next()?.element.slicing.as_ref()?;
            let slice = member.and_then(|member| self.layout.bound().get(member)?.slice);
            let ordered = slicing.ordered || slicing.by.iter().any(|(kind, _)| *kind == Discriminator::Position);
            (ordered || slicing.openness == Openness::OpenAtEnd).then(|| (slice.is_none(), slice.filter(|_| ordered)))
        };
        let mut wanted = self.order.clone();
        wanted.sort_by_key(|entry| (entry.0, rank(entry)));
        self.arrange(wanted);
    }

    pub(super) fn fill_absent(&mut self, single: bool) {
        for (index, member) in self.layout.members.iter().enumerate() {
            if member.fill != Fill::No && member.single == single && self.indexes(index).is_empty() {
                self.make(index);
            }
        }
    }

    /// Fills in the members of the elements that a copied value lacks altogether.
    pub(super) fn fill_beside(&mut self, given: &dyn Element) {
        for (index, (member, bound)) in self.layout.members.iter().zip(self.layout.bound()).enumerate() {
            let Spot::Field(field) = bound.place else { continue };
            if member.fill != Fill::No && given.field(field).values().all(Node::is_blank) {
                self.make(index);
            }
        }
    }

    /// Adds the value of a member that its rules state.
    pub(super) fn make(&mut self, index: usize) {
        let layout = self.layout;
        let (Some(member), Some(bound)) = (layout.members.get(index), layout.bound().get(index)) else { return };
        let Some(place) = self.place(index) else { return };
        let default = if let Fill::Default(json) = member.fill { Json::parse(json).ok() } else { None };
        let value = default.as_ref().or_else(|| stated(bound.rules()));
        let node = match (member.nested, value) {
            (Some(nested), _) if default.is_none() => {
                let mut sink = Sink::begin(place, nested());
                sink.finish();
                sink.node
            }
            (Some(nested), _) => place.open(nested().type_name()),
            (None, _) => place.open(type_name(bound.rules())),
        };
        if let Some(value) = value {
            merge(value, node, (layout.version)());
        }
    }

    /// Where in its field each value of a member is.
    pub(super) fn indexes(&self, member: usize) -> Vec<usize> {
        let node = self.node.as_node();
        match self.layout.bound().get(member).map(|bound| (bound.place, bound.shared)) {
            Some((Spot::Field(field), true)) => {
                let entries = self.order.iter().filter(|entry| entry.0 == field).enumerate();
                entries.filter(|(_, entry)| entry.1 == Some(member)).map(|(index, _)| index).collect()
            }
            Some((Spot::Field(field), false)) => {
                let Some((_, info, slot)) = node.fields().find(|found| found.0 == field) else { return Vec::new() };
                // A required field that was never set holds a blank.
                let is_unset = info.required && !info.list && slot.values().all(Node::is_blank);
                (0..if is_unset { 0 } else { slot.count() }).collect()
            }
            _ => node.text().map(|_| 0).into_iter().collect(),
        }
    }
}

/// The fixed value or pattern, which on a choice is among the rules of its one type.
fn stated(rules: &Rules) -> Option<&Json> {
    let of_type = || if let [only] = &rules.types[..] { stated(&only.rules) } else { None };
    rules.fixed.as_ref().or(rules.pattern.as_ref()).or_else(of_type)
}

fn type_name(rules: &Rules) -> &str {
    match rules.part {
        Some(PartInfo::Base([only])) => only.name(),
        _ => rules.types.first().map_or("code", |ty| &ty.code),
    }
}

/// Adds what a value lacks of a pattern. What it has stays, so that a conflict is left for the checker to report.
fn merge(pattern: &Json, node: NodeMut<'_>, version: &'static Version) {
    if let Some(text) = pattern.scalar() {
        if let NodeMut::Primitive(raw, _) = node
            && raw.text().is_empty()
        {
            raw.set_text(text);
        }
        return;
    }
    let holder = node.into_holder(version);
    for (property, value) in pattern.members() {
        let Some((field, variant)) = holder.info().property(property.trim_start_matches('_')) else { continue };
        let is_list = holder.info().fields.get(field).is_some_and(|info| info.list);
        let slot = holder.field_mut(field);
        for item in value.items().iter().filter(|item| **item != Json::Null) {
            let with = |whole| slot.values().position(|node| fits(item, node, whole));
            let existing = if is_list { with(true).or_else(|| with(false)) } else { Some(0) };
            let is_unset = |index| slot.get(index).is_none_or(|node| !is_list && node.is_blank());
            match existing.filter(|index| !is_unset(*index)) {
                Some(index) => slot.get_mut(index).into_iter().for_each(|node| merge(item, node, version)),
                None => merge(item, slot.add(variant), version),
            }
        }
    }
}

/// Whether a value has all of a pattern or, if not `whole`, at least nothing that contradicts it.
fn fits(pattern: &Json, node: Node<'_>, whole: bool) -> bool {
    if let Some(text) = pattern.scalar() {
        return node.text().map_or(!whole, |found| found == text);
    }
    pattern.members().iter().all(|(property, value)| {
        let field = node.holder().and_then(|holder| Some(holder.field(holder.info().property(property)?.0)));
        match field.filter(|slot| slot.count() > 0) {
            Some(slot) => value.items().iter().all(|item| slot.values().any(|node| fits(item, node, whole))),
            None => !whole,
        }
    })
}
