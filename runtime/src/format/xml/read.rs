//! Reads FHIR XML into any model type, checking structure, primitives and required bindings on the way.

use super::narrative;
use crate::format::{Fate, Mode, Reading, Target};
use crate::model::{Edit, Element, FieldInfo, NodeMut, Raw, Slot, TypeInfo, TypeRef};
use crate::report::{Issue, IssueCode, Report, Severity, Step, quoted_name};
use crate::syntax::Stop;
use crate::syntax::xhtml::without_html_entities;
use crate::syntax::xml::grammar::is_space;
use crate::syntax::xml::tokens::{Attribute, Namespace, Tag, Token, Tokens};
use crate::text::{Limits, PrimitiveType, lexical};

const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Reads a document into the target. `Ok` holds the faults that could be read past; `Err` means there is no value.
pub fn read(text: &str, target: Target<'_>, mode: Mode, limits: &Limits) -> Result<Report, Report> {
    let state = Reading::new(text, target.version, mode, limits);
    let mut reader = XmlReader { tokens: Tokens::new(text), state, home: Namespace::Fhir, depth: 0, elements: 0 };
    let outcome = reader.document(target.slot, target.ty);
    reader.state.finish(target.slot.get(0), outcome)
}

struct XmlReader<'a> {
    tokens: Tokens<'a>,
    state: Reading<'a>,
    /// The root's namespace. If it is the wrong one, that is said once and not for each element.
    home: Namespace,
    /// Counted as in JSON: a plain primitive and the element around a resource add nothing.
    depth: usize,
    /// How many were met, apart from those in a narrative.
    elements: usize,
}

/// What was met in one element.
#[derive(Default)]
struct Seen {
    fields: u64,
    /// Whether it has any attribute or content, faulty or not.
    anything: bool,
    /// The field of the last child, and that child's place in it.
    last: Option<(usize, usize)>,
}

impl<'a> XmlReader<'a> {
    fn document(&mut self, slot: &mut dyn Slot, ty: TypeRef) -> Result<(), Stop> {
        let root = self.tokens.root()?;
        if self.tokens.other_encoding {
            let message = r#"FHIR is always UTF-8: save the text as that, and declare encoding="UTF-8""#;
            self.state.fault(Issue::error(IssueCode::SyntaxEncoding, message), 0, Fate::Repaired);
        }
        if root.namespace != Namespace::Fhir {
            let message = r#"the root is not in FHIR's namespace: it needs xmlns="http://hl7.org/fhir""#;
            self.state.misshapen(IssueCode::StructureNamespace, message, root.at, Fate::Repaired);
            self.home = root.namespace.clone();
        }
        // FHIR gives no name to the root of a datatype, so any will do.
        match ty.is_resource() {
            true => self.resource(slot, ty, &root)?,
            false => self.element(slot.add(0), None, root.at)?,
        }
        self.tokens.end()
    }

    fn resource(&mut self, slot: &mut dyn Slot, ty: TypeRef, tag: &Tag<'_>) -> Result<(), Stop> {
        match self.state.resource_variant(ty, tag.name, tag.at) {
            Some(variant) => self.element(slot.add(variant), None, tag.at),
            None => self.tokens.skip(),
        }
    }

    /// Reads the attributes and content of the element whose start tag was just taken.
    fn element(&mut self, mut node: NodeMut<'_>, field: Option<&FieldInfo>, start: usize) -> Result<(), Stop> {
        self.count_element(start)?;
        let mut seen = Seen::default();
        let attributes = std::mem::take(&mut self.tokens.attributes);
        for attribute in &attributes {
            self.attribute(node.reborrow(), field, attribute, &mut seen);
        }
        self.tokens.attributes = attributes;
        let mut child = self.next_child(&mut seen)?;
        if !seen.anything && !node.as_node().is_resource() {
            let message = "an empty element is not allowed: give it a value or children, or leave it out";
            self.state.misshapen(IssueCode::StructureEmpty, message, start, Fate::Dropped);
            return Ok(());
        }
        if child.is_none() && node.as_node().holder().is_none() {
            return Ok(());
        }
        if self.depth >= self.state.limits.depth {
            return Err(Stop::Depth(start));
        }
        let element = node.into_holder(self.state.version);
        self.depth += 1;
        while let Some(tag) = child {
            self.child(element, tag, &mut seen)?;
            child = self.next_child(&mut seen)?;
        }
        self.depth -= 1;
        if let Some((index, 1..)) = seen.last {
            element.field_mut(index).edit(Edit::Shrink);
        }
        self.state.required(element.info(), seen.fields, start);
        Ok(())
    }

    fn count_element(&mut self, start: usize) -> Result<(), Stop> {
        self.elements += 1;
        if self.elements > self.state.limits.elements { Err(Stop::Elements(start)) } else { Ok(()) }
    }

