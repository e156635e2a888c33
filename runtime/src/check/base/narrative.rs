//! Narrative: well-formed XHTML, of only the elements and attributes that FHIR allows (txt-1), and not blank (txt-2).

use memchr::{memchr, memchr2, memmem};

use crate::report::{Issue, IssueCode, quoted_name};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The first fault in a narrative's `div`.
pub(crate) fn check(text: &str) -> Result<(), Box<Issue>> {
    let mut scanner = Scanner { rest: text, open: Vec::new(), paragraphs: 0, has_content: false, prefixes: Vec::new() };
    scanner.document().map_err(|message| Issue::error(IssueCode::NarrativeXhtml, message).with_rule("txt-1"))?;
    if scanner.has_content {
        return Ok(());
    }
    Err(Issue::error(IssueCode::NarrativeBlank, "the narrative is blank: give it some text or an image")
        .with_rule("txt-2")
        .into())
}

type Scanned<T = ()> = Result<T, String>;

struct Scanner<'a> {
    rest: &'a str,
    /// The names of the elements around the place in hand.
    open: Vec<&'a str>,
    /// How many of those are paragraphs.
    paragraphs: usize,
    has_content: bool,
    /// The prefixes declared for the XHTML namespace; the default one is empty.
    prefixes: Vec<&'a str>,
}

impl<'a> Scanner<'a> {
    fn document(&mut self) -> Scanned {
        self.outside_root()?;
        if !self.skip("<") {
            return Err(format!("expected XHTML that starts with `<div xmlns=\"{XHTML}\">`"));
        }
        self.start_tag()?;
        while !self.open.is_empty() {
            let end = memchr2(b'<', b'&', self.rest.as_bytes()).ok_or_else(|| malformed("an element is not closed"))?;
            let (text, rest) = self.rest.split_at(end);
            self.rest = rest;
            self.has_content = self.has_content || !is_blank(text);
            if self.skip("&") {
                self.has_content |= !matches!(entity(&mut self.rest)?, ' ' | '\t' | '\r' | '\n');
            } else if self.skip("</") {
                self.end_tag()?;
            } else if self.skip("<![CDATA[") {
                let text = self.until("]]>")?;
                self.has_content |= !is_blank(text);
            } else if !self.comment()? {
                self.skip("<");
                self.start_tag()?;
            }
        }
        self.outside_root()?;
        if self.rest.is_empty() { Ok(()) } else { Err(malformed("nothing may follow the `div`")) }
    }

    fn outside_root(&mut self) -> Scanned {
        self.spaces();
        while self.comment()? {
            self.spaces();
        }
        Ok(())
    }

    /// Skips a comment or a processing instruction, if one comes next.
    fn comment(&mut self) -> Scanned<bool> {
        let end = if self.skip("<!--") {
            "-->"
        } else if self.skip("<?") {
            "?>"
        } else {
            return Ok(false);
        };
        self.until(end).map(|_| true)
    }

    fn start_tag(&mut self) -> Scanned {
        let name = self.name()?;
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        if self.open.is_empty() && local != "div" {
            return Err("the narrative's outer element must be a `div`".into());
        }
        if !is_allowed_element(local) {
            return Err(format!("the element `{}` is not allowed in a narrative", quoted_name(name)));
        }
        if self.paragraphs > 0 && matches!(local, "p" | "div" | "blockquote" | "table" | "ol" | "ul") {
            return Err(format!("a `{local}` is not allowed inside a paragraph: close the `p` first"));
        }
        self.attributes()?;
        if !self.prefixes.contains(&prefix) {
            return Err(wrong_namespace());
        }
        self.has_content |= local == "img";
        if self.skip(">") {
            self.paragraphs += usize::from(local == "p");
            self.open.push(name);
        } else if !self.skip("/>") {
            return Err(malformed("a tag is not closed"));
        }
        Ok(())
    }

