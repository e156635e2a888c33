//! What a builder's setter takes.
//!
//! The types in this module only steer type inference; no program needs to name them.

use std::marker::PhantomData;

use super::{Part, Place, Proof, Sink, draft};
use crate::api::{Contained, Ref, ResourceType, set_text};
use crate::model::{Codes, Item, Node, NodeMut, Struct, copy_element};
use crate::primitive::Primitive;
use crate::primitive::values::{Date, DateTime, Decimal, Instant, Time};

/// A value that a setter takes for an element of type `T`. `How` is inferred.
///
/// | The element | It takes |
/// |---|---|
/// | any | its own type, or what converts into that: `&str`, `bool`, a number, `date!(…)`, an enum's variant |
/// | a struct with one main element, as most extensions are | also that element's value alone |
/// | a reference, `To<(A, B), _>` | a [`Ref<A>`] or a [`Ref<B>`]; or `&resource` or `&contained`, of such a type or a profile of it |
/// | a coding or concept with known codes, `Bound<_, C>` | also a variant of the enum `C` |
/// | a contained resource | also a [`Contained`] |
#[diagnostic::on_unimplemented(
    message = "this element cannot take a `{Self}`: it needs a `{T}`",
    label = "not a type that the profile allows here"
)]
pub trait Input<T, How> {
    #[doc(hidden)]
    fn put(self, place: Place<'_>);

    /// Why it cannot be put, for `build()` to report.
    #[doc(hidden)]
    fn fault(&self) -> Option<&'static str> {
        None
    }
}

/// A reference to one of the resource types in the tuple `Targets`, held as an `R`.
pub struct To<Targets, R>(PhantomData<(Targets, R)>);

/// A `T` with a code from the enum `C`.
pub struct Bound<T, C>(PhantomData<(T, C)>);

/// A profile struct that is nearly always made from one element alone.
#[doc(hidden)]
pub trait Wrapper: Proof {
    type Main;
    const MEMBER: usize;
}

/// The value of a primitive `T` that has a profile struct. The struct converts into `T` too, so only what is
/// [`Plain`] is taken for its value.
#[doc(hidden)]
pub struct Bare<T>(PhantomData<T>);

/// A primitive, or a Rust value that one is made from.
#[doc(hidden)]
pub trait Plain {}

impl<K, E> Plain for Primitive<K, E> {}

macro_rules! plain {
    ($($ty:ty),*) => {$(impl Plain for $ty {})*};
}

plain!(&str, String, &String, bool, i32, i64, u32, Date, DateTime, Decimal, Instant, Time);

/// No type has it: it is the bound of a setter that is there only to say why it cannot be called.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "the profile fixes this element's value, and the builder fills it in",
    label = "leave this call out"
)]
pub trait NotFixed {}

/// The same for a prohibited element.
#[doc(hidden)]
#[diagnostic::on_unimplemented(message = "the profile does not allow this element", label = "leave this call out")]
pub trait NotProhibited {}

/// A tuple that has `T` at the place `At`.
#[doc(hidden)]
pub trait Has<T, At> {}

#[doc(hidden)]
pub mod how {
    pub enum Converted {}
    pub enum Value {}
    pub enum Coded {}
    pub enum Held {}
    pub enum HeldAsBase {}
    pub enum Whole {}
    pub struct Wrapped<How>(How);
    pub struct Nested<How>(How);
    pub struct Target<At>(At);
    pub struct Resource<At>(At);
    pub struct Local<At>(At);
    pub enum First {}
    pub struct Later<At>(At);
}

