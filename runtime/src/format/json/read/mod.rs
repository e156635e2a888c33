//! Reads FHIR JSON into any model type, checking structure, primitives and required bindings on the way.

mod faults;

use std::borrow::Cow;
use std::ops::Range;

use faults::{conflict, json_type};

use super::keys::{Key, Keys};
use super::lookup::{Entry, Shape};
use crate::format::{Fate, Mode, Origin, Reading, Target};
use crate::model::{Edit, Element, NodeMut, Raw, Slot, TypeKind, TypeRef};
use crate::report::{Issue, IssueCode, Report, Severity, Step};
use crate::syntax::json::count::past_limit;
use crate::syntax::json::lexer::{Lexer, Stop};
use crate::syntax::xhtml::without_html_entities;
use crate::text::scan::plain_string;
use crate::text::{Limits, PrimitiveType, lexical, uri};

/// Reads a document into the target. `Ok` holds the faults that could be read past; `Err` means there is no value.
pub fn read(text: &str, target: Target<'_>, mode: Mode, limits: &Limits) -> Result<Report, Report> {
    let (state, is_plain) = (Reading::new(text, target.version, mode, limits), target.origin.is_some());
    let mut reader = JsonReader::new(text, state, is_plain);
    let outcome = match (reader.lexer.peek(), past_limit(text, limits.elements)) {
        (b'<', _) => Err(Stop::Syntax(reader.lexer.at, "expected JSON, but this is XML or HTML")),
        (_, Some(offset)) => Err(Stop::Elements(offset)),
        _ => reader.complex(target.slot, target.ty, 0).and_then(|()| reader.lexer.end()),
    };
    if let (true, Some(origin)) = (reader.is_plain, target.origin) {
        *origin = Origin::ReadPlain;
    }
    reader.state.finish(target.slot.get(0), outcome)
}

/// Adds to an element the properties of an object that the writer wrote from a checked value of the same type.
pub fn read_more(text: &str, element: &mut dyn Element) {
    let limits = Limits { depth: usize::MAX, ..Limits::DEFAULT };
    let state = Reading::new(text, element.info().version, Mode::Lenient, &limits);
    // The only faults are the required elements that are not among the properties.
    let _ = JsonReader::new(text, state, false).object(element);
}

struct JsonReader<'a> {
    lexer: Lexer<'a>,
    state: Reading<'a>,
    depth: usize,
    /// Whether [`Origin::ReadPlain`] is wanted, and holds so far.
    is_plain: bool,
    /// Whether that is wanted of a text that is all ASCII.
    is_ascii: bool,
    /// The property `resourceType` that was last looked ahead for.
    type_property: Range<usize>,
}

/// Which of a field's two properties is in hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Value,
    /// `_name`, which holds a primitive's id and extensions.
    Extras,
}

/// The fields of one object that were met, by form.
#[derive(Default)]
struct Seen {
    values: u64,
    extras: u64,
    /// Lists with a `null`, which only the other form can make good.
    padded: u64,
    resource_type: bool,
}

impl<'a> JsonReader<'a> {
    #[inline]
    fn new(text: &'a str, state: Reading<'a>, is_plain: bool) -> Self {
        // With no early exit this is vectorised.
        let is_ascii = is_plain && text.bytes().fold(0, |bits, byte| bits | byte).is_ascii();
        Self { lexer: Lexer::new(text), state, depth: 0, is_plain, is_ascii, type_property: 0..0 }
    }

    /// Reads a datatype, a backbone element or a resource into a new value of the slot.
    fn complex(&mut self, slot: &mut dyn Slot, ty: TypeRef, mut variant: usize) -> Result<(), Stop> {
        if self.lexer.peek() != b'{' {
            return self.wrong_type("an object");
        }
        if ty.is_resource() {
            let Some(found) = self.resource_variant(ty)? else { return self.lexer.skip() };
            variant = found;
        }
        self.new_object(slot, variant)
    }

    /// Reads the object whose `{` was peeked into a new value of the slot.
    #[inline(always)]
    fn new_object(&mut self, slot: &mut dyn Slot, variant: usize) -> Result<(), Stop> {
        match slot.add(variant) {
            NodeMut::Element(element) => self.object(element),
            NodeMut::Primitive(..) => self.wrong_type("a primitive"),
        }
    }

