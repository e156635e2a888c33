//! Writes any model value as FHIR JSON. What is empty is left out, as FHIR demands.

use super::lexer::plain_end;
use crate::primitive::Raw;
use crate::schema::{FieldInfo, PrimitiveType, TypeKind};
use crate::view::{Element, Node, Slot, bits};

/// Appends a value, with no white space.
pub fn write(node: Node<'_>, out: &mut String) {
    match node {
        Node::Primitive(raw, ty) => scalar(raw, ty, out),
        Node::Element(element) if object(element, out) => {}
        Node::Element(_) => out.push_str("{}"),
    }
}

/// Appends an object, unless it would be empty. Tells whether it did.
fn object(element: &dyn Element, out: &mut String) -> bool {
    let (start, info) = (out.len(), element.info());
    out.push('{');
    if info.kind == TypeKind::Resource {
        out.push_str("\"resourceType\":\"");
        out.push_str(info.name);
        out.push_str("\",");
    }
    // Each member ends in a comma, and the last one is taken back.
    for index in bits(element.present()) {
        let (Some(field), slot) = (info.fields.get(index), element.field(index)) else { continue };
        match slot.get(0) {
            Some(Node::Primitive(_, ty)) if field.list => primitives(field, slot, ty, out),
            Some(Node::Primitive(raw, ty)) => primitive(field, raw, ty, out),
            Some(Node::Element(_)) if field.list => objects(field, slot, out),
            Some(Node::Element(child)) => {
                let name = if field.choice { child.info().name } else { "" };
                member("\"", field, name, out, |out| object(child, out));
            }
            None => {}
        }
    }
    close(start, '}', out)
}

#[inline]
fn close(start: usize, bracket: char, out: &mut String) -> bool {
    let filled = out.len() > start + 1;
    out.pop();
    if filled {
        out.push(bracket);
    }
    filled
}

#[inline]
fn member(opening: &str, field: &FieldInfo, ty: &str, out: &mut String, value: impl FnOnce(&mut String) -> bool) {
    let start = out.len();
    out.push_str(opening);
    field.push_property(ty, out);
    out.push_str("\":");
    if value(out) { out.push(',') } else { out.truncate(start) }
}

fn objects(field: &FieldInfo, slot: &dyn Slot, out: &mut String) {
    member("\"", field, "", out, |out| {
        let start = out.len();
        out.push('[');
        for child in slot.values().filter_map(Node::holder) {
            if object(child, out) {
                out.push(',');
            }
        }
        close(start, ']', out)
    });
}

#[inline]
fn primitive(field: &FieldInfo, raw: &Raw, ty: PrimitiveType, out: &mut String) {
    if !raw.text().is_empty() {
        member("\"", field, ty.name(), out, |out| {
            scalar(raw, ty, out);
            true
        });
    }
    if let Some(extras) = raw.extras() {
        member("\"_", field, ty.name(), out, |out| object(extras, out));
    }
}

/// Values and extensions go in two lists of one length, each padded with `null`.
fn primitives(field: &FieldInfo, slot: &dyn Slot, ty: PrimitiveType, out: &mut String) {
    let mut extended = false;
    let mut column = |opening, cell: &mut dyn FnMut(&Raw, &mut String) -> bool| {
        member(opening, field, "", out, |out| {
            let (start, mut any) = (out.len(), false);
            out.push('[');
            for node in slot.values() {
                let Node::Primitive(raw, _) = node else { continue };
                if !raw.text().is_empty() || !node.is_blank() {
                    let written = cell(raw, out);
                    out.push_str(if written { "," } else { "null," });
                    any |= written;
                }
            }
            close(start, ']', out) && any
        });
    };
    column("\"", &mut |raw, out| {
        extended |= raw.extras().is_some();
        (!raw.text().is_empty()).then(|| scalar(raw, ty, out)).is_some()
    });
    if extended {
        column("\"_", &mut |raw, out| raw.extras().is_some_and(|extras| object(extras, out)));
    }
}

#[inline]
fn scalar(raw: &Raw, ty: PrimitiveType, out: &mut String) {
    let text = raw.text();
    // XML allows an integer's plus sign, and JSON does not.
    if ty.is_quoted() { push_string(text, out) } else { out.push_str(text.strip_prefix('+').unwrap_or(text)) }
}

/// Appends a text as a JSON string.
#[inline]
pub fn push_string(text: &str, out: &mut String) {
    out.push('"');
    let mut start = 0;
    loop {
        let end = plain_end(text.as_bytes(), start);
        out.push_str(&text[start..end]);
        match text.as_bytes().get(end) {
            None => break,
            Some(b'"') => out.push_str("\\\""),
            Some(b'\\') => out.push_str("\\\\"),
            Some(b'\n') => out.push_str("\\n"),
            Some(b'\r') => out.push_str("\\r"),
            Some(b'\t') => out.push_str("\\t"),
            Some(control) => out.push_str(&format!("\\u{control:04x}")),
        }
        start = end + 1;
    }
    out.push('"');
}

/// Indents JSON that [`write`] wrote.
pub fn indent(compact: &str) -> String {
    let (mut out, mut depth) = (String::with_capacity(compact.len() * 2), 0_usize);
    let (mut in_string, mut escaped) = (false, false);
    let new_line = |out: &mut String, depth| out.extend(std::iter::once("\n").chain(std::iter::repeat_n("  ", depth)));
    for c in compact.chars() {
        if !in_string && matches!(c, '}' | ']') {
            depth = depth.saturating_sub(1);
            new_line(&mut out, depth);
        }
        out.push(c);
        match c {
            _ if std::mem::take(&mut escaped) => {}
            '\\' => escaped = true,
            '"' => in_string = !in_string,
            _ if in_string => {}
            ':' => out.push(' '),
            '{' | '[' | ',' => {
                depth += usize::from(c != ',');
                new_line(&mut out, depth);
            }
            _ => {}
        }
    }
    out
}
