//! Results that later stages keep with a [`Library`](super::Library), of types that this stage need not know.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// Results by type and key. No lock is held while one is worked out, so the work may ask for others.
#[derive(Debug, Default)]
pub(crate) struct Memo(Mutex<HashMap<(TypeId, String), Box<dyn Any + Send>>>);

impl Memo {
    pub(crate) fn get_or<T: Any + Clone + Send>(&self, key: &str, make: impl FnOnce() -> T) -> T {
        let key = (TypeId::of::<T>(), key.to_owned());
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = known().get(&key).and_then(|found| found.downcast_ref::<T>().cloned());
        found.unwrap_or_else(|| {
            let value = make();
            known().entry(key).or_insert_with(|| Box::new(value.clone())).downcast_ref().cloned().unwrap_or(value)
        })
    }
}
