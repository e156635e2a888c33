//! Walks the syntax tree over the data.

mod equality;
mod fhir;
mod functions;
mod items;
mod loops;
mod operators;
mod scalars;
mod shared;
mod types;

use std::cell::Cell;

pub use items::Item;
use items::{Items, truth};
pub(crate) use scalars::conversion;
pub use shared::Memo;

use crate::options::Budget;
use crate::syntax::ast::{Call, Expr, Step, Variable};
use crate::syntax::function::Function;
use crate::value::{arithmetic, text};
use crate::{Error, Expression, Found, Host, Moment, Name, Node, Options, Value};

impl Expression {
    /// Evaluates it on a node, or on nothing.
    ///
    /// # Errors
    /// It has no meaning for this data, the host cannot answer, or the bound on work is reached.
    pub fn evaluate<'a, N: Node<'a>>(
        &'a self,
        focus: Option<N>,
        host: &dyn Host<'a, N>,
        options: Options,
    ) -> Result<Vec<Item<'a, N>>, Error> {
        evaluate_counted(self, focus, host, options, &Cell::new(0))
    }

    /// Evaluates it as a condition. `None` stands for an empty result; one item that is not a boolean is true.
    ///
    /// # Errors
    /// As [`Expression::evaluate`], and a result of several items.
    pub fn test<'a, N: Node<'a>>(
        &'a self,
        focus: Option<N>,
        host: &dyn Host<'a, N>,
        options: Options,
    ) -> Result<Option<bool>, Error> {
        test_counted(self, focus, host, options, &Cell::new(0))
    }
}

/// As [`Expression::evaluate`], and adds the steps that it took to `spent`.
pub fn evaluate_counted<'a, N: Node<'a>>(
    expression: &'a Expression,
    focus: Option<N>,
    host: &dyn Host<'a, N>,
    options: Options,
    spent: &Cell<u64>,
) -> Result<Vec<Item<'a, N>>, Error> {
    let (this, mut evaluator) = (focus.map(Item::Node), Evaluator::new(focus, host, options));
    let outcome = evaluator.eval(expression.tree(), &Scope::root(this.as_slice()));
    evaluator.budget.settle(spent);
    outcome.map(Items::into_vec)
}

/// As [`Expression::test`], and adds the steps that it took to `spent`.
#[inline]
pub fn test_counted<'a, N: Node<'a>>(
    expression: &'a Expression,
    focus: Option<N>,
    host: &dyn Host<'a, N>,
    options: Options,
    spent: &Cell<u64>,
) -> Result<Option<bool>, Error> {
    let (this, mut evaluator) = (focus.map(Item::Node), Evaluator::new(focus, host, options));
    let outcome = evaluator.test(expression.tree(), &Scope::root(this.as_slice()));
    evaluator.budget.settle(spent);
    outcome
}

type Outcome<'a, N> = Result<Items<'a, N>, Error>;

/// The state of one evaluation.
struct Evaluator<'h, 'a, N> {
    host: &'h dyn Host<'a, N>,
    context: Option<N>,
    budget: Budget,
    /// What `defineVariable()` has set in the paths that are being walked.
    variables: Vec<(String, Items<'a, N>)>,
    kept: Vec<shared::Kept<'a, N>>,
    now: Option<Moment>,
}

/// What `$this`, `$index` and `$total` stand for.
struct Scope<'s, 'a, N> {
    this: &'s [Item<'a, N>],
    index: Option<usize>,
    total: &'s [Item<'a, N>],
}

impl<'s, 'a, N> Scope<'s, 'a, N> {
    fn root(this: &'s [Item<'a, N>]) -> Self {
        Self { this, index: None, total: &[] }
    }

    /// For an argument whose focus is the function's whole input.
    fn on(&self, this: &'s [Item<'a, N>]) -> Self {
        Self { this, ..*self }
    }

    /// For an argument that runs on each item of the input.
    fn at(&self, index: usize, item: &'s Item<'a, N>) -> Self {
        Self { this: std::slice::from_ref(item), index: Some(index), total: self.total }
    }
}

