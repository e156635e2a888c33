//! JSON's syntax.

pub mod count;
mod indent;
pub mod lexer;
mod locate;
pub mod output;
mod tree;

pub use indent::indent;
pub use locate::locate;
pub use tree::Json;
