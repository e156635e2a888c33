//! Checks an expression against a model of types, without any data.

use crate::eval::conversion;
use crate::syntax::ast::{Call, Expr, Operation, Operator, Step, TypeName, TypeTest, Variable};
use crate::syntax::function::Function as F;
use crate::{Error, Expression, Name, Namespace, SystemType, Value};

/// The types of a FHIR release, for [`Expression::check`].
pub trait Model {
    /// A handle on a type, or on an element that defines its children in place.
    type Type: Copy + PartialEq;

    /// The type with this name.
    fn type_named(&self, name: &str) -> Option<Self::Type>;

    /// A type's name, or the path of an element that defines its children in place.
    fn name(&self, ty: Self::Type) -> &str;

    /// Whether a type is the named one or derives from it.
    fn is_a(&self, ty: Self::Type, name: &str) -> bool;

    /// Whether its values are always of some derived type, which may have any child, as with `Resource`.
    fn is_abstract(&self, ty: Self::Type) -> bool;

    /// The types that the named child can have; none if there is no such child. A choice goes by its bare name.
    fn child(&self, ty: Self::Type, name: &str) -> Vec<Self::Type>;
}

impl Expression {
    /// Finds what is wrong whatever the data, when the focus has this type: an element or type that does not exist,
    /// a function on a type that it has no meaning for, or a position in a collection that has no order.
    ///
    /// # Errors
    /// The first such fault, as [`crate::ErrorKind::Semantic`].
    pub fn check<M: Model>(&self, model: &M, focus: Option<M::Type>) -> Result<(), Error> {
        let context = focus.map_or(Shape::ANY, |ty| Shape::of(Kind::Fhir(ty)));
        Checker { model, context: &context }.expr(self.tree(), &context).map(drop)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind<T> {
    Fhir(T),
    System(SystemType),
}

/// What is known of a collection.
#[derive(Clone)]
struct Shape<T> {
    /// The types that its items can have; `None` for any.
    kinds: Option<Vec<Kind<T>>>,
    ordered: bool,
}

impl<T: Copy + PartialEq> Shape<T> {
    const ANY: Self = Self { kinds: None, ordered: true };

    fn of(kind: Kind<T>) -> Self {
        Self { kinds: Some(vec![kind]), ordered: true }
    }

    fn system(ty: SystemType) -> Self {
        Self::of(Kind::System(ty))
    }

    fn or(self, other: Self) -> Self {
        let kinds = self.kinds.zip(other.kinds).map(|(mut ours, mut theirs)| {
            theirs.retain(|kind| !ours.contains(kind));
            ours.append(&mut theirs);
            ours
        });
        Self { kinds, ordered: self.ordered && other.ordered }
    }
}

struct Checker<'c, M: Model> {
    model: &'c M,
    context: &'c Shape<M::Type>,
}

type Checked<M> = Result<Shape<<M as Model>::Type>, Error>;

const NUMBERS: &[SystemType] = &[SystemType::Integer, SystemType::Long, SystemType::Decimal, SystemType::Quantity];

impl<M: Model> Checker<'_, M> {
    fn expr(&self, expr: &Expr, this: &Shape<M::Type>) -> Checked<M> {
        Ok(match expr {
            Expr::Literal(literal) => Value::of_literal(literal).map_or(Shape::ANY, |v| Shape::system(v.system_type())),
            Expr::This => this.clone(),
            Expr::Index => Shape::system(SystemType::Integer),
            Expr::Variable(Variable::Context) => self.context.clone(),
            Expr::Total | Expr::Variable(_) => Shape::ANY,
            Expr::Shared(shared) => self.expr(&shared.expr, this)?,
            Expr::Negate(inner) => {
                let shape = self.expr(inner, this)?;
                self.expect(&shape, NUMBERS, "`-` needs a number")?;
                shape
            }
            Expr::Chain(first, rest) => self.chain(first, rest, this)?,
            Expr::Path(head, steps) => self.path(head.as_deref(), steps, this)?,
        })
    }

