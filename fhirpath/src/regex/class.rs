//! Sets of characters.

pub(super) type Property = fn(char) -> bool;

/// One member of a class.
#[derive(Clone, Copy)]
pub(super) enum Member {
    Range(char, char),
    /// The characters for which a property has this value.
    Having(Property, bool),
}

/// What one position of the text may hold.
#[derive(Clone)]
pub(super) struct Class {
    /// The answer for each ASCII character, worked out once.
    ascii: u128,
    members: Vec<Member>,
    negated: bool,
    any_case: bool,
}

impl Class {
    pub(super) fn new(members: Vec<Member>, negated: bool, any_case: bool) -> Self {
        let mut class = Self { ascii: 0, members, negated, any_case };
        class.ascii = (0..128_u8).fold(0, |mask, byte| mask | u128::from(class.search(byte.into())) << byte);
        class
    }

    /// The position after the character at `at`, if that is in the class.
    #[inline]
    pub(super) fn step(&self, text: &str, at: usize) -> Option<usize> {
        let byte = *text.as_bytes().get(at)?;
        if byte.is_ascii() {
            return (self.ascii >> byte & 1 == 1).then_some(at + 1);
        }
        text.get(at..)?.chars().next().filter(|letter| self.search(*letter)).map(|letter| at + letter.len_utf8())
    }

    fn search(&self, letter: char) -> bool {
        let has = |letter: char| {
            self.members.iter().any(|member| match *member {
                Member::Range(first, last) => (first..=last).contains(&letter),
                Member::Having(property, wanted) => property(letter) == wanted,
            })
        };
        let found = has(letter) || (self.any_case && letter.to_lowercase().chain(letter.to_uppercase()).any(has));
        found != self.negated
    }
}

pub(super) fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The property that `\p{name}` stands for.
pub(super) fn property(name: &str) -> Option<Property> {
    Some(match name {
        "L" | "IsAlphabetic" | "IsLetter" => char::is_alphabetic,
        "Lu" | "IsUppercase" => char::is_uppercase,
        "Ll" | "IsLowercase" => char::is_lowercase,
        "N" => char::is_numeric,
        "Cc" => char::is_control,
        "Z" => |c| c.is_whitespace() && !c.is_control(),
        "ASCII" => |c| c.is_ascii(),
        "Alpha" => |c| c.is_ascii_alphabetic(),
        "Alnum" => |c| c.is_ascii_alphanumeric(),
        "Digit" => |c| c.is_ascii_digit(),
        "XDigit" => |c| c.is_ascii_hexdigit(),
        "Upper" => |c| c.is_ascii_uppercase(),
        "Lower" => |c| c.is_ascii_lowercase(),
        "Punct" => |c| c.is_ascii_punctuation(),
        "Space" => |c| matches!(c, ' ' | '\t'..='\r'),
        "Word" => is_word,
        _ => return None,
    })
}
