//! The async client.

mod over_reqwest;

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::{Stream, StreamExt};
use over_reqwest::Reqwest;

use super::exchange::Engine;
use super::paging::{self, Results};
use super::{Builder, Export, ExportFile, ExportJob, ExportStatus, Manifest, export};
use crate::api::{Call, Error, Page};
use crate::{BundleType, Fhir, Waivable, Waived, Waivers};

/// An async client for one FHIR server. It needs a Tokio runtime with I/O and time enabled. Its clones share their
/// connections and their token.
#[derive(Clone)]
pub struct AsyncClient(Arc<Engine>);

impl AsyncClient {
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
    pub async fn send<T>(&self, call: Call<T>) -> Result<T, Error> {
        self.0.send(call).await
    }

    /// The matches of all pages of a search, holding one page at a time. An invalid match is an error in its place,
    /// and the others still come. Any error in getting a page is the last item, and so is a repeated next link.
    pub fn matches<T, B>(&self, search: Call<Page<T, B>>) -> AsyncItems<T>
    where
        T: Send + 'static,
        B: BundleType + 'static,
    {
        AsyncItems(paging::matches(Arc::clone(&self.0), search))
    }

    /// All pages of a search, for their totals and included resources. An error is the last item.
    pub fn pages<T, B>(&self, search: Call<Page<T, B>>) -> AsyncItems<Page<T, B>>
    where
        T: Send + 'static,
        B: BundleType<Resource: Send> + 'static,
    {
        AsyncItems(paging::pages(Arc::clone(&self.0), search))
    }

    /// Starts a bulk export.
    ///
    /// # Errors
    /// When the server does not answer 202 with a `Content-Location` that may be followed.
    pub async fn start_export(&self, export: &Export) -> Result<ExportJob, Error> {
        self.0.start_export(export).await
    }

    /// Asks once how far an export has come.
    ///
    /// # Errors
    /// When the export has failed, or its manifest is malformed.
    pub async fn export_status(&self, job: &ExportJob) -> Result<ExportStatus, Error> {
        self.0.export_status(job).await
    }

    /// Polls until an export is done, with back-off and no sooner than `Retry-After` allows.
    ///
    /// # Errors
    /// As for [`export_status`](Self::export_status), and `ErrorKind::Pending` when `patience` does not suffice.
    pub async fn wait_for_export(&self, job: &ExportJob, patience: Duration) -> Result<Manifest, Error> {
        self.0.wait_for_export(job, patience).await
    }

    /// Stops an export, or tells the server that its files may go.
    ///
    /// # Errors
    /// When the server refuses.
    pub async fn cancel_export(&self, job: &ExportJob) -> Result<(), Error> {
        self.0.cancel_export(job).await
    }

    /// The resources in those of an export's files that are of `T`'s type, holding one line at a time. With
    /// `r4::Resource` that is all files. A bad line or a file that fails is an error in its place, and the rest
    /// still comes.
    pub fn download<T: Fhir + Send + 'static>(&self, files: &[ExportFile]) -> AsyncItems<T> {
        AsyncItems(export::download(Arc::clone(&self.0), files))
    }

    /// As [`download`](Self::download), letting the waived issues pass.
    pub fn download_waived<T>(&self, files: &[ExportFile], waivers: &Waivers) -> AsyncItems<Waived<T>>
    where
        T: Waivable + Fhir + 'static,
        Waived<T>: Send,
    {
        AsyncItems(export::download_waived(Arc::clone(&self.0), files, waivers.clone()))
    }
}

impl Builder<AsyncClient> {
    /// The client. It opens no connection until it is used.
    ///
    /// # Errors
    /// When a URL, a credential or a certificate cannot be used.
    pub fn build(self) -> Result<AsyncClient, Error> {
        let policy = self.policy?;
        Ok(AsyncClient(Arc::new(Engine { transport: Box::new(Reqwest::new(&policy)?), policy })))
    }
}

impl fmt::Debug for AsyncClient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AsyncClient").field(&self.0.policy).finish()
    }
}

/// A [`Stream`] that fetches its items as they are asked for.
#[must_use = "nothing is sent until this is polled"]
pub struct AsyncItems<T>(Results<T>);

impl<T> AsyncItems<T> {
    /// The next item; `None` at the end. It needs no trait in scope.
    pub async fn next(&mut self) -> Option<Result<T, Error>> {
        self.0.next().await
    }
}

impl<T> Stream for AsyncItems<T> {
    type Item = Result<T, Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(context)
    }
}

impl<T> fmt::Debug for AsyncItems<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncItems").finish_non_exhaustive()
    }
}
