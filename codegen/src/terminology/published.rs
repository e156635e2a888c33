//! Expansions that a publisher has made, used only when nothing shows them to be partial.

use serde_json::Value;

use super::{Code, items};

/// HL7's tools cut expansions off at this many codes, and do not always say so.
const CUT_OFF: usize = 1000;

/// The codes in `ValueSet.expansion`, if those are all that the value set has.
pub(super) fn complete_codes(value_set: &Value) -> Option<Vec<Code>> {
    let expansion = &value_set["expansion"];
    let mut codes = Vec::new();
    collect(expansion, &mut codes);
    let is_whole = match expansion["total"].as_u64() {
        Some(total) => total <= codes.len() as u64 && codes.len() != CUT_OFF,
        None => codes.len() < CUT_OFF,
    };
    let is_later_page = expansion["offset"].as_u64().is_some_and(|offset| offset > 0);
    (is_whole && !is_marked_partial(expansion) && !is_later_page && !codes.is_empty()).then_some(codes)
}

/// Whether an expansion says that the value set has more codes than all its pages together.
pub(super) fn is_marked_partial(expansion: &Value) -> bool {
    let is_flagged = items(&expansion["extension"]).iter().any(|extension| {
        let url = extension["url"].as_str().unwrap_or_default();
        (url.ends_with("/valueset-toocostly") || url.ends_with("/valueset-unclosed"))
            && extension["valueBoolean"] != false
    });
    let is_limit = |parameter: &Value| match parameter["name"].as_str() {
        Some("fragment" | "used-fragment" | "filter") => true,
        // It allows a cut, and HL7's tools state it on whole expansions too. Only a total can tell.
        Some("limitedExpansion") => parameter["valueBoolean"] == true && expansion["total"].is_null(),
        _ => false,
    };
    is_flagged || items(&expansion["parameter"]).iter().any(is_limit)
}

/// Appends the codes below an expansion, or below an entry of one.
pub(super) fn collect(parent: &Value, codes: &mut Vec<Code>) {
    for entry in items(&parent["contains"]) {
        if let (Some(system), Some(code)) = (entry["system"].as_str(), entry["code"].as_str()) {
            let display = entry["display"].as_str().map(str::to_owned);
            codes.push(Code {
                system: system.into(),
                code: code.into(),
                display,
                is_abstract: entry["abstract"] == true,
            });
        }
        collect(entry, codes);
    }
}