    /// Looks ahead for `resourceType`, which may come anywhere in the object.
    fn resource_variant(&mut self, ty: TypeRef) -> Result<Option<usize>, Stop> {
        let (mut ahead, mut offset) = (self.lexer.clone(), self.lexer.at);
        let (mut more, mut name) = (ahead.open(b'}'), None);
        while more {
            const USUAL: &[u8] = b"\"resourceType\":";
            let start = ahead.at;
            let is_usual = ahead.text.as_bytes().get(start..).is_some_and(|rest| rest.starts_with(USUAL));
            ahead.at += if is_usual { USUAL.len() } else { 0 };
            if (is_usual || ahead.key()? == "resourceType") && ahead.peek() == b'"' {
                offset = ahead.at;
                name = Some(ahead.string()?);
                self.type_property = start..ahead.at;
                break;
            }
            ahead.skip()?;
            more = ahead.more(b'}')?;
        }
        let Some(name) = name else {
            self.state.misshapen(
                IssueCode::ResourceType,
                "a resource needs `resourceType`, as a string",
                offset,
                Fate::Dropped,
            );
            return Ok(None);
        };
        Ok(self.state.resource_variant(ty, &name, offset))
    }

    fn object(&mut self, element: &mut dyn Element) -> Result<(), Stop> {
        let (start, info) = (self.lexer.at, element.info());
        if self.depth >= self.state.limits.depth {
            return Err(Stop::Depth(start));
        }
        if !self.lexer.open(b'}') {
            self.state.misshapen(
                IssueCode::StructureEmpty,
                "an empty object is not allowed: leave the element out",
                start,
                Fate::Dropped,
            );
            return Ok(());
        }
        self.depth += 1;
        let (keys, mut seen) = (Keys::of(info), Seen::default());
        loop {
            let offset = self.lexer.at;
            match keys.lookup.at(self.lexer.text.as_bytes(), offset) {
                Some((entry, length)) if (seen.values | seen.extras) >> entry.index & 1 == 0 => {
                    seen.values |= 1 << entry.index;
                    self.lexer.at += length;
                    self.lexer.colon()?;
                    self.known_property(element.field_mut(entry.index.into()), entry, keys, &mut seen)?;
                }
                _ => self.unusual_property(element, &mut seen, offset)?,
            }
            if !self.lexer.more(b'}')? {
                break;
            }
        }
        self.depth -= 1;
        if seen.padded != 0 {
            self.stray_nulls(element, seen.padded, start);
        }
        self.state.required(info, seen.values | seen.extras, start);
        Ok(())
    }

    /// Reads the value of a property that is met for the first time. Most are of a few plain shapes.
    #[inline(always)]
    fn known_property(&mut self, slot: &mut dyn Slot, entry: &Entry, keys: &Keys, seen: &mut Seen) -> Result<(), Stop> {
        let (first, start, key) = (self.lexer.peek(), self.lexer.at, || &keys.keys[usize::from(entry.key)]);
        match (entry.shape, first) {
            // Finding the end of such a string is also the whole check of its format.
            (Shape::Text { ty, lowest, is_bound }, b'"') => {
                // A branch, which is predicted, and not a value that the scan would have to wait for.
                let text = match lowest {
                    b' ' => plain_string(self.lexer.text, start, b' '),
                    _ => plain_string(self.lexer.text, start, b'!').filter(|_| lowest == b'!'),
                };
                let text = text.filter(|text| lexical::has_sure_length(text));
                if let Some(text) = text.filter(|text| !is_bound || key().admits(text)) {
                    self.lexer.at += text.len() + 2;
                    self.watch(ty, text);
                    primitive_at(slot, entry.variant.into(), None).into_iter().for_each(|raw| raw.set_text(text));
                    return Ok(());
                }
            }
            (Shape::Scalar(ty), _) => {
                if let Some(text) = self.sound_scalar(ty, first) {
                    primitive_at(slot, entry.variant.into(), None).into_iter().for_each(|raw| raw.set_text(text));
                    return Ok(());
                }
            }
            (Shape::Object, b'{') => {
                let mark = self.state.issues.mark();
                let outcome = self.new_object(slot, entry.variant.into());
                self.state.issues.within(mark, || key().field.step(0, key().ty.name()));
                return outcome;
            }
            (Shape::Objects, b'[') => return self.objects(slot, key()),
            _ => {}
        }
        self.property(slot, key(), Form::Value, false, seen)
    }

    /// Looks at a primitive that has no escape as it is read, which spares the quick path a visit.
    #[inline(always)]
    fn watch(&mut self, ty: PrimitiveType, text: &str) {
        let is_sure = self.is_ascii && uri::is_surely_sound_ascii(ty, text);
        if self.is_plain && !is_sure && uri::text_fault(ty, text).is_some() {
            self.is_plain = false;
        }
    }

