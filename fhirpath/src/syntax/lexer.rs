//! Splits an expression into tokens.

use super::moment::{Moment, MomentKind};
use crate::Error;

pub(super) enum Token<'t> {
    /// An identifier or a keyword.
    Word(&'t str),
    /// An identifier between backticks.
    Delimited(String),
    String(String),
    /// Digits, with a fraction or an `L` if there is one.
    Number(&'t str),
    Moment(Moment),
    Symbol(&'static str),
    End,
}

const SYMBOLS: [&str; 24] = [
    ".", "(", ")", "=", "!=", "!~", "<=", ">=", "<", ">", "~", "|", "&", "+", "-", "*", "/", ",", "[", "]", "{", "}",
    "%", "$",
];

pub(super) struct Lexer<'t> {
    text: &'t str,
    rest: &'t str,
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, rest: text }
    }

    /// The next token and its offset.
    pub(super) fn next(&mut self) -> Result<(Token<'t>, usize), Error> {
        self.skip_blanks()?;
        let position = self.position();
        let token = match self.rest.chars().next() {
            None => Token::End,
            Some('a'..='z' | 'A'..='Z' | '_') => {
                let length = self.rest.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count();
                Token::Word(self.take(length))
            }
            Some('0'..='9') => self.number(),
            Some('\'') => Token::String(self.quoted('\'')?),
            Some('`') => Token::Delimited(self.quoted('`')?),
            Some('@') => Token::Moment(self.moment()?),
            Some('"') => return Err(Error::syntax(position, "write a string between single quotes")),
            Some(other) => {
                let symbol = SYMBOLS.into_iter().find(|symbol| self.rest.starts_with(symbol));
                let symbol =
                    symbol.ok_or_else(|| Error::syntax(position, format!("unexpected character {other:?}")))?;
                self.take(symbol.len());
                Token::Symbol(symbol)
            }
        };
        Ok((token, position))
    }

    fn position(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at_checked(length).unwrap_or((self.rest, ""));
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        loop {
            self.rest = self.rest.trim_start();
            if let Some(comment) = self.rest.strip_prefix("//") {
                self.rest = comment.split_once(['\n', '\r']).map_or("", |(_, rest)| rest);
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let end = comment.split_once("*/");
                self.rest = end.ok_or_else(|| Error::syntax(self.position(), "this comment needs a closing `*/`"))?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn number(&mut self) -> Token<'t> {
        let digits = |from: usize| self.rest.bytes().skip(from).take_while(u8::is_ascii_digit).count();
        let whole = digits(0);
        let length = match self.rest.as_bytes().get(whole) {
            Some(b'.') if digits(whole + 1) > 0 => whole + 1 + digits(whole + 1),
            Some(b'L') => whole + 1,
            _ => whole,
        };
        Token::Number(self.take(length))
    }

    fn moment(&mut self) -> Result<Moment, Error> {
        let position = self.position();
        let kind = if self.rest.starts_with("@T") { MomentKind::Time } else { MomentKind::DateTime };
        self.take(if kind == MomentKind::Time { 2 } else { 1 });
        let (mut moment, length) = Moment::scan(self.rest, kind)
            .ok_or_else(|| Error::syntax(position, "expected a date or time such as @2024-02-29 or @T14:30"))?;
        if !self.take(length).contains('T') && kind == MomentKind::DateTime {
            moment.kind = MomentKind::Date;
        }
        Ok(moment)
    }

    fn quoted(&mut self, quote: char) -> Result<String, Error> {
        let position = self.position();
        let mut out = String::new();
        self.take(1);
        loop {
            let Some(stop) = self.rest.find([quote, '\\']) else {
                return Err(Error::syntax(position, format!("this text needs a closing {quote}")));
            };
            out.push_str(self.take(stop));
            if self.take(1) != "\\" {
                return Ok(out);
            }
            match unescape(self.rest) {
                Some((letter, length)) => {
                    out.push(letter);
                    self.take(length);
                }
                None if self.rest.starts_with('u') => {
                    return Err(Error::syntax(self.position() - 1, "`\\u` needs four hexadecimal digits"));
                }
                // Published patterns write `\d` and `\.` with one backslash, and mean it to stay.
                None => out.push('\\'),
            }
        }
    }
}

/// The character that the text after a backslash stands for, and how many bytes say so.
pub(crate) fn unescape(text: &str) -> Option<(char, usize)> {
    let unit = |from: usize| {
        let digits = text.get(from..from + 4).filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let letter = match text.chars().next()? {
        same @ ('\'' | '"' | '`' | '\\' | '/') => same,
        'f' => '\u{c}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => {
            let first = unit(1)?;
            let second = unit(7).filter(|_| text.get(5..7) == Some("\\u"));
            let letter = char::decode_utf16([first, second.unwrap_or(0)]).next()?.ok()?;
            return Some((letter, if letter.len_utf16() == 2 { 11 } else { 5 }));
        }
        _ => return None,
    };
    Some((letter, 1))
}