impl<'h, 'a, N: Node<'a>> Evaluator<'h, 'a, N> {
    #[inline]
    fn new(context: Option<N>, host: &'h dyn Host<'a, N>, options: Options) -> Self {
        Self { host, context, budget: Budget::new(options), variables: Vec::new(), kept: Vec::new(), now: None }
    }

    fn eval(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        self.budget.spend(1)?;
        match expr {
            Expr::Path(head, steps) => self.path(head.as_deref(), steps, scope),
            Expr::Literal(literal) => Ok(Items::maybe(Value::of_literal(literal))),
            Expr::Chain(first, rest) => self.chain(first, rest, scope),
            Expr::This => copy(scope.this, &mut self.budget),
            Expr::Index => Ok(Items::maybe(scope.index.map(Value::count))),
            Expr::Total => copy(scope.total, &mut self.budget),
            Expr::Variable(variable) => self.variable(variable),
            Expr::Negate(inner) => self.negate(inner, scope),
            Expr::Shared(shared) => self.shared(shared, scope),
        }
    }

    /// Evaluates where a boolean is expected.
    fn test(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Result<Option<bool>, Error> {
        match expr {
            Expr::Chain(first, rest) if operators::is_logical(rest) => self.logic(first, rest, scope),
            _ => truth(&self.eval(expr, scope)?),
        }
    }

    /// Evaluates where one value is expected.
    fn operand(&mut self, expr: &'a Expr, scope: &Scope<'_, 'a, N>) -> Result<Option<Value<'a>>, Error> {
        self.eval(expr, scope)?.into_operand()
    }

    fn negate(&mut self, inner: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let Some(value) = self.operand(inner, scope)? else { return Ok(Items::Empty) };
        arithmetic::negate(&value).map(Items::maybe)
    }

    fn variable(&mut self, variable: &Variable) -> Outcome<'a, N> {
        let node = match variable {
            Variable::Context => self.context,
            Variable::Resource => self.host.resource().or(self.context),
            Variable::RootResource => self.host.root_resource().or(self.context),
            Variable::Named(name, position) => return self.named_variable(name).map_err(|error| error.at(*position)),
        };
        Ok(node.map_or(Items::Empty, |node| Items::One(Item::Node(node))))
    }

    fn named_variable(&mut self, name: &str) -> Outcome<'a, N> {
        self.budget.spend(self.variables.len())?;
        if let Some((_, items)) = self.variables.iter().rev().find(|(known, _)| known == name) {
            return copy(items, &mut self.budget);
        }
        match self.host.variable(name) {
            Some(items) => copy(&items, &mut self.budget),
            None if matches!(name, "terminologies" | "server" | "factory" | "profile") => {
                Err(Error::unknown(format!("`%{name}` is not available here")))
            }
            None => Err(Error::semantic(format!("the variable `%{}` is not defined here", name.escape_debug()))),
        }
    }

    fn path(&mut self, head: Option<&'a Expr>, mut steps: &'a [Step], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let defined = self.variables.len();
        let mut items = match (head, steps) {
            (Some(head), _) => self.eval(head, scope)?,
            (None, [Step::Member(name), rest @ ..]) if name.is_capitalised() => {
                steps = rest;
                self.named_by_type(name, scope.this)?
            }
            (None, _) => self.step(scope.this, &mut steps, scope)?,
        };
        while !steps.is_empty() {
            items = self.step(&items, &mut steps, scope)?;
        }
        if self.variables.len() > defined {
            self.variables.truncate(defined);
        }
        Ok(items)
    }

    /// Takes the next of the steps, or two that are quicker together.
    fn step(&mut self, input: &[Item<'a, N>], steps: &mut &'a [Step], scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let Some((step, rest)) = steps.split_first() else { return Ok(Items::Empty) };
        *steps = rest;
        match (step, rest) {
            (Step::Member(name), [Step::Call(call), rest @ ..])
                if matches!(call.function, Function::Exists | Function::Empty | Function::Count)
                    && call.args.is_empty() =>
            {
                *steps = rest;
                self.count_members(input, name).map(|count| functions::of_count(call.function, count))
            }
            (Step::Member(name), _) => self.members(input, name),
            (Step::Call(call @ Call { shared_rest: Some(id), .. }), _) => {
                let targets = self.call(call, input, scope).map_err(|error| error.at(call.position))?;
                self.ask_of_target(*id, targets, steps, scope)
            }
            (Step::Call(call), _) => self.call(call, input, scope).map_err(|error| error.at(call.position)),
            (Step::Type(test, ty, position), _) => {
                self.type_test(*test, ty, input).map_err(|error| error.at(*position))
            }
            (Step::Index(index), _) => self.index(input, index, scope),
        }
    }

    fn index(&mut self, input: &[Item<'a, N>], index: &'a Expr, scope: &Scope<'_, 'a, N>) -> Outcome<'a, N> {
        let index = text::whole(&self.operand(index, scope)?)?.and_then(|index| usize::try_from(index).ok());
        copy(index.and_then(|index| input.get(index..=index)).unwrap_or(&[]), &mut self.budget)
    }

    /// A path may start with the type of its focus: `Patient.name`.
    fn named_by_type(&mut self, name: &Name, input: &[Item<'a, N>]) -> Outcome<'a, N> {
        let typed = self.filter(input, &mut |_, item| Ok(item.node().is_some_and(|node| node.is_a(name.as_str()))))?;
        if typed.is_empty() { self.members(input, name) } else { Ok(typed) }
    }

    fn members(&mut self, input: &[Item<'a, N>], name: &Name) -> Outcome<'a, N> {
        let mut out = Items::Empty;
        for item in input {
            let before = out.len();
            match item {
                Item::Node(node) if node.system_type().is_none() || name.as_str() != "value" => {
                    let found = node.children(name, |child| out.push(Item::Node(child)));
                    self.accept(found, name)?;
                }
                _ => out.append(Items::maybe(property(item, name)?)),
            }
            self.budget.spend(1 + out.len() - before)?;
            self.budget.fits_items(out.len())?;
        }
        Ok(out)
    }

    fn count_members(&mut self, input: &[Item<'a, N>], name: &Name) -> Result<usize, Error> {
        let mut count = 0;
        for item in input {
            let before = count;
            match item {
                Item::Node(node) if node.system_type().is_none() || name.as_str() != "value" => {
                    self.accept(node.children(name, |_| count += 1), name)?;
                }
                Item::Node(node) => count += usize::from(node.text().is_some()),
                Item::Value(_) => count += usize::from(property(item, name)?.is_some()),
            }
            self.budget.spend(1 + count - before)?;
        }
        Ok(count)
    }

    #[inline]
    fn accept(&self, found: Found, name: &Name) -> Result<(), Error> {
        if found == Found::Plain || self.budget.is_lenient() { Ok(()) } else { Err(typed_name(name)) }
    }

    fn filter(&mut self, input: &[Item<'a, N>], keep: &mut Keep<'_, 'a, N>) -> Outcome<'a, N> {
        let mut out = Items::Empty;
        for item in input {
            self.budget.spend(item.weight())?;
            if keep(&mut self.budget, item)? {
                out.push(item.clone());
            }
        }
        Ok(out)
    }
}

type Keep<'k, 'a, N> = dyn FnMut(&mut Budget, &Item<'a, N>) -> Result<bool, Error> + 'k;

fn copy<'a, N: Node<'a>>(items: &[Item<'a, N>], budget: &mut Budget) -> Outcome<'a, N> {
    budget.spend(items.iter().map(Item::weight).sum())?;
    Ok(match items {
        [] => Items::Empty,
        [item] => Items::One(item.clone()),
        _ => Items::Many(items.to_vec()),
    })
}

/// The members of what is not an element: a primitive's `value`, and the parts of a quantity or a type.
fn property<'a, N: Node<'a>>(item: &Item<'a, N>, name: &Name) -> Result<Option<Value<'a>>, Error> {
    Ok(match (item, name.as_str()) {
        (Item::Node(_), _) => item.clone().into_operand()?,
        (Item::Value(Value::Quantity(quantity)), "value") => Some(quantity.value().into()),
        (Item::Value(Value::Quantity(quantity)), "unit" | "code") => Some(quantity.unit().to_owned().into()),
        (Item::Value(Value::Type(namespace, _)), "namespace") => Some(namespace.name().into()),
        (Item::Value(Value::Type(_, name)), "name") => Some((*name).into()),
        _ => None,
    })
}

#[cold]
fn typed_name(name: &Name) -> Error {
    let message = format!("`{}` names a choice with its type; write its bare name and `.ofType()`", name.as_str());
    Error::semantic(message).at(name.position)
}
