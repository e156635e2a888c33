//! UCUM's grammar. A code is a product of numbers and symbols, each to a whole power.

/// Parentheses nest no deeper than the bits that remember whether each divides.
const MAX_DEPTH: u32 = u64::BITS - 1;

#[derive(Clone, Copy)]
pub(super) enum Factor<'c> {
    /// Digits.
    Number(&'c str),
    /// What should be an atom, with or without a prefix.
    Symbol(&'c str),
}

/// Gives `visit` each factor and its power. `None` if the code is malformed or `visit` refuses a factor.
pub(super) fn factors<'c>(code: &'c str, visit: &mut impl FnMut(Factor<'c>, i32) -> Option<()>) -> Option<()> {
    let mut rest = code;
    // A bit for each open parenthesis, the innermost lowest: whether what is inside it is a divisor.
    let (mut inverted, mut depth) = (0_u64, 0);
    let mut divides = eat(&mut rest, b'/');
    loop {
        let is_divisor = divides != (inverted & 1 == 1);
        if eat(&mut rest, b'(') {
            (inverted, depth) = (inverted << 1 | u64::from(is_divisor), depth + 1);
            divides = eat(&mut rest, b'/');
            if depth > MAX_DEPTH {
                return None;
            }
            continue;
        }
        if !rest.starts_with('{') {
            let (factor, power) = raised(word(&mut rest)?)?;
            visit(factor, if is_divisor { power.checked_neg()? } else { power })?;
        }
        annotations(&mut rest)?;
        while eat(&mut rest, b')') {
            (inverted, depth) = (inverted >> 1, depth.checked_sub(1)?);
            annotations(&mut rest)?;
        }
        divides = eat(&mut rest, b'/');
        if !divides && !eat(&mut rest, b'.') {
            return (rest.is_empty() && depth == 0).then_some(());
        }
    }
}

#[inline]
fn eat(rest: &mut &str, symbol: u8) -> bool {
    let found = rest.as_bytes().first() == Some(&symbol);
    *rest = &rest[usize::from(found)..];
    found
}

/// Takes the text up to the next operator. Square brackets hide operators, as in `B[10.nV]`.
fn word<'c>(rest: &mut &'c str) -> Option<&'c str> {
    let mut in_brackets = false;
    let end = rest.bytes().position(|byte| {
        in_brackets = byte == b'[' || in_brackets && byte != b']';
        !in_brackets && matches!(byte, b'.' | b'/' | b'{' | b'(' | b')')
    });
    let (word, tail) = rest.split_at(end.unwrap_or(rest.len()));
    *rest = tail;
    (!word.is_empty()).then_some(word)
}

/// A whole number, or a symbol with an optional exponent.
fn raised(word: &str) -> Option<(Factor<'_>, i32)> {
    let Some(last) = word.bytes().rposition(|byte| !byte.is_ascii_digit()) else {
        return Some((Factor::Number(word), 1));
    };
    let (symbol, exponent) = word.split_at(last + usize::from(!matches!(word.as_bytes()[last], b'+' | b'-')));
    Some((Factor::Symbol(symbol), if exponent.is_empty() { 1 } else { exponent.parse().ok()? }))
}

/// Skips text in braces. UCUM allows no space there, but FHIR's own list of common codes has some.
fn annotations(rest: &mut &str) -> Option<()> {
    while eat(rest, b'{') {
        let end = rest.bytes().position(|byte| !matches!(byte, b' '..=b'~') || matches!(byte, b'{' | b'}'))?;
        *rest = rest[end..].strip_prefix('}')?;
    }
    Some(())
}
