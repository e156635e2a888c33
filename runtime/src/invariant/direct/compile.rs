//! Turns an expression into a direct test for one type. Each step gives `None` for a shape that has none.

use wof_fhir_path::__private::{Expr, Function as F, Literal, Namespace, Operator, Regex, Step, TypeTest, Variable};

use super::{Condition, Direct, Hop, Number, ONE, Path, TextTest};
use crate::invariant::Type;
use crate::model::{FieldInfo, TypeKind, TypeRef, Version};

/// A larger expression is left to the evaluator, which bounds the depth of a test and the steps that it stands for.
const LARGEST: u64 = 200;

impl Direct {
    pub(in crate::invariant) fn new(expr: &Expr, ty: Type, version: &'static Version) -> Option<Self> {
        let size = Some(size(expr)).filter(|size| *size <= LARGEST)?;
        Some(Self { condition: Compiler { version, top: Known::Type(ty) }.condition(expr, Known::Type(ty))?, size })
    }
}

fn size(expr: &Expr) -> u64 {
    let mut sum = if let Expr::Path(_, steps) = expr { 1 + steps.len() as u64 } else { 1 };
    expr.each_part(&mut |part| sum += size(part));
    sum
}

/// What is known of the values that a path leads to.
#[derive(Clone, Copy)]
enum Known {
    Type(Type),
    Choice(&'static FieldInfo),
    /// There are none.
    Absent,
    Nothing,
}

impl Known {
    fn of(ty: TypeRef) -> Self {
        match ty {
            TypeRef::Primitive(ty) => Self::Type(Type::Primitive(ty)),
            TypeRef::Complex(info) if info().kind != TypeKind::Abstract => Self::Type(Type::Struct(info())),
            _ => Self::Nothing,
        }
    }

    /// Whether the values are of the named type, or of one derived from it.
    fn is_a(self, name: &str) -> Option<bool> {
        match self {
            _ if name == "Any" => None,
            Self::Type(Type::Primitive(ty)) => Some(ty.is_a(name)),
            Self::Type(Type::Struct(info)) => Some(info.is_a(name)),
            _ => None,
        }
    }
}

struct Compiler {
    version: &'static Version,
    /// The type that the invariant is stated on.
    top: Known,
}

impl Compiler {
    fn condition(&self, expr: &Expr, focus: Known) -> Option<Condition> {
        match expr {
            Expr::Literal(Literal::Boolean(value)) => Some(Condition::Constant(*value)),
            Expr::Shared(shared) => self.condition(&shared.expr, focus),
            Expr::Path(head, steps) => self.call(head.as_deref(), steps, focus),
            Expr::Chain(first, rest) => match &rest[..] {
                [only] if !is_logical(only.operator) => self.comparison(first, only.operator, &only.operand, focus),
                _ => rest.iter().try_fold(self.condition(first, focus)?, |left, next| {
                    // The left side often settles it, and then the right one is never reached.
                    let right = self.condition(&next.operand, focus).unwrap_or(Condition::Unsupported);
                    is_logical(next.operator).then(|| Condition::Logic(Box::new(left), next.operator, Box::new(right)))
                }),
            },
            _ => None,
        }
    }

    /// A path that ends in a function which gives a boolean, or in a boolean element.
    fn call(&self, head: Option<&Expr>, steps: &[Step], focus: Known) -> Option<Condition> {
        let not = |condition| Condition::Not(Box::new(condition));
        let (call, before) = match steps.split_last() {
            Some((Step::Call(call), before)) => (call, before),
            Some((Step::Type(TypeTest::Is, name, _), before)) => {
                let (hops, known) = self.steps(head, before, focus)?;
                let is_plain = hops.is_empty() && name.namespace.is_none();
                return is_plain.then(|| known.is_a(&name.name)).flatten().map(Condition::Constant);
            }
            Some(_) => return Some(Condition::Flag(self.steps(head, steps, focus)?.0.into())),
            None => return self.condition(head?, focus),
        };
        if call.function == F::Not {
            return self.call(head, before, focus).map(not);
        }
        if call.function == F::AllTrue {
            return self.call(head, before, focus).map(|inner| Condition::NotFalse(Box::new(inner)));
        }
        if let (F::Exists, [], [own @ .., Step::Call(last)]) = (call.function, &call.args[..], before)
            && let (F::Intersect, [others]) = (last.function, &last.args[..])
        {
            return self.shares_coding(self.steps(head, own, focus)?, others);
        }
        let (mut hops, known) = self.steps(head, before, focus)?;
        let text = |hops: Vec<Hop>, test| Condition::Text(hops.into(), test);
        Some(match (call.function, &call.args[..]) {
            (F::Exists, []) => Condition::Exists(hops.into()),
            (F::Empty, []) => not(Condition::Exists(hops.into())),
            (F::HasValue, []) => Condition::HasValue(hops.into()),
            (F::All, [_]) if matches!(known, Known::Absent) => Condition::Constant(true),
            (function @ (F::Exists | F::All), [criteria]) => {
                hops.push(Hop::Where(self.condition(criteria, known)?, function == F::Exists));
                let exists = Condition::Exists(hops.into());
                if function == F::Exists { exists } else { not(exists) }
            }
            (F::StartsWith, [start]) => text(hops, TextTest::StartsWith(literal(start)?.into())),
            (F::EndsWith, [end]) => text(hops, TextTest::EndsWith(literal(end)?.into())),
            (F::Contains, [part]) => text(hops, TextTest::Contains(literal(part)?.into())),
            (F::Matches, [pattern]) => text(hops, TextTest::Matches(Box::new(Regex::new(literal(pattern)?).ok()?))),
            _ => return None,
        })
    }

