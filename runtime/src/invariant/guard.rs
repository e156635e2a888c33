//! Settles an invariant from which fields are present, without looking at any value.
//!
//! The expression is run once on possibilities instead of data. Where the result may still not be true, the first field
//! that it needed is taken to be absent and then present, and so on, which gives a small decision tree.

use wof_fhir_path::__private::{Call, Expr, Function as F, Literal, Name, Operator, Step};

use crate::model::TypeInfo;

/// How many trial runs one guard may take. Past that, the remaining cases go to the evaluator.
const MAX_TRIALS: usize = 400;

/// The presence masks under which one invariant is sure to be true on one type.
pub struct Guard {
    forks: Vec<Fork>,
    root: u16,
}

/// Where to go when a field is absent, and when it is present: to another fork, or to a verdict.
struct Fork {
    field: u8,
    next: [u16; 2],
}

const PASSES: u16 = u16::MAX;
const EVALUATE: u16 = u16::MAX - 1;

impl Guard {
    pub(super) fn new(expr: &Expr, info: &'static TypeInfo) -> Self {
        let mut guard = Self { forks: Vec::new(), root: EVALUATE };
        guard.root = guard.grow(expr, Trial { info, known: 0, present: 0, wanted: None }, &mut 0);
        guard
    }

    /// Whether the invariant holds for every element with this mask. If not, it has to be evaluated.
    #[inline]
    pub fn passes(&self, present: u64) -> bool {
        let mut at = self.root;
        while let Some(fork) = self.forks.get(usize::from(at)) {
            at = fork.next[(present >> fork.field & 1) as usize];
        }
        at == PASSES
    }

    /// The fields without any of which it passes. `None` if it does not pass even then.
    pub(crate) fn triggers(&self) -> Option<u64> {
        let (mut at, mut mask) = (self.root, 0);
        while let Some(fork) = self.forks.get(usize::from(at)) {
            (at, mask) = (fork.next[0], mask | 1 << fork.field);
        }
        (at == PASSES).then_some(mask)
    }

    fn grow(&mut self, expr: &Expr, mut trial: Trial, trials: &mut usize) -> u16 {
        *trials += 1;
        let truth = trial.expr(expr).truth();
        let field = match trial.wanted.take() {
            _ if truth == Truth::of(Some(true)) => return PASSES,
            Some(field) if truth.can_be(Some(true)) && *trials < MAX_TRIALS => field,
            _ => return EVALUATE,
        };
        let next = [0, 1].map(|present| {
            let trial = Trial { known: trial.known | 1 << field, present: trial.present | present << field, ..trial };
            self.grow(expr, trial, trials)
        });
        if next[0] == next[1] {
            return next[0];
        }
        self.forks.push(Fork { field: field as u8, next });
        self.forks.len() as u16 - 1
    }
}

/// Which of false, true and empty a condition may be, a bit each.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Truth(u8);

impl Truth {
    const FALSE: Self = Self::of(Some(false));
    const ANY: Self = Self(0b111);

    const fn of(value: Option<bool>) -> Self {
        Self(match value {
            Some(false) => 0b001,
            Some(true) => 0b010,
            None => 0b100,
        })
    }

    fn either(can_be_false: bool, can_be_true: bool) -> Self {
        Self(u8::from(can_be_false) | u8::from(can_be_true) << 1)
    }

    fn can_be(self, value: Option<bool>) -> bool {
        self.0 & Self::of(value).0 != 0
    }

    fn values(self) -> impl Iterator<Item = Option<bool>> {
        [Some(false), Some(true), None].into_iter().filter(move |value| self.can_be(*value))
    }

    fn combine(self, other: Self, rule: impl Fn(Option<bool>, Option<bool>) -> Option<bool>) -> Self {
        let pairs = self.values().flat_map(|a| other.values().map(move |b| (a, b)));
        Self(pairs.fold(0, |bits, (a, b)| bits | Self::of(rule(a, b)).0))
    }
}

/// What a part of the expression may give, if it gives anything but an error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Possible {
    /// The element that the invariant is on.
    Focus,
    /// From the first to the second number of items, of any kind.
    Items(u32, u32),
    /// One boolean, or nothing.
    Boolean(Truth),
    /// One integer from the first to the second.
    Integer(u32, u32),
}

