//! The parser and the evaluator, over a small tree made for these tests.
#![cfg(feature = "eval")]

mod language;
mod limits;
mod properties;
mod regex;
mod syntax;
mod tree;
mod ucum;
mod values;
