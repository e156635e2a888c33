//! An `http` or `https` address.

use std::fmt;

use ureq::http::Uri;

use crate::error::{Error, ErrorKind, Result};

/// An absolute address. It prints without its password and its query, which may be secrets.
#[derive(Clone, PartialEq, Eq)]
pub struct Url(Uri);

impl Url {
    /// Reads an absolute address.
    pub fn parse(text: &str) -> Result<Self> {
        let is_web = |uri: &Uri| matches!(uri.scheme_str(), Some("http" | "https")) && uri.host().is_some();
        text.parse().ok().filter(is_web).map(Self).ok_or_else(|| {
            let shown = text.rsplit('@').next().and_then(|rest| rest.split('?').next()).unwrap_or_default();
            Error::new(ErrorKind::Fetch, format!("`{shown}` is not an http:// or https:// address"))
        })
    }

    /// This address with more path after it, and perhaps a query. `rest` must be escaped already.
    pub fn below(&self, rest: &str) -> Result<Self> {
        Self::parse(&format!("{}{}/{rest}", self.start(), self.0.path().trim_end_matches('/')))
    }

    /// The address that a link in an answer from here leads to. A link from `https` to `http` is an error.
    pub fn join(&self, link: &str) -> Result<Self> {
        let has_scheme = link.split(['/', '?']).next().is_some_and(|first| first.contains(':'));
        let next = Self::parse(&match link.as_bytes() {
            _ if has_scheme => link.to_owned(),
            [b'/', b'/', ..] => format!("{}:{link}", self.scheme()),
            [b'/', ..] => format!("{}{link}", self.start()),
            [b'?', ..] => format!("{}{}{link}", self.start(), self.0.path()),
            _ => format!("{}{}/{link}", self.start(), self.0.path().rsplit_once('/').map_or("", |(folder, _)| folder)),
        })?;
        if self.is_secure() && !next.is_secure() {
            return Err(Error::new(ErrorKind::Fetch, format!("{self} leads to {next}, which is not encrypted")));
        }
        Ok(next)
    }

    /// Whether scheme, host and port are the other's.
    pub fn has_origin_of(&self, other: &Self) -> bool {
        let port = |url: &Self| url.0.port_u16().unwrap_or(if url.is_secure() { 443 } else { 80 });
        self.scheme() == other.scheme() && self.host().eq_ignore_ascii_case(other.host()) && port(self) == port(other)
    }

    pub(super) fn uri(&self) -> &Uri {
        &self.0
    }

    pub(super) fn is_secure(&self) -> bool {
        self.scheme() == "https"
    }

    pub(super) fn host(&self) -> &str {
        self.0.host().unwrap_or_default()
    }

    fn scheme(&self) -> &str {
        self.0.scheme_str().unwrap_or_default()
    }

    fn start(&self) -> String {
        format!("{}://{}", self.scheme(), self.0.authority().map_or("", |authority| authority.as_str()))
    }
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let port = self.0.port_u16().map(|port| format!(":{port}")).unwrap_or_default();
        write!(f, "{}://{}{port}{}", self.scheme(), self.host(), self.0.path().trim_end_matches('/'))
    }
}

impl fmt::Debug for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::Url;

    fn url(text: &str) -> Url {
        Url::parse(text).unwrap()
    }

    #[test]
    fn a_link_is_read_from_where_it_was_found_and_keeps_its_encryption() {
        let from = url("https://a.test/x/y");
        let joined = ["z", "/z", "//b.test/z"].map(|link| from.join(link).unwrap().to_string());
        assert_eq!(joined, ["https://a.test/x/z", "https://a.test/z", "https://b.test/z"]);
        assert!(from.join("http://a.test/z").is_err() && from.join("file:///z").is_err());
    }

    #[test]
    fn an_origin_is_scheme_host_and_port() {
        let base = url("https://a.test/x");
        assert!(url("https://A.test:443/y").has_origin_of(&base));
        for other in ["http://a.test/x", "https://a.test:8443/x", "https://b.a.test/x", "https://a.test@b.test/x"] {
            assert!(!url(other).has_origin_of(&base), "{other}");
        }
    }

    #[test]
    fn secrets_are_not_printed() {
        assert_eq!(url("https://me:secret@a.test:8/x?key=secret").to_string(), "https://a.test:8/x");
    }
}
