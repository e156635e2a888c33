//! A pattern's text to its tree, by the syntax of Java's `Pattern`. A brace that starts no repeat is itself.

use super::bracket::Member;
use super::class::{self, Case, Class, Set};
use crate::Error;

pub(super) const MAX_DEPTH: usize = 32;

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
    /// Matches in the first way that it can, and is never tried in another.
    Atomic(Box<Tree>),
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
    /// The end, or before a line break that ends the text.
    LastLineEnd,
    LineStart,
    LineEnd,
    WordEdge(bool),
}

pub(super) fn parse(pattern: &str, flags: &str) -> Result<Parsed, Error> {
    let mut parser = Parser { rest: pattern, flags: Flags::default(), classes: Vec::new(), groups: Vec::new() };
    // FHIRPath's own `i` covers all of Unicode. In a pattern, Java's `(?i)` needs `u` for that.
    parser.flags.unicode_case = flags.contains('i');
    parser.flags.set(flags)?;
    let tree = parser.either(0)?;
    if !parser.rest.is_empty() {
        return Err(invalid("a `)` closes no group"));
    }
    Ok(Parsed { tree, classes: parser.classes, groups: parser.groups })
}

pub(super) fn invalid(why: &str) -> Error {
    Error::execution(format!("the regular expression is not valid: {why}"))
}

pub(super) fn unsupported(what: &str) -> Error {
    Error::unknown(format!("the regular expression uses {what}, which is not supported"))
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    any_case: bool,
    unicode_case: bool,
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
                'u' => self.unicode_case = on,
                'm' => self.lines = on,
                's' => self.dot_stops_at_line = !on,
                _ => return Err(unsupported("a flag other than `i`, `u`, `m` and `s`")),
            }
        }
        Ok(())
    }

    pub(super) fn case(self) -> Case {
        match (self.any_case, self.unicode_case) {
            (false, _) => Case::Exact,
            (true, false) => Case::AnyAscii,
            (true, true) => Case::Any,
        }
    }
}

pub(super) struct Parser<'p> {
    pub(super) rest: &'p str,
    pub(super) flags: Flags,
    classes: Vec<Class>,
    groups: Vec<Option<String>>,
}

impl<'p> Parser<'p> {
    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next(&mut self) -> Result<char, Error> {
        let mut letters = self.rest.chars();
        let letter = letters.next().ok_or_else(|| invalid("it ends too soon"))?;
        self.rest = letters.as_str();
        Ok(letter)
    }

    pub(super) fn until(&mut self, end: &str) -> Result<&'p str, Error> {
        let (inside, rest) = self.rest.split_once(end).ok_or_else(|| invalid("it ends too soon"))?;
        self.rest = rest;
        Ok(inside)
    }

    fn class(&mut self, set: Set) -> Tree {
        self.classes.push(Class::new(set));
        Tree::Class(self.classes.len() - 1)
    }

    fn letter(&mut self, letter: char) -> Tree {
        self.class(self.set_of(Member::Letter(letter)))
    }

    fn either(&mut self, depth: usize) -> Result<Tree, Error> {
        if depth > MAX_DEPTH {
            return Err(unsupported("more than 32 nested groups"));
        }
        let mut branches = Vec::new();
        loop {
            let mut parts = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = if self.eat(r"\Q") {
                    // A repeat after the quotation is of its last letter alone.
                    let mut letters: Vec<_> = self.quoted().chars().map(|letter| self.letter(letter)).collect();
                    let last = letters.pop().ok_or_else(|| unsupported(r"an empty `\Q\E`"))?;
                    parts.append(&mut letters);
                    last
                } else {
                    self.atom(depth)?
                };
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
        let possessive = self.eat("+");
        let repeat = Tree::Repeat { min, max, greedy: possessive || !self.eat("?"), inner: Box::new(atom) };
        if self.quantifier().is_some() {
            return Err(invalid("a repeat follows another: put the first in a group"));
        }
        Ok(if possessive { Tree::Atomic(Box::new(repeat)) } else { repeat })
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
        if self.rest.starts_with(r"\b{g") {
            return Err(unsupported("a grapheme boundary"));
        }
        let anchors = [
            ("^", if self.flags.lines { Anchor::LineStart } else { Anchor::Start }),
            ("$", if self.flags.lines { Anchor::LineEnd } else { Anchor::LastLineEnd }),
            (r"\A", Anchor::Start),
            (r"\z", Anchor::End),
            (r"\Z", Anchor::LastLineEnd),
            (r"\b", Anchor::WordEdge(true)),
            (r"\B", Anchor::WordEdge(false)),
        ];
        if let Some((_, anchor)) = anchors.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            return Ok(Tree::Anchor(anchor));
        }
        Ok(match self.next()? {
            '(' => self.group(depth + 1)?,
            '[' => {
                let set = self.bracket(0)?;
                self.class(set)
            }
            '.' if self.flags.dot_stops_at_line => self.class(Set::Having(|c| !class::ends_line(c))),
            '.' => self.class(Set::Having(|_| true)),
            '\\' if self.eat("R") => {
                let both = Tree::Sequence(vec![self.letter('\r'), self.letter('\n')]);
                Tree::Either(vec![both, self.class(Set::Having(class::is_vertical_space))])
            }
            '\\' => {
                let member = self.escape()?;
                self.class(self.set_of(member))
            }
            '*' | '+' | '?' => return Err(invalid("a repeat has nothing before it")),
            '{' if self.rest.starts_with(|c: char| c == ',' || c.is_ascii_digit()) => {
                return Err(invalid("a repeat is written `{n}`, `{n,}` or `{n,m}`, after what it repeats"));
            }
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
            Tree::Atomic(Box::new(self.either(depth)?))
        } else if self.eat("?") {
            let (letters, rest) = self.rest.split_at(self.rest.find([':', ')']).unwrap_or(self.rest.len()));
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
}
