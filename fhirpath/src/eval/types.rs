//! `is`, `as`, `ofType()` and `type()`.

use super::items::{Item, Items, single};
use super::{Evaluator, Outcome};
use crate::syntax::ast::{TypeName, TypeTest};
use crate::{Error, Namespace, Node, SystemType, Value};

impl<'a, N: Node<'a>> Evaluator<'_, 'a, N> {
    pub(super) fn type_test(&mut self, test: TypeTest, ty: &TypeName, input: &[Item<'a, N>]) -> Outcome<'a, N> {
        if !self.host.has_type(&ty.name) && !ty.may_be_system() {
            return Err(ty.unknown());
        }
        match test {
            TypeTest::Is => return Ok(Items::maybe(single(input)?.map(|item| has_type(item, ty, test)))),
            TypeTest::As if !self.budget.is_lenient() => drop(single(input)?),
            _ => {}
        }
        let any_case = test == TypeTest::As && ty.namespace.is_none() && self.budget.is_lenient();
        let is_so_named = |item: &Item<'a, N>| any_case && item.type_name().eq_ignore_ascii_case(&ty.name);
        self.filter(input, &mut |_, item| Ok(has_type(item, ty, test) || is_so_named(item)))
    }
}

impl TypeName {
    pub(crate) fn may_be_system(&self) -> bool {
        self.namespace
            .map_or_else(|| &*self.name == "Any" || SystemType::named(&self.name).is_some(), |n| n == Namespace::System)
    }

    pub(crate) fn unknown(&self) -> Error {
        Error::semantic(format!("there is no type `{}`", self.name.escape_debug()))
    }
}

#[inline]
fn has_type<'a, N: Node<'a>>(item: &Item<'a, N>, ty: &TypeName, test: TypeTest) -> bool {
    let name = &*ty.name;
    match item {
        _ if name == "Any" => ty.namespace != Some(Namespace::Fhir),
        Item::Value(value) => ty.namespace != Some(Namespace::Fhir) && value.type_name() == name,
        Item::Node(_) if ty.namespace == Some(Namespace::System) => false,
        // In FHIR a `code` is a `string`, but a cast to one primitive type does not select another.
        Item::Node(node) if test != TypeTest::Is && name.starts_with(|c: char| c.is_ascii_lowercase()) => {
            node.type_name() == name
        }
        Item::Node(node) => node.is_a(name),
    }
}

pub(super) fn type_of<'a, N: Node<'a>>(item: &Item<'a, N>) -> Item<'a, N> {
    let namespace = if item.node().is_some() { Namespace::Fhir } else { Namespace::System };
    Item::Value(Value::Type(namespace, item.type_name()))
}
