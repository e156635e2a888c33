//! The rules for one value: fixed values, patterns, bounds, form and invariants.

use std::cmp::Ordering;

use serde_json::Value;
use wof_fhir_runtime::__private::{Constraint, Json, Rules};
use wof_fhir_runtime::Severity;

use super::element::{Layers, Site};
use super::{Comparison, Effect};
use crate::resolve::member_of;
use crate::snapshot::meets_pattern;

impl<'a> Comparison<'a> {
    pub(super) fn value(&mut self, site: &Site, mut old: Layers<'a>, mut new: Layers<'a>) {
        let mut site = site.clone();
        let [was, is] = [&old, &new].map(|side| side.all(|rules| &rules.include));
        self.follow(&mut site, (&mut old, was), (&mut new, is));
        self.stated_values(&site, &old, &new);
        self.limits(&site, &old, &new);
        self.bindings(&site, &old, &new);
        self.invariants(&site, &old, &new);
        self.children(&site, &old, &new);
    }

    /// Reports the rules of one kind that only one edition has. `implies` tells if meeting one means meeting another.
    fn rules<T: PartialEq + ToString>(
        &mut self,
        site: &Site,
        noun: &str,
        [was, is]: [Vec<T>; 2],
        implies: impl Fn(&T, &T) -> bool,
    ) {
        let [gone, added] = [(&was, &is), (&is, &was)]
            .map(|(from, to)| from.iter().filter(|rule| !to.contains(rule)).collect::<Vec<_>>());
        let is_stricter = added.iter().any(|new| !was.iter().any(|old| implies(old, new)));
        let is_looser = gone.iter().any(|old| !is.iter().any(|new| implies(new, old)));
        let [gone, added] = [gone, added].map(|all| all.iter().map(|rule| rule.to_string()).collect::<Vec<_>>());
        let description = match (gone.join(" and "), added.join(" and ")) {
            _ if !is_stricter && !is_looser => return,
            (_, added) if gone.is_empty() => format!("the {noun} {added} is added"),
            (gone, _) if added.is_empty() => format!("the {noun} {gone} is removed"),
            (gone, added) => format!("the {noun} was {gone}, and is {added}"),
        };
        let (effect, why) = if is_stricter { (Effect::Breaking, "") } else { site.loosened() };
        self.report(&site.id, effect, description + why);
    }

    fn stated_values(&mut self, site: &Site, old: &Layers<'a>, new: &Layers<'a>) {
        let stated = |rules: &'a Rules| {
            let each = [(&rules.fixed, true), (&rules.pattern, false)].into_iter();
            each.filter_map(|(json, is_fixed)| Some(Stated { json: json.as_ref()?, is_fixed }))
        };
        self.rules(site, "value", [old.all(stated), new.all(stated)], Stated::implies);
    }

    fn limits(&mut self, site: &Site, old: &Layers<'a>, new: &Layers<'a>) {
        let site = &Site { identity: Vec::new(), ..site.clone() };
        self.rules(site, "greatest length", [old, new].map(|side| side.all(|rules| rules.max_length)), |a, b| a <= b);
        self.rules(site, "regular expression", [old, new].map(|side| side.all(|rules| &rules.regex)), |_, _| false);
        let lowest = [old, new].map(|side| side.all(|rules| &rules.min_value));
        self.rules(site, "lowest value", lowest, |a, b| order(a, b).is_some_and(Ordering::is_ge));
        let highest = [old, new].map(|side| side.all(|rules| &rules.max_value));
        self.rules(site, "highest value", highest, |a, b| order(a, b).is_some_and(Ordering::is_le));
    }

    /// No expression is proved to follow from another, so any new one that is an error is breaking.
    fn invariants(&mut self, site: &Site, old: &Layers<'a>, new: &Layers<'a>) {
        let [was, is] = [old, new].map(|side| side.all(|rules| &rules.invariants));
        let is_error = |rule: &Constraint| rule.severity == Severity::Error;
        let says_same = |a: &Constraint, b: &Constraint| tokens(&a.expr) == tokens(&b.expr);
        for rule in &is {
            let Constraint { key, expr, .. } = rule;
            let kind = if is_error(rule) { "an error" } else { "a warning" };
            let same: Vec<_> = was.iter().filter(|old| says_same(old, rule)).collect();
            let description = if same.iter().any(|old| old.severity == rule.severity) {
                member_of(expr).filter(|_| is_error(rule)).for_each(|url| self.named_value_set(site, key, url));
                continue;
            } else if !same.is_empty() {
                format!("the invariant {key} is now {kind}")
            } else if was.iter().any(|old| old.key == *key) {
                format!("the invariant {key} is changed, as {kind}: {expr}")
            } else {
                format!("the invariant {key} is added, as {kind}: {expr}")
            };
            self.report(&site.id, Effect::breaking_if(is_error(rule)), description);
        }
        for gone in was.iter().filter(|old| !is.iter().any(|rule| rule.key == old.key || says_same(old, rule))) {
            self.report(&site.id, Effect::Compatible, format!("the invariant {} is removed", gone.key));
        }
        let [was, is] = [old, new].map(|side| side.all(|rules| &rules.not_checked));
        for reason in is.iter().filter(|reason| !was.contains(reason)) {
            // Another validator may enforce what we cannot.
            self.report(&site.id, Effect::Breaking, format!("a new rule could not be compared: {reason}"));
        }
    }
}

#[derive(PartialEq)]
struct Stated<'a> {
    json: &'a Json,
    is_fixed: bool,
}

impl Stated<'_> {
    fn implies(&self, other: &Self) -> bool {
        let [Ok(own), Ok(others)] = [self, other].map(|stated| stated.json.to_string().parse::<Value>()) else {
            return false;
        };
        match other.is_fixed {
            true => own == others && (self.is_fixed || !own.is_object()),
            false => meets_pattern(&own, &others),
        }
    }
}

impl std::fmt::Display for Stated<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}", if self.is_fixed { "fixed at" } else { "matching" }, self.json)
    }
}

/// The order of two numbers, of two quantities in one unit, or of two dates or times that are written alike.
fn order(a: &Json, b: &Json) -> Option<Ordering> {
    match (a, b) {
        (Json::Number(a), Json::Number(b)) => a.parse::<f64>().ok()?.partial_cmp(&b.parse().ok()?),
        (Json::String(a), Json::String(b)) => match (a.parse::<i64>(), b.parse::<i64>()) {
            (Ok(a), Ok(b)) => Some(a.cmp(&b)),
            _ => (a.len() == b.len() && a.get(19..) == b.get(19..)).then(|| a.cmp(b)),
        },
        _ if ["system", "code"].iter().all(|key| a.get(key) == b.get(key)) => order(a.get("value")?, b.get("value")?),
        _ => None,
    }
}

/// An expression's words, with white space kept only inside its string literals.
fn tokens(expr: &str) -> Vec<&str> {
    if expr.contains("\\'") {
        return vec![expr];
    }
    let parts = expr.split('\'').enumerate();
    parts.flat_map(|(at, part)| if at % 2 == 1 { vec!["'", part] } else { part.split_whitespace().collect() }).collect()
}
