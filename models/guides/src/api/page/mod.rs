//! One page of a search's result.

mod reading;
#[cfg(any(feature = "client", feature = "client-async"))]
mod results;

use std::fmt;
use std::marker::PhantomData;

use http::{Method, Uri};
pub(super) use reading::{Typing, bundle, misshapen};
use wof_fhir_runtime::__private::Item;

use super::base::Base;
use super::call::ReadFn;
use super::links::Next;
use super::typed;
use super::{Call, Entries, Entry, Error, ErrorKind};
use crate::{BundleType, Report, ResourceType, r4};

/// One page of a search's result: its matches as `T`, and apart from them the included resources, the outcomes and
/// the entries that are not valid. `B` is the bundle's declared type. After [`Call::with_waivers`], `T` is a
/// [`Waived`](crate::Waived) type.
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
    read_next: ReadFn<Self>,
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

impl<T, B: BundleType> Page<T, B> {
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
        Ok(Some(Call::new(&self.base, Method::GET, target, self.read_next)))
    }

    /// The next link as the server wrote it, unchecked.
    pub fn next_link(&self) -> Option<&str> {
        if let Next::Url(link) = &self.next { Some(link) } else { None }
    }

    /// The whole bundle, read strictly as its declared type, with no waivers.
    ///
    /// # Errors
    /// When anything in it is not valid.
    pub fn to_bundle(&self) -> Result<B, Report> {
        typed::from_json(&self.text, self.base.limits())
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
