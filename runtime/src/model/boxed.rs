//! The pointer that the `Resource` enum holds each resource by.

use std::fmt;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use crate::model::{Item, Node, NodeMut, TypeRef};

/// A resource in a variant of `Resource`. It dereferences to the resource, and [`into_inner`](Self::into_inner) moves
/// that out.
///
/// It differs from a `Box` in having its drop code compiled once. With a `Box`, every part of your program that drops a
/// `Resource` would get its own copy of that code for all the resource types.
#[derive(Clone, PartialEq, Eq)]
pub struct Boxed<T>(ManuallyDrop<Option<Box<T>>>);

impl<T> Boxed<T> {
    /// The resource.
    pub fn into_inner(mut self) -> T {
        *self.0.take().unwrap_or_else(|| emptied())
    }
}

/// Only `into_inner` and `drop` empty a value, and nothing can use it after either.
#[cold]
fn emptied() -> ! {
    unreachable!("a `Boxed` was used after its end")
}

impl<T> Drop for Boxed<T> {
    #[inline(never)]
    fn drop(&mut self) {
        *self.0 = None;
    }
}

impl<T> From<T> for Boxed<T> {
    fn from(value: T) -> Self {
        Self(ManuallyDrop::new(Some(Box::new(value))))
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        if let Some(value) = &*self.0 { value } else { emptied() }
    }
}

impl<T> DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        if let Some(value) = &mut *self.0 { value } else { emptied() }
    }
}

impl<T> AsRef<T> for Boxed<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T> AsMut<T> for Boxed<T> {
    fn as_mut(&mut self) -> &mut T {
        self
    }
}

impl<T: fmt::Debug> fmt::Debug for Boxed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<I: Item> Item for Boxed<I> {
    const TYPES: &'static [TypeRef] = I::TYPES;

    #[inline(never)]
    fn blank(variant: usize) -> Self {
        Self(ManuallyDrop::new(Some(Item::blank(variant))))
    }
    fn node(&self) -> Node<'_> {
        I::node(self)
    }
    fn node_mut(&mut self) -> NodeMut<'_> {
        I::node_mut(self)
    }
}
