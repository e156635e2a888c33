//! The list of files that ends an export.

use std::fmt;

use http::Uri;

use crate::Instant;
use crate::api::shallow::Object;
use crate::api::{Error, ErrorKind};

/// The files of a finished export. A client's `download` streams them.
#[derive(Debug, Clone)]
pub struct Manifest {
    transaction_time: Instant,
    output: Vec<ExportFile>,
    deleted: Vec<ExportFile>,
    errors: Vec<ExportFile>,
}

impl Manifest {
    /// The server's time when the export began. Give it to [`Export::since`](super::Export::since) next time.
    pub fn transaction_time(&self) -> &Instant {
        &self.transaction_time
    }

    /// The files of resources. Look at [`errors`](Self::errors) too.
    pub fn output(&self) -> &[ExportFile] {
        &self.output
    }

    /// The files of transaction Bundles that name what has been deleted since `_since`.
    pub fn deleted(&self) -> &[ExportFile] {
        &self.deleted
    }

    /// The files of OperationOutcomes. If there are any, the export may be incomplete.
    pub fn errors(&self) -> &[ExportFile] {
        &self.errors
    }

    pub(super) fn read(text: &str, from: &Uri) -> Result<Self, Error> {
        let manifest = Object::parse(text).ok_or_else(|| fault("is malformed"))?;
        manifest.get("output").ok_or_else(|| fault("has no `output`"))?;
        if manifest.list("link").is_none_or(|links| !links.is_empty()) {
            return Err(fault("is in parts (`allowPartialManifests`), which is not supported"));
        }
        let needs_token = match manifest.get("requiresAccessToken").map(|flag| flag.trim_matches('"')) {
            Some("true") => true,
            Some("false") => false,
            _ => return Err(fault("has no `requiresAccessToken` that is true or false")),
        };
        let file = |item: &str| {
            let item = Object::parse(item)?;
            Some(ExportFile {
                resource_type: item.text("type")?.into(),
                url: item.text("url")?.into(),
                count: item.get("count").and_then(|count| count.parse().ok()),
                from: from.clone(),
                needs_token,
            })
        };
        let files = |key: &str| {
            let files = manifest.list(key).and_then(|items| items.into_iter().map(file).collect());
            files.ok_or_else(|| fault(&format!("has an `{key}` that is no list of files, each with `type` and `url`")))
        };
        let time = manifest.text("transactionTime").and_then(|time| time.parse().ok());
        Ok(Self {
            transaction_time: time.ok_or_else(|| fault("has no `transactionTime` that is an instant"))?,
            output: files("output")?,
            deleted: files("deleted")?,
            errors: files("error")?,
        })
    }
}

/// One NDJSON file of an export.
#[derive(Clone)]
pub struct ExportFile {
    resource_type: String,
    url: String,
    count: Option<usize>,
    /// The manifest's URL.
    pub(super) from: Uri,
    pub(super) needs_token: bool,
}

impl ExportFile {
    /// The type of the resources in it.
    pub fn resource_type(&self) -> &str {
        &self.resource_type
    }

    /// Where it is, as the server wrote it.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// How many resources it has, if the server says.
    pub fn count(&self) -> Option<usize> {
        self.count
    }
}

/// Leaves out the URL, which may be signed.
impl fmt::Debug for ExportFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { resource_type, count, .. } = self;
        f.debug_struct("ExportFile").field("resource_type", resource_type).field("count", count).finish_non_exhaustive()
    }
}

fn fault(what: &str) -> Error {
    Error::new(ErrorKind::Body, format!("the export's manifest {what}"))
}
