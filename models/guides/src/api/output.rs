//! A response's body as the type that the server declares.

use wof_fhir_runtime::__private::{Item, Node, Version};

use super::call::{Answer, Envelope};
use super::outcome::Outcome;
use super::page::Typing;
use super::shallow::Object;
use super::typed::{self, copy, resource_type};
use super::{Error, ErrorKind, Page};
use crate::{BundleType, Fhir, Limits, Report};

/// The ways to read a response.
pub mod read {
    use super::*;

    /// The body only has to show no failure.
    pub fn nothing(answer: &Answer<'_>) -> Result<(), Error> {
        answer.confirmation(answer.sent.written).map(drop)
    }

    /// The body is a `T`.
    pub fn resource<T: Fhir>(answer: &Answer<'_>) -> Result<T, Error> {
        strict(answer, Envelope::Bare)
    }

    /// The body is a search's result.
    pub fn page<T: Fhir, B: BundleType>(answer: &Answer<'_>) -> Result<Page<T, B>, Error> {
        page_in(answer, Envelope::Bare, &Typing::strict())
    }

    /// The body is an operation's one output, `return`.
    pub fn returned<T: Fhir>(answer: &Answer<'_>) -> Result<T, Error> {
        strict(answer, Envelope::Return)
    }

    /// As [`returned`], where `return` is optional.
    pub fn maybe_returned<T: Fhir>(answer: &Answer<'_>) -> Result<Option<T>, Error> {
        if is_absent(answer) { Ok(None) } else { returned(answer).map(Some) }
    }

    /// As [`returned`], for a search's result.
    pub fn returned_page<T: Fhir, B: BundleType>(answer: &Answer<'_>) -> Result<Page<T, B>, Error> {
        page_in(answer, Envelope::Return, &Typing::strict())
    }

    /// As [`returned_page`], where `return` is optional: without it the page is empty.
    pub fn maybe_returned_page<T: Fhir, B: BundleType>(answer: &Answer<'_>) -> Result<Page<T, B>, Error> {
        page_in(answer, Envelope::OptionalReturn, &Typing::strict())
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

pub(super) fn page_in<T, B: BundleType>(
    answer: &Answer<'_>,
    envelope: Envelope,
    typing: &Typing<T, B>,
) -> Result<Page<T, B>, Error> {
    if envelope == Envelope::OptionalReturn && is_absent(answer) {
        return Page::read(answer, r#"{"resourceType":"Bundle","type":"searchset"}"#, typing);
    }
    Page::read(answer, opened(answer, envelope, Some("Bundle"))?, typing)
}

fn strict<T: Fhir>(answer: &Answer<'_>, envelope: Envelope) -> Result<T, Error> {
    resource_in(answer, envelope, resource_type::<T>(), |text| typed::from_json(text, answer.limits()))
}

/// The one resource of an answer. `wanted` is its type, or `None` if any will do.
pub(super) fn resource_in<T>(
    answer: &Answer<'_>,
    envelope: Envelope,
    wanted: Option<&str>,
    read: impl FnOnce(&str) -> Result<T, Report>,
) -> Result<T, Error> {
    let text = opened(answer, envelope, wanted)?;
    let (result, outcome) = (read(text), || Object::parse(text).as_ref().and_then(Outcome::of));
    // Where any resource will do, an outcome with an error is still no success.
    let is_refusal = match result {
        Ok(_) => wanted.is_none() && outcome().is_some_and(|outcome| outcome.is_failure()),
        Err(_) => wanted != Some("OperationOutcome") && outcome().is_some(),
    };
    if is_refusal { Err(answer.unexpected(ErrorKind::Body)) } else { result.map_err(Error::invalid) }
}

fn opened<'a>(answer: &Answer<'a>, envelope: Envelope, wanted: Option<&str>) -> Result<&'a str, Error> {
    let text = answer.json()?;
    Ok(if envelope == Envelope::Bare || wanted == Some("Parameters") { text } else { unwrapped(text).unwrap_or(text) })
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
        let typed = self.node.child("resource").and_then(|resource| typed::from_node(resource, *self.limits));
        let typed = typed.ok_or_else(|| fault(self.name, "has no resource of the declared type"))?;
        typed.map_err(|report| fault(self.name, "breaks its profile").with_report(report))
    }
}

fn fault(name: &str, what: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("the operation's output `{name}` {what}"))
}
