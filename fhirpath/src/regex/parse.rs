//! A pattern's text to its tree. A backslash before any punctuation is that character, and so is a stray brace.

use super::class::{self, Class, Member};
use crate::Error;

const MAX_DEPTH: usize = 32;

pub(super) struct Parsed {
    pub(super) tree: Tree,
    pub(super) classes: Vec<Class>,
    pub(super) groups: Vec<Option<String>>,
}

pub(super) enum Tree {
    /// An index in [`Parsed::classes`].
    Class(usize),
    Anchor(Anchor),
    Sequence(Vec<Tree>),
    Either(Vec<Tree>),
    Capture(usize, Box<Tree>),
    Look {
        behind: bool,
        wanted: bool,
        inner: Box<Tree>,
    },
    Repeat {
        min: usize,
        max: Option<usize>,
        greedy: bool,
        inner: Box<Tree>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    End,
    LineStart,
    LineEnd,
    WordEdge(bool),
}

pub(super) fn parse(pattern: &str, flags: &str) -> Result<Parsed, Error> {
    let mut parser = Parser { rest: pattern, flags: Flags::default(), classes: Vec::new(), groups: Vec::new() };
    parser.flags.set(flags)?;
    let tree = parser.either(0)?;
    if !parser.rest.is_empty() {
        return Err(invalid("a `)` closes no group"));
    }
    Ok(Parsed { tree, classes: parser.classes, groups: parser.groups })
}

fn invalid(why: &str) -> Error {
    Error::execution(format!("the regular expression is not valid: {why}"))
}

pub(super) fn unsupported(what: &str) -> Error {
    Error::unknown(format!("the regular expression uses {what}, which is not supported"))
}

#[derive(Clone, Copy, Default)]
struct Flags {
    any_case: bool,
    lines: bool,
    dot_stops_at_line: bool,
}

impl Flags {
    fn set(&mut self, letters: &str) -> Result<(), Error> {
        let mut on = true;
        for letter in letters.chars() {
            match letter {
                '-' => on = false,
                'i' => self.any_case = on,
                'm' => self.lines = on,
                's' => self.dot_stops_at_line = !on,
                'u' => {}
                _ => return Err(unsupported("a flag other than `i`, `m` and `s`")),
            }
        }
        Ok(())
    }
}

struct Parser<'p> {
    rest: &'p str,
    flags: Flags,
    classes: Vec<Class>,
    groups: Vec<Option<String>>,
}