    fn attribute(&mut self, node: NodeMut<'_>, field: Option<&FieldInfo>, attribute: &Attribute<'_>, seen: &mut Seen) {
        if self.says_nothing(attribute) {
            return;
        }
        seen.anything = true;
        let element = match (node, field, attribute.prefix, attribute.name) {
            (NodeMut::Primitive(raw, ty), Some(field), "", "value") => {
                return self.value(raw, ty, field, &attribute.value);
            }
            (node, ..) => node.into_holder(self.state.version),
        };
        let found = element.info().field(attribute.name).filter(|_| attribute.prefix.is_empty());
        let Some((index, field)) = found.filter(|(_, field)| field.attribute) else {
            return self.unknown_attribute(attribute, found.is_some());
        };
        seen.fields |= 1 << index;
        let mark = self.state.issues.mark();
        if let NodeMut::Primitive(raw, ty) = element.field_mut(index).add(0) {
            self.value(raw, ty, field, &attribute.value);
        }
        self.state.issues.within(mark, || Step::named(field.name));
    }

    /// XML Schema ignores white space around most types' values, but FHIR forbids it. A lenient read trims it.
    fn value(&mut self, raw: &mut Raw, ty: PrimitiveType, field: &FieldInfo, mut text: &str) {
        let (at, trimmed) = (self.tokens.at, text.trim_matches(is_space));
        let is_valid = |text| lexical::check(ty, text, self.state.version.id).is_ok();
        if trimmed.len() < text.len() && !is_valid(text) && is_valid(trimmed) {
            let message = format!("a value of type {} has no white space at its start or end: remove it", ty.name());
            self.state.fault(Issue::error(IssueCode::PrimitiveFormat, message), at, Fate::Repaired);
            text = trimmed;
        }
        if self.state.primitive(ty, field, text, at) {
            raw.set_text(text);
        }
    }

    /// Whether it is a namespace declaration or a schema's address, which are no part of the resource.
    fn says_nothing(&self, attribute: &Attribute<'_>) -> bool {
        attribute.declares().is_some()
            || (attribute.name == "schemaLocation"
                && !attribute.prefix.is_empty()
                && self.tokens.binding(attribute.prefix).is_ok_and(|(bound, _)| bound.uri() == SCHEMA_INSTANCE))
    }

    #[cold]
    fn unknown_attribute(&mut self, Attribute { prefix, name, .. }: &Attribute<'_>, is_element: bool) {
        let hint = match *name {
            _ if is_element => "write it as a child element",
            "value" if prefix.is_empty() => "only a primitive has one; give this element's children instead",
            _ => "remove it, or move its content to an extension",
        };
        let name = quoted_name(&format!("{prefix}{}{name}", if prefix.is_empty() { "" } else { ":" }));
        self.state.misshapen(
            IssueCode::UnknownElement,
            format!("there is no attribute `{name}` here: {hint}"),
            self.tokens.at,
            Fate::Dropped,
        );
    }

