//! Finds what a slice's rules, and the profiles that they link to, say about one discriminator.

use super::matcher::{Codes, DEEPEST, Step, Test, matcher};
use super::{Cache, Definition, Discriminator, Guide, PartInfo, Rules, Scope, core_type_name};
use crate::syntax::json::Json;

/// The search through a slice's rules for what they say about one discriminator.
pub(super) struct Search {
    pub kind: Discriminator,
    pub codes: Codes,
    /// Something missing that might have held the answer.
    pub obstacle: Option<String>,
    /// How many more rules may be looked at.
    pub budget: usize,
}

impl Search {
    pub fn wants_value(&self) -> bool {
        matches!(self.kind, Discriminator::Value | Discriminator::Pattern)
    }

    pub fn blocked(&mut self, why: String) -> Option<Test> {
        self.obstacle.get_or_insert(why);
        None
    }

    /// The test for a value under `rules`, of which `steps` lead to the discriminator.
    pub fn at(&mut self, rules: &Rules, steps: &[Step], scope: Scope<'_>, depth: usize) -> Option<Test> {
        self.budget = self.budget.checked_sub(1).filter(|_| depth <= DEEPEST)?;
        let own = match steps.split_first() {
            None => self.stated(rules),
            Some((step, rest)) => self.below(rules, step, rest, scope, depth),
        };
        own.or_else(|| self.linked(rules, steps, scope, depth)).or_else(|| {
            let value = (steps.is_empty() && self.wants_value()).then(|| self.implied(rules, scope, depth))?;
            value.or_else(|| self.part_codes(rules))
        })
    }

    /// What the discriminator's own element states outright.
    fn stated(&mut self, rules: &Rules) -> Option<Test> {
        let types = || any(rules.types.iter().map(|ty| Test::Type(ty.code.clone())).collect());
        match self.kind {
            Discriminator::Value | Discriminator::Pattern => {
                rules.fixed.clone().map(Test::Fixed).or_else(|| rules.pattern.clone().map(Test::Pattern))
            }
            Discriminator::Type => types().or_else(|| any(parts(rules).flat_map(types_of_part).collect())),
            Discriminator::Exists | Discriminator::Profile | Discriminator::Position => None,
        }
    }

    /// A value that is given by a required binding, or piecemeal by the element's children.
    fn implied(&mut self, rules: &Rules, scope: Scope<'_>, depth: usize) -> Option<Test> {
        let mut tests = Vec::new();
        let is_required = |rules: &Rules| rules.min > 0 || rules.slices.iter().any(|(_, slice)| slice.min > 0);
        for required in [true, false] {
            for (name, child) in &rules.children {
                if is_required(child) == required && child.max != Some(0) && name != "extension" {
                    tests.extend(self.child(child, Step::Child(name.clone(), Cache::default()), &[], scope, depth + 1));
                }
            }
            if !tests.is_empty() {
                break;
            }
        }
        match &rules.binding {
            Some(url) if scope.value_set(url).is_some_and(|set| set.is_known()) => {
                tests.push(Test::Member(url.clone()));
            }
            Some(url) if tests.is_empty() && self.codes == Codes::Asked => tests.push(Test::Member(url.clone())),
            Some(url) if tests.is_empty() => return self.blocked(format!("the codes of {url} were not loaded")),
            _ => {}
        }
        all(tests)
    }

    fn part_codes(&self, rules: &Rules) -> Option<Test> {
        rules.codes.or(rules.part).filter(|part| matches!(part, PartInfo::Codes(_))).map(Test::Part)
    }

    /// Takes one step within the rules themselves.
    fn below(&mut self, rules: &Rules, step: &Step, rest: &[Step], scope: Scope<'_>, depth: usize) -> Option<Test> {
        let found = match step {
            Step::Child(name, _) => {
                let stated = rules.fixed.as_ref().or(rules.pattern.as_ref());
                let projected = stated.and_then(|json| self.project(json, step, rest, rules.fixed.is_some()));
                return projected.or_else(|| match rules.child(name) {
                    Some(child) => self.child(child, step.clone(), rest, scope, depth),
                    None => self.renamed_choice(rules, name, rest, scope, depth),
                });
            }
            Step::Extension(url) => {
                let wanted = Some(Test::Fixed(Json::String(url.clone())));
                let by_url = [(Discriminator::Value, "url".to_owned())];
                let mut slices = rules.child("extension")?.slices.iter().map(|(_, slice)| slice);
                let slice = slices.find(|slice| match matcher(slice, &by_url, 0..0, scope, self.codes).test {
                    Ok(Test::At(_, test)) => Some(*test) == wanted,
                    _ => false,
                })?;
                return self.child(slice, step.clone(), rest, scope, depth);
            }
            Step::OfType(name) => {
                let typed = rules.types.iter().filter(|ty| ty.code == *name).cloned().collect();
                let presence = (self.kind == Discriminator::Exists && rest.is_empty()).then(|| presence(rules));
                presence.flatten().or_else(|| self.at(&Rules { types: typed, ..rules.clone() }, rest, scope, depth))
            }
            Step::Resolve => return self.targets(rules, rest, scope, depth),
        };
        Some(at(step.clone(), found?))
    }

