//! What a check found out about slices, kept so that a profile type can sort values into its fields.

use std::ops::Range;

use smallvec::SmallVec;

use crate::model::Element;
use crate::rules::Rules;

/// Which slice each value of each sliced list was found to be in.
#[derive(Default)]
pub struct Labels {
    lists: SmallVec<[(Key, Range<usize>); 4]>,
    slices: SmallVec<[Option<u32>; 8]>,
}

type Key = (usize, usize, usize);

impl Labels {
    /// For each value of a field, its index in the slices of `rules`. Empty when the field holds nothing.
    ///
    /// For reslices, `rules` are those of their slice; a value outside that slice has `None`.
    pub fn get(&self, holder: &dyn Element, field: usize, rules: &Rules) -> &[Option<u32>] {
        let found = self.lists.binary_search_by_key(&key(holder, field, rules), |(key, _)| *key).ok();
        found.and_then(|index| self.slices.get(self.lists.get(index)?.1.clone())).unwrap_or_default()
    }

    pub(super) fn record(&mut self, holder: &dyn Element, field: usize, rules: &Rules, slices: &[Option<u32>]) {
        let start = self.slices.len();
        self.slices.extend_from_slice(slices);
        self.lists.push((key(holder, field, rules), start..self.slices.len()));
    }

    pub(super) fn finish(&mut self) {
        self.lists.sort_unstable_by_key(|(key, _)| *key);
    }
}

fn key(holder: &dyn Element, field: usize, rules: &Rules) -> Key {
    (std::ptr::from_ref(holder).addr(), field, std::ptr::from_ref(rules).addr())
}
