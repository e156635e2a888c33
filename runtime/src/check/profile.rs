//! Applies a profile's rules: finds all that hold for a value, and checks those about the value as a whole.

use std::mem::replace;

use super::walk::{Applied, Checker, Spot};
use super::{address, stated};
use crate::binding::{Grammar, check_binding, is_member, wrong_code};
use crate::report::{Collector, Issue, IssueKind, Severity, Step};
use crate::rules::{PartInfo, Rules, Scope, TypeRules, core_type_name};
use crate::schema::{PrimitiveType, TypeRef};
use crate::view::Node;

impl<'a> Checker<'a> {
    /// Where the links in some rules lead.
    pub(super) fn scope_of(&self, by: Applied<'a>) -> Scope<'a> {
        self.scope.within(by.guide)
    }

    /// Makes rules active for the value whose rules start at `from`, unless they already are.
    pub(super) fn activate(&mut self, applied: Applied<'a>, from: usize) {
        if !self.active.iter().skip(from).any(|known| std::ptr::eq(known.rules, applied.rules)) {
            self.active.push(applied);
        }
    }

    /// Makes a whole profile active, if the value is of its type.
    pub(super) fn apply(&mut self, node: Node<'a>, applied: Applied<'a>, from: usize) {
        if applied.profile.applies_to(node) {
            self.activate(applied, from);
        } else {
            self.wrong_type(applied, node, &mut applied.profile.type_name().into_iter());
        }
    }

    /// Adds everything that the active rules from `start` on link to.
    pub(super) fn expand(&mut self, spot: &Spot<'_, 'a>, start: usize, from: usize) {
        let mut next = start;
        while let Some(&by) = self.active.get(next) {
            next += 1;
            let rules = by.rules;
            if !rules.types.is_empty() {
                match type_rules(rules, spot) {
                    Some(ty) => self.typed(spot, by, ty, from),
                    None => self.wrong_type(by, spot.node, &mut rules.types.iter().map(|ty| &*ty.code)),
                }
            }
            match rules.part {
                Some(PartInfo::Profile(own)) if own().is_just_for(spot.node) => {
                    self.activate(by.of_struct(own()), from)
                }
                Some(part) => self.parts(spot, by, &[part], from),
                None => {}
            }
            if !rules.one_of.is_empty() {
                self.parts(spot, by, &rules.one_of, from);
            }
            for url in &rules.include {
                self.one_of_profiles(spot, by, std::slice::from_ref(url), from);
            }
        }
    }

    fn typed(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, ty: &'a TypeRules, from: usize) {
        self.activate(by.with(&ty.rules), from);
        if !ty.profiles.is_empty() {
            self.one_of_profiles(spot, by, &ty.profiles, from);
        }
        if !ty.targets.is_empty() {
            self.targets(spot, by, &ty.targets);
        }
    }

    #[cold]
    fn wrong_type(&mut self, by: Applied<'a>, node: Node<'a>, allowed: &mut dyn Iterator<Item = &str>) {
        let allowed: Vec<_> = allowed.collect();
        let message = format!("the type {} is not allowed here: expected {}", node.type_name(), allowed.join(" or "));
        self.report(Some(by), Issue::error(IssueKind::Structure, message));
    }

    /// The value must meet one of these profiles.
    #[inline(never)]
    fn one_of_profiles(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, urls: &'a [String], from: usize) {
        let scope = self.scope_of(by);
        if let [url] = urls {
            match scope.definition(url) {
                Some(found) => return self.apply(spot.node, Applied::root(found), from),
                None if core_type_name(url).is_none() => return self.profile_not_at_hand(by, url),
                None => {}
            }
        }
        let (mut candidates, mut missing) = (Vec::new(), Vec::new());
        for url in urls {
            match (scope.definition(url), core_type_name(url)) {
                (Some(found), _) if found.0.applies_to(spot.node) => candidates.push(Applied::root(found)),
                (None, Some(name)) if spot.node.is_a(name) => return,
                (None, None) => missing.push(url),
                _ => {}
            }
        }
        if let ([only], []) = (&candidates[..], &missing[..]) {
            return self.activate(*only, from);
        }
        let Err(faults) = self.first_met(spot, &candidates, from) else { return };
        for url in &missing {
            self.profile_not_at_hand(by, url);
        }
        if missing.is_empty() {
            let message = format!("it must meet one of the profiles {}{faults}", urls.join(", "));
            self.report(Some(by), Issue::error(IssueKind::Structure, message));
        }
    }

    pub(super) fn profile_not_at_hand(&mut self, by: Applied<'a>, url: &str) {
        self.note(Some(by), || format!("the profile {url} is not at hand"));
    }

    /// The value must be what one of these Rust types demands.
    fn parts(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, parts: &[PartInfo], from: usize) {
        let node = spot.node;
        let is_choice = spot.parent.is_some_and(|(_, field)| field.choice);
        let mut fitting = parts.iter().copied().filter(|part| is_of_part(node, *part, is_choice));
        match (fitting.next(), fitting.next()) {
            (None, _) => self.wrong_type(by, node, &mut parts.iter().flat_map(|part| type_names(*part))),
            (Some(PartInfo::Codes(set)), None) => {
                if let Some(issue) = check_binding(node, set) {
                    self.report(Some(by), issue);
                }
            }
            (Some(part), None) => of_part(by, part).into_iter().for_each(|found| self.activate(found, from)),
            (Some(first), Some(second)) => {
                let profiles = [first, second].into_iter().chain(fitting).map(|part| of_part(by, part));
                if let Some(candidates) = profiles.collect::<Option<Vec<_>>>()
                    && let Err(faults) = self.first_met(spot, &candidates, from)
                {
                    let message = format!("it must meet one of the profiles that are allowed here{faults}");
                    self.report(Some(by), Issue::error(IssueKind::Structure, message));
                }
            }
        }
    }

    /// Activates the first candidate that the value meets, or else says what each lacks.
    fn first_met(&mut self, spot: &Spot<'_, 'a>, candidates: &[Applied<'a>], from: usize) -> Result<(), String> {
        let mut faults = Vec::new();
        for candidate in candidates {
            match self.meets(spot, *candidate) {
                Ok(()) if self.trial => return Ok(()),
                Ok(()) => {
                    self.activate(*candidate, from);
                    return Ok(());
                }
                Err(fault) => faults.push((*candidate, fault)),
            }
        }
        Err(self.describe_faults(&faults))
    }

    /// The first fault under each profile that a value failed to meet, as the end of a message.
    pub(super) fn describe_faults(&self, faults: &[(Applied<'a>, Box<Issue>)]) -> String {
        const SHOWN: usize = 3;
        let described = faults.iter().take(if self.trial { 0 } else { SHOWN }).map(|(by, fault)| {
            let name = if by.profile.name.is_empty() { &by.profile.url } else { &by.profile.name };
            let place = if fault.steps.is_empty() { String::new() } else { format!(" at {}", fault.path()) };
            format!("; for {name}{place}: {}", fault.message)
        });
        described.collect()
    }

    /// Whether a value meets some rules, and if not its first fault. A circle of questions is answered with yes.
    pub(super) fn meets(&mut self, spot: &Spot<'_, 'a>, applied: Applied<'a>) -> Result<(), Box<Issue>> {
        // A struct and its first field may share an address, but never a type.
        let type_key = spot.node.type_name().as_ptr().addr().rotate_left(32);
        let key = (address(spot.node), std::ptr::from_ref(applied.rules).addr() ^ type_key);
        if let Some(known) = self.verdicts.get(&key) {
            return known.clone();
        }
        self.verdicts.insert(key, Ok(()));
        let (issues, trial) = (replace(&mut self.issues, Collector::new(1)), replace(&mut self.trial, true));
        let from = self.active.len();
        self.active.push(applied);
        // The frames between here and the visit count as a level.
        self.outer_depth += 1;
        self.visit(spot, &[], from);
        self.outer_depth -= 1;
        self.trial = trial;
        let found = replace(&mut self.issues, issues).finish();
        let verdict =
            found.into_iter().find(|issue| issue.severity == Severity::Error).map(Box::new).map_or(Ok(()), Err);
        self.verdicts.insert(key, verdict.clone());
        verdict
    }

    /// Checks the rules about the value as a whole, but for invariants.
    pub(super) fn value_rules(&mut self, spot: &Spot<'_, 'a>, from: usize) {
        for index in from..self.active.len() {
            let Some(&by) = self.active.get(index) else { break };
            self.whole_value(spot, by);
            if let Node::Primitive(..) = spot.node
                && let Some(rules) = by.rules.child("value")
            {
                match spot.node.text() {
                    None if rules.min > 0 => self.count(by.with(rules), Step::named("value"), 0, rules.min),
                    None => {}
                    Some(_) if rules.max == Some(0) => self.count(by.with(rules), Step::named("value"), 1, 0),
                    Some(_) => self.whole_value(spot, by.with(rules)),
                }
            }
        }
    }

    #[inline(always)]
    fn whole_value(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>) {
        let (node, rules) = (spot.node, by.rules);
        if let Some(fixed) = rules.fixed.as_ref().filter(|fixed| !stated::is_exactly(node, fixed)) {
            self.report(Some(by), stated::not_fixed(node, fixed));
        }
        if let Some(pattern) = rules.pattern.as_ref().filter(|pattern| !stated::has_pattern(node, pattern)) {
            self.report(Some(by), stated::lacks_pattern(pattern));
        }
        if let Some(url) = &rules.binding {
            self.binding(node, by, url);
        }
        if let Some(PartInfo::Codes(set)) = rules.codes
            && let Some(issue) = check_binding(node, set)
        {
            self.report(Some(by), issue);
        }
        if rules.max_length.is_some() || rules.regex.is_some() || rules.min_value.is_some() || rules.max_value.is_some()
        {
            self.bounds(spot, by);
        }
        for reason in &rules.not_checked {
            self.note(Some(by), || reason.clone());
        }
    }

    #[inline(never)]
    fn binding(&mut self, node: Node<'a>, by: Applied<'a>, url: &str) {
        let set = self.scope_of(by).value_set(url).filter(|set| set.is_known());
        match (set, is_member(node, &|system, code| set?.contains(system, code))) {
            (_, Some(true)) => {}
            (Some(set), Some(false)) => {
                let expected = |what: &str| Issue::error(IssueKind::Binding, format!("expected {what}, as {url} has"));
                let issue = match set.open_system().map(|system| (system, Grammar::of_system(system))) {
                    Some((_, Some(grammar))) => expected(grammar.expected()),
                    Some((system, None)) => expected(&format!("a code with system {system}")),
                    None => wrong_code(node, url, &mut set.entries()),
                };
                self.report(Some(by), issue);
            }
            // Whatever the codes are, a value with none is not among them.
            (None, Some(false)) => {
                self.report(Some(by), Issue::error(IssueKind::Binding, format!("a code from {url} is required")));
            }
            (_, None) => self.note(Some(by), || format!("the codes of {url} are not at hand")),
        }
    }
}

/// The allowed type that the value is of. Only a choice or a resource can be of another type than a profile states.
fn type_rules<'a>(rules: &'a Rules, spot: &Spot<'_, '_>) -> Option<&'a TypeRules> {
    let (node, name) = (spot.node, spot.node.type_name());
    rules.types.iter().find(|ty| ty.code == name).or_else(|| match spot.parent {
        Some((_, field)) if field.choice => None,
        Some(_) if !node.is_resource() => rules.types.first(),
        _ => rules.types.iter().find(|ty| node.is_a(&ty.code)),
    })
}

/// Whether the value is of the FHIR type behind a Rust type.
pub(super) fn is_of_part(node: Node<'_>, part: PartInfo, is_choice: bool) -> bool {
    match part {
        PartInfo::Base(types) => types.iter().any(|ty| match ty {
            TypeRef::Resource => node.is_resource(),
            _ => ty.name() == node.type_name(),
        }),
        PartInfo::Codes(_) => !is_choice || matches!(node, Node::Primitive(_, PrimitiveType::Code)),
        PartInfo::Profile(typed) => match typed().type_name() {
            Some(name) if is_choice => name == node.type_name(),
            _ => typed().applies_to(node),
        },
    }
}

/// The rules of a Rust type that has any.
pub(super) fn of_part<'a>(by: Applied<'a>, part: PartInfo) -> Option<Applied<'a>> {
    let PartInfo::Profile(typed) = part else { return None };
    Some(by.of_struct(typed()))
}

fn type_names<'n>(part: PartInfo) -> Vec<&'n str> {
    match part {
        PartInfo::Base(types) => types.iter().map(|ty| ty.name()).collect(),
        PartInfo::Codes(_) => vec!["code"],
        PartInfo::Profile(typed) => typed().type_name().into_iter().collect(),
    }
}
