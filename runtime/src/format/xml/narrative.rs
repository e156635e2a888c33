//! Narrative XHTML, which is part of the document in XML and a string of its own in a model.
//!
//! The markup is copied as it was written wherever it can stand alone, so that it comes back letter for letter.

use std::collections::BTreeSet;

use super::write::push_attribute;
use crate::syntax::Stop;
use crate::syntax::xml::XHTML;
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
    let mut tokens = Tokens::new(xhtml);
    let div = tokens.root()?;
    if div.name != "div" || div.namespace != Namespace::Xhtml {
        return Err(Stop::Syntax(div.at, r#"expected <div xmlns="http://www.w3.org/1999/xhtml">"#));
    }
    push_tag(tokens.source, out);
    while tokens.depth > 0 {
        match tokens.next()? {
            // It would fall into the document's default namespace, which is FHIR's.
            Token::Open(tag) if tokens.binding(tag.prefix)?.1 == 0 => {
                return Err(Stop::Syntax(tag.at, "this element is not in XHTML's namespace"));
            }
            Token::Open(_) => push_tag(tokens.source, out),
            Token::Text if tokens.source.contains('\r') => out.push_str(&tokens.source.replace('\r', CARRIAGE_RETURN)),
            _ => out.push_str(tokens.source),
        }
    }
    tokens.end()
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