    fn comparison(&self, left: &Expr, operator: Operator, right: &Expr, focus: Known) -> Option<Condition> {
        let among = || {
            let texts = if operator == Operator::In { literals(right)? } else { vec![literal(right)?.into()] };
            let among = Condition::Text(self.path(left, focus)?.0, TextTest::Among(texts.into()));
            Some(if operator == Operator::NotEqual { Condition::Not(Box::new(among)) } else { among })
        };
        let numbers = || Some(Condition::Compare(self.number(left, focus)?, operator, self.number(right, focus)?));
        let booleans = || {
            let (left, right) = (self.condition(left, focus)?, self.condition(right, focus)?);
            Some(Condition::Logic(Box::new(left), operator, Box::new(right)))
        };
        let dates = |first, second| {
            Some(Condition::InOrder(
                self.date(first, F::LowBoundary, focus)?,
                self.date(second, F::HighBoundary, focus)?,
            ))
        };
        match operator {
            Operator::Equal | Operator::NotEqual => among().or_else(numbers).or_else(booleans),
            Operator::In => among(),
            Operator::LessOrEqual => numbers().or_else(|| dates(left, right)),
            Operator::GreaterOrEqual => {
                numbers().or_else(|| dates(right, left)).or_else(|| self.precision(left, right, focus))
            }
            Operator::Less | Operator::Greater => numbers(),
            _ => None,
        }
    }

    /// `coding.intersect(%resource.code.coding).exists()`.
    fn shares_coding(&self, (own, known): (Vec<Hop>, Known), others: &Expr) -> Option<Condition> {
        let others = if let Expr::Shared(shared) = others { &shared.expr } else { others };
        let Expr::Path(Some(head), steps) = others else { return None };
        let (theirs, their_type) =
            self.steps(None, steps, self.top).filter(|_| matches!(**head, Expr::Variable(Variable::Resource)))?;
        let code = |known| match known {
            Known::Type(Type::Struct(info)) if info.name == "Coding" => Some(info.field("code")?.0),
            _ => None,
        };
        Some(Condition::SharesCoding(own.into(), theirs.into(), code(known).and(code(their_type))?))
    }

    /// `date.toString().length() >= 10`.
    fn precision(&self, length: &Expr, least: &Expr, focus: Known) -> Option<Condition> {
        let (Expr::Path(head, steps), Expr::Literal(Literal::Integer(least @ 0..=16))) = (length, least) else {
            return None;
        };
        let [before @ .., Step::Call(text), Step::Call(length)] = &steps[..] else { return None };
        let path = self.steps(head.as_deref(), before, focus)?.0;
        let is_it = (text.function, length.function) == (F::ToString, F::Length);
        is_it.then_some(Condition::IsPrecise(path.into(), usize::try_from(*least).ok()?))
    }

    /// A date, perhaps moved to the boundary on its outer side, which keeps two dates in their order.
    fn date(&self, expr: &Expr, boundary: F, focus: Known) -> Option<Path> {
        let Expr::Path(head, steps) = expr else { return None };
        let steps = match steps.split_last() {
            Some((Step::Call(call), before)) if call.function == boundary && call.args.is_empty() => before,
            _ => steps,
        };
        Some(self.steps(head.as_deref(), steps, focus)?.0.into())
    }

    fn number(&self, expr: &Expr, focus: Known) -> Option<Number> {
        match expr {
            Expr::Literal(Literal::Integer(value)) => Some(Number::Constant(i64::from(*value) * ONE)),
            // A sum of anything but counts might overflow, and is then empty.
            Expr::Chain(first, rest) => {
                let count = |expr| self.number(expr, focus).filter(|number| matches!(number, Number::Count(_)));
                rest.iter().try_fold(count(first)?, |sum, next| {
                    let more = count(&next.operand).filter(|_| next.operator == Operator::Add)?;
                    Some(Number::Sum(Box::new(sum), Box::new(more)))
                })
            }
            Expr::Path(head, steps) if matches!(steps.last(), Some(Step::Call(_))) => {
                let (Step::Call(call), before) = steps.split_last()? else { return None };
                let path = self.steps(head.as_deref(), before, focus)?.0.into();
                match call.function {
                    F::Count => Some(Number::Count(path)),
                    F::Length => Some(Number::Length(path)),
                    _ => None,
                }
            }
            _ => match self.path(expr, focus)? {
                (path, Known::Type(Type::Primitive(ty))) if ty.is_number() => Some(Number::Value(path)),
                _ => None,
            },
        }
    }

