//! Untyped JSON that keeps numbers' digits and properties' order, for rules and fixed values.

use std::fmt;

use super::lexer::{Lexer, Stop};
use crate::report::{Issue, IssueCode, Lines, Report};
use crate::text::push_string;

const DEEPEST: usize = 400;

/// A JSON value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Json {
    /// `null`.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number's text.
    Number(String),
    /// A string.
    String(String),
    /// A list.
    Array(Vec<Json>),
    /// An object's members, in order.
    Object(Vec<(String, Json)>),
}

impl Json {
    /// Reads one value.
    ///
    /// # Errors
    /// When the text is not JSON.
    pub fn parse(text: &str) -> Result<Self, Report> {
        let mut lexer = Lexer::new(text);
        value(&mut lexer, 0).and_then(|value| lexer.end().map(|()| value)).map_err(|stop| {
            let (offset, message) = match stop {
                Stop::Syntax(offset, message) => (offset, message),
                Stop::Depth(_) | Stop::Elements(_) | Stop::Full => (lexer.at, "values nest too deep"),
            };
            let position = Some(Lines::new(text.as_bytes()).position(offset));
            Issue { position, ..Issue::error(IssueCode::SyntaxMalformed, message) }.into()
        })
    }

    /// An object's member.
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// An object's members; none for any other value.
    pub fn members(&self) -> &[(String, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    /// A list's items, or else the value itself as the only one.
    pub fn items(&self) -> &[Self] {
        if let Self::Array(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// A string's text.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    /// The text of a string, number or boolean, as a primitive holds it.
    pub fn scalar(&self) -> Option<&str> {
        match self {
            Self::String(text) | Self::Number(text) => Some(text),
            Self::Bool(value) => Some(if *value { "true" } else { "false" }),
            _ => None,
        }
    }

    fn write(&self, out: &mut String) {
        match self {
            Self::String(text) => push_string(text, out),
            Self::Array(items) => {
                out.push('[');
                for (index, item) in items.iter().enumerate() {
                    out.push_str(if index > 0 { "," } else { "" });
                    item.write(out);
                }
                out.push(']');
            }
            Self::Object(members) => {
                out.push('{');
                for (index, (name, value)) in members.iter().enumerate() {
                    out.push_str(if index > 0 { "," } else { "" });
                    push_string(name, out);
                    out.push(':');
                    value.write(out);
                }
                out.push('}');
            }
            _ => out.push_str(self.scalar().unwrap_or("null")),
        }
    }
}

/// JSON on one line.
impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = String::new();
        self.write(&mut out);
        f.write_str(&out)
    }
}

fn value(lexer: &mut Lexer<'_>, depth: usize) -> Result<Json, Stop> {
    Ok(match lexer.peek() {
        _ if depth > DEEPEST => return Err(Stop::Depth(lexer.at)),
        b'"' => Json::String(lexer.string()?.into_owned()),
        b'[' => {
            let (mut items, mut more) = (Vec::new(), lexer.open(b']'));
            while more {
                items.push(value(lexer, depth + 1)?);
                more = lexer.more(b']')?;
            }
            Json::Array(items)
        }
        b'{' => {
            let (mut members, mut more) = (Vec::new(), lexer.open(b'}'));
            while more {
                members.push((lexer.key()?.into_owned(), value(lexer, depth + 1)?));
                more = lexer.more(b'}')?;
            }
            Json::Object(members)
        }
        _ => match lexer.bare()? {
            "null" => Json::Null,
            "true" => Json::Bool(true),
            "false" => Json::Bool(false),
            number => Json::Number(number.into()),
        },
    })
}
