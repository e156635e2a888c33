//! Moves a value on to the state that has the rules which the value itself decides on.

use super::program::{Compiled, Program};
use super::state::State;
use crate::check::plan::Holder;
use crate::check::profile::{Gather, add_named_by};
use crate::check::{Applied, Context, Findings, Spot};
use crate::model::Node;
use crate::rules::{Guide, Scope};

/// A value on its way from an open state.
pub(super) struct Refining<'s, 'a> {
    pub program: &'static Program,
    pub cx: &'s Context<'a>,
    pub found: &'s mut Findings,
    pub spot: &'s Spot<'s, 'a>,
    pub state: Compiled,
    /// The rules in force when the last additions had been expanded.
    pub rules: &'static [Applied<'static>],
}

impl<'a> Refining<'_, 'a> {
    #[inline(never)]
    pub fn finish(mut self, holder: Option<Holder<'a>>) -> Compiled {
        let spot = self.spot;
        self.follow_links(spot, 0);
        if let Some(holder) = holder {
            add_named_by(&mut self, spot, holder);
        }
        self.state
    }

    fn choose(&self, mut state: &'static State) -> Compiled {
        while let Some(choice) = state.expansion.choices.first() {
            let met = choice.candidates.iter().position(|candidate| self.cx.meets(self.spot, *candidate).is_ok());
            if met.is_none() && !choice.is_incomplete {
                return None;
            }
            state = state.with_chosen(self.program, self.spot, met)?;
        }
        Some(state)
    }
}

impl<'s, 'a> Gather<'s, 'a, 'static> for Refining<'s, 'a> {
    fn cx(&self) -> &'s Context<'a> {
        self.cx
    }

    fn found(&mut self) -> &mut Findings {
        self.found
    }

    fn scope(&self) -> Scope<'static> {
        self.program.scope()
    }

    fn guides(&self) -> &'static [&'static Guide] {
        &self.program.guides
    }

    fn rules(&self) -> &[Applied<'static>] {
        self.rules
    }

    fn activate(&mut self, applied: Applied<'static>) {
        self.state = self.state.and_then(|state| state.with_named(self.program, self.spot, applied));
    }

    fn apply(&mut self, node: Node<'a>, applied: Applied<'static>) {
        if applied.profile.applies_to(node) { self.activate(applied) } else { self.state = None }
    }

    #[inline]
    fn follow_links(&mut self, _: &Spot<'_, 'a>, _: usize) {
        self.state = self.state.and_then(|state| self.choose(state));
        self.rules = self.state.map_or(&[], |state| &state.expansion.applied);
    }
}
