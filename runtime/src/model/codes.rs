//! Value sets whose codes are compiled in.

use crate::text::Grammar;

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