    /// Takes content up to the next start tag, or to the end of the open element.
    fn next_child(&mut self, seen: &mut Seen) -> Result<Option<Tag<'a>>, Stop> {
        if self.state.gives_up() {
            return Err(Stop::Full);
        }
        let mut reported = false;
        loop {
            let text = match self.tokens.next()? {
                Token::Open(tag) => {
                    seen.anything = true;
                    return Ok(Some(tag));
                }
                Token::Close | Token::End => return Ok(None),
                Token::Text => self.tokens.source.find(|c| !is_space(c)),
                Token::Reference { blank } | Token::Data { blank } => (!blank).then_some(0),
                Token::Aside => None,
            };
            if let Some(offset) = text.filter(|_| !reported) {
                (reported, seen.anything) = (true, true);
                let message = r#"text is allowed only in narrative: a primitive's value is written as value="…""#;
                self.state.misshapen(IssueCode::StructureShape, message, self.tokens.at + offset, Fate::Dropped);
            }
        }
    }

    fn child(&mut self, element: &mut dyn Element, tag: Tag<'a>, seen: &mut Seen) -> Result<(), Stop> {
        let Some((index, field, variant, ty)) = self.admit(element, &tag, seen) else { return self.tokens.skip() };
        let position = match seen.last {
            Some((last, position)) if last == index => position + 1,
            Some((last, 1..)) => {
                element.field_mut(last).edit(Edit::Shrink);
                element.field(index).count()
            }
            _ => element.field(index).count(),
        };
        seen.fields |= 1 << index;
        seen.last = Some((index, position));
        let (slot, mark, start) = (element.field_mut(index), self.state.issues.mark(), tag.at);
        let outcome = match ty {
            TypeRef::Primitive(PrimitiveType::Xhtml) => self.narrative(slot, tag),
            _ if ty.is_resource() => self.wrapped_resource(slot, ty, start),
            _ => self.element(slot.add(variant), Some(field), start),
        };
        if let (Ok(()), TypeRef::Complex(_), Some(_)) = (outcome, ty, field.binding)
            && let Some(node) = slot.get(slot.count().saturating_sub(1))
        {
            self.state.binding(node, field, start);
        }
        self.state.issues.within(mark, || field.step(position, ty.name()));
        outcome
    }

    /// The field and type of a child, unless it has no place here.
    fn admit(&mut self, element: &dyn Element, tag: &Tag<'_>, seen: &Seen) -> Option<Child> {
        let (info, last) = (element.info(), seen.last.map_or(0, |(last, _)| last));
        let Some(found @ (index, field, _, ty)) = find(info, tag.name, last) else {
            self.state.unknown(info, tag.name, tag.at);
            return None;
        };
        let (code, message, fate) = if !self.is_fhir(tag) && !matches!(ty, TypeRef::Primitive(PrimitiveType::Xhtml)) {
            (IssueCode::StructureNamespace, OTHER_NAMESPACE.into(), Fate::Dropped)
        } else if field.attribute {
            (
                IssueCode::StructureShape,
                format!(r#"this is an attribute in XML: write {}="…" in the parent's tag"#, field.name),
                Fate::Dropped,
            )
        } else if !field.list && seen.fields & (1 << index) != 0 {
            match element.field(index).get(0).map(|first| first.type_name()) {
                Some(first) if field.choice && first != ty.name() => {
                    let (name, second) = (field.name, ty.name());
                    (
                        IssueCode::StructureDuplicate,
                        format!("`{name}[x]` has two values, of types {first} and {second}: keep one"),
                        Fate::Dropped,
                    )
                }
                _ => (
                    IssueCode::StructureDuplicate,
                    "this element does not repeat, and is given twice: keep one".into(),
                    Fate::Dropped,
                ),
            }
        } else if index < last {
            let previous = info.fields.get(last).map_or("", |field| field.name);
            (
                IssueCode::StructureOrder,
                format!("this element is out of order: in XML it comes before `{previous}`"),
                Fate::Repaired,
            )
        } else {
            return Some(found);
        };
        self.state.fault(Issue::error(code, message).at(Step::named(field.name)), tag.at, fate);
        (fate == Fate::Repaired).then_some(found)
    }

    fn is_fhir(&self, tag: &Tag<'_>) -> bool {
        tag.namespace == Namespace::Fhir || tag.namespace == self.home
    }

    /// Reads an element such as `contained`, whose one child is named for a resource type.
    fn wrapped_resource(&mut self, slot: &mut dyn Slot, ty: TypeRef, start: usize) -> Result<(), Stop> {
        for attribute in &std::mem::take(&mut self.tokens.attributes) {
            if !self.says_nothing(attribute) {
                self.unknown_attribute(attribute, false);
            }
        }
        let (mut seen, mut filled) = (Seen::default(), false);
        while let Some(tag) = self.next_child(&mut seen)? {
            let (code, message) = match std::mem::replace(&mut filled, true) {
                true => (IssueCode::StructureDuplicate, "this element holds one resource only: give each its own"),
                false if !self.is_fhir(&tag) => (IssueCode::StructureNamespace, OTHER_NAMESPACE),
                false => {
                    self.resource(slot, ty, &tag)?;
                    continue;
                }
            };
            self.state.misshapen(code, message, tag.at, Fate::Dropped);
            self.tokens.skip()?;
        }
        if !filled {
            self.state.misshapen(
                IssueCode::StructureEmpty,
                "expected a resource in this element, such as <Patient>",
                start,
                Fate::Dropped,
            );
        }
        Ok(())
    }

    fn narrative(&mut self, slot: &mut dyn Slot, div: Tag<'_>) -> Result<(), Stop> {
        if div.namespace != Namespace::Xhtml {
            let message = r#"narrative is in XHTML's namespace: it needs xmlns="http://www.w3.org/1999/xhtml""#;
            self.state.fault(Issue::error(IssueCode::NarrativeXhtml, message), div.at, Fate::Repaired);
        }
        let (start, is_lenient) = (div.at, self.state.may_repair(PrimitiveType::Xhtml));
        self.tokens.knows_html = is_lenient;
        let mut xhtml = narrative::extract(&mut self.tokens, div)?;
        self.tokens.knows_html = false;
        if is_lenient && without_html_entities(self.tokens.since(start)).is_some() {
            self.state.html_entities(Severity::Error, start);
            xhtml = without_html_entities(&xhtml).unwrap_or(xhtml);
        }
        if let NodeMut::Primitive(raw, _) = slot.add(0) {
            raw.set_text(&xhtml);
        }
        Ok(())
    }
}

const OTHER_NAMESPACE: &str = "this element is not in FHIR's namespace, http://hl7.org/fhir";

/// A field's index and table, and the index and type of one of its variants.
type Child = (usize, &'static FieldInfo, usize, TypeRef);

/// Finds an element's field, starting at that of the last one: valid input is in the specification's order.
fn find(info: &'static TypeInfo, name: &str, last: usize) -> Option<Child> {
    (last..info.fields.len()).chain(0..last).find_map(|index| {
        let field = info.fields.get(index)?;
        let variant = field.variant_named(name)?;
        Some((index, field, variant, *field.types.get(variant)?))
    })
}
