//! Narrative XHTML, which is part of the document in XML and a string of its own in a model.
//!
//! The markup is copied as it was written wherever it can stand alone, so that it comes back letter for letter.

use std::collections::BTreeSet;

use super::write::push_attribute;
use crate::syntax::Stop;
use crate::syntax::xhtml::{self, Piece, XHTML};
use crate::syntax::xml::tokens::{Attribute, Namespace, Tag, Token, Tokens};

/// A parser turns a raw carriage return into a line feed, so one in text or in an attribute is written as this
/// reference, which is read back as the raw character. References of other spellings stay references.
const CARRIAGE_RETURN: &str = "&#x0D;";

/// Takes the element whose start tag was just read, as XHTML that needs no declaration from outside it.
///
/// Elements of the same namespace as the `div` become XHTML, whatever that namespace is.
pub fn extract(tokens: &mut Tokens<'_>, div: Tag<'_>) -> Result<String, Stop> {
    let mut copy = Extract { out: String::new(), open: Vec::new(), home: div.namespace.clone(), top: tokens.depth };
    copy.start_tag(tokens, &div)?;
    while !copy.open.is_empty() {
        match tokens.next()? {
            Token::Open(tag) => copy.start_tag(tokens, &tag)?,
            Token::Close => {
                copy.open.pop();
                match tokens.source.split_once(':') {
                    Some((_prefix, rest)) => ["</", rest].into_iter().for_each(|text| copy.push(text)),
                    None => copy.push(tokens.source),
                }
            }
            Token::Reference { .. } if tokens.source == CARRIAGE_RETURN => copy.out.push('\r'),
            _ => copy.push(tokens.source),
        }
    }
    Ok(copy.out)
}

/// Appends a narrative to a document, or says why it cannot be part of one.
pub fn embed(xhtml: &str, out: &mut String) -> Result<(), Stop> {
    const NO_DIV: &str = r#"expected <div xmlns="http://www.w3.org/1999/xhtml">"#;
    let mut is_root = true;
    xhtml::scan(xhtml, |piece, at| {
        match piece {
            Piece::Name { local, .. } if is_root && local != "div" => return Err(Stop::Syntax(at, NO_DIV)),
            Piece::Name { .. } | Piece::Attribute { .. } => {}
            Piece::Start { source, namespace } => match (namespace, std::mem::take(&mut is_root)) {
                (xhtml::Namespace::Xhtml, _) | (xhtml::Namespace::Other, false) => push_tag(source, out),
                (_, true) => return Err(Stop::Syntax(at, NO_DIV)),
                // It would fall into the document's default namespace, which is FHIR's.
                (_, false) => return Err(Stop::Syntax(at, "this element is not in XHTML's namespace")),
            },
            Piece::Text(text) if text.contains('\r') => out.push_str(&text.replace('\r', CARRIAGE_RETURN)),
            Piece::Text(source) | Piece::End { source, .. } | Piece::Other { source, .. } => out.push_str(source),
        }
        Ok(())
    })
}

/// Appends a start tag. Between its attributes a carriage return is white space, and cannot be a reference.
fn push_tag(source: &str, out: &mut String) {
    if !source.contains('\r') {
        return out.push_str(source);
    }
    let mut quote = None;
    for c in source.chars() {
        match (c, quote) {
            ('"' | '\'', None) => quote = Some(c),
            (_, Some(open)) if c == open => quote = None,
            _ => {}
        }
        if c == '\r' && quote.is_some() { out.push_str(CARRIAGE_RETURN) } else { out.push(c) }
    }
}

struct Extract {
    out: String,
    /// The default namespace inside each open element of the copy, where no element has a prefix.
    open: Vec<Namespace>,
    /// The namespace of the `div`.
    home: Namespace,
    /// The depth of the `div` in the document.
    top: usize,
}

