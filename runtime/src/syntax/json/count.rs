//! Counts a text's values before it is read, so that too many are refused before they take any memory.

use crate::text::scan::plain_end;

/// The offset at which the text has more than `limit` objects, strings, numbers and literals. Lists do not count.
#[inline]
pub fn past_limit(text: &str, limit: usize) -> Option<usize> {
    // Each value takes a byte and a separator, so only a very large text needs counting.
    if text.len() / 2 < limit { None } else { count(text.as_bytes(), limit) }
}

/// Every value but the first comes after a comma, or is the first member of an object.
#[cold]
fn count(bytes: &[u8], limit: usize) -> Option<usize> {
    // This pass also counts inside strings and has no early exit, so that it is vectorised.
    let in_chunk = |chunk: &[u8]| chunk.iter().map(|byte| u8::from(matches!(byte, b',' | b'{'))).sum::<u8>();
    if bytes.chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum::<usize>() < limit {
        return None;
    }
    let (mut at, mut values, mut in_string) = (0, 1, false);
    while values <= limit {
        if in_string {
            at = plain_end(bytes, at.min(bytes.len()));
        }
        match bytes.get(at)? {
            b'"' => in_string = !in_string,
            b'\\' if in_string => at += 1,
            b',' | b'{' if !in_string => values += 1,
            _ => {}
        }
        at += 1;
    }
    Some(at)
}

#[cfg(test)]
mod tests {
    use super::past_limit;

    #[test]
    fn objects_and_scalars_count_but_not_lists_or_what_is_in_a_string() {
        let text = r#"{"a":[1,null,{"b":"{,\",{\\"}],"c,":true}"#;
        assert_eq!(past_limit(text, 6), None);
        assert_eq!(past_limit(text, 5), text.find(r#""c,""#));
        assert_eq!(past_limit(text, 0), Some(0));
        assert_eq!(past_limit(r#"[",,,,,,,,\"#, 2), None);
    }
}
