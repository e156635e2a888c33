//! The I/O error behind an issue, which its report gives as `source()`.

use std::hash::{Hash, Hasher};
use std::io;
use std::sync::Arc;

/// Its text is in the message too, so it takes no part in comparing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cause(Option<Arc<io::Error>>);

// The error is never changed, so a panic cannot leave it half-changed.
impl std::panic::UnwindSafe for Cause {}
impl std::panic::RefUnwindSafe for Cause {}

impl Cause {
    pub fn get(&self) -> Option<&io::Error> {
        self.0.as_deref()
    }
}

impl From<io::Error> for Cause {
    fn from(error: io::Error) -> Self {
        Self(Some(Arc::new(error)))
    }
}

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}

impl Hash for Cause {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
