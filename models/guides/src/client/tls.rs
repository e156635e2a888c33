//! TLS by rustls: whom a client trusts, and who it says that it is.

use std::error::Error as StdError;
use std::io;
use std::sync::Arc;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ClientConfig, RootCertStore};

use crate::api::Error;

/// The user's PEM texts.
#[derive(Clone, Default)]
pub struct Tls {
    /// In place of Mozilla's roots, unless there are none.
    pub roots: Vec<Vec<u8>>,
    /// A certificate chain and its key.
    pub identity: Option<Vec<u8>>,
}

impl Tls {
    /// Checks every certificate and the key.
    pub fn config(&self) -> Result<ClientConfig, Error> {
        let mut roots = RootCertStore::empty();
        if self.roots.is_empty() {
            roots.extend(webpki_roots::TLS_SERVER_ROOTS.iter().cloned());
        }
        for root in self.roots()? {
            roots.add(root).map_err(|cause| Error::request("a root certificate is not usable").with_cause(cause))?;
        }
        let config = ClientConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()
            .map_err(|cause| Error::request("TLS cannot be set up").with_cause(cause))?
            .with_root_certificates(roots);
        let Some(pem) = &self.identity else { return Ok(config.with_no_client_auth()) };
        // The parser's own error may quote the key.
        let key = PrivateKeyDer::from_pem_slice(pem)
            .map_err(|_| Error::request("the identity has no unencrypted private key in PEM form"))?;
        let unusable = |cause| Error::request("the identity's key does not fit its certificate").with_cause(cause);
        config.with_client_auth_cert(certificates(pem)?, key).map_err(unusable)
    }

    pub fn roots(&self) -> Result<Vec<CertificateDer<'static>>, Error> {
        self.roots.iter().map(|pem| certificates(pem)).collect::<Result<Vec<_>, _>>().map(|lists| lists.concat())
    }
}

/// The provider that the program has installed, or else `ring`, which builds in a fraction of aws-lc's time.
#[allow(deprecated, reason = "it lacks post-quantum key exchange; a program that wants that installs another")]
fn provider() -> Arc<CryptoProvider> {
    CryptoProvider::get_default().cloned().unwrap_or_else(|| Arc::new(rustls::crypto::ring::default_provider()))
}

pub fn certificates(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, Error> {
    let all = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>().ok().filter(|all| !all.is_empty());
    all.ok_or_else(|| Error::request("a certificate is PEM text, which has `-----BEGIN CERTIFICATE-----`"))
}

/// What rustls said, if it is among an error's causes.
pub fn refusal<'a>(error: &'a (dyn StdError + 'static)) -> Option<&'a rustls::Error> {
    // The `source` of an I/O error skips the error that it wraps.
    let wrapped = error.downcast_ref::<io::Error>().and_then(io::Error::get_ref).map(|inner| inner as &dyn StdError);
    error.downcast_ref().or_else(|| refusal(wrapped.or(error.source())?))
}
