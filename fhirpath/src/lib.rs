#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod error;
mod expression;
mod lexical;
mod syntax;

#[cfg(feature = "eval")]
mod check;
#[cfg(feature = "eval")]
mod data;
#[cfg(feature = "eval")]
mod eval;
#[cfg(feature = "eval")]
mod options;
#[cfg(feature = "eval")]
mod regex;
#[cfg(feature = "eval")]
mod ucum;
#[cfg(feature = "eval")]
mod value;

pub use error::{Error, ErrorKind};
pub use expression::Expression;
#[cfg(feature = "eval")]
pub use {
    check::Model,
    data::{Found, Host, NoHost, Node},
    eval::{Item, Memo},
    options::Options,
    rust_decimal::Decimal,
    syntax::ast::{Moment, MomentKind, Name, Namespace},
    value::{Quantity, SystemType, Value},
};

/// What only the other `wof-fhir` crates use. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::syntax::ast::*;
    pub use crate::syntax::function::Function;
    #[cfg(feature = "eval")]
    pub use crate::{
        eval::{evaluate_counted, test_counted},
        regex::Regex,
        ucum::{is_ucum, is_ucum_in_form},
    };

    /// FHIR's dates, times and decimals as text.
    pub mod lexical {
        pub use crate::lexical::*;
    }

    /// The syntax tree of an expression.
    pub fn tree(expression: &crate::Expression) -> &Expr {
        expression.tree()
    }
}
