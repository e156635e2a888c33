//! Reads FHIR JSON into any model type, checking structure, primitives and required bindings on the way.

use std::borrow::Cow;

use super::lexer::{Lexer, Stop};
use crate::limits::Limits;
use crate::primitive::Raw;
use crate::reading::{Fate, Mode, Reading, Target};
use crate::report::{Issue, IssueKind, Report, Step, unknown_element};
use crate::schema::{FieldInfo, PrimitiveType, TypeInfo, TypeKind, TypeRef};
use crate::view::{Element, Node, NodeMut, Slot, bits};

/// Reads a document into the target. `Ok` holds the faults that could be read past; `Err` means there is no value.
pub fn read(text: &str, target: Target<'_>, mode: Mode, limits: &Limits) -> Result<Report, Report> {
    let mut reader =
        JsonReader { lexer: Lexer::new(text), state: Reading::new(text, target.version, mode, limits), depth: 0 };
    let outcome = match reader.lexer.peek() {
        b'<' => Err(Stop::Syntax(reader.lexer.at, "expected JSON, but this is XML or HTML")),
        _ => reader.complex(target.slot, target.ty, 0).and_then(|()| reader.lexer.end()),
    };
    reader.state.finish(target.slot.get(0), outcome)
}

/// Adds to an element the properties of an object that the writer wrote from a checked value of the same type.
pub fn read_more(text: &str, element: &mut dyn Element) {
    let limits = Limits { depth: usize::MAX, ..Limits::DEFAULT };
    let state = Reading::new(text, element.info().version, Mode::Lenient, &limits);
    // The only faults are the required elements that are not among the properties.
    let _ = JsonReader { lexer: Lexer::new(text), state, depth: 0 }.object(element);
}

struct JsonReader<'a> {
    lexer: Lexer<'a>,
    state: Reading<'a>,
    depth: usize,
}