    fn path(&self, expr: &Expr, focus: Known) -> Option<(Path, Known)> {
        self.steps(Some(expr), &[], focus).map(|(hops, known)| (hops.into(), known))
    }

    fn steps(&self, head: Option<&Expr>, steps: &[Step], focus: Known) -> Option<(Vec<Hop>, Known)> {
        let (mut hops, mut known) = match head {
            None | Some(Expr::This) => (Vec::new(), focus),
            Some(Expr::Path(head, steps)) => self.steps(head.as_deref(), steps, focus)?,
            Some(_) => return None,
        };
        for (place, step) in steps.iter().enumerate() {
            known = match (step, known) {
                (Step::Member(name), Known::Type(Type::Struct(info)))
                    if place == 0 && head.is_none() && name.is_capitalised() && info.name == name.as_str() =>
                {
                    known
                }
                (Step::Member(_) | Step::Type(TypeTest::OfType, ..), Known::Absent) => known,
                (Step::Type(TypeTest::OfType, name, _), Known::Type(ty)) if name.namespace.is_none() => match ty {
                    Type::Primitive(ty) if ty.name() == &*name.name => known,
                    _ if known.is_a(&name.name)? => return None,
                    _ => nowhere(&mut hops),
                },
                (Step::Member(name), _) => self.member(name.as_str(), known, &mut hops)?,
                (Step::Type(TypeTest::OfType | TypeTest::As, name, _), Known::Choice(field))
                    if name.namespace != Some(Namespace::System) =>
                {
                    let ty = field.types.iter().find(|ty| ty.name() == &*name.name)?;
                    hops.push(Hop::OfType(ty.name()));
                    Known::of(*ty)
                }
                (Step::Call(call), _) => match (call.function, &call.args[..]) {
                    (F::Trace, [Expr::Literal(_)]) => known,
                    (F::Where, [_]) if matches!(known, Known::Absent) => known,
                    (F::Where, [criteria]) => {
                        hops.push(Hop::Where(self.condition(criteria, known)?, true));
                        known
                    }
                    (F::Extension, [url]) => {
                        let (extension, mut to_url) = (self.member("extension", known, &mut hops)?, Vec::new());
                        self.member("url", extension, &mut to_url)?;
                        let has_url = Condition::Text(to_url.into(), TextTest::Among([literal(url)?.into()].into()));
                        hops.push(Hop::Where(has_url, true));
                        extension
                    }
                    _ => return None,
                },
                _ => return None,
            };
        }
        Some((hops, known))
    }

    fn member(&self, name: &str, parent: Known, hops: &mut Vec<Hop>) -> Option<Known> {
        let info = match parent {
            Known::Type(Type::Struct(info)) => info,
            Known::Type(Type::Primitive(_)) => self.version.type_named("Element")?,
            Known::Nothing => {
                hops.push(Hop::Member(name.into()));
                return Some(parent);
            }
            Known::Choice(_) | Known::Absent => return None,
        };
        if let Some((index, field)) = info.field(name) {
            hops.push(Hop::Field(index));
            return Some(if let [ty] = field.types { Known::of(*ty) } else { Known::Choice(field) });
        }
        let Some((index, variant)) = info.property(name) else {
            let is_of_struct = matches!(parent, Known::Type(Type::Struct(_))) && name.starts_with(char::is_lowercase);
            return is_of_struct.then(|| nowhere(hops));
        };
        let ty = *info.fields.get(index)?.types.get(variant)?;
        hops.extend([Hop::Field(index), Hop::Named(ty.name())]);
        Some(Known::of(ty))
    }
}

fn nowhere(hops: &mut Vec<Hop>) -> Known {
    hops.push(Hop::Nowhere);
    Known::Absent
}

fn is_logical(operator: Operator) -> bool {
    matches!(operator, Operator::And | Operator::Or | Operator::Xor | Operator::Implies)
}

/// A string that is not empty.
fn literal(expr: &Expr) -> Option<&str> {
    if let Expr::Literal(Literal::String(text)) = expr { Some(&**text).filter(|text| !text.is_empty()) } else { None }
}

/// Such strings, joined by `|`.
fn literals(expr: &Expr) -> Option<Vec<Box<str>>> {
    match expr {
        Expr::Shared(shared) => literals(&shared.expr),
        Expr::Chain(first, rest) if rest.iter().all(|next| next.operator == Operator::Union) => {
            let each = [&**first].into_iter().chain(rest.iter().map(|next| &next.operand));
            each.map(|expr| literal(expr).map(Box::from)).collect()
        }
        _ => Some(vec![literal(expr)?.into()]),
    }
}
