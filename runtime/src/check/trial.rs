//! Whether a value meets some rules, asked on the side of the main walk.

use std::cell::RefCell;
use std::collections::HashMap;

use super::findings::Wanted;
use super::links::Place;
use super::walk::Walker;
use super::{Applied, Context, Findings, Spot};
use crate::model::Node;
use crate::report::{Issue, Severity};

/// How deep the walk may already be for a reference to be followed. It bounds the stack on a long chain.
const FOLLOW_DEPTH: usize = 64;

/// That a value meets some rules, or its first fault.
pub(crate) type Verdict = Result<(), Box<Issue>>;

/// The verdicts so far, by the identity of the value and the address of the rules. Both outlive the check.
#[derive(Default)]
pub(super) struct Verdicts(RefCell<HashMap<(Identity, usize), Verdict>>);

type Identity = (usize, usize);

impl<'a> Context<'a> {
    /// Whether a value meets some rules. A circle of questions is answered with yes.
    pub fn meets(&self, spot: &Spot<'_, 'a>, applied: Applied<'a>) -> Verdict {
        let key = (spot.node.identity(), std::ptr::from_ref(applied.rules).addr());
        if let Some(known) = self.verdicts.0.borrow().get(&key) {
            return known.clone();
        }
        self.verdicts.0.borrow_mut().insert(key, Ok(()));
        let error = self.errors(spot, applied, Findings::new(Wanted::Trial, 1)).next();
        let verdict = error.map(Box::new).map_or(Ok(()), Err);
        self.verdicts.0.borrow_mut().insert(key, verdict.clone());
        verdict
    }

    /// The first few faults of a value under some rules.
    pub fn faults_under(&self, spot: &Spot<'_, 'a>, applied: Applied<'a>) -> Vec<Issue> {
        self.errors(spot, applied, Findings::new(Wanted::Survey, 16)).collect()
    }

    fn errors(&self, spot: &Spot<'_, 'a>, by: Applied<'a>, found: Findings) -> impl Iterator<Item = Issue> + use<> {
        let mut walker = Walker::new(self, found);
        // The frames between here and the visit count as a level.
        self.depth.outer.update(|depth| depth + 1);
        walker.visit_under(spot, by);
        self.depth.outer.update(|depth| depth - 1);
        walker.found.issues.finish().into_iter().filter(|issue| issue.severity == Severity::Error)
    }

    /// Asks something of a reference's target. Gives `None` when the chain of references is too long.
    pub fn follow<T>(&self, node: Node<'a>, place: &Place<'a>, ask: impl FnOnce(&Spot<'_, 'a>) -> T) -> Option<T> {
        if self.depth.total() > FOLLOW_DEPTH {
            self.depth.chain_was_cut.set(true);
            return None;
        }
        let here = self.depth.here.replace(0);
        self.depth.outer.update(|depth| depth + here + 1);
        let answer = ask(&Spot { node, parent: None, place });
        self.depth.outer.update(|depth| depth - here - 1);
        self.depth.here.set(here);
        Some(answer)
    }
}

/// The first fault under each profile that a value failed to meet, as the end of a message.
pub(super) fn describe_faults(faults: &[(Applied<'_>, Box<Issue>)], found: &Findings) -> String {
    const SHOWN: usize = 3;
    let described = faults.iter().take(if found.is_trial() { 0 } else { SHOWN }).map(|(by, fault)| {
        let name = if by.profile.name.is_empty() { &by.profile.url } else { &by.profile.name };
        let place = if fault.steps.is_empty() { String::new() } else { format!(" at {}", fault.path()) };
        format!("; for {name}{place}: {}", fault.message)
    });
    described.collect()
}