    fn chain(&self, first: &Expr, rest: &[Operation], this: &Shape<M::Type>) -> Checked<M> {
        use Operator::{Add, Concatenate, Div, Divide, Mod, Multiply, Subtract, Union};
        let mut left = self.expr(first, this)?;
        for operation in rest {
            let right = self.expr(&operation.operand, this)?;
            left = match operation.operator {
                Union => left.or(right),
                Concatenate => Shape::system(SystemType::String),
                Add | Subtract | Multiply | Divide | Div | Mod => Shape::ANY,
                _ => Shape::system(SystemType::Boolean),
            };
        }
        Ok(left)
    }

    fn path(&self, head: Option<&Expr>, steps: &[Step], this: &Shape<M::Type>) -> Checked<M> {
        let mut shape = self.expr(head.unwrap_or(&Expr::This), this)?;
        for (index, step) in steps.iter().enumerate() {
            shape = match step {
                Step::Member(name) => {
                    self.member(shape, name, head.is_none() && index == 0).map_err(|e| e.at(name.position))?
                }
                Step::Index(index) => {
                    self.expect(&self.expr(index, this)?, &[SystemType::Integer], "an index must be an Integer")?;
                    ordered(shape, "an index")?
                }
                Step::Call(call) => self.call(call, shape, this).map_err(|error| error.at(call.position))?,
                Step::Type(test, ty, position) => self.type_test(*test, ty, &shape).map_err(|e| e.at(*position))?,
            };
        }
        Ok(shape)
    }

