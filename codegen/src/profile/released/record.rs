//! The record of a module's released types: each name and signature that users' code may rely on, one a line.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::profile::{Codes, Field, Fill, Module, Profile, Shape, Type};

const FORMAT: &str = "format 1";
const SHAPES: [(Shape, &str); 4] =
    [(Shape::One, "1"), (Shape::Optional, "?"), (Shape::List, "*"), (Shape::NonEmpty, "+")];

/// The signatures of a module's types at a release, by the name of each profile's type.
#[derive(Default)]
pub struct Record(BTreeMap<String, Entry>);

/// What is recorded of one profile.
#[derive(Default)]
pub(super) struct Entry {
    /// Its module, parents, enums and choices. These are only compared.
    facts: BTreeSet<String>,
    pub fields: Vec<Signature>,
}

/// What a field's accessor gives and its setter takes.
#[derive(Default, PartialEq)]
pub(super) struct Signature {
    /// The name of its struct.
    pub owner: String,
    pub id: String,
    pub name: String,
    pub shape: Option<Shape>,
    /// `base:`, `coded:`, `nested:` or `profile:` and a name; empty for the base type's own.
    pub ty: String,
    /// `settled`, `stated` or `default`; empty if it is not filled in.
    pub fill: String,
    pub codes: String,
    pub refers_to: Vec<String>,
}

impl Record {
    /// The record of a module as it is now.
    pub fn of(module: &Module<'_>) -> Self {
        Self(module.profiles.iter().map(|profile| (profile.name.clone(), Entry::of(profile))).collect())
    }

    /// Reads what `Display` wrote.
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.starts_with('#'));
        if lines.next().is_none_or(|(line, _)| line != FORMAT) {
            return Err(Error::new(ErrorKind::Unsupported, format!("this generator reads only `{FORMAT}`")));
        }
        let (mut entries, mut owner) = (Vec::<(String, Entry)>::new(), "");
        for (line, number) in lines {
            let malformed = || Error::new(ErrorKind::Malformed, format!("line {number} is not part of a record"));
            match (line.trim_start().split_once(' ').ok_or_else(malformed)?, entries.last_mut()) {
                (("profile", name), _) => entries.push((name.into(), Entry::default())),
                (("struct", name), Some(_)) => owner = name,
                (("has", fact), Some((_, entry))) => drop(entry.facts.insert(fact.into())),
                ((id, rest), Some((_, entry))) => {
                    entry.fields.push(Signature::parse(owner, id, rest).ok_or_else(malformed)?);
                }
                (_, None) => return Err(malformed()),
            }
        }
        Ok(Self(entries.into_iter().collect()))
    }

    /// Fails if the module lacks something that is recorded, or has a field more in a recorded struct.
    pub fn verify(&self, module: &Module<'_>) -> Result<()> {
        let (now, mut broken) = (Self::of(module), Vec::new());
        for (name, released) in &self.0 {
            let Some(now) = now.0.get(name) else {
                broken.push(format!("{name} is gone"));
                continue;
            };
            broken.extend(released.facts.difference(&now.facts).map(|fact| format!("{name} lost its {fact}")));
            let changed = released.fields.iter().filter(|field| !now.fields.contains(field));
            broken.extend(changed.map(|field| format!("{name} no longer has `{field}`")));
            let added = now.fields.iter().filter(|field| released.has_struct(&field.owner));
            let added = added.filter(|field| !released.fields.contains(field));
            broken.extend(added.map(|field| format!("{name} now has `{field}`")));
        }
        match broken.is_empty() {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::Definition, format!("released types changed:\n{}", broken.join("\n")))),
        }
    }

    pub(super) fn entry(&self, type_name: &str) -> Option<&Entry> {
        self.0.get(type_name)
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# Written by `cargo xtask gen --record` at a release. The generator keeps these signatures.")?;
        writeln!(f, "{FORMAT}")?;
        for (name, entry) in &self.0 {
            writeln!(f, "profile {name}")?;
            entry.facts.iter().try_for_each(|fact| writeln!(f, " has {fact}"))?;
            for fields in entry.fields.chunk_by(|a, b| a.owner == b.owner) {
                fields.first().iter().try_for_each(|first| writeln!(f, " struct {}", first.owner))?;
                fields.iter().try_for_each(|field| writeln!(f, "  {field}"))?;
            }
        }
        Ok(())
    }
}