/// A property, matched to a field.
#[derive(Clone, Copy)]
struct Property {
    field: &'static FieldInfo,
    variant: usize,
    ty: TypeRef,
    /// Whether it is the `_name` form, which holds a primitive's id and extensions.
    underscore: bool,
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
    /// Reads a datatype, a backbone element or a resource into a new value of the slot.
    fn complex(&mut self, slot: &mut dyn Slot, ty: TypeRef, mut variant: usize) -> Result<(), Stop> {
        if self.lexer.peek() != b'{' {
            return self.wrong_type("an object");
        }
        if ty.is_resource() {
            let Some(found) = self.resource_variant(ty)? else { return self.lexer.skip() };
            variant = found;
        }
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
            if ahead.key()? == "resourceType" && ahead.peek() == b'"' {
                offset = ahead.at;
                name = Some(ahead.string()?);
                break;
            }
            ahead.skip()?;
            more = ahead.more(b'}')?;
        }
        let Some(name) = name else {
            self.state.misshapen("a resource needs `resourceType`, as a string", offset, Fate::Dropped);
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
            self.state.misshapen("an empty object is not allowed: leave the element out", start, Fate::Dropped);
            return Ok(());
        }
        self.depth += 1;
        let (mut seen, mut next) = (Seen::default(), 0);
        loop {
            let offset = self.lexer.start();
            let key = self.lexer.key()?;
            match find(info, &key, next) {
                Some((index, property)) => {
                    next = index + 1;
                    self.property(element.field_mut(index), property, 1 << index, &mut seen, offset)?;
                }
                None => self.other_property(info, &key, &mut seen, offset)?,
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

    fn other_property(&mut self, info: &TypeInfo, key: &str, seen: &mut Seen, offset: usize) -> Result<(), Stop> {
        if key != "resourceType" || info.kind != TypeKind::Resource {
            self.state.fault(unknown_element(info, key), offset, Fate::Dropped);
        } else if std::mem::replace(&mut seen.resource_type, true) {
            self.state.misshapen("`resourceType` is given twice: keep one", offset, Fate::Dropped);
        }
        self.skip_refused()
    }

    /// Takes the value of a property that was refused.
    fn skip_refused(&mut self) -> Result<(), Stop> {
        if self.state.gives_up() { Err(Stop::Full) } else { self.lexer.skip() }
    }

    #[inline]
    fn property(&mut self, slot: &mut dyn Slot, p: Property, bit: u64, seen: &mut Seen, at: usize) -> Result<(), Stop> {
        // Whether the other form of the same primitive came first, and made the values.
        let again = (seen.values | seen.extras) & bit != 0;
        let form = if p.underscore { &mut seen.extras } else { &mut seen.values };
        if again && let Some(message) = conflict(slot, p, *form & bit != 0) {
            self.state.fault(
                Issue::error(IssueKind::Structure, message).at(Step::named(p.field.name)),
                at,
                Fate::Dropped,
            );
            return self.skip_refused();
        }
        *form |= bit;
        if self.lexer.peek() != b'[' {
            let mark = self.state.issues.mark();
            if p.field.list && self.lexer.peek() != b'n' {
                self.state.misshapen("this element repeats: put its value in a list, [ ]", self.lexer.at, Fate::Mended);
            }
            let outcome = self.value(slot, p, again.then_some(0));
            self.state.issues.within(mark, || Step::to(p.field, 0, p.ty.name()));
            return outcome;
        }
        if self.list(slot, p, again)? {
            seen.padded |= bit;
        }
        Ok(())
    }

    /// Reads a JSON array. Tells whether it had a `null` in place of a primitive.
    fn list(&mut self, slot: &mut dyn Slot, p: Property, again: bool) -> Result<bool, Stop> {
        let start = self.lexer.at;
        let mut more = self.lexer.open(b']');
        if !more || !p.field.list {
            let (message, fate) = match more {
                true => ("this element does not repeat: give one value, without [ ]", Fate::Mended),
                false => ("an empty list is not allowed: leave the element out", Fate::Dropped),
            };
            self.state.fault(Issue::error(IssueKind::Structure, message).at(Step::named(p.field.name)), start, fate);
        }
        let (mut index, mut padded) = (0, false);
        while more {
            let (mark, existing) = (self.state.issues.mark(), again.then_some(index));
            let outcome = if index > 0 && !p.field.list {
                self.state.misshapen("this element holds one value only", self.lexer.start(), Fate::Dropped);
                self.lexer.skip()
            } else if p.field.list && matches!(p.ty, TypeRef::Primitive(_)) && self.lexer.peek() == b'n' {
                padded = true;
                primitive_at(slot, p.variant, existing);
                self.lexer.bare().map(drop)
            } else {
                self.value(slot, p, existing)
            };
            self.state.issues.within(mark, || Step::to(p.field, index, p.ty.name()));
            outcome?;
            if self.state.gives_up() {
                return Err(Stop::Full);
            }
            index += 1;
            more = self.lexer.more(b']')?;
        }
        if index > 1 {
            slot.shrink();
        }
        Ok(padded)
    }

    #[inline]
    fn value(&mut self, slot: &mut dyn Slot, p: Property, existing: Option<usize>) -> Result<(), Stop> {
        let start = self.lexer.start();
        let TypeRef::Primitive(ty) = p.ty else {
            self.complex(slot, p.ty, p.variant)?;
            if p.field.binding.is_some()
                && let Some(node) = slot.get(slot.count().saturating_sub(1))
            {
                self.state.binding(node, p.field, start);
            }
            return Ok(());
        };
        let Some(raw) = primitive_at(slot, p.variant, existing) else { return self.lexer.skip() };
        if p.underscore {
            return match self.lexer.peek() {
                b'{' => self.object(raw.extras_or_new(self.state.version)),
                _ => self.wrong_type("an object with the primitive's id and extensions"),
            };
        }
        let first = self.lexer.peek();
        let text = match first {
            b'"' => self.lexer.string()?,
            b'{' | b'[' | b'n' => return self.wrong_type(json_type(ty)),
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
        if self.state.primitive(ty, p.field, &text, start) {
            raw.set_text(&text);
        }
        Ok(())
    }

    /// Reports a string, number or boolean where another belongs. Tells whether its text would do all the same.
    #[cold]
    fn wrong_scalar(&mut self, ty: PrimitiveType, first: u8, text: &str, offset: usize) -> bool {
        let usable = crate::primitive::lexical::check(ty, text, self.state.version.id).is_ok();
        let hint = match (usable, first) {
            (false, _) => "",
            (true, b'"') => ": remove the quotes",
            (true, _) => ": put it in double quotes",
        };
        let message = format!("expected {}, found {}{hint}", json_type(ty), found_type(first));
        self.state.misshapen(message, offset, if usable { Fate::Mended } else { Fate::Dropped });
        usable
    }

    #[cold]
    fn wrong_type(&mut self, expected: &str) -> Result<(), Stop> {
        let (offset, first) = (self.lexer.start(), self.lexer.peek());
        self.lexer.skip()?;
        let hint = if first == b'n' && self.depth > 0 { ": leave the element out" } else { "" };
        self.state.misshapen(format!("expected {expected}, found {}{hint}", found_type(first)), offset, Fate::Dropped);
        Ok(())
    }

    #[cold]
    fn stray_nulls(&mut self, element: &dyn Element, padded: u64, offset: usize) {
        for (index, field) in bits(padded).filter_map(|index| Some((index, element.info().fields.get(index)?))) {
            for (position, value) in element.field(index).values().enumerate() {
                if matches!(value, Node::Primitive(raw, _) if raw.is_empty()) {
                    let message = format!("null may only stand for a value that has extensions in `_{}`", field.name);
                    let issue = Issue::error(IssueKind::Structure, message).at(Step::to(field, position, ""));
                    self.state.fault(issue, offset, Fate::Dropped);
                }
            }
        }
    }
}

/// Finds a property's field, trying the ones after the last match first: most input is in the specification's order.
#[inline]
fn find(info: &'static TypeInfo, key: &str, next: usize) -> Option<(usize, Property)> {
    let (name, underscore) = key.strip_prefix('_').map_or((key, false), |name| (name, true));
    let first = *name.as_bytes().first()?;
    let (before, after) = info.fields.split_at_checked(next)?;
    let matching = |fields: &'static [FieldInfo], skipped: usize| {
        fields.iter().enumerate().find_map(|(index, field)| {
            let variant = (field.name.as_bytes().first() == Some(&first)).then(|| field.variant_named(name))??;
            Some((skipped + index, Property { field, variant, ty: *field.types.get(variant)?, underscore }))
        })
    };
    let (index, found) = matching(after, next).or_else(|| matching(before, 0))?;
    let extensible = matches!(found.ty, TypeRef::Primitive(_)) && !found.field.attribute;
    (!underscore || extensible).then_some((index, found))
}

/// Why a second property for one field is refused, unless it is the other form of the same primitive.
#[cold]
fn conflict(slot: &dyn Slot, p: Property, same_form: bool) -> Option<String> {
    match slot.get(0).map(Node::type_name) {
        Some(first) if p.field.choice && first != p.ty.name() => {
            Some(format!("`{}[x]` has two values, of types {first} and {}: keep one", p.field.name, p.ty.name()))
        }
        _ => same_form.then(|| "this property is given twice: keep one".into()),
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

fn json_type(ty: PrimitiveType) -> &'static str {
    match ty {
        PrimitiveType::Boolean => "true or false",
        _ if ty.is_number() => "a number",
        _ => "a string",
    }
}

fn found_type(first: u8) -> &'static str {
    match first {
        b'"' => "a string",
        b'{' => "an object",
        b'[' => "a list",
        b'n' => "null",
        b't' | b'f' => "a boolean",
        _ => "a number",
    }
}
