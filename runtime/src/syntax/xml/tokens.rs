//! The tags and text of a well-formed XML document, with namespaces resolved. Nothing here recurses.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

use quick_xml::XmlVersion;
use quick_xml::escape::{resolve_xml_entity, unescape_with};
use quick_xml::events::attributes::{AttrError, Attributes};
use quick_xml::events::{BytesDecl, Event};

use super::grammar::{
    BAD_CHARACTER, BAD_REFERENCE, CUT_OFF, explain, forbidden_character, is_name, is_space, qualified_name,
};
use super::{FHIR, XHTML};
use crate::syntax::Stop;
use crate::syntax::xhtml::{LONGEST_NAMESPACE, html_entity};

/// A cursor on an XML document.
pub struct Tokens<'a> {
    text: &'a str,
    parser: quick_xml::Reader<&'a [u8]>,
    /// The offset of the last token.
    pub at: usize,
    /// The text of the last token; empty for the end of an element written as `<a/>`.
    pub source: &'a str,
    /// The attributes of the last start tag, namespace declarations included.
    pub attributes: Vec<Attribute<'a>>,
    /// How many elements are open.
    pub depth: usize,
    /// Whether the declaration names an encoding other than UTF-8.
    pub other_encoding: bool,
    /// Whether HTML's named characters are let through.
    pub knows_html: bool,
    /// What each prefix stands for, innermost last, with the depth of its declaration. The default's is empty.
    scopes: BTreeMap<&'a str, Vec<(Namespace, usize)>>,
    /// The prefixes in the order declared, with their depths.
    declared: Vec<(&'a str, usize)>,
    /// Whether the last token was `<a/>`.
    closing: bool,
}

/// One piece of an element's content.
pub enum Token<'a> {
    /// A start tag.
    Open(Tag<'a>),
    /// The end of the innermost open element.
    Close,
    /// Plain characters.
    Text,
    /// An entity or character reference.
    Reference { blank: bool },
    /// A CDATA section.
    Data { blank: bool },
    /// A comment, a processing instruction or the declaration.
    Aside,
    /// The end of the text, outside the root.
    End,
}

/// A start tag.
pub struct Tag<'a> {
    pub prefix: &'a str,
    pub name: &'a str,
    pub namespace: Namespace,
    /// Its offset.
    pub at: usize,
}

/// An attribute, its value normalised and its references replaced.
pub struct Attribute<'a> {
    pub prefix: &'a str,
    pub name: &'a str,
    pub value: Cow<'a, str>,
}

/// A namespace, cheap to copy and compare.
#[derive(Clone, PartialEq, Eq)]
pub enum Namespace {
    None,
    Fhir,
    Xhtml,
    Other(Rc<str>),
}

impl<'a> Tokens<'a> {
    /// Starts at the top of a text.
    pub fn new(text: &'a str) -> Self {
        let mut parser = quick_xml::Reader::from_str(text);
        parser.config_mut().check_comments = true;
        let xml = vec![(Namespace::Other("http://www.w3.org/XML/1998/namespace".into()), 0)];
        let scopes = BTreeMap::from([("", vec![(Namespace::None, 0)]), ("xml", xml)]);
        let (attributes, declared) = (Vec::new(), Vec::new());
        Self {
            text,
            parser,
            at: 0,
            source: "",
            attributes,
            depth: 0,
            other_encoding: false,
            knows_html: false,
            scopes,
            declared,
            closing: false,
        }
    }

