//! The syntax tree. Paths and runs of operators are flat lists, so only real nesting makes it deeper.

use std::borrow::Cow;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::function::Function;
pub use super::moment::{Moment, MomentKind, Precision};

/// An expression.
pub enum Expr {
    /// A literal.
    Literal(Literal),
    /// `$this`.
    This,
    /// `$index`.
    Index,
    /// `$total`.
    Total,
    /// `%name`.
    Variable(Variable),
    /// Steps from the result of an expression, or else from the focus.
    Path(Option<Box<Expr>>, Vec<Step>),
    /// Unary minus.
    Negate(Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Vec<Operation>),
    /// A part whose result does not depend on the focus, and so is worked out once.
    Shared(Box<Shared>),
}

/// See [`Expr::Shared`].
pub struct Shared {
    /// The part.
    pub expr: Expr,
    /// Unique in the process.
    pub id: usize,
    /// Whether it reads `%context`.
    pub context: bool,
    /// Whether it reads `%resource`.
    pub resource: bool,
}

/// A literal.
pub enum Literal {
    /// `{}`.
    Empty,
    /// `true` or `false`.
    Boolean(bool),
    /// A string, unescaped.
    String(Box<str>),
    /// `1`.
    Integer(i32),
    /// `1L`.
    Long(i64),
    /// `1.5`.
    Decimal(Digits),
    /// A date, a time or both.
    Moment(Moment),
    /// A number, and a UCUM code or a calendar word.
    Quantity(Digits, Box<str>),
}

/// A decimal literal of at most 28 digits.
#[derive(Clone, Copy)]
pub struct Digits {
    /// The digits without the point.
    pub mantissa: i128,
    /// How many of them follow the point.
    pub scale: u32,
}

/// An environment variable.
pub enum Variable {
    /// `%context`.
    Context,
    /// `%resource`.
    Resource,
    /// `%rootResource`.
    RootResource,
    /// One that the host or `defineVariable()` sets, and its offset in the text.
    Named(Box<str>, usize),
}

/// One step of a path.
pub enum Step {
    /// A child's name, or at the start of a path a type's.
    Member(Name),
    /// `[index]`.
    Index(Expr),
    /// A function call.
    Call(Call),
    /// A type operator or function, and its offset in the text.
    Type(TypeTest, TypeName, usize),
}

/// An element's name in an expression, with room to remember where it was last found.
#[derive(Debug)]
pub struct Name {
    text: Cow<'static, str>,
    hint: AtomicUsize,
    #[cfg_attr(not(feature = "eval"), expect(dead_code))]
    pub(crate) position: usize,
}

impl Name {
    pub(crate) fn new(text: &str, position: usize) -> Self {
        Self { text: Cow::Owned(text.into()), hint: AtomicUsize::new(0), position }
    }

    /// A name that is not from an expression.
    pub const fn fixed(text: &'static str) -> Self {
        Self { text: Cow::Borrowed(text), hint: AtomicUsize::new(0), position: 0 }
    }

    /// The name.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The last number given to [`Name::set_hint`], at first 0. It may have been set for a node of another type, and
    /// another thread may change it at any moment: read it once, and check what it points to.
    #[inline]
    pub fn hint(&self) -> usize {
        self.hint.load(Ordering::Relaxed)
    }

    /// Remembers a number, such as a field's index, that makes the next look-up quicker.
    #[inline]
    pub fn set_hint(&self, hint: usize) {
        self.hint.store(hint, Ordering::Relaxed);
    }

    /// Whether it can be a type's name: elements start in lower case.
    #[inline]
    pub fn is_capitalised(&self) -> bool {
        self.text.as_bytes().first().is_some_and(u8::is_ascii_uppercase)
    }
}

/// A function call.
pub struct Call {
    /// The function.
    pub function: Function,
    /// Its arguments, whose number the parser has checked.
    pub args: Vec<Expr>,
    /// The offset of its name in the text.
    pub position: usize,
    /// On a `resolve()` whose target alone decides the rest of the path: a number that is unique in the process.
    pub shared_rest: Option<usize>,
    /// The compiled form of a constant regular expression.
    #[cfg(feature = "eval")]
    pub(crate) regex: std::sync::OnceLock<Box<Result<crate::regex::Regex, crate::Error>>>,
}

/// What is done with a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TypeTest {
    /// `is`.
    Is,
    /// `as`.
    As,
    /// `ofType()`.
    OfType,
}

/// A type specifier.
pub struct TypeName {
    /// Its qualifier.
    pub namespace: Option<Namespace>,
    /// The name within it.
    pub name: Box<str>,
}

/// Where a type is defined.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// FHIRPath's own types.
    System,
    /// FHIR's types.
    Fhir,
}

/// An operator and its right operand.
pub struct Operation {
    /// The operator.
    pub operator: Operator,
    /// The right operand.
    pub operand: Expr,
    /// The operator's offset in the text.
    pub position: usize,
}

macro_rules! operators {
    ($($variant:ident $text:literal $precedence:literal,)*) => {
        /// A binary operator.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum Operator {
            $(#[doc = concat!("`", $text, "`")] $variant,)*
        }

        impl Operator {
            /// How it is written.
            pub fn symbol(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }

            pub(crate) fn written(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)* _ => None }
            }

            /// A higher one binds more tightly. `is` and `as` have 9.
            pub(crate) fn precedence(self) -> u8 {
                match self { $(Self::$variant => $precedence,)* }
            }
        }
    };
}

operators! {
    Implies "implies" 1,
    Or "or" 2, Xor "xor" 2,
    And "and" 3,
    In "in" 4, Contains "contains" 4,
    Equal "=" 5, NotEqual "!=" 5, Equivalent "~" 5, NotEquivalent "!~" 5,
    Less "<" 7, LessOrEqual "<=" 7, Greater ">" 7, GreaterOrEqual ">=" 7,
    Union "|" 8,
    Add "+" 10, Subtract "-" 10, Concatenate "&" 10,
    Multiply "*" 11, Divide "/" 11, Div "div" 11, Mod "mod" 11,
}

impl Expr {
    /// Calls `visit` on each expression directly inside this one.
    pub fn each_part<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        match self {
            Self::Literal(_) | Self::This | Self::Index | Self::Total | Self::Variable(_) => {}
            Self::Negate(inner) => visit(inner),
            Self::Shared(shared) => visit(&shared.expr),
            Self::Chain(first, rest) => {
                visit(first);
                rest.iter().for_each(|operation| visit(&operation.operand));
            }
            Self::Path(head, steps) => {
                head.iter().for_each(|head| visit(head));
                steps.iter().flat_map(Step::args).for_each(visit);
            }
        }
    }

    /// Whether `test` holds for this expression or any inside it.
    pub fn any(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        let mut found = test(self);
        self.each_part(&mut |part| found = found || part.any(test));
        found
    }

    /// Whether this is a path with a step that calls the function.
    pub fn calls(&self, function: Function) -> bool {
        let is_call = |step: &Step| matches!(step, Step::Call(call) if call.function == function);
        matches!(self, Self::Path(_, steps) if steps.iter().any(is_call))
    }
}

impl Step {
    /// The expressions inside it.
    pub fn args(&self) -> &[Expr] {
        match self {
            Self::Index(index) => std::slice::from_ref(index),
            Self::Call(call) => &call.args,
            Self::Member(_) | Self::Type(..) => &[],
        }
    }
}
