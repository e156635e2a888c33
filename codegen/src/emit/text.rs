//! Tokens as the text of a file, and the small tokens that every emitter needs.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::error::{Error, ErrorKind, Result};

/// Formats items, with a blank line between them.
pub fn source(items: impl IntoIterator<Item = TokenStream>) -> Result<String> {
    let format = |tokens: TokenStream| match syn::parse2(tokens) {
        Ok(file) => Ok(prettyplease::unparse(&file)),
        Err(cause) => Err(Error::new(ErrorKind::Unsupported, format!("the generated code is not Rust: {cause}"))),
    };
    Ok(items.into_iter().filter(|item| !item.is_empty()).map(format).collect::<Result<Vec<_>>>()?.join("\n"))
}

/// An identifier that the naming stage made.
pub fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// A doc comment of our own Markdown. Text from a definition must have been escaped.
pub fn doc(markdown: &str) -> TokenStream {
    let lines = markdown.lines().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// Text from a definition as one line of Markdown that means only itself: no link, tag, list, table or code block.
pub fn escaped(text: &str) -> String {
    let mut out = String::new();
    for word in one_line(text).split(' ').filter(|word| !word.is_empty()) {
        let first = out.is_empty();
        out.push_str(if first { "" } else { " " });
        if word.contains("://") {
            out.push_str(&code(word));
            continue;
        }
        for (index, c) in word.char_indices() {
            let opens_list = first
                && (index == 0 && "+-=".contains(c)
                    || ".)".contains(c)
                        && index + 1 == word.len()
                        && word[..index].bytes().all(|b| b.is_ascii_digit()));
            if "\\`*_[]<>|#~&$".contains(c) || opens_list {
                out.push('\\');
            }
            out.push(c);
        }
    }
    out
}

/// Text from a definition as a code span, which can stand in a table's cell too.
pub fn code(text: &str) -> String {
    format!("`{}`", one_line(text).trim().replace('`', "'").replace('|', "\u{a6}"))
}

fn one_line(text: &str) -> String {
    let hidden =
        |c: char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}');
    text.replace(|c: char| c.is_control() || c.is_whitespace() || hidden(c), " ")
}
