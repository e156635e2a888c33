//! Regular expressions.

use wof_fhir_path::__private::Regex;
use wof_fhir_path::ErrorKind;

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
        (r"(?i)åb(?-i:c)", "ÅBc", "ÅBC"),
        (r"a\b.\Bb?", "a ", "ab"),
        (r"\p{Lu}\P{L}\x41\u00e5", "Ö1Aå", "ö1Aå"),
        (r"a{,2}}", "a{,2}}", "aa"),
        (r"a.b", "a\nb", "ab"),
        (r"(?m)a$\n^b", "a\nb", "ab"),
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
    for pattern in ["(", ")", "[a", "*", "[b-a]", "a{2,1}", "\\"] {
        assert_eq!(kind(Regex::new(pattern)), Some(ErrorKind::Execution), "{pattern}");
    }
    for pattern in [r"(a)\1", "(?>a)", "a++", r"\p{Runic}", "[a-z&&[^b]]", "((ab){999}){999}", &"(".repeat(99)] {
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
