//! Clients that send the [`Call`](crate::api::Call)s of [`api`](crate::api): `Client` blocks and needs the feature
//! `client`; `AsyncClient` runs on Tokio and needs `client-async`.
//!
//! Both have one policy for credentials, redirects, time-outs, size limits and retries, which a [`Builder`] sets.
//! That policy is written once, as `async` code over a transport. The blocking transport's futures are ready when
//! they are first polled, so it needs no runtime.

#[cfg(feature = "client-async")]
mod asynchronous;
#[cfg(feature = "client")]
mod blocking;
mod builder;
mod exchange;
mod export;
mod oauth;
mod paging;
mod retry;
mod tls;
mod transport;

#[cfg(feature = "client-async")]
pub use asynchronous::{AsyncClient, AsyncItems};
#[cfg(feature = "client")]
pub use blocking::{Client, Items};
pub use builder::Builder;
pub use export::{Export, ExportFile, ExportJob, ExportStatus, Manifest};
pub use oauth::ClientCredentials;
