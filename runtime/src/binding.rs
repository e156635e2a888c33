//! Value sets whose codes are compiled in, and the check of a required binding against them.

use crate::report::{Issue, IssueKind};
use crate::view::Node;

/// An enum of the codes of one value set. `#[derive(Codes)]` implements it.
pub trait Codes: Copy + Send + Sync + 'static {
    /// Every code, in the value set's order.
    const ALL: &'static [Self];
    #[doc(hidden)]
    const SET: &'static CodeSet;

    #[doc(hidden)]
    fn index(self) -> usize;

    /// The value set's canonical URL.
    fn value_set() -> &'static str {
        Self::SET.url
    }

    /// The code as FHIR writes it.
    fn code(self) -> &'static str {
        Self::SET.entry(self.index()).1
    }

    /// The URL of the code's system.
    fn system(self) -> &'static str {
        Self::SET.entry(self.index()).0
    }

    /// The variant for a code, if the value set has it.
    fn from_code(code: &str) -> Option<Self> {
        Self::ALL.get(Self::SET.position(None, code)?).copied()
    }

    /// The variant for a system and a code, if the value set has it.
    fn from_coding(system: &str, code: &str) -> Option<Self> {
        Self::ALL.get(Self::SET.position(Some(system), code)?).copied()
    }
}

/// A value set that a required binding names.
pub struct CodeSet {
    /// Its canonical URL.
    pub url: &'static str,
    /// What is known of its codes.
    pub members: Members,
}

/// What is known of a value set's codes.
pub enum Members {
    /// Each system with its codes.
    Listed(&'static [(&'static str, &'static [&'static str])]),
    /// All the codes of a system that a grammar defines.
    Grammar(Grammar),
    /// Nothing: a binding to it is reported as not checked.
    Unknown,
}

impl CodeSet {
    fn systems(&self) -> &'static [(&'static str, &'static [&'static str])] {
        if let Members::Listed(systems) = self.members { systems } else { &[] }
    }

    /// Every listed system and code.
    pub fn entries(&self) -> impl Iterator<Item = (&'static str, &'static str)> + Clone + use<> {
        self.systems().iter().flat_map(|(system, codes)| codes.iter().map(move |code| (*system, *code)))
    }

    fn entry(&self, index: usize) -> (&'static str, &'static str) {
        self.entries().nth(index).unwrap_or_default()
    }

    #[inline]
    fn position(&self, system: Option<&str>, code: &str) -> Option<usize> {
        let mut before = 0;
        for (listed, codes) in self.systems() {
            if system.is_none_or(|system| system == *listed)
                && let Some(index) = codes.iter().position(|listed| *listed == code)
            {
                return Some(before + index);
            }
            before += codes.len();
        }
        None
    }

    /// Whether it has the code, or `None` when that cannot be known. A bare `code` element gives no system.
    #[inline]
    pub fn contains(&self, system: Option<&str>, code: &str) -> Option<bool> {
        match self.members {
            Members::Listed(_) => Some(self.position(system, code).is_some()),
            Members::Grammar(grammar) => Some(grammar.contains(system, code)),
            Members::Unknown => None,
        }
    }
}

/// A code system too large to list, whose codes have a form that can be checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grammar {
    /// BCP 13 media types.
    MimeType,
    /// BCP 47 language tags.
    Language,
    /// ISO 4217 currency codes.
    Currency,
}

impl Grammar {
    /// The grammar of the code system with this URL.
    pub fn of_system(system: &str) -> Option<Self> {
        [Self::MimeType, Self::Language, Self::Currency].into_iter().find(|grammar| grammar.system() == system)
    }