    fn member(&self, input: Shape<M::Type>, name: &Name, starts_path: bool) -> Checked<M> {
        let (Some(kinds), name) = (&input.kinds, name.as_str()) else { return Ok(input) };
        let mut found = Shape { kinds: Some(Vec::new()), ..input };
        for kind in kinds {
            let children = match *kind {
                Kind::Fhir(ty) if starts_path && name.starts_with(char::is_uppercase) && self.model.is_a(ty, name) => {
                    vec![ty]
                }
                Kind::Fhir(ty)
                    if name != "value" || self.system_type(*kind).is_none_or(|ty| ty == SystemType::Quantity) =>
                {
                    match self.model.child(ty, name) {
                        none if none.is_empty() && self.model.is_abstract(ty) => {
                            return Ok(Shape { kinds: None, ..found });
                        }
                        children => children,
                    }
                }
                Kind::Fhir(_) | Kind::System(SystemType::Quantity | SystemType::TypeInfo) => {
                    return Ok(Shape { kinds: None, ..found });
                }
                Kind::System(_) => Vec::new(),
            };
            found = found.or(Shape { kinds: Some(children.into_iter().map(Kind::Fhir).collect()), ordered: true });
        }
        if found.kinds.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::semantic(format!("{} has no element `{}`", self.describe(kinds), name.escape_debug())));
        }
        Ok(found)
    }

    fn type_test(&self, test: TypeTest, ty: &TypeName, input: &Shape<M::Type>) -> Checked<M> {
        let fhir = self.model.type_named(&ty.name).filter(|_| ty.namespace != Some(Namespace::System));
        if fhir.is_none() && !ty.may_be_system() {
            return Err(ty.unknown());
        }
        let kind = fhir.map(Kind::Fhir).or_else(|| SystemType::named(&ty.name).map(Kind::System));
        Ok(match test {
            TypeTest::Is => Shape::system(SystemType::Boolean),
            _ => Shape { kinds: kind.map(|kind| vec![kind]), ordered: input.ordered },
        })
    }

    fn call(&self, call: &Call, input: Shape<M::Type>, this: &Shape<M::Type>) -> Checked<M> {
        let (each, mut args) = (Shape { ordered: true, ..input.clone() }, Vec::new());
        for (index, arg) in call.args.iter().enumerate() {
            args.push(match (call.function, arg) {
                // Later rounds have another focus than the first.
                (F::Repeat | F::RepeatAll, _) => self.expr(arg, &Shape::ANY)?,
                (F::Sort, Expr::Negate(key)) => self.expr(key, &each)?,
                _ => self.expr(arg, if call.function.refocuses(index) { &each } else { this })?,
            });
        }
        self.result(call.function, input, args)
    }

    fn result(&self, function: F, input: Shape<M::Type>, args: Vec<Shape<M::Type>>) -> Checked<M> {
        let name = format!("`{}()`", function.name());
        let on = |types: &[SystemType], wanted: &str, result: Shape<M::Type>| {
            self.expect(&input, types, &format!("{name} needs {wanted}")).map(|()| result)
        };
        let on_string = |result| on(&[SystemType::String], "a String", Shape::system(result));
        let mut args = args.into_iter();
        match function {
            F::Exists
            | F::Empty
            | F::All
            | F::Not
            | F::IsDistinct
            | F::SubsetOf
            | F::SupersetOf
            | F::HasValue
            | F::HasExtension
            | F::MemberOf
            | F::ConformsTo
            | F::HtmlChecks
            | F::Comparable => Ok(Shape::system(SystemType::Boolean)),
            F::AllTrue | F::AnyTrue | F::AllFalse | F::AnyFalse => {
                on(&[SystemType::Boolean], "Booleans", Shape::system(SystemType::Boolean))
            }
            F::Count | F::Precision => Ok(Shape::system(SystemType::Integer)),
            F::Where | F::Distinct | F::Single | F::Intersect | F::Exclude | F::Trace | F::DefineVariable => Ok(input),
            F::First | F::Last | F::Tail | F::Skip | F::Take => ordered(input, &name),
            F::Sort => Ok(Shape { ordered: true, ..input }),
            F::Select => Ok(Shape { ordered: input.ordered, ..args.next().unwrap_or(Shape::ANY) }),
            F::Union | F::Combine => Ok(args.fold(input, Shape::or)),
            F::Children | F::Descendants => Ok(Shape { kinds: None, ordered: false }),
            F::Iif => {
                let criterion = args.next().unwrap_or(Shape::ANY);
                self.expect(&criterion, &[SystemType::Boolean], "`iif()` needs a Boolean criterion")?;
                Ok(args.reduce(Shape::or).unwrap_or(Shape::ANY))
            }
            F::Extension => Ok(self.model.type_named("Extension").map_or(Shape::ANY, |ty| Shape::of(Kind::Fhir(ty)))),
            F::StartsWith | F::EndsWith | F::Contains | F::Matches | F::MatchesFull => on_string(SystemType::Boolean),
            F::IndexOf | F::LastIndexOf | F::Length => on_string(SystemType::Integer),
            F::Substring
            | F::Upper
            | F::Lower
            | F::Trim
            | F::Replace
            | F::ReplaceMatches
            | F::Encode
            | F::Decode
            | F::Escape
            | F::Unescape
            | F::Split
            | F::ToChars
            | F::Join => on_string(SystemType::String),
            F::Abs | F::Ceiling | F::Floor | F::Truncate | F::Round | F::Exp | F::Ln | F::Log | F::Power | F::Sqrt => {
                on(NUMBERS, "a number", Shape::ANY)
            }
            _ => Ok(conversion(function)
                .map_or(Shape::ANY, |(ty, asks)| Shape::system(if asks { SystemType::Boolean } else { ty }))),
        }
    }

    /// Fails when no item of the collection can have one of these types.
    fn expect(&self, shape: &Shape<M::Type>, types: &[SystemType], need: &str) -> Result<(), Error> {
        let fits = |kind: &Kind<M::Type>| self.system_type(*kind).is_some_and(|ty| types.contains(&ty));
        match &shape.kinds {
            Some(kinds) if !kinds.iter().any(fits) => {
                Err(Error::semantic(format!("{need}, not {}", self.describe(kinds))))
            }
            _ => Ok(()),
        }
    }

    fn system_type(&self, kind: Kind<M::Type>) -> Option<SystemType> {
        match kind {
            Kind::System(ty) => Some(ty),
            Kind::Fhir(ty) if self.model.is_a(ty, "Quantity") => Some(SystemType::Quantity),
            Kind::Fhir(ty) => SystemType::of_primitive(self.model.name(ty)),
        }
    }

    fn describe(&self, kinds: &[Kind<M::Type>]) -> String {
        let name = |kind: &Kind<M::Type>| match *kind {
            Kind::Fhir(ty) => self.model.name(ty),
            Kind::System(ty) => ty.name(),
        };
        kinds.iter().map(name).collect::<Vec<_>>().join(" or ")
    }
}

fn ordered<T>(shape: Shape<T>, user: &str) -> Result<Shape<T>, Error> {
    let message = || format!("{user} needs an order, which `children()` and `descendants()` do not promise");
    if shape.ordered { Ok(shape) } else { Err(Error::semantic(message())) }
}
