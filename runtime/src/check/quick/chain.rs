//! Tables that only grow, which any number of threads read without a lock.

use std::sync::OnceLock;

/// A list of entries.
pub(super) struct Chain<T>(OnceLock<Box<(T, Chain<T>)>>);

impl<T> Default for Chain<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Chain<T> {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// The entry that `is_it` picks.
    #[inline(always)]
    pub fn find(&self, is_it: impl Fn(&T) -> bool) -> Option<&T> {
        std::iter::successors(self.0.get(), |link| link.1.0.get()).map(|link| &link.0).find(|entry| is_it(entry))
    }

    /// The entry that `is_it` picks, which is added if there is none and `make` gives one.
    #[inline(always)]
    pub fn find_or_add(&self, is_it: impl Fn(&T) -> bool, make: impl FnOnce() -> Option<T>) -> Option<&T> {
        let mut rest = self;
        while let Some(link) = rest.0.get() {
            if is_it(&link.0) {
                return Some(&link.0);
            }
            rest = &link.1;
        }
        rest.add(is_it, make)
    }

    /// Another thread may have added entries meanwhile, perhaps this very one.
    #[cold]
    fn add(&self, is_it: impl Fn(&T) -> bool, make: impl FnOnce() -> Option<T>) -> Option<&T> {
        let (mut rest, mut new) = (self, Box::new((make()?, Self::new())));
        loop {
            let refused = rest.0.set(new).err();
            let link = rest.0.get()?;
            match refused {
                Some(unused) if !is_it(&link.0) => (rest, new) = (&link.1, unused),
                _ => return Some(&link.0),
            }
        }
    }
}

/// Values by a number, such as the address of a table that is never dropped.
pub(super) struct ByNumber<T>(Box<[Chain<(usize, T)>]>);

impl<T> ByNumber<T> {
    /// A table that is quick with about this many entries.
    pub fn new(expected: usize) -> Self {
        Self((0..expected.next_power_of_two()).map(|_| Chain::new()).collect())
    }

    #[inline(always)]
    pub fn find_or_add(&self, key: usize, make: impl FnOnce() -> Option<T>) -> Option<&T> {
        let chain = self.0.get(spread(key) & self.0.len().wrapping_sub(1))?;
        chain.find_or_add(|entry| entry.0 == key, || Some((key, make()?))).map(|entry| &entry.1)
    }
}

/// A hash of an address.
#[inline(always)]
pub(super) fn spread(key: usize) -> usize {
    ((key as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
}

#[inline(always)]
pub(super) fn address<T: ?Sized>(value: &T) -> usize {
    std::ptr::from_ref(value).addr()
}

#[cfg(test)]
mod tests {
    use super::ByNumber;

    #[test]
    fn threads_that_add_at_once_all_get_the_one_entry_that_stays() {
        let table = ByNumber::new(2);
        let fill = |thread| (0..200).map(|key| *table.find_or_add(key, || Some((key, thread))).unwrap()).collect();
        let seen: Vec<Vec<_>> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..4).map(|thread| scope.spawn(move || fill(thread))).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        assert!(seen.iter().all(|entries| *entries == seen[0]));
        assert!(seen[0].iter().map(|entry| entry.0).eq(0..200));
        assert_eq!(table.find_or_add(200, || None), None);
    }
}
