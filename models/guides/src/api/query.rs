//! The parameters of a search, and the requests that carry them.

use std::fmt;
use std::marker::PhantomData;

use http::Method;

use super::base::Base;
use super::call::{ReadFn, Repeat};
use super::param::Term;
use super::{Call, Error, Page, Param, output::read};
use crate::url_text::{encode, encode_search};
use crate::{BundleType, Condition, Fhir};

/// The values of `_summary`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Summary {
    /// Only the elements that FHIR marks as summary.
    True,
    /// Only the narrative, id, meta and mandatory elements.
    Text,
    /// Everything but the narrative.
    Data,
    /// Only the total.
    Count,
    /// Everything.
    False,
}

/// A path and its parameters. The first fault is kept until the request is made, so that methods can be chained.
#[derive(Debug, Clone)]
pub(super) struct Query {
    pub base: Base,
    pub path: Result<String, Error>,
    /// Encoded.
    pairs: Vec<(String, String)>,
    is_get_only: bool,
}

impl Query {
    pub fn new(base: &Base, path: Result<String, Error>) -> Self {
        Self { base: base.clone(), path, pairs: Vec::new(), is_get_only: false }
    }

    pub fn push(&mut self, name: &str, term: &Term) {
        match &term.text {
            Ok(text) => self.push_encoded(&term.name(name), encode_search(text)),
            Err(reason) => self.fail(name, reason),
        }
    }

    pub fn push_encoded(&mut self, name: &str, value: String) {
        if name.is_empty() {
            self.fail(name, "a parameter needs a name");
        }
        self.pairs.push((encode(name, |_| false), value));
    }

    /// Sets a parameter that may be given only once.
    pub fn set(&mut self, name: &str, term: &Term) {
        self.pairs.retain(|(other, _)| other != name);
        self.push(name, term);
    }

    pub fn summary(&mut self, summary: Summary) {
        self.set("_summary", &Term::syntax(format!("{summary:?}").to_ascii_lowercase()));
    }

    pub fn elements(&mut self, names: &[&str]) {
        self.set("_elements", &Term::join(names.iter().copied().map(Term::text), ','));
    }

    pub fn fail(&mut self, name: &str, reason: &str) {
        if self.path.is_ok() {
            self.path = Err(Error::request(format!("parameter `{}`: {reason}", name.escape_debug())));
        }
    }

    pub fn text(&self) -> String {
        self.pairs.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("&")
    }

    pub fn get<T>(&self, read: ReadFn<T>) -> Result<Call<T>, Error> {
        Ok(Call::new(&self.base, Method::GET, self.base.join(&self.path.clone()?, &self.text())?, read))
    }

    /// The same search with its parameters in the body.
    pub fn post<T>(&self, content_type: &'static str, read: ReadFn<T>) -> Result<Call<T>, Error> {
        if self.is_get_only {
            return Err(Error::request("the server takes this search by GET only: use `get()`"));
        }
        let path = format!("{}/_search", self.path.clone()?);
        let call = Call::new(&self.base, Method::POST, self.base.join(path.trim_start_matches('/'), "")?, read);
        Ok(call.repeated(Repeat::Freely).with_body(content_type, self.text()))
    }
}

/// What every generated search builder wraps.
pub struct Search<T> {
    query: Query,
    matches: PhantomData<fn() -> T>,
}

#[allow(missing_docs, reason = "the generated methods that call these are documented")]
impl<T> Search<T> {
    pub(super) fn new(query: Query) -> Self {
        Self { query, matches: PhantomData }
    }

    pub fn get_only(mut self) -> Self {
        self.query.is_get_only = true;
        self
    }

    pub fn with<K>(mut self, name: &str, value: impl Param<K>) -> Self {
        self.query.push(name, &value.term());
        self
    }

    pub fn include(mut self, name: &str, value: &str) -> Self {
        self.query.push_encoded(name, encode(value, |byte| byte == b'*'));
        self
    }

    pub fn count(mut self, count: u32) -> Self {
        self.query.set("_count", &Term::syntax(count.to_string()));
        self
    }

    pub fn summary<U>(mut self, summary: Summary) -> Search<U> {
        self.query.summary(summary);
        Search::new(self.query)
    }

    pub fn elements<U>(mut self, names: &[&str]) -> Search<U> {
        self.query.elements(names);
        Search::new(self.query)
    }

    pub fn get<B: BundleType>(&self) -> Result<Call<Page<T, B>>, Error>
    where
        T: Fhir,
    {
        self.query.get(read::page)
    }

    pub fn post<B: BundleType>(&self) -> Result<Call<Page<T, B>>, Error>
    where
        T: Fhir,
    {
        self.post_as("application/x-www-form-urlencoded")
    }

    pub fn post_as<B: BundleType>(&self, content_type: &'static str) -> Result<Call<Page<T, B>>, Error>
    where
        T: Fhir,
    {
        self.query.post(content_type, read::page)
    }

    pub fn to_condition(&self) -> Result<Condition, Error> {
        self.query.path.clone()?;
        let text = Some(self.query.text()).filter(|text| !text.is_empty());
        text.map(Condition).ok_or_else(|| Error::request("a condition needs a parameter, or every resource meets it"))
    }
}

impl<T> Clone for Search<T> {
    fn clone(&self) -> Self {
        Self::new(self.query.clone())
    }
}

impl<T> fmt::Debug for Search<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.query.fmt(f)
    }
}
