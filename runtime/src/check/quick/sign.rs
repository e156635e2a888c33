//! Tests of a value against constants and lists of codes, with every name in them already turned into a field's index.

use crate::check::profile::fixed;
use crate::invariant::Type;
use crate::model::{CodeSet, FieldInfo, Node, TypeInfo, TypeKind, TypeRef};
use crate::rules::matcher::{Step, Test};
use crate::rules::{PartInfo, Scope, ValueSet};
use crate::syntax::json::Json;
use crate::text::PrimitiveType;

pub(super) enum Sign {
    All(Box<[Sign]>),
    Any(Box<[Sign]>),
    Not(Box<Sign>),
    /// The primitive has this text.
    Text(&'static str),
    /// So has the primitive in this single field.
    TextAt(usize, &'static str),
    /// Some value of this field passes.
    At(usize, Box<Sign>),
    /// It is of just the type with this name.
    Type(&'static str),
    /// It has just these fields and, if it is a primitive, no id and no extensions.
    Fields(u64),
    /// This field has so many values.
    Count(usize, usize),
    Exactly(&'static Json),
    Pattern(&'static Json),
    /// The primitive is one of these codes.
    Code(Codes),
    /// So is the Coding or Quantity with these indexes for its system and its code.
    Coding(usize, usize, Codes),
}

/// A value set.
#[derive(Clone, Copy)]
pub(super) enum Codes {
    Compiled(&'static CodeSet),
    Loaded(&'static ValueSet),
    /// That of a binding, which lets pass a code that cannot be decided.
    Bound(Option<&'static ValueSet>),
}

impl Codes {
    #[inline]
    fn contains(self, system: Option<&str>, code: &str) -> Option<bool> {
        match self {
            Self::Compiled(set) => set.contains(system, code),
            Self::Loaded(set) => set.contains(system, code),
            Self::Bound(set) => {
                Some(system != Some("") && set.is_none_or(|set| set.contains(system, code) != Some(false)))
            }
        }
    }
}

impl Sign {
    /// Whether a value passes, or `None` when that cannot be told here.
    #[inline(always)]
    pub fn test(&self, node: Node<'_>) -> Option<bool> {
        match self {
            Self::TextAt(field, text) => Some(node.holder()?.text_at(*field) == Some(text)),
            _ => self.test_any_kind(node),
        }
    }

    fn test_any_kind(&self, node: Node<'_>) -> Option<bool> {
        Some(match self {
            Self::All(signs) => !some(signs.iter().map(|sign| Some(!sign.test(node)?)))?,
            Self::Any(signs) => some(signs.iter().map(|sign| sign.test(node)))?,
            Self::Not(sign) => !sign.test(node)?,
            Self::Text(text) => node.text() == Some(text),
            Self::TextAt(..) => self.test(node)?,
            Self::At(field, sign) => some(node.holder()?.field(*field).values().map(|value| sign.test(value)))?,
            Self::Type(name) => node.type_name() == *name,
            Self::Fields(mask) => node.holder().map_or(0, |holder| holder.present()) == *mask,
            Self::Count(field, count) => node.holder()?.field(*field).count() == *count,
            Self::Exactly(json) => fixed::is_exactly(node, json),
            Self::Pattern(json) => fixed::has_pattern(node, json),
            Self::Code(codes) => node.text().map_or(Some(false), |code| codes.contains(None, code))?,
            Self::Coding(system, code, codes) => {
                let holder = node.holder()?;
                let Some(code) = holder.text_at(*code) else { return Some(false) };
                codes.contains(Some(holder.text_at(*system).unwrap_or("")), code)?
            }
        })
    }

    /// A slice's test of a value of a field, whose type may be known.
    pub fn of_slice(test: &'static Test, ty: Option<Type>, field: &FieldInfo, scope: Scope<'static>) -> Option<Self> {
        let each = |tests: &'static [Test]| {
            tests.iter().map(|test| Self::of_slice(test, ty, field, scope)).collect::<Option<Vec<_>>>()
        };
        Some(match (test, ty) {
            (Test::All(tests), _) => Self::all(each(tests)?),
            (Test::Any(tests), _) => Self::Any(each(tests)?.into()),
            (Test::Not(test), _) => Self::Not(Box::new(Self::of_slice(test, ty, field, scope)?)),
            (Test::At(Step::Child(name, _), test), Some(Type::Struct(info))) => {
                let (index, child) = info.field(name)?;
                Self::at(index, child, Self::of_slice(test, sole_type(child), child, scope)?)
            }
            (Test::At(Step::Extension(url), test), Some(Type::Struct(info))) => {
                let (index, child) = info.field("extension")?;
                let ty @ Type::Struct(extension) = sole_type(child)? else { return None };
                let has_url = Self::TextAt(extension.field("url")?.0, url);
                Self::at(index, child, Self::all(vec![has_url, Self::of_slice(test, Some(ty), child, scope)?]))
            }
            (Test::At(Step::OfType(name), test), _) if field.choice => {
                let narrowed = field.types.iter().find(|ty| ty.name() == name).and_then(|ty| known(*ty));
                Self::all(vec![Self::Type(name), Self::of_slice(test, narrowed, field, scope)?])
            }
            (Test::Type(name), _) if field.choice => Self::Type(name),
            (Test::Fixed(json), Some(Type::Struct(_))) => Self::Exactly(json),
            (Test::Fixed(json), Some(Type::Primitive(_))) | (Test::Pattern(json), _) => Self::of_pattern(json, ty),
            (Test::Member(url), Some(ty)) => Self::of_codes(Codes::Loaded(scope.value_set(url)?), ty)?,
            (Test::Part(PartInfo::Codes(set)), Some(ty)) => Self::of_codes(Codes::Compiled(set), ty)?,
            _ => return None,
        })
    }

    /// Whether a value holds all that a pattern does.
    pub fn of_pattern(pattern: &'static Json, ty: Option<Type>) -> Self {
        let by_fields = |info: &'static TypeInfo| {
            let mut signs = Vec::new();
            for (name, wanted) in pattern.members() {
                let (index, field) = info.field(name).filter(|(_, field)| !field.choice)?;
                let items = wanted.items().iter().filter(|item| **item != Json::Null);
                signs.extend(items.map(|item| Self::at(index, field, Self::of_pattern(item, sole_type(field)))));
            }
            Some(Self::all(signs))
        };
        match (pattern.scalar(), ty) {
            (Some(text), _) => Self::Text(text),
            (None, Some(Type::Struct(info))) => by_fields(info).unwrap_or(Self::Pattern(pattern)),
            _ => Self::Pattern(pattern),
        }
    }

    /// A test that only values which are just the fixed one pass. It fails those that have an element id too.
    pub fn of_fixed(json: &'static Json, ty: Type) -> Self {
        let by_fields = |info: &'static TypeInfo| {
            let (mut signs, mut mask) = (Vec::new(), 0);
            for (name, wanted) in json.members() {
                let (index, field) = info.field(name).filter(|(_, field)| !field.choice)?;
                let [item] = wanted.items() else { return None };
                signs.extend(field.list.then_some(Self::Count(index, 1)));
                signs.push(Self::At(index, Box::new(Self::of_fixed(item, sole_type(field)?))));
                mask |= 1 << index;
            }
            signs.push(Self::Fields(mask));
            Some(Self::all(signs))
        };
        match (json.scalar(), ty) {
            (Some(text), Type::Primitive(_)) => Self::all(vec![Self::Text(text), Self::Fields(0)]),
            (None, Type::Struct(info)) => by_fields(info).unwrap_or(Self::Exactly(json)),
            _ => Self::Exactly(json),
        }
    }

    /// Whether a value has one of these codes. One that has no code at all does not pass.
    pub fn of_codes(codes: Codes, ty: Type) -> Option<Self> {
        let is_text = |ty: PrimitiveType| ty.is_a("string") || ty.is_a("uri");
        match ty {
            Type::Primitive(ty) => is_text(ty).then_some(Self::Code(codes)),
            Type::Struct(info) if info.is_a("CodeableConcept") => {
                let (index, field) = info.field("coding")?;
                Some(Self::at(index, field, Self::of_codes(codes, sole_type(field)?)?))
            }
            Type::Struct(info) if info.is_a("Coding") || info.is_a("Quantity") => {
                Some(Self::Coding(info.field("system")?.0, info.field("code")?.0, codes))
            }
            Type::Struct(_) => None,
        }
    }

    pub fn all(signs: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(signs).map_or_else(|signs| Self::All(signs.into()), |[sign]| sign)
    }

    fn at(index: usize, field: &FieldInfo, sign: Self) -> Self {
        match sign {
            Self::Text(text) if !field.list => Self::TextAt(index, text),
            sign => Self::At(index, Box::new(sign)),
        }
    }
}

/// Whether one of some verdicts is yes. `None` if one before it cannot be told.
#[inline(always)]
fn some(verdicts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    for verdict in verdicts {
        if verdict? {
            return Some(true);
        }
    }
    Some(false)
}

/// The type that every value of a field has.
pub(super) fn sole_type(field: &FieldInfo) -> Option<Type> {
    if let [ty] = field.types { known(*ty) } else { None }
}

fn known(ty: TypeRef) -> Option<Type> {
    match ty {
        TypeRef::Primitive(ty) => Some(Type::Primitive(ty)),
        TypeRef::Complex(info) => Some(Type::Struct(info())).filter(|_| info().kind != TypeKind::Abstract),
        TypeRef::Resource => None,
    }
}
