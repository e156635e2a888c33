//! The one place where FHIR's names and codes become Rust identifiers: valid, in ASCII, and unique in their scope.

mod acronyms;

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};

pub use self::acronyms::respelt;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false final fn \
    for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait true try type \
    typeof unsafe unsized use virtual where while yield";

/// The names that generated files use unqualified, and so no generated type may have.
const RESERVED_TYPES: &str = "Box Clone Codes Copy Debug Default Eq Err FnOnce Hash How Into Many NonEmpty None Ok Option \
    Ord PartialEq PartialOrd Profile Rest Self Self_ Some T Vec";

/// What a guide's module holds besides its profiles, what its code names, and the files that Windows cannot have.
const RESERVED_MODULES: &str = "api codes core generated lib main prelude r4 r4b r5 r#mod std wof_fhir_models bool str \
    aux con nul prn com1 com2 com3 com4 com5 com6 com7 com8 com9 lpt1 lpt2 lpt3 lpt4 lpt5 lpt6 lpt7 lpt8 lpt9";

/// The most characters taken from one published name. A module's name is also that of a file.
const LONGEST: usize = 100;

/// A name that a type had, with its module, and those that it has now.
#[derive(Debug)]
pub struct Former {
    pub name: String,
    pub module: String,
    pub new_name: String,
    pub new_module: String,
}

/// The identifiers of one module, struct or enum.
#[derive(Debug, Default, Clone)]
pub struct Scope(HashSet<String>);

impl Scope {
    /// A scope in which these names, split by spaces, are taken.
    pub fn without(taken: &str) -> Self {
        Self(taken.split_whitespace().map(String::from).collect())
    }

    /// A module's types.
    pub fn of_types() -> Self {
        Self::without(RESERVED_TYPES)
    }

    /// A guide's modules.
    pub fn of_modules() -> Self {
        Self::without(RESERVED_MODULES)
    }

    pub fn is_free(&self, name: &str) -> bool {
        !self.0.contains(name)
    }

    /// Takes the first free candidate; when none is, the last with a number.
    pub fn claim(&mut self, candidates: impl IntoIterator<Item = String>) -> String {
        self.claim_with(candidates, str::to_owned)
    }

    /// The same for a name that brings a second one with it, as a struct does its builder's.
    pub fn claim_with(&mut self, candidates: impl IntoIterator<Item = String>, second: fn(&str) -> String) -> String {
        let is_free = |name: &String| !self.0.contains(name) && !self.0.contains(&second(name));
        let candidates: Vec<_> = candidates.into_iter().collect();
        let stem = candidates.last().map_or("Unnamed", |last| last.trim_start_matches("r#").trim_end_matches('_'));
        let snake = stem.starts_with(|c: char| c.is_ascii_lowercase());
        let joint = if snake || stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
        let numbered = (2..).map(|number| format!("{stem}{joint}{number}"));
        let name = candidates.iter().cloned().chain(numbered).find(is_free).unwrap_or_default();
        self.0.extend([second(&name), name.clone()]);
        name
    }
}

/// A type's or a variant's name: `WofConnectPatient`, `NhsdLocation`, `LessOrEqual` for `<=`, `N1` for `1`.
pub fn pascal(text: &str) -> String {
    let mut name = String::new();
    for word in words(text).to_snake_case().split('_') {
        // `4.0.1` and `40.1` stay apart.
        if name.ends_with(|c: char| c.is_ascii_digit()) && word.starts_with(|c: char| c.is_ascii_digit()) {
            name.push('_');
        }
        name.push_str(&word.to_upper_camel_case());
    }
    match name.chars().next() {
        None => "Unnamed".into(),
        Some(first) if first.is_ascii_digit() => format!("N{name}"),
        _ if name == "Self" => "Self_".into(),
        _ => name,
    }
}

/// A field's or a module's name: `birth_date`, `r#type`, `self_`.
pub fn snake(text: &str) -> String {
    let name = words(text).to_snake_case();
    match name.chars().next() {
        None => "unnamed".into(),
        Some(first) if first.is_ascii_digit() => format!("n{name}"),
        _ if matches!(name.as_str(), "self" | "super" | "crate") => name + "_",
        _ if KEYWORDS.split_whitespace().any(|keyword| keyword == name) => format!("r#{name}"),
        _ => name,
    }
}

/// Whether the derives would find the element's name from the field's, so that no attribute need state it.
pub fn implies_element(field: &str, element: &str) -> bool {
    let mut words = field.trim_start_matches("r#").trim_end_matches('_').split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word.to_upper_camel_case()) == element
}

/// The variants of an enum of `(code, display)` pairs. A code that is a word names its variant, and so does the
/// word that ends a URL; a number or an OID is better known by its display.
pub fn variants<'a>(codes: impl IntoIterator<Item = (&'a str, Option<&'a str>)>) -> Vec<String> {
    let mut scope = Scope::without("Self");
    let name = |(code, display): (&str, Option<&str>)| {
        let opaque = code.contains([':', '/']) || code.starts_with(|c: char| c.is_ascii_digit());
        let segment =
            code.rsplit('/').next().filter(|last| code.contains("://") && last.starts_with(char::is_alphabetic));
        let display = display.and_then(|text| text.split(" (").next());
        let display = display.filter(|text| text.len() <= 60 && text.starts_with(char::is_alphabetic)).map(pascal);
        let (first, second) = if opaque { (display, None) } else { (None, display) };
        scope.claim(segment.map(pascal).into_iter().chain(first).chain([pascal(code)]).chain(second))
    };
    codes.into_iter().map(name).collect()
}

/// The text in ASCII, with the symbols that carry meaning spelt out.
fn words(text: &str) -> String {
    let mut text = deunicode::deunicode(text);
    let symbols = [
        ("<=", "less or equal"),
        (">=", "greater or equal"),
        ("!=", "not equal"),
        ("<", "less"),
        (">", "greater"),
        ("=", "equal"),
        ("+", "plus"),
        ("*", "star"),
        ("%", "percent"),
    ];
    for (symbol, word) in symbols {
        text = text.replace(symbol, &format!(" {word} "));
    }
    if text.starts_with('-') || text.ends_with('-') {
        text = text.replace('-', " minus ");
    }
    text.chars().take(LONGEST).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_code_gets_a_valid_and_unique_variant() {
        let codes = ["<=", "a--b", "a-b", "1", "self", "Self", "Ö", "O", "", "?", "4.0.1", "40.1", "A+", "A-", "日本"];
        let names = variants(codes.map(|code| (code, None)));
        assert_eq!(names[..5], ["LessOrEqual", "AB", "AB2", "N1", "Self_"]);
        assert_eq!(names.iter().collect::<HashSet<_>>().len(), codes.len());
        for name in &names {
            assert!(syn::parse_str::<syn::Ident>(name).is_ok(), "{name}");
        }
    }

    #[test]
    fn any_slice_name_gets_a_valid_and_unique_field() {
        let mut scope = Scope::default();
        let names =
            ["<=", "a--b", "a-b", "1", "self", "Ö", "type", "Type", "_", "crate"].map(|n| scope.claim([snake(n)]));
        assert_eq!(names[..8], ["less_or_equal", "a_b", "a_b_2", "n1", "self_", "o", "r#type", "type_2"]);
        for name in &names {
            assert!(syn::parse_str::<syn::Ident>(name).is_ok(), "{name}");
        }
    }

    #[test]
    fn published_names_take_rust_case() {
        assert_eq!(["NHSDLocation", "UKCoreOrganization"].map(pascal), ["NhsdLocation", "UkCoreOrganization"]);
    }
}
