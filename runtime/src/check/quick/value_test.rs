//! A state's rules about a value as a whole, but for invariants.

use super::expansion::{Expansion, Link};
use super::program::Program;
use super::sign::{Codes, Sign};
use crate::check::profile::{check_value, targets};
use crate::check::{Applied, Context, Findings, Spot};
use crate::invariant::Type;
use crate::model::{CodeSet, FieldInfo, Members, check_binding};
use crate::rules::{PartInfo, Rules, Scope, core_type_name};

pub(super) enum ValueTest {
    /// One set of rules, with a sign that a value meets them. Any other value goes to the full checker's function.
    Rules(Applied<'static>, Option<Sign>),
    /// The targets that a reference may have, and the types among them.
    Targets(Applied<'static>, &'static [String], Box<[&'static str]>),
    Codes(&'static CodeSet),
}

impl ValueTest {
    /// The tests that some value of this one's type, in its field, could fail.
    pub fn all(program: &'static Program, spot: &Spot<'_, '_>, expansion: &Expansion) -> impl Iterator<Item = Self> {
        let (ty, field, scope) = (Type::of_value(spot.node), spot.parent.map(|(_, field)| field), program.scope());
        let of_rules =
            expansion.applied.iter().filter_map(move |by| match signs(by.rules, ty, scope.within(by.guide)) {
                Some(signs) if signs.is_empty() => None,
                signs => Some(Self::Rules(*by, signs.map(Sign::all))),
            });
        let links =
            expansion.links.iter().filter(move |link| !field.is_some_and(|field| follows_from(field, ty, **link)));
        let of_link = move |link: &Link| match *link {
            Link::Codes(set) => Self::Codes(set),
            Link::Targets(by, urls) => {
                let profiled = |url: &str| scope.within(by.guide).definition(url)?.0.type_name();
                Self::Targets(
                    by,
                    urls,
                    urls.iter().filter_map(|url| core_type_name(url).or_else(|| profiled(url))).collect(),
                )
            }
        };
        links.map(of_link).chain(of_rules)
    }

    /// Whether a reference passes that leads out of the document, to a resource of this type or of none that it shows.
    #[inline(always)]
    pub fn admits_target(&self, kind: Option<&str>) -> bool {
        matches!(self, Self::Targets(.., kinds) if kind.is_none_or(|kind| kinds.contains(&kind)))
    }

    #[inline(always)]
    pub fn check<'a>(&self, cx: &Context<'a>, spot: &Spot<'_, 'a>, found: &mut Findings) {
        match self {
            Self::Rules(_, Some(sign)) if sign.test(spot.node) == Some(true) => {}
            Self::Rules(by, _) => check_value(cx, spot, *by, found),
            Self::Targets(by, urls, _) => targets::check(cx, spot, *by, urls, found),
            Self::Codes(set) => check_binding(spot.node, set).into_iter().for_each(|issue| found.report(None, issue)),
        }
    }
}

/// Signs that together show the rules to be met. `None` if some rule has none.
fn signs(rules: &'static Rules, ty: Type, scope: Scope<'static>) -> Option<Vec<Sign>> {
    // Every field is named, so that a new kind of rule does not compile until it has its place in the quick path.
    let Rules {
        max_length: None,
        regex: None,
        min_value: None,
        max_value: None,
        unreadable: None,
        fixed,
        pattern,
        binding,
        codes,
        // For the list that the value is in.
        min: _,
        max: _,
        slicing: _,
        slices: _,
        // For the expansion.
        types: _,
        include: _,
        part: _,
        one_of: _,
        // For the state.
        children: _,
        only: _,
        invariants: _,
        // No source of errors.
        must_support: _,
        not_checked: _,
        method: _,
        cache: _,
    } = rules
    else {
        return None;
    };
    if matches!(ty, Type::Primitive(_)) && rules.child("value").is_some() {
        return None;
    }
    let mut signs = Vec::from_iter(fixed.iter().map(|json| Sign::of_fixed(json, ty)));
    signs.extend(pattern.iter().map(|json| Sign::of_pattern(json, Some(ty))));
    if let Some(url) = binding {
        signs.push(Sign::of_codes(Codes::Bound(scope.value_set(url)), ty)?);
    }
    if let Some(PartInfo::Codes(set)) = codes {
        signs.push(Sign::of_codes(Codes::Compiled(set), ty)?);
    }
    Some(signs)
}

/// Whether FHIR's own rules for a field already ask as much as a link does.
fn follows_from(field: &FieldInfo, ty: Type, link: Link) -> bool {
    match (link, ty) {
        (Link::Codes(set), Type::Primitive(_)) => field.binding.is_some_and(|own| is_within(own, set)),
        (Link::Codes(_), Type::Struct(_)) => false,
        (Link::Targets(..), Type::Primitive(_)) => true,
        (Link::Targets(_, urls), Type::Struct(info)) => {
            let is_allowed = |name: &&str| urls.iter().any(|url| core_type_name(url) == Some(name));
            is_allowed(&"Resource")
                || info.name == "Reference" && !field.targets.is_empty() && field.targets.iter().all(is_allowed)
        }
    }
}

fn is_within(narrow: &CodeSet, wide: &CodeSet) -> bool {
    matches!(narrow.members, Members::Listed(_))
        && narrow.entries().all(|(_, code)| wide.contains(None, code) == Some(true))
}
