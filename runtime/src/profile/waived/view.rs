//! The stand-ins for profile types inside a waived value. A reference to the type itself could be cloned into a value
//! that was never checked.

use crate::model::Item;
use crate::profile::{NonEmpty, Part};

/// A type that can be read with waivers: every base type and, with the feature `waivers`, every profile type.
#[diagnostic::on_unimplemented(note = "a profile type needs the feature `waivers` of `wof-fhir-models`")]
pub trait Waivable: Part {
    /// What has its accessors inside a [`Waived`](super::Waived) value.
    type View;

    #[doc(hidden)]
    fn into_view(self) -> Self::View;
}

/// What an accessor of a [`Waived`](super::Waived) value gives in place of the profile type `T`.
///
/// It has `T`'s accessors or, for a choice, `T`'s variants: `WaivedView::<Value>::Quantity(quantity)`. A base type, and
/// a choice of base types, stands for itself.
pub type WaivedView<T> = <T as Waivable>::View;

impl<T: Item> Waivable for T {
    type View = T;

    fn into_view(self) -> T {
        self
    }
}

/// The stand-in of each value.
pub fn view_list<T: Waivable>(values: impl IntoIterator<Item = T>) -> Vec<T::View> {
    values.into_iter().map(T::into_view).collect()
}

/// The stand-in of each value.
pub fn view_non_empty<T: Waivable>(values: NonEmpty<T>) -> NonEmpty<T::View> {
    values.map(T::into_view)
}
