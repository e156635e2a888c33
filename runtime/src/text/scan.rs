//! Finds where a run of plain string bytes ends, many bytes a step.

/// How many bytes one step looks at.
pub const CHUNK: usize = 16;

/// A word with 1 in each byte.
const ONES: u64 = u64::MAX / 255;

/// The place in a chunk of the first byte that [`stops`] a run.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
fn first_stop(chunk: &[u8; CHUNK], lowest: u8) -> Option<usize> {
    use safe_arch::{cmp_eq_mask_i8_m128i as equal, m128i, min_u8_m128i, move_mask_i8_m128i};
    let (bytes, all) = (m128i::from(*chunk), |byte| m128i::from([byte; CHUNK]));
    let is_low = equal(min_u8_m128i(bytes, all(lowest.saturating_sub(1))), bytes);
    let found = move_mask_i8_m128i(equal(bytes, all(b'"')) | equal(bytes, all(b'\\')) | is_low);
    (found != 0).then(|| found.trailing_zeros() as usize)
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable_first_stop as first_stop;

/// The same on any processor. The compiler turns the loop into a few vector instructions.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
fn portable_first_stop(chunk: &[u8; CHUNK], lowest: u8) -> Option<usize> {
    let mut mask = [0; CHUNK];
    for (found, byte) in mask.iter_mut().zip(chunk) {
        *found = 0_u8.wrapping_sub(u8::from(stops(*byte, lowest)));
    }
    let found = u128::from_le_bytes(mask);
    (found != 0).then(|| found.trailing_zeros() as usize / 8)
}

/// The place in a chunk of the first quote.
#[inline(always)]
pub fn first_quote(chunk: &[u8; CHUNK]) -> Option<usize> {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        use safe_arch::{cmp_eq_mask_i8_m128i as equal, m128i, move_mask_i8_m128i};
        let found = move_mask_i8_m128i(equal(m128i::from(*chunk), m128i::from([b'"'; CHUNK])));
        (found != 0).then(|| found.trailing_zeros() as usize)
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    portable_first_stop(chunk, 0).filter(|place| chunk.get(*place) == Some(&b'"'))
}

#[inline(always)]
fn stops(byte: u8, lowest: u8) -> bool {
    (byte == b'"') | (byte == b'\\') | (byte < lowest)
}

/// The offset of the first quote, backslash or byte below `lowest` from `at` on, or the end.
#[inline(always)]
fn run_end(bytes: &[u8], mut at: usize, lowest: u8) -> usize {
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        if let Some(place) = first_stop(chunk, lowest) {
            return at + place;
        }
        at += CHUNK;
    }
    while bytes.get(at).is_some_and(|byte| !stops(*byte, lowest)) {
        at += 1;
    }
    at
}

/// The offset of the first byte from `at` on that a JSON string cannot hold as it is, or the end.
pub fn plain_end(bytes: &[u8], at: usize) -> usize {
    run_end(bytes, at, b' ')
}

/// The string whose opening quote is at the offset, if it has no escape and no byte below `lowest`.
#[inline(always)]
pub fn plain_string(text: &str, offset: usize, lowest: u8) -> Option<&str> {
    let rest = text.split_at_checked(offset + 1)?.1;
    let end = run_end(rest.as_bytes(), 0, lowest);
    if rest.as_bytes().get(end) == Some(&b'"') { Some(rest.split_at_checked(end)?.0) } else { None }
}

/// Whether a JSON string cannot hold one of these bytes as it is.
#[inline(always)]
pub fn chunk_needs_escape(chunk: &[u8; CHUNK]) -> bool {
    chunk.iter().fold(false, |found, byte| found | stops(*byte, b' '))
}

/// The same for the bytes of a word.
#[inline(always)]
pub fn word_needs_escape(word: u64) -> bool {
    let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    below(word, b' ') | equal(b'"') | equal(b'\\') != 0
}

/// Whether any byte is a space or below one. The last word overlaps the one before.
#[inline(always)]
pub fn has_low_byte(bytes: &[u8]) -> bool {
    let low = |word: &[u8; 8]| below(u64::from_le_bytes(*word), b' ' + 1);
    match bytes.last_chunk() {
        Some(last) => bytes.as_chunks().0.iter().fold(low(last), |found, word| found | low(word)) != 0,
        None => bytes.iter().any(|byte| *byte <= b' '),
    }
}

/// Not zero if any byte of the word is below the bound.
#[inline(always)]
fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(bound)) & !word & (ONES << 7)
}

#[cfg(test)]
mod tests {
    use super::{CHUNK, first_stop, has_low_byte, plain_end, portable_first_stop, stops};

    #[test]
    fn both_ways_of_scanning_a_chunk_find_the_first_stop() {
        for (place, byte) in (0..CHUNK).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
            for lowest in [b' ', b' ' + 1] {
                let mut chunk = [b'a'; CHUNK];
                (chunk[CHUNK - 2], chunk[place]) = (b'"', byte);
                let expected = chunk.iter().position(|byte| stops(*byte, lowest));
                assert_eq!([first_stop(&chunk, lowest), portable_first_stop(&chunk, lowest)], [expected; 2]);
            }
        }
    }

    #[test]
    fn every_byte_is_judged_rightly_at_every_place_of_every_length() {
        for (length, byte) in (1..40).flat_map(|length| (0..=u8::MAX).map(move |byte| (length, byte))) {
            let needs_escape = matches!(byte, b'"' | b'\\' | 0..0x20);
            for place in 0..length {
                let mut bytes = vec![b'a'; length];
                bytes[place] = byte;
                assert_eq!(has_low_byte(&bytes), byte <= 0x20);
                assert_eq!(plain_end(&bytes, 0), if needs_escape { place } else { length });
            }
        }
    }
}