const EMPTY: Possible = Possible::Items(0, 0);
const ANYTHING: Possible = Possible::Items(0, u32::MAX);

impl Possible {
    fn of(value: bool) -> Self {
        Self::Boolean(Truth::of(Some(value)))
    }

    fn size(self) -> (u32, u32) {
        match self {
            Self::Focus | Self::Integer(..) => (1, 1),
            Self::Items(min, max) => (min, max),
            Self::Boolean(truth) => (u32::from(!truth.can_be(None)), u32::from(truth != Truth::of(None))),
        }
    }

    fn is_empty(self) -> bool {
        self.size().1 == 0
    }

    fn truth(self) -> Truth {
        match self {
            Self::Boolean(truth) => truth,
            EMPTY => Truth::of(None),
            _ => Truth::ANY,
        }
    }
}

/// One run of the expression, in which some fields are known to be present or absent.
#[derive(Clone, Copy)]
struct Trial {
    info: &'static TypeInfo,
    known: u64,
    present: u64,
    /// The first field that was needed and not known.
    wanted: Option<usize>,
}

impl Trial {
    fn expr(&mut self, expr: &Expr) -> Possible {
        match expr {
            Expr::This => Possible::Focus,
            Expr::Literal(Literal::Empty) => EMPTY,
            Expr::Literal(Literal::Boolean(value)) => Possible::of(*value),
            Expr::Literal(Literal::Integer(n @ 0..)) => Possible::Integer(n.unsigned_abs(), n.unsigned_abs()),
            Expr::Literal(_) => Possible::Items(1, 1),
            Expr::Chain(first, rest) => {
                rest.iter().fold(self.expr(first), |left, next| self.operation(left, next.operator, &next.operand))
            }
            Expr::Path(None, steps) => match steps.as_slice() {
                [Step::Member(name), rest @ ..] if self.info.is_a(name.as_str()) => self.steps(Possible::Focus, rest),
                steps => self.steps(Possible::Focus, steps),
            },
            Expr::Path(Some(head), steps) => {
                let head = self.expr(head);
                self.steps(head, steps)
            }
            _ => ANYTHING,
        }
    }

    fn steps(&mut self, start: Possible, steps: &[Step]) -> Possible {
        steps.iter().fold(start, |input, step| match step {
            Step::Call(call) => self.call(call, input),
            Step::Member(name) if input == Possible::Focus => self.member(name),
            _ if input.is_empty() => EMPTY,
            _ => ANYTHING,
        })
    }

    fn member(&mut self, name: &Name) -> Possible {
        let (index, least) = match (self.info.field(name.as_str()), self.info.property(name.as_str())) {
            (Some((index, _)), _) => (index, 1),
            (None, Some((index, _))) => (index, 0),
            (None, None) => return EMPTY,
        };
        let most = if self.info.fields[index].list { u32::MAX } else { 1 };
        if self.known >> index & 1 == 0 {
            self.wanted.get_or_insert(index);
            return Possible::Items(0, most);
        }
        if self.present >> index & 1 == 1 { Possible::Items(least, most) } else { EMPTY }
    }