    /// A path may name a choice by one of its types, as in `valueQuantity`.
    fn renamed_choice(&mut self, rules: &Rules, name: &str, rest: &[Step], scope: Scope, depth: usize) -> Option<Test> {
        let (bare, child, ty) = rules.children.iter().find_map(|(bare, child)| {
            let suffix = name.strip_prefix(bare.as_str())?;
            Some((bare, child, child.types.iter().find(|ty| ty.code.eq_ignore_ascii_case(suffix))?))
        })?;
        let steps = [&[Step::OfType(ty.code.clone())], rest].concat();
        self.child(child, Step::Child(bare.clone(), Cache::default()), &steps, scope, depth)
    }

    /// The test for a child, from its own rules or from those of its slices.
    fn child(&mut self, child: &Rules, step: Step, rest: &[Step], scope: Scope<'_>, depth: usize) -> Option<Test> {
        if child.max == Some(0) || (self.kind == Discriminator::Exists && rest.is_empty()) {
            return Some(at(step, presence(child)?));
        }
        let own = self.at(child, rest, scope, depth).map(|test| at(step.clone(), test));
        let mut of_slices = |required: bool| -> Vec<Test> {
            let slices = child.slices.iter().filter(|(_, slice)| (slice.min > 0) == required && slice.max != Some(0));
            slices.filter_map(|(_, slice)| Some(at(step.clone(), self.at(slice, rest, scope, depth)?))).collect()
        };
        all(own.into_iter().chain(of_slices(true)).collect()).or_else(|| any(of_slices(false)))
    }

    /// The part of a fixed value or a pattern that the path leads to.
    fn project(&self, json: &Json, step: &Step, rest: &[Step], exact: bool) -> Option<Test> {
        let (Step::Child(name, _), Json::Object(members)) = (step, json) else { return None };
        let is_choice =
            |key: &str| key.strip_prefix(name.as_str()).is_some_and(|ty| ty.starts_with(char::is_uppercase));
        let found = json.get(name).or_else(|| members.iter().find(|(key, _)| is_choice(key)).map(|(_, v)| v))?;
        let values = if let Json::Array(items) = found { &items[..] } else { std::slice::from_ref(found) };
        let rest = if let [Step::OfType(_), rest @ ..] = rest { rest } else { rest };
        let test = |value: &Json| match rest.split_first() {
            Some((next, rest)) => self.project(value, next, rest, exact),
            None if self.kind == Discriminator::Exists => Some(Test::All(Vec::new())),
            None if !self.wants_value() => None,
            None => Some(if exact { Test::Fixed(value.clone()) } else { Test::Pattern(value.clone()) }),
        };
        all(values.iter().filter_map(|value| Some(at(step.clone(), test(value)?))).collect())
    }

    /// Looks in the rules of the element's types, their profiles, its Rust type and what it includes.
    fn linked(&mut self, rules: &Rules, steps: &[Step], scope: Scope<'_>, depth: usize) -> Option<Test> {
        let wants_profile = steps.is_empty() && self.kind == Discriminator::Profile;
        let (mut found, mut unknown) = (Vec::new(), Vec::new());
        for ty in &rules.types {
            // A Rust type carries what the generator took out of `ty`: its one profile, or the rules below it.
            let typed = part_for(rules, &ty.code);
            let stated = self.at(&ty.rules, steps, scope, depth);
            match stated.or_else(|| self.definition(typed?(), None, steps, scope, depth)) {
                Some(test) if !wants_profile => found.push(test),
                _ if wants_profile && typed.is_some_and(|typed| !typed().url.is_empty()) => {
                    found.extend(typed.map(PartInfo::Profile).map(Test::Part));
                }
                _ if wants_profile && ty.profiles.is_empty() && !ty.targets.is_empty() => {
                    found.extend(self.targets(rules, &[], scope, depth));
                }
                _ if wants_profile && ty.profiles.is_empty() => found.push(Test::Type(ty.code.clone())),
                _ => {
                    found.extend(ty.profiles.iter().filter_map(|url| self.profile(url, steps, scope, depth)));
                    unknown.extend(not_loaded(&ty.profiles, scope));
                }
            }
        }
        if !found.is_empty() {
            found.append(&mut unknown);
        } else {
            for part in parts(rules) {
                match part {
                    PartInfo::Profile(typed) if !wants_profile || typed().url.is_empty() => {
                        found.extend(self.definition(typed(), None, steps, scope, depth));
                    }
                    PartInfo::Profile(_) => found.push(Test::Part(part)),
                    PartInfo::Base(_) | PartInfo::Codes(_) => {}
                }
            }
        }
        any(found).or_else(|| rules.include.iter().find_map(|url| self.profile(url, steps, scope, depth)))
    }

