//! Lists under a profile: their cardinality, and the sorting of their values into slices.

use super::profile::{is_of_part, of_part};
use super::stated;
use super::walk::{Applied, Checker, Spot};
use crate::binding::is_member;
use crate::report::{Issue, IssueKind, Step};
use crate::rules::matcher::{self, Matcher, Test};
use crate::rules::{Openness, PartInfo, Rules};
use crate::view::{Element, Node};

/// One value's place in one slice.
pub(super) struct Assigned<'a> {
    pub position: usize,
    pub by: Applied<'a>,
    name: &'a str,
    is_reslice: bool,
}

/// The name of the first slice that a value is in, with its reslices: `a/b`.
pub(super) fn full_name(slices: &[Assigned<'_>]) -> Option<Box<str>> {
    let (first, rest) = slices.split_first()?;
    let reslices = rest.iter().take_while(|slice| slice.is_reslice).map(|slice| slice.name);
    Some(std::iter::once(first.name).chain(reslices).collect::<Vec<_>>().join("/").into())
}

/// The values being sliced: a whole field, or one slice of it.
#[derive(Clone, Copy)]
struct Sliced<'s, 'a> {
    name: &'a str,
    /// Who holds the field, and its index there. `None` when it is absent.
    field: Option<(&'s Spot<'s, 'a>, &'a dyn Element, usize)>,
    by: Applied<'a>,
    within: Option<Within<'s, 'a>>,
}

/// The slice that is resliced.
#[derive(Clone, Copy)]
struct Within<'s, 'a> {
    list: &'s Sliced<'s, 'a>,
    name: &'a str,
    index: Option<u32>,
    /// Where the slices of that list's values start in `Checker::sorted`.
    first_sorted: usize,
}

impl Sliced<'_, '_> {
    fn step(&self, slice: Option<&str>) -> Step {
        let outer = std::iter::successors(self.within, |within| within.list.within).map(|within| within.name);
        let mut names: Vec<_> = slice.into_iter().chain(outer).collect();
        names.reverse();
        Step { slice: (!names.is_empty()).then(|| names.join("/").into()), ..Step::named(self.name.to_owned()) }
    }
}

/// How many values are in a list, and how many of them might be in a slice that they were not put in.
#[derive(Clone, Copy, Default)]
struct Tally {
    values: usize,
    doubtful: usize,
}

/// Which slice a value is in.
enum Fit {
    In(usize),
    Several(usize, usize),
    /// None that can be told, though it might be in one.
    Doubtful,
    Outside,
}

impl<'a> Checker<'a> {
    /// Checks a present field's cardinality and slicing under one profile, and assigns its values to slices.
    #[inline]
    pub(super) fn list(&mut self, spot: &Spot<'_, 'a>, holder: &'a dyn Element, index: usize, by: Applied<'a>) {
        let Some(field) = holder.info().fields.get(index) else { return };
        let (rules, values) = (by.rules, holder.field(index).count());
        let is_sliced = !rules.slices.is_empty() || rules.slicing.is_some();
        if is_sliced || values < rules.min as usize || rules.max.is_some_and(|max| values > max as usize) {
            let list = Sliced { name: field.name, field: Some((spot, holder, index)), by, within: None };
            self.group(&list, Tally { values, doubtful: 0 });
        }
    }

    /// Reports what an absent field should have held.
    pub(super) fn absent_list(&mut self, by: Applied<'a>, name: &'a str) {
        self.group(&Sliced { name, field: None, by, within: None }, Tally::default());
    }

    /// Checks a list or a slice. Tells whether it was found to lack values.
    fn group(&mut self, list: &Sliced<'_, 'a>, tally: Tally) -> bool {
        let rules = list.by.rules;
        let is_sliced = !rules.slices.is_empty() || rules.slicing.is_some();
        let lacks_slice = is_sliced && self.slices(list, tally);
        // A slice that cannot be told apart still needs its values to be there.
        let min = rules.min.max(rules.slices.iter().fold(0, |sum: u32, (_, slice)| sum.saturating_add(slice.min)));
        let lacks = tally.values + tally.doubtful < min as usize;
        if lacks && !lacks_slice {
            match list.within {
                Some(within) if tally.values == 0 && min == 1 => self.missing_slice(list, within),
                _ => self.count(list.by, list.step(None), tally.values, min),
            }
        } else if rules.max.is_some_and(|max| tally.values > max as usize) {
            self.count(list.by, list.step(None), tally.values, 0);
        }
        lacks || lacks_slice
    }

    #[cold]
    fn missing_slice(&mut self, list: &Sliced<'_, 'a>, within: Within<'_, 'a>) {
        let matcher = within.index.and_then(|index| self.matchers(within.list).get(index as usize));
        let wanted = matcher.and_then(|matcher| describe(matcher.test.as_ref().ok()?, ""));
        let advice = wanted.map(|wanted| format!(": add a value where {wanted}")).unwrap_or_default();
        let issue = Issue::error(IssueKind::Cardinality, format!("this required slice is missing{advice}"));
        self.report(Some(list.by), issue.at(list.step(None)));
    }

    fn matchers(&self, list: &Sliced<'_, 'a>) -> &'a [Matcher] {
        let scope = crate::rules::Scope { own: list.by.guide, ..self.scope };
        list.by.rules.matchers(list.name, list.within.map(|within| within.list.by.rules), scope)
    }

    /// Sorts the values into slices and checks each slice. Tells whether one was found to lack values.
    fn slices(&mut self, list: &Sliced<'_, 'a>, tally: Tally) -> bool {
        let (rules, matchers, first_sorted) = (list.by.rules, self.matchers(list), self.sorted.len());
        let doubtful = tally.doubtful + if tally.values > 0 { self.sort(list, matchers) } else { 0 };
        let mut lacks = false;
        for (index, ((name, slice), matcher)) in (0..).zip(rules.slices.iter().zip(matchers)) {
            let values = self.sorted.iter().skip(first_sorted).filter(|found| **found == Some(index)).count();
            match &matcher.test {
                Err(why) if tally.values > 0 && !self.is_quiet() => {
                    let note = Issue::not_checked(format!("the slice `{name}` cannot be told apart: {why}"));
                    self.report(Some(list.by), note.at(list.step(Some(name))));
                }
                Err(_) if tally.values + tally.doubtful > 0 => {}
                _ if values == 0 && slice.min == 0 && slice.slices.is_empty() => {}
                _ => {
                    let within = Some(Within { list, name, index: Some(index), first_sorted });
                    lacks |=
                        self.group(&Sliced { by: list.by.with(slice), within, ..*list }, Tally { values, doubtful });
                }
            }
        }
        self.sorted.truncate(first_sorted);
        lacks
    }

    /// Pushes each value's slice on `sorted`, and gives the number of values that a test could not decide.
    fn sort(&mut self, list: &Sliced<'_, 'a>, matchers: &'a [Matcher]) -> usize {
        let Some((spot, holder, field_index)) = list.field else { return 0 };
        let Some(field) = holder.info().fields.get(field_index) else { return 0 };
        let (rules, first_sorted) = (list.by.rules, self.sorted.len());
        let (ordered, openness) = rules.slicing.as_ref().map_or((false, Openness::Open), |s| (s.ordered, s.openness));
        let all_told = matchers.iter().all(|matcher| matcher.test.is_ok());
        let name = |index: usize| rules.slices.get(index).map_or("", |(name, _)| name.as_str());
        let (mut doubtful, mut furthest, mut seen_other, mut place) = (0, 0, false, 0);
        for (position, node) in holder.field(field_index).values().enumerate() {
            if list.within.is_some_and(|within| self.sorted.get(within.first_sorted + position) != Some(&within.index))
            {
                self.sorted.push(None);
                continue;
            }
            let own = self.links.place_of_child(spot, field, node);
            let spot = Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) };
            let fit = self.fit(&spot, list.by, matchers, place);
            place += 1;
            let fault = match fit {
                Fit::Several(a, b) => Some(format!("it fits both of the slices `{}` and `{}`", name(a), name(b))),
                Fit::In(index) if ordered && index < furthest => {
                    Some(format!("out of order: the slice `{}` must come before `{}`", name(index), name(furthest)))
                }
                Fit::In(index) if seen_other && openness == Openness::OpenAtEnd => {
                    Some(format!("out of order: the slice `{}` must come before values of no slice", name(index)))
                }
                Fit::Outside if all_told && openness == Openness::Closed => Some(fits_none(rules, matchers)),
                _ => None,
            };
            let step = || Step { index: field.list.then_some(position), ..list.step(None) };
            if let Some(message) = fault {
                self.report(Some(list.by), Issue::error(IssueKind::Slicing, message).at(step()));
            }
            match fit {
                Fit::In(index) | Fit::Several(index, _) => {
                    furthest = furthest.max(index);
                    self.assigned.extend(rules.slices.get(index).map(|(name, slice)| Assigned {
                        position,
                        by: list.by.with(slice),
                        name,
                        is_reslice: list.within.is_some(),
                    }));
                    self.sorted.push(u32::try_from(index).ok());
                    continue;
                }
                Fit::Doubtful if self.is_quiet() => doubtful += 1,
                Fit::Doubtful => {
                    doubtful += 1;
                    let note = Issue::not_checked("its slice depends on a target or on codes that are not at hand");
                    self.report(Some(list.by), note.at(step()));
                }
                Fit::Outside => seen_other |= all_told,
            }
            self.sorted.push(None);
        }
        if let (Some(labels), false) = (&mut self.labels, self.trial) {
            labels.record(holder, field_index, rules, self.sorted.get(first_sorted..).unwrap_or_default());
        }
        doubtful
    }

    fn fit(&mut self, spot: &Spot<'_, 'a>, by: Applied<'a>, matchers: &'a [Matcher], place: usize) -> Fit {
        let mut fit = Fit::Outside;
        for (index, (matcher, (_, slice))) in matchers.iter().zip(&by.rules.slices).enumerate() {
            let Ok(test) = &matcher.test else { continue };
            if matcher.yields && matches!(fit, Fit::In(_)) {
                continue;
            }
            fit = match (self.passes(spot, test, by.with(slice), place), fit) {
                (Some(true), Fit::In(first)) => return Fit::Several(first, index),
                (Some(true), _) => Fit::In(index),
                (None, Fit::Outside) => Fit::Doubtful,
                (_, fit) => fit,
            };
        }
        fit
    }

    /// Whether a value passes a slice's test, or `None` when that cannot be known.
    fn passes(&mut self, spot: &Spot<'_, 'a>, test: &'a Test, by: Applied<'a>, place: usize) -> Option<bool> {
        let node = spot.node;
        match test {
            Test::All(tests) => any(tests.iter().map(|test| Some(!self.passes(spot, test, by, place)?))).map(|b| !b),
            Test::Any(tests) => any(tests.iter().map(|test| self.passes(spot, test, by, place))),
            Test::Not(test) => self.passes(spot, test, by, place).map(|passes| !passes),
            Test::At(step, test) => self.passes_at(spot, step, test, by),
            // A primitive is recognised by its value. If it is fixed, any extensions are then a fault of their own.
            Test::Fixed(json) if matches!(node, Node::Element(_)) => Some(stated::is_exactly(node, json)),
            Test::Fixed(json) | Test::Pattern(json) => Some(stated::has_pattern(node, json)),
            Test::Member(url) => {
                let set = self.scope_of(by).value_set(url)?;
                is_coded_in(node, &|system, code| set.contains(system, code))
            }
            Test::Part(PartInfo::Codes(set)) => is_coded_in(node, &|system, code| set.contains(system, code)),
            Test::Type(name) => Some(name == node.type_name() || !is_choice(spot) && node.is_a(name)),
            Test::Refers(name) => Some(self.links.kind_of_target(node, spot.place)?.is_a(name)),
            Test::Meets(url) => {
                let found = self.scope_of(by).definition(url)?;
                Some(found.0.applies_to(node) && self.meets(spot, Applied::root(found)).is_ok())
            }
            Test::Part(part) => Some(
                is_of_part(node, *part, is_choice(spot))
                    && of_part(by, *part).is_none_or(|applied| self.meets(spot, applied).is_ok()),
            ),
            Test::Conforms => Some(self.meets(spot, by).is_ok()),
            Test::Position(range) => Some(range.contains(&place)),
        }
    }

    fn passes_at(
        &mut self,
        spot: &Spot<'_, 'a>,
        step: &matcher::Step,
        test: &'a Test,
        by: Applied<'a>,
    ) -> Option<bool> {
        let (index, url) = match step {
            matcher::Step::Resolve => {
                let (node, place) = self.links.resolve(spot.node, spot.place)?;
                return self.follow(node, &place, |this, target| this.passes(target, test, by, 0))?;
            }
            matcher::Step::OfType(name)
                if name == spot.node.type_name() || !is_choice(spot) && spot.node.is_a(name) =>
            {
                return self.passes(spot, test, by, 0);
            }
            matcher::Step::OfType(_) => return Some(false),
            matcher::Step::Child(name, hint) => (spot.node.holder().and_then(|h| hint.0.find(h.info(), name)), None),
            matcher::Step::Extension(url) => {
                (spot.node.holder().and_then(|holder| Some(holder.info().field("extension")?.0)), Some(url.as_str()))
            }
        };
        let (Some(holder), Some(index)) = (spot.node.holder(), index) else {
            // A primitive's `value` is the primitive itself.
            let is_value =
                matches!(step, matcher::Step::Child(name, _) if name == "value") && spot.node.text().is_some();
            return if is_value { self.passes(spot, test, by, 0) } else { Some(false) };
        };
        let field = holder.info().fields.get(index)?;
        let values = holder.field(index).values().filter(|node| url.is_none() || node.child_text("url") == url);
        any(values.map(|node| {
            let own = self.links.place_of_child(spot, field, node);
            let spot = Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) };
            self.passes(&spot, test, by, 0)
        }))
    }
}

