//! Finds the word that a misspelt one was meant to be.

/// The candidate that differs from the name only in case or by a typo or two.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match name.len() {
        0..=2 => 0,
        3..=6 => 1,
        7..=200 => 2,
        _ => return None,
    };
    let name = name.to_lowercase();
    let (length, letters) = (name.chars().count(), letters_of(&name));
    // A typo changes the length by at most one, and the set of letters by at most two. That rules out nearly all.
    let may_be_near = |found: &&str| {
        !found.is_ascii()
            || found.len().abs_diff(length) <= allowed
                && (letters_of(found) ^ letters).count_ones() as usize <= 2 * allowed
    };
    let near = candidates.into_iter().filter(may_be_near);
    let scored = near.map(|found| (strsim::osa_distance(&name, &found.to_lowercase()), found));
    scored.filter(|(distance, _)| *distance <= allowed).min_by_key(|(distance, _)| *distance).map(|(_, found)| found)
}

/// A bit for each ASCII letter in the word, in either case.
fn letters_of(word: &str) -> u32 {
    word.bytes().filter(u8::is_ascii_alphabetic).fold(0, |set, letter| set | 1 << (letter & 31))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn case_and_two_slips_are_forgiven_and_a_third_is_not() {
        let near = |name| nearest(name, ["gender", "birthDate"]);
        for name in ["BIRTHDATE", "birtDat", "bixthDatz", "birthDaet", "xbirthDatez", "bïrthDäte"] {
            assert_eq!(near(name), Some("birthDate"), "{name}");
        }
        assert_eq!([near("bixtzDatq"), near("gxndxr"), near("")], [None; 3]);
    }
}
