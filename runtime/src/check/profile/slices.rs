//! Lists under a profile: their cardinality, and the sorting of their values into slices.

use super::children::wrong_count;
use super::near_miss::Miss;
use super::slice_test::{Fit, fallbacks, fit};
use super::slice_words::{self, fits_none};
use crate::check::{Applied, Context, Findings, Labels, Spot};
use crate::model::Element;
use crate::report::{Issue, IssueCode, Step};
use crate::rules::matcher::{Codes, Matcher, Test};
use crate::rules::{Openness, Rules};

/// One value's place in one slice.
pub(crate) struct Assigned<'a> {
    pub position: usize,
    pub by: Applied<'a>,
    name: &'a str,
    is_reslice: bool,
}

/// The name of the first slice that a value is in, with its reslices: `a/b`.
pub(crate) fn slice_name(slices: &[Assigned<'_>]) -> Option<Box<str>> {
    let (first, rest) = slices.split_first()?;
    let reslices = rest.iter().take_while(|slice| slice.is_reslice).map(|slice| slice.name);
    Some(std::iter::once(first.name).chain(reslices).collect::<Vec<_>>().join("/").into())
}

/// The values being sliced: a whole field, or one slice of it.
#[derive(Clone, Copy)]
struct Sliced<'s, 'a> {
    name: &'a str,
    /// `None` when it is absent.
    field: Option<Field<'s, 'a>>,
    by: Applied<'a>,
    within: Option<Within<'s, 'a>>,
}

/// The slice that is resliced.
#[derive(Clone, Copy)]
struct Within<'s, 'a> {
    list: &'s Sliced<'s, 'a>,
    name: &'a str,
    index: Option<u32>,
    /// Where the slices of that list's values start in `Slicer::sorted`.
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

/// Sorts values into slices. Its vectors are stacks that grow and shrink with the walk.
#[derive(Default)]
pub(crate) struct Slicer<'a> {
    /// The slices that the values of the lists being walked are in.
    pub assigned: Vec<Assigned<'a>>,
    /// Each value's slice, for the lists being sliced.
    sorted: Vec<Option<u32>>,
    /// The same for all lists, if a profile type wants them.
    pub labels: Option<Labels>,
}

/// A field that is present: the value that has it, what holds it, and its index there.
type Field<'s, 'a> = (&'s Spot<'s, 'a>, &'a dyn Element, usize);

impl<'a> Slicer<'a> {
    /// Checks a present field's cardinality and slicing under one profile, and assigns its values to slices.
    #[inline]
    pub fn check_list(&mut self, cx: &Context<'a>, field: Field<'_, 'a>, by: Applied<'a>, found: &mut Findings) {
        let (_, holder, index) = field;
        let Some(info) = holder.info().fields.get(index) else { return };
        let (rules, values) = (by.rules, holder.field(index).count());
        let is_sliced = !rules.slices.is_empty() || rules.slicing.is_some();
        if is_sliced || values < rules.min as usize || rules.max.is_some_and(|max| values > max as usize) {
            let list = Sliced { name: info.name, field: Some(field), by, within: None };
            Sorting { slicer: self, cx, found }.group(&list, Tally { values, doubtful: 0 });
        }
    }
}

/// Reports what an absent field should have held.
pub(super) fn check_absent_list<'a>(cx: &Context<'a>, by: Applied<'a>, name: &'a str, found: &mut Findings) {
    let list = Sliced { name, field: None, by, within: None };
    Sorting { slicer: &mut Slicer::default(), cx, found }.group(&list, Tally::default());
}

/// The slicer at work on one list.
struct Sorting<'s, 'a> {
    slicer: &'s mut Slicer<'a>,
    cx: &'s Context<'a>,
    found: &'s mut Findings,
}

