//! A bundle's resources, indexed so that a reference resolves in constant time by the rules of `Bundle`.

use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::ops::Deref;

use chrono::FixedOffset;
use wof_fhir_runtime::__private::{Node, waive};

use super::typed::{self, copy};
use crate::{BaseType, BundleType, Fhir, Instant, Limits, Many, Report, Waivable, Waived, Waivers, chrono, r4};

/// The resources of a bundle or a [`Page`](super::Page), between which references can be followed. `R` is the
/// release's enum of all resources.
#[derive(Debug, Clone)]
pub struct Entries<R = r4::Resource> {
    stored: Vec<Stored<R>>,
    /// `None` where several resources have an equal claim.
    places: HashMap<Key, Option<usize>>,
    limits: Limits,
}

#[derive(Debug, Clone)]
struct Stored<R> {
    full_url: Option<String>,
    resource: R,
    /// What a lenient read found.
    faults: Report,
    /// The position of each contained resource, by id.
    contained: HashMap<String, usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Key {
    /// With or without `/_history/` and a version.
    Url(String),
    Identifier {
        resource_type: Option<String>,
        system: String,
        value: String,
    },
}

impl<R: BaseType> Entries<R> {
    /// The resources of any bundle.
    pub fn of_bundle<B: BundleType<Resource = R>>(bundle: &B) -> Self {
        let mut entries = Self::empty(Limits::default());
        bundle.with_node(|bundle| {
            for entry in bundle.children("entry") {
                if let Some(resource) = entry.child("resource").and_then(|node| copy(node, R::fhir_version())) {
                    entries.push(entry.child_text("fullUrl").map(String::from), resource, Report::default());
                }
            }
        });
        entries
    }

    /// One resource alone, to follow references to what it contains.
    pub fn of_resource(resource: R) -> Self {
        let mut entries = Self::empty(Limits::default());
        entries.push(None, resource, Report::default());
        entries
    }

    /// Each resource, in the bundle's order.
    pub fn iter(&self) -> impl Iterator<Item = Entry<'_, R, R>> {
        (0..self.stored.len()).filter_map(|place| self.at(place))
    }

    /// The resource with this `fullUrl`, which may end in `/_history/` and a version.
    pub fn find(&self, url: &str) -> Option<Entry<'_, R, R>> {
        self.by_key(&Key::Url(url.into()))
    }

    pub(super) fn empty(limits: Limits) -> Self {
        Self { stored: Vec::new(), places: HashMap::new(), limits }
    }

    pub(super) fn len(&self) -> usize {
        self.stored.len()
    }

    pub(super) fn at(&self, place: usize) -> Option<Entry<'_, R, R>> {
        self.stored.get(place).map(|holder| Entry { value: &holder.resource, holder, entries: self })
    }

    pub(super) fn push(&mut self, full_url: Option<String>, resource: R, faults: Report) {
        let node = resource.node();
        let mut keys: Vec<Key> = full_url.iter().cloned().map(Key::Url).collect();
        if let (Some(url), Some(version)) = (&full_url, meta(node, "versionId")) {
            keys.push(Key::Url(format!("{url}/_history/{version}")));
        }
        for identifier in node.children("identifier") {
            keys.extend([None, Some(node.type_name())].into_iter().filter_map(|ty| identifier_key(ty, identifier)));
        }
        let mut contained = HashMap::new();
        for (position, inner) in node.children("contained").enumerate() {
            if let Some(id) = inner.child_text("id") {
                contained.entry(id.to_owned()).or_insert(position);
            }
        }
        let place = self.stored.len();
        self.stored.push(Stored { full_url, resource, faults, contained });
        for key in keys {
            let winner = match self.places.get(&key) {
                None => Some(place),
                Some(other) => other.and_then(|other| self.better(other, place)),
            };
            self.places.insert(key, winner);
        }
    }

    /// Of two entries with one key: the first if they are one version of one resource, else the later version.
    fn better(&self, first: usize, second: usize) -> Option<usize> {
        let (a, b) = (self.stored.get(first)?, self.stored.get(second)?);
        if first != second && (a.full_url.is_none() || a.full_url != b.full_url) {
            return None;
        }
        let (a, b) = (a.resource.node(), b.resource.node());
        if meta(a, "versionId") == meta(b, "versionId") {
            return Some(first);
        }
        let updated =
            |node| meta(node, "lastUpdated")?.parse::<Instant>().ok().map(chrono::DateTime::<FixedOffset>::from);
        let (a, b) = (updated(a)?, updated(b)?);
        (a != b).then_some(if a > b { first } else { second })
    }

    fn by_key(&self, key: &Key) -> Option<Entry<'_, R, R>> {
        self.at((*self.places.get(key)?)?)
    }
}

