//! A page's link to the next one.

use super::shallow::Object;

/// What `Bundle.link` says of the next page.
pub(super) enum Next {
    None,
    Url(String),
    /// There may be a next page, but where cannot be told. It must not pass for the last.
    Unclear(&'static str),
}

impl Next {
    pub fn of(links: Vec<&str>) -> Self {
        let (mut urls, mut has_unreadable) = (Vec::new(), false);
        for link in links.into_iter().map(|link| Object::parse(link).unwrap_or_default()) {
            match link.text("relation").filter(|relation| !relation.trim().is_empty()) {
                Some(relation) if is_next(&relation) => urls.push(link.text("url").unwrap_or_default().into_owned()),
                Some(_) => {}
                None => has_unreadable = true,
            }
        }
        urls.dedup();
        match urls.pop() {
            Some(_) if !urls.is_empty() => Self::Unclear("the page has several next links that differ"),
            Some(url) => Self::Url(url),
            None if has_unreadable => Self::Unclear("a link of the page is malformed, and may be the next link"),
            None => Self::None,
        }
    }
}

/// By RFC 8288 a relation has no case, and may be written as its URL in IANA's registry.
fn is_next(relation: &str) -> bool {
    let relation = relation.trim();
    relation.strip_prefix("http://www.iana.org/assignments/relation/").unwrap_or(relation).eq_ignore_ascii_case("next")
}
