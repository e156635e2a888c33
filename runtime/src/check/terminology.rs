//! What a user's terminology service is asked, when the loaded definitions cannot decide a code.

use super::Context;
use crate::model::{Node, is_member};
use crate::rules::{Scope, ValueSet};

/// A source of verdicts on codes, such as a terminology server or your own tables.
///
/// It is asked only what the loaded definitions leave undecided, once for each place where such a code is used. Keep
/// its answers if asking is slow.
pub trait Terminology {
    /// Whether the code is valid. `None` means that it cannot be told, and gives a `not checked` note.
    fn validate_code(&self, question: &CodeQuestion<'_>) -> Option<bool>;
}

/// Whether a code is in a value set or, where none is given, whether it exists in its system.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct CodeQuestion<'a> {
    value_set: Option<&'a str>,
    system: Option<&'a str>,
    version: Option<&'a str>,
    code: &'a str,
}

impl<'a> CodeQuestion<'a> {
    /// The value set's canonical URL, perhaps with `|version`.
    pub fn value_set(&self) -> Option<&'a str> {
        self.value_set
    }

    /// The code system's URL. An element of type `code` has none: its value set implies it.
    pub fn system(&self) -> Option<&'a str> {
        self.system
    }

    /// The version of the code system, if the coding names one and no value set is given.
    pub fn version(&self) -> Option<&'a str> {
        self.version
    }

    /// The code.
    pub fn code(&self) -> &'a str {
        self.code
    }

    pub(super) fn of_system(system: &'a str, version: Option<&'a str>, code: &'a str) -> Self {
        Self { value_set: None, system: Some(system), version, code }
    }
}

/// A value set that a rule names, whether or not it was loaded.
#[derive(Clone, Copy)]
pub(crate) struct Bound<'s, 'a> {
    pub url: &'s str,
    pub set: Option<&'a ValueSet>,
    terminology: Option<&'a dyn Terminology>,
}

impl<'a> Context<'a> {
    #[inline]
    pub fn bound<'s>(&self, scope: Scope<'a>, url: &'s str) -> Bound<'s, 'a> {
        Bound { url, set: scope.value_set(url), terminology: self.request.terminology }
    }
}

impl Bound<'_, '_> {
    /// Whether a coded value is in the set.
    #[inline]
    pub fn has(self, node: Node<'_>) -> Option<bool> {
        self.decide(|contains| is_member(node, contains))
    }

    /// Runs a test of a value's codes offline first, so that nobody is asked about one coding if another settles it.
    #[inline]
    pub fn decide(self, test: impl Fn(&dyn Fn(Option<&str>, &str) -> Option<bool>) -> Option<bool>) -> Option<bool> {
        test(&|system, code| self.offline(system, code))
            .or_else(|| self.terminology.and_then(|_| test(&|system, code| self.contains(system, code))))
    }

    pub fn contains(self, system: Option<&str>, code: &str) -> Option<bool> {
        let question = CodeQuestion { value_set: Some(self.url), system, version: None, code };
        self.offline(system, code).or_else(|| self.terminology?.validate_code(&question))
    }

    fn offline(self, system: Option<&str>, code: &str) -> Option<bool> {
        self.set.map_or((system == Some("")).then_some(false), |set| set.contains(system, code))
    }
}