    fn attributes(&mut self) -> Scanned {
        // There are fewer allowed names than this, so only namespace declarations can go unrecorded.
        let (mut seen, mut count) = ([""; 64], 0);
        while self.spaces() && !self.rest.starts_with(['>', '/']) {
            let name = self.name()?;
            if seen.iter().take(count).any(|known| *known == name) {
                return Err(malformed(&format!("the attribute `{}` is repeated", quoted_name(name))));
            }
            seen.get_mut(count).into_iter().for_each(|slot| *slot = name);
            count += 1;
            let value = self.attribute_value()?;
            match name.strip_prefix("xmlns").and_then(|rest| rest.strip_prefix(':').or(rest.is_empty().then_some(""))) {
                Some(prefix) if value == XHTML => {
                    let is_new = !self.prefixes.contains(&prefix) && self.prefixes.len() < seen.len();
                    self.prefixes.extend(is_new.then_some(prefix));
                }
                Some(prefix) if prefix.is_empty() || self.prefixes.contains(&prefix) => return Err(wrong_namespace()),
                Some(_) => {}
                None if !is_allowed_attribute(name) => {
                    return Err(format!("the attribute `{}` is not allowed in a narrative", quoted_name(name)));
                }
                None if matches!(name, "href" | "src") && is_script(value) => {
                    return Err("a narrative may not link to a script".into());
                }
                None => {}
            }
        }
        Ok(())
    }

    fn attribute_value(&mut self) -> Scanned<&'a str> {
        self.spaces();
        let assigned = self.skip("=");
        self.spaces();
        let quote = [("\"", b'"'), ("'", b'\'')].into_iter().find(|(quote, _)| assigned && self.skip(quote));
        let end = quote.and_then(|(_, quote)| memchr(quote, self.rest.as_bytes()));
        let (value, rest) = self.rest.split_at(end.ok_or_else(|| malformed("an attribute needs a value in quotes"))?);
        self.rest = rest.get(1..).unwrap_or("");
        let mut unread = value;
        while let Some(at) = memchr2(b'&', b'<', unread.as_bytes()) {
            let escaped = unread.get(at..).and_then(|rest| rest.strip_prefix('&'));
            unread = escaped.ok_or_else(|| malformed("write `<` as `&lt;` in an attribute"))?;
            entity(&mut unread)?;
        }
        Ok(value)
    }

    fn end_tag(&mut self) -> Scanned {
        let name = self.open.pop().unwrap_or("");
        self.paragraphs -= usize::from(name == "p" || name.ends_with(":p"));
        let closes = self.skip(name);
        self.spaces();
        if closes && self.skip(">") { Ok(()) } else { Err(malformed(&format!("expected `</{}>`", quoted_name(name)))) }
    }

    fn name(&mut self) -> Scanned<&'a str> {
        let is_part = |b: u8| b.is_ascii_alphanumeric() || matches!(b, b':' | b'-' | b'_' | b'.');
        let (name, rest) = self.rest.split_at(self.rest.bytes().position(|b| !is_part(b)).unwrap_or(self.rest.len()));
        self.rest = rest;
        if name.is_empty() {
            Err(malformed("expected a name in a tag; in text, write `<` as `&lt;`"))
        } else {
            Ok(name)
        }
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

    fn until(&mut self, end: &str) -> Scanned<&'a str> {
        let at = memmem::find(self.rest.as_bytes(), end.as_bytes());
        let (text, rest) = self.rest.split_at(at.ok_or_else(|| malformed(&format!("expected `{end}`")))?);
        self.rest = rest.get(end.len()..).unwrap_or("");
        Ok(text)
    }
}

/// Reads what follows an `&`.
fn entity(rest: &mut &str) -> Scanned<char> {
    let character = rest.split_once(';').and_then(|(name, after)| {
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
        char::from_u32(code).filter(|c| *c >= ' ' || matches!(c, '\t' | '\n' | '\r'))
    });
    character.ok_or_else(|| {
        malformed("XML knows only `&lt;`, `&gt;`, `&amp;`, `&quot;`, `&apos;` and numbers like `&#160;`")
    })
}

