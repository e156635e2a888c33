//! One kind of thing in a guide, such as its value sets, by URL and version.

use std::ops::Range;
use std::sync::OnceLock;

use super::Definition;
use crate::text::business_version::{compare, select};
use crate::text::hash_of_word;

pub(super) struct Entries<T> {
    /// By URL, then the default version, then newest first.
    list: Vec<Entry<T>>,
    /// A hash table, at least half empty, of the place in `list` where each URL starts, counted from 1.
    table: Vec<u32>,
}

pub(super) struct Entry<T> {
    pub url: Box<str>,
    pub version: Box<str>,
    pub source: Source,
    pub parsed: OnceLock<Option<Box<T>>>,
}

pub(super) enum Source {
    Type(&'static Definition),
    Text(Range<usize>),
}

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self { list: Vec::new(), table: Vec::new() }
    }
}

impl<T> Entries<T> {
    pub fn add(&mut self, url: &str, version: &str, source: Source) {
        self.list.push(Entry { url: url.into(), version: version.into(), source, parsed: OnceLock::new() });
    }

    /// Ends the adding. `defaults` is sorted, and has the version that a plain URL means where that is not the newest.
    pub fn arrange(&mut self, defaults: &[(&str, &str)]) {
        let is_default = |entry: &Entry<T>| defaults.binary_search(&(&entry.url, &entry.version)).is_ok();
        let by_version =
            |a: &Entry<T>, b: &Entry<T>| is_default(b).cmp(&is_default(a)).then(compare(&b.version, &a.version));
        // Length first, since a guide's URLs share a long start.
        self.list.sort_by(|a, b| (a.url.len(), &a.url).cmp(&(b.url.len(), &b.url)).then_with(|| by_version(a, b)));
        self.table = vec![0; (2 * self.list.len()).next_power_of_two()];
        let (last, mut place) = (self.table.len() - 1, 1);
        for copies in self.list.chunk_by(|a, b| a.url == b.url) {
            if let Some(free) = (hash_of_word(&copies[0].url)..).map(|at| at & last).find(|at| self.table[*at] == 0) {
                self.table[free] = place;
            }
            place += copies.len() as u32;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Entry<T>> {
        self.list.iter()
    }

    /// Each version of a URL.
    pub fn copies(&self, url: &str) -> impl Iterator<Item = &Entry<T>> + Clone {
        self.from(url).unwrap_or_default().iter().take_while(move |entry| *entry.url == *url)
    }

    /// The entry for `url|version`, or the usual one for a plain `url`.
    pub fn find(&self, canonical: &str) -> Option<&Entry<T>> {
        if self.list.is_empty() {
            return None;
        }
        let (url, Some(version)) = split(canonical) else { return self.from(canonical)?.first() };
        // A definition that states no version answers to any.
        let any = || self.copies(url).find(|entry| entry.version.is_empty());
        select(self.copies(url), version, |entry| &entry.version).or_else(any)
    }

    /// The list from the first version of a URL on.
    #[inline]
    fn from(&self, url: &str) -> Option<&[Entry<T>]> {
        let (last, mut at) = (self.table.len().checked_sub(1)?, hash_of_word(url));
        loop {
            let rest = self.list.get(self.table.get(at & last)?.checked_sub(1)? as usize..)?;
            if *rest.first()?.url == *url {
                return Some(rest);
            }
            at += 1;
        }
    }
}

/// A canonical's URL, and its version if it has one.
pub(super) fn split(canonical: &str) -> (&str, Option<&str>) {
    let bar = memchr::memchr(b'|', canonical.as_bytes());
    bar.map_or((canonical, None), |at| (&canonical[..at], Some(&canonical[at + 1..])))
}
