//! Writes any model value as FHIR JSON. What is empty is left out, as FHIR demands.

use super::keys::{Key, Keys};
use super::scan::{is_plain, plain_end};
use crate::primitive::Raw;
use crate::schema::{PrimitiveType, TypeKind};
use crate::view::{Element, Node, Slot, bits};

/// Appends a value, with no white space.
pub fn write(node: Node<'_>, out: &mut String) {
    match node {
        Node::Primitive(raw, ty) => scalar(raw.text(), ty, out),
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
    let keys = Keys::of(info);
    for index in bits(element.present()) {
        let slot = element.field(index);
        let Some((first, key)) = slot.get(0).and_then(|first| Some((first, keys.holding(index, first)?))) else {
            continue;
        };
        match first {
            Node::Primitive(_, ty) if key.field.list => primitives(key, slot, ty, out),
            Node::Primitive(raw, ty) => primitive(key, raw, ty, out),
            Node::Element(child) if key.field.list => member(key, out, |out| objects(child, slot, out)),
            Node::Element(child) => member(key, out, |out| object(child, out)),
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

#[inline(always)]
fn member(key: &Key, out: &mut String, value: impl FnOnce(&mut String) -> bool) {
    let start = out.len();
    key.write(out);
    if value(out) { out.push(',') } else { out.truncate(start) }
}

/// The `_name` member, which holds a primitive's id and extensions.
#[cold]
fn extras_member(key: &Key, out: &mut String, value: &dyn Fn(&mut String) -> bool) {
    let start = out.len();
    out.extend(["\"", key.underscored(), "\":"]);
    if value(out) { out.push(',') } else { out.truncate(start) }
}

#[inline(always)]
fn objects(first: &dyn Element, slot: &dyn Slot, out: &mut String) -> bool {
    let (start, mut child) = (out.len(), first);
    out.push('[');
    for next in 1.. {
        if object(child, out) {
            out.push(',');
        }
        let Some(Node::Element(element)) = slot.get(next) else { break };
        child = element;
    }
    close(start, ']', out)
}

#[inline(always)]
fn primitive(key: &Key, raw: &Raw, ty: PrimitiveType, out: &mut String) {
    let text = raw.text();
    if !text.is_empty() {
        key.write(out);
        scalar(text, ty, out);
        out.push(',');
    }
    if let Some(extras) = raw.extras() {
        extras_member(key, out, &|out| object(extras, out));
    }
}

/// Values and extensions go in two lists of one length, each padded with `null`.
#[inline(never)]
fn primitives(key: &Key, slot: &dyn Slot, ty: PrimitiveType, out: &mut String) {
    let mut extended = false;
    member(key, out, |out| {
        column(slot, out, |raw, out| {
            extended |= raw.extras().is_some();
            (!raw.text().is_empty()).then(|| scalar(raw.text(), ty, out)).is_some()
        })
    });
    if extended {
        extras_member(key, out, &|out| column(slot, out, |raw, out| raw.extras().is_some_and(|e| object(e, out))));
    }
}

/// Appends one of the two lists, and tells whether it has more than `null`s.
fn column(slot: &dyn Slot, out: &mut String, mut cell: impl FnMut(&Raw, &mut String) -> bool) -> bool {
    let (start, mut any) = (out.len(), false);
    out.push('[');
    for node in slot.values() {
        let Node::Primitive(raw, _) = node else { continue };
        if !raw.text().is_empty() || !node.is_blank() {
            let written = cell(raw, out);
            if !written {
                out.push_str("null");
            }
            out.push(',');
            any |= written;
        }
    }
    close(start, ']', out) && any
}

#[inline(always)]
fn scalar(text: &str, ty: PrimitiveType, out: &mut String) {
    // XML allows an integer's plus sign, and JSON does not.
    if ty.is_quoted() { push_string(text, out) } else { out.push_str(text.strip_prefix('+').unwrap_or(text)) }
}

/// Appends a text as a JSON string.
#[inline(always)]
pub fn push_string(text: &str, out: &mut String) {
    out.push('"');
    if is_plain(text.as_bytes()) {
        out.push_str(text)
    } else {
        push_escaped(text, out)
    }
    out.push('"');
}

#[inline(never)]
fn push_escaped(text: &str, out: &mut String) {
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
            Some(0x08) => out.push_str("\\b"),
            Some(0x0c) => out.push_str("\\f"),
            Some(control) => out.push_str(&format!("\\u{control:04x}")),
        }
        start = end + 1;
    }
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
