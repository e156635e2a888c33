//! The pieces of a narrative, if it is well-formed XML with one root. Checking and writing share this tokenizer.
//!
//! It runs for nearly every resource and in builds with no XML parser, so it is ours, and allocates two lists in all.

mod entities;

use std::borrow::Cow;
use std::collections::BTreeMap;

use memchr::{memchr, memchr2, memchr3, memmem};

use super::characters::{BAD_CHARACTER, BAD_REFERENCE, forbidden_character, is_name, qualified_name};
#[cfg(feature = "xml")]
pub use entities::html_entity;
pub use entities::without_html_entities;

/// XHTML's namespace.
pub const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The XML reader repeats a namespace on each element that uses it, so its length must be bounded.
pub const LONGEST_NAMESPACE: usize = 1024;

/// One piece of the root element. What stands around that is checked and left out.
#[cfg_attr(not(feature = "xml"), expect(dead_code, reason = "only the XML writer copies the source"))]
pub enum Piece<'a> {
    /// The name in a start tag, and that without its prefix. Its attributes follow, and then [`Piece::Start`].
    Name { name: &'a str, local: &'a str },
    /// An attribute that declares no namespace, and its value as written.
    Attribute { name: &'a str, value: &'a str },
    /// A whole start tag, which may also end its element.
    Start { source: &'a str, namespace: Namespace },
    /// The end of an element. It has no text of its own after `<a/>`.
    End { source: &'a str, local: &'a str },
    /// Plain characters.
    Text(&'a str),
    /// A reference, a CDATA section, a comment or a processing instruction, and whether a reader sees nothing of it.
    Other { source: &'a str, blank: bool },
}

/// What matters of an element's namespace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Xhtml,
    Other,
    /// No default is declared, so in a document the element would take that document's.
    Undeclared,
}

/// Where a text stops being well-formed, and why.
pub struct Malformed(pub usize, pub &'static str);

/// Gives `visit` each piece and its offset, until one of them finds a fault.
#[inline]
pub fn scan<'a, E: From<Malformed>>(
    text: &'a str,
    visit: impl FnMut(Piece<'a>, usize) -> Result<(), E>,
) -> Result<(), E> {
    if let Some(offset) = forbidden_character(text) {
        return Err(Malformed(offset, BAD_CHARACTER).into());
    }
    let (open, attributes, scopes, declared) = Default::default();
    Scanner { text, rest: text, visit, open, attributes, scopes, declared }.document()
}

/// The characters of an attribute's value that [`scan`] gave, with references replaced.
pub fn decoded(mut value: &str) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let first = value.chars().next()?;
        value = &value[first.len_utf8()..];
        if first == '&' { reference(&mut value) } else { Some(first) }
    })
}

struct Scanner<'a, V> {
    text: &'a str,
    rest: &'a str,
    visit: V,
    open: Vec<Open<'a>>,
    /// The names of the attributes in the last tag.
    attributes: Vec<&'a str>,
    /// What each prefix stands for, innermost last.
    scopes: BTreeMap<&'a str, Vec<Namespace>>,
    /// The prefixes in the order declared, each with the number of elements around its tag.
    declared: Vec<(&'a str, usize)>,
}

struct Open<'a> {
    name: &'a str,
    local: &'a str,
    default: Namespace,
}

