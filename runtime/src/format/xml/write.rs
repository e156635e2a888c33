//! Writes any model value as FHIR XML. What is empty is left out; what XML cannot hold is an error.

use super::narrative;
use crate::model::{FieldInfo, Node};
use crate::report::{Collector, Issue, IssueCode, Lines, Position, Report, Step};
use crate::syntax::Stop;
use crate::syntax::xml::FHIR;
use crate::syntax::xml::grammar::forbidden_character;
use crate::text::{Limits, PrimitiveType};

/// How a document is laid out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// With no white space between elements.
    Compact,
    /// An element a line. Narrative stays as it is.
    Indented,
}

/// Writes a document whose root has the name of the value's type.
pub fn write(node: Node<'_>, layout: Layout) -> Result<String, Report> {
    let out = String::from(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    let mut writer = XmlWriter { out, layout, depth: 0, issues: Collector::new(Limits::DEFAULT.issues) };
    writer.element(node.type_name(), node);
    writer.issues.within(0, || Step::named(node.type_name()));
    let XmlWriter { out, issues, .. } = writer;
    issues.finish().into_result().map(|_| out)
}

struct XmlWriter {
    out: String,
    layout: Layout,
    depth: usize,
    issues: Collector,
}

impl XmlWriter {
    /// Appends an element, unless it would be empty and is neither a resource nor the root.
    fn element(&mut self, name: &str, node: Node<'_>) {
        let start = self.out.len();
        self.new_line();
        self.out.extend(["<", name]);
        let bare = self.out.len();
        if self.depth == 0 {
            push_attribute("xmlns", FHIR, &mut self.out);
        }
        for (_, field, slot) in node.fields().filter(|(_, field, _)| field.attribute) {
            let mark = self.issues.mark();
            for value in slot.values() {
                self.attribute(field.name, value);
                self.refuse_extras(value);
            }
            self.issues.within(mark, || Step::named(field.name));
        }
        self.attribute("value", node);
        let attributed = self.out.len() > bare;
        self.out.push('>');
        let opened = self.out.len();
        self.depth += 1;
        for (_, field, slot) in node.fields().filter(|(_, field, _)| !field.attribute) {
            for (index, value) in slot.values().enumerate() {
                let mark = self.issues.mark();
                self.child(field, value);
                self.issues.within(mark, || field.step(index, value.type_name()));
            }
        }
        self.depth -= 1;
        if self.out.len() > opened {
            self.new_line();
            self.out.extend(["</", name, ">"]);
        } else if attributed || node.is_resource() {
            self.out.pop();
            self.out.push_str("/>");
        } else {
            self.out.truncate(start);
        }
    }

    fn child(&mut self, field: &FieldInfo, value: Node<'_>) {
        if let Node::Primitive(_, PrimitiveType::Xhtml) = value {
            self.narrative(value);
        } else if value.is_resource() {
            self.new_line();
            self.out.extend(["<", field.name, ">"]);
            self.depth += 1;
            self.element(value.type_name(), value);
            self.depth -= 1;
            self.new_line();
            self.out.extend(["</", field.name, ">"]);
        } else if field.choice {
            let mut name = String::new();
            field.push_property(value.type_name(), &mut name);
            self.element(&name, value);
        } else {
            self.element(field.name, value);
        }
    }

    fn attribute(&mut self, name: &str, value: Node<'_>) {
        let Some(text) = value.text() else { return };
        if forbidden_character(text).is_some() {
            let message = "the value has a control character, which XML cannot hold: remove it, or write JSON";
            self.issues.push(Issue::error(IssueCode::PrimitiveFormat, message));
        }
        push_attribute(name, text, &mut self.out);
    }

    fn narrative(&mut self, value: Node<'_>) {
        self.refuse_extras(value);
        let Some(xhtml) = value.text() else { return };
        self.new_line();
        if let Err(Stop::Syntax(offset, cause)) = narrative::embed(xhtml, &mut self.out) {
            let Position { line, column } = Lines::new(xhtml.as_bytes()).position(offset);
            let message = format!("the narrative is not XHTML, at its line {line}, column {column}: {cause}");
            self.issues.push(Issue::error(IssueCode::NarrativeXhtml, message));
        }
    }

    /// For the primitives that are not written as FHIR elements.
    fn refuse_extras(&mut self, value: Node<'_>) {
        if value.holder().is_some_and(|extras| !Node::Element(extras).is_blank()) {
            let message = "XML has no place for an id or extensions on this element: remove them";
            self.issues.push(Issue::error(IssueCode::StructureShape, message));
        }
    }

    fn new_line(&mut self) {
        if self.layout == Layout::Indented {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", self.depth));
        }
    }
}

/// Appends a space and an attribute. Line breaks and tabs become references, or a parser would make spaces of them.
pub fn push_attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    let mut start = 0;
    for (at, byte) in value.bytes().enumerate() {
        let reference = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'"' => "&quot;",
            b'\t' => "&#9;",
            b'\n' => "&#10;",
            b'\r' => "&#13;",
            _ => continue,
        };
        out.extend([&value[start..at], reference]);
        start = at + 1;
    }
    out.extend([&value[start..], "\""]);
}
