//! A FHIRPath parser and evaluator over any tree of FHIR data.
//!
//! ```
//! use wof_fhir_path::Expression;
//!
//! assert!(Expression::parse("name.where(use = 'official').given").is_ok());
//! assert_eq!(Expression::parse("name.exist()").unwrap_err().position(), Some(5));
//! ```

mod error;
mod expression;
mod syntax;

pub use error::{Error, ErrorKind};
pub use expression::Expression;

/// What only the other `wof-fhir` crates use. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::syntax::ast::*;
    pub use crate::syntax::function::Function;

    /// The syntax tree of an expression.
    pub fn tree(expression: &crate::Expression) -> &Expr {
        expression.tree()
    }
}
