//! A table by words that are known only at run time, such as a code system's codes. A look-up allocates nothing.

/// Values by word, in the order in which they were added.
#[derive(Debug, Clone)]
pub struct WordMap<T> {
    entries: Vec<(Box<str>, T)>,
    /// A hash table, at least half empty, of places in `entries` counted from 1.
    table: Vec<u32>,
}

impl<T> Default for WordMap<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), table: Vec::new() }
    }
}

impl<T> WordMap<T> {
    /// The value of just this word.
    #[inline]
    pub fn get(&self, word: &str) -> Option<&T> {
        Some(&self.entries.get(self.place(word, |known| known == word)?)?.1)
    }

    /// The value of this word in any letter case.
    pub fn get_in_any_case(&self, word: &str) -> Option<&T> {
        let place = self.place(word, |known| known.eq_ignore_ascii_case(word)).or_else(|| {
            // The hash folds only ASCII letters.
            let is_same = |known: &str| lower_case(known).eq(lower_case(word));
            (!word.is_ascii()).then(|| self.entries.iter().position(|(known, _)| is_same(known)))?
        });
        Some(&self.entries.get(place?)?.1)
    }

    /// The value of a word, which is added if it is new.
    pub fn get_or_add(&mut self, word: &str, make: impl FnOnce() -> T) -> &mut T {
        let place = self.place(word, |known| known == word).unwrap_or_else(|| {
            self.entries.push((word.into(), make()));
            let mut first = self.entries.len() - 1;
            if self.table.len() < 2 * self.entries.len() {
                (self.table, first) = (vec![0; (4 * self.entries.len()).next_power_of_two()], 0);
            }
            (first..self.entries.len()).for_each(|place| self.enter(place));
            self.entries.len() - 1
        });
        &mut self.entries[place].1
    }

    /// Every word with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> + Clone {
        self.entries.iter().map(|(word, value)| (&**word, value))
    }

    fn enter(&mut self, place: usize) {
        let (start, last) = (hash(&self.entries[place].0), self.table.len() - 1);
        if let Some(free) = (start..).map(|at| at & last).find(|at| self.table[*at] == 0) {
            self.table[free] = place as u32 + 1;
        }
    }

    #[inline]
    fn place(&self, word: &str, is_it: impl Fn(&str) -> bool) -> Option<usize> {
        let last = self.table.len().checked_sub(1)?;
        let mut at = hash(word);
        loop {
            let place = self.table.get(at & last)?.checked_sub(1)? as usize;
            if is_it(&self.entries.get(place)?.0) {
                return Some(place);
            }
            at += 1;
        }
    }
}

fn lower_case(word: &str) -> impl Iterator<Item = char> {
    word.chars().flat_map(char::to_lowercase)
}

/// The same for words that differ only in the case of ASCII letters.
#[inline]
pub(crate) fn hash(word: &str) -> usize {
    const CASE_BITS: u64 = u64::from_le_bytes([0x20; 8]);
    let mix = |hash: u64, part: u64| (hash.rotate_left(23) ^ (part | CASE_BITS)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bytes = word.as_bytes();
    let short = || bytes.iter().fold(0, |part, byte| part << 8 | u64::from(*byte));
    let end = bytes.last_chunk().map_or_else(short, |end| u64::from_le_bytes(*end));
    let parts = bytes.chunks_exact(8).filter_map(|part| Some(u64::from_le_bytes(*part.first_chunk()?)));
    let hash = mix(parts.fold(bytes.len() as u64, mix), end);
    (mix(0, hash ^ hash >> 32) >> 36) as usize
}

#[cfg(test)]
mod tests {
    use super::WordMap;

    #[test]
    fn each_of_many_words_keeps_its_first_value() {
        let (mut map, word) = (WordMap::default(), |n: usize| format!("{}{n}", "x".repeat(n % 20)));
        assert_eq!(map.get(""), None);
        for n in 0..20_000 {
            map.get_or_add(&word(n % 10_000), || n);
        }
        assert!((0..20_000).all(|n| map.get(&word(n)) == (n < 10_000).then_some(&n)));
    }

    #[test]
    fn letter_case_counts_unless_it_is_waived() {
        let mut map = WordMap::default();
        for (word, other_case) in [("Ab", "aB"), ("a-longer-Word", "A-LONGER-word"), ("Äpple", "äPPLE")] {
            map.get_or_add(word, || word);
            assert_eq!((map.get(other_case), map.get_in_any_case(other_case)), (None, Some(&word)));
        }
        assert_eq!(map.get_in_any_case("a\rlonger\rword"), None);
    }
}
