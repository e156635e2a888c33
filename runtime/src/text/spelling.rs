//! Finds the word that a misspelt one was meant to be.

/// The candidate that differs from the name only in case or by a slip or two.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = match name.len() {
        0..=2 => 0,
        3..=6 => 1,
        7..=200 => 2,
        _ => return None,
    };
    let name = name.to_lowercase();
    let scored = candidates.into_iter().map(|found| (strsim::osa_distance(&name, &found.to_lowercase()), found));
    scored.filter(|(distance, _)| *distance <= allowed).min_by_key(|(distance, _)| *distance).map(|(_, found)| found)
}
