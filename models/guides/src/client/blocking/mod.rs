//! The blocking client.

mod over_ureq;

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;
use std::time::Duration;

use futures_util::StreamExt;
use over_ureq::Ureq;
use pollster::block_on;

use super::exchange::Engine;
use super::paging::{self, Results};
use super::{Builder, Export, ExportFile, ExportJob, ExportStatus, Manifest, export};
use crate::api::{Call, Error, Page};
use crate::{BundleType, Fhir, Waivable, Waived, Waivers};

/// A blocking client for one FHIR server. Its clones share their connections and their token.
#[derive(Clone)]
pub struct Client(Arc<Engine>);

impl Client {
    /// A client for the server at this base URL, with the default policy and no credentials.
    ///
    /// # Errors
    /// When the URL is not http or https, or has a user name or a query.
    pub fn new(base_url: impl AsRef<str>) -> Result<Self, Error> {
        Self::builder(base_url).build()
    }

    /// Starts a client for the server at this base URL. Its credentials go to that origin alone.
    pub fn builder(base_url: impl AsRef<str>) -> Builder<Self> {
        Builder::new(base_url.as_ref())
    }

    /// Sends a call, and reads its answer.
    ///
    /// # Errors
    /// When no answer comes, or it is not a valid `T`. [`Error::kind`] says which.
    pub fn send<T>(&self, call: Call<T>) -> Result<T, Error> {
        block_on(self.0.send(call))
    }

    /// The matches of all pages of a search, holding one page at a time. An invalid match is an error in its place,
    /// and the others still come. Any error in getting a page is the last item, and so is a repeated next link.
    pub fn matches<T, B>(&self, search: Call<Page<T, B>>) -> Items<T>
    where
        T: Send + 'static,
        B: BundleType + 'static,
    {
        Items(paging::matches(Arc::clone(&self.0), search))
    }

    /// All pages of a search, for their totals and included resources. An error is the last item.
    pub fn pages<T, B>(&self, search: Call<Page<T, B>>) -> Items<Page<T, B>>
    where
        T: Send + 'static,
        B: BundleType<Resource: Send> + 'static,
    {
        Items(paging::pages(Arc::clone(&self.0), search))
    }

    /// Starts a bulk export.
    ///
    /// # Errors
    /// When the server does not answer 202 with a `Content-Location` that may be followed.
    pub fn start_export(&self, export: &Export) -> Result<ExportJob, Error> {
        block_on(self.0.start_export(export))
    }

    /// Asks once how far an export has come.
    ///
    /// # Errors
    /// When the export has failed, or its manifest is malformed.
    pub fn export_status(&self, job: &ExportJob) -> Result<ExportStatus, Error> {
        block_on(self.0.export_status(job))
    }

    /// Polls until an export is done, with back-off and no sooner than `Retry-After` allows.
    ///
    /// # Errors
    /// As for [`export_status`](Self::export_status), and `ErrorKind::Pending` when `patience` does not suffice.
    pub fn wait_for_export(&self, job: &ExportJob, patience: Duration) -> Result<Manifest, Error> {
        block_on(self.0.wait_for_export(job, patience))
    }

    /// Stops an export, or tells the server that its files may go.
    ///
    /// # Errors
    /// When the server refuses.
    pub fn cancel_export(&self, job: &ExportJob) -> Result<(), Error> {
        block_on(self.0.cancel_export(job))
    }

    /// The resources in those of an export's files that are of `T`'s type, holding one line at a time. With
    /// `r4::Resource` that is all files. A bad line or a file that fails is an error in its place, and the rest
    /// still comes.
    pub fn download<T: Fhir + Send + 'static>(&self, files: &[ExportFile]) -> Items<T> {
        Items(export::download(Arc::clone(&self.0), files))
    }

    /// As [`download`](Self::download), letting the waived issues pass.
    pub fn download_waived<T>(&self, files: &[ExportFile], waivers: &Waivers) -> Items<Waived<T>>
    where
        T: Waivable + Fhir + 'static,
        Waived<T>: Send,
    {
        Items(export::download_waived(Arc::clone(&self.0), files, waivers.clone()))
    }
}

impl Builder<Client> {
    /// The client. It opens no connection until it is used.
    ///
    /// # Errors
    /// When a URL, a credential or a certificate cannot be used.
    pub fn build(self) -> Result<Client, Error> {
        let policy = self.policy?;
        Ok(Client(Arc::new(Engine { transport: Box::new(Ureq::new(&policy)?), policy })))
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Client").field(&self.0.policy).finish()
    }
}

/// An iterator that fetches its items as they are asked for.
#[must_use = "nothing is sent until this is iterated"]
pub struct Items<T>(Results<T>);

impl<T> Iterator for Items<T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        block_on(self.0.next())
    }
}

impl<T> FusedIterator for Items<T> {}

impl<T> fmt::Debug for Items<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Items").finish_non_exhaustive()
    }
}
