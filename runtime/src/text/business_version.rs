//! The versions of packages, and those that follow `|` in a canonical: their one order, and which a request means.

use std::cmp::Ordering;

/// Oldest first: number by number, with a pre-release (`2.0.0-ballot`) before its release. No version is the oldest.
pub fn compare(a: &str, b: &str) -> Ordering {
    let ((release_a, label_a), (release_b, label_b)) = (parts(a), parts(b));
    let by_label = || label_a.is_empty().cmp(&label_b.is_empty()).then_with(|| runs(label_a).cmp(runs(label_b)));
    runs(release_a).cmp(runs(release_b)).then_with(by_label).then_with(|| a.cmp(b))
}

/// Whether `version` is `wanted` or a release under it: `1.2.3` is a release of `1.2` and of `1.2.x`.
pub fn is_release_of(version: &str, wanted: &str) -> bool {
    let wanted = wanted.trim_end_matches(".x").trim_end_matches(".*");
    version.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The newest; a pre-release only if there is nothing else. Of equals, the first.
pub fn best_release<T>(items: impl Iterator<Item = T>, version: impl Fn(&T) -> &str) -> Option<T> {
    let is_release = |version: &str| version.starts_with(|c: char| c.is_ascii_digit()) && parts(version).1.is_empty();
    items.min_by(|a, b| is_release(version(b)).cmp(&is_release(version(a))).then(compare(version(b), version(a))))
}

/// The first in just the version wanted, or else the best release under it.
pub fn select<T>(items: impl Iterator<Item = T>, wanted: &str, version: impl Fn(&T) -> &str) -> Option<T> {
    let mut best = None;
    for item in items.filter(|item| is_release_of(version(item), wanted) || version(item) == wanted) {
        if version(&item) == wanted {
            return Some(item);
        }
        best = best_release(best.into_iter().chain([item]), &version);
    }
    best
}

/// The release and the pre-release label, without what follows `+`.
fn parts(version: &str) -> (&str, &str) {
    let version = version.split_once('+').map_or(version, |(version, _)| version);
    version.split_once('-').unwrap_or((version, ""))
}

/// A key for each run of digits or of letters. Numbers of any length go by their value, and after words.
fn runs(text: &str) -> impl Iterator<Item = (Option<usize>, &[u8])> {
    let words = text.as_bytes().split(|byte| matches!(byte, b'.' | b'-'));
    words.flat_map(|word| word.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())).map(|run| {
        if !run.first().is_some_and(u8::is_ascii_digit) {
            return (None, run);
        }
        let (_, digits) = run.split_at(run.iter().take_while(|byte| **byte == b'0').count());
        (Some(digits.len()), digits)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_go_by_their_numbers_with_a_pre_release_before_its_release() {
        let oldest_first = [
            "",
            "current",
            "1.9",
            "1.9.0",
            "1.10.0-ballot",
            "1.10.0-ballot2",
            "1.10.0-ballot10",
            "1.10.0",
            "1.10.1+build-1",
            "24.2.0.0",
            "2020-09-30",
            "2020-10-01",
            "99999999999999999999999",
        ];
        for (at, older) in oldest_first.iter().enumerate() {
            for newer in &oldest_first[at + 1..] {
                assert!(compare(older, newer).is_lt() && compare(newer, older).is_gt(), "{older} {newer}");
            }
        }
    }

    #[test]
    fn a_partial_version_means_its_best_release() {
        let all = ["1.2.1-ballot", "1.2.0", "1.20.0", "1.3", "1.3.1", "2.0.0-ballot"];
        let selected = |wanted| select(all.into_iter(), wanted, |version| version);
        let expected = [Some("1.2.0"), Some("1.2.0"), Some("1.3"), Some("2.0.0-ballot"), None];
        assert_eq!(["1.2", "1.2.x", "1.3", "2", "2.0.0"].map(selected), expected);
    }
}