impl<'a, E: From<Malformed>, V: FnMut(Piece<'a>, usize) -> Result<(), E>> Scanner<'a, V> {
    fn document(&mut self) -> Result<(), E> {
        self.declaration()?;
        self.outside_root()?;
        if !self.rest.starts_with('<') {
            return Err(self.fault(r#"expected <div xmlns="http://www.w3.org/1999/xhtml">"#).into());
        }
        self.start_tag()?;
        while !self.open.is_empty() {
            self.plain_text()?;
            match self.rest.as_bytes() {
                [b'<', b'/', ..] => self.end_tag()?,
                [b'<', b'!' | b'?', ..] | [b'&', ..] => self.other()?,
                _ => self.start_tag()?,
            }
        }
        self.outside_root()?;
        if self.rest.is_empty() { Ok(()) } else { Err(self.fault("nothing may follow the `div`").into()) }
    }

    fn declaration(&mut self) -> Result<(), Malformed> {
        if self.rest.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with([' ', '\t', '\r', '\n'])) {
            let inside = self.until("?>")?["<?xml".len()..].trim_ascii_start();
            let value = inside.strip_prefix("version").and_then(|rest| rest.trim_ascii_start().strip_prefix('='));
            if !value
                .is_some_and(|value| ["'1.", "\"1."].iter().any(|start| value.trim_ascii_start().starts_with(start)))
            {
                return Err(Malformed(0, r#"expected <?xml version="1.0"?>"#));
            }
        }
        Ok(())
    }

    fn outside_root(&mut self) -> Result<(), Malformed> {
        self.spaces();
        while self.aside()? {
            self.spaces();
        }
        Ok(())
    }

    /// Takes the text up to the next `<` or `&`.
    #[inline]
    fn plain_text(&mut self) -> Result<(), E> {
        let (start, bytes, mut end) = (self.at(), self.rest.as_bytes(), 0);
        loop {
            end += match bytes.get(end) {
                Some(b'<') => 0,
                _ => memchr3(b'<', b'&', b']', &bytes[end..]).ok_or(self.fault("an element is not closed"))?,
            };
            match &bytes[end..] {
                [b']', b']', b'>', ..] => {
                    return Err(Malformed(start + end, "text cannot hold `]]>`: write its > as &gt;").into());
                }
                [b']', ..] => end += 1,
                _ => break,
            }
        }
        let (text, rest) = self.rest.split_at(end);
        self.rest = rest;
        if text.is_empty() { Ok(()) } else { (self.visit)(Piece::Text(text), start) }
    }

    fn other(&mut self) -> Result<(), E> {
        let start = self.at();
        let blank = if self.skip("&") {
            reference(&mut self.rest).ok_or(Malformed(start, BAD_REFERENCE))?.is_ascii_whitespace()
        } else if self.skip("<![CDATA[") {
            self.until("]]>")?.trim_ascii_start().is_empty()
        } else if self.aside()? {
            true
        } else {
            return Err(self.fault("expected a comment or a CDATA section after `<!`").into());
        };
        let source = self.since(start);
        (self.visit)(Piece::Other { source, blank }, start)
    }

    /// Skips a comment or a processing instruction, if one comes next.
    fn aside(&mut self) -> Result<bool, Malformed> {
        let start = self.at();
        if self.skip("<!--") {
            self.until("--")?;
            return if self.skip(">") { Ok(true) } else { Err(Malformed(start, "a comment cannot hold `--`")) };
        }
        if !self.skip("<?") {
            return Ok(false);
        }
        let target = self.until("?>")?.split([' ', '\t', '\r', '\n']).next().unwrap_or("");
        let is_allowed = is_name(target) && !target.eq_ignore_ascii_case("xml");
        if is_allowed { Ok(true) } else { Err(Malformed(start, "expected a name other than `xml` after `<?`")) }
    }

    fn start_tag(&mut self) -> Result<(), E> {
        let start = self.at();
        self.skip("<");
        let (name, prefix, local) = self.name()?;
        (self.visit)(Piece::Name { name, local }, start)?;
        let mut default = self.open.last().map_or(Namespace::Undeclared, |open| open.default);
        if !self.rest.starts_with('>') {
            self.attributes(&mut default)?;
        }
        let namespace = if prefix.is_empty() { default } else { self.bound(prefix, start)? };
        let is_empty = self.skip("/");
        if !self.skip(">") {
            return Err(self.fault("a tag is not closed, or lacks a space before an attribute").into());
        }
        let source = self.since(start);
        (self.visit)(Piece::Start { source, namespace }, start)?;
        if is_empty {
            return self.close(local, self.at());
        }
        self.open.push(Open { name, local, default });
        Ok(())
    }

    fn attributes(&mut self, default: &mut Namespace) -> Result<(), E> {
        let (start, mut has_prefixes) = (self.at(), false);
        self.attributes.clear();
        while self.spaces() && !self.rest.starts_with(['>', '/']) {
            let at = self.at();
            let ((name, prefix, local), value) = (self.name()?, self.attribute_value()?);
            self.attributes.push(name);
            has_prefixes |= !prefix.is_empty();
            match (prefix, local) {
                ("", "xmlns") => *default = self.namespace("", value)?,
                ("xmlns", prefix) => {
                    let namespace = self.namespace(prefix, value)?;
                    self.scopes.entry(prefix).or_default().push(namespace);
                    self.declared.push((prefix, self.open.len()));
                }
                _ => (self.visit)(Piece::Attribute { name, value }, at)?,
            }
        }
        if self.attributes.len() > 1 {
            self.attributes.sort_unstable_by_key(|name| (name.len(), *name));
            if self.attributes.windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(Malformed(start, "an attribute is given twice in a tag: keep one").into());
            }
        }
        if has_prefixes {
            let prefixes = self.attributes.iter().filter_map(|name| Some(name.split_once(':')?.0));
            prefixes.filter(|prefix| *prefix != "xmlns").try_for_each(|prefix| self.bound(prefix, start).map(drop))?;
        }
        Ok(())
    }

    fn attribute_value(&mut self) -> Result<&'a str, Malformed> {
        self.spaces();
        let assigned = self.skip("=");
        self.spaces();
        let quote = [("\"", b'"'), ("'", b'\'')].into_iter().find(|(quote, _)| assigned && self.skip(quote));
        let end = quote.and_then(|(_, quote)| memchr(quote, self.rest.as_bytes()));
        let (value, rest) = self.rest.split_at(end.ok_or(self.fault("an attribute needs a value in quotes"))?);
        let mut unread = value;
        while let Some(at) = memchr2(b'&', b'<', unread.as_bytes()) {
            unread = unread[at..].strip_prefix('&').ok_or(self.fault("write `<` as `&lt;` in an attribute"))?;
            reference(&mut unread).ok_or(self.fault(BAD_REFERENCE))?;
        }
        self.rest = &rest[1..];
        Ok(value)
    }

    /// What a declaration binds its prefix to.
    fn namespace(&self, prefix: &str, value: &str) -> Result<Namespace, Malformed> {
        let is_plain = value == XHTML || !value.contains('&');
        let uri = if is_plain { Cow::Borrowed(value) } else { decoded(value).collect() };
        let is_reserved = prefix == "xmlns" || prefix == "xml" && uri != "http://www.w3.org/XML/1998/namespace";
        if is_reserved || uri.is_empty() && !prefix.is_empty() || uri.len() > LONGEST_NAMESPACE {
            return Err(self.fault("a namespace declaration is reserved, empty or over 1,024 bytes long"));
        }
        Ok(if uri == XHTML { Namespace::Xhtml } else { Namespace::Other })
    }

    fn bound(&self, prefix: &str, at: usize) -> Result<Namespace, Malformed> {
        let declared = self.scopes.get(prefix).and_then(|scope| scope.last().copied());
        let found = declared.or((prefix == "xml").then_some(Namespace::Other));
        found.ok_or(Malformed(at, "a prefix in a tag is not declared: add its `xmlns:` attribute"))
    }

    fn end_tag(&mut self) -> Result<(), E> {
        let start = self.at();
        self.skip("</");
        let open = self.open.pop().filter(|open| self.skip(open.name));
        self.spaces();
        match open {
            Some(open) if self.skip(">") => self.close(open.local, start),
            _ => Err(Malformed(start, "an end tag is not that of the open element").into()),
        }
    }

    #[inline]
    fn close(&mut self, local: &'a str, start: usize) -> Result<(), E> {
        while let Some((prefix, _)) = self.declared.pop_if(|(_, depth)| *depth == self.open.len()) {
            self.scopes.get_mut(prefix).and_then(Vec::pop);
        }
        let source = self.since(start);
        (self.visit)(Piece::End { source, local }, start)
    }

    /// A name, its prefix and its local part.
    #[inline]
    fn name(&mut self) -> Result<(&'a str, &'a str, &'a str), Malformed> {
        let ends = |byte: u8| byte <= b' ' || matches!(byte, b'>' | b'/' | b'=');
        let (name, rest) = self.rest.split_at(self.rest.bytes().position(ends).unwrap_or(self.rest.len()));
        let (prefix, local) =
            qualified_name(name).ok_or(self.fault("expected a name in a tag; in text, write `<` as `&lt;`"))?;
        self.rest = rest;
        Ok((name, prefix, local))
    }

    #[inline]
    fn skip(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    #[inline]
    fn spaces(&mut self) -> bool {
        let length = self.rest.len();
        self.rest = self.rest.trim_ascii_start();
        self.rest.len() < length
    }

    fn until(&mut self, end: &str) -> Result<&'a str, Malformed> {
        let at = memmem::find(self.rest.as_bytes(), end.as_bytes());
        let (text, rest) = self.rest.split_at(at.ok_or(self.fault("a comment, CDATA section or `<?` is not closed"))?);
        self.rest = &rest[end.len()..];
        Ok(text)
    }

    #[inline]
    fn at(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    #[inline]
    fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at()]
    }

    #[inline]
    fn fault(&self, cause: &'static str) -> Malformed {
        Malformed(self.at(), cause)
    }
}

/// Reads what follows an `&`.
fn reference(rest: &mut &str) -> Option<char> {
    let (name, after) = rest.split_once(';')?;
    *rest = after;
    let (digits, radix) = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ => name.strip_prefix("#x").map(|hex| (hex, 16)).or_else(|| Some((name.strip_prefix('#')?, 10)))?,
    };
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|c| matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..))
}