    /// The code system's URL.
    pub fn system(self) -> &'static str {
        match self {
            Self::MimeType => "urn:ietf:bcp:13",
            Self::Language => "urn:ietf:bcp:47",
            Self::Currency => "urn:iso:std:iso:4217",
        }
    }

    /// What a code looks like, for a message.
    pub fn expected(self) -> &'static str {
        match self {
            Self::MimeType => "a media type such as `application/pdf`",
            Self::Language => "a language tag such as `en` or `sv-SE`",
            Self::Currency => "a three-letter currency code such as `EUR`",
        }
    }

    /// Whether the code is of this system and has its form.
    pub fn contains(self, system: Option<&str>, code: &str) -> bool {
        let token = |text: &str, extra: &[u8]| {
            !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric() || extra.contains(&b))
        };
        system.is_none_or(|system| system == self.system())
            && match self {
                // CapabilityStatement.format adds three short names to the media types.
                Self::MimeType if matches!(code, "xml" | "json" | "ttl") => true,
                Self::MimeType => {
                    let essence = code.split(';').next().unwrap_or(code).trim_end();
                    essence.split_once('/').is_some_and(|(a, b)| token(a, b"!#$&^_.+-*") && token(b, b"!#$&^_.+-*"))
                }
                Self::Language => {
                    let first = code.split('-').next().unwrap_or(code);
                    let language = matches!(first.len(), 2 | 3) && first.bytes().all(|b| b.is_ascii_alphabetic());
                    (language || matches!(first, "x" | "i") && code.len() > 2)
                        && code.split('-').all(|tag| tag.len() <= 8 && token(tag, b""))
                }
                Self::Currency => code.len() == 3 && code.bytes().all(|b| b.is_ascii_uppercase()),
            }
    }
}

/// Whether a coded value is in a value set, given the set's test of one system and code.
///
/// Gives `None` when the test cannot tell. A value of a type that cannot be bound passes, and so does one that
/// holds only extensions, such as a data-absent-reason. A CodeableConcept is the exception: it needs a coding.
pub fn is_member(node: Node<'_>, contains: &dyn Fn(Option<&str>, &str) -> Option<bool>) -> Option<bool> {
    let coding = |node: Node<'_>| match node.child_text("code") {
        Some(code) => contains(Some(node.child_text("system").unwrap_or("")), code),
        None => Some(false),
    };
    match node {
        Node::Primitive(_, ty) if ty.is_a("string") || ty.is_a("uri") => {
            node.text().map_or(Some(true), |code| contains(None, code))
        }
        Node::Primitive(..) => Some(true),
        _ if node.is_a("CodeableConcept") => {
            let mut verdict = Some(false);
            for found in node.children("coding").map(coding) {
                match found {
                    Some(true) => return found,
                    None => verdict = None,
                    Some(false) => {}
                }
            }
            verdict
        }
        _ if node.fields().all(|(_, field, _)| matches!(field.name, "id" | "extension")) => Some(true),
        _ if node.is_a("Coding") || node.is_a("Quantity") => coding(node),
        _ if node.is_a("CodeableReference") => node.child("concept").map_or(Some(true), |c| is_member(c, contains)),
        _ => Some(true),
    }
}

/// The error, or the `not checked` note, that a value gets under a required binding.
#[inline]
pub fn check_binding(node: Node<'_>, set: &CodeSet) -> Option<Issue> {
    let verdict = match node {
        Node::Primitive(..) => set.contains(None, node.text()?),
        Node::Element(_) => is_member(node, &|system, code| set.contains(system, code)),
    };
    match (verdict, &set.members) {
        (Some(true), _) => None,
        (None, _) => Some(Issue::not_checked(format!("the codes of {} are not at hand", set.url))),
        (_, Members::Grammar(grammar)) => {
            Some(Issue::error(IssueKind::Binding, format!("expected {}", grammar.expected())))
        }
        _ => Some(wrong_code(node, set.url, &mut set.entries())),
    }
}

/// The error for a value outside a required value set. It lists the first few codes that would do.
#[cold]
pub fn wrong_code(node: Node<'_>, url: &str, entries: &mut dyn Iterator<Item = (&str, &str)>) -> Issue {
    const SHOWN: usize = 12;
    let entries: Vec<_> = entries.take(SHOWN + 1).collect();
    let mut codes: Vec<_> = entries.iter().take(SHOWN).map(|(_, code)| format!("`{code}`")).collect();
    if entries.len() > SHOWN {
        codes.push("…".into());
    }
    let system = match (node, entries.first()) {
        (Node::Element(_), Some((system, _))) if entries.iter().all(|e| e.0 == *system) => {
            format!(" with system {system}")
        }
        _ => String::new(),
    };
    let message = format!("the code is not in {url}: expected one of {}{system}", codes.join(", "));
    Issue::error(IssueKind::Binding, message)
}
