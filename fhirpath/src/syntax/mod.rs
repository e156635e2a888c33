//! Text to syntax tree.

pub(crate) mod ast;
pub(crate) mod function;
pub(crate) mod lexer;
pub(crate) mod moment;
pub(crate) mod parser;
pub(crate) mod share;
