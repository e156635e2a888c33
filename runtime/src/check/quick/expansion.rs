//! Follows the links in rules ahead of any value, as `profile::Active` does for each. Only a value's type is looked at.
//!
//! Each step gives `None` where `Active` would report an error for every value of the type.

use crate::check::profile::active::{is_of_part, of_part, type_rules};
use crate::check::{Applied, Spot};
use crate::model::CodeSet;
use crate::rules::{PartInfo, Scope, TypeRules, core_type_name};

/// All the rules that hold for a kind of value, and what their links leave to be decided for each.
#[derive(Clone, Default)]
pub(super) struct Expansion {
    pub applied: Vec<Applied<'static>>,
    pub links: Vec<Link>,
    pub choices: Vec<Choice>,
}

/// A link that is itself a rule.
#[derive(Clone, Copy)]
pub(super) enum Link {
    Targets(Applied<'static>, &'static [String]),
    Codes(&'static CodeSet),
}

/// Profiles of which the first that a value meets holds for it.
#[derive(Clone)]
pub(super) struct Choice {
    pub candidates: Vec<Applied<'static>>,
    /// Whether a value may meet none, since another candidate was not loaded.
    pub is_incomplete: bool,
}

impl Expansion {
    /// Adds rules, and all that they link to.
    pub fn with(mut self, scope: Scope<'static>, spot: &Spot<'_, '_>, more: &[Applied<'static>]) -> Option<Self> {
        let mut next = self.applied.len();
        more.iter().for_each(|by| self.activate(*by));
        while let Some(&by) = self.applied.get(next) {
            next += 1;
            let (rules, scope) = (by.rules, scope.within(by.guide));
            if !rules.types.is_empty() {
                let TypeRules { code: _, profiles, targets, rules } = type_rules(rules, spot)?;
                self.activate(by.with(rules));
                self.one_of_profiles(scope, spot, profiles)?;
                self.links.extend((!targets.is_empty()).then_some(Link::Targets(by, targets)));
            }
            match rules.part {
                Some(PartInfo::Profile(own)) if own().is_just_for(spot.node) => self.activate(by.of_struct(own())),
                part => self.parts(spot, by, part.as_slice())?,
            }
            self.parts(spot, by, &rules.one_of)?;
            for url in &rules.include {
                self.one_of_profiles(scope, spot, std::slice::from_ref(url))?;
            }
        }
        Some(self)
    }

    fn activate(&mut self, applied: Applied<'static>) {
        if !self.applied.iter().any(|known| std::ptr::eq(known.rules, applied.rules)) {
            self.applied.push(applied);
        }
    }

    fn one_of_profiles(&mut self, scope: Scope<'static>, spot: &Spot<'_, '_>, urls: &[String]) -> Option<()> {
        let (mut candidates, mut is_incomplete) = (Vec::new(), urls.is_empty());
        for url in urls {
            match (scope.definition(url), core_type_name(url)) {
                (Some(found), _) if found.0.applies_to(spot.node) => candidates.push(Applied::root(found)),
                (None, Some(name)) if spot.node.is_a(name) => return Some(()),
                (None, None) => is_incomplete = true,
                _ => {}
            }
        }
        self.one_of(candidates, is_incomplete)
    }

    fn parts(&mut self, spot: &Spot<'_, '_>, by: Applied<'static>, parts: &[PartInfo]) -> Option<()> {
        let fitting = parts.iter().copied().filter(|part| is_of_part(spot.node, *part, spot.is_choice()));
        match fitting.collect::<Vec<_>>()[..] {
            [PartInfo::Codes(set)] => self.links.push(Link::Codes(set)),
            // A base type among them is met by any value.
            ref fitting => match fitting.iter().map(|part| of_part(by, *part)).collect() {
                Some(candidates) if !parts.is_empty() => self.one_of(candidates, false)?,
                _ => {}
            },
        }
        Some(())
    }

    fn one_of(&mut self, candidates: Vec<Applied<'static>>, is_incomplete: bool) -> Option<()> {
        match (&candidates[..], is_incomplete) {
            ([], false) => return None,
            ([], true) => {}
            ([only], false) => self.activate(*only),
            _ => self.choices.push(Choice { candidates, is_incomplete }),
        }
        Some(())
    }
}
