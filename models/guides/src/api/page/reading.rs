//! Sorts a bundle's entries into a page.

use std::marker::PhantomData;

use wof_fhir_runtime::__private::{Item, Node};

use super::{InvalidEntry, Match, Page};
use crate::api::base::Base;
use crate::api::call::{Answer, ReadFn};
use crate::api::links::Next;
use crate::api::shallow::Object;
use crate::api::{Entries, Error, ErrorKind, typed};
use crate::{BaseType, BundleType, Fhir, Reader, Report, Waivable, Waived};

/// How a page's matches become a `T`.
pub struct Typing<T, B: BundleType> {
    /// `None` if any resource will do.
    resource_type: Option<&'static str>,
    read_match: fn(&Found<'_>) -> Result<T, Report>,
    read_next: ReadFn<Page<T, B>>,
}

impl<T: Fhir, B: BundleType> Typing<T, B> {
    pub fn strict() -> Self {
        Self {
            resource_type: typed::resource_type::<T>(),
            read_match: |found| found.strict(),
            read_next: |answer| Page::read(answer, answer.json()?, &Self::strict()),
        }
    }
}

impl<T: Waivable + Fhir, B: BundleType> Typing<Waived<T>, B> {
    pub fn waived() -> Self {
        Self {
            resource_type: typed::resource_type::<T>(),
            read_match: |found| found.waived(),
            read_next: |answer| Page::read(answer, answer.json()?, &Self::waived()),
        }
    }
}

/// An entry's resource, read leniently.
struct Found<'a> {
    text: &'a str,
    node: Node<'a>,
    faults: &'a Report,
    base: &'a Base,
}

impl Found<'_> {
    fn strict<T: Fhir>(&self) -> Result<T, Report> {
        if !self.faults.is_valid() {
            return Err(self.faults.clone());
        }
        let limits = self.base.limits();
        // The reader has the words for a resource of the wrong type.
        typed::from_node(self.node, limits).unwrap_or_else(|| typed::from_json(self.text, limits))
    }

    fn waived<T: Waivable + Fhir>(&self) -> Result<Waived<T>, Report> {
        typed::waived(self.text, self.base.limits(), self.base.waivers())
    }

    /// Whether it has no fault as an `R`, or only waived ones.
    fn is_acceptable<R: BaseType>(&self) -> Result<(), Report> {
        match self.faults.is_valid() {
            true => Ok(()),
            false if self.base.waivers().counts().next().is_none() => Err(self.faults.clone()),
            false => self.waived::<R>().map(drop),
        }
    }
}

impl<T, B: BundleType> Page<T, B> {
    pub(in crate::api) fn read(answer: &Answer<'_>, text: &str, typing: &Typing<T, B>) -> Result<Self, Error> {
        let bundle = bundle::<B>(answer, text)?;
        let (Some(entries), Some(links)) = (bundle.list("entry"), bundle.list("link")) else {
            return Err(misshapen::<B>(answer, text));
        };
        // The resources in a bundle of requests must not pass for matches.
        if matches!(bundle.text("type").as_deref(), Some("transaction" | "batch")) {
            return Err(Error::new(ErrorKind::Body, "the server answered with a bundle of requests, not of results"));
        }
        let base = answer.sent.base.clone();
        let mut page = Self {
            entries: Entries::empty(base.limits()),
            matches: Vec::new(),
            included: Vec::new(),
            outcomes: Vec::new(),
            invalid: Vec::new(),
            total: bundle.get("total").and_then(|total| total.parse().ok()),
            next: Next::of(links),
            read_next: typing.read_next,
            base,
            uri: answer.sent.uri.clone(),
            text: text.into(),
            bundle: PhantomData,
        };
        for (index, entry) in entries.into_iter().enumerate() {
            if let Err((resource, report)) = page.add(index, &Object::parse(entry).unwrap_or_default(), typing) {
                page.invalid.push(InvalidEntry { index, resource, report });
            }
        }
        Ok(page)
    }

    fn add(
        &mut self,
        index: usize,
        entry: &Object<'_>,
        typing: &Typing<T, B>,
    ) -> Result<(), (Option<B::Resource>, Report)> {
        let text = match entry.get("resource") {
            Some(text) => text,
            // A history has such an entry for each deletion.
            None if entry.get("request").is_some() => return Ok(()),
            None => "{}",
        };
        let reader = Reader::with_limits(self.base.limits());
        let (resource, faults) = reader.json_lenient::<B::Resource>(text).map_err(|report| (None, report))?;
        let (node, mode) = (resource.node(), entry.object("search").and_then(|search| search.text("mode")));
        let is_outcome = node.type_name() == "OperationOutcome";
        let is_wanted = typing.resource_type.is_none_or(|wanted| wanted == node.type_name());
        let place = self.entries.len();
        let is_match = match mode.as_deref() {
            Some("match") => is_wanted || !is_outcome,
            Some("include" | "outcome") => false,
            _ => is_wanted && !is_outcome,
        };
        let found = Found { text, node, faults: &faults, base: &self.base };
        let verdict = if is_match {
            (typing.read_match)(&found).map(|typed| self.matches.push(Match { index, place, typed }))
        } else {
            let list = if is_outcome { &mut self.outcomes } else { &mut self.included };
            found.is_acceptable::<B::Resource>().map(|()| list.push(place))
        };
        let verdict = verdict.map_err(|report| (Some(resource.clone()), report));
        // Without a `fullUrl`, a resource in a server's answer is that server's.
        let own_url = || Some(format!("{}/{}/{}", self.base.as_str(), node.type_name(), node.child_text("id")?));
        let full_url = entry.text("fullUrl").map(String::from).or_else(own_url);
        self.entries.push(full_url, resource, faults);
        verdict
    }
}

/// The top level of a body that should be a bundle.
pub fn bundle<'a, B: BundleType>(answer: &Answer<'_>, text: &'a str) -> Result<Object<'a>, Error> {
    match Object::parse(text) {
        Some(object) if object.is_a("Bundle") => Ok(object),
        Some(object) if object.is_a("OperationOutcome") => Err(answer.unexpected(ErrorKind::Body)),
        _ => Err(misshapen::<B>(answer, text)),
    }
}

/// The reader's account of why a text is no bundle.
pub fn misshapen<B: BundleType>(answer: &Answer<'_>, text: &str) -> Error {
    Error::invalid(answer.reader().json::<B::Base>(text).err().unwrap_or_default())
}