fn is_choice(spot: &Spot<'_, '_>) -> bool {
    spot.parent.is_some_and(|(_, field)| field.choice)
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

#[cold]
fn fits_none(rules: &Rules, matchers: &[Matcher]) -> String {
    const SHOWN: usize = 8;
    let slices = rules.slices.iter().zip(matchers).take(SHOWN).map(|((name, _), matcher)| {
        let wanted = matcher.test.as_ref().ok().and_then(|test| describe(test, ""));
        wanted.map_or_else(|| format!("`{name}`"), |wanted| format!("`{name}` ({wanted})"))
    });
    let slices: Vec<_> = slices.chain((matchers.len() > SHOWN).then(|| "…".into())).collect();
    let expected = if slices.is_empty() { "none".into() } else { slices.join(" or ") };
    format!("it fits no slice, and the slicing is closed: expected {expected}")
}

/// What a test asks of the value at a path, in words.
fn describe(test: &Test, path: &str) -> Option<String> {
    let subject = if path.is_empty() { "it" } else { path };
    let joined = |tests: &[Test], word: &str| {
        let parts: Vec<_> = tests.iter().filter_map(|test| describe(test, path)).collect();
        (!parts.is_empty()).then(|| parts.join(word))
    };
    match test {
        Test::All(tests) if tests.is_empty() => Some(format!("{subject} is present")),
        Test::All(tests) => joined(tests, " and "),
        Test::Any(tests) => joined(tests, " or "),
        Test::Not(test) => Some(format!("it is not so that {}", describe(test, path)?)),
        Test::At(step, test) => {
            let step = match step {
                matcher::Step::Child(name, _) => name.clone(),
                matcher::Step::Extension(url) => format!("extension('{url}')"),
                matcher::Step::OfType(name) => format!("ofType({name})"),
                matcher::Step::Resolve => "resolve()".into(),
            };
            describe(test, &if path.is_empty() { step } else { format!("{path}.{step}") })
        }
        Test::Fixed(json) => Some(format!("{subject} is {}", stated::show(json))),
        Test::Pattern(json) if json.scalar().is_some() => Some(format!("{subject} is {}", stated::show(json))),
        Test::Pattern(json) => Some(format!("{subject} has {json}")),
        Test::Member(url) => Some(format!("{subject} is in {url}")),
        Test::Part(PartInfo::Codes(set)) => Some(format!("{subject} is in {}", set.url)),
        Test::Type(name) => Some(format!("{subject} is of type {name}")),
        Test::Refers(name) => Some(format!("{subject} refers to a resource of type {name}")),
        Test::Meets(url) => Some(format!("{subject} meets {url}")),
        Test::Part(PartInfo::Profile(typed)) => Some(format!("{subject} meets {}", typed().url)),
        Test::Part(PartInfo::Base(_)) | Test::Conforms | Test::Position(_) => None,
    }
}
