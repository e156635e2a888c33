//! The value of a primitive that may be absent, in one step.

use super::Primitive;
use super::kind::Kind;

/// `value()` on an optional primitive: a base type's field, or what a profile's accessor gives.
///
/// `patient.active.value()` is short for `patient.active.as_ref().and_then(|active| active.value())`.
pub trait OptionalValue<'a, K: Kind>: sealed::Sealed {
    /// The value; `None` when the element is absent or has only extensions.
    fn value(self) -> Option<K::Value<'a>>;
}

impl<'a, K: Kind, E> OptionalValue<'a, K> for Option<&'a Primitive<K, E>> {
    fn value(self) -> Option<K::Value<'a>> {
        self?.value()
    }
}

impl<'a, K: Kind, E> OptionalValue<'a, K> for &'a Option<Primitive<K, E>> {
    fn value(self) -> Option<K::Value<'a>> {
        self.as_ref()?.value()
    }
}

mod sealed {
    use super::Primitive;

    pub trait Sealed {}

    impl<K, E> Sealed for Option<&Primitive<K, E>> {}
    impl<K, E> Sealed for &Option<Primitive<K, E>> {}
}
