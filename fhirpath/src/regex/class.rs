//! Sets of characters.

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

/// A set of characters, as a pattern builds it up.
#[derive(Clone)]
pub(super) enum Set {
    Range(char, char, Case),
    Having(fn(char) -> bool),
    /// The Unicode general categories whose short names start like this.
    Category(&'static str),
    Not(Box<Set>),
    Union(Vec<Set>),
    Intersection(Vec<Set>),
}

/// Which letters match their other case too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Case {
    Exact,
    AnyAscii,
    Any,
}

impl Set {
    pub(super) fn negated_if(self, negated: bool) -> Self {
        if negated { Self::Not(Box::new(self)) } else { self }
    }

    fn has(&self, letter: char) -> bool {
        match self {
            Self::Range(first, last, case) => {
                let within = |letter: char| (*first..=*last).contains(&letter);
                within(letter)
                    || match case {
                        Case::Exact => false,
                        Case::AnyAscii => within(letter.to_ascii_lowercase()) || within(letter.to_ascii_uppercase()),
                        Case::Any => {
                            [only(letter.to_lowercase()), only(letter.to_uppercase())].into_iter().flatten().any(within)
                        }
                    }
            }
            Self::Having(property) => property(letter),
            Self::Category(name) => category(letter).starts_with(name),
            Self::Not(inner) => !inner.has(letter),
            Self::Union(sets) => sets.iter().any(|set| set.has(letter)),
            Self::Intersection(sets) => sets.iter().all(|set| set.has(letter)),
        }
    }
}

/// A letter's other case, unless that is several letters, as for `ß`.
fn only(mut letters: impl Iterator<Item = char>) -> Option<char> {
    letters.next().filter(|_| letters.next().is_none())
}

/// What one position of the text may hold.
#[derive(Clone)]
pub(super) struct Class {
    /// The answer for each ASCII character, worked out once.
    ascii: u128,
    set: Set,
}

impl Class {
    pub(super) fn new(set: Set) -> Self {
        Self { ascii: (0..128_u8).fold(0, |mask, byte| mask | u128::from(set.has(byte.into())) << byte), set }
    }

    /// The position after the character at `at`, if that is in the class.
    #[inline]
    pub(super) fn step(&self, text: &str, at: usize) -> Option<usize> {
        let byte = *text.as_bytes().get(at)?;
        if byte.is_ascii() {
            return (self.ascii >> byte & 1 == 1).then_some(at + 1);
        }
        text.get(at..)?.chars().next().filter(|letter| self.set.has(*letter)).map(|letter| at + letter.len_utf8())
    }
}

pub(super) fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

pub(super) fn ends_line(letter: char) -> bool {
    matches!(letter, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub(super) fn is_vertical_space(letter: char) -> bool {
    ends_line(letter) || matches!(letter, '\u{b}' | '\u{c}')
}

/// The set that `\d`, `\s`, `\w`, `\h` or `\v` stands for.
pub(super) fn shorthand(letter: char) -> Option<Set> {
    Some(Set::Having(match letter {
        'd' => |c| c.is_ascii_digit(),
        's' => |c| matches!(c, ' ' | '\t'..='\r'),
        'w' => is_word,
        'h' => |c| c == '\u{180e}' || c.is_whitespace() && !is_vertical_space(c),
        'v' => is_vertical_space,
        _ => return None,
    }))
}

const CATEGORIES: &str =
    "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po S Sm Sc Sk So Z Zs Zl Zp C Cc Cf Cs Co Cn";

#[rustfmt::skip]
fn category(letter: char) -> &'static str {
    use GeneralCategory::*;
    match letter.general_category() {
        UppercaseLetter => "Lu", LowercaseLetter => "Ll", TitlecaseLetter => "Lt",
        ModifierLetter => "Lm", OtherLetter => "Lo", NonspacingMark => "Mn",
        SpacingMark => "Mc", EnclosingMark => "Me", DecimalNumber => "Nd",
        LetterNumber => "Nl", OtherNumber => "No", ConnectorPunctuation => "Pc",
        DashPunctuation => "Pd", OpenPunctuation => "Ps", ClosePunctuation => "Pe",
        InitialPunctuation => "Pi", FinalPunctuation => "Pf", OtherPunctuation => "Po",
        MathSymbol => "Sm", CurrencySymbol => "Sc", ModifierSymbol => "Sk",
        OtherSymbol => "So", SpaceSeparator => "Zs", LineSeparator => "Zl",
        ParagraphSeparator => "Zp", Control => "Cc", Format => "Cf",
        Surrogate => "Cs", PrivateUse => "Co", Unassigned => "Cn",
    }
}

/// The set that `\p{name}` stands for in Java. Where case is ignored, a set of one case has them all.
pub(super) fn property(name: &str, case: Case) -> Option<Set> {
    let any_case = case != Case::Exact;
    let short = ["Is", "gc=", "general_category="].into_iter().find_map(|start| name.strip_prefix(start));
    let short = short.unwrap_or(name);
    if short == "LC" || any_case && matches!(short, "Lu" | "Ll" | "Lt") {
        return Some(Set::Union(["Lu", "Ll", "Lt"].map(Set::Category).into()));
    }
    if let Some(category) = CATEGORIES.split(' ').find(|category| *category == short) {
        return Some(Set::Category(category));
    }
    match name.strip_prefix("Is") {
        Some(name) => unicode_property(&name.to_ascii_lowercase(), any_case),
        None => posix_class(name, any_case),
    }
}

fn unicode_property(name: &str, any_case: bool) -> Option<Set> {
    Some(match name {
        "alphabetic" | "alpha" => Set::Having(char::is_alphabetic),
        "uppercase" | "upper" | "lowercase" | "lower" | "titlecase" if any_case => {
            Set::Union(vec![Set::Having(|c| c.is_uppercase() || c.is_lowercase()), Set::Category("Lt")])
        }
        "uppercase" | "upper" => Set::Having(char::is_uppercase),
        "lowercase" | "lower" => Set::Having(char::is_lowercase),
        "titlecase" => Set::Category("Lt"),
        "letter" => Set::Category("L"),
        "digit" => Set::Category("Nd"),
        "alnum" => Set::Union(vec![Set::Having(char::is_alphabetic), Set::Category("Nd")]),
        "punctuation" | "punct" => Set::Category("P"),
        "control" | "cntrl" => Set::Category("Cc"),
        "white_space" | "whitespace" | "space" => Set::Having(char::is_whitespace),
        "assigned" => Set::Category("Cn").negated_if(true),
        _ => return None,
    })
}

fn posix_class(name: &str, any_case: bool) -> Option<Set> {
    Some(Set::Having(match name {
        "Upper" if !any_case => |c| c.is_ascii_uppercase(),
        "Lower" if !any_case => |c| c.is_ascii_lowercase(),
        "Alpha" | "Upper" | "Lower" => |c| c.is_ascii_alphabetic(),
        "ASCII" | "InBasicLatin" => |c| c.is_ascii(),
        "Alnum" => |c| c.is_ascii_alphanumeric(),
        "XDigit" => |c| c.is_ascii_hexdigit(),
        "Punct" => |c| c.is_ascii_punctuation(),
        "Graph" => |c| c.is_ascii_graphic(),
        "Print" => |c| c.is_ascii_graphic() || c == ' ',
        "Blank" => |c| matches!(c, ' ' | '\t'),
        "Cntrl" => |c| c.is_ascii_control(),
        "Digit" => return shorthand('d'),
        "Space" => return shorthand('s'),
        "Word" => is_word,
        _ => return None,
    }))
}
