//! The buffer that JSON is written into. It keeps room ahead of its end, so that short pieces are copied at fixed sizes.

use crate::text::in_quotes;
use crate::text::scan::{CHUNK, chunk_needs_escape, plain_end, word_needs_escape};

/// How much room is made at a time.
const STEP: usize = 1024;

pub struct Output {
    bytes: Vec<u8>,
    /// How much is written. Lowering it takes text back.
    pub end: usize,
}

/// A constant text, with a copy of its start that has a fixed size.
pub struct Piece {
    head: [u8; Self::SIZE],
    text: Box<str>,
}

impl Piece {
    const SIZE: usize = 32;

    pub fn new(text: String) -> Self {
        let mut head = [0; Self::SIZE];
        head.iter_mut().zip(text.bytes()).for_each(|(to, byte)| *to = byte);
        Self { head, text: text.into() }
    }
}

impl Output {
    pub fn new() -> Self {
        let mut output = Self { bytes: Vec::with_capacity(STEP), end: 0 };
        output.bytes.resize(STEP, 0);
        output
    }

    pub fn finish(mut self) -> String {
        self.bytes.truncate(self.end);
        // Only whole texts were copied in.
        String::from_utf8(self.bytes).unwrap_or_default()
    }

    /// The bytes from the end on: at least this many.
    #[inline(always)]
    fn room(&mut self, wanted: usize) -> &mut [u8] {
        if self.bytes.len() < self.end + wanted {
            self.grow(wanted);
        }
        &mut self.bytes[self.end..self.end + wanted]
    }

    #[cold]
    fn grow(&mut self, wanted: usize) {
        // The capacity doubles; only what will soon be used is zeroed.
        self.bytes.resize(self.end + wanted + STEP, 0);
    }

    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        self.room(1)[0] = byte;
        self.end += 1;
    }

    /// Changes a byte that is written.
    #[inline(always)]
    pub fn replace(&mut self, at: usize, byte: u8) {
        self.bytes.get_mut(at).into_iter().for_each(|old| *old = byte);
    }

    pub fn text(&mut self, text: &str) {
        self.room(text.len()).copy_from_slice(text.as_bytes());
        self.end += text.len();
    }

    #[inline(always)]
    pub fn piece(&mut self, piece: &Piece) {
        if piece.text.len() > Piece::SIZE {
            return self.text(&piece.text);
        }
        self.room(Piece::SIZE).copy_from_slice(&piece.head);
        self.end += piece.text.len();
    }

    /// A text as a JSON string.
    #[inline(always)]
    pub fn string(&mut self, text: &str) {
        let [open, inside @ .., close] = self.room(text.len() + 2) else { return };
        if copy_needs_escape(text.as_bytes(), inside) {
            return self.escaped(text);
        }
        (*open, *close) = (b'"', b'"');
        self.end += text.len() + 2;
    }

    #[inline(never)]
    fn escaped(&mut self, text: &str) {
        in_quotes(text, |part| self.text(part));
    }
}

/// Copies bytes to a place of the same length, and tells whether any needs an escape. The last chunk or word overlaps
/// the one before, which spares a loop over single bytes.
#[inline(always)]
fn copy_needs_escape(from: &[u8], to: &mut [u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(from: &[u8], to: &mut [u8]) -> Option<([u8; N], [u8; N])> {
        let (first, last) = (*from.first_chunk()?, *from.last_chunk()?);
        *to.first_chunk_mut()? = first;
        *to.last_chunk_mut()? = last;
        Some((first, last))
    }
    if let Some((first, last)) = ends::<CHUNK>(from, to) {
        let mut found = chunk_needs_escape(&first) | chunk_needs_escape(&last);
        if from.len() > 2 * CHUNK {
            for (from, to) in from.as_chunks().0.iter().zip(to.as_chunks_mut().0).skip(1) {
                *to = *from;
                found |= chunk_needs_escape(from);
            }
        }
        found
    } else if let Some((first, last)) = ends(from, to) {
        word_needs_escape(u64::from_le_bytes(first)) | word_needs_escape(u64::from_le_bytes(last))
    } else if let Some((first, last)) = ends(from, to) {
        word_needs_escape(u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last)))
    } else {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
        plain_end(from, 0) < from.len()
    }
}

#[cfg(test)]
mod tests {
    use super::Output;

    #[test]
    fn any_character_at_any_place_of_any_length_is_written_as_serde_json_writes_it() {
        for (length, character) in (0..70).flat_map(|length| ('\0'..='\u{80}').map(move |c| (length, c))) {
            for place in 0..=length {
                let mut text: String = ('0'..='9').cycle().take(length).collect();
                text.insert(place, character);
                let mut output = Output::new();
                output.string(&text);
                assert_eq!(output.finish(), serde_json::to_string(&text).unwrap());
            }
        }
    }
}