/// A resource that knows its place in a bundle, so that its references can be followed. It dereferences to the `T`.
pub struct Entry<'a, T, R = r4::Resource> {
    value: &'a T,
    /// The entry that is, or contains, the resource.
    holder: &'a Stored<R>,
    entries: &'a Entries<R>,
}

impl<'a, T, R: BaseType> Entry<'a, T, R> {
    /// The resource, for as long as the page lives.
    pub fn resource(&self) -> &'a T {
        self.value
    }

    /// The entry's `fullUrl`; for a contained resource, its container's.
    pub fn full_url(&self) -> Option<&'a str> {
        self.holder.full_url.as_deref()
    }

    /// The target of one of this resource's references, if it is contained or in the bundle. A reference with only
    /// an identifier resolves to the one resource that has that system and value.
    pub fn resolve(&self, reference: &impl Fhir) -> Option<Entry<'a, R, R>> {
        reference.with_node(|node| match node.child_text("reference") {
            Some(url) => self.resolve_url(url),
            None => self.entries.by_key(&identifier_key(node.child_text("type"), node.child("identifier")?)?),
        })
    }

    /// As [`resolve`](Self::resolve), by the text of `Reference.reference`.
    ///
    /// `#id` is a contained resource, and `#` its container. `Type/id` is taken from the base of this entry's
    /// `fullUrl`, and has no target if that is a URN. Of several versions the last updated is taken, unless the
    /// reference names one.
    pub fn resolve_url(&self, url: &str) -> Option<Entry<'a, R, R>> {
        let (url, fragment) = url.split_once('#').map_or((url, None), |(url, id)| (url, Some(id)));
        let found = if url.is_empty() {
            fragment.map(|_| self.viewed_as(&self.holder.resource))?
        } else if url.split('/').next().is_some_and(|first| first.contains(':')) {
            self.entries.find(url)?
        } else {
            let mut segments = self.full_url()?.rsplitn(3, '/').skip(1);
            R::fhir_version().resource_index(segments.next()?)?;
            self.entries.find(&format!("{}/{url}", segments.next()?))?
        };
        let Some(id) = fragment.filter(|id| !id.is_empty()) else { return Some(found) };
        let container = found.holder.resource.node().holder()?;
        let list: &dyn Any = container.field(container.info().field("contained")?.0);
        Some(found.viewed_as(list.downcast_ref::<Many<R>>()?.get(*found.holder.contained.get(id)?)?))
    }

    pub(super) fn viewed_as<U>(&self, value: &'a U) -> Entry<'a, U, R> {
        Entry { value, holder: self.holder, entries: self.entries }
    }
}

impl<'a, R: BaseType> Entry<'a, R, R> {
    /// The resource, if it is of the base type `U`.
    pub fn get<U: BaseType>(&self) -> Option<&'a U> {
        let element: &dyn Any = self.value.node().holder()?;
        element.downcast_ref()
    }

    /// A copy of the resource as the profile type `U`.
    ///
    /// # Errors
    /// When it is of another type, or breaks the profile or the rules of FHIR.
    pub fn to<U: Fhir>(&self) -> Result<U, Report> {
        if !self.holder.faults.is_valid() {
            return Err(self.holder.faults.clone());
        }
        typed::from_json(self.value.to_json(), self.entries.limits)
    }

    /// As [`to`](Self::to), letting the waived issues pass.
    ///
    /// # Errors
    /// When it is of another type, or has an error that is not waived.
    pub fn to_waived<U: Waivable + Fhir>(&self, waivers: &Waivers) -> Result<Waived<U>, Report> {
        match copy(self.value.node(), U::fhir_version()) {
            Some(base) => waive(base, self.holder.faults.clone(), waivers, &self.entries.limits),
            // The reader has the words for a resource of the wrong type.
            None => typed::waived(self.value.to_json(), self.entries.limits, waivers),
        }
    }
}

impl<T, R> Deref for Entry<'_, T, R> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value
    }
}

impl<T, R> Clone for Entry<'_, T, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, R> Copy for Entry<'_, T, R> {}

impl<T: fmt::Debug, R> fmt::Debug for Entry<'_, T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

fn meta<'a>(resource: Node<'a>, field: &str) -> Option<&'a str> {
    resource.child("meta")?.child_text(field)
}

fn identifier_key(resource_type: Option<&str>, identifier: Node<'_>) -> Option<Key> {
    Some(Key::Identifier {
        resource_type: resource_type.and_then(|url| url.rsplit('/').next()).map(String::from),
        system: identifier.child_text("system")?.into(),
        value: identifier.child_text("value")?.into(),
    })
}
