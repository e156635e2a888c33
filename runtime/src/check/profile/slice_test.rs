//! Tells which slice a value is in.

use super::active::{is_of_part, of_part};
use super::fixed;
use crate::check::{Applied, Context, Spot};
use crate::model::{FieldInfo, Node, is_member};
use crate::rules::PartInfo;
use crate::rules::matcher::{self, Matcher, Test};

/// Which slice a value is in.
pub(crate) enum Fit {
    In(usize),
    Several(usize, usize),
    /// None that can be told, though it might be in one.
    Doubtful,
    Outside,
}

/// Which slice the value at this place in its list is in.
pub(crate) fn fit<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    by: Applied<'a>,
    matchers: &'a [Matcher],
    place: usize,
) -> Fit {
    let mut fit = Fit::Outside;
    for (index, (matcher, (_, slice))) in matchers.iter().zip(&by.rules.slices).enumerate() {
        let Ok(test) = &matcher.test else { continue };
        if matcher.yields && matches!(fit, Fit::In(_)) {
            continue;
        }
        fit = match (passes(cx, spot, test, by.with(slice), place), fit) {
            (Some(true), Fit::In(first)) => return Fit::Several(first, index),
            (Some(true), _) => Fit::In(index),
            (None, Fit::Outside) => Fit::Doubtful,
            (_, fit) => fit,
        };
    }
    fit
}

/// For each required slice that the discriminators leave empty: the position of the first value of no slice that meets
/// its rules, and the slice's index.
pub(super) fn fallbacks<'a>(
    cx: &Context<'a>,
    (parent, field): (&Spot<'_, 'a>, &'static FieldInfo),
    values: impl Iterator<Item = Node<'a>>,
    by: Applied<'a>,
    matchers: &'a [Matcher],
) -> Vec<(usize, usize)> {
    let placed: Vec<_> = values.map(|node| (node, cx.links.place_of_child(parent, field, node))).collect();
    let spots = placed.iter().map(|(node, own)| Spot {
        node: *node,
        parent: Some((parent, field)),
        place: own.as_ref().unwrap_or(parent.place),
    });
    let mut fits: Vec<_> =
        spots.enumerate().map(|(position, spot)| (fit(cx, &spot, by, matchers, position), spot)).collect();
    let mut found = Vec::new();
    for (index, (_, slice)) in by.rules.slices.iter().enumerate().filter(|(_, (_, slice))| slice.min > 0) {
        if fits.iter().any(|(fit, _)| matches!(fit, Fit::In(own) | Fit::Several(own, _) if *own == index)) {
            continue;
        }
        let mut others = fits.iter_mut().enumerate().filter(|(_, (fit, _))| matches!(fit, Fit::Outside));
        if let Some((position, (fit, _))) = others.find(|(_, (_, spot))| cx.meets(spot, by.with(slice)).is_ok()) {
            *fit = Fit::In(index);
            found.push((position, index));
        }
    }
    found
}

/// Whether a value passes a slice's test, or `None` when that cannot be known.
pub(super) fn passes<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    test: &'a Test,
    by: Applied<'a>,
    place: usize,
) -> Option<bool> {
    let node = spot.node;
    match test {
        Test::All(tests) => any(tests.iter().map(|test| Some(!passes(cx, spot, test, by, place)?))).map(|b| !b),
        Test::Any(tests) => any(tests.iter().map(|test| passes(cx, spot, test, by, place))),
        Test::Not(test) => passes(cx, spot, test, by, place).map(|passes| !passes),
        Test::At(step, test) => any_at(cx, spot, step, |spot| passes(cx, spot, test, by, 0)),
        // A primitive is recognised by its value. If it is fixed, any extensions are then a fault of their own.
        Test::Fixed(json) if matches!(node, Node::Element(_)) => Some(fixed::is_exactly(node, json)),
        Test::Fixed(json) | Test::Pattern(json) => Some(fixed::has_pattern(node, json)),
        Test::Member(url) => cx.bound(cx.scope_of(by), url).decide(|contains| is_coded_in(node, contains)),
        Test::Part(PartInfo::Codes(set)) => is_coded_in(node, &|system, code| set.contains(system, code)),
        Test::Type(name) => Some(name == node.type_name() || !spot.is_choice() && node.is_a(name)),
        Test::Refers(name) => Some(cx.links.kind_of_target(node, spot.place)?.is_a(name)),
        Test::Meets(url) => {
            let found = cx.scope_of(by).definition(url)?;
            Some(found.0.applies_to(node) && cx.meets(spot, Applied::root(found)).is_ok())
        }
        Test::Part(part) => Some(
            is_of_part(node, *part, spot.is_choice())
                && of_part(by, *part).is_none_or(|applied| cx.meets(spot, applied).is_ok()),
        ),
        Test::Conforms => Some(cx.meets(spot, by).is_ok()),
        Test::Position(range) => Some(range.contains(&place)),
    }
}

/// Whether the answer is yes for some value that is one step away.
pub(super) fn any_at<'a>(
    cx: &Context<'a>,
    spot: &Spot<'_, 'a>,
    step: &matcher::Step,
    mut ask: impl FnMut(&Spot<'_, 'a>) -> Option<bool>,
) -> Option<bool> {
    let (index, url) = match step {
        matcher::Step::Resolve => {
            let (node, place) = cx.links.resolve(spot.node, spot.place)?;
            return cx.follow(node, &place, ask)?;
        }
        matcher::Step::OfType(name) if name == spot.node.type_name() || !spot.is_choice() && spot.node.is_a(name) => {
            return ask(spot);
        }
        matcher::Step::OfType(_) => return Some(false),
        matcher::Step::Child(name, hint) => (spot.node.holder().and_then(|h| hint.0.find(h.info(), name)), None),
        matcher::Step::Extension(url) => {
            (spot.node.holder().and_then(|holder| Some(holder.info().field("extension")?.0)), Some(url.as_str()))
        }
    };
    let (Some(holder), Some(index)) = (spot.node.holder(), index) else {
        // A primitive's `value` is the primitive itself.
        let is_value = matches!(step, matcher::Step::Child(name, _) if name == "value") && spot.node.text().is_some();
        return if is_value { ask(spot) } else { Some(false) };
    };
    let field = holder.info().fields.get(index)?;
    let values = holder.field(index).values().filter(|node| url.is_none() || node.child_text("url") == url);
    any(values.map(|node| {
        let own = cx.links.place_of_child(spot, field, node);
        let spot = Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) };
        ask(&spot)
    }))
}

/// Unlike a binding, a discriminator is not satisfied by a value that has no code.
fn is_coded_in(node: Node<'_>, contains: &dyn Fn(Option<&str>, &str) -> Option<bool>) -> Option<bool> {
    if is_member(node, &|_, _| Some(false)) == Some(true) { Some(false) } else { is_member(node, contains) }
}

/// Three-valued "or".
fn any(verdicts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut found = Some(false);
    for verdict in verdicts {
        match verdict {
            Some(true) => return verdict,
            None => found = None,
            Some(false) => {}
        }
    }
    found
}