impl<'p> Parser<'p> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<char, Error> {
        let mut letters = self.rest.chars();
        let letter = letters.next().ok_or_else(|| invalid("it ends too soon"))?;
        self.rest = letters.as_str();
        Ok(letter)
    }

    fn until(&mut self, end: &str) -> Result<&'p str, Error> {
        let (inside, rest) = self.rest.split_once(end).ok_or_else(|| invalid("it ends too soon"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn class(&mut self, members: Vec<Member>, negated: bool) -> Tree {
        self.classes.push(Class::new(members, negated, self.flags.any_case));
        Tree::Class(self.classes.len() - 1)
    }

    fn letter(&mut self, letter: char) -> Tree {
        self.class(vec![Member::Range(letter, letter)], false)
    }

    fn either(&mut self, depth: usize) -> Result<Tree, Error> {
        if depth > MAX_DEPTH {
            return Err(unsupported("more than 32 nested groups"));
        }
        let mut branches = Vec::new();
        loop {
            let mut parts = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom(depth)?;
                parts.push(self.repeated(atom)?);
            }
            branches.push(Tree::Sequence(parts));
            if !self.eat("|") {
                return Ok(Tree::Either(branches));
            }
        }
    }

    fn repeated(&mut self, atom: Tree) -> Result<Tree, Error> {
        let Some((min, max)) = self.quantifier() else { return Ok(atom) };
        if max.is_some_and(|max| max < min) {
            return Err(invalid("a repeat's minimum is above its maximum"));
        }
        if self.eat("+") {
            return Err(unsupported("a possessive repeat"));
        }
        Ok(Tree::Repeat { min, max, greedy: !self.eat("?"), inner: Box::new(atom) })
    }

    fn quantifier(&mut self) -> Option<(usize, Option<usize>)> {
        let simple = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, bounds)) = simple.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            return Some(bounds);
        }
        let inside = self.rest.strip_prefix('{')?;
        let (bounds, rest) = inside.split_at(inside.find(|c: char| !c.is_ascii_digit() && c != ',')?);
        let (min, max) = bounds.split_once(',').unwrap_or((bounds, bounds));
        let bounds = (min.parse().ok()?, if max.is_empty() { None } else { Some(max.parse().ok()?) });
        self.rest = rest.strip_prefix('}')?;
        Some(bounds)
    }

    fn atom(&mut self, depth: usize) -> Result<Tree, Error> {
        let anchors = [
            ("^", if self.flags.lines { Anchor::LineStart } else { Anchor::Start }),
            ("$", if self.flags.lines { Anchor::LineEnd } else { Anchor::End }),
            (r"\A", Anchor::Start),
            (r"\z", Anchor::End),
            (r"\Z", Anchor::End),
            (r"\b", Anchor::WordEdge(true)),
            (r"\B", Anchor::WordEdge(false)),
        ];
        if let Some((_, anchor)) = anchors.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            return Ok(Tree::Anchor(anchor));
        }
        Ok(match self.next()? {
            '(' => self.group(depth + 1)?,
            '[' => self.bracket()?,
            '.' if self.flags.dot_stops_at_line => {
                self.class(vec![Member::Range('\n', '\n'), Member::Range('\r', '\r')], true)
            }
            '.' => self.class(Vec::new(), true),
            '\\' if self.eat("Q") => Tree::Sequence(self.until(r"\E")?.chars().map(|c| self.letter(c)).collect()),
            '\\' => {
                let member = self.escape()?;
                self.class(vec![member], false)
            }
            '*' | '+' | '?' => return Err(invalid("a repeat has nothing before it")),
            letter => self.letter(letter),
        })
    }

    fn group(&mut self, depth: usize) -> Result<Tree, Error> {
        let outer = self.flags;
        let looks = [("?=", false, true), ("?!", false, false), ("?<=", true, true), ("?<!", true, false)];
        let tree = if let Some((_, behind, wanted)) = looks.into_iter().find(|(opening, ..)| self.eat(opening)) {
            Tree::Look { behind, wanted, inner: Box::new(self.either(depth)?) }
        } else if self.eat("?<") || self.eat("?P<") {
            let name = self.until(">")?;
            self.capture(Some(name.to_owned()), depth)?
        } else if self.eat("?>") {
            return Err(unsupported("an atomic group"));
        } else if self.eat("?") {
            let (letters, rest) = self.rest.split_at(self.rest.find([':', ')']).unwrap_or(0));
            self.rest = rest;
            self.flags.set(letters)?;
            if self.next()? == ')' {
                // These flags last to the end of the group around them.
                return Ok(Tree::Sequence(Vec::new()));
            }
            self.either(depth)?
        } else {
            self.capture(None, depth)?
        };
        self.flags = outer;
        if self.eat(")") { Ok(tree) } else { Err(invalid("a group is not closed")) }
    }

    fn capture(&mut self, name: Option<String>, depth: usize) -> Result<Tree, Error> {
        self.groups.push(name);
        Ok(Tree::Capture(self.groups.len(), Box::new(self.either(depth)?)))
    }

    fn bracket(&mut self) -> Result<Tree, Error> {
        let (negated, mut members) = (self.eat("^"), Vec::new());
        while members.is_empty() || !self.eat("]") {
            if self.rest.starts_with("&&") || self.rest.starts_with("-[") && !self.rest.starts_with("-[]") {
                return Err(unsupported("an operation on character classes"));
            }
            let member = self.member()?;
            match member {
                Member::Range(first, _)
                    if !self.rest.starts_with("-]") && !self.rest.starts_with("-[") && self.eat("-") =>
                {
                    match self.member()? {
                        Member::Range(last, _) if first <= last => members.push(Member::Range(first, last)),
                        Member::Range(..) => return Err(invalid("a range of characters runs backwards")),
                        other => members.extend([member, Member::Range('-', '-'), other]),
                    }
                }
                _ => members.push(member),
            }
        }
        Ok(self.class(members, negated))
    }

    fn member(&mut self) -> Result<Member, Error> {
        match self.next()? {
            '\\' => self.escape(),
            letter => Ok(Member::Range(letter, letter)),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Result<Member, Error> {
        let kind = self.next()?;
        let having = |name: &str| {
            let property = class::property(name).ok_or_else(|| unsupported("a rare Unicode property"))?;
            Ok(Member::Having(property, kind.is_ascii_lowercase()))
        };
        let letter = match kind {
            'd' | 'D' => return having("Digit"),
            's' | 'S' => return having("Space"),
            'w' | 'W' => return having("Word"),
            'p' | 'P' if self.eat("{") => return having(self.until("}")?),
            'p' | 'P' => return having(self.next()?.encode_utf8(&mut [0; 4])),
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'f' => '\u{c}',
            'v' => '\u{b}',
            'x' | 'u' => self.code_point(if kind == 'x' { 2 } else { 4 })?,
            '1'..='9' | 'k' => return Err(unsupported("a back-reference")),
            _ if kind.is_ascii_alphanumeric() => return Err(unsupported(&format!("the escape `\\{kind}`"))),
            _ => kind,
        };
        Ok(Member::Range(letter, letter))
    }

    fn code_point(&mut self, length: usize) -> Result<char, Error> {
        let digits = if self.eat("{") {
            self.until("}")?
        } else {
            let (digits, rest) = self.rest.split_at_checked(length).unwrap_or(("", self.rest));
            self.rest = rest;
            digits
        };
        let letter = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        letter.ok_or_else(|| invalid("an escape names no character"))
    }
}
