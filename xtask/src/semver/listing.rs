//! The public names of generated code with their types, and the text in which they are kept.
//!
//! A line is either `path = path`, a second name of a type, or a type's path and its members, split by tabs. A member
//! is a name, then `: ` and its type if it has one, then its marks, each after ` @`.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use anyhow::{Result, bail, ensure};

const FORMAT: u32 = 1;

/// Paths start below `wof_fhir_models`.
#[derive(Debug, Default, PartialEq)]
pub struct Listing {
    /// Each type under its shortest public path.
    pub types: BTreeMap<String, Vec<Member>>,
    /// Every other public path, and the shortest one.
    pub aliases: BTreeMap<String, String>,
}

/// A field, variant or method, or a fact about a type, whose name is then in brackets.
#[derive(Debug, Clone, PartialEq)]
pub struct Member {
    pub name: String,
    pub ty: String,
    pub marks: Vec<Mark>,
}

/// What a profile's builder does for a field.
#[derive(Debug, Clone, PartialEq)]
pub enum Mark {
    /// `build()` does not compile without its setter.
    Needed,
    /// Its value is fixed, so it has no setter.
    Fixed,
    /// Its value is fixed, and a setter without arguments adds it.
    Switch,
    /// Its setter takes this enum.
    Codes(String),
    /// Its setter takes references to these types alone.
    To(Vec<String>),
}

/// The member of a type that users can match or construct in full, and which therefore cannot grow.
pub const EXHAUSTIVE: &str = "[exhaustive]";

impl Member {
    pub fn new(name: impl Display, ty: impl Display) -> Self {
        Self { name: name.to_string(), ty: ty.to_string(), marks: Vec::new() }
    }

    /// The same member, with each path in it replaced.
    pub fn map_paths(&self, replace: &dyn Fn(&str) -> String) -> Self {
        let mark = |mark: &Mark| match mark {
            Mark::Codes(codes) => Mark::Codes(replace(codes)),
            Mark::To(targets) => Mark::To(targets.iter().map(|target| replace(target)).collect()),
            plain => plain.clone(),
        };
        let name = if self.name.starts_with('[') { map_paths(&self.name, replace) } else { self.name.clone() };
        let ty = if self.ty.starts_with('"') { self.ty.clone() } else { map_paths(&self.ty, replace) };
        Self { name, ty, marks: self.marks.iter().map(mark).collect() }
    }

    fn parse(text: &str) -> Result<Self> {
        let (name, rest) = text.split_once(": ").unwrap_or((text, ""));
        if rest.starts_with('"') {
            return Ok(Self::new(name, rest));
        }
        let mut parts = rest.split(" @");
        let mut member = Self::new(name, parts.next().unwrap_or_default());
        for mark in parts {
            member.marks.push(match mark.split_once('=').unwrap_or((mark, "")) {
                ("needed", _) => Mark::Needed,
                ("fixed", _) => Mark::Fixed,
                ("switch", _) => Mark::Switch,
                ("codes", codes) => Mark::Codes(codes.into()),
                ("to", targets) => Mark::To(targets.split('|').map(String::from).collect()),
                _ => bail!("unknown mark `@{mark}`"),
            });
        }
        Ok(member)
    }
}

impl Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.name, if self.ty.is_empty() { "" } else { ": " }, self.ty)?;
        self.marks.iter().try_for_each(|mark| match mark {
            Mark::Needed => write!(f, " @needed"),
            Mark::Fixed => write!(f, " @fixed"),
            Mark::Switch => write!(f, " @switch"),
            Mark::Codes(codes) => write!(f, " @codes={codes}"),
            Mark::To(targets) => write!(f, " @to={}", targets.join("|")),
        })
    }
}

impl Listing {
    /// The shortest path of the type that `path` names.
    pub fn shortest<'a>(&'a self, path: &'a str) -> &'a str {
        self.aliases.get(path).map_or(path, String::as_str)
    }

    pub fn to_text(&self, commit: &str) -> String {
        let types = self.types.iter().map(|(path, members)| {
            members.iter().fold(path.clone(), |line, member| line + "\t" + &member.to_string()) + "\n"
        });
        let aliases = self.aliases.iter().map(|(alias, path)| format!("{alias} = {path}\n"));
        [heading(commit) + "\n"].into_iter().chain(types).chain(aliases).collect()
    }

    pub fn parse(text: &str, commit: &str) -> Result<Self> {
        let (mut lines, mut listing) = (text.lines(), Self::default());
        ensure!(
            lines.next() == Some(&heading(commit)),
            "not a listing of {commit} in format {FORMAT}: run `cargo xtask semver --record`"
        );
        for line in lines {
            let mut parts = line.split('\t');
            let path = parts.next().unwrap_or_default();
            if let Some((alias, path)) = path.split_once(" = ") {
                listing.aliases.insert(alias.into(), path.into());
            } else {
                listing.types.insert(path.into(), parts.map(Member::parse).collect::<Result<_>>()?);
            }
        }
        ensure!(!listing.types.is_empty(), "the listing has no types");
        Ok(listing)
    }
}

fn heading(commit: &str) -> String {
    format!("# @generated by `cargo xtask semver --record` from {commit}, format {FORMAT}. Do not edit.")
}

fn map_paths(text: &str, replace: &dyn Fn(&str) -> String) -> String {
    let is_between = |c: char| !(c.is_alphanumeric() || matches!(c, '_' | ':' | '#'));
    let piece = |piece: &str| match piece.trim_end_matches(is_between) {
        "" => piece.to_owned(),
        path => replace(path) + &piece[path.len()..],
    };
    text.split_inclusive(is_between).map(piece).collect()
}
