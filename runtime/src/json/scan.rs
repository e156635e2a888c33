//! Finds where a run of plain string bytes ends, many bytes a step.

/// How many bytes one step looks at.
const CHUNK: usize = 16;

/// A word with 1 in each byte.
pub const ONES: u64 = u64::MAX / 255;

/// All ones in each byte that passes the test. The compiler turns this into a few vector instructions.
#[inline(always)]
fn mask(chunk: &[u8; CHUNK], test: impl Fn(u8) -> bool) -> u128 {
    let mut mask = [0; CHUNK];
    for (found, byte) in mask.iter_mut().zip(chunk) {
        *found = 0_u8.wrapping_sub(u8::from(test(*byte)));
    }
    u128::from_le_bytes(mask)
}

#[inline(always)]
fn stops(byte: u8, lowest: u8) -> bool {
    (byte == b'"') | (byte == b'\\') | (byte < lowest)
}

/// The offset of the first quote, backslash or byte below `lowest` from `at` on, or the end.
#[inline(always)]
fn run_end(bytes: &[u8], mut at: usize, lowest: u8) -> usize {
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let found = mask(chunk, |byte| stops(byte, lowest));
        if found != 0 {
            return at + found.trailing_zeros() as usize / 8;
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

/// Whether a JSON string can hold all of these bytes as they are.
#[inline(always)]
pub fn is_plain(bytes: &[u8]) -> bool {
    let equal = |word: u64, byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    !any(bytes, |byte| stops(byte, b' '), |word| below(word, b' ') | equal(word, b'"') | equal(word, b'\\'))
}

/// Whether any byte is a space or below one.
#[inline(always)]
pub fn has_low_byte(bytes: &[u8]) -> bool {
    any(bytes, |byte| byte <= b' ', |word| below(word, b' ' + 1))
}

/// Not zero if any byte of the word is below the bound.
#[inline(always)]
fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(bound)) & !word & (ONES << 7)
}

/// One test, for a byte and for a word of them. Overlapping reads spare a loop over the last few bytes.
#[inline(always)]
fn any(bytes: &[u8], of_byte: impl Fn(u8) -> bool, of_word: impl Fn(u64) -> u64) -> bool {
    let of_chunk = |chunk| mask(chunk, &of_byte) != 0;
    if let Some(last) = bytes.last_chunk() {
        of_chunk(last) || bytes.as_chunks().0.iter().any(of_chunk)
    } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        of_word(u64::from_le_bytes(*first)) | of_word(u64::from_le_bytes(*last)) != 0
    } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        of_word(u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))) != 0
    } else {
        bytes.iter().any(|byte| of_byte(*byte))
    }
}

#[cfg(test)]
mod tests {
    use super::{has_low_byte, is_plain, plain_end};

    #[test]
    fn every_byte_is_judged_rightly_at_every_place_of_every_length() {
        for (length, byte) in (1..40).flat_map(|length| (0..=u8::MAX).map(move |byte| (length, byte))) {
            let needs_escape = matches!(byte, b'"' | b'\\' | 0..0x20);
            for place in 0..length {
                let mut bytes = vec![b'a'; length];
                bytes[place] = byte;
                assert_eq!(is_plain(&bytes), !needs_escape);
                assert_eq!(has_low_byte(&bytes), byte <= 0x20);
                assert_eq!(plain_end(&bytes, 0), if needs_escape { place } else { length });
            }
        }
    }
}
