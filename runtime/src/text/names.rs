//! Finds a word in a fixed list without following a pointer to each candidate.

/// A list of words, such as a release's resource types or a value set's codes.
pub struct Names {
    /// A hash table, at least half empty.
    table: Box<[Entry]>,
    words: Box<[&'static str]>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    ends: [u64; 2],
    /// 0 in an empty entry.
    length: u32,
    position: u32,
}

/// The longest word that its length and [`ends`] tell from every other.
const WHOLE: usize = 16;

impl Names {
    pub(crate) fn new(words: impl Iterator<Item = &'static str>) -> Self {
        let words: Box<[_]> = words.collect();
        let mut table = vec![Entry::default(); (2 * words.len()).next_power_of_two()];
        let last = table.len() - 1;
        for (position, word) in (0..).zip(&words) {
            let ends = ends(word.as_bytes());
            if let Some(free) = (hash(ends)..).map(|at| at & last).find(|at| table[*at].length == 0) {
                table[free] = Entry { ends, length: word.len() as u32, position };
            }
        }
        Self { table: table.into(), words }
    }

    /// The first place of a word in the list.
    #[inline]
    pub(crate) fn position(&self, word: &str) -> Option<usize> {
        let ends = ends(word.as_bytes());
        let mut at = hash(ends);
        loop {
            let entry = self.table.get(at & self.table.len().wrapping_sub(1)).filter(|entry| entry.length != 0)?;
            let position = entry.position as usize;
            if (entry.ends, entry.length as usize) == (ends, word.len())
                && (word.len() <= WHOLE || self.words.get(position) == Some(&word))
            {
                return Some(position);
            }
            at += 1;
        }
    }
}

/// A word's first and last bytes, which overlap in a short one.
#[inline]
fn ends(bytes: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [u64::from_le_bytes(*first), u64::from_le_bytes(*last)]
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()]
    } else {
        [bytes.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)), 0]
    }
}

#[inline]
fn hash([first, last]: [u64; 2]) -> usize {
    ((first ^ last.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize
}

#[cfg(test)]
mod tests {
    use super::Names;

    #[test]
    fn a_word_is_found_only_if_every_byte_is_the_same() {
        const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
        let names = Names::new((1..=LETTERS.len()).map(|length| &LETTERS[..length]));
        for length in 1..=LETTERS.len() {
            assert_eq!(names.position(&LETTERS[..length]), Some(length - 1));
            for place in 0..length {
                assert_eq!(names.position(&[&LETTERS[..place], "_", &LETTERS[place + 1..length]].concat()), None);
            }
        }
        assert_eq!(names.position(""), None);
        assert_eq!(Names::new([].into_iter()).position("a"), None);
    }
}
