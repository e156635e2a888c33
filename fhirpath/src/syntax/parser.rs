//! Builds the syntax tree by precedence climbing.

use super::ast::{
    Call, Digits, Expr, Literal, Name, Namespace, Operation, Operator, Step, TypeName, TypeTest, Variable,
};
use super::function::Function;
use super::lexer::{Lexer, Token};
use crate::Error;

/// Everything that walks the tree recurses, so its height is bounded here.
const MAX_DEPTH: usize = 100;
const MAX_DIGITS: usize = 28;
/// `is` and `as` bind less tightly than `+`, and more tightly than `|` and the comparisons.
const TYPE_TEST: u8 = 9;
const UNARY: u8 = 12;

pub(crate) const CALENDAR_WORDS: [&str; 8] =
    ["year", "month", "week", "day", "hour", "minute", "second", "millisecond"];

pub(crate) fn parse(text: &str) -> Result<Expr, Error> {
    let mut parser = Parser { lexer: Lexer::new(text), token: Token::End, position: 0, depth: 0 };
    parser.advance()?;
    let tree = parser.expression(0)?;
    match parser.token {
        Token::End => Ok(tree.expr),
        _ => Err(parser.expected("an operator or the end of the expression")),
    }
}

struct Parser<'t> {
    lexer: Lexer<'t>,
    token: Token<'t>,
    position: usize,
    depth: usize,
}

struct Tree {
    expr: Expr,
    height: usize,
}

impl<'t> Parser<'t> {
    /// Moves on, and returns the token that was current.
    fn advance(&mut self) -> Result<Token<'t>, Error> {
        let (token, position) = self.lexer.next()?;
        self.position = position;
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn sees(&self, text: &str) -> bool {
        matches!(self.token, Token::Symbol(seen) | Token::Word(seen) if seen == text)
    }

