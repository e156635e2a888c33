//! One page of a search's result.

use std::fmt;
use std::marker::PhantomData;

use http::{Method, Uri};
use wof_fhir_runtime::__private::Item;

use super::base::Base;
use super::call::Answer;
use super::links::Next;
use super::output::read;
use super::shallow::Object;
use super::typed;
use super::{Call, Entries, Entry, Error, ErrorKind};
use crate::{BundleType, Fhir, Reader, Report, ResourceType, r4};

/// One page of a search's result: its matches as `T`, and apart from them the included resources, the outcomes and
/// the entries that are not valid. `B` is the bundle's declared type.
///
/// Entries are told apart by `search.mode`. Where a server leaves that out, an OperationOutcome is an outcome, a
/// resource of `T`'s type is a match, and any other is included.
pub struct Page<T, B: BundleType = r4::Bundle> {
    entries: Entries<B::Resource>,
    matches: Vec<Match<T>>,
    included: Vec<usize>,
    outcomes: Vec<usize>,
    invalid: Vec<InvalidEntry<B::Resource>>,
    total: Option<u64>,
    next: Next,
    base: Base,
    uri: Uri,
    text: String,
    bundle: PhantomData<fn() -> B>,
}

struct Match<T> {
    /// Its position in `Bundle.entry`.
    #[cfg_attr(not(any(feature = "client", feature = "client-async")), expect(dead_code))]
    index: usize,
    /// Its place in the page's `entries`.
    place: usize,
    typed: T,
}

/// An entry whose resource breaks the rules of FHIR or, for a match, of the declared profile.
#[derive(Debug, Clone)]
pub struct InvalidEntry<R = r4::Resource> {
    index: usize,
    resource: Option<R>,
    report: Report,
}

impl<R> InvalidEntry<R> {
    /// Its position in `Bundle.entry`.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The resource as its base type, read leniently. `None` when there is none that can be read at all.
    pub fn resource(&self) -> Option<&R> {
        self.resource.as_ref()
    }

    /// What is wrong. Paths, lines and columns count from the resource, not from the bundle.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl<R> fmt::Display for InvalidEntry<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bundle.entry[{}] is not valid:\n{}", self.index, self.report)
    }
}

impl<R: fmt::Debug> std::error::Error for InvalidEntry<R> {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.report)
    }
}