impl<'a> Sorting<'_, 'a> {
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
                Some(within) => self.missing_slice(list, within, (tally.values, min)),
                None => wrong_count(list.by, list.step(None), tally.values, min, self.found),
            }
        } else if rules.max.is_some_and(|max| tally.values > max as usize) {
            wrong_count(list.by, list.step(None), tally.values, 0, self.found);
        }
        lacks || lacks_slice
    }

    #[cold]
    fn missing_slice(&mut self, list: &Sliced<'_, 'a>, within: Within<'_, 'a>, counts: (usize, u32)) {
        let matcher = within.index.and_then(|index| self.matchers(within.list).get(index as usize));
        let test = matcher.and_then(|matcher| matcher.test.as_ref().ok());
        let nearest = test.filter(|_| self.wants_reasons()).and_then(|test| self.nearest_value(list, within, test));
        let issue = Issue::error(IssueCode::CardinalityMin, slice_words::lacks(test, counts, nearest));
        self.found.report(Some(list.by), issue.at(list.step(None)));
    }

    /// A trial's errors are rarely shown, and to explain them would take trials of its own.
    fn wants_reasons(&self) -> bool {
        !self.found.is_trial() && !self.found.has_enough()
    }

    /// Of the values that are in no slice, the one that nearly fits this one, and the rule that it breaks.
    fn nearest_value(
        &self,
        slice: &Sliced<'_, 'a>,
        within: Within<'_, 'a>,
        test: &'a Test,
    ) -> Option<(String, String)> {
        const COMPARED: usize = 64;
        let (spot, holder, index) = slice.field?;
        let (field, sorted) = (holder.info().fields.get(index)?, &self.slicer.sorted);
        let is_in_list = |position: usize| {
            within.list.within.is_none_or(|outer| sorted.get(outer.first_sorted + position) == Some(&outer.index))
        };
        let values = holder.field(index).values().enumerate().filter(|(position, _)| is_in_list(*position)).enumerate();
        let unsliced = values.filter(|(_, (position, _))| sorted.get(within.first_sorted + position) == Some(&None));
        let misses = unsliced.filter_map(|(place, (position, node))| {
            let own = self.cx.links.place_of_child(spot, field, node);
            let spot = Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) };
            Some((position, Miss::of(self.cx, &spot, test, slice.by, place).filter(Miss::is_near)?))
        });
        let (position, miss) = misses.take(COMPARED).min_by_key(|(_, miss)| miss.rank())?;
        Some((if field.list { format!("{}[{position}]", field.name) } else { field.name.into() }, miss.broken?))
    }

    /// The slice that a value nearly fits, or the only one, and the rule of it that the value breaks.
    #[cold]
    fn nearest_slice(
        &self,
        spot: &Spot<'_, 'a>,
        by: Applied<'a>,
        matchers: &'a [Matcher],
        place: usize,
    ) -> Option<(&'a str, String)> {
        let slices = by.rules.slices.iter().zip(matchers).filter(|_| self.wants_reasons());
        let misses = slices.filter_map(|((name, slice), matcher)| {
            let miss = Miss::of(self.cx, spot, matcher.test.as_ref().ok()?, by.with(slice), place)?;
            (miss.is_near() || matchers.len() == 1).then_some((name.as_str(), miss))
        });
        let (name, miss) = misses.min_by_key(|(_, miss)| miss.rank())?;
        Some((name, miss.broken?))
    }

    fn matchers(&self, list: &Sliced<'_, 'a>) -> &'a [Matcher] {
        let scope = crate::rules::Scope { own: list.by.guide, ..self.cx.scope };
        let codes = if self.cx.request.terminology.is_some() { Codes::Asked } else { Codes::Loaded };
        list.by.rules.matchers(list.name, list.within.map(|within| within.list.by.rules), scope, codes)
    }

    /// Sorts the values into slices and checks each slice. Tells whether one was found to lack values.
    fn slices(&mut self, list: &Sliced<'_, 'a>, tally: Tally) -> bool {
        let (rules, matchers, first_sorted) = (list.by.rules, self.matchers(list), self.slicer.sorted.len());
        let doubtful = tally.doubtful + if tally.values > 0 { self.sort(list, matchers) } else { 0 };
        let mut lacks = false;
        for (index, ((name, slice), matcher)) in (0..).zip(rules.slices.iter().zip(matchers)) {
            let values = self.slicer.sorted.iter().skip(first_sorted).filter(|found| **found == Some(index)).count();
            match &matcher.test {
                Err(why) if tally.values > 0 && !self.found.is_quiet() => {
                    let note = Issue::not_checked(
                        IssueCode::UncheckedSlice,
                        format!("the slice `{name}` {}: {why}", Rules::VAGUE_SLICE),
                    );
                    self.found.report(Some(list.by), note.at(list.step(Some(name))));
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
        self.slicer.sorted.truncate(first_sorted);
        lacks
    }

    /// Pushes each value's slice on `sorted`, and gives the number of values that a test could not decide.
    fn sort(&mut self, list: &Sliced<'_, 'a>, matchers: &'a [Matcher]) -> usize {
        let Some((spot, holder, field_index)) = list.field else { return 0 };
        let Some(field) = holder.info().fields.get(field_index) else { return 0 };
        let (rules, first_sorted) = (list.by.rules, self.slicer.sorted.len());
        let (ordered, openness) = rules.slicing.as_ref().map_or((false, Openness::Open), |s| (s.ordered, s.openness));
        let all_told = matchers.iter().all(|matcher| matcher.test.is_ok());
        let name = |index: usize| rules.slices.get(index).map_or("", |(name, _)| name.as_str());
        let (mut doubtful, mut furthest, mut seen_other, mut place) = (0, 0, false, 0);
        let fallbacks = if list.within.is_none() && rules.slicing.as_ref().is_some_and(|slicing| slicing.fallback) {
            fallbacks(self.cx, (spot, field), holder.field(field_index).values(), list.by, matchers)
        } else {
            Vec::new()
        };
        for (position, node) in holder.field(field_index).values().enumerate() {
            if list
                .within
                .is_some_and(|within| self.slicer.sorted.get(within.first_sorted + position) != Some(&within.index))
            {
                self.slicer.sorted.push(None);
                continue;
            }
            let own = self.cx.links.place_of_child(spot, field, node);
            let spot = Spot { node, parent: Some((spot, field)), place: own.as_ref().unwrap_or(spot.place) };
            let fit = match fallbacks.iter().find(|(at, _)| *at == position) {
                Some((_, index)) => Fit::In(*index),
                None => fit(self.cx, &spot, list.by, matchers, place),
            };
            place += 1;
            let fault = match fit {
                Fit::Several(a, b) => Some((
                    IssueCode::SlicingAmbiguous,
                    format!("it fits both of the slices `{}` and `{}`", name(a), name(b)),
                )),
                Fit::In(index) if ordered && index < furthest => Some((
                    IssueCode::SlicingOrder,
                    format!("out of order: the slice `{}` must come before `{}`", name(index), name(furthest)),
                )),
                Fit::In(index) if seen_other && openness == Openness::OpenAtEnd => Some((
                    IssueCode::SlicingOrder,
                    format!("out of order: the slice `{}` must come before values of no slice", name(index)),
                )),
                Fit::Outside if all_told && openness == Openness::Closed => {
                    let nearest = self.nearest_slice(&spot, list.by, matchers, place - 1);
                    Some((IssueCode::SlicingClosed, fits_none(rules, matchers, nearest)))
                }
                _ => None,
            };
            let step = || Step { index: field.list.then_some(position), ..list.step(None) };
            if let Some((code, message)) = fault {
                self.found.report(Some(list.by), Issue::error(code, message).at(step()));
            }
            match fit {
                Fit::In(index) | Fit::Several(index, _) => {
                    furthest = furthest.max(index);
                    self.slicer.assigned.extend(rules.slices.get(index).map(|(name, slice)| Assigned {
                        position,
                        by: list.by.with(slice),
                        name,
                        is_reslice: list.within.is_some(),
                    }));
                    self.slicer.sorted.push(u32::try_from(index).ok());
                    continue;
                }
                Fit::Doubtful if self.found.is_quiet() => doubtful += 1,
                Fit::Doubtful => {
                    doubtful += 1;
                    let note = Issue::not_checked(
                        IssueCode::UncheckedSlice,
                        "its slice depends on a target or on codes that were not loaded",
                    );
                    self.found.report(Some(list.by), note.at(step()));
                }
                Fit::Outside => seen_other |= all_told,
            }
            self.slicer.sorted.push(None);
        }
        if let (Some(labels), false) = (&mut self.slicer.labels, self.found.is_trial()) {
            labels.record(holder, field_index, rules, self.slicer.sorted.get(first_sorted..).unwrap_or_default());
        }
        doubtful
    }
}
