//! What a server says of a transaction or a batch.

use std::collections::HashMap;

use wof_fhir_runtime::__private::Item;

use super::call::Answer;
use super::page::{bundle, misshapen};
use super::shallow::Object;
use super::{Error, ErrorKind, Saved};
use crate::{BundleType, Ref, ResourceType};

/// The answer to a transaction or a batch.
#[derive(Debug, Clone)]
pub struct Receipt {
    entries: Vec<Saved>,
    /// The position of each entry of the request, by its `fullUrl`.
    sent: HashMap<String, usize>,
}

impl Receipt {
    /// The result of each entry, in the request's order.
    pub fn entries(&self) -> &[Saved] {
        &self.entries
    }

    /// The lasting reference to what [`Transaction::create`](crate::Transaction::create) gave a temporary one for.
    pub fn stored<T: ResourceType>(&self, temporary: &Ref<T>) -> Option<Ref<T>> {
        let reference = temporary.clone().into_reference();
        let saved = self.entries.get(*self.sent.get(reference.node().child_text("reference")?)?)?;
        saved.id().filter(|_| saved.is_success()).map(Ref::id)
    }

    pub(super) fn read<B: BundleType>(answer: &Answer<'_>) -> Result<Self, Error> {
        let text = answer.json()?;
        let (answered, request) = (bundle::<B>(answer, text)?, Object::parse(&answer.sent.body).unwrap_or_default());
        let entries = answered.list("entry").ok_or_else(|| misshapen::<B>(answer, text))?;
        if answered.text("type").is_some_and(|found| !found.ends_with("-response")) {
            let message = "the server's bundle is no `transaction-response` or `batch-response`: see `Error::body`";
            return Err(Error::new(ErrorKind::Body, message));
        }
        let sent = request.list("entry").unwrap_or_default();
        if sent.len() != entries.len() {
            let (sent, answered) = (sent.len(), entries.len());
            let message = format!("the server accepted {sent} entries but answered {answered}: see `Error::body`");
            return Err(Error::new(ErrorKind::Body, message));
        }
        let entries: Vec<_> = entries.into_iter().map(|entry| Saved::of_entry(entry, answer.limits())).collect();
        let failure = |(index, saved): (_, &Saved)| Some((index, saved.status().filter(|code| code.as_u16() >= 400)?));
        // A transaction succeeds or fails as a whole.
        if request.text("type").as_deref() == Some("transaction")
            && let Some((index, status)) = entries.iter().enumerate().find_map(failure)
        {
            let message = format!("the transaction's Bundle.entry[{index}] failed with {status}: see `Error::body`");
            return Err(Error::new(ErrorKind::Body, message));
        }
        let full_url = |(index, entry)| Some((Object::parse(entry)?.text("fullUrl")?.into_owned(), index));
        Ok(Self { entries, sent: sent.into_iter().enumerate().filter_map(full_url).collect() })
    }
}
