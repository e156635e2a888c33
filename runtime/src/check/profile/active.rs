//! Finds all the rules that hold for a value: follows the links in a profile's rules to types, profiles and structs.

use super::{Gather, targets};
use crate::check::trial::describe_faults;
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::{Node, TypeRef, check_binding};
use crate::report::{Issue, IssueCode};
use crate::rules::{Guide, PartInfo, Rules, Scope, TypeRules, core_type_name};
use crate::text::PrimitiveType;

/// The rules that hold for the value in hand: the top of the walk's stack.
pub(crate) struct Active<'s, 'a> {
    pub cx: &'s Context<'a>,
    pub found: &'s mut Findings,
    pub stack: &'s mut Vec<Applied<'a>>,
    /// Where the value's own rules start.
    pub from: usize,
}

impl<'s, 'a> Gather<'s, 'a, 'a> for Active<'s, 'a> {
    fn cx(&self) -> &'s Context<'a> {
        self.cx
    }

    fn found(&mut self) -> &mut Findings {
        self.found
    }

    fn scope(&self) -> Scope<'a> {
        self.cx.scope
    }

    fn guides(&self) -> &'a [&'a Guide] {
        self.cx.request.guides
    }

    #[inline]
    fn rules(&self) -> &[Applied<'a>] {
        self.stack.get(self.from..).unwrap_or_default()
    }

    fn activate(&mut self, applied: Applied<'a>) {
        if !self.rules().iter().any(|known| std::ptr::eq(known.rules, applied.rules)) {
            self.stack.push(applied);
        }
    }

    fn apply(&mut self, node: Node<'a>, applied: Applied<'a>) {
        if applied.profile.applies_to(node) {
            self.activate(applied);
        } else {
            self.wrong_type(applied, node, &mut applied.profile.type_name().into_iter());
        }
    }

    fn follow_links(&mut self, spot: &Spot<'_, 'a>, known: usize) {
        self.expand(spot, self.from + known);
    }
}

impl<'a> Active<'_, 'a> {
    /// Adds everything that the active rules from `start` on link to.
    pub(crate) fn expand(&mut self, spot: &Spot<'_, 'a>, start: usize) {
        let mut next = start;
        while let Some(&by) = self.stack.get(next) {
            next += 1;
            let rules = by.rules;
            if !rules.types.is_empty() {
                match type_rules(rules, spot) {
                    Some(ty) => self.typed(spot, by, ty),
                    None => self.wrong_type(by, spot.node, &mut rules.types.iter().map(|ty| &*ty.code)),
                }
            }
            match rules.part {
                Some(PartInfo::Profile(own)) if own().is_just_for(spot.node) => self.activate(by.of_struct(own())),
                Some(part) => self.parts(spot, by, &[part]),
                None => {}
            }
            if !rules.one_of.is_empty() {
                self.parts(spot, by, &rules.one_of);
            }
            for url in &rules.include {
                self.one_of_profiles(spot, by, std::slice::from_ref(url));
            }
        }
    }

    fn typed(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, ty: &'a TypeRules) {
        self.activate(by.with(&ty.rules));
        if !ty.profiles.is_empty() {
            self.one_of_profiles(spot, by, &ty.profiles);
        }
        if !ty.targets.is_empty() {
            targets::check(self.cx, spot, by, &ty.targets, self.found);
        }
    }

    #[cold]
    fn wrong_type(&mut self, by: Applied<'a>, node: Node<'a>, allowed: &mut dyn Iterator<Item = &str>) {
        let allowed: Vec<_> = allowed.collect();
        let message = format!("the type {} is not allowed here: expected {}", node.type_name(), allowed.join(" or "));
        self.found.report(Some(by), Issue::error(IssueCode::StructureType, message));
    }

    /// The value must meet one of these profiles.
    #[inline(never)]
    fn one_of_profiles(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, urls: &'a [String]) {
        let scope = self.cx.scope_of(by);
        if let [url] = urls {
            match scope.definition(url) {
                Some(found) => return self.apply(spot.node, Applied::root(found)),
                None if core_type_name(url).is_none() => return self.found.profile_not_loaded(scope, by, url),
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
            return self.activate(*only);
        }
        let Err(faults) = self.first_met(spot, &candidates) else { return };
        for url in &missing {
            self.found.profile_not_loaded(scope, by, url);
        }
        if missing.is_empty() {
            let message = format!("it must meet one of the profiles {}{faults}", urls.join(", "));
            self.found.report(Some(by), Issue::error(IssueCode::StructureProfile, message));
        }
    }

    /// The value must be what one of these Rust types demands.
    fn parts(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, parts: &[PartInfo]) {
        let node = spot.node;
        let is_choice = spot.is_choice();
        let mut fitting = parts.iter().copied().filter(|part| is_of_part(node, *part, is_choice));
        match (fitting.next(), fitting.next()) {
            (None, _) => self.wrong_type(by, node, &mut parts.iter().flat_map(|part| type_names(*part))),
            (Some(PartInfo::Codes(set)), None) => {
                if let Some(issue) = check_binding(node, set) {
                    self.found.report(Some(by), issue);
                }
            }
            (Some(part), None) => of_part(by, part).into_iter().for_each(|found| self.activate(found)),
            (Some(first), Some(second)) => {
                let profiles = [first, second].into_iter().chain(fitting).map(|part| of_part(by, part));
                if let Some(candidates) = profiles.collect::<Option<Vec<_>>>()
                    && let Err(faults) = self.first_met(spot, &candidates)
                {
                    let message = format!("it must meet one of the profiles that are allowed here{faults}");
                    self.found.report(Some(by), Issue::error(IssueCode::StructureProfile, message));
                }
            }
        }
    }

    /// Activates the first candidate that the value meets, or else says what each lacks.
    fn first_met(&mut self, spot: &Spot<'_, 'a>, candidates: &[Applied<'a>]) -> Result<(), String> {
        let mut faults = Vec::new();
        for candidate in candidates {
            match self.cx.meets(spot, *candidate) {
                Ok(()) if self.found.is_trial() => return Ok(()),
                Ok(()) => {
                    self.activate(*candidate);
                    return Ok(());
                }
                Err(fault) => faults.push((*candidate, fault)),
            }
        }
        Err(describe_faults(&faults, self.found))
    }
}

/// The allowed type that the value is of. Only a choice or a resource can be of another type than a profile states.
pub(crate) fn type_rules<'a>(rules: &'a Rules, spot: &Spot<'_, '_>) -> Option<&'a TypeRules> {
    let (node, name) = (spot.node, spot.node.type_name());
    rules.types.iter().find(|ty| ty.code == name).or_else(|| match spot.parent {
        Some((_, field)) if field.choice => None,
        Some(_) if !node.is_resource() => rules.types.first(),
        _ => rules.types.iter().find(|ty| node.is_a(&ty.code)),
    })
}

/// Whether the value is of the FHIR type behind a Rust type.
pub(crate) fn is_of_part(node: Node<'_>, part: PartInfo, is_choice: bool) -> bool {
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
pub(crate) fn of_part<'a>(by: Applied<'a>, part: PartInfo) -> Option<Applied<'a>> {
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
