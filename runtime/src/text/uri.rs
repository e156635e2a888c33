//! What the specification demands of the text of URIs and codes, beyond the formats that a strict read enforces.

use super::{PrimitiveType, lexical};

/// Whether a URL starts with a scheme.
#[inline]
pub(crate) fn is_absolute(url: &str) -> bool {
    url.starts_with("http:")
        || url.starts_with(|c: char| c.is_ascii_alphabetic())
            && url.bytes().find(|b| !b.is_ascii_alphanumeric() && !matches!(b, b'+' | b'-' | b'.')) == Some(b':')
}

/// What was expected of a primitive whose text has its type's format, and yet is wrong.
#[inline(always)]
pub(crate) fn text_fault(ty: PrimitiveType, text: &str) -> Option<&'static str> {
    match ty {
        PrimitiveType::Code if !text.is_ascii() && text.contains(|c: char| c != ' ' && c.is_whitespace()) => {
            Some("a code has no white space but single plain spaces inside: look for a no-break space")
        }
        PrimitiveType::Uri | PrimitiveType::Url => uri_fault(text),
        PrimitiveType::Canonical => canonical_fault(text),
        _ => None,
    }
}

/// Whether a text of ASCII plainly has no [`text_fault`].
#[inline(always)]
pub(crate) fn is_surely_sound_ascii(ty: PrimitiveType, text: &str) -> bool {
    match ty {
        PrimitiveType::Uri | PrimitiveType::Url => !text.starts_with(['u', 'o']),
        _ => ty != PrimitiveType::Canonical,
    }
}

fn canonical_fault(text: &str) -> Option<&'static str> {
    if !is_absolute(text) && !text.starts_with('#') {
        Some("a canonical is an absolute URL, or `#` and the id of a contained resource")
    } else if text.ends_with('|') {
        Some("a canonical needs a version after its `|`")
    } else {
        uri_fault(text)
    }
}

#[inline]
fn uri_fault(text: &str) -> Option<&'static str> {
    if !text.is_ascii() && text.contains(char::is_whitespace) {
        return Some("a URI has no white space: look for a no-break space");
    }
    text.starts_with(['u', 'o']).then(|| urn_fault(text))?
}

fn urn_fault(text: &str) -> Option<&'static str> {
    // A fragment or a version may follow the name.
    let name = || text.split(['#', '|']).next().unwrap_or(text);
    if text.starts_with("urn:uuid:") {
        (!lexical::is_uuid(text) && !lexical::is_uuid(name()))
            .then_some("expected a UUID in lower case after urn:uuid:")
    } else if text.starts_with("urn:oid:") {
        (!lexical::is_oid(text) && !lexical::is_oid(name())).then_some("expected an OID such as 1.2.3 after urn:oid:")
    } else {
        (text.starts_with("oid:") || text.starts_with("uuid:")).then_some("write `urn:` before `oid:` or `uuid:`")
    }
}

#[cfg(test)]
mod tests {
    use super::PrimitiveType::{Canonical, Code, Uri};
    use super::text_fault;

    #[test]
    fn a_urn_is_well_formed_up_to_its_fragment_or_version() {
        let uuid = "urn:uuid:c757873d-ec9a-4326-a141-556f43239520";
        for good in [uuid, &format!("{uuid}#part"), "urn:oid:1.2.3|1", "urn:ietf:bcp:47", "other/1"] {
            assert_eq!(text_fault(Uri, good), None, "{good}");
        }
        for bad in [&uuid.replace('c', "C"), "urn:uuid:1", "urn:oid:1.02", "urn:oid:3.1", "oid:1.2.3", "a:b\u{a0}"] {
            assert!(text_fault(Uri, bad).is_some(), "{bad}");
        }
    }

    #[test]
    fn a_canonical_is_absolute_or_local() {
        let verdicts = ["https://a.example/b|1", "#b", "ValueSet/b", "https://a.example/b|"];
        assert_eq!(verdicts.map(|text| text_fault(Canonical, text).is_none()), [true, true, false, false]);
    }

    #[test]
    fn a_code_may_have_letters_of_any_script_but_only_plain_spaces() {
        let verdicts = ["å ä", "a\u{a0}", "\u{2003}a", "a\u{3000}b"];
        assert_eq!(verdicts.map(|text| text_fault(Code, text).is_none()), [true, false, false, false]);
    }
}