    /// Takes everything up to the root's start tag.
    pub fn root(&mut self) -> Result<Tag<'a>, Stop> {
        let content = self.text.trim_start_matches(is_space);
        let start = self.text.len() - content.len();
        match content.chars().next() {
            Some('<') => {}
            None => return Err(Stop::Syntax(start, "the input is empty")),
            Some('{' | '[') => return Err(Stop::Syntax(start, "expected XML, but this is JSON")),
            Some(_) => return Err(Stop::Syntax(start, "expected XML, which starts with `<`")),
        }
        if let Some(offset) = forbidden_character(self.text) {
            return Err(Stop::Syntax(offset, BAD_CHARACTER));
        }
        self.outside()?.ok_or(Stop::Syntax(self.at, "the XML has no root element"))
    }

    /// Checks that no element or text follows the root.
    pub fn end(&mut self) -> Result<(), Stop> {
        match self.outside()? {
            Some(tag) => Err(Stop::Syntax(tag.at, "a second element follows the root: a document holds one")),
            None => Ok(()),
        }
    }

    fn outside(&mut self) -> Result<Option<Tag<'a>>, Stop> {
        loop {
            match self.next()? {
                Token::Open(tag) => return Ok(Some(tag)),
                Token::End => return Ok(None),
                Token::Aside => {}
                Token::Text if self.source.chars().all(is_space) => {}
                _ => return Err(self.fault("text cannot stand outside the root element")),
            }
        }
    }

    /// Takes the rest of the innermost open element.
    pub fn skip(&mut self) -> Result<(), Stop> {
        let depth = self.depth.max(1);
        while self.depth >= depth {
            self.next()?;
        }
        Ok(())
    }

    /// Takes one token.
    pub fn next(&mut self) -> Result<Token<'a>, Stop> {
        if std::mem::take(&mut self.closing) {
            self.source = "";
            return Ok(self.close());
        }
        let offset = |position: u64| usize::try_from(position).unwrap_or(usize::MAX);
        self.at = offset(self.parser.buffer_position());
        if self.text.as_bytes().get(self.at..self.at + 9).is_some_and(|next| next.eq_ignore_ascii_case(b"<!DOCTYPE")) {
            return Err(self.fault("FHIR does not allow a DOCTYPE: remove it"));
        }
        let event = self.parser.read_event().map_err(|error| self.fault(explain(&error)))?;
        self.source = self.text.get(self.at..offset(self.parser.buffer_position())).unwrap_or_default();
        match event {
            Event::Start(tag) => self.open(tag.len(), tag.name().0.len()),
            Event::Empty(tag) => {
                self.closing = true;
                self.open(tag.len(), tag.name().0.len())
            }
            Event::End(_) => Ok(self.close()),
            Event::Text(text) if memchr::memchr(b'>', text.as_bytes()).is_some() && text.contains("]]>") => {
                Err(self.fault("text cannot hold `]]>`: write its > as &gt;"))
            }
            Event::Text(_) => Ok(Token::Text),
            Event::GeneralRef(_) => {
                let text = self.resolved(unescape_with(self.source, |name| self.entity(name)).ok())?;
                Ok(Token::Reference { blank: text.chars().all(is_space) })
            }
            Event::CData(data) => Ok(Token::Data { blank: data.chars().all(is_space) }),
            Event::Comment(_) => Ok(Token::Aside),
            Event::PI(pi) if is_name(pi.target()) && !pi.target().eq_ignore_ascii_case("xml") => Ok(Token::Aside),
            Event::Decl(declaration) => self.declaration(&declaration),
            Event::Eof if self.depth == 0 => Ok(Token::End),
            Event::Eof => Err(self.fault(CUT_OFF)),
            Event::PI(_) | Event::DocType(_) => Err(self.fault("this is not well-formed XML")),
        }
    }

    /// The namespace that a prefix stands for here, and the depth of the element that declared it.
    pub fn binding(&self, prefix: &str) -> Result<&(Namespace, usize), Stop> {
        let found = self.scopes.get(prefix).and_then(|scope| scope.last());
        found.ok_or(Stop::Syntax(self.at, "a prefix in this tag is not declared: add its `xmlns:` attribute"))
    }

    /// The text from an offset up to the last token.
    pub fn since(&self, start: usize) -> &'a str {
        self.text.get(start..self.at).unwrap_or_default()
    }

    fn entity(&self, name: &str) -> Option<&'static str> {
        resolve_xml_entity(name).or_else(|| html_entity(name).filter(|_| self.knows_html))
    }

    fn fault(&self, message: &'static str) -> Stop {
        Stop::Syntax(self.at, message)
    }

    fn declaration(&mut self, declaration: &BytesDecl<'_>) -> Result<Token<'a>, Stop> {
        if self.at > 0 {
            return Err(self.fault("the XML declaration must be the very first thing: remove what is before it"));
        }
        let encoding = declaration.encoding().transpose();
        match (declaration.version(), encoding) {
            (Ok(version), Ok(encoding)) if version.starts_with("1.") => {
                self.other_encoding = encoding.is_some_and(|name| !name.eq_ignore_ascii_case("UTF-8"));
                Ok(Token::Aside)
            }
            _ => Err(self.fault(r#"expected <?xml version="1.0" encoding="UTF-8"?>"#)),
        }
    }

    fn open(&mut self, length: usize, name_length: usize) -> Result<Token<'a>, Stop> {
        let inside = self.source.get(1..=length).unwrap_or_default();
        let (prefix, name) = (inside.get(..name_length).and_then(qualified_name))
            .ok_or(self.fault("expected an element's name after `<`; in text, write it as &lt;"))?;
        self.depth += 1;
        self.attributes.clear();
        for attribute in Attributes::new(inside, name_length) {
            let attribute = attribute.map_err(|error| match error {
                AttrError::Duplicated(..) => self.fault("an attribute is given twice in this tag: keep one"),
                _ => self.fault(r#"expected attributes as name="value", in plain quotes"#),
            })?;
            let key = attribute.key.0;
            let before = inside.get(..key.as_ptr().addr().saturating_sub(inside.as_ptr().addr()));
            let (prefix, name) = (qualified_name(key).filter(|_| before.is_some_and(|text| text.ends_with(is_space))))
                .ok_or(self.fault("expected a space and an attribute's name; in a value, write \" as &quot;"))?;
            if attribute.value.contains('<') {
                return Err(self.fault("an attribute's value cannot hold `<`: write it as &lt;"));
            }
            let value = attribute.normalized_value_with(XmlVersion::Explicit1_0, 1, |name| self.entity(name));
            let attribute = Attribute { prefix, name, value: self.resolved(value.ok())? };
            if let Some(prefix) = attribute.declares() {
                self.declare(prefix, &attribute.value)?;
            }
            self.attributes.push(attribute);
        }
        for attribute in self.attributes.iter().filter(|attribute| !matches!(attribute.prefix, "" | "xmlns")) {
            self.binding(attribute.prefix)?;
        }
        Ok(Token::Open(Tag { prefix, name, namespace: self.binding(prefix)?.0.clone(), at: self.at }))
    }

    /// Checks a text whose references were replaced.
    fn resolved(&self, text: Option<Cow<'a, str>>) -> Result<Cow<'a, str>, Stop> {
        match text {
            Some(Cow::Owned(text)) if forbidden_character(&text).is_some() => Err(self.fault(BAD_CHARACTER)),
            text => text.ok_or(self.fault(BAD_REFERENCE)),
        }
    }

    fn declare(&mut self, prefix: &'a str, uri: &str) -> Result<(), Stop> {
        let namespace = Namespace::named(uri);
        let reserved = prefix == "xmlns" || (prefix == "xml" && self.binding(prefix)?.0 != namespace);
        if reserved || (uri.is_empty() && !prefix.is_empty()) || uri.len() > LONGEST_NAMESPACE {
            return Err(self.fault("a namespace declaration in this tag is reserved, empty or over 1,024 bytes long"));
        }
        self.scopes.entry(prefix).or_default().push((namespace, self.depth));
        self.declared.push((prefix, self.depth));
        Ok(())
    }

    fn close(&mut self) -> Token<'a> {
        while let Some((prefix, _)) = self.declared.pop_if(|(_, depth)| *depth == self.depth) {
            self.scopes.get_mut(prefix).and_then(Vec::pop);
        }
        self.depth = self.depth.saturating_sub(1);
        Token::Close
    }
}

impl<'a> Attribute<'a> {
    /// The prefix that it binds, empty for the default namespace, if it is a declaration.
    pub fn declares(&self) -> Option<&'a str> {
        match (self.prefix, self.name) {
            ("", "xmlns") => Some(""),
            ("xmlns", prefix) => Some(prefix),
            _ => None,
        }
    }
}

impl Namespace {
    fn named(uri: &str) -> Self {
        match uri {
            "" => Self::None,
            FHIR => Self::Fhir,
            XHTML => Self::Xhtml,
            _ => Self::Other(uri.into()),
        }
    }

    /// Its URI.
    pub fn uri(&self) -> &str {
        match self {
            Self::None => "",
            Self::Fhir => FHIR,
            Self::Xhtml => XHTML,
            Self::Other(uri) => uri,
        }
    }
}