    fn call(&mut self, call: &Call, input: Possible) -> Possible {
        let (min, max) = input.size();
        match (call.function, call.args.as_slice()) {
            (F::Exists, []) => Possible::Boolean(Truth::either(min == 0, max > 0)),
            (F::Empty, _) => Possible::Boolean(Truth::either(max > 0, min == 0)),
            (F::Count, _) => Possible::Integer(min, max),
            (F::Not, _) => Possible::Boolean(input.truth().combine(Truth::FALSE, |a, _| a.map(|a| !a))),
            (F::Exists | F::HasValue | F::AnyTrue | F::AnyFalse | F::HasExtension, _) => {
                Possible::Boolean(Truth::either(true, max > 0))
            }
            (F::All | F::AllTrue | F::AllFalse | F::SubsetOf, _) => Possible::Boolean(Truth::either(max > 0, true)),
            (F::IsDistinct, _) => Possible::Boolean(Truth::either(max > 1, true)),
            (F::Trace, _) => input,
            (F::Where, [criteria]) if input == Possible::Focus && !self.expr(criteria).truth().can_be(Some(true)) => {
                EMPTY
            }
            (F::Where, _) => Possible::Items(0, max),
            (F::Iif, [criterion, branches @ ..]) if input == Possible::Focus => {
                let truth = self.expr(criterion).truth();
                if truth.can_be(Some(true)) && truth != Truth::of(Some(true)) {
                    return ANYTHING;
                }
                branches.get(usize::from(!truth.can_be(Some(true)))).map_or(EMPTY, |branch| self.expr(branch))
            }
            (F::Extension, _) if input == Possible::Focus => {
                if self.member(&Name::fixed("extension")).is_empty() {
                    EMPTY
                } else {
                    ANYTHING
                }
            }
            // These can make something of nothing.
            (
                F::Iif
                | F::Coalesce
                | F::Aggregate
                | F::Sum
                | F::Union
                | F::Combine
                | F::SupersetOf
                | F::Now
                | F::Today
                | F::TimeOfDay,
                _,
            ) => ANYTHING,
            _ if max == 0 => EMPTY,
            _ => ANYTHING,
        }
    }

    fn operation(&mut self, left: Possible, operator: Operator, right: &Expr) -> Possible {
        let or =
            |a: Option<bool>, b: Option<bool>| if a == Some(true) || b == Some(true) { Some(true) } else { a.and(b) };
        let not = |a: Option<bool>| a.map(|a| !a);
        let settling = match operator {
            Operator::Or => Some((true, true)),
            Operator::And => Some((false, false)),
            Operator::Implies => Some((false, true)),
            _ => None,
        };
        if let Some((_, result)) = settling.filter(|(side, _)| left == Possible::of(*side)) {
            return Possible::of(result);
        }
        let right = self.expr(right);
        let logic = |rule: &dyn Fn(_, _) -> _| Possible::Boolean(left.truth().combine(right.truth(), rule));
        match (operator, left, right) {
            (Operator::Or, ..) => logic(&or),
            (Operator::And, ..) => logic(&|a, b| not(or(not(a), not(b)))),
            (Operator::Implies, ..) => logic(&|a, b| or(not(a), b)),
            (Operator::Xor, ..) | (Operator::NotEqual, Possible::Boolean(_), Possible::Boolean(_)) => {
                logic(&|a, b| Some(a? != b?))
            }
            (Operator::Equal, Possible::Boolean(_), Possible::Boolean(_)) => logic(&|a, b| Some(a? == b?)),
            (Operator::Union, ..) => {
                Possible::Items(left.size().0.max(right.size().0).min(1), left.size().1.saturating_add(right.size().1))
            }
            (Operator::Equivalent | Operator::NotEquivalent | Operator::Concatenate, ..) => ANYTHING,
            (Operator::In, ..) if !left.is_empty() => ANYTHING,
            (Operator::Contains, ..) if !right.is_empty() => ANYTHING,
            _ if left.is_empty() || right.is_empty() => EMPTY,
            (_, Possible::Integer(a, b), Possible::Integer(c, d)) => integers(operator, (a, b), (c, d)),
            _ => ANYTHING,
        }
    }
}

/// An operator on two ranges of integers. `u32::MAX` stands for no bound.
fn integers(operator: Operator, (a, b): (u32, u32), (c, d): (u32, u32)) -> Possible {
    let (less, greater, equal) = (a < d, b > c, a <= d && c <= b);
    Possible::Boolean(match operator {
        // A sum past `i32::MAX` is empty, so one with a large literal is left to the evaluator.
        Operator::Add if a.max(c) < 1 << 20 => return Possible::Integer(a + c, b.saturating_add(d)),
        Operator::Equal => Truth::either(less || greater, equal),
        Operator::NotEqual => Truth::either(equal, less || greater),
        Operator::Less => Truth::either(greater || equal, less),
        Operator::LessOrEqual => Truth::either(greater, less || equal),
        Operator::Greater => Truth::either(less || equal, greater),
        Operator::GreaterOrEqual => Truth::either(less, greater || equal),
        _ => return ANYTHING,
    })
}
