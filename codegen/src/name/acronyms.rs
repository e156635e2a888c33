//! Where the words end in a run of capitals, which a name alone cannot show but its id and title often do.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

/// `rust_name`, which was made from `published`, with each run of capitals split as in `labels`:
/// `BMIforAge` with the title "BMI for Age" gives `BmiForAge` in place of `BmIforAge`.
pub fn respelt(rust_name: &str, published: &str, labels: &[String]) -> String {
    let pieces = labels.iter().flat_map(|label| label.split(|c: char| !c.is_ascii_alphanumeric()));
    let known: HashSet<_> = pieces.flat_map(|piece| words(piece).into_iter().chain([piece.to_lowercase()])).collect();
    let published: String = published.chars().take(super::LONGEST).collect();
    clumps(&published).into_iter().fold(rust_name.to_owned(), |name, clump| {
        let mut plain = words(clump);
        let capitals = clump.find(|c: char| c.is_ascii_lowercase()).unwrap_or(clump.len());
        let is_word = |word: &str| word.len() > 1 && (known.contains(word) || plain.iter().any(|own| own == word));
        let Some(mut better) = split(&clump.to_lowercase(), capitals, &is_word, &plain) else { return name };
        if better.len() < plain.len() {
            return name;
        }
        while !plain.is_empty() && plain.last() == better.last() {
            plain.pop();
            better.pop();
        }
        let [plain, better] = [plain, better].map(|words| words.join("_").to_upper_camel_case());
        name.replacen(&plain, &better, 1)
    })
}

fn words(text: &str) -> Vec<String> {
    text.to_snake_case().split_terminator('_').map(String::from).collect()
}

/// The parts of a name between the places where a word surely ends.
fn clumps(name: &str) -> Vec<&str> {
    let mut clumps = Vec::new();
    for mut rest in name.split(|c: char| !c.is_ascii_alphanumeric()) {
        while !rest.is_empty() {
            let small = rest.find(|c: char| c.is_ascii_lowercase()).unwrap_or(rest.len());
            let next = rest.bytes().skip(small).position(|byte| byte.is_ascii_uppercase());
            let (clump, after) = rest.split_at(next.map_or(rest.len(), |next| small + next));
            clumps.push(clump);
            rest = after;
        }
    }
    clumps
}

/// The text as the most words, cut only within its first `capitals` letters. Of equals, one that is not `plain`.
fn split(text: &str, capitals: usize, is_word: &dyn Fn(&str) -> bool, plain: &[String]) -> Option<Vec<String>> {
    // The best split of the text from each place on, the last place first.
    let mut tails: Vec<(usize, Vec<String>)> = vec![(text.len(), Vec::new())];
    for start in (0..text.len()).rev().filter(|start| *start <= capitals) {
        let splits = tails.iter().filter_map(|(end, tail)| {
            let word = text.get(start..*end).filter(|word| is_word(word))?;
            Some([word.to_owned()].into_iter().chain(tail.iter().cloned()).collect::<Vec<_>>())
        });
        let best = splits.max_by_key(|words| (words.len(), !plain.ends_with(words)));
        tails.extend(best.map(|words| (start, words)));
    }
    tails.pop().filter(|(start, _)| *start == 0).map(|(_, words)| words)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::name::pascal;

    #[test]
    fn capitals_are_split_as_the_id_or_the_title_splits_them() {
        let cases = [
            ("USCorePediatricBMIforAge", "pediatric-bmi-for-age", "UsCorePediatricBmiForAge"),
            ("USCorePediatricBMIforAge", "US Core Pediatric BMI for Age", "UsCorePediatricBmiForAge"),
            ("PASEHRServer", "EHR PAS Capabilities", "PasEhrServer"),
            ("AUIHI", "au-ihi", "AuIhi"),
            ("CDSHL7Note", "cds-hl7-note", "CdsHl7Note"),
            ("USCorePatient", "uscore-patient", "UsCorePatient"),
            ("NHSDLocation", "NHSDLocation", "NhsdLocation"),
            ("Carer", "car-er", "Carer"),
            ("Größe", "größe", "Grosse"),
        ];
        for (published, label, expected) in cases {
            assert_eq!(respelt(&pascal(published), published, &[label.into()]), expected);
        }
    }
}
