//! How strictly an expression is read, and the bound on its work.

use std::cell::Cell;

use crate::{Error, ErrorKind};

/// Settings for one evaluation. Change the fields of the default to suit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The work allowed: 50 million. An item visited or made, 8 bytes of text and a move in a regex each cost 1.
    pub steps: u64,
    /// The items that one collection may hold: 10 million.
    pub items: usize,
    /// The size of one string that the expression makes: 64 MiB.
    pub string_bytes: usize,
    /// Reads as HL7's validator does: a choice may be named with its type (`valueQuantity`), `as` takes several
    /// items and a type's name in any case, and a primitive with only extensions equals no value and matches no text.
    /// Off by default.
    pub lenient: bool,
}

impl Default for Options {
    #[inline]
    fn default() -> Self {
        Self { steps: 50_000_000, items: 10_000_000, string_bytes: 64 << 20, lenient: false }
    }
}

/// What is left of the work allowed.
pub(crate) struct Budget {
    left: u64,
    options: Options,
}

impl Budget {
    #[inline]
    pub(crate) fn new(options: Options) -> Self {
        Self { left: options.steps, options }
    }

    #[inline]
    pub(crate) fn is_lenient(&self) -> bool {
        self.options.lenient
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Error> {
        let left = self.left.checked_sub(steps as u64);
        self.left = left.unwrap_or(0);
        left.map(drop).ok_or_else(|| exceeded(self.options.steps, "steps"))
    }

    /// Adds the steps taken to a count of several evaluations.
    #[inline]
    pub(crate) fn settle(&self, spent: &Cell<u64>) {
        spent.set(spent.get().saturating_add(self.options.steps - self.left));
    }

    /// Pays for reading this many bytes.
    #[inline]
    pub(crate) fn read(&mut self, bytes: usize) -> Result<(), Error> {
        self.spend(bytes / 8)
    }

    /// Pays for making a string of this size. Call it before the string is made.
    pub(crate) fn write(&mut self, bytes: usize) -> Result<(), Error> {
        self.fits_string(bytes)?;
        self.read(bytes)
    }

    pub(crate) fn fits_string(&self, bytes: usize) -> Result<(), Error> {
        let limit = self.options.string_bytes;
        if bytes <= limit { Ok(()) } else { Err(exceeded(limit as u64, "bytes in one string")) }
    }

    #[inline]
    pub(crate) fn fits_items(&self, items: usize) -> Result<(), Error> {
        let limit = self.options.items;
        if items <= limit { Ok(()) } else { Err(exceeded(limit as u64, "items in one collection")) }
    }
}

#[cold]
fn exceeded(limit: u64, what: &str) -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the expression needs more than {limit} {what}; simplify it or raise the limit"),
    )
}