    fn eat(&mut self, text: &str) -> Result<bool, Error> {
        if self.sees(text) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, symbol: &str) -> Result<(), Error> {
        if self.eat(symbol)? { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = match &self.token {
            Token::Word(text) | Token::Number(text) | Token::Symbol(text) => &format!("`{text}`"),
            Token::Delimited(_) => "a name",
            Token::String(_) => "a string",
            Token::Moment(_) => "a date or time",
            Token::End => "the end",
        };
        Error::syntax(self.position, format!("expected {what}, found {found}"))
    }

    fn within_depth(&self, depth: usize) -> Result<usize, Error> {
        if depth <= MAX_DEPTH {
            return Ok(depth);
        }
        Err(Error::syntax(self.position, format!("the expression is nested more than {MAX_DEPTH} deep")))
    }

    fn expression(&mut self, min: u8) -> Result<Tree, Error> {
        self.depth = self.within_depth(self.depth + 1)?;
        let mut left = self.operand()?;
        while let Token::Symbol(text) | Token::Word(text) = self.token {
            let position = self.position;
            left = match (text, Operator::written(text)) {
                ("is", _) if TYPE_TEST >= min => self.type_operator(left, TypeTest::Is)?,
                ("as", _) if TYPE_TEST >= min => self.type_operator(left, TypeTest::As)?,
                (_, Some(operator)) if operator.precedence() >= min => {
                    self.advance()?;
                    let right = self.expression(operator.precedence() + 1)?;
                    chain(left, Operation { operator, operand: right.expr, position }, right.height)
                }
                _ => break,
            };
            self.within_depth(left.height)?;
        }
        self.depth -= 1;
        self.within_depth(left.height)?;
        Ok(left)
    }

    fn type_operator(&mut self, left: Tree, test: TypeTest) -> Result<Tree, Error> {
        let position = self.position;
        self.advance()?;
        Ok(extend(left, Step::Type(test, self.type_name()?, position), 0))
    }

    fn operand(&mut self) -> Result<Tree, Error> {
        if self.eat("+")? {
            return self.expression(UNARY);
        }
        if self.eat("-")? {
            let inner = self.expression(UNARY)?;
            return Ok(Tree { expr: Expr::Negate(Box::new(inner.expr)), height: inner.height + 1 });
        }
        let mut tree = self.term()?;
        loop {
            let (step, height) = if self.eat(".")? {
                self.invocation()?
            } else if self.eat("[")? {
                let index = self.expression(0)?;
                self.expect("]")?;
                (Step::Index(index.expr), index.height)
            } else {
                return Ok(tree);
            };
            tree = extend(tree, step, height);
        }
    }

    fn term(&mut self) -> Result<Tree, Error> {
        if self.eat("(")? {
            let inner = self.expression(0)?;
            self.expect(")")?;
            return Ok(inner);
        }
        if let Some(expr) = self.leaf()? {
            return Ok(Tree { expr, height: 1 });
        }
        if !matches!(self.token, Token::Word(_) | Token::Delimited(_))
            || matches!(self.token, Token::Word("and" | "or" | "xor" | "implies"))
        {
            return Err(self.expected("an expression"));
        }
        let (step, height) = self.invocation()?;
        Ok(Tree { expr: Expr::Path(None, vec![step]), height: height + 1 })
    }

    /// A literal or a variable, if one comes next.
    fn leaf(&mut self) -> Result<Option<Expr>, Error> {
        let position = self.position;
        let expr = match &self.token {
            Token::Word(word @ ("true" | "false")) => Expr::Literal(Literal::Boolean(*word == "true")),
            Token::String(text) => Expr::Literal(Literal::String(text.as_str().into())),
            Token::Moment(moment) => Expr::Literal(Literal::Moment(*moment)),
            Token::Number(text) => return self.number(text).map(|literal| Some(Expr::Literal(literal))),
            Token::Symbol("{") => {
                self.advance()?;
                return self.expect("}").map(|()| Some(Expr::Literal(Literal::Empty)));
            }
            Token::Symbol("$") => {
                self.advance()?;
                match self.token {
                    Token::Word("this") => Expr::This,
                    Token::Word("index") => Expr::Index,
                    Token::Word("total") => Expr::Total,
                    _ => return Err(self.expected("`this`, `index` or `total`")),
                }
            }
            Token::Symbol("%") => {
                self.advance()?;
                match &self.token {
                    Token::Word(name) => variable(name, position),
                    Token::Delimited(name) | Token::String(name) => variable(name, position),
                    _ => return Err(self.expected("a variable's name")),
                }
            }
            _ => return Ok(None),
        };
        self.advance()?;
        Ok(Some(expr))
    }

    fn number(&mut self, text: &str) -> Result<Literal, Error> {
        let position = self.position;
        let too_large = || Error::syntax(position, "this number has too many digits for its type");
        self.advance()?;
        if let Some(long) = text.strip_suffix('L') {
            return long.parse().map(Literal::Long).map_err(|_| too_large());
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if whole.trim_start_matches('0').len() + fraction.len() > MAX_DIGITS {
            return Err(too_large());
        }
        let mantissa = whole.bytes().chain(fraction.bytes()).fold(0, |sum, digit| sum * 10 + i128::from(digit - b'0'));
        let digits = Digits { mantissa, scale: fraction.len() as u32 };
        let unit = match &self.token {
            Token::String(unit) => unit.as_str().into(),
            Token::Word(word) if CALENDAR_WORDS.contains(&word.strip_suffix('s').unwrap_or(word)) => (*word).into(),
            _ if !fraction.is_empty() => return Ok(Literal::Decimal(digits)),
            // Guides compare with numbers past 32 bits and leave out the `L`.
            _ => {
                let long = |_| mantissa.try_into().map(Literal::Long);
                return mantissa.try_into().map(Literal::Integer).or_else(long).map_err(|_| too_large());
            }
        };
        self.advance()?;
        Ok(Literal::Quantity(digits, unit))
    }

    fn identifier(&mut self, what: &str) -> Result<String, Error> {
        let name = match &self.token {
            Token::Word(word) => (*word).to_owned(),
            Token::Delimited(name) => name.clone(),
            _ => return Err(self.expected(what)),
        };
        self.advance()?;
        Ok(name)
    }

    fn type_name(&mut self) -> Result<TypeName, Error> {
        let first = self.identifier("a type's name")?;
        let namespace = match first.as_str() {
            "System" if self.eat(".")? => Namespace::System,
            "FHIR" if self.eat(".")? => Namespace::Fhir,
            _ => return Ok(TypeName { namespace: None, name: first.into() }),
        };
        Ok(TypeName { namespace: Some(namespace), name: self.identifier("a type's name")?.into() })
    }

    /// A member or a call, and the height of its arguments.
    fn invocation(&mut self) -> Result<(Step, usize), Error> {
        let position = self.position;
        let name = self.identifier("an element's or a function's name")?;
        if !self.eat("(")? {
            return Ok((Step::Member(Name::new(&name, position)), 0));
        }
        let test = match name.as_str() {
            "is" => TypeTest::Is,
            "as" => TypeTest::As,
            "ofType" => TypeTest::OfType,
            _ => return self.call(Function::named(&name).ok_or_else(|| unknown_function(&name, position))?, position),
        };
        let step = Step::Type(test, self.type_name()?, position);
        self.expect(")")?;
        Ok((step, 0))
    }

    fn call(&mut self, function: Function, position: usize) -> Result<(Step, usize), Error> {
        let (mut args, mut height) = (Vec::new(), 0);
        while !self.eat(")")? {
            if !args.is_empty() && !self.eat(",")? {
                return Err(self.expected("`,` or `)`"));
            }
            let mut arg = self.expression(0)?;
            if function == Function::Sort && !self.eat("asc")? && self.eat("desc")? {
                arg = Tree { expr: Expr::Negate(Box::new(arg.expr)), height: arg.height + 1 };
            }
            height = height.max(arg.height);
            args.push(arg.expr);
        }
        if !function.arity().contains(&args.len()) {
            return Err(wrong_arity(function, args.len(), position));
        }
        let call = Call {
            function,
            args,
            position,
            shared_rest: None,
            #[cfg(feature = "eval")]
            regex: std::sync::OnceLock::new(),
        };
        Ok((Step::Call(call), height))
    }
}

fn extend(tree: Tree, step: Step, step_height: usize) -> Tree {
    let (expr, height) = match tree.expr {
        Expr::Path(head, mut steps) => {
            steps.push(step);
            (Expr::Path(head, steps), tree.height)
        }
        head => (Expr::Path(Some(Box::new(head)), vec![step]), tree.height + 1),
    };
    Tree { expr, height: height.max(step_height + 1) }
}

fn chain(left: Tree, operation: Operation, operand_height: usize) -> Tree {
    let same_level = |other: &Operation| other.operator.precedence() == operation.operator.precedence();
    let (expr, height) = match left.expr {
        Expr::Chain(first, mut rest) if rest.first().is_some_and(same_level) => {
            rest.push(operation);
            (Expr::Chain(first, rest), left.height)
        }
        first => (Expr::Chain(Box::new(first), vec![operation]), left.height + 1),
    };
    Tree { expr, height: height.max(operand_height + 1) }
}

/// The variables that FHIR fixes are literals.
fn variable(name: &str, position: usize) -> Expr {
    let url = match (name, name.split_once('-')) {
        ("context", _) => return Expr::Variable(Variable::Context),
        ("resource", _) => return Expr::Variable(Variable::Resource),
        ("rootResource", _) => return Expr::Variable(Variable::RootResource),
        ("ucum", _) => "http://unitsofmeasure.org".into(),
        ("sct", _) => "http://snomed.info/sct".into(),
        ("loinc", _) => "http://loinc.org".into(),
        (_, Some(("vs", id))) => format!("http://hl7.org/fhir/ValueSet/{id}").into(),
        (_, Some(("ext", id))) => format!("http://hl7.org/fhir/StructureDefinition/{id}").into(),
        _ => return Expr::Variable(Variable::Named(name.into(), position)),
    };
    Expr::Literal(Literal::String(url))
}

fn unknown_function(name: &str, position: usize) -> Error {
    let hint = Function::resembling(name).map(|known| format!("; did you mean `{}()`?", known.name()));
    Error::syntax(position, format!("FHIRPath has no function `{}()`{}", name.escape_debug(), hint.unwrap_or_default()))
}

fn wrong_arity(function: Function, given: usize, position: usize) -> Error {
    let wanted = match function.arity().into_inner() {
        (0, 0) => "no arguments".to_owned(),
        (1, 1) => "1 argument".to_owned(),
        (min, usize::MAX) => format!("{min} or more arguments"),
        (min, max) if min == max => format!("{min} arguments"),
        (min, max) => format!("{min} or {max} arguments"),
    };
    Error::syntax(position, format!("`{}()` takes {wanted}, not {given}", function.name()))
}
