//! Lets generated code, in any crate, depend on this crate's feature `api`.

#[cfg(feature = "api")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_api {
    ($($item:item)*) => { $($item)* };
}

#[cfg(not(feature = "api"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_api {
    ($($item:item)*) => {};
}
