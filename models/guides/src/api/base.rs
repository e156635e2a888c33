//! A server's base URL, and which links from it may be followed.

use std::sync::Arc;

use http::{HeaderMap, HeaderName, HeaderValue, Uri};

use super::{Error, ErrorKind};
use crate::url_text::encode;
use crate::{Limits, Waivers};

/// A base URL with the options of the server behind it.
#[derive(Debug, Clone)]
pub struct Base(Arc<Settings>);

#[derive(Debug, Clone)]
struct Settings {
    /// Without a slash at the end.
    url: String,
    /// The base URL's own, then those that the user allowed.
    origins: Vec<Origin>,
    limits: Limits,
    /// For the base URL's own origin alone, since any may be a credential.
    headers: HeaderMap,
    /// Those of one call and its next pages. A server type has none.
    waivers: Waivers,
}

impl Base {
    /// Checks a base URL.
    pub fn new(url: &str) -> Result<Self, Error> {
        let origin = url.parse().ok().filter(|_| !url.contains(['?', '#'])).as_ref().and_then(Origin::of);
        let origin = origin.ok_or_else(|| {
            Error::request("a base URL is like `https://example.org/fhir`: http or https, with no user name or query")
        })?;
        let url = url.trim_end_matches('/').to_owned();
        let (limits, waivers) = (Limits::default(), Waivers::default());
        Ok(Self(Arc::new(Settings { url, origins: vec![origin], limits, headers: HeaderMap::new(), waivers })))
    }

    /// Lets next links lead to one more origin.
    pub fn allow_origin(mut self, origin: &str) -> Result<Self, Error> {
        Arc::make_mut(&mut self.0).origins.push(Origin::parse(origin)?);
        Ok(self)
    }

    /// Reads responses under other limits.
    pub fn with_limits(mut self, limits: Limits) -> Self {
        Arc::make_mut(&mut self.0).limits = limits;
        self
    }

    /// Puts a key in a header of every request to the base URL's own origin.
    pub fn with_api_key(mut self, header: &str, key: &str) -> Result<Self, Error> {
        let (name, value) = secret_header(header, key)?;
        let full = |_| Error::request("there are too many headers");
        Arc::make_mut(&mut self.0).headers.try_insert(name, value).map_err(full)?;
        Ok(self)
    }

    /// The URL, without a slash at the end.
    pub fn as_str(&self) -> &str {
        &self.0.url
    }

    pub(crate) fn limits(&self) -> Limits {
        self.0.limits
    }

    pub(super) fn waivers(&self) -> &Waivers {
        &self.0.waivers
    }

    pub(super) fn set_waivers(&mut self, waivers: &Waivers) {
        Arc::make_mut(&mut self.0).waivers = waivers.clone();
    }

    /// Whether the URL is on the base URL's own origin.
    pub(crate) fn is_own(&self, uri: &Uri) -> bool {
        Origin::of(uri).as_ref() == self.0.origins.first()
    }

    pub(super) fn headers_for(&self, uri: &Uri) -> HeaderMap {
        if self.is_own(uri) { self.0.headers.clone() } else { HeaderMap::new() }
    }

    /// The same server, with the origins that a client allows too. `None` if the client is for another origin.
    #[cfg(any(feature = "client", feature = "client-async"))]
    pub(crate) fn through(&self, client: &Self) -> Option<Self> {
        let mut joined = self.clone();
        for origin in client.0.origins.iter().filter(|origin| !self.0.origins.contains(origin)) {
            Arc::make_mut(&mut joined.0).origins.push(origin.clone());
        }
        (self.0.origins.first() == client.0.origins.first()).then_some(joined)
    }

    /// The URL of an encoded path and query, either of which may be empty.
    pub(crate) fn join(&self, path: &str, query: &str) -> Result<Uri, Error> {
        let joint = |mark, part: &str| if part.is_empty() { "" } else { mark };
        let url = [self.as_str(), joint("/", path), path, joint("?", query), query].concat();
        url.parse().map_err(|_| Error::request("the URL would be too long: send the request by `post()`"))
    }

