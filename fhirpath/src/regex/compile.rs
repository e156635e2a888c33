//! A pattern's tree to a program for the backtracker.

use super::parse::{Anchor, Tree, unsupported};
use crate::Error;

/// Counted repeats of groups are written out, so their product is bounded.
const MAX_SIZE: usize = 100_000;

#[derive(Clone, Default)]
pub(super) struct Program {
    /// Running past the last one is a match.
    pub(super) steps: Vec<Step>,
    /// How many steps make a choice. Each has a number below this.
    pub(super) choices: usize,
}

#[derive(Clone)]
pub(super) enum Step {
    Class(usize),
    /// As many characters of a class as there are, up to `max`; on failure, one fewer each time, down to `min`.
    Run {
        class: usize,
        min: usize,
        max: usize,
        choice: usize,
    },
    Anchor(Anchor),
    /// Goes on at `first`, and on failure at `second`.
    Fork {
        first: usize,
        second: usize,
        choice: usize,
    },
    Jump(usize),
    /// Notes the position as the start or end of a group.
    Mark(usize),
    /// Goes on from where this program first matches.
    Atomic(Box<Program>),
    /// `behind` is how many bytes back a look-behind may start.
    Look {
        behind: Option<usize>,
        wanted: bool,
        program: Box<Program>,
    },
}

impl Program {
    pub(super) fn compile(tree: &Tree, size: &mut usize) -> Result<Self, Error> {
        let mut program = Self::default();
        program.add(tree, size)?;
        Ok(program)
    }

    /// Whether it can match only at the start of the text.
    pub(super) fn is_anchored(&self) -> bool {
        matches!(self.steps.first(), Some(Step::Anchor(Anchor::Start)))
    }

    fn add(&mut self, tree: &Tree, size: &mut usize) -> Result<(), Error> {
        *size += 1;
        if *size > MAX_SIZE {
            return Err(unsupported("more than 100,000 parts once its repeats are written out"));
        }
        match tree {
            Tree::Class(class) => self.steps.push(Step::Class(*class)),
            Tree::Anchor(anchor) => self.steps.push(Step::Anchor(*anchor)),
            Tree::Sequence(parts) => parts.iter().try_for_each(|part| self.add(part, size))?,
            Tree::Either(branches) => self.add_either(branches, size)?,
            Tree::Capture(group, inner) => {
                self.steps.push(Step::Mark(2 * group));
                self.add(inner, size)?;
                self.steps.push(Step::Mark(2 * group + 1));
            }
            // Java leaves a loop after an empty round. That shows only where the first way to match is the only one.
            Tree::Atomic(inner) if repeats_nothing(inner) => {
                return Err(unsupported("an atomic or possessive repeat of what can be empty"));
            }
            Tree::Atomic(inner) => self.steps.push(Step::Atomic(Box::new(Self::compile(inner, size)?))),
            Tree::Look { behind, wanted, inner } => {
                let program = Box::new(Self::compile(inner, size)?);
                self.steps.push(Step::Look { behind: behind.then(|| most_bytes(inner)), wanted: *wanted, program });
            }
            Tree::Repeat { min, max, greedy, inner } => match (&**inner, max) {
                (Tree::Class(class), Some(max)) if *greedy => {
                    let choice = self.choice();
                    self.steps.push(Step::Run { class: *class, min: *min, max: *max, choice });
                }
                _ => self.add_repeat(inner, *min, *max, *greedy, size)?,
            },
        }
        Ok(())
    }

    fn add_either(&mut self, branches: &[Tree], size: &mut usize) -> Result<(), Error> {
        let Some((last, others)) = branches.split_last() else { return Ok(()) };
        let mut exits = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.add(branch, size)?;
            exits.push(self.reserve());
            self.fork_to_here(fork, true);
        }
        self.add(last, size)?;
        for exit in exits {
            self.steps[exit] = Step::Jump(self.steps.len());
        }
        Ok(())
    }

    fn add_repeat(
        &mut self,
        inner: &Tree,
        min: usize,
        max: Option<usize>,
        greedy: bool,
        size: &mut usize,
    ) -> Result<(), Error> {
        (0..min).try_for_each(|_| self.add(inner, size))?;
        let mut forks = Vec::new();
        for _ in 0..max.map_or(1, |max| max - min) {
            let fork = self.reserve();
            self.add(inner, size)?;
            self.steps.extend(max.is_none().then_some(Step::Jump(fork)));
            forks.push(fork);
        }
        forks.into_iter().for_each(|fork| self.fork_to_here(fork, greedy));
        Ok(())
    }

    fn reserve(&mut self) -> usize {
        self.steps.push(Step::Jump(0));
        self.steps.len() - 1
    }

    fn choice(&mut self) -> usize {
        self.choices += 1;
        self.choices - 1
    }

    /// Makes a reserved step choose between the step after it and the next one to be added.
    fn fork_to_here(&mut self, fork: usize, stay_first: bool) {
        let (stay, leave) = (fork + 1, self.steps.len());
        let (first, second) = if stay_first { (stay, leave) } else { (leave, stay) };
        self.steps[fork] = Step::Fork { first, second, choice: self.choice() };
    }
}

fn repeats_nothing(tree: &Tree) -> bool {
    match tree {
        Tree::Class(_) | Tree::Anchor(_) | Tree::Look { .. } => false,
        Tree::Sequence(parts) | Tree::Either(parts) => parts.iter().any(repeats_nothing),
        Tree::Capture(_, inner) | Tree::Atomic(inner) => repeats_nothing(inner),
        Tree::Repeat { max, inner, .. } => *max != Some(1) && can_be_empty(inner) || repeats_nothing(inner),
    }
}

fn can_be_empty(tree: &Tree) -> bool {
    match tree {
        Tree::Class(_) => false,
        Tree::Anchor(_) | Tree::Look { .. } => true,
        Tree::Sequence(parts) => parts.iter().all(can_be_empty),
        Tree::Either(branches) => branches.iter().any(can_be_empty),
        Tree::Capture(_, inner) | Tree::Atomic(inner) => can_be_empty(inner),
        Tree::Repeat { min, inner, .. } => *min == 0 || can_be_empty(inner),
    }
}

fn most_bytes(tree: &Tree) -> usize {
    match tree {
        Tree::Class(_) => char::MAX.len_utf8(),
        Tree::Anchor(_) | Tree::Look { .. } => 0,
        Tree::Sequence(parts) => parts.iter().map(most_bytes).fold(0, usize::saturating_add),
        Tree::Either(branches) => branches.iter().map(most_bytes).max().unwrap_or(0),
        Tree::Capture(_, inner) | Tree::Atomic(inner) => most_bytes(inner),
        Tree::Repeat { max, inner, .. } => most_bytes(inner).saturating_mul(max.unwrap_or(usize::MAX)),
    }
}
