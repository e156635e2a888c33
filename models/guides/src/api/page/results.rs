//! A page as the items of a client's `matches`.

use super::Page;
use crate::BundleType;
use crate::api::outcome::Outcome;
use crate::api::shallow::Object;
use crate::api::{Error, ErrorKind};

impl<T, B: BundleType> Page<T, B> {
    /// The matches in the server's order, with an error in the place of each entry that may be a match and is not
    /// valid, and of each outcome that says that the search failed.
    pub(crate) fn into_results(self) -> Vec<Result<T, Error>> {
        let mut faults = Vec::new();
        if !self.invalid.is_empty() || !self.outcomes.is_empty() {
            let entries = Object::parse(&self.text).and_then(|bundle| bundle.list("entry")).unwrap_or_default();
            let mut invalid = self.invalid.into_iter().peekable();
            for (index, entry) in entries.into_iter().enumerate() {
                let (entry, found) = (Object::parse(entry).unwrap_or_default(), invalid.next_if(|e| e.index == index));
                let mode = entry.object("search").and_then(|search| search.text("mode"));
                let outcome = entry.object("resource").as_ref().and_then(Outcome::of);
                let error = match (outcome.filter(|_| mode.as_deref() != Some("match")), found) {
                    (Some(outcome), _) if outcome.is_failure() => {
                        Error::new(ErrorKind::Body, format!("the page has {}", outcome.summary()))
                    }
                    (None, Some(found)) if mode.as_deref() != Some("include") => {
                        let message = format!("Bundle.entry[{index}] is not valid");
                        Error::new(ErrorKind::Invalid, message).with_report(found.report)
                    }
                    _ => continue,
                };
                let resource = entry.get("resource").unwrap_or_default();
                faults.push((index, Err(error.with_body(resource.as_bytes(), self.base.limits()))));
            }
        }
        let mut all: Vec<_> =
            self.matches.into_iter().map(|found| (found.index, Ok(found.typed))).chain(faults).collect();
        all.sort_by_key(|(index, _)| *index);
        all.into_iter().map(|(_, result)| result).collect()
    }
}
