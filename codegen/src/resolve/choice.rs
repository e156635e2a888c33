//! Choice elements: their rules and their type slices become rules for each allowed type.

use std::mem::take;

use wof_fhir_runtime::__private::{Discriminator, Json, Openness, Rules, TypeRules};

use super::invariant::{demand, literal};
use crate::load::split_canonical;
use crate::snapshot::joined_pattern;

/// Rewrites a choice's rules. `rules.types` holds all of the element's types, and each slice's all of its own.
pub(super) fn fold(rules: &mut Rules) {
    let mut sliced_types: Vec<_> = rules.slices.iter().flat_map(|(_, s)| &s.types).map(|ty| &ty.code).collect();
    sliced_types.sort();
    let by_type = rules.slicing.iter().flat_map(|slicing| &slicing.by).all(|(kind, _)| *kind == Discriminator::Type);
    let distinct = sliced_types.windows(2).all(|pair| pair.first() != pair.last());
    if distinct && (by_type || rules.slices.iter().all(|(_, slice)| slice.types.len() == 1 && is_plain(slice))) {
        fold_slices(rules);
    }
    if let [only] = &mut rules.types[..] {
        let mut typed = take(&mut only.rules);
        join(&mut typed, take_value_rules(rules));
        rules.types.iter_mut().for_each(|only| only.rules = take(&mut typed));
    }
}

fn is_plain(slice: &Rules) -> bool {
    slice.types.iter().all(|ty| ty.rules.fixed.is_none() && ty.rules.pattern.is_none())
}

fn fold_slices(rules: &mut Rules) {
    let slices = take(&mut rules.slices);
    let closed = rules.slicing.take().is_some_and(|slicing| slicing.openness == Openness::Closed);
    let covers = |slice: &Rules, ty: &TypeRules| slice.types.iter().any(|sliced| sliced.code == ty.code);
    if closed && !slices.is_empty() {
        rules.types.retain(|ty| slices.iter().any(|(_, slice)| covers(slice, ty)));
    }
    for (_, mut slice) in slices {
        if slice.min > 0 {
            rules.min = 1;
            rules.types.retain(|ty| covers(&slice, ty));
        }
        if slice.max == Some(0) {
            rules.types.retain(|ty| !covers(&slice, ty));
        }
        let shared = Rules { must_support: slice.must_support, ..take_value_rules(&mut slice) };
        for mut sliced in slice.types {
            join(&mut sliced.rules, shared.clone());
            if let Some(ty) = rules.types.iter_mut().find(|ty| ty.code == sliced.code) {
                merge_type(ty, sliced);
            }
        }
    }
    if rules.types.is_empty() {
        rules.max = Some(0);
    }
}

/// Takes out the rules about a value, leaving those about the element: cardinality, types and slices.
pub(super) fn take_value_rules(rules: &mut Rules) -> Rules {
    let element = Rules {
        min: take(&mut rules.min),
        max: rules.max.take(),
        must_support: take(&mut rules.must_support),
        types: take(&mut rules.types),
        slicing: rules.slicing.take(),
        slices: take(&mut rules.slices),
        ..Rules::default()
    };
    std::mem::replace(rules, element)
}

fn merge_type(ty: &mut TypeRules, narrower: TypeRules) {
    for (urls, narrower) in [(&mut ty.profiles, narrower.profiles), (&mut ty.targets, narrower.targets)] {
        if !narrower.is_empty() {
            *urls = narrower;
        }
    }
    let general = std::mem::replace(&mut ty.rules, narrower.rules);
    join(&mut ty.rules, general);
}

/// As [`merge`], for rules that are kept nowhere else.
fn join(rules: &mut Rules, general: Rules) {
    keep_second_rules(rules, &general);
    merge(rules, general);
}

/// Restates each rule of `general` that has no place beside that of `rules`, or else notes it as not checked.
fn keep_second_rules(rules: &mut Rules, general: &Rules) {
    let tree = |json: &Json| json.to_string().parse::<serde_json::Value>().ok();
    if let Some((own, other)) = rules.pattern.as_ref().zip(general.pattern.as_ref()).filter(|(a, b)| a != b) {
        let joined = tree(other).zip(tree(own)).and_then(|(other, own)| joined_pattern(other, own));
        match joined.and_then(|joined| Json::parse(&joined.to_string()).ok()) {
            Some(joined) if tree(&joined) == tree(own) => {}
            Some(joined) => rules.pattern = Some(joined),
            None => rules.not_checked.push("a second pattern, which contradicts the first".into()),
        }
    }
    if let Some((own, url)) = rules.binding.as_ref().zip(general.binding.as_ref())
        && split_canonical(own).0 != split_canonical(url).0
    {
        let expr = format!("memberOf({})", literal(url));
        rules.invariants.push(demand("binding", &expr, &format!("the code must be in {url}")));
    }
    let seconds = [
        ("fixed value", differ(&rules.fixed, &general.fixed)),
        ("lowest value", differ(&rules.min_value, &general.min_value)),
        ("highest value", differ(&rules.max_value, &general.max_value)),
        ("regular expression", differ(&rules.regex, &general.regex)),
    ];
    let seconds = seconds.into_iter().filter(|(_, differs)| *differs);
    rules.not_checked.extend(seconds.map(|(rule, _)| format!("the {rule} of the choice, beside that of this type")));
    for (name, child) in &mut rules.children {
        general.child(name).into_iter().for_each(|general| keep_second_rules(child, general));
    }
}

fn differ<T: PartialEq>(a: &Option<T>, b: &Option<T>) -> bool {
    a.is_some() && b.is_some() && a != b
}

/// Adds `other` to `rules`. Where only one can hold, that of `rules` stays: it is the more specific.
pub(crate) fn merge(rules: &mut Rules, other: Rules) {
    fn add<T: PartialEq>(items: &mut Vec<T>, others: Vec<T>) {
        let new: Vec<_> = others.into_iter().filter(|other| !items.contains(other)).collect();
        items.extend(new);
    }
    let least = |a: Option<u32>, b: Option<u32>| a.into_iter().chain(b).min();
    rules.min = rules.min.max(other.min);
    rules.max = least(rules.max, other.max);
    rules.max_length = least(rules.max_length, other.max_length);
    rules.must_support |= other.must_support;
    rules.regex = rules.regex.take().or(other.regex);
    rules.fixed = rules.fixed.take().or(other.fixed);
    rules.pattern = rules.pattern.take().or(other.pattern);
    rules.min_value = rules.min_value.take().or(other.min_value);
    rules.max_value = rules.max_value.take().or(other.max_value);
    rules.binding = rules.binding.take().or(other.binding);
    rules.slicing = rules.slicing.take().or(other.slicing);
    add(&mut rules.invariants, other.invariants);
    add(&mut rules.include, other.include);
    add(&mut rules.not_checked, other.not_checked);
    if rules.types.is_empty() {
        rules.types = other.types;
    }
    for (ours, theirs) in [(&mut rules.children, other.children), (&mut rules.slices, other.slices)] {
        for (name, other) in theirs {
            match ours.iter_mut().find(|(known, _)| *known == name) {
                Some((_, rules)) => merge(rules, other),
                None => ours.push((name, other)),
            }
        }
    }
}
