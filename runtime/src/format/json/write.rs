//! Writes any model value as FHIR JSON. What is empty is left out, as FHIR demands.

use super::keys::{Key, Keys};
use crate::model::{Element, Node, Raw, Slot, TypeInfo, TypeKind, bits};
use crate::syntax::json::output::Output;
use crate::text::PrimitiveType;

/// A value as JSON, with no white space.
pub fn to_text(node: Node<'_>) -> String {
    let mut out = Output::new();
    match node {
        Node::Primitive(raw, ty) => scalar(raw.text(), ty, &mut out),
        Node::Element(element) if object(element, &mut out) => {}
        Node::Element(_) => out.text("{}"),
    }
    out.finish()
}

/// Appends an object, unless it would be empty. Tells whether it did.
pub(crate) fn object(element: &dyn Element, out: &mut Output) -> bool {
    let (start, info) = (out.end, element.info());
    resource_type(info, out);
    let keys = Keys::of(info);
    for index in bits(element.present()) {
        let slot = element.field(index);
        let Some((first, key)) = slot.get(0).and_then(|first| Some((first, keys.holding(index, first)?))) else {
            continue;
        };
        match first {
            Node::Primitive(_, ty) if key.is_list => primitives(key, slot, ty, out),
            Node::Primitive(raw, ty) => primitive(key, raw, ty, out),
            Node::Element(child) if key.is_list => member(key, out, |out| objects(child, slot, out)),
            Node::Element(child) => member(key, out, |out| object(child, out)),
        }
    }
    enclose(start, *b"{}", out)
}

#[inline(always)]
pub(crate) fn resource_type(info: &TypeInfo, out: &mut Output) {
    if info.kind == TypeKind::Resource {
        out.text(",\"resourceType\":");
        out.string(info.name);
    }
}

/// Each member was written after a comma. The first of those becomes the opening bracket.
#[inline(always)]
pub(crate) fn enclose(start: usize, [open, close]: [u8; 2], out: &mut Output) -> bool {
    let filled = out.end > start;
    if filled {
        out.replace(start, open);
        out.byte(close);
    }
    filled
}

#[inline(always)]
fn member(key: &Key, out: &mut Output, value: impl FnOnce(&mut Output) -> bool) {
    let start = out.end;
    key.open(out);
    if !value(out) {
        out.end = start;
    }
}

/// The `_name` member, which holds a primitive's id and extensions.
#[cold]
fn extras_member(key: &Key, out: &mut Output, value: &dyn Fn(&mut Output) -> bool) {
    let start = out.end;
    key.open_extras(out);
    if !value(out) {
        out.end = start;
    }
}

#[inline(always)]
fn objects(first: &dyn Element, slot: &dyn Slot, out: &mut Output) -> bool {
    let (start, mut child) = (out.end, first);
    for next in 1.. {
        out.byte(b',');
        if !object(child, out) {
            out.end -= 1;
        }
        let Some(Node::Element(element)) = slot.get(next) else { break };
        child = element;
    }
    enclose(start, *b"[]", out)
}

#[inline(always)]
pub(crate) fn primitive(key: &Key, raw: &Raw, ty: PrimitiveType, out: &mut Output) {
    let text = raw.text();
    if !text.is_empty() {
        key.open(out);
        scalar(text, ty, out);
    }
    if let Some(extras) = raw.extras() {
        extras_member(key, out, &|out| object(extras, out));
    }
}

/// Values and extensions go in two lists of one length, each padded with `null`.
#[inline(never)]
fn primitives(key: &Key, slot: &dyn Slot, ty: PrimitiveType, out: &mut Output) {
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
fn column(slot: &dyn Slot, out: &mut Output, mut cell: impl FnMut(&Raw, &mut Output) -> bool) -> bool {
    let (start, mut any) = (out.end, false);
    for node in slot.values() {
        let Node::Primitive(raw, _) = node else { continue };
        if !raw.text().is_empty() || !node.is_blank() {
            out.byte(b',');
            if cell(raw, out) { any = true } else { out.text("null") }
        }
    }
    enclose(start, *b"[]", out) && any
}

#[inline(always)]
pub(crate) fn scalar(text: &str, ty: PrimitiveType, out: &mut Output) {
    // XML allows an integer's plus sign, and JSON does not.
    if ty.is_quoted() { out.string(text) } else { out.text(text.strip_prefix('+').unwrap_or(text)) }
}