    /// Where a link in the response to `from` leads, if that is allowed. `what` names the link in a message.
    pub(crate) fn follow(&self, from: &Uri, link: &str, what: &str) -> Result<Uri, Error> {
        let unusable =
            || Error::new(ErrorKind::Link, format!("{what} is not an http or https URL without a user name"));
        if link.split('#').next().is_none_or(|link| link.trim().is_empty()) {
            return Err(unusable());
        }
        let target: Uri = absolute(from, link).parse().map_err(|_| unusable())?;
        let origin = Origin::of(&target).ok_or_else(unusable)?;
        if self.0.origins.contains(&origin) {
            return Ok(target);
        }
        let Origin { scheme, host, port } = origin;
        let message = format!(
            "{what} leads to another origin, {scheme}://{host}:{port}: if you trust it, name it in `allow_origin`"
        );
        Err(Error::new(ErrorKind::ForeignOrigin, message))
    }
}

/// A header whose value is left out of `Debug` output.
pub(crate) fn secret_header(name: &str, value: &str) -> Result<(HeaderName, HeaderValue), Error> {
    let name: HeaderName = name.parse().map_err(|_| Error::request("a header's name is like `x-api-key`"))?;
    let mut value = HeaderValue::from_str(value).ok().filter(|_| !value.trim().is_empty()).ok_or_else(|| {
        Error::request(format!(
            "the value for the header `{name}` is blank, or has a line break or a control character"
        ))
    })?;
    value.set_sensitive(true);
    Ok((name, value))
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Origin {
    scheme: &'static str,
    host: String,
    port: u16,
}

impl Origin {
    pub fn parse(origin: &str) -> Result<Self, Error> {
        let bare = origin.parse::<Uri>().ok().filter(|uri| uri.path() == "/" && uri.query().is_none());
        bare.as_ref().and_then(Self::of).ok_or_else(|| {
            Error::request("an origin is like `https://example.org` or `http://example.org:8080`, with no path")
        })
    }

    pub fn of(uri: &Uri) -> Option<Self> {
        let is_scheme = |(name, _): &(&str, u16)| uri.scheme_str().is_some_and(|s| s.eq_ignore_ascii_case(name));
        let (scheme, usual_port) = [("https", 443), ("http", 80)].into_iter().find(is_scheme)?;
        let authority = uri.authority().filter(|authority| !authority.as_str().contains('@'))?;
        let host = Some(authority.host()).filter(|host| !host.is_empty())?;
        let port = match authority.as_str().strip_prefix(host)? {
            "" => usual_port,
            rest => rest.strip_prefix(':')?.parse().ok()?,
        };
        Some(Self { scheme, host: host.to_ascii_lowercase(), port })
    }
}

/// Resolves a link as RFC 3986 does. Servers often leave `|` and spaces raw, so those are encoded first.
fn absolute(from: &Uri, link: &str) -> String {
    let link = link.trim().split('#').next().unwrap_or_default();
    let link = encode(link, |byte| b"%?[]@!$&'()*+,;=".contains(&byte));
    let (scheme, authority) = (from.scheme_str().unwrap_or_default(), from.authority().map_or("", |a| a.as_str()));
    if link.split(['/', '?']).next().is_some_and(|first| first.contains(':')) {
        return link;
    }
    if link.starts_with("//") {
        return format!("{scheme}:{link}");
    }
    let (path, query) = link.split_at(link.find('?').unwrap_or(link.len()));
    let path = match path.bytes().next() {
        None => from.path().to_owned(),
        Some(b'/') => path.to_owned(),
        Some(_) => format!("{}/{path}", from.path().rsplit_once('/').map_or("", |(folder, _)| folder)),
    };
    let mut segments = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    format!("{scheme}://{authority}/{}{query}", segments.join("/"))
}
