//! What the derive does to a base struct's fields. Thousands of calls compile faster than as many copies of a body.

use crate::model::Many;

/// A field that may be absent.
pub trait Presence {
    /// `bit` if it holds something, or else 0.
    fn bit(&self, bit: u64) -> u64;
}

impl<T> Presence for Option<T> {
    #[inline]
    fn bit(&self, bit: u64) -> u64 {
        if let Some(_value) = self { bit } else { 0 }
    }
}

impl<T> Presence for Many<T> {
    #[inline]
    fn bit(&self, bit: u64) -> u64 {
        if let 0 = self.0.len() { 0 } else { bit }
    }
}

impl<T> Presence for Vec<T> {
    #[inline]
    fn bit(&self, bit: u64) -> u64 {
        if self.is_empty() { 0 } else { bit }
    }
}

/// Sets an optional field.
#[inline]
pub fn set<T>(field: &mut Option<T>, value: impl Into<T>) {
    *field = Some(value.into());
}

/// Sets an optional field that is boxed.
#[inline]
pub fn set_boxed<T>(field: &mut Option<Box<T>>, value: impl Into<T>) {
    *field = Some(Box::new(value.into()));
}

/// Adds to a list.
#[inline]
pub fn push<T>(field: &mut Many<T>, value: impl Into<T>) {
    field.push(value.into());
}
