//! JSON's tokens, taken straight from the text.

use std::borrow::Cow;

pub use crate::syntax::Stop;
use crate::text::scan::{plain_end, plain_string};

/// A cursor on JSON text.
#[derive(Clone)]
pub struct Lexer<'a> {
    /// The whole text.
    pub text: &'a str,
    /// The offset of the next byte.
    pub at: usize,
}

impl<'a> Lexer<'a> {
    /// Starts at the top of a text.
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// The next byte that is not white space, without taking it; 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        match self.text.as_bytes().get(self.at) {
            Some(byte @ b'!'..) => *byte,
            _ => self.peek_past_space(),
        }
    }

    fn peek_past_space(&mut self) -> u8 {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n' | b'\r' | b'\t') => self.at += 1,
                Some(byte) => return *byte,
                None => return 0,
            }
        }
    }

    /// The offset of the next token.
    #[inline]
    pub fn start(&mut self) -> usize {
        self.peek();
        self.at
    }

    /// A syntax error here, with a better message for the mistakes that people make.
    #[cold]
    pub fn fault(&self, expected: &'static str) -> Stop {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let message = match rest.chars().next() {
            None if self.text.trim().is_empty() => "the input is empty",
            None => "the text ends before the JSON does: it may have been cut off",
            Some('/') if rest.starts_with("//") || rest.starts_with("/*") => "JSON has no comments: remove this one",
            Some('\'' | '“' | '”' | '‘') => "JSON's strings are in plain double quotes",
            Some('`') if rest.starts_with("```") => "this is a Markdown code fence: remove it",
            Some('\u{a0}') => "this is a no-break space: replace it with a plain one",
            _ => expected,
        };
        Stop::Syntax(self.at, message)
    }

    /// Takes the `{` or `[` that was peeked, and the closing byte if it follows. Tells whether there is a member.
    #[inline(always)]
    pub fn open(&mut self, close: u8) -> bool {
        self.at += 1;
        let empty = self.peek() == close;
        self.at += usize::from(empty);
        !empty
    }

    /// Takes the `,` or the closing byte after a member. Tells whether another follows.
    #[inline(always)]
    pub fn more(&mut self, close: u8) -> Result<bool, Stop> {
        match self.peek() {
            b',' => {
                let comma = self.at;
                self.at += 1;
                if self.peek() == close {
                    return Err(Stop::Syntax(comma, "JSON allows no trailing comma: remove it"));
                }
                Ok(true)
            }
            byte if byte == close => {
                self.at += 1;
                Ok(false)
            }
            _ => Err(self.fault(if close == b'}' { "expected `,` or `}`" } else { "expected `,` or `]`" })),
        }
    }

    /// Takes a property's name and its colon.
    #[inline]
    pub fn key(&mut self) -> Result<Cow<'a, str>, Stop> {
        if self.peek() != b'"' {
            return Err(self.fault("expected a property's name in double quotes"));
        }
        let key = self.string()?;
        self.colon().map(|()| key)
    }

    /// Takes the colon after a property's name.
    #[inline(always)]
    pub fn colon(&mut self) -> Result<(), Stop> {
        if self.peek() != b':' {
            return Err(self.fault("expected `:` after the property's name"));
        }
        self.at += 1;
        Ok(())
    }

    /// Takes the string whose `"` was peeked.
    #[inline]
    pub fn string(&mut self) -> Result<Cow<'a, str>, Stop> {
        if let Some(text) = plain_string(self.text, self.at, b' ') {
            self.at += text.len() + 2;
            return Ok(Cow::Borrowed(text));
        }
        self.escaped_string(self.at + 1).map(Cow::Owned)
    }

    #[inline(never)]
    fn escaped_string(&mut self, mut start: usize) -> Result<String, Stop> {
        let (bytes, mut out) = (self.text.as_bytes(), String::new());
        loop {
            self.at = plain_end(bytes, start);
            out.push_str(&self.text[start..self.at]);
            match bytes.get(self.at) {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(out);
                }
                Some(b'\\') => out.push(self.escape()?),
                _ => return Err(self.fault(r"a string cannot hold a raw line break or control character: write \n")),
            }
            start = self.at;
        }
    }

    fn escape(&mut self) -> Result<char, Stop> {
        let plain = match self.text.as_bytes().get(self.at + 1) {
            Some(byte @ (b'"' | b'\\' | b'/')) => char::from(*byte),
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'u') => {
                let unit = |at: usize| {
                    let digits = self.text.get(at..at + 6)?.strip_prefix("\\u").filter(|d| !d.starts_with('+'))?;
                    u16::from_str_radix(digits, 16).ok()
                };
                let units = unit(self.at).into_iter().flat_map(|first| [Some(first), unit(self.at + 6)]).flatten();
                let found = char::decode_utf16(units).next().and_then(Result::ok);
                let found =
                    found.ok_or(Stop::Syntax(self.at, r"\u needs four hex digits that give a whole character"))?;
                self.at += 6 * found.len_utf16();
                return Ok(found);
            }
            _ => return Err(Stop::Syntax(self.at, r"JSON has no such escape: write a backslash as \\")),
        };
        self.at += 2;
        Ok(plain)
    }

    /// The letters, digits and signs that come next, without taking them.
    #[inline]
    pub fn word(&self) -> &'a str {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let length = rest.bytes().take_while(|b| b.is_ascii_alphanumeric() || matches!(b, b'+' | b'-' | b'.')).count();
        &rest[..length]
    }

    /// Takes the number, `true`, `false` or `null` that was peeked, and gives its text.
    #[inline]
    pub fn bare(&mut self) -> Result<&'a str, Stop> {
        let word = self.word();
        if !matches!(word, "true" | "false" | "null") && crate::text::calendar::decimal(word).is_err() {
            return Err(self.fault(match word.bytes().next() {
                _ if matches!(word, "NaN" | "Infinity" | "-Infinity") => {
                    "JSON has no such number: leave the element out"
                }
                Some(b'0'..=b'9' | b'-' | b'+' | b'.') => {
                    "expected a JSON number such as 12 or -0.50, or text in quotes"
                }
                _ => "expected a JSON value: text in double quotes, a number, true, false, an object or a list",
            }));
        }
        self.at += word.len();
        Ok(word)
    }

    /// Takes one value of any kind, checking its syntax. It does not recurse.
    pub fn skip(&mut self) -> Result<(), Stop> {
        if self.peek() == b'"' {
            return self.string().map(drop);
        }
        let mut open = Vec::new();
        loop {
            let mut member = match self.peek() {
                byte @ (b'{' | b'[') => {
                    // In ASCII each closing bracket is two after its opening one.
                    let has_member = self.open(byte + 2);
                    open.extend(has_member.then_some(byte + 2));
                    has_member
                }
                b'"' => self.string().map(|_| false)?,
                _ => self.bare().map(|_| false)?,
            };
            while !member {
                let Some(close) = open.last() else { return Ok(()) };
                member = self.more(*close)?;
                if !member {
                    open.pop();
                }
            }
            if open.last() == Some(&b'}') {
                self.key()?;
            }
        }
    }

    /// Checks that nothing follows the value.
    pub fn end(&mut self) -> Result<(), Stop> {
        match self.peek() {
            _ if self.at >= self.text.len() => Ok(()),
            b'{' => Err(self.fault("a second value follows the first: read one resource a line as NDJSON")),
            _ => Err(self.fault("expected nothing after the JSON value")),
        }
    }
}
