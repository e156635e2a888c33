//! Finds the parts of an expression that would be worked out again and again with one result.
//!
//! As written, `contained.all(id in %resource.descendants())` is quadratic. With its right side shared it is linear.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::ast::{Expr, Operator, Shared, Step, Variable};
use super::function::Function;

static NEXT_ID: AtomicUsize = AtomicUsize::new(0);

/// Wraps each largest such part in [`Expr::Shared`]. `repeated` says that this part may run many times.
pub(crate) fn mark(expr: &mut Expr, repeated: bool) {
    if repeated && is_worth_sharing(expr) {
        let shared = Shared {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            context: expr.any(&|part| matches!(part, Expr::Variable(Variable::Context))),
            resource: expr.any(&|part| matches!(part, Expr::Variable(Variable::Resource))),
            expr: std::mem::replace(expr, Expr::This),
        };
        *expr = Expr::Shared(Box::new(shared));
        if let Expr::Shared(shared) = expr {
            mark_parts(&mut shared.expr, false);
        }
    } else {
        mark_parts(expr, repeated);
    }
}

fn mark_parts(expr: &mut Expr, repeated: bool) {
    match expr {
        Expr::Negate(inner) => mark(inner, repeated),
        // What `in` searches is kept even outside a loop: an invariant runs once for each element.
        Expr::Chain(first, rest) => {
            mark(first, repeated || rest.first().is_some_and(|next| next.operator == Operator::Contains));
            rest.iter_mut().for_each(|next| mark(&mut next.operand, repeated || next.operator == Operator::In));
        }
        Expr::Path(head, steps) => {
            head.iter_mut().for_each(|head| mark(head, repeated));
            mark_after_resolve(steps);
            for step in steps {
                match step {
                    Step::Index(index) => mark(index, repeated),
                    Step::Call(call) => {
                        for (index, arg) in call.args.iter_mut().enumerate() {
                            mark(arg, repeated || (call.function != Function::Iif && call.function.refocuses(index)));
                        }
                    }
                    Step::Member(_) | Step::Type(..) => {}
                }
            }
        }
        _ => {}
    }
}

/// Marks the first `resolve()` after which a path reads nothing but what was found. Only the first: each that is
/// marked takes the evaluator one call deeper.
fn mark_after_resolve(steps: &mut [Step]) {
    let is_outside = |part: &Expr| matches!(part, Expr::Index | Expr::Total | Expr::Variable(_));
    let looks_outside = |step: &Step| step_reads_focus(step) || step.args().iter().any(|arg| arg.any(&is_outside));
    let (from, last) = (steps.iter().rposition(looks_outside).unwrap_or(0), steps.len().saturating_sub(1));
    for step in steps.iter_mut().take(last).skip(from) {
        if let Step::Call(call) = step
            && call.function == Function::Resolve
        {
            call.shared_rest = Some(NEXT_ID.fetch_add(1, Ordering::Relaxed));
            return;
        }
    }
}

fn is_worth_sharing(expr: &Expr) -> bool {
    matches!(expr, Expr::Path(..) | Expr::Chain(..))
        && !reads_focus(expr)
        && expr.any(&|part| matches!(part, Expr::Variable(_)))
        && !expr.any(&|part| matches!(part, Expr::Index | Expr::Total | Expr::Variable(Variable::Named(..))))
}

fn reads_focus(expr: &Expr) -> bool {
    match expr {
        Expr::This | Expr::Path(None, _) => true,
        Expr::Path(Some(head), steps) => reads_focus(head) || steps.iter().any(step_reads_focus),
        _ => {
            let mut reads = false;
            expr.each_part(&mut |part| reads = reads || reads_focus(part));
            reads
        }
    }
}

fn step_reads_focus(step: &Step) -> bool {
    let refocuses = |index| matches!(step, Step::Call(call) if call.function.refocuses(index));
    step.args().iter().enumerate().any(|(index, arg)| !refocuses(index) && reads_focus(arg))
}
