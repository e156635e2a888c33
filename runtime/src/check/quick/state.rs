//! All that must hold for a value of one type under one list of rules.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use super::chain::{ByNumber, address};
use super::expansion::Expansion;
use super::extensions::Extensions;
use super::field::{Field, Step};
use super::invariants::Invariants;
use super::program::{Compiled, Program, take_room};
use super::short::Short;
use super::value_test::ValueTest;
use crate::check::plan::{Plan, Role, Rule};
use crate::check::{Applied, Spot};
use crate::model::{Element, Node};
use crate::rules::Rules;

#[repr(C)] // What every visit reads comes first, and so shares cache lines.
pub(super) struct State {
    pub short: Short,
    /// The fields that must be present.
    pub demanded: u64,
    /// The fields that must be absent.
    pub forbidden: u64,
    /// The fields that are not known to be idle. A field that is looked at in vain costs only time.
    busy: AtomicU64,
    steps: Box<[OnceLock<Step>]>,
    pub tests: Box<[ValueTest]>,
    pub invariants: Invariants,
    /// Whether the value itself decides that more rules hold: by a profile that it meets or a definition that it names.
    pub is_open: bool,
    /// Whether a primitive that is a sound value and nothing more has no rule left to meet.
    pub is_inert: bool,
    /// That of the value's type, or for a primitive that of what holds its id and extensions.
    pub plan: &'static Plan,
    pub expansion: Expansion,
    field_rules: &'static [Rule],
    /// The states with one more set of rules, by their address.
    with_named: OnceLock<ByNumber<Compiled>>,
    pub extensions: Extensions,
    /// The states after the first open choice, by the place of the candidate that is met.
    with_chosen: OnceLock<ByNumber<Compiled>>,
}

impl State {
    #[cold]
    pub fn new(
        program: &'static Program,
        spot: &Spot<'_, '_>,
        field_rules: &'static [Rule],
        expansion: Expansion,
    ) -> Compiled {
        let (info, is_primitive) = match spot.node {
            Node::Element(element) => (element.info(), false),
            Node::Primitive(..) => (Element::info(&*(program.version.extras)()), true),
        };
        let (plan, mut demanded, mut forbidden) = (Plan::of(info), 0, 0);
        for by in &expansion.applied {
            for (name, rules) in &by.rules.children {
                match info.field(name) {
                    Some((index, _)) => demanded |= u64::from(demands_values(rules)) << index,
                    None if is_primitive && name == "value" || !demands_values(rules) => {}
                    None => return None,
                }
            }
            for (only, (index, field)) in
                by.rules.only.iter().flat_map(|only| info.fields.iter().enumerate().map(move |f| (only, f)))
            {
                let is_named = only.iter().any(|name| name == field.name) || by.rules.child(field.name).is_some();
                forbidden |= u64::from(!is_named) << index;
            }
        }
        let tests: Box<[_]> = ValueTest::all(program, spot, &expansion).collect();
        let invariants = Invariants::new(program, spot.node, plan, field_rules, &expansion.applied);
        let is_open =
            !expansion.choices.is_empty() || matches!(plan.role, Role::Resource { .. } | Role::Extension { .. });
        Some(Box::leak(Box::new(Self {
            plan,
            demanded,
            forbidden,
            is_open,
            is_inert: !is_open && demanded == 0 && tests.is_empty() && invariants.is_empty(),
            short: Short::new(plan, &expansion),
            extensions: Extensions::default(),
            tests,
            invariants,
            expansion,
            busy: AtomicU64::new(u64::MAX),
            steps: info.fields.iter().map(|_| OnceLock::new()).collect(),
            field_rules,
            with_named: OnceLock::new(),
            with_chosen: OnceLock::new(),
        })))
    }

    /// The fields that need a look even if all their primitives are known to be sound values and nothing more.
    #[inline(always)]
    pub fn busy_fields(&self) -> u64 {
        self.busy.load(Ordering::Relaxed)
    }

    /// The program for one field of the value at the spot.
    #[inline(always)]
    pub fn step(&self, program: &'static Program, spot: &Spot<'_, '_>, index: usize) -> Option<&Step> {
        match self.steps.get(index)?.get() {
            Some(step) => Some(step),
            None => self.compile_step(program, spot, index),
        }
    }

    #[cold]
    fn compile_step(&self, program: &'static Program, spot: &Spot<'_, '_>, index: usize) -> Option<&Step> {
        let field = Field::new(program, spot, self, index)?;
        if field.is_idle {
            self.busy.fetch_and(!(1 << index), Ordering::Relaxed);
        }
        let straight = field.straight_state(program, spot, index);
        Some(self.steps.get(index)?.get_or_init(|| Step { straight, info: field.info, field: Box::new(field) }))
    }

    /// This state, and the rules of a definition that the value names.
    #[inline]
    pub fn with_named(&self, program: &'static Program, spot: &Spot<'_, '_>, by: Applied<'static>) -> Compiled {
        let make = || take_room().map(|()| self.extended(program, spot, self.expansion.clone(), Some(by)));
        *self.with_named.get_or_init(|| ByNumber::new(8)).find_or_add(address(by.rules), make)?
    }

    /// This state after its first choice, of which the value meets the candidate at this place, or none.
    pub fn with_chosen(&self, program: &'static Program, spot: &Spot<'_, '_>, place: Option<usize>) -> Compiled {
        let make = || {
            let mut expansion = self.expansion.clone();
            let choice = expansion.choices.drain(..expansion.choices.len().min(1)).next()?;
            let chosen = place.and_then(|place| choice.candidates.get(place)).copied();
            take_room().map(|()| self.extended(program, spot, expansion, chosen))
        };
        *self.with_chosen.get_or_init(|| ByNumber::new(2)).find_or_add(place.unwrap_or(usize::MAX), make)?
    }

    #[cold]
    fn extended(
        &self,
        program: &'static Program,
        spot: &Spot<'_, '_>,
        expansion: Expansion,
        more: Option<Applied<'static>>,
    ) -> Compiled {
        Self::new(program, spot, self.field_rules, expansion.with(program.scope(), spot, more.as_slice())?)
    }
}

/// Whether an absent element breaks these rules.
fn demands_values(rules: &Rules) -> bool {
    rules.min > 0 || rules.slices.iter().any(|(_, slice)| demands_values(slice))
}