    /// Takes the value whose first byte was peeked, if it is a valid one of this type with no escape.
    #[inline(never)]
    fn sound_scalar(&mut self, ty: PrimitiveType, first: u8) -> Option<&'a str> {
        let (text, quotes) = match first {
            b'"' if self.state.may_repair(ty) => return None,
            b'"' if ty.is_quoted() => (plain_string(self.lexer.text, self.lexer.at, b' ')?, 2),
            // R5's integers may have a `+`, but JSON's numbers may not.
            _ if !ty.is_quoted() && first != b'+' => (self.lexer.word(), 0),
            _ => return None,
        };
        lexical::check(ty, text, self.state.version.id).ok()?;
        self.lexer.at += text.len() + quotes;
        self.watch(ty, text);
        Some(text)
    }

    /// [`Self::list`], for objects that need no more than reading.
    #[inline(always)]
    fn objects(&mut self, slot: &mut dyn Slot, key: &Key) -> Result<(), Stop> {
        let start = self.lexer.at;
        if !self.lexer.open(b']') {
            self.lexer.at = start;
            return self.list(slot, key, Form::Value, false).map(drop);
        }
        for index in 0.. {
            let mark = self.state.issues.mark();
            let outcome =
                if self.lexer.peek() == b'{' { self.new_object(slot, 0) } else { self.wrong_type("an object") };
            self.state.issues.within(mark, || key.field.step(index, key.ty.name()));
            outcome?;
            if self.state.gives_up() {
                return Err(Stop::Full);
            }
            if !self.lexer.more(b']')? {
                if index > 0 {
                    slot.edit(Edit::Shrink);
                }
                break;
            }
        }
        Ok(())
    }

    /// Reads the property at the offset, whatever it is: `resourceType`, `_name`, unknown, repeated or escaped.
    #[inline(never)]
    fn unusual_property(&mut self, element: &mut dyn Element, seen: &mut Seen, offset: usize) -> Result<(), Stop> {
        if offset == self.type_property.start && !std::mem::replace(&mut seen.resource_type, true) {
            self.lexer.at = self.type_property.end;
            return Ok(());
        }
        self.lexer.at = offset;
        let (name, info) = (self.lexer.key()?, element.info());
        if name == "resourceType" && info.kind == TypeKind::Resource {
            if std::mem::replace(&mut seen.resource_type, true) {
                self.state.misshapen(
                    IssueCode::StructureDuplicate,
                    "`resourceType` is given twice: keep one",
                    offset,
                    Fate::Dropped,
                );
            }
            return self.skip_refused();
        }
        let (bare, form) = name.strip_prefix('_').map_or((&*name, Form::Value), |bare| (bare, Form::Extras));
        let is_extensible = |key: &Key| matches!(key.ty, TypeRef::Primitive(_)) && !key.field.attribute;
        let Some(key) = Keys::of(info).named(bare).filter(|key| form == Form::Value || is_extensible(key)) else {
            self.state.unknown(info, &name, offset);
            return self.skip_refused();
        };
        let (slot, bit) = (element.field_mut(key.index), 1 << key.index);
        let again = (seen.values | seen.extras) & bit != 0;
        let of_form = if form == Form::Extras { &mut seen.extras } else { &mut seen.values };
        if again && let Some(message) = conflict(slot, key, *of_form & bit != 0) {
            let issue = Issue::error(IssueCode::StructureDuplicate, message).at(Step::named(key.field.name));
            self.state.fault(issue, offset, Fate::Dropped);
            return self.skip_refused();
        }
        *of_form |= bit;
        self.property(slot, key, form, again, seen)
    }

    /// Takes the value of a property that was refused.
    fn skip_refused(&mut self) -> Result<(), Stop> {
        if self.state.gives_up() { Err(Stop::Full) } else { self.lexer.skip() }
    }

    /// Reads a property's value. `again` says that the other form of the same primitive came first.
    #[inline(never)]
    fn property(&mut self, slot: &mut dyn Slot, p: &Key, form: Form, again: bool, seen: &mut Seen) -> Result<(), Stop> {
        let first = self.lexer.peek();
        if first == b'[' {
            seen.padded |= u64::from(self.list(slot, p, form, again)?) << p.index;
            return Ok(());
        }
        let mark = self.state.issues.mark();
        if p.field.list && first != b'n' {
            self.state.misshapen(
                IssueCode::StructureShape,
                "this element repeats: put its value in a list, [ ]",
                self.lexer.at,
                Fate::Repaired,
            );
        }
        let outcome = self.value(slot, p, form, again.then_some(0));
        self.state.issues.within(mark, || p.field.step(0, p.ty.name()));
        outcome
    }

    /// Reads a JSON array. Tells whether it had a `null` in place of a primitive.
    fn list(&mut self, slot: &mut dyn Slot, p: &Key, form: Form, again: bool) -> Result<bool, Stop> {
        let start = self.lexer.at;
        let mut more = self.lexer.open(b']');
        if !more || !p.field.list {
            let (code, message, fate) = match more {
                true => (
                    IssueCode::StructureShape,
                    "this element does not repeat: give one value, without [ ]",
                    Fate::Repaired,
                ),
                false => {
                    (IssueCode::StructureEmpty, "an empty list is not allowed: leave the element out", Fate::Dropped)
                }
            };
            self.state.fault(Issue::error(code, message).at(Step::named(p.field.name)), start, fate);
        }
        let (mut index, mut padded) = (0, false);
        while more {
            let (mark, existing) = (self.state.issues.mark(), again.then_some(index));
            let outcome = if index > 0 && !p.field.list {
                self.state.misshapen(
                    IssueCode::StructureDuplicate,
                    "this element holds one value only",
                    self.lexer.start(),
                    Fate::Dropped,
                );
                self.lexer.skip()
            } else if p.field.list && matches!(p.ty, TypeRef::Primitive(_)) && self.lexer.peek() == b'n' {
                padded = true;
                primitive_at(slot, p.variant, existing);
                self.lexer.bare().map(drop)
            } else {
                self.value(slot, p, form, existing)
            };
            self.state.issues.within(mark, || p.field.step(index, p.ty.name()));
            outcome?;
            if self.state.gives_up() {
                return Err(Stop::Full);
            }
            index += 1;
            more = self.lexer.more(b']')?;
        }
        if index > 1 {
            slot.edit(Edit::Shrink);
        }
        Ok(padded)
    }

    /// Reads the value whose first byte was peeked.
    fn value(&mut self, slot: &mut dyn Slot, p: &Key, form: Form, existing: Option<usize>) -> Result<(), Stop> {
        let start = self.lexer.at;
        let TypeRef::Primitive(ty) = p.ty else {
            if self.lexer.peek() == b'"' {
                return self.text_for_object(p);
            }
            self.complex(slot, p.ty, p.variant)?;
            if p.field.binding.is_some()
                && let Some(node) = slot.get(slot.count().saturating_sub(1))
            {
                self.state.binding(node, p.field, start);
            }
            return Ok(());
        };
        let Some(raw) = primitive_at(slot, p.variant, existing) else { return self.lexer.skip() };
        if form == Form::Extras {
            self.is_plain = false;
            return match self.lexer.peek() {
                b'{' => self.object(raw.extras_or_new(self.state.version)),
                _ => self.wrong_type("an object with the primitive's id and extensions"),
            };
        }
        let first = self.lexer.peek();
        let text = match first {
            b'"' => self.lexer.string()?,
            b'{' => return self.object_for_primitive(p, ty),
            b'[' | b'n' => return self.wrong_type(json_type(ty)),
            _ => Cow::Borrowed(self.lexer.bare()?),
        };
        let fits = match first {
            b'"' => ty.is_quoted(),
            b't' | b'f' => ty == PrimitiveType::Boolean,
            _ => ty.is_number(),
        };
        if !fits && !self.wrong_scalar(ty, first, &text, start) {
            return Ok(());
        }
        // A strict read takes these and leaves them to `validate()`, so here they are a warning.
        let repaired = self.state.may_repair(ty).then(|| without_html_entities(&text)).flatten();
        let text = repaired.inspect(|_| self.state.html_entities(Severity::Warning, start)).map_or(text, Cow::Owned);
        if self.state.primitive(ty, p.field, &text, start) {
            self.is_plain = self.is_plain && uri::text_fault(ty, &text).is_none();
            raw.set_text(&text);
        }
        Ok(())
    }
}

/// The primitive that the other form made at this index, or else a new one.
#[inline]
fn primitive_at(slot: &mut dyn Slot, variant: usize, existing: Option<usize>) -> Option<&mut Raw> {
    let node = match existing {
        Some(index) if index < slot.count() => slot.get_mut(index)?,
        _ => slot.add(variant),
    };
    if let NodeMut::Primitive(raw, _) = node { Some(raw) } else { None }
}
