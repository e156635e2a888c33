//! An invariant: parsed once, and asked of one element after another whether it holds.

use std::cell::Cell;
use std::sync::OnceLock;

use wof_fhir_path::__private::{Expr, Function, Variable, evaluate_counted, test_counted, tree};
use wof_fhir_path::{Error, Expression, Host, Item, Memo, Options};

use super::{Direct, Guard, Type};
use crate::model::{Node, TypeInfo, Version};
use crate::text::Limits;

/// What an invariant may ask about the element's surroundings. Answer [`Error::unknown`] for what cannot be known.
pub trait Env<'a> {
    /// The resource that holds the element. `None` stands for the element itself.
    fn resource(&self) -> Option<Node<'a>>;
    /// Its container if it is contained, else the same.
    fn root_resource(&self) -> Option<Node<'a>>;
    /// The resource that a reference's text points to, seen from the element that has the text.
    fn resolve(&self, reference: &str, from: Option<Node<'a>>) -> Result<Option<Node<'a>>, Error>;
    /// Whether something is in a value set.
    fn member_of(&self, coded: Coded<'_>, value_set: &str) -> Result<bool, Error>;
    /// Whether a node conforms to a profile.
    fn conforms_to(&self, node: Node<'a>, profile: &str) -> Result<bool, Error>;
    /// Whether XHTML keeps the rules of a narrative.
    fn html_checks(&self, xhtml: &str) -> Result<bool, Error>;
    /// One memo for the whole check keeps searches of `%rootResource` linear.
    fn memo(&self) -> Option<&Memo> {
        None
    }
    /// The steps that one evaluation may take.
    fn steps(&self) -> u64 {
        Limits::DEFAULT.path_steps
    }
    /// Where the steps of all evaluations are counted.
    fn spent(&self) -> Option<&Cell<u64>> {
        None
    }
    /// `%extension`, in an extension's context invariant.
    fn extension(&self) -> Option<Node<'a>> {
        None
    }
}

/// What `memberOf()` is asked about.
#[derive(Clone, Copy)]
pub enum Coded<'a> {
    /// An element: a primitive, a `Coding`, a `CodeableConcept` or a `Quantity`.
    Node(Node<'a>),
    /// A string that the expression made.
    Code(&'a str),
}

impl<'a> Coded<'a> {
    pub(crate) fn of(item: &'a Item<'_, Node<'_>>) -> Result<Self, Error> {
        match item {
            Item::Node(node) => Ok(Self::Node(*node)),
            Item::Value(_) => item.as_str().map(Self::Code).ok_or_else(|| {
                Error::new(
                    wof_fhir_path::ErrorKind::Execution,
                    "`memberOf()` needs a code, a Coding or a CodeableConcept",
                )
            }),
        }
    }
}

/// A parsed invariant.
pub struct Test {
    expression: Expression,
    needs_resource: bool,
    guards: Guards,
}

/// A guard for each type that the invariant has met, which is nearly always one.
#[derive(Default)]
struct Guards(OnceLock<Box<(&'static TypeInfo, Guard, Guards)>>);

impl Test {
    /// Parses it.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let expression = Expression::parse(text)?;
        let needs_resource = tree(&expression).any(&|part| {
            matches!(part, Expr::Variable(Variable::Resource | Variable::RootResource)) || part.calls(Function::Resolve)
        });
        Ok(Self { expression, needs_resource, guards: Guards::default() })
    }

    /// Its text.
    pub fn as_str(&self) -> &str {
        self.expression.as_str()
    }

    /// Whether it reads `%resource` or `%rootResource`, or calls `resolve()`.
    #[inline]
    pub fn needs_resource(&self) -> bool {
        self.needs_resource
    }

    /// Whether it holds. An empty result fails.
    #[inline]
    pub fn holds<'a>(&self, focus: Node<'a>, env: &dyn Env<'a>) -> Result<bool, Error> {
        match focus {
            Node::Element(element) if self.guard(element.info()).passes(element.present()) => Ok(true),
            _ => self.evaluate(focus, env).map(|truth| truth == Some(true)),
        }
    }

    /// What the presence of a type's fields settles. A caller that already has the mask can ask this first.
    #[inline]
    pub fn guard(&self, info: &'static TypeInfo) -> &Guard {
        let mut guards = &self.guards;
        loop {
            let make = || Box::new((info, Guard::new(tree(&self.expression), info), Guards::default()));
            let (known, guard, others) = &**guards.0.get_or_init(make);
            if std::ptr::eq(*known, info) {
                return guard;
            }
            guards = others;
        }
    }

    /// Its direct test for values of one type, if it is of a shape that has one.
    pub(crate) fn direct(&self, ty: Type, version: &'static Version) -> Option<Direct> {
        Direct::new(tree(&self.expression), ty, version)
    }

    /// Runs the evaluator, whatever the guard says. `None` stands for an empty result.
    pub fn evaluate<'a>(&self, focus: Node<'a>, env: &dyn Env<'a>) -> Result<Option<bool>, Error> {
        test_counted(&self.expression, Some(focus), &Hosted(env), options(env), env.spent().unwrap_or(&Cell::new(0)))
    }

    /// The elements in its result.
    pub fn select<'a>(&self, focus: Node<'a>, env: &dyn Env<'a>) -> Result<Vec<Node<'a>>, Error> {
        let (host, uncounted) = (Hosted(env), Cell::new(0));
        let items =
            evaluate_counted(&self.expression, Some(focus), &host, options(env), env.spent().unwrap_or(&uncounted))?;
        Ok(items.iter().filter_map(|item| if let Item::Node(node) = item { Some(*node) } else { None }).collect())
    }
}

#[inline]
fn options(env: &dyn Env<'_>) -> Options {
    let mut options = Options::default();
    (options.steps, options.lenient) = (env.steps(), true);
    options
}

struct Hosted<'e, 'a>(&'e dyn Env<'a>);

impl<'s, 'a: 's> Host<'s, Node<'a>> for Hosted<'_, 'a> {
    fn resource(&self) -> Option<Node<'a>> {
        self.0.resource()
    }

    fn root_resource(&self) -> Option<Node<'a>> {
        self.0.root_resource()
    }

    fn variable(&self, name: &str) -> Option<Vec<Item<'s, Node<'a>>>> {
        self.0.extension().filter(|_| name == "extension").map(|extension| vec![Item::Node(extension)])
    }

    fn resolve(&self, reference: &str, from: Option<Node<'a>>) -> Result<Option<Node<'a>>, Error> {
        self.0.resolve(reference, from)
    }

    fn member_of(&self, item: &Item<'s, Node<'a>>, value_set: &str) -> Result<bool, Error> {
        self.0.member_of(Coded::of(item)?, value_set)
    }

    fn conforms_to(&self, node: Node<'a>, profile: &str) -> Result<bool, Error> {
        self.0.conforms_to(node, profile)
    }

    fn html_checks(&self, xhtml: &str) -> Result<bool, Error> {
        self.0.html_checks(xhtml)
    }

    fn memo(&self) -> Option<&Memo> {
        self.0.memo()
    }
}