impl<T: Fhir, B: BundleType> Page<T, B> {
    /// The valid matches, in the server's order. Look at [`invalid`](Self::invalid) too.
    pub fn matches(&self) -> impl Iterator<Item = Entry<'_, T, B::Resource>> {
        self.matches.iter().filter_map(|found| Some(self.entries.at(found.place)?.viewed_as(&found.typed)))
    }

    /// The valid matches, to keep.
    pub fn into_matches(self) -> Vec<T> {
        self.matches.into_iter().map(|found| found.typed).collect()
    }

    /// The resources that came with the matches. [`Entry::to`] checks one against a profile.
    pub fn included(&self) -> impl Iterator<Item = Entry<'_, B::Resource, B::Resource>> {
        self.included.iter().filter_map(|place| self.entries.at(*place))
    }

    /// What the server has to say about the search.
    pub fn outcomes(&self) -> impl Iterator<Item = &B::Outcome> {
        self.outcomes.iter().filter_map(|place| self.entries.at(*place)?.get())
    }

    /// The entries that are in none of the other lists, because they are not valid. References still resolve to them.
    pub fn invalid(&self) -> &[InvalidEntry<B::Resource>] {
        &self.invalid
    }

    /// Every resource on the page, whatever its mode, valid or not.
    pub fn entries(&self) -> &Entries<B::Resource> {
        &self.entries
    }

    /// Each resource of `U`'s type, whatever its mode, as a `U` or with the reason why it is none.
    pub fn all<U: ResourceType>(&self) -> impl Iterator<Item = Result<U, Report>> {
        self.entries.iter().filter(|entry| entry.node().type_name() == U::resource_type()).map(|entry| entry.to())
    }

    /// How many matches there are on all pages, if the server says.
    pub fn total(&self) -> Option<u64> {
        self.total
    }

    /// The call for the next page; `None` on the last.
    ///
    /// # Errors
    /// When the link leads to an origin that the server's `allow_origin` has not named or back to this page, or is
    /// malformed.
    pub fn next_page(&self) -> Result<Option<Call<Self>>, Error> {
        let target = match &self.next {
            Next::None => return Ok(None),
            Next::Unclear(reason) => return Err(Error::new(ErrorKind::Link, *reason)),
            Next::Url(link) => self.base.follow(&self.uri, link, "the next link")?,
        };
        if target == self.uri {
            return Err(Error::new(ErrorKind::Link, "the next link is this page's own URL, so paging would never end"));
        }
        Ok(Some(Call::new(&self.base, Method::GET, target, read::page)))
    }

    /// The next link as the server wrote it, unchecked.
    pub fn next_link(&self) -> Option<&str> {
        if let Next::Url(link) = &self.next { Some(link) } else { None }
    }

    /// The whole bundle, read strictly as its declared type.
    ///
    /// # Errors
    /// When anything in it is not valid.
    pub fn to_bundle(&self) -> Result<B, Report> {
        typed::from_json(&self.text, self.base.limits())
    }

    /// The matches in the server's order, with an error in the place of each entry that may be a match and is not
    /// valid, and of each outcome that says that the search failed.
    #[cfg(any(feature = "client", feature = "client-async"))]
    pub(crate) fn into_results(self) -> Vec<Result<T, Error>> {
        use super::outcome::Outcome;

        let mut faults = Vec::new();
        if !self.invalid.is_empty() || !self.outcomes.is_empty() {
            let entries = Object::parse(&self.text).and_then(|bundle| bundle.list("entry")).unwrap_or_default();
            let mut invalid = self.invalid.into_iter().peekable();
            for (index, entry) in entries.into_iter().enumerate() {
                let (entry, found) = (Object::parse(entry).unwrap_or_default(), invalid.next_if(|e| e.index == index));
                let mode = entry.object("search").and_then(|search| search.text("mode"));
                let outcome = entry.object("resource").as_ref().and_then(Outcome::of);
                let error = match (outcome.filter(|_| mode.as_deref() != Some("match")), found) {
                    (Some(outcome), _) if outcome.is_failure() => {
                        Error::new(ErrorKind::Body, format!("the page has {}", outcome.summary()))
                    }
                    (None, Some(found)) if mode.as_deref() != Some("include") => {
                        let message = format!("Bundle.entry[{index}] is not valid");
                        Error::new(ErrorKind::Invalid, message).with_report(found.report)
                    }
                    _ => continue,
                };
                let resource = entry.get("resource").unwrap_or_default();
                faults.push((index, Err(error.with_body(resource.as_bytes(), self.base.limits()))));
            }
        }
        let mut all: Vec<_> =
            self.matches.into_iter().map(|found| (found.index, Ok(found.typed))).chain(faults).collect();
        all.sort_by_key(|(index, _)| *index);
        all.into_iter().map(|(_, result)| result).collect()
    }

    pub(super) fn read(answer: &Answer<'_>, text: &str) -> Result<Self, Error> {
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
            base,
            uri: answer.sent.uri.clone(),
            text: text.into(),
            bundle: PhantomData,
        };
        for (index, entry) in entries.into_iter().enumerate() {
            if let Err((resource, report)) =
                page.add(index, &Object::parse(entry).unwrap_or_default(), &answer.reader())
            {
                page.invalid.push(InvalidEntry { index, resource, report });
            }
        }
        Ok(page)
    }

    fn add(&mut self, index: usize, entry: &Object<'_>, reader: &Reader) -> Result<(), (Option<B::Resource>, Report)> {
        let text = match entry.get("resource") {
            Some(text) => text,
            // A history has such an entry for each deletion.
            None if entry.get("request").is_some() => return Ok(()),
            None => "{}",
        };
        let (resource, faults) = reader.json_lenient::<B::Resource>(text).map_err(|report| (None, report))?;
        let (node, mode) = (resource.node(), entry.object("search").and_then(|search| search.text("mode")));
        let is_outcome = node.type_name() == "OperationOutcome";
        let is_wanted = typed::resource_type::<T>().is_none_or(|wanted| wanted == node.type_name());
        let place = self.entries.len();
        let verdict = match mode.as_deref() {
            _ if !faults.is_valid() => Err(faults.clone()),
            mode if is_outcome && !(mode == Some("match") && is_wanted) => {
                self.outcomes.push(place);
                Ok(())
            }
            mode if mode == Some("match") || is_wanted && !matches!(mode, Some("include" | "outcome")) => {
                let limits = self.base.limits();
                // The reader has the words for a resource of the wrong type.
                let typed = typed::from_node(node, limits).unwrap_or_else(|| typed::from_json(text, limits));
                typed.map(|typed| self.matches.push(Match { index, place, typed }))
            }
            _ => {
                self.included.push(place);
                Ok(())
            }
        };
        let verdict = verdict.map_err(|report| (Some(resource.clone()), report));
        // Without a `fullUrl`, a resource in a server's answer is that server's.
        let own_url = || Some(format!("{}/{}/{}", self.base.as_str(), node.type_name(), node.child_text("id")?));
        let full_url = entry.text("fullUrl").map(String::from).or_else(own_url);
        self.entries.push(full_url, resource, faults);
        verdict
    }
}

impl<T, B: BundleType> fmt::Debug for Page<T, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Page")
            .field("matches", &self.matches.len())
            .field("included", &self.included.len())
            .field("outcomes", &self.outcomes.len())
            .field("invalid", &self.invalid.len())
            .field("total", &self.total)
            .finish_non_exhaustive()
    }
}

/// The top level of a body that should be a bundle.
pub(super) fn bundle<'a, B: BundleType>(answer: &Answer<'_>, text: &'a str) -> Result<Object<'a>, Error> {
    match Object::parse(text) {
        Some(object) if object.is_a("Bundle") => Ok(object),
        Some(object) if object.is_a("OperationOutcome") => Err(answer.unexpected(ErrorKind::Body)),
        _ => Err(misshapen::<B>(answer, text)),
    }
}

/// The reader's account of why a text is no bundle.
pub(super) fn misshapen<B: BundleType>(answer: &Answer<'_>, text: &str) -> Error {
    Error::invalid(answer.reader().json::<B::Base>(text).err().unwrap_or_default())
}
