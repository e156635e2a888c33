//! A parsed expression.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::Error;
use crate::syntax::ast::Expr;
use crate::syntax::{parser, share};

/// A parsed FHIRPath expression. It is cheap to clone and can be shared between threads.
#[derive(Clone)]
pub struct Expression(Arc<Parsed>);

struct Parsed {
    text: Box<str>,
    tree: Expr,
}

impl Expression {
    /// Parses an expression.
    ///
    /// # Errors
    /// Bad syntax, an unknown function, a wrong number of arguments, or nesting more than 100 deep.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut tree = parser::parse(text)?;
        share::mark(&mut tree, false);
        Ok(Self(Arc::new(Parsed { tree, text: text.into() })))
    }

    /// The text that it was parsed from.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn tree(&self) -> &Expr {
        &self.0.tree
    }
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Expression").field(&self.as_str()).finish()
    }
}
