//! The blocking transport. Each future blocks when it is polled, and is then ready.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{BoxFuture, FutureExt, lazy};
use futures_util::stream::{self, StreamExt};
use http::{Request, Response};
use ureq::tls::{Certificate, ClientCert, PrivateKey, RootCerts, TlsConfig};
use ureq::{Agent, AsSendBody, Timeout};

use crate::api::Error;
use crate::client::builder::Policy;
use crate::client::tls::{Tls, certificates};
use crate::client::transport::{Body, Failure, Transport, USER_AGENT};

pub struct Ureq(Agent);

impl Ureq {
    pub(in crate::client) fn new(policy: &Policy) -> Result<Self, Error> {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .user_agent(USER_AGENT)
            .timeout_resolve(Some(policy.connect_timeout))
            .timeout_connect(Some(policy.connect_timeout))
            .timeout_per_read(Some(policy.timeout))
            .timeout_per_write(Some(policy.timeout))
            .tls_config(tls_config(&policy.tls)?);
        Ok(Self(if policy.is_local() { config.proxy(None) } else { config }.build().new_agent()))
    }

    fn run(&self, request: Request<impl AsSendBody>, within: Option<Duration>) -> Result<Response<Body>, Error> {
        let response = self.0.run(self.0.configure_request(request).timeout_global(within).build()).map_err(failure)?;
        Ok(response.map(|body| {
            let mut reader = body.into_reader();
            stream::iter(std::iter::from_fn(move || piece(&mut reader))).boxed()
        }))
    }
}

impl Transport for Ureq {
    fn open(&self, request: Request<String>, within: Option<Duration>) -> BoxFuture<'_, Result<Response<Body>, Error>> {
        // An empty text would still be announced as a body, which a `GET` must not have.
        lazy(
            move |_| {
                if request.body().is_empty() { self.run(request.map(drop), within) } else { self.run(request, within) }
            },
        )
        .boxed()
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'_, ()> {
        lazy(move |_| std::thread::sleep(time)).boxed()
    }
}

fn piece(reader: &mut impl Read) -> Option<Result<Vec<u8>, Error>> {
    let mut bytes = vec![0; 32 << 10];
    loop {
        match reader.read(&mut bytes) {
            Ok(0) => return None,
            Ok(length) => {
                bytes.truncate(length);
                return Some(Ok(bytes));
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Some(Err(failure(error.into()))),
        }
    }
}

/// Only what can happen before the first byte is sent counts as a failure to connect.
fn failure(error: ureq::Error) -> Error {
    use ureq::Error as E;
    match error {
        E::Timeout(Timeout::Resolve | Timeout::Connect)
        | E::HostNotFound
        | E::ConnectionFailed
        | E::ConnectProxyFailed(_) => Failure::Connect.because(error),
        E::Timeout(_) => Failure::Timeout.because(error),
        E::Io(cause) if cause.kind() == io::ErrorKind::ConnectionRefused => Failure::Connect.because(cause),
        // The standard library has no kind of error for a name that does not resolve.
        E::Io(cause) if cause.to_string().starts_with("failed to lookup address") => Failure::Connect.because(cause),
        E::Io(cause) if cause.kind() == io::ErrorKind::TimedOut => Failure::Timeout.because(cause),
        E::Io(cause) => Failure::Interrupted.because(cause),
        E::Rustls(cause) => Failure::Interrupted.because(cause),
        // Its text is the URL.
        E::BadUri(_) => Error::request("the URL cannot be sent"),
        _ => Failure::Interrupted.because(error),
    }
}

fn tls_config(tls: &Tls) -> Result<TlsConfig, Error> {
    // ureq takes no finished configuration, and would panic on a key that this refuses.
    let provider = Arc::clone(tls.config()?.crypto_provider());
    let own = |list: Vec<rustls::pki_types::CertificateDer<'_>>| -> Vec<_> {
        list.iter().map(|der| Certificate::from_der(der).to_owned()).collect()
    };
    let roots = if tls.roots.is_empty() { RootCerts::WebPki } else { RootCerts::new_with_certs(&own(tls.roots()?)) };
    let identity = tls.identity.as_deref().map(|pem| {
        let key = PrivateKey::from_pem(pem).map_err(|_| Error::request("the identity's private key cannot be read"))?;
        Ok::<_, Error>(ClientCert::new_with_certs(&own(certificates(pem)?), key))
    });
    let config = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(roots);
    Ok(config.client_cert(identity.transpose()?).build())
}
