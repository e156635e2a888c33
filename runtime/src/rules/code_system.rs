//! A code system of a guide or of HL7: its codes, and their displays.

use super::text::{flag, is_true, members, object, string, strings, texts};
use crate::syntax::json::Json;
use crate::text::WordMap;

/// What a URL stands for when a coding gives it as its `system`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// A code system with all its codes.
    Complete,
    /// A code system with some of its codes.
    Fragment,
    /// Further displays for another system. It is no system itself.
    Supplement,
    /// A value set, which is no system.
    ValueSet,
}

const CONTENTS: [(&str, Content); 4] = [
    ("complete", Content::Complete),
    ("fragment", Content::Fragment),
    ("supplement", Content::Supplement),
    ("valueSet", Content::ValueSet),
];

/// One version of a code system.
#[derive(Debug)]
pub struct CodeSystem {
    pub(crate) content: Content,
    any_case: bool,
    concepts: WordMap<Concept>,
    /// Codes that stand for many, each as its fixed start and its whole length.
    templates: Vec<(String, usize)>,
}

/// What a code system says of one code.
#[derive(Debug, Default)]
pub struct Concept {
    /// Its display, then its designations.
    pub displays: Vec<String>,
    /// Whether it should no longer be used.
    pub is_inactive: bool,
}

/// What is known of a code that fits a template.
static NAMELESS: Concept = Concept { displays: Vec::new(), is_inactive: false };

impl CodeSystem {
    /// One with no codes yet.
    pub fn new(content: Content, any_case: bool) -> Self {
        Self { content, any_case, concepts: WordMap::default(), templates: Vec::new() }
    }

    /// Adds a code, unless it is there.
    pub fn insert(&mut self, code: &str, concept: Concept) {
        self.concepts.get_or_add(code, || concept);
    }

    /// Adds every code of this length that has this start and goes on with capitals and digits.
    pub fn insert_template(&mut self, start: &str, length: usize) {
        self.templates.push((start.into(), length));
    }

    #[inline]
    pub(crate) fn concept(&self, code: &str) -> Option<&Concept> {
        self.concepts.get(code).or_else(|| self.loose_match(code))
    }

    fn loose_match(&self, code: &str) -> Option<&Concept> {
        let is_filling = |rest: &str| rest.bytes().all(|b| b.is_ascii_uppercase() || b.is_ascii_digit());
        let fits = |(start, length): &(String, usize)| {
            code.len() == *length && code.strip_prefix(start.as_str()).is_some_and(is_filling)
        };
        let in_any_case = self.any_case.then(|| self.concepts.get_in_any_case(code)).flatten();
        in_any_case.or_else(|| self.templates.iter().any(fits).then_some(&NAMELESS))
    }

    pub(super) fn to_json(&self) -> Json {
        let content = CONTENTS.iter().find(|(_, content)| *content == self.content).map_or("", |(name, _)| name);
        let displays = |concept: &Concept| match &concept.displays[..] {
            [only] => Json::String(only.clone()),
            all => strings(all).unwrap_or(Json::Array(Vec::new())),
        };
        let codes: Vec<_> = self.concepts.iter().map(|(code, concept)| (code.to_owned(), displays(concept))).collect();
        let inactive = self.concepts.iter().filter(|(_, concept)| concept.is_inactive).map(|(code, _)| code);
        let templates = self.templates.iter().map(|(start, length)| format!("{start:?<length$}"));
        object([
            ("content", string(content)),
            ("anyCase", flag(self.any_case)),
            ("codes", (!codes.is_empty()).then_some(Json::Object(codes))),
            ("inactive", strings(&inactive.collect::<Vec<_>>())),
            ("templates", strings(&templates.collect::<Vec<_>>())),
        ])
    }

    pub(super) fn from_json(json: &Json) -> Option<Self> {
        let content = json.get("content")?.as_str()?;
        let (_, content) = CONTENTS.iter().find(|(name, _)| *name == content)?;
        let mut system = Self::new(*content, is_true(json.get("anyCase")));
        for (code, displays) in json.get("codes").map_or(Some(&[][..]), members)? {
            let displays = displays.as_str().map_or_else(|| texts(Some(displays)), |only| Some(vec![only.into()]))?;
            system.insert(code, Concept { displays, is_inactive: false });
        }
        for code in texts(json.get("inactive"))? {
            system.concepts.get_or_add(&code, Concept::default).is_inactive = true;
        }
        for template in texts(json.get("templates"))? {
            system.insert_template(template.trim_end_matches('?'), template.len());
        }
        Some(system)
    }
}

impl Concept {
    /// Whether a display is one of its own, letter case and spacing aside. With none of its own, any will do.
    #[inline]
    pub(crate) fn is_named(&self, display: &str) -> bool {
        fn letters(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase)
        }
        self.displays.is_empty()
            || self.displays.iter().any(|own| own.eq_ignore_ascii_case(display))
            || self.displays.iter().any(|own| letters(own).eq(letters(display)))
    }
}

/// Whether a URL is where HL7 keeps value sets, and no code systems.
#[inline]
pub fn is_hl7_value_set(url: &str) -> bool {
    url.starts_with("http://hl7.org/fhir/ValueSet/") || url.starts_with("http://terminology.hl7.org/ValueSet/")
}