    fn profile(&mut self, url: &str, steps: &[Step], scope: Scope<'_>, depth: usize) -> Option<Test> {
        match (scope.definition(url), core_type_name(url), steps) {
            (Some(_), _, []) if self.kind == Discriminator::Profile => Some(Test::Meets(url.into())),
            (Some((definition, guide)), ..) => self.definition(definition, Some(guide), steps, scope, depth),
            (None, Some(name), []) if !self.wants_value() => Some(Test::Type(name.into())),
            (None, Some(_), _) => None,
            (None, None, _) => self.blocked(format!("the profile {url} was not loaded")),
        }
    }

    fn definition<'a>(
        &mut self,
        definition: &Definition,
        guide: Option<&'a Guide>,
        steps: &[Step],
        scope: Scope<'a>,
        depth: usize,
    ) -> Option<Test> {
        let found = self.at(definition.rules(), steps, scope.within(definition.guide.or(guide)), depth + 1);
        found.or_else(|| {
            // An extension's URL is that of its definition, whether or not a rule says so.
            let [step @ Step::Child(name, _)] = steps else { return None };
            let is_url = name == "url" && definition.type_name() == Some("Extension") && !definition.url.is_empty();
            let url = Test::Fixed(Json::String(definition.url.to_string()));
            (is_url && self.wants_value()).then(|| at(step.clone(), url))
        })
    }

    /// Follows `resolve()` into the target profiles.
    fn targets(&mut self, rules: &Rules, rest: &[Step], scope: Scope<'_>, depth: usize) -> Option<Test> {
        let mut tests = Vec::new();
        for url in rules.types.iter().flat_map(|ty| &ty.targets) {
            let definition = scope.definition(url).map(|(definition, _)| definition);
            let kind = definition.map_or(core_type_name(url), Definition::type_name);
            let Some(kind) = kind.map(|name| Test::Refers(name.into())) else {
                self.blocked(format!("the profile {url} was not loaded"));
                continue;
            };
            let by_kind =
                self.kind == Discriminator::Type || self.kind == Discriminator::Profile && definition.is_none();
            if rest.is_empty() && by_kind {
                tests.push(kind);
            } else if let Some(test) = self.profile(url, rest, scope, depth) {
                tests.push(Test::All(vec![kind, Test::At(Step::Resolve, Box::new(test))]));
            }
        }
        if !tests.is_empty() {
            let unknown = rules.types.iter().flat_map(|ty| not_loaded(&ty.targets, scope));
            tests.extend(unknown.map(|test| at(Step::Resolve, test)));
        }
        any(tests)
    }
}

/// A test for each profile that was not loaded. It has no answer, so a value that fits no other is in doubt.
fn not_loaded(urls: &[String], scope: Scope<'_>) -> impl Iterator<Item = Test> {
    let is_missing = move |url: &&String| scope.definition(url).is_none() && core_type_name(url).is_none();
    urls.iter().filter(is_missing).map(|url| Test::Meets(url.clone()))
}

fn parts(rules: &Rules) -> impl Iterator<Item = PartInfo> {
    rules.part.iter().chain(&rules.one_of).copied()
}

/// The profile struct that holds an element's values of one type, also as a variant of a choice enum.
fn part_for(rules: &Rules, code: &str) -> Option<fn() -> &'static Definition> {
    parts(rules).find_map(|part| {
        let PartInfo::Profile(typed) = part else { return None };
        match typed().type_name() {
            Some(name) => (name == code || rules.types.len() == 1).then_some(typed),
            None => part_for(typed().rules(), code),
        }
    })
}

fn types_of_part(part: PartInfo) -> Vec<Test> {
    match part {
        PartInfo::Base(types) => types.iter().map(|ty| Test::Type(ty.name().into())).collect(),
        PartInfo::Profile(typed) => typed().type_name().map(|name| Test::Type(name.into())).into_iter().collect(),
        PartInfo::Codes(_) => Vec::new(),
    }
}

fn presence(rules: &Rules) -> Option<Test> {
    let present = Test::All(Vec::new());
    if rules.max == Some(0) {
        return Some(Test::Not(Box::new(present)));
    }
    (rules.min > 0 || rules.slices.iter().any(|(_, slice)| slice.min > 0)).then_some(present)
}

/// An absence is one at the end of the whole path, so it moves outside the step.
fn at(step: Step, test: Test) -> Test {
    match test {
        Test::Not(test) => Test::Not(Box::new(Test::At(step, test))),
        test => Test::At(step, Box::new(test)),
    }
}

pub(super) fn all(mut tests: Vec<Test>) -> Option<Test> {
    tests.dedup();
    if tests.len() > 1 { Some(Test::All(tests)) } else { tests.pop() }
}

fn any(mut tests: Vec<Test>) -> Option<Test> {
    tests.dedup();
    if tests.len() > 1 { Some(Test::Any(tests)) } else { tests.pop() }
}
