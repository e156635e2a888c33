//! What a guide says of its server in prose, and a CapabilityStatement has no element for. Our own extensions state it.

use serde_json::Value;

use super::{ErrorCode, ErrorCodes, OtherPost, Reader, items, text};
use crate::name::{Scope, pascal, snake};

/// On `rest`: the name of the header that carries an API key.
const API_KEY_HEADER: &str = "urn:wof-fhir:api-key-header";
/// On `rest`: one of the server's own error codes, with the parts `code` and `rule`.
const ERROR_CODE: &str = "urn:wof-fhir:error-code";
/// On `rest` or a `rest.resource`: its search must not be sent by `POST`.
const GET_ONLY: &str = "urn:wof-fhir:search-by-get-only";
/// On `rest` or a `rest.resource`: a content type, other than a form's, for its search by `POST`.
const SEARCH_CONTENT_TYPE: &str = "urn:wof-fhir:search-content-type";

impl Reader<'_> {
    pub(super) fn api_key_header(&self, rest: &Value) -> Option<String> {
        self.header_texts(rest, API_KEY_HEADER, "-_").into_iter().next()
    }

    pub(super) fn error_codes(&mut self, rest: &Value) -> Option<ErrorCodes> {
        let (mut variants, mut codes) = (Scope::without("Self"), Vec::new());
        for listed in extensions(rest, ERROR_CODE) {
            let part = |url| extensions(listed, url).find_map(|part| text(part, "valueString"));
            match part("code").zip(part("rule")) {
                Some((code, rule)) => codes.push(ErrorCode { variant: variants.claim([pascal(&rule)]), code, rule }),
                None => self.types.library.warn(&format!("{ERROR_CODE} needs the strings `code` and `rule`")),
            }
        }
        (!codes.is_empty()).then(|| ErrorCodes { rust_name: self.types.claim("ErrorCode"), codes })
    }

    pub(super) fn other_posts(&self, place: &Value, methods: &mut Scope) -> Vec<OtherPost> {
        let post = |content_type: String| {
            let subtype = content_type.rsplit('/').next().unwrap_or_default().replace('+', " ");
            OtherPost { method: methods.claim([snake(&format!("post as {subtype}"))]), content_type }
        };
        self.header_texts(place, SEARCH_CONTENT_TYPE, "-_/+.;= ").into_iter().map(post).collect()
    }

    /// The values of an extension that go into a header, and so have only letters, digits and these `signs`.
    fn header_texts(&self, place: &Value, url: &str, signs: &str) -> Vec<String> {
        let fits = |value: &String| value.chars().all(|c| c.is_ascii_alphanumeric() || signs.contains(c));
        let value = |extension| {
            let value = text(extension, "valueString").filter(fits);
            if value.is_none() {
                self.types.library.warn(&format!("{url} needs a string that can stand in a header: it is left out"));
            }
            value
        };
        extensions(place, url).filter_map(value).collect()
    }
}

pub fn is_get_only(place: &Value) -> bool {
    extensions(place, GET_ONLY).any(|extension| extension["valueBoolean"] == true)
}

fn extensions<'a>(parent: &'a Value, url: &'a str) -> impl Iterator<Item = &'a Value> {
    items(parent, "extension").filter(move |extension| extension["url"] == url)
}
