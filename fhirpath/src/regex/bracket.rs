//! The parts of a pattern that stand for one character: escapes, and classes in brackets.

use super::class::{self, Set};
use super::parse::{MAX_DEPTH, Parser, invalid, unsupported};
use crate::Error;

/// What an escape or a class's member stands for. Only a letter can be an end of a range.
pub(super) enum Member {
    Letter(char),
    Set(Set),
}

impl Parser<'_> {
    pub(super) fn set_of(&self, member: Member) -> Set {
        match member {
            Member::Letter(letter) => Set::Range(letter, letter, self.flags.case()),
            Member::Set(set) => set,
        }
    }

    /// What follows a `[`. As in Java, `^` negates all of it, and `&&` binds less tightly than a union.
    pub(super) fn bracket(&mut self, depth: usize) -> Result<Set, Error> {
        if depth > MAX_DEPTH {
            return Err(unsupported("more than 32 nested groups and classes"));
        }
        if depth > 0 && self.is_at_posix_name() {
            return Err(unsupported(r"`[:name:]` (Java reads it as single letters; write `\p{Alpha}` or its like)"));
        }
        let (negated, mut sides, mut members) = (self.eat("^"), Vec::new(), Vec::new());
        while members.is_empty() || !self.eat("]") {
            if self.eat("&&") {
                if members.is_empty() || self.rest.starts_with([']', '&']) {
                    return Err(unsupported("`&&` with nothing on one side"));
                }
                sides.push(Set::Union(std::mem::take(&mut members)));
            } else if self.eat("[") {
                members.push(self.bracket(depth + 1)?);
            } else if self.rest.starts_with("-[") && !members.is_empty() {
                return Err(unsupported(
                    "`-[` in a class (a subtraction in XML Schema, a union in Java; write `&&[^`)",
                ));
            } else if self.eat(r"\Q") {
                let quoted = self.quoted();
                members.extend(quoted.chars().map(|letter| self.set_of(Member::Letter(letter))));
                if self.rest.starts_with('-') && !self.rest.starts_with("-]") {
                    return Err(unsupported(r"a range that starts in `\Q…\E`"));
                }
            } else {
                members.push(self.range()?);
            }
        }
        sides.push(Set::Union(members));
        Ok(Set::Intersection(sides).negated_if(negated))
    }

    fn is_at_posix_name(&self) -> bool {
        let name = self.rest.strip_prefix(':').map(|rest| rest.strip_prefix('^').unwrap_or(rest));
        name.is_some_and(|name| {
            name.starts_with(char::is_alphabetic) && name.trim_start_matches(char::is_alphabetic).starts_with(":]")
        })
    }

    /// One member of a class, or the range that it starts.
    fn range(&mut self) -> Result<Set, Error> {
        match self.member()? {
            Member::Letter(first) if !self.rest.starts_with("-]") && !self.rest.starts_with("-[") && self.eat("-") => {
                match self.member()? {
                    Member::Letter(last) if first <= last => Ok(Set::Range(first, last, self.flags.case())),
                    Member::Letter(_) => Err(invalid("a range of characters runs backwards")),
                    other => Ok(Set::Union(
                        [Member::Letter(first), Member::Letter('-'), other].map(|m| self.set_of(m)).into(),
                    )),
                }
            }
            member => Ok(self.set_of(member)),
        }
    }

    fn member(&mut self) -> Result<Member, Error> {
        match self.next()? {
            '\\' => self.escape(),
            letter => Ok(Member::Letter(letter)),
        }
    }

    /// What follows a `\Q`, up to `\E` or the end.
    pub(super) fn quoted(&mut self) -> String {
        let (quoted, rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
        self.rest = rest;
        quoted.to_owned()
    }

    /// What follows a backslash.
    pub(super) fn escape(&mut self) -> Result<Member, Error> {
        let kind = self.next()?;
        if let Some(set) = class::shorthand(kind.to_ascii_lowercase()) {
            return Ok(Member::Set(set.negated_if(kind.is_ascii_uppercase())));
        }
        Ok(Member::Letter(match kind {
            'p' | 'P' => return Ok(Member::Set(self.property()?.negated_if(kind == 'P'))),
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\u{c}',
            'a' => '\u{7}',
            'e' => '\u{1b}',
            'c' => character(u32::from(self.next()?) ^ 64)?,
            '0' => self.octal()?,
            'x' => character(self.hex(2)?)?,
            'u' => self.utf16()?,
            '1'..='9' | 'k' => return Err(unsupported("a back-reference")),
            _ if kind.is_ascii_alphanumeric() => return Err(unsupported(&format!("the escape `\\{kind}`"))),
            _ => kind,
        }))
    }

    fn property(&mut self) -> Result<Set, Error> {
        let name = if self.eat("{") { self.until("}")?.to_owned() } else { self.next()?.into() };
        let unknown = || unsupported("a `\\p{…}` that is no general category, POSIX class or common Unicode property");
        class::property(&name, self.flags.case()).ok_or_else(unknown)
    }

    fn octal(&mut self) -> Result<char, Error> {
        let most = if self.rest.starts_with(['0', '1', '2', '3']) { 3 } else { 2 };
        let length = self.rest.bytes().take(most).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        character(u32::from_str_radix(digits, 8).unwrap_or(u32::MAX))
    }

    /// `\uD83D\uDE00` is one character.
    fn utf16(&mut self) -> Result<char, Error> {
        let first = self.hex(4)?;
        if (0xd800..0xdc00).contains(&first)
            && self.eat(r"\u")
            && let second @ 0xdc00..0xe000 = self.hex(4)?
        {
            return character(0x10000 + ((first - 0xd800) << 10) + (second - 0xdc00));
        }
        character(first)
    }

    fn hex(&mut self, length: usize) -> Result<u32, Error> {
        let digits = if self.eat("{") {
            self.until("}")?
        } else {
            let (digits, rest) = self.rest.split_at_checked(length).unwrap_or(("", self.rest));
            self.rest = rest;
            digits
        };
        u32::from_str_radix(digits, 16).map_err(|_| invalid("an escape names no character"))
    }
}

fn character(code: u32) -> Result<char, Error> {
    char::from_u32(code).ok_or_else(|| match code {
        0xd800..0xe000 => unsupported("half of a surrogate pair"),
        _ => invalid("an escape names no character"),
    })
}