impl Entry {
    fn of(profile: &Profile<'_>) -> Self {
        let mut facts = BTreeSet::from([format!("url {}", profile.source.url), format!("module {}", profile.module)]);
        facts.extend(profile.parents.iter().map(|parent| format!("parent {parent}")));
        facts.extend(profile.aliases.iter().map(|(alias, name)| format!("enum {alias} = {name}")));
        facts.extend(profile.choices.iter().map(|choice| {
            let variants: Vec<_> = choice.variants.iter().map(|(_, ty)| type_text(ty)).collect();
            format!("choice {} = {}", choice.name, variants.join(" "))
        }));
        facts.extend(profile.additions.iter().map(|added| format!("method {}::{}", added.owner, added.field.name)));
        let structs = profile.structs.iter();
        let fields = structs.flat_map(|made| made.fields.iter().map(|field| Signature::of(&made.name, field)));
        Self { facts, fields: fields.collect() }
    }

    pub fn has_struct(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.owner == name)
    }

    /// The field for an element or a slice. The structs of one choice's types have ids in common, and those give none.
    pub fn field(&self, id: &str) -> Option<&Signature> {
        let mut fields = self.fields.iter().filter(|field| field.id == id);
        fields.next().filter(|_| fields.next().is_none())
    }

    /// Whether one of its nested types or enums has this name.
    pub fn uses(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.owner == name || field.own_name() == Some(name))
    }
}

impl Signature {
    pub fn of(owner: &str, field: &Field<'_>) -> Self {
        let fill = match field.fill {
            Fill::No => "",
            Fill::Settled => "settled",
            Fill::Stated => "stated",
            Fill::Default(_) => "default",
        };
        Self {
            owner: owner.into(),
            id: field.id.clone(),
            name: field.name.clone(),
            shape: Some(field.shape),
            ty: type_text(&field.ty),
            fill: fill.into(),
            codes: field.codes.as_ref().map(codes_text).unwrap_or_default(),
            refers_to: field.refers_to.clone(),
        }
    }

    fn parse(owner: &str, id: &str, rest: &str) -> Option<Self> {
        let mut words = rest.split(' ');
        let (name, shape) = (words.next()?.into(), words.next()?);
        let shape = Some(SHAPES.iter().find(|(_, sign)| *sign == shape)?.0);
        let mut signature = Self { owner: owner.into(), id: id.into(), name, shape, ..Self::default() };
        for word in words {
            match word.split_once('=')? {
                ("type", text) => signature.ty = text.into(),
                ("fill", text) => signature.fill = text.into(),
                ("codes", text) => signature.codes = text.into(),
                ("to", text) => signature.refers_to = text.split(',').map(String::from).collect(),
                _ => return None,
            }
        }
        Some(signature)
    }

    /// Whether its type is one of FHIR's own.
    pub fn is_plain(&self) -> bool {
        self.ty.is_empty() || self.ty.starts_with("base:")
    }

    /// The name of the type or enum that its file declares for it.
    pub fn own_name(&self) -> Option<&str> {
        let nested = self.ty.strip_prefix("nested:").or_else(|| self.ty.strip_prefix("coded:own:"));
        nested.or_else(|| self.codes.strip_prefix("own:"))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = SHAPES.iter().find(|(shape, _)| Some(*shape) == self.shape).map_or("", |(_, sign)| sign);
        write!(f, "{} {} {sign}", self.id, self.name)?;
        let settings =
            [("type", &self.ty), ("fill", &self.fill), ("codes", &self.codes), ("to", &self.refers_to.join(","))];
        settings.iter().filter(|(_, text)| !text.is_empty()).try_for_each(|(key, text)| write!(f, " {key}={text}"))
    }
}

fn type_text(ty: &Type<'_>) -> String {
    match ty {
        Type::Inherited(..) => String::new(),
        Type::Base(name) => format!("base:{name}"),
        Type::Coded(codes) => format!("coded:{}", codes_text(codes)),
        Type::Nested(name) => format!("nested:{name}"),
        Type::Profile(name) => format!("profile:{name}"),
    }
}

fn codes_text(codes: &Codes) -> String {
    match codes {
        Codes::Core(url) => format!("core:{url}"),
        Codes::Own(alias) => format!("own:{alias}"),
    }
}
