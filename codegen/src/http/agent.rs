//! What the environment says about connections: the time-out and the proxy.

use std::time::Duration;

use rustls::crypto::ring;
use ureq::tls::TlsConfig;
use ureq::{Agent, Proxy};

use super::Url;
use crate::error::{Error, ErrorKind, Result};

/// Seconds without a byte from the server, after which a request fails.
const TIMEOUT_VARIABLE: &str = "WOF_FHIR_TIMEOUT";
const USUAL_TIMEOUT: u32 = 60;

/// A server that sends a byte now and then is given this many time-outs in all.
const TIMEOUTS_IN_ALL: u32 = 60;

pub(super) fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name)?.to_string_lossy().trim().to_owned();
    (!value.is_empty()).then_some(value)
}

/// An agent that leaves statuses, redirects and proxies to its caller.
#[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds far faster than the provider that has")]
pub(super) fn new() -> Result<Agent> {
    let seconds = variable(TIMEOUT_VARIABLE).map_or(Some(USUAL_TIMEOUT), |text| text.parse().ok().filter(|n| *n > 0));
    let wrong = || Error::new(ErrorKind::Fetch, format!("{TIMEOUT_VARIABLE} must be a whole number of seconds"));
    let timeout = Duration::from_secs(seconds.ok_or_else(wrong)?.into());
    let config = Agent::config_builder()
        .user_agent(concat!("wof-fhir/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        .proxy(None)
        .timeout_resolve(Some(timeout))
        .timeout_connect(Some(timeout))
        .timeout_per_read(Some(timeout))
        .timeout_per_write(Some(timeout))
        .timeout_global(Some(timeout * TIMEOUTS_IN_ALL))
        .tls_config(TlsConfig::builder().unversioned_rustls_crypto_provider(ring::default_provider().into()).build());
    Ok(config.build().new_agent())
}

/// The proxy for a URL's scheme, as curl reads the variables. ureq alone would take one proxy for every scheme.
pub(super) fn proxy(url: &Url) -> Result<Option<Proxy>> {
    let either_case = |name: &str| variable(name).or_else(|| variable(&name.to_uppercase()));
    let name = if url.is_secure() { "https_proxy" } else { "http_proxy" };
    let Some(address) = either_case(name).or_else(|| either_case("all_proxy")) else { return Ok(None) };
    if either_case("no_proxy").is_some_and(|list| is_listed(url.host(), &list)) {
        return Ok(None);
    }
    // The address may hold a password, so it is not repeated.
    let wrong = |_| Error::new(ErrorKind::Fetch, format!("{name} or all_proxy is not the address of a proxy"));
    Proxy::new(&address).map(Some).map_err(wrong)
}

/// Whether `no_proxy` names the host or a domain above it.
fn is_listed(host: &str, list: &str) -> bool {
    let host = host.trim_matches(['[', ']']).to_ascii_lowercase();
    list.split(',').map(str::trim).any(|entry| {
        let domain = entry.trim_start_matches(['*', '.']).trim_matches(['[', ']']).to_ascii_lowercase();
        let is_under = |rest: &str| rest.is_empty() || rest.ends_with('.');
        entry == "*" || !domain.is_empty() && host.strip_suffix(&domain).is_some_and(is_under)
    })
}

#[cfg(test)]
mod tests {
    use super::is_listed;

    #[test]
    fn no_proxy_covers_a_domain_and_those_below_it() {
        assert!(is_listed("fhir.Example.org", "localhost, example.org") && is_listed("example.org", ".example.org"));
        assert!(is_listed("[::1]", "::1") && is_listed("any", "*"));
        assert!(!is_listed("badexample.org", "example.org,"));
    }
}
