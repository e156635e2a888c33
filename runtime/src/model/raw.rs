//! The storage that every primitive shares: its text, and rarely an id and extensions.

use compact_str::CompactString;

use crate::model::{Element, Version, copy_element};

/// A primitive of any type, in three words. Empty text stands for no value, as FHIR has no empty strings.
pub struct Raw(Repr);

enum Repr {
    Plain(CompactString),
    Extended(Box<(CompactString, Box<dyn Element + Send + Sync>)>),
}

impl Raw {
    /// No value, no id, no extension.
    pub const EMPTY: Self = Self(Repr::Plain(CompactString::const_new("")));

    /// A value alone.
    #[inline]
    pub fn new(text: impl Into<CompactString>) -> Self {
        Self(Repr::Plain(text.into()))
    }

    /// The value's text.
    #[inline]
    pub fn text(&self) -> &str {
        match &self.0 {
            Repr::Plain(text) => text,
            Repr::Extended(both) => &both.0,
        }
    }

    /// Replaces the value, keeping the id and extensions.
    #[inline(always)]
    pub fn set_text(&mut self, new: &str) {
        let text = match &mut self.0 {
            Repr::Plain(text) => text,
            Repr::Extended(both) => &mut both.0,
        };
        *text = CompactString::new(new);
    }

    /// The release's `Element` struct that holds the id (field 0) and extensions (field 1).
    #[inline]
    pub fn extras(&self) -> Option<&dyn Element> {
        match &self.0 {
            Repr::Plain(_) => None,
            Repr::Extended(both) => Some(&*both.1),
        }
    }

    /// The same, to change; made if there is none.
    pub fn extras_or_new(&mut self, version: &Version) -> &mut dyn Element {
        match self.0 {
            Repr::Extended(ref mut both) => &mut *both.1,
            Repr::Plain(ref mut text) => {
                self.0 = Repr::Extended(Box::new((std::mem::take(text), (version.extras)())));
                self.extras_or_new(version)
            }
        }
    }

    /// Whether it has neither a value nor an id nor an extension.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.text().is_empty() && self.extras().is_none_or(|extras| extras.present() == 0)
    }
}

impl Clone for Raw {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.text());
        if let Some(extras) = self.extras() {
            copy_element(extras, copy.extras_or_new(extras.info().version));
        }
        copy
    }
}
