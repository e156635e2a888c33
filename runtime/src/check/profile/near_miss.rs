//! Why a value is not in a slice that it nearly fits. Only the wording of an error depends on this.

use super::active::{is_of_part, of_part};
use super::fixed;
use super::slice_test::{any_at, passes};
use super::slice_words::{below, describe};
use crate::check::{Applied, Context, Spot};
use crate::model::Node;
use crate::report::{Issue, IssueCode};
use crate::rules::PartInfo;
use crate::rules::matcher::Test;
use crate::syntax::json::Json;
use crate::text::nearest;

/// How a value stands to a slice's test.
#[derive(Default)]
pub(super) struct Miss {
    /// How many of the things that are asked for it has, or almost has.
    met: usize,
    /// How far it is from passing.
    distance: usize,
    /// The first rule that it breaks.
    pub broken: Option<String>,
}

impl Miss {
    /// How a value fails the test, given its place in the list. `None` if it passes, or if that cannot be told.
    #[cold]
    pub fn of<'a>(cx: &Context<'a>, spot: &Spot<'_, 'a>, test: &'a Test, by: Applied<'a>, at: usize) -> Option<Self> {
        Some(Measure { cx, by, place: at }.test(spot, test, "")).filter(|miss| miss.broken.is_some())
    }

    /// Whether the value has anything in common with the slice.
    pub fn is_near(&self) -> bool {
        self.met > 0
    }

    /// The nearest sorts first.
    pub fn rank(&self) -> impl Ord + use<> {
        (self.distance > 0 && !self.is_near(), self.distance, std::cmp::Reverse(self.met))
    }

    fn met() -> Self {
        Self { met: 1, ..Self::default() }
    }

    fn far(broken: Option<String>) -> Self {
        Self { met: 0, distance: 1, broken }
    }

    fn and(self, other: Self) -> Self {
        Self {
            met: self.met + other.met,
            distance: self.distance + other.distance,
            broken: self.broken.or(other.broken),
        }
    }
}

struct Measure<'c, 'a> {
    cx: &'c Context<'a>,
    by: Applied<'a>,
    place: usize,
}

impl<'a> Measure<'_, 'a> {
    fn test(&self, spot: &Spot<'_, 'a>, test: &'a Test, path: &str) -> Miss {
        let (cx, by, node) = (self.cx, self.by, spot.node);
        match passes(cx, spot, test, by, self.place) {
            Some(true) => return Miss::met(),
            None => return Miss::default(),
            Some(false) => {}
        }
        let near = match test {
            Test::All(tests) => tests.iter().map(|test| self.test(spot, test, path)).reduce(Miss::and),
            Test::Any(tests) => tests.iter().map(|test| self.test(spot, test, path)).min_by_key(Miss::rank),
            Test::At(step, test) => {
                let mut misses = Vec::new();
                any_at(cx, spot, step, |spot| {
                    misses.push(self.test(spot, test, &below(path, step)));
                    Some(false)
                });
                misses.into_iter().min_by_key(Miss::rank)
            }
            Test::Fixed(json) | Test::Pattern(json) => Some(pattern(node, json, path)),
            Test::Meets(url) => {
                let found = cx.scope_of(by).definition(url).filter(|(profile, _)| profile.applies_to(node));
                found.map(|found| self.rules(spot, Applied::root(found), path))
            }
            Test::Part(part @ PartInfo::Profile(_)) if is_of_part(node, *part, spot.is_choice()) => {
                of_part(by, *part).map(|applied| self.rules(spot, applied, path))
            }
            Test::Conforms => Some(self.rules(spot, by, path)),
            _ => None,
        };
        let whole = || Miss::far(describe(test, path).map(|wanted| format!("expected that {wanted}")));
        near.filter(|miss| miss.broken.is_some()).unwrap_or_else(whole)
    }

    /// A value of the right type that breaks some rules.
    fn rules(&self, spot: &Spot<'_, 'a>, applied: Applied<'a>, path: &str) -> Miss {
        // A wrong constant says that another profile was meant, where a missing element says little.
        let weight = |fault: &Issue| match fault.code {
            IssueCode::FixedValue | IssueCode::PatternValue | IssueCode::StructureType => 4,
            _ => 1,
        };
        let faults = self.cx.faults_under(spot, applied);
        let broken = faults.first().map(|fault| {
            let rule = fault.rule().map(|key| format!(" ({key})")).unwrap_or_default();
            format!("{}{}{rule}", lead(&joined(path, &fault.path())), fault.message)
        });
        Miss { met: 1, distance: faults.iter().map(weight).sum(), broken }
    }
}

/// Compares a value with a pattern, one primitive at a time.
fn pattern(node: Node<'_>, wanted: &Json, path: &str) -> Miss {
    let lacks = |wanted: &Json, path: &str| Miss::far(Some(format!("{}expected {}", lead(path), fixed::show(wanted))));
    match (wanted.scalar(), node.text()) {
        (Some(wanted), Some(text)) if wanted == text => return Miss::met(),
        (Some(right), Some(text)) => return Miss { met: nearest(text, [right]).iter().len(), ..lacks(wanted, path) },
        (Some(_), None) => return lacks(wanted, path),
        (None, _) => {}
    }
    let each = wanted.members().iter().flat_map(|(key, wanted)| wanted.items().iter().map(move |item| (key, item)));
    let misses = each.filter(|(_, item)| **item != Json::Null).map(|(key, item)| {
        let (path, slot) = (joined(path, key), fixed::property(node, key.trim_start_matches('_')));
        let values = slot.into_iter().flat_map(|(_, slot, _)| slot.values());
        values.map(|value| pattern(value, item, &path)).min_by_key(Miss::rank).unwrap_or_else(|| lacks(item, &path))
    });
    misses.fold(Miss::default(), Miss::and)
}

fn joined(path: &str, more: &str) -> String {
    [path, more].join(if path.is_empty() || more.is_empty() { "" } else { "." })
}

fn lead(path: &str) -> String {
    if path.is_empty() { String::new() } else { format!("{path}: ") }
}
