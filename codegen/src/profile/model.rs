//! A guide's Rust types as plain data: every name is settled and every choice is made.

use std::collections::BTreeMap;

use wof_fhir_runtime::__private::{Json, Rules};

use crate::base::{self, Release};
use crate::load::split_canonical;
use crate::resolve::Resolved;

/// One Rust module of profile types.
#[derive(Default)]
pub struct Module<'a> {
    /// One for each package in it; a guide that spans releases has several.
    pub units: Vec<Unit<'a>>,
    pub profiles: Vec<Profile<'a>>,
    /// The enums of its required bindings, by name.
    pub enums: BTreeMap<String, base::ValueSet>,
    /// The earlier names of the profiles that were renamed.
    pub renamed: Vec<crate::name::Former>,
}

impl Module<'_> {
    /// The Rust name of a profile's type; for a plain URL, that of its newest version.
    pub fn type_of(&self, canonical: &str) -> Option<&str> {
        let (url, version) = split_canonical(canonical);
        let mut copies = self.profiles.iter().filter(|profile| profile.source.url == url);
        let exact = copies.clone().find(|profile| Some(profile.source.version.as_str()) == version);
        exact.or_else(|| copies.find(|profile| profile.is_newest)).map(|profile| profile.name.as_str())
    }
}

/// What one package's types look their URLs up in.
pub struct Unit<'a> {
    pub release: &'a Release,
    /// The name of its static `Guide`.
    pub name: String,
    /// The definitions that have no type, and the value sets.
    pub text: String,
}

/// One profile's types, which share a file.
pub struct Profile<'a> {
    pub source: &'a Resolved,
    pub name: String,
    pub module: String,
    /// Its index in [`Module::units`].
    pub unit: usize,
    pub is_newest: bool,
    /// The Rust names of its ancestors, nearest first.
    pub parents: Vec<String>,
    /// Its own struct first.
    pub structs: Vec<Struct<'a>>,
    pub choices: Vec<Choice<'a>>,
    /// Enums of [`Module::enums`] under the names of the elements that use them.
    pub aliases: Vec<(String, String)>,
    /// The methods that its released structs have gained.
    pub additions: Vec<super::Addition<'a>>,
}

pub struct Struct<'a> {
    pub name: String,
    /// The id of the element that it stands for.
    pub id: String,
    /// The name or path of its base type.
    pub base: String,
    /// The rules that no field carries.
    pub rules: Rules,
    pub fields: Vec<Field<'a>>,
}

#[derive(Clone)]
pub struct Field<'a> {
    pub name: String,
    pub id: String,
    pub element: String,
    pub slice: Option<String>,
    pub shape: Shape,
    pub min: u32,
    pub max: Option<u32>,
    pub ty: Type<'a>,
    /// The rules that its shape and type do not carry.
    pub rules: Rules,
    pub fill: Fill,
    /// The resource types that its setter takes references to.
    pub refers_to: Vec<String>,
    /// The enum that its setter takes beside its type.
    pub codes: Option<Codes>,
    /// Whether it is the value of the primitive that its struct stands for.
    pub primitive_value: bool,
    /// Whether its signature is older than its rules, so that only `build()` and the readers enforce those.
    pub is_loose: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    One,
    Optional,
    List,
    NonEmpty,
}

/// What a builder does when a field is not given.
#[derive(Clone, PartialEq)]
pub enum Fill {
    No,
    /// Its value is fixed, and the derive sees that.
    Settled,
    /// It makes the value that the rules state, which a setter can replace.
    Stated,
    /// It makes this value, which a setter can replace.
    Default(Json),
}

#[derive(Clone)]
pub enum Type<'a> {
    /// What the base type has in this field.
    Inherited(&'a base::Type, &'a base::Field),
    /// A base type, by its name or path.
    Base(String),
    /// A text primitive that holds an enum.
    Coded(Codes),
    /// A struct or an enum of the same file.
    Nested(String),
    /// Another profile's type.
    Profile(String),
}

#[derive(Clone)]
pub enum Codes {
    /// The release's enum for the value set with this URL.
    Core(String),
    /// An alias in the same file.
    Own(String),
}

/// A choice, or a resource, narrowed to some types.
pub struct Choice<'a> {
    pub name: String,
    pub id: String,
    /// Each FHIR type's name, and its Rust type.
    pub variants: Vec<(String, Type<'a>)>,
}
