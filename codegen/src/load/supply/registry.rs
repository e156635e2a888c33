//! The FHIR package registry's protocol: `GET /{name}` lists versions, and `GET /{name}/{version}` gives a tarball.

use serde_json::Value;

use super::download::Download;
use super::request::{Request, Wanted, is_plain};
use super::{Fetched, Lock};
use crate::error::{Error, ErrorKind, Result};
use crate::http::{Http, Response, Url};
use crate::load::LoadOptions;
use crate::load::version::compare;

/// HL7's primary and secondary registries.
const PUBLIC: [&str; 2] = ["https://packages.fhir.org", "https://packages2.fhir.org/packages"];
const ADDRESS_VARIABLE: &str = "WOF_FHIR_REGISTRY";
const TOKEN_VARIABLE: &str = "WOF_FHIR_REGISTRY_TOKEN";

const LARGEST_LISTING: u64 = 32 << 20;
const MOST_VERSIONS_SHOWN: usize = 40;

/// Brings a package into the cache from the first registry that has it.
pub(super) fn fetch(request: &Request, options: &LoadOptions, lock: Option<&Lock>) -> Result<Fetched> {
    let (mut absences, mut failure) = (Vec::new(), None);
    for http in clients(options)? {
        match (Registry { http, options, lock }).fetch(request) {
            Ok(Fetched::Absent(why)) => absences.push(why),
            Ok(found) => return Ok(found),
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    // A registry that failed may well have the package.
    failure.map_or(Ok(Fetched::Absent(absences.join("; "))), Err)
}

/// Only a registry that the user has named gets the token.
fn clients(options: &LoadOptions) -> Result<Vec<Http>> {
    let mut named = options.network.registries.clone();
    if named.is_empty() {
        let address = std::env::var_os(ADDRESS_VARIABLE).filter(|address| !address.is_empty());
        named.extend(address.map(|address| address.to_string_lossy().into_owned()));
    }
    match named.is_empty() {
        true => PUBLIC.iter().map(|address| Http::new(address, None)).collect(),
        false => named.iter().map(|address| Http::new(address, Some(TOKEN_VARIABLE))).collect(),
    }
}

struct Registry<'a> {
    http: Http,
    options: &'a LoadOptions,
    lock: Option<&'a Lock>,
}

impl Registry<'_> {
    fn fetch(&self, request: &Request) -> Result<Fetched> {
        let mut spellings: Vec<_> = request.names().flat_map(|name| [name.to_ascii_lowercase(), name.into()]).collect();
        spellings.dedup();
        let (base, mut absence) = (self.http.base(), None);
        for name in spellings.iter().filter(|name| is_plain(name)) {
            let listing = self.listing(name)?;
            let versions = versions(&listing);
            let tagged = listing["dist-tags"]["latest"].as_str().filter(|version| is_plain(version));
            let version = match request.wanted() {
                Wanted::Latest => tagged.or_else(|| request.choose(versions.iter().copied())),
                // A registry may serve a version that it does not list.
                Wanted::Numbered => request.choose(versions.iter().copied()).or(Some(&request.version)),
                Wanted::Wildcard | Wanted::Build => request.choose(versions.iter().copied()),
            };
            if let Some(version) = version {
                let mut copies = self.options.cache.versions_of(name).into_iter();
                let dist = &listing["versions"][version]["dist"];
                let found = match copies.find(|copy| copy.version == version) {
                    Some(copy) => Some(copy),
                    None => {
                        let (options, lock, sha1) = (self.options, self.lock, dist["shasum"].as_str());
                        let download = Download { request, name, version, sha1, options, lock };
                        download.run(|| self.tarball(name, version, dist["tarball"].as_str()))?
                    }
                };
                if let Some(copy) = found {
                    return Ok(Fetched::Found(copy));
                }
            }
            if !versions.is_empty() && absence.is_none() {
                let newest = &versions[versions.len().saturating_sub(MOST_VERSIONS_SHOWN)..];
                let more = if newest.len() < versions.len() { "…, " } else { "" };
                absence = Some(format!("{base} has these versions of {name}: {more}{}", newest.join(", ")));
            }
        }
        Ok(Fetched::Absent(absence.unwrap_or_else(|| format!("{base} has no package named {}", request.name))))
    }

    /// Null if the registry does not know the name.
    fn listing(&self, name: &str) -> Result<Value> {
        let Some(response) = self.get(&self.http.base().below(name)?, "application/json")? else {
            return Ok(Value::Null);
        };
        let what = format!("{} is not a registry's list of versions", response.url);
        let listing = serde_json::from_slice(&response.bytes(LARGEST_LISTING)?);
        listing.map(Value::Object).map_err(|cause| Error::because(ErrorKind::Fetch, what, cause))
    }

    /// A mirror may list the addresses of the registry that it copies, so its own is tried before another origin's.
    fn tarball(&self, name: &str, version: &str, listed: Option<&str>) -> Result<Option<Response>> {
        const ACCEPT: &str = "application/tar+gzip, application/gzip, */*";
        let base = self.http.base();
        let listed = listed.map(|link| base.below(name)?.join(link));
        if let Some(Ok(url)) = &listed
            && url.has_origin_of(base)
            && let Some(response) = self.get(url, ACCEPT)?
        {
            return Ok(Some(response));
        }
        let usual = self.get(&base.below(&format!("{name}/{version}"))?, ACCEPT)?;
        // An npm registry answers there with the version's manifest.
        match (usual.filter(|response| listed.is_none() || !response.is_json()), listed) {
            (None, Some(url)) => self.get(&url?, ACCEPT),
            (usual, _) => Ok(usual),
        }
    }

    fn get(&self, url: &Url, accept: &str) -> Result<Option<Response>> {
        let response = self.http.get(url, accept)?;
        let advice = match response.status {
            200 => return Ok(Some(response)),
            404 | 410 => return Ok(None),
            401 | 403 => format!(": a registry named by --registry takes its token from {TOKEN_VARIABLE}"),
            _ => String::new(),
        };
        Err(Error::new(ErrorKind::Fetch, format!("{} answered with status {}{advice}", response.url, response.status)))
    }
}

/// Oldest first, less any that could not be a folder's name.
fn versions(listing: &Value) -> Vec<&str> {
    let listed = listing["versions"].as_object().into_iter().flat_map(|versions| versions.keys());
    let mut versions: Vec<_> = listed.map(String::as_str).filter(|version| is_plain(version)).collect();
    versions.sort_by(|a, b| compare(a, b));
    versions
}