fn is_blank(text: &str) -> bool {
    text.trim_ascii_start().is_empty()
}

fn is_script(url: &str) -> bool {
    let scheme = url.trim_start().split_once(':').map_or("", |(scheme, _)| scheme);
    scheme.eq_ignore_ascii_case("javascript") || scheme.eq_ignore_ascii_case("vbscript")
}

#[cold]
fn malformed(cause: &str) -> String {
    format!("the narrative is not well-formed XHTML: {cause}")
}

#[cold]
fn wrong_namespace() -> String {
    format!("the narrative's elements must be in the namespace {XHTML}")
}

/// HTML 4.0's chapters 7 to 11 and 15 without document structure and edits, with links and images.
#[rustfmt::skip]
fn is_allowed_element(name: &str) -> bool {
    matches!(name,
        "a" | "abbr" | "acronym" | "address" | "area" | "b" | "bdo" | "big" | "blockquote" | "br" | "caption" | "cite"
        | "code" | "col" | "colgroup" | "dd" | "dfn" | "div" | "dl" | "dt" | "em" | "h1" | "h2" | "h3" | "h4" | "h5"
        | "h6" | "hr" | "i" | "img" | "kbd" | "li" | "map" | "ol" | "p" | "pre" | "q" | "samp" | "small" | "span"
        | "strong" | "sub" | "sup" | "table" | "tbody" | "td" | "tfoot" | "th" | "thead" | "tr" | "tt" | "ul" | "var")
}

#[rustfmt::skip]
fn is_allowed_attribute(name: &str) -> bool {
    matches!(name,
        "abbr" | "accesskey" | "align" | "alt" | "axis" | "bgcolor" | "border" | "cellhalign" | "cellpadding"
        | "cellspacing" | "cellvalign" | "char" | "charoff" | "charset" | "cite" | "class" | "colspan" | "compact"
        | "coords" | "dir" | "frame" | "headers" | "height" | "href" | "hreflang" | "hspace" | "id" | "idref" | "ismap"
        | "lang" | "longdesc" | "name" | "nohref" | "nowrap" | "rel" | "rev" | "rowspan" | "rules" | "scope" | "shape"
        | "span" | "src" | "start" | "style" | "summary" | "tabindex" | "title" | "type" | "usemap" | "valign"
        | "value" | "vspace" | "width" | "xml:lang" | "xml:space")
}

#[cfg(test)]
mod tests {
    use super::{XHTML, check};

    fn rule(content: &str) -> Option<String> {
        check(&format!("<div xmlns=\"{XHTML}\">{content}</div>")).err().map(|issue| issue.rule().unwrap().to_owned())
    }

    #[test]
    fn basic_formatting_is_accepted() {
        for content in
            ["a &amp; &#160;ö", "<img src='#a' />", "<p class = \"x\">a<br/></p ><!-- < -->", "<![CDATA[<]]>"]
        {
            assert_eq!(rule(content), None, "{content}");
        }
        assert!(check(&format!("<h:div xmlns:h='{XHTML}'><h:p>a</h:p></h:div>")).is_ok());
    }

    #[test]
    fn malformed_or_active_content_breaks_txt_1() {
        let malformed =
            ["<p>a</pa>", "<p>a", "a & b", "&nbsp;", "&#1;", "<p id=a>b</p>", "<p id='a' id='b'>c</p>", "a < b"];
        let refused = ["<script>a</script>", "<p onclick='a'>b</p>", "<a href='JavaScript:a'>b</a>", "<p><p>a</p></p>"];
        for content in malformed.into_iter().chain(refused).chain(["<p xmlns='urn:x'>a</p>", "a</div><div>"]) {
            assert_eq!(rule(content).as_deref(), Some("txt-1"), "{content}");
        }
        assert!(check("<div>a</div>").is_err());
    }

    #[test]
    fn a_narrative_of_only_white_space_breaks_txt_2() {
        assert_eq!(rule(" <p>\n</p><!-- a -->").as_deref(), Some("txt-2"));
    }
}
