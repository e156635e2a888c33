//! A response's body as the type that the server declares.

use wof_fhir_runtime::__private::{Item, Node, TypeRef, Version};

use super::call::Answer;
use super::shallow::Object;
use super::{Error, ErrorKind, Page};
use crate::{BundleType, Fhir, Limits};

/// The ways to read a response.
pub mod read {
    use super::*;

    /// Ignores the body.
    pub fn nothing(answer: &Answer<'_>) -> Result<(), Error> {
        // A sign-in page with status 200 must not pass for a success.
        if answer.is_empty() { Ok(()) } else { answer.json().map(drop) }
    }

    /// The body is a `T`.
    pub fn resource<T: Fhir>(answer: &Answer<'_>) -> Result<T, Error> {
        strict(answer, answer.json()?)
    }

    /// The body is a search's result.
    pub fn page<T: Fhir, B: BundleType>(answer: &Answer<'_>) -> Result<Page<T, B>, Error> {
        Page::read(answer, answer.json()?)
    }

    /// The body is an operation's one output, `return`.
    pub fn returned<T: Fhir>(answer: &Answer<'_>) -> Result<T, Error> {
        let text = answer.json()?;
        strict(answer, if type_name::<T>() == "Parameters" { text } else { unwrapped(text).unwrap_or(text) })
    }

    /// As [`returned`], where `return` is optional.
    pub fn maybe_returned<T: Fhir>(answer: &Answer<'_>) -> Result<Option<T>, Error> {
        if is_absent(answer) { Ok(None) } else { returned(answer).map(Some) }
    }

    /// As [`returned`], for a search's result.
    pub fn returned_page<T: Fhir, B: BundleType>(answer: &Answer<'_>) -> Result<Page<T, B>, Error> {
        let text = answer.json()?;
        Page::read(answer, unwrapped(text).unwrap_or(text))
    }

    /// As [`returned_page`], where `return` is optional: without it the page is empty.
    pub fn maybe_returned_page<T: Fhir, B: BundleType>(answer: &Answer<'_>) -> Result<Page<T, B>, Error> {
        if is_absent(answer) {
            return Page::read(answer, r#"{"resourceType":"Bundle","type":"searchset"}"#);
        }
        returned_page(answer)
    }

    /// The body is a `Parameters` with an operation's outputs.
    pub fn outputs<B: BundleType, T>(
        answer: &Answer<'_>,
        read: fn(Outputs<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let parameters: B::Parameters = if answer.is_empty() { Item::blank(0) } else { resource(answer)? };
        let limits = answer.sent.base.limits();
        read(Outputs { node: parameters.node(), name: "", version: B::fhir_version(), limits: &limits })
    }
}

fn type_name<T: Fhir>() -> &'static str {
    T::Base::TYPES.first().map_or("Resource", |ty| ty.name())
}

fn strict<T: Fhir>(answer: &Answer<'_>, text: &str) -> Result<T, Error> {
    answer.reader().json(text).map_err(|report| {
        let is_outcome = Object::parse(text).is_some_and(|object| object.is_a("OperationOutcome"));
        if is_outcome && type_name::<T>() != "OperationOutcome" {
            answer.unexpected(ErrorKind::Body)
        } else {
            Error::invalid(report)
        }
    })
}

/// FHIR has a lone `return` sent bare, but some servers wrap it in a `Parameters` all the same.
fn unwrapped(text: &str) -> Option<&str> {
    let list = Object::parse(text).filter(|object| object.is_a("Parameters"))?.list("parameter")?;
    let [only] = list.as_slice() else { return None };
    Object::parse(only).filter(|only| only.text("name").is_some_and(|name| name == "return"))?.get("resource")
}

fn is_absent(answer: &Answer<'_>) -> bool {
    let is_bare = |object: Object<'_>| object.is_a("Parameters") && object.get("parameter").is_none();
    answer.is_empty() || answer.json().ok().and_then(Object::parse).is_some_and(is_bare)
}

/// A `Parameters`, or one of its parameters.
#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    node: Node<'a>,
    name: &'static str,
    version: &'static Version,
    limits: &'a Limits,
}

impl Outputs<'_> {
    /// Each parameter or part of this name.
    pub fn many<T>(self, name: &'static str, read: fn(Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let all = self.node.children(if self.node.is_resource() { "parameter" } else { "part" });
        all.filter(|node| node.child_text("name") == Some(name)).map(|node| read(Self { node, name, ..self })).collect()
    }

    /// The one of this name, if there is one.
    pub fn optional<T>(self, name: &'static str, read: fn(Self) -> Result<T, Error>) -> Result<Option<T>, Error> {
        let mut found = self.many(name, read)?;
        if found.len() > 1 { Err(fault(name, "is there more than once")) } else { Ok(found.pop()) }
    }

    /// The one of this name.
    pub fn one<T>(self, name: &'static str, read: fn(Self) -> Result<T, Error>) -> Result<T, Error> {
        self.optional(name, read)?.ok_or_else(|| fault(name, "is required, and missing"))
    }

    /// Its value.
    pub fn value<V: Item>(self) -> Result<V, Error> {
        let value = self.node.child("value").and_then(|value| copy(value, self.version));
        value.ok_or_else(|| fault(self.name, "has no value of the declared type"))
    }

    /// Its resource.
    pub fn resource<T: Fhir>(self) -> Result<T, Error> {
        let base = self.node.child("resource").and_then(|resource| copy(resource, self.version));
        let base = base.ok_or_else(|| fault(self.name, "has no resource of the declared type"))?;
        T::from_read(base, self.limits).map_err(|report| fault(self.name, "breaks its profile").with_report(report))
    }
}

fn fault(name: &str, what: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("the operation's output `{name}` {what}"))
}

/// A copy of the value, if it is an `I`.
pub(super) fn copy<I: Item>(node: Node<'_>, version: &Version) -> Option<I> {
    let variant = match I::TYPES {
        [TypeRef::Resource] => version.resource_index(node.type_name())?,
        [TypeRef::Primitive(ty)] if node.is_a(ty.name()) => 0,
        types => types.iter().position(|ty| ty.name() == node.type_name())?,
    };
    let mut value = I::blank(variant);
    value.node_mut().copy_from(node);
    Some(value)
}
