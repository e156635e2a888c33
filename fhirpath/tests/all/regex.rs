//! Regular expressions.

use wof_fhir_path::__private::Regex;
use wof_fhir_path::ErrorKind;

use crate::properties::Random;
use crate::tree::{gives, kind};

#[test]
fn patterns_match_as_in_other_engines() {
    for (pattern, matching, other) in [
        (r"[A-Z]([A-Za-z0-9_]){0,254}", "Ab_1", "aB"),
        (r"(?=.*\d)(?!.*x).{3,}", "ab1", "ax1"),
        (r".*(?<=ab|c)d", "abd", "bd"),
        (r".(?<!å)b", "äb", "åb"),
        (r"[a-z\/\-_\[\]\@]+", "a/-[]@", "a+"),
        (r"[^\s\.]{1,3}(\[x])?", "åäö[x]", "a b"),
        (r"[\w-.]+", "a-.", "a,"),
        (r"(a|ab)(c|bcd)", "abcd", "abd"),
        (r"(a*)*b", "aab", "aa"),
        (r".{2,4}åå", "åååå", "ååå"),
        (r"(?iu)åb(?-i:c)", "ÅBc", "ÅBC"),
        (r"a\b.\Bb?", "a ", "ab"),
        (r"\p{Lu}\P{L}\x41\u00e5", "Ö1Aå", "ö1Aå"),
        (r"a{b}}", "a{b}}", "ab"),
        (r"a.b", "a\nb", "ab"),
        (r"(?m)a$\n^b", "a\nb", "ab"),
        (r"[a-c[x-z]]+", "ay", "a]"),
        (r"[^a[b]]", "c", "b"),
        (r"[a-z&&[^b]c]+", "ac", "b"),
        (r"[^a-z&&b-c]", "a", "b"),
        (r"[\p{L}&&[^\p{Lu}]]", "ö", "Ö"),
        (r"\p{L}", "あ", "Ⅷ"),
        (r"\p{Lu}", "A", "Ⓐ"),
        (r"\p{IsNd}\p{Sc}\p{gc=Pd}\pM", "٣€–\u{301}", "²€–\u{301}"),
        (r"\p{Graph}\p{Blank}\p{IsAlphabetic}", "!\tå", "å\tå"),
        (r"(?i)\p{Lower}\P{Lu}", "A1", "Aa"),
        (r"(?i)aå", "Aå", "AÅ"),
        (r"\h\v\R\R", "\u{a0}\n\r\n\r", "\n\n\n\n"),
        (r"\0101\cI\e\uD83D\uDE00", "A\t\u{1b}😀", "A\t\u{1b}"),
        (r"\Qa.\E+[\Q]^\E]\Q(", "a..^(", "a.a.^("),
        (r"a*+b|(?>c|cd)e", "aab", "cde"),
        (r"a++a|b", "b", "aa"),
        (r"a$\n?\n?", "a\n", "a\n\n"),
    ] {
        let regex = Regex::new(pattern).unwrap();
        assert!(regex.matches_full(matching, 10_000).unwrap(), "{pattern} on {matching}");
        assert!(!regex.matches_full(other, 10_000).unwrap(), "{pattern} on {other}");
    }
}

#[test]
fn replacements_use_groups() {
    gives(
        r"'2020-03'.replaceMatches('(?<y>\\d+)-(\\d+)', '$2/${y}$9') => 03/2020$9
        'aaa'.replaceMatches('a+?', 'b') => bbb
        'åb'.replaceMatches('x*', '-') => -å-b-
        'aa'.replaceMatches('^a', '\\$') => $a
        'ab'.replaceMatches('(x)?b', '[$1$0]') => a[b]
        'xAy'.matches('a', 'i') => true
        ('a' | 'b').select('a'.matches($this)) => true,false",
    );
}

#[test]
fn a_bad_pattern_is_an_error_and_an_unsupported_one_is_unknown() {
    for pattern in ["(", ")", "[a", "*", "[b-a]", "a{2,1}", "a{,2}", "a{2}{3}", "[a[b]", "\\"] {
        assert_eq!(kind(Regex::new(pattern)), Some(ErrorKind::Execution), "{pattern}");
    }
    for pattern in [
        r"(a)\1",
        r"\p{IsRunic}",
        "[[:alpha:]]",
        "[a-z-[b]]",
        "[a&&]",
        "(?x)a",
        "(a?|b)++",
        r"\X",
        &"[".repeat(99),
        "((ab){999}){999}",
        &"(".repeat(99),
    ] {
        assert_eq!(kind(Regex::new(pattern)), Some(ErrorKind::Unknown), "{pattern}");
    }
}

#[test]
fn nested_repeats_take_linear_work() {
    let text = "a".repeat(10_000);
    for pattern in ["(a+)+b", "(a|a)*b", "(a*)*(a*)*b"] {
        assert_eq!(Regex::new(pattern).unwrap().matches_full(&text, 500_000), Ok(false), "{pattern}");
    }
}

#[test]
fn a_mutated_class_is_refused_or_is_the_opposite_of_its_negation() {
    let (mut random, mut compiled) = (Random(3), 0);
    for _ in 0..20_000 {
        let seed = random.pick(r"a-z&&[^b-d]; \p{L}[0-9]&&\P{Lu}; \Qa-\E\0101\x{e5}; \w[^\s[.]]; \uD83D\uDE00\h");
        let members = random.mutate_with(seed, r"[;];^;-;&&;&;\;\p{;};\Q;\E;:;å;\u;\c;(?>;);++;");
        let (Ok(class), Ok(opposite)) = (Regex::new(&format!("[[{members}]]")), Regex::new(&format!("[^[{members}]]")))
        else {
            continue;
        };
        compiled += 1;
        for letter in ["a", "c", "Ö", "å", "-", "😀"] {
            let verdicts = [&class, &opposite].map(|regex| regex.matches_full(letter, 10_000).unwrap());
            // A `]` can end the class early, and what follows is then no part of it.
            assert!(verdicts[0] != verdicts[1] || members.contains(']'), "[{members}] on {letter}");
        }
    }
    assert!(compiled > 5_000, "only {compiled} patterns compiled");
}
