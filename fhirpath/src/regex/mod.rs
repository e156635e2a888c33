//! Regular expressions as guides write them, matched under the bound on work.
//!
//! Guides need look-arounds. The crates that have them either cannot bound their backtracking or take longer to
//! compile than the rest of this crate, so this is a small backtracker that never tries a choice twice at one place.

mod bracket;
mod class;
mod compile;
mod parse;
mod run;

use std::cell::Cell;

use compile::Program;
use run::{Goal, Search};

use crate::options::Budget;
use crate::{Error, Options};

/// A compiled regular expression. `.` matches a line break too; `\d`, `\s` and `\w` are ASCII.
#[derive(Clone)]
pub struct Regex {
    program: Program,
    classes: Vec<class::Class>,
    /// The name of each capturing group, from group 1.
    groups: Vec<Option<String>>,
    size: usize,
}

impl Regex {
    /// Compiles a pattern. One that is valid but unsupported gives [`crate::ErrorKind::Unknown`].
    pub fn new(pattern: &str) -> Result<Self, Error> {
        Self::with_flags(pattern, "")
    }

    /// As [`Regex::matches_full`], and adds the steps that it took to `spent`.
    pub fn matches_full_counted(&self, text: &str, steps: u64, spent: &Cell<u64>) -> Result<bool, Error> {
        let mut budget = Budget::new(Options { steps, ..Options::default() });
        let outcome = self.covers(text, &mut budget);
        budget.settle(spent);
        outcome
    }

    /// Whether it matches some part of the text, within this many steps, which are added to `spent`.
    pub fn is_found_counted(&self, text: &str, steps: u64, spent: &Cell<u64>) -> Result<bool, Error> {
        let mut budget = Budget::new(Options { steps, ..Options::default() });
        let outcome = self.is_found(text, &mut budget);
        budget.settle(spent);
        outcome
    }

    /// Whether it matches the whole text, within this many steps.
    pub fn matches_full(&self, text: &str, steps: u64) -> Result<bool, Error> {
        self.matches_full_counted(text, steps, &Cell::new(0))
    }

    pub(crate) fn with_flags(pattern: &str, flags: &str) -> Result<Self, Error> {
        let parse::Parsed { tree, classes, groups } = parse::parse(pattern, flags)?;
        let mut size = 0;
        Ok(Self { program: Program::compile(&tree, &mut size)?, classes, groups, size })
    }

    /// The work that compiling it took.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn covers(&self, text: &str, budget: &mut Budget) -> Result<bool, Error> {
        let mut search = Search::new(&self.program, &self.classes, text, 0);
        Ok(search.attempt(0, Goal::EndAt(text.len()), &mut [], budget)?.is_some())
    }

    pub(crate) fn is_found(&self, text: &str, budget: &mut Budget) -> Result<bool, Error> {
        Ok(self.find(text, 0, &mut [], budget)?.is_some())
    }

    fn find(
        &self,
        text: &str,
        from: usize,
        marks: &mut [Option<usize>],
        budget: &mut Budget,
    ) -> Result<Option<(usize, usize)>, Error> {
        let mut search = Search::new(&self.program, &self.classes, text, from);
        let last = if self.program.is_anchored() { 0 } else { text.len() };
        for start in (from..=last).filter(|start| text.is_char_boundary(*start)) {
            if let Some(end) = search.attempt(start, Goal::Anywhere, marks, budget)? {
                return Ok(Some((start, end)));
            }
        }
        Ok(None)
    }

    /// Replaces every match. In `template`, `$1` and `${name}` stand for groups and `\$` for a dollar sign.
    pub(crate) fn replace(&self, text: &str, template: &str, budget: &mut Budget) -> Result<String, Error> {
        let (mut out, mut copied, mut from) = (String::new(), 0, 0);
        let mut marks = vec![None; 2 * (self.groups.len() + 1)];
        while let Some((start, end)) = self.find(text, from, &mut marks, budget)? {
            out.push_str(text.get(copied..start).unwrap_or(""));
            (marks[0], marks[1]) = (Some(start), Some(end));
            self.expand(template, text, &marks, &mut out, budget)?;
            budget.spend(marks.len())?;
            marks.fill(None);
            (copied, from) = (end, end.max(start + 1));
        }
        Ok(out + text.get(copied..).unwrap_or(""))
    }

    fn expand(
        &self,
        mut template: &str,
        text: &str,
        marks: &[Option<usize>],
        out: &mut String,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        while let Some(first) = template.chars().next() {
            let rest = &template[first.len_utf8()..];
            let (piece, tail) = match (first, (first == '$').then(|| self.group_named_by(rest)).flatten()) {
                (_, Some((group, tail))) => {
                    let captured = || text.get((*marks.get(2 * group)?)?..(*marks.get(2 * group + 1)?)?);
                    (captured().unwrap_or(""), tail)
                }
                ('\\', _) if rest.starts_with(['$', '\\']) => rest.split_at(1),
                _ => template.split_at(first.len_utf8()),
            };
            budget.spend(1 + piece.len() / 8)?;
            budget.fits_string(out.len() + piece.len())?;
            out.push_str(piece);
            template = tail;
        }
        Ok(())
    }

    /// The group that the text after a `$` names, and the text that follows.
    fn group_named_by<'t>(&self, text: &'t str) -> Option<(usize, &'t str)> {
        let numbered = |digits: &str| digits.parse().ok().filter(|group| *group <= self.groups.len());
        if let Some(braced) = text.strip_prefix('{') {
            let (name, tail) = braced.split_at(braced.find(|c: char| !c.is_alphanumeric() && c != '_')?);
            let named = self.groups.iter().position(|group| group.as_deref() == Some(name)).map(|index| index + 1);
            return Some((named.or_else(|| numbered(name))?, tail.strip_prefix('}')?));
        }
        let digits = text.bytes().take(2).take_while(u8::is_ascii_digit).count();
        (1..=digits)
            .rev()
            .map(|length| text.split_at(length))
            .find_map(|(digits, tail)| Some((numbered(digits)?, tail)))
    }
}
