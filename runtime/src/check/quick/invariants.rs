//! A state's invariants. Each is settled by the first that can: which fields are present, a direct test, the evaluator.

use super::program::Program;
use crate::check::invariants::{check_constraint, check_core};
use crate::check::plan::{Method, Native, Plan, Rule};
use crate::check::{Applied, Context, Findings, Spot};
use crate::invariant::{Direct, Guard, Test, Type};
use crate::model::Node;
use crate::report::Severity;
use crate::rules::Constraint;

/// Those whose breach is an error.
pub(super) struct Invariants {
    /// The fields without any of which they all hold. `None` if they must be asked even then.
    triggers: Option<u64>,
    /// Whether ref-1 is the only one.
    pub is_for_local_targets: bool,
    each: Box<[Invariant]>,
}

struct Invariant {
    triggers: Option<u64>,
    guard: Option<&'static Guard>,
    direct: Option<Direct>,
    source: Source,
}

#[derive(Clone, Copy)]
enum Source {
    Core(&'static Rule),
    /// One of the type that holds a primitive's id and extensions.
    OfExtras(&'static Rule),
    Profile(Applied<'static>, &'static Constraint),
    /// One on a primitive's own value.
    OfValue(Applied<'static>, &'static Constraint),
}

impl Invariants {
    pub fn new(
        program: &Program,
        node: Node<'_>,
        plan: &'static Plan,
        field_rules: &'static [Rule],
        applied: &[Applied<'static>],
    ) -> Self {
        let ty = Type::of_value(node);
        let is_primitive = matches!(ty, Type::Primitive(_));
        let own = plan.rules.iter().map(if is_primitive { Source::OfExtras } else { Source::Core });
        let mut sources: Vec<_> = own.chain(field_rules.iter().map(Source::Core)).collect();
        for &by in applied {
            let of_value =
                by.rules.child("value").filter(|_| is_primitive).into_iter().flat_map(|rules| &rules.invariants);
            sources.extend(by.rules.invariants.iter().map(|rule| Source::Profile(by, rule)));
            sources.extend(of_value.map(|rule| Source::OfValue(by, rule)));
        }
        let each: Box<[_]> = sources.into_iter().filter_map(|source| Invariant::new(program, ty, source)).collect();
        let is_local = |rule: &Rule| matches!(rule.method, Method::Native(Native::LocalTargetExists(_)));
        Self {
            triggers: each.iter().try_fold(0, |mask, invariant| Some(mask | invariant.triggers?)),
            is_for_local_targets: matches!(*each, [Invariant { source: Source::Core(rule), .. }] if is_local(rule)),
            each,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.each.is_empty()
    }

    /// Checks them, given the mask of the value's fields.
    #[inline(always)]
    pub fn check<'a>(&self, cx: &Context<'a>, spot: &Spot<'_, 'a>, present: u64, found: &mut Findings) {
        if self.triggers.is_none_or(|triggers| triggers & present != 0) {
            self.check_each(cx, spot, present, found);
        }
    }

    #[inline(never)]
    fn check_each<'a>(&self, cx: &Context<'a>, spot: &Spot<'_, 'a>, present: u64, found: &mut Findings) {
        for Invariant { triggers, guard, direct, source } in &self.each {
            if triggers.is_some_and(|triggers| triggers & present == 0)
                || guard.is_some_and(|guard| guard.passes(present))
                || direct.as_ref().is_some_and(|direct| direct.is_true(spot.node, &cx.spent))
            {
                continue;
            }
            match *source {
                Source::OfExtras(_) if spot.node.holder().is_none() => {}
                Source::OfValue(..) if spot.node.text().is_none() => {}
                Source::Core(rule) | Source::OfExtras(rule) => check_core(cx, spot, rule, present, found),
                Source::Profile(by, rule) | Source::OfValue(by, rule) => check_constraint(cx, spot, by, rule, found),
            }
        }
    }
}

impl Invariant {
    /// `None` for a warning.
    fn new(program: &Program, ty: Type, source: Source) -> Option<Self> {
        let (severity, test, triggers): (_, Option<&'static Test>, _) = match source {
            Source::Core(rule) | Source::OfExtras(rule) => match &rule.method {
                Method::Path(test) => (rule.invariant.severity, test.as_ref().ok(), None),
                Method::Native(Native::ContainedAreUsed(field) | Native::LocalTargetExists(field)) => {
                    (rule.invariant.severity, None, Some(1 << field))
                }
                Method::Native(_) => (rule.invariant.severity, None, None),
            },
            Source::Profile(_, rule) | Source::OfValue(_, rule) if rule.severity == Severity::Error => {
                (rule.severity, rule.test().as_ref().ok(), None)
            }
            Source::Profile(..) | Source::OfValue(..) => return None,
        };
        (severity == Severity::Error).then(|| {
            let guard = if let Type::Struct(info) = ty { test.map(|test| test.guard(info)) } else { None };
            let direct = test.and_then(|test| test.direct(ty, program.version));
            Self { triggers: triggers.or_else(|| guard?.triggers()), guard, direct, source }
        })
    }
}
