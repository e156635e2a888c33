//! Recognises a type's property names in a text by a hash and three word comparisons.

use super::keys::Key;
use crate::model::TypeRef;
use crate::text::scan::{CHUNK, first_quote};
use crate::text::{PrimitiveType, lexical};

const WORDS: usize = 3;

/// Ones and then zeros: any window of it is the mask for a name of some length.
const MASKS: &[u8] = [[u8::MAX; 8 * WORDS], [0; 8 * WORDS]].as_flattened();

/// A hash table of one type's properties, at least half empty.
pub(super) struct Lookup(Box<[Entry]>);

/// All that the reader needs for a plain property, in half a cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Entry {
    /// The name and its closing quote.
    pattern: [u64; WORDS],
    /// Its place among the type's keys.
    pub key: u16,
    pub index: u8,
    pub variant: u8,
    pub shape: Shape,
}

/// The values that the reader has a short way for.
#[derive(Clone, Copy, Default)]
pub(super) enum Shape {
    /// One string; see [`lexical::lowest_sure_byte`].
    Text { ty: PrimitiveType, lowest: u8, is_bound: bool },
    /// One primitive with more rules for its format, and no binding.
    Scalar(PrimitiveType),
    /// One object, which is no resource and has no binding.
    Object,
    /// A list of those.
    Objects,
    #[default]
    Other,
}

impl Lookup {
    /// A name too long for an entry is left out.
    pub fn new(keys: &[Key]) -> Self {
        let mut table = vec![Entry::default(); (2 * keys.len()).next_power_of_two()];
        let last = table.len() - 1;
        for entry in keys.iter().enumerate().filter_map(|(place, key)| Entry::new(place, key)) {
            if let Some(free) = (hash(entry.pattern[0])..).map(|at| at & last).find(|at| table[*at].is_empty()) {
                table[free] = entry;
            }
        }
        Self(table.into())
    }

    /// The property whose quoted name is at the offset, and that name's length with its quotes. `None` also for an escaped
    /// name, and near the text's end.
    ///
    /// The length is taken from the text, so that the processor can read on while the entry is still on its way.
    #[inline(always)]
    pub fn at(&self, bytes: &[u8], offset: usize) -> Option<(&Entry, usize)> {
        let [b'"', window @ ..] = bytes.get(offset..)?.first_chunk::<{ 1 + 8 * WORDS }>()? else { return None };
        let later = || Some(8 * WORDS - CHUNK + first_quote(window.last_chunk()?)?);
        let length = 1 + first_quote(window.first_chunk()?).or_else(later)?;
        let (words, mask) = (words(window), words(MASKS.get(8 * WORDS - length..)?.first_chunk()?));
        let name = [words[0] & mask[0], words[1] & mask[1], words[2] & mask[2]];
        let mut at = hash(name[0]);
        loop {
            let entry = self.0.get(at & self.0.len().wrapping_sub(1))?;
            let differs = |word: usize| name[word] ^ entry.pattern[word];
            if differs(0) | differs(1) | differs(2) == 0 {
                return Some((entry, length + 1));
            } else if entry.is_empty() {
                return None;
            }
            at += 1;
        }
    }
}

impl Entry {
    #[inline(always)]
    fn is_empty(&self) -> bool {
        self.pattern[0] == 0
    }

    fn new(place: usize, key: &Key) -> Option<Self> {
        let quoted = [key.name().as_bytes(), b"\""].concat();
        let mut pattern = [0; 8 * WORDS];
        pattern.get_mut(..quoted.len())?.copy_from_slice(&quoted);
        let is_bound = key.field.binding.is_some();
        let shape = match (key.ty, key.field.list) {
            (TypeRef::Primitive(ty), false) => match lexical::lowest_sure_byte(ty) {
                Some(lowest) => Shape::Text { ty, lowest, is_bound },
                None if is_bound => Shape::Other,
                None => Shape::Scalar(ty),
            },
            (TypeRef::Complex(_), false) if !is_bound && !key.ty.is_resource() => Shape::Object,
            (TypeRef::Complex(_), true) if !is_bound && !key.ty.is_resource() => Shape::Objects,
            _ => Shape::Other,
        };
        Some(Self {
            pattern: words(&pattern),
            key: place.try_into().ok()?,
            index: key.index.try_into().ok()?,
            variant: key.variant.try_into().ok()?,
            shape,
        })
    }
}

#[inline(always)]
fn words(bytes: &[u8; 8 * WORDS]) -> [u64; WORDS] {
    let chunks = bytes.as_chunks().0;
    [u64::from_le_bytes(chunks[0]), u64::from_le_bytes(chunks[1]), u64::from_le_bytes(chunks[2])]
}

#[inline(always)]
fn hash(first_word: u64) -> usize {
    (first_word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize
}