impl Extract {
    /// Appends markup, with its line ends made line feeds as XML demands.
    fn push(&mut self, source: &str) {
        match source.contains('\r') {
            true => self.out.push_str(&source.replace("\r\n", "\n").replace('\r', "\n")),
            false => self.out.push_str(source),
        }
    }

    fn start_tag(&mut self, tokens: &Tokens<'_>, tag: &Tag<'_>) -> Result<(), Stop> {
        let namespace = if tag.namespace == self.home { Namespace::Xhtml } else { tag.namespace.clone() };
        let inherited = self.open.last() == Some(&namespace);
        let declared = tokens.attributes.iter().any(|attribute| attribute.declares() == Some(""));
        let mut borrowed = BTreeSet::new();
        for attribute in tokens.attributes.iter().filter(|attribute| !matches!(attribute.prefix, "" | "xml" | "xmlns"))
        {
            let (bound, depth) = tokens.binding(attribute.prefix)?;
            if *depth < self.top || *bound == Namespace::Xhtml {
                borrowed.insert((attribute.prefix, bound.uri()));
            }
        }
        if tag.prefix.is_empty() && borrowed.is_empty() && if declared { namespace == tag.namespace } else { inherited }
        {
            for (index, part) in tokens.source.split(CARRIAGE_RETURN).enumerate() {
                self.out.extend((index > 0).then_some('\r'));
                self.push(part);
            }
        } else {
            self.out.extend(["<", tag.name]);
            if !inherited {
                push_attribute("xmlns", namespace.uri(), &mut self.out);
            }
            for (prefix, uri) in borrowed {
                push_attribute(&format!("xmlns:{prefix}"), uri, &mut self.out);
            }
            let needed = |a: &&Attribute<'_>| a.declares().is_none_or(|p| !p.is_empty() && a.value != XHTML);
            for Attribute { prefix, name, value } in tokens.attributes.iter().filter(needed) {
                let colon = if prefix.is_empty() { "" } else { ":" };
                push_attribute(&format!("{prefix}{colon}{name}"), value, &mut self.out);
            }
            self.out.push_str(if tokens.source.ends_with("/>") { "/>" } else { ">" });
        }
        self.open.push(namespace);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::{Stop, Tokens, XHTML, embed, xhtml};

    fn is_read_as_xml(text: &str) -> bool {
        let mut tokens = Tokens::new(text);
        tokens.root().and_then(|_| tokens.skip()).and_then(|()| tokens.end()).is_ok()
    }

    #[test]
    fn a_mutated_narrative_is_well_formed_just_when_the_xml_reader_finds_it_so() {
        const PIECES: &str =
            "<|>|/|&|;|'|\"|=| |:|-|--|]]>|?|!|\r|\u{1}|å|1|xml|xmlns| xmlns:h=''| id='b'|<b>|</b>|&#0;|";
        let seed = format!(
            "<!--a--><div xmlns='{XHTML}' xml:lang=\"sv\"><p id='a' title='&lt;'>b&#229;<br/><![CDATA[<]]></p>\
            <?c d?><h:b xmlns:h='urn:h' h:i='1'>e</h:b ></div> "
        );
        let (pieces, mut state, mut accepted) = (Vec::from_iter(PIECES.split('|')), 1_u64, 0);
        let mut below = |bound: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % bound
        };
        for _ in 0..30_000 {
            let mut letters: Vec<char> = seed.chars().collect();
            for _ in 0..=below(2) {
                let at = below(letters.len());
                letters.splice(at..letters.len().min(at + below(3)), pieces[below(pieces.len())].chars());
            }
            let (text, mut written) = (String::from_iter(letters), String::new());
            assert_eq!(xhtml::scan::<Stop>(&text, |_, _| Ok(())).is_ok(), is_read_as_xml(&text), "{text}");
            if embed(&text, &mut written).is_ok() {
                assert!(is_read_as_xml(&written), "{written}");
                accepted += 1;
            }
        }
        assert!(accepted > 1_000, "only {accepted} were written");
    }
}
