//! The backtracker. It keeps its own stack, and a bit for each choice that it has tried at each position.

use super::class::{Class, ends_line, is_word};
use super::compile::{Program, Step};
use super::parse::Anchor;
use crate::Error;
use crate::options::Budget;

/// Where a match must end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Anywhere,
    EndAt(usize),
}

/// Attempts at rising positions, up to the first that matches. What failed in one is not tried in the next.
pub(super) struct Search<'s> {
    program: &'s Program,
    classes: &'s [Class],
    text: &'s str,
    /// The position that `tried` starts at.
    base: usize,
    tried: Vec<u64>,
    pending: Vec<Pending>,
}

enum Pending {
    /// Go on with this step at `at`, then at each earlier character down to `least`.
    Resume {
        step: usize,
        at: usize,
        least: usize,
    },
    Restore {
        mark: usize,
        old: Option<usize>,
    },
}

impl<'s> Search<'s> {
    pub(super) fn new(program: &'s Program, classes: &'s [Class], text: &'s str, base: usize) -> Self {
        Self { program, classes, text, base, tried: Vec::new(), pending: Vec::new() }
    }

    /// The end of the match that starts here. Groups are noted in `marks`, as far as it has room.
    pub(super) fn attempt(
        &mut self,
        start: usize,
        goal: Goal,
        marks: &mut [Option<usize>],
        budget: &mut Budget,
    ) -> Result<Option<usize>, Error> {
        let mut thread = Some((0, start));
        while let Some((index, at)) = thread {
            budget.spend(1)?;
            let next = match self.program.steps.get(index) {
                Some(step) => self.take(step, index + 1, at, marks, budget)?,
                None if goal == Goal::Anywhere || goal == Goal::EndAt(at) => return Ok(Some(at)),
                None => None,
            };
            thread = next.or_else(|| self.back(marks));
        }
        Ok(None)
    }

    /// The step and position to go on with, unless this step fails.
    #[inline]
    fn take(
        &mut self,
        step: &Step,
        next: usize,
        at: usize,
        marks: &mut [Option<usize>],
        budget: &mut Budget,
    ) -> Result<Option<(usize, usize)>, Error> {
        Ok(match *step {
            Step::Class(class) => self.classes[class].step(self.text, at).map(|at| (next, at)),
            Step::Anchor(anchor) => self.is_at(anchor, at).then_some((next, at)),
            Step::Jump(target) => Some((target, at)),
            Step::Fork { choice, .. } | Step::Run { choice, .. } if self.was_tried(choice, at, budget)? => None,
            Step::Fork { first, second, .. } => {
                self.pending.push(Pending::Resume { step: second, at, least: at });
                Some((first, at))
            }
            Step::Run { class, min, max, .. } => {
                let (mut end, mut least, mut count) = (at, at, 0);
                while let Some(after) = self.classes[class].step(self.text, end).filter(|_| count < max) {
                    (end, count) = (after, count + 1);
                    least = if count <= min { end } else { least };
                }
                budget.spend(count)?;
                self.give_back(next, end, least);
                (count >= min).then_some((next, end))
            }
            Step::Mark(mark) => {
                if let Some(slot) = marks.get_mut(mark) {
                    self.pending.push(Pending::Restore { mark, old: slot.replace(at) });
                }
                Some((next, at))
            }
            Step::Atomic(ref program) => {
                self.keep_marks(marks, budget)?;
                let end =
                    Search::new(program, self.classes, self.text, at).attempt(at, Goal::Anywhere, marks, budget)?;
                end.map(|end| (next, end))
            }
            Step::Look { behind, wanted, ref program } => {
                self.keep_marks(marks, budget)?;
                let marks = if wanted { marks } else { &mut [] };
                (self.look(program, behind, at, marks, budget)? == wanted).then_some((next, at))
            }
        })
    }

    /// Lets what a search of its own notes be undone when this one goes back.
    fn keep_marks(&mut self, marks: &[Option<usize>], budget: &mut Budget) -> Result<(), Error> {
        self.pending.extend(marks.iter().enumerate().map(|(mark, old)| Pending::Restore { mark, old: *old }));
        budget.spend(marks.len())
    }

    fn back(&mut self, marks: &mut [Option<usize>]) -> Option<(usize, usize)> {
        loop {
            match self.pending.pop()? {
                Pending::Restore { mark, old } => marks[mark] = old,
                Pending::Resume { step, at, least } => {
                    self.give_back(step, at, least);
                    return Some((step, at));
                }
            }
        }
    }

    /// Leaves the choice of going on one character before `at`.
    fn give_back(&mut self, step: usize, at: usize, least: usize) {
        if at > least {
            self.pending.push(Pending::Resume { step, at: self.text.floor_char_boundary(at - 1), least });
        }
    }

    fn was_tried(&mut self, choice: usize, at: usize, budget: &mut Budget) -> Result<bool, Error> {
        let bit = (at - self.base).saturating_mul(self.program.choices).saturating_add(choice);
        let (word, mask) = (bit / 64, 1 << (bit % 64));
        if word >= self.tried.len() {
            budget.spend(word - self.tried.len())?;
            self.tried.resize(word + 4, 0);
        }
        let before = self.tried[word];
        self.tried[word] |= mask;
        Ok(before & mask != 0)
    }

    fn look(
        &self,
        program: &Program,
        behind: Option<usize>,
        at: usize,
        marks: &mut [Option<usize>],
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let (first, goal) = behind.map_or((at, Goal::Anywhere), |most| (at.saturating_sub(most), Goal::EndAt(at)));
        let mut search = Search::new(program, self.classes, self.text, first);
        for start in (first..=at).filter(|start| self.text.is_char_boundary(*start)) {
            if search.attempt(start, goal, marks, budget)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_at(&self, anchor: Anchor, at: usize) -> bool {
        let (before, after) = self.text.split_at_checked(at).unwrap_or((self.text, ""));
        let splits_line_break = || before.ends_with('\r') && after.starts_with('\n');
        match anchor {
            Anchor::Start => before.is_empty(),
            Anchor::End => after.is_empty(),
            Anchor::LastLineEnd => {
                matches!(after.strip_prefix(ends_line), Some("")) && !splits_line_break()
                    || matches!(after, "" | "\r\n")
            }
            Anchor::LineStart => {
                !after.is_empty() && (before.is_empty() || before.ends_with(ends_line) && !splits_line_break())
            }
            Anchor::LineEnd => after.is_empty() || after.starts_with(ends_line) && !splits_line_break(),
            Anchor::WordEdge(wanted) => (before.ends_with(is_word) != after.starts_with(is_word)) == wanted,
        }
    }
}