#[diagnostic::do_not_recommend]
impl<T: Part, U: Into<T>> Input<T, how::Converted> for U {
    fn put(self, place: Place<'_>) {
        self.into().store(place);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Part, U: Plain + Into<T>> Input<Bare<T>, how::Value> for U {
    fn put(self, place: Place<'_>) {
        self.into().store(place);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Wrapper, How, U: Input<T::Main, How>> Input<T, how::Wrapped<How>> for U {
    fn put(self, place: Place<'_>) {
        draft::wrap(place, T::layout(), T::MEMBER, self);
    }

    fn fault(&self) -> Option<&'static str> {
        Input::<T::Main, How>::fault(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ResourceType, R: Part, At, Targets: Has<T, At>> Input<To<Targets, R>, how::Target<At>> for Ref<T> {
    fn put(self, place: Place<'_>) {
        put_reference::<R>(self.into_reference(), place);
    }
}

#[diagnostic::do_not_recommend]
impl<T: ResourceType, R: Part, At, Targets: Has<T::Base, At>> Input<To<Targets, R>, how::Resource<At>> for &T {
    fn put(self, place: Place<'_>) {
        put_reference::<R>(Ref::<T>::id(self.resource_id().unwrap_or_default()).into_reference(), place);
    }

    fn fault(&self) -> Option<&'static str> {
        self.resource_id().is_none().then_some("the resource referred to has no id: give it one, or pass a `Ref`")
    }
}

#[diagnostic::do_not_recommend]
impl<T: ResourceType, R: Part, At, Targets: Has<T::Base, At>> Input<To<Targets, R>, how::Local<At>> for &Contained<T> {
    fn put(self, place: Place<'_>) {
        put_reference::<R>(Ref::<T>::url(format!("#{}", self.id)).into_reference(), place);
    }
}

/// Stores a plain reference in an element of type `R`, with what that type fixes filled in.
fn put_reference<R: Part>(reference: impl Struct, place: Place<'_>) {
    let Some(layout) = R::LAYOUT else { return reference.store(place) };
    let mut sink = Sink::begin(place, layout());
    copy_element(&reference, sink.node.reborrow().into_holder(reference.info().version));
    sink.finish();
}

/// Stores a base value in an element of type `T`. What `T` fills in is added where the value has nothing.
#[doc(hidden)]
pub fn put_base<T: Part>(value: impl Item + Part, place: Place<'_>) {
    let (Some(layout), Node::Element(given)) = (T::LAYOUT, value.node()) else { return value.store(place) };
    let mut sink = Sink::open(place, layout());
    copy_element(given, sink.node.reborrow().into_holder(given.info().version));
    sink.fill_beside(given);
}

#[diagnostic::do_not_recommend]
impl<R: Proof, Targets, How, U: Input<R, How>> Input<To<Targets, R>, how::Nested<How>> for U {
    fn put(self, place: Place<'_>) {
        Input::<R, How>::put(self, place);
    }

    fn fault(&self) -> Option<&'static str> {
        Input::<R, How>::fault(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Part, C> Input<Bound<T, C>, how::Whole> for T {
    fn put(self, place: Place<'_>) {
        self.store(place);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Item, C: Codes> Input<Bound<T, C>, how::Coded> for C {
    fn put(self, place: Place<'_>) {
        let mut node = place.open(T::TYPES.first().map_or("", |ty| ty.name()));
        if let NodeMut::Element(concept) = &node
            && let Some((coding, _)) = concept.info().field("coding")
        {
            let version = concept.info().version;
            node = node.into_holder(version).field_mut(coding).add(0);
        }
        match node {
            NodeMut::Primitive(raw, _) => raw.set_text(self.code()),
            NodeMut::Element(coding) => {
                set_text(coding, "system", self.system());
                set_text(coding, "code", self.code());
            }
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Proof + ResourceType> Input<T, how::Held> for Contained<T> {
    fn put(self, place: Place<'_>) {
        self.into_base().store(place);
    }
}

#[diagnostic::do_not_recommend]
impl<T: Struct, U: ResourceType<Base = T>> Input<T, how::HeldAsBase> for Contained<U> {
    fn put(self, place: Place<'_>) {
        self.into_base().store(place);
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($later:ident)*) => {
        impl<$first, $($later),*> Has<$first, how::First> for ($first, $($later,)*) {}
        impl<T, At, $first, $($later),*> Has<T, how::Later<At>> for ($first, $($later,)*) where ($($later,)*): Has<T, At> {}
        tuples!($($later)*);
    };
}

tuples!(A B C D E F G H I J K L M N O P);
