//! The words for a definition that was not loaded: which it is, what there is instead, and how to get it.

use crate::report::quoted_url;
use crate::rules::Scope;

/// The reason of the note. `what` is `profile`, `extension` or `Questionnaire`.
#[cold]
pub(super) fn not_loaded(scope: Scope<'_>, what: &str, canonical: &str) -> String {
    let (url, version) = canonical.split_once('|').map_or((canonical, None), |(url, version)| (url, Some(version)));
    let mut loaded: Vec<_> = scope.guides().flat_map(|guide| guide.versions(url)).collect();
    loaded.sort_unstable();
    loaded.dedup();
    let others = match loaded[..] {
        [] => String::new(),
        [only] => format!(" (only version {only} was)"),
        _ => format!(" (only the versions {} were)", loaded.join(", ")),
    };
    let remedy = match package_of(url, what) {
        Some(name) => format!("add `--package {}`", quoted_url(&format!("{name}@{}", version.unwrap_or("VERSION")))),
        None => "add its definition with `--package`".into(),
    };
    format!("the {what} {} was not loaded{others}: {remedy}", quoted_url(canonical))
}

/// HL7 publishes `http://hl7.org/fhir/REALM/CODE` as the package `hl7.fhir.REALM.CODE`, and FHIR's extensions apart.
fn package_of(url: &str, what: &str) -> Option<String> {
    let is_word = |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_lowercase() || b == b'-');
    match url.strip_prefix("http://hl7.org/fhir/")?.split('/').collect::<Vec<_>>()[..] {
        [realm @ ("us" | "uv"), code, _, _] if is_word(code) => Some(format!("hl7.fhir.{realm}.{code}")),
        ["StructureDefinition", _] if what == "extension" => Some("hl7.fhir.uv.extensions".into()),
        _ => None,
    }
}
