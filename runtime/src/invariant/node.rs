//! The view, as the FHIRPath evaluator and its static checker see it.

use wof_fhir_path::{Found, Model, Name, SystemType};

use crate::model::{Element, Node, TypeInfo, TypeKind, TypeRef, Version, bits};
use crate::text::PrimitiveType;

impl<'s, 'a: 's> wof_fhir_path::Node<'s> for Node<'a> {
    #[inline]
    fn children(self, name: &Name, visit: impl FnMut(Self)) -> Found {
        let Some(holder) = self.holder() else { return Found::Plain };
        // Other threads change the hint, so it is read once and trusted only after the comparison.
        let hint = name.hint();
        let (index, only) = match holder.info().fields.get(hint) {
            Some(field) if field.name == name.as_str() => (hint, None),
            _ => match look_up(holder, name) {
                Some(found) => found,
                None => return Found::Plain,
            },
        };
        holder.field(index).values().filter(|child| only.is_none_or(|ty| child.type_name() == ty)).for_each(visit);
        if only.is_some() { Found::Typed } else { Found::Plain }
    }

    fn all_children(self, mut visit: impl FnMut(&'s str, Self)) {
        let Some(holder) = self.holder() else { return };
        let fields = holder.info().fields;
        for index in bits(holder.present()) {
            holder.field(index).values().for_each(|child| visit(fields[index].name, child));
        }
    }

    #[inline]
    fn type_name(self) -> &'s str {
        Node::type_name(self)
    }

    #[inline]
    fn is_a(self, name: &str) -> bool {
        Node::is_a(self, name)
    }

    #[inline]
    fn text(self) -> Option<&'s str> {
        Node::text(self)
    }

    #[inline]
    fn identity(self) -> usize {
        self.address()
    }

    #[inline]
    fn system_type(self) -> Option<SystemType> {
        use PrimitiveType as P;
        let Self::Primitive(_, ty) = self else { return None };
        Some(match ty {
            P::Boolean => SystemType::Boolean,
            P::Integer | P::PositiveInt | P::UnsignedInt => SystemType::Integer,
            P::Integer64 => SystemType::Long,
            P::Decimal => SystemType::Decimal,
            P::Date => SystemType::Date,
            P::DateTime | P::Instant => SystemType::DateTime,
            P::Time => SystemType::Time,
            _ => SystemType::String,
        })
    }
}

/// The field that a name stands for and, for a name such as `valueQuantity`, the one type that it selects.
fn look_up(holder: &dyn Element, name: &Name) -> Option<(usize, Option<&'static str>)> {
    let info = holder.info();
    let (index, variant) = match info.field(name.as_str()) {
        Some((index, _)) => (index, None),
        None if !name.as_str().bytes().any(|byte| byte.is_ascii_uppercase()) => return None,
        None => info.property(name.as_str()).map(|(index, variant)| (index, Some(variant)))?,
    };
    name.set_hint(index);
    Some((index, variant.map(|variant| info.fields[index].types[variant].name())))
}

/// A type of one release.
#[derive(Clone, Copy)]
pub(crate) enum Type {
    Primitive(PrimitiveType),
    Struct(&'static TypeInfo),
}

impl Type {
    pub(crate) fn of_value(node: Node<'_>) -> Self {
        match node {
            Node::Primitive(_, ty) => Self::Primitive(ty),
            Node::Element(element) => Self::Struct(element.info()),
        }
    }

    pub(crate) fn of(ty: TypeRef, version: &Version) -> Option<Self> {
        match ty {
            TypeRef::Primitive(ty) => Some(Self::Primitive(ty)),
            TypeRef::Complex(info) => Some(Self::Struct(info())),
            TypeRef::Resource => version.type_named("Resource").map(Self::Struct),
        }
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        match (*self, *other) {
            (Self::Primitive(a), Self::Primitive(b)) => a == b,
            (Self::Struct(a), Self::Struct(b)) => std::ptr::eq(a, b),
            _ => false,
        }
    }
}

/// The types of one release.
pub(crate) struct Types(pub(crate) &'static Version);

impl Model for Types {
    type Type = Type;

    fn type_named(&self, name: &str) -> Option<Type> {
        // FHIR counts these two profiles among its datatypes.
        let name = if matches!(name, "SimpleQuantity" | "MoneyQuantity") { "Quantity" } else { name };
        PrimitiveType::named(name).map(Type::Primitive).or_else(|| self.0.type_named(name).map(Type::Struct))
    }

    fn name(&self, ty: Type) -> &str {
        match ty {
            Type::Primitive(ty) => ty.name(),
            Type::Struct(info) => info.path,
        }
    }

    fn is_a(&self, ty: Type, name: &str) -> bool {
        match ty {
            Type::Primitive(ty) => ty.is_a(name),
            Type::Struct(info) => info.is_a(name),
        }
    }

    fn is_abstract(&self, ty: Type) -> bool {
        matches!(ty, Type::Struct(info) if info.kind == TypeKind::Abstract)
    }

    fn child(&self, ty: Type, name: &str) -> Vec<Type> {
        let info = match ty {
            Type::Primitive(_) => (self.0.extras)().info(),
            Type::Struct(info) => info,
        };
        let types = info.field(name).map_or(&[][..], |(_, field)| field.types);
        types.iter().filter_map(|ty| Type::of(*ty, self.0)).collect()
    }
}
