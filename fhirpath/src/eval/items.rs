//! Items, and collections that allocate only from their second item.

use std::borrow::Cow;
use std::ops::Deref;

use crate::value::wrong_type;
use crate::{Error, Name, Node, Quantity, SystemType, Value};

/// One item of a result.
#[derive(Debug, Clone)]
pub enum Item<'a, N> {
    /// A resource or an element of the data.
    Node(N),
    /// A value that the expression made.
    Value(Value<'a>),
}

impl<'a, N: Node<'a>> Item<'a, N> {
    /// Its value in FHIRPath's own types: that of a primitive or a `Quantity`, if it has one.
    ///
    /// # Errors
    /// A primitive's text is not valid for its type.
    #[inline]
    pub fn value(&self) -> Result<Option<Value<'_>>, Error> {
        match self {
            Self::Node(node) => value_of(*node),
            Self::Value(value) => Ok(Some(value.borrowed())),
        }
    }

    /// The name of its type, without the namespace.
    pub fn type_name(&self) -> &'a str {
        match self {
            Self::Node(node) => node.type_name(),
            Self::Value(value) => value.type_name(),
        }
    }

    /// Its text, if it is a string.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Node(node) if node.system_type() == Some(SystemType::String) => node.text(),
            Self::Value(Value::String(text)) => Some(text),
            _ => None,
        }
    }

    /// Its truth, if it is a boolean.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Self::Node(node) if node.system_type() == Some(SystemType::Boolean) => {
                node.text().map(|text| text == "true")
            }
            Self::Value(Value::Boolean(truth)) => Some(*truth),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn node(&self) -> Option<N> {
        if let Self::Node(node) = self { Some(*node) } else { None }
    }

    /// Whether it is a primitive with only an id or extensions.
    #[inline]
    pub(super) fn lacks_value(&self) -> bool {
        self.node().is_some_and(|node| node.system_type().is_some() && node.text().is_none())
    }

    /// Its value, where only a primitive or a quantity makes sense.
    pub(super) fn into_operand(self) -> Result<Option<Value<'a>>, Error> {
        match self {
            Self::Value(value) => Ok(Some(value)),
            Self::Node(node) if node.system_type().is_some() || node.is_a("Quantity") => value_of(node),
            Self::Node(node) => Err(wrong_type("a primitive value", node.type_name())),
        }
    }

    /// The steps that copying it costs.
    #[inline]
    pub(super) fn weight(&self) -> usize {
        match self {
            Self::Value(Value::String(Cow::Owned(text))) => 1 + text.len() / 8,
            Self::Value(Value::Quantity(quantity)) => 1 + quantity.unit().len() / 8,
            _ => 1,
        }
    }
}

#[inline]
fn value_of<'a, N: Node<'a>>(node: N) -> Result<Option<Value<'a>>, Error> {
    match node.system_type() {
        Some(ty) => node.text().map(|text| Value::read(text, ty)).transpose(),
        None => quantity_of(node),
    }
}

/// The unit is the code, or without one the text. A code that is not UCUM's compares only with itself.
fn quantity_of<'a, N: Node<'a>>(node: N) -> Result<Option<Value<'a>>, Error> {
    let Some(number) = node.is_a("Quantity").then(|| child_text(node, &VALUE)).flatten() else { return Ok(None) };
    let unit = child_text(node, &CODE).or_else(|| child_text(node, &UNIT)).unwrap_or("1");
    Ok(Value::read(number, SystemType::Decimal)?.number().map(|value| Quantity::new(value, unit).into()))
}

static VALUE: Name = Name::fixed("value");
static CODE: Name = Name::fixed("code");
static UNIT: Name = Name::fixed("unit");

pub(super) fn child<'a, N: Node<'a>>(node: N, name: &Name) -> Option<N> {
    let mut first = None;
    node.children(name, |child| first = first.or(Some(child)));
    first
}

pub(super) fn child_text<'a, N: Node<'a>>(node: N, name: &Name) -> Option<&'a str> {
    child(node, name)?.text()
}

/// A collection.
#[derive(Clone)]
pub(super) enum Items<'a, N> {
    Empty,
    One(Item<'a, N>),
    Many(Vec<Item<'a, N>>),
}

impl<'a, N> Items<'a, N> {
    #[inline]
    pub(super) fn of(value: impl Into<Value<'a>>) -> Self {
        Self::One(Item::Value(value.into()))
    }

    #[inline]
    pub(super) fn maybe(value: Option<impl Into<Value<'a>>>) -> Self {
        value.map_or(Self::Empty, Self::of)
    }

    #[inline]
    pub(super) fn push(&mut self, item: Item<'a, N>) {
        match self {
            Self::Empty => *self = Self::One(item),
            Self::Many(items) => items.push(item),
            Self::One(_) => self.spill(item),
        }
    }

    fn spill(&mut self, second: Item<'a, N>) {
        let mut items = Vec::with_capacity(8);
        if let Self::One(first) = std::mem::replace(self, Self::Empty) {
            items.push(first);
        }
        items.push(second);
        *self = Self::Many(items);
    }

    pub(super) fn append(&mut self, other: Self) {
        match other {
            Self::Empty => {}
            _ if self.is_empty() => *self = other,
            Self::One(item) => self.push(item),
            Self::Many(items) => items.into_iter().for_each(|item| self.push(item)),
        }
    }

    pub(super) fn into_vec(self) -> Vec<Item<'a, N>> {
        match self {
            Self::Empty => Vec::new(),
            Self::One(item) => vec![item],
            Self::Many(items) => items,
        }
    }

    /// Its only item, where an operator or a function needs at most one.
    #[inline]
    pub(super) fn into_single(self) -> Result<Option<Item<'a, N>>, Error> {
        match self {
            Self::Empty => Ok(None),
            Self::One(item) => Ok(Some(item)),
            Self::Many(mut items) if items.len() < 2 => Ok(items.pop()),
            Self::Many(items) => Err(not_single(items.len())),
        }
    }
}

impl<'a, N: Node<'a>> Items<'a, N> {
    pub(super) fn into_operand(self) -> Result<Option<Value<'a>>, Error> {
        self.into_single()?.map_or(Ok(None), Item::into_operand)
    }
}

impl<'a, N> Deref for Items<'a, N> {
    type Target = [Item<'a, N>];

    #[inline]
    fn deref(&self) -> &[Item<'a, N>] {
        match self {
            Self::Empty => &[],
            Self::One(item) => std::slice::from_ref(item),
            Self::Many(items) => items,
        }
    }
}

#[inline]
pub(super) fn single<T>(items: &[T]) -> Result<Option<&T>, Error> {
    if items.len() < 2 { Ok(items.first()) } else { Err(not_single(items.len())) }
}

/// A collection where a boolean is expected: one item of another type counts as true.
#[inline]
pub(super) fn truth<'a, N: Node<'a>>(items: &[Item<'a, N>]) -> Result<Option<bool>, Error> {
    let unknown = |item: &Item<'a, N>| item.node().is_some_and(|node| node.system_type() == Some(SystemType::Boolean));
    Ok(single(items)?.and_then(|item| item.as_bool().or_else(|| (!unknown(item)).then_some(true))))
}

#[cold]
fn not_single(count: usize) -> Error {
    Error::execution(format!("expected one item, found {count}; pick one with `first()` or test each with `all()`"))
}
