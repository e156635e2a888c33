//! Narrative: well-formed XHTML, of only the elements and attributes that FHIR allows (txt-1), and not blank (txt-2).

use crate::model::Node;
use crate::report::{Issue, IssueCode, quoted_name};
use crate::syntax::xhtml::{self, Malformed, Namespace, Piece, XHTML};

/// The first fault in a narrative's `div` element.
pub(crate) fn check_element(div: Node<'_>) -> Result<(), Box<Issue>> {
    if div.holder().is_some_and(|extras| extras.present() != 0) {
        let message = "a narrative's `div` can have no `_div`, which XML cannot hold: put an id in the XHTML";
        return Err(Issue::error(IssueCode::NarrativeXhtml, message).with_rule("txt-1").into());
    }
    div.text().map_or(Ok(()), check)
}

/// The first fault in a narrative's text.
pub(crate) fn check(text: &str) -> Result<(), Box<Issue>> {
    let mut seen = Seen::default();
    let scanned = xhtml::scan(text, |piece, _| seen.take(piece));
    scanned.map_err(|Fault(message)| Issue::error(IssueCode::NarrativeXhtml, message).with_rule("txt-1"))?;
    if seen.has_content {
        return Ok(());
    }
    Err(Issue::error(IssueCode::NarrativeBlank, "the narrative is blank: give it some text or an image")
        .with_rule("txt-2")
        .into())
}

/// Why txt-1 is broken.
struct Fault(String);

impl From<Malformed> for Fault {
    #[cold]
    fn from(Malformed(offset, cause): Malformed) -> Self {
        Self(format!("the narrative is not well-formed XHTML, at its byte {offset}: {cause}"))
    }
}

/// What the pieces so far have shown.
#[derive(Default)]
struct Seen {
    has_root: bool,
    has_content: bool,
    in_paragraph: bool,
}

impl Seen {
    #[inline(always)]
    fn take(&mut self, piece: Piece<'_>) -> Result<(), Fault> {
        match piece {
            Piece::Name { name, local } => return self.element(name, local),
            Piece::Attribute { name, value } => return attribute(name, value),
            Piece::Start { namespace: Namespace::Xhtml, .. } => {}
            Piece::Start { .. } => {
                return Err(Fault(format!("the narrative's elements must be in the namespace {XHTML}")));
            }
            Piece::End { local, .. } => self.in_paragraph &= local != "p",
            Piece::Text(text) => self.has_content = self.has_content || !text.trim_ascii_start().is_empty(),
            Piece::Other { blank, .. } => self.has_content |= !blank,
        }
        Ok(())
    }

    fn element(&mut self, name: &str, local: &str) -> Result<(), Fault> {
        if !std::mem::replace(&mut self.has_root, true) && local != "div" {
            return Err(Fault("the narrative's outer element must be a `div`".into()));
        }
        if !is_allowed_element(local) {
            return Err(Fault(format!("the element `{}` is not allowed in a narrative", quoted_name(name))));
        }
        if self.in_paragraph && matches!(local, "p" | "div" | "blockquote" | "table" | "ol" | "ul") {
            return Err(Fault(format!("a `{local}` is not allowed inside a paragraph: close the `p` first")));
        }
        self.in_paragraph |= local == "p";
        self.has_content |= local == "img";
        Ok(())
    }
}

fn attribute(name: &str, value: &str) -> Result<(), Fault> {
    if !is_allowed_attribute(name) {
        return Err(Fault(format!("the attribute `{}` is not allowed in a narrative", quoted_name(name))));
    }
    if matches!(name, "href" | "src" | "cite" | "longdesc" | "usemap") && is_script(value) {
        return Err(Fault("a narrative may not link to a script".into()));
    }
    Ok(())
}

/// Reads a link as a browser does: references decoded, then tabs, line breaks and leading white space dropped.
fn is_script(link: &str) -> bool {
    ["javascript:", "vbscript:"].into_iter().any(|scheme| {
        let letters = xhtml::decoded(link).skip_while(|c| c.is_whitespace()).filter(|c| !c.is_control());
        letters.take(scheme.len()).map(|c| c.to_ascii_lowercase()).eq(scheme.chars())
    })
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
    fn a_link_is_judged_as_a_browser_reads_it() {
        for link in ["java&#115;cript:a", "java&#9;script:a", " &#x20;JAVA\nSCRIPT&#x3a;a", "vb&#13;script:a"] {
            assert_eq!(rule(&format!("<a href='{link}'>a</a>")).as_deref(), Some("txt-1"), "{link}");
        }
        for link in ["javascript.html", "https://example.org/javascript:a", "java&amp;#115;cript:a"] {
            assert_eq!(rule(&format!("<a href='{link}'>a</a>")), None, "{link}");
        }
    }

    #[test]
    fn what_xml_forbids_breaks_txt_1() {
        let characters = ["a]]>b", "a\u{1}", "a\u{ffff}", "a&#xFFFE;", "<p title='\u{c}'>a</p>", "a<!-- -- -->"];
        let names = ["a<?xml b?>", "a<??>", "<p xmlns:a=''>a</p>", "<p xmlns:1='a'>a</p>", "<p id='a'lang='b'>c</p>"];
        let out_of_scope = format!("<b xmlns:h='{XHTML}'/><h:b>a</h:b>");
        for content in characters.into_iter().chain(names).chain([&*out_of_scope]) {
            assert_eq!(rule(content).as_deref(), Some("txt-1"), "{content}");
        }
        assert_eq!(rule("a]] ]>b<?c d?><!-- - -->"), None);
    }

    #[test]
    fn a_narrative_of_only_white_space_breaks_txt_2() {
        assert_eq!(rule(" <p>\n</p><!-- a -->").as_deref(), Some("txt-2"));
    }
}
