//! What the reader says about JSON of the wrong shape.

use super::JsonReader;
use crate::format::Fate;
use crate::format::json::keys::Key;
use crate::model::{Element, Node, Slot, bits};
use crate::report::{Issue, IssueCode};
use crate::syntax::Stop;
use crate::text::{PrimitiveType, lexical};

impl JsonReader<'_> {
    /// Reports a string, number or boolean where another belongs. Tells whether its text would do all the same.
    #[cold]
    pub(super) fn wrong_scalar(&mut self, ty: PrimitiveType, first: u8, text: &str, offset: usize) -> bool {
        let usable = lexical::check(ty, text, self.state.version.id).is_ok();
        let hint = match (usable, first) {
            (false, _) => "",
            (true, b'"') => ": remove the quotes",
            (true, _) => ": put it in double quotes",
        };
        let message = format!("expected {}, found {}{hint}", json_type(ty), found_type(first));
        self.state.misshapen(
            IssueCode::StructureShape,
            message,
            offset,
            if usable { Fate::Repaired } else { Fate::Dropped },
        );
        usable
    }

    #[cold]
    pub(super) fn wrong_type(&mut self, expected: &str) -> Result<(), Stop> {
        let hint = match (self.lexer.peek(), self.depth) {
            (b'n', 1..) => ": leave the element out",
            (b'[', 0) => ": put several resources in a Bundle, or one on each line as NDJSON",
            _ => "",
        };
        self.drop_value(expected, hint)
    }

    /// Reports the object whose `{` was peeked. Its first property tells what was meant.
    #[cold]
    pub(super) fn object_for_primitive(&mut self, p: &Key, ty: PrimitiveType) -> Result<(), Stop> {
        let mut ahead = self.lexer.clone();
        let first = if ahead.open(b'}') { ahead.key().ok() } else { None };
        let hint = match first.as_deref() {
            Some("extension" | "id") if !p.field.attribute => {
                format!(": a primitive's extensions and id go in `_{}`", p.name())
            }
            Some("value") => ": give the value itself, without `{\"value\": …}`".into(),
            _ => String::new(),
        };
        self.drop_value(json_type(ty), &hint)
    }

    #[cold]
    pub(super) fn text_for_object(&mut self, p: &Key) -> Result<(), Stop> {
        let hint = match (p.ty.name(), p.field.name) {
            ("CodeableConcept", "clinicalStatus" | "verificationStatus") => {
                ": STU3 and DSTU2 had a plain code here, and later releases have a CodeableConcept"
            }
            ("CodeableConcept", _) => r#": a CodeableConcept is {"coding": [{"system": …, "code": …}]} or {"text": …}"#,
            ("Coding", _) => r#": a Coding is {"system": …, "code": …}"#,
            ("Reference", _) => r#": a Reference is {"reference": …}"#,
            _ => "",
        };
        self.drop_value("an object", hint)
    }

    fn drop_value(&mut self, expected: &str, hint: &str) -> Result<(), Stop> {
        let (offset, first) = (self.lexer.start(), self.lexer.peek());
        self.lexer.skip()?;
        self.state.misshapen(
            IssueCode::StructureShape,
            format!("expected {expected}, found {}{hint}", found_type(first)),
            offset,
            Fate::Dropped,
        );
        Ok(())
    }

    #[cold]
    pub(super) fn stray_nulls(&mut self, element: &dyn Element, padded: u64, offset: usize) {
        for (index, field) in bits(padded).filter_map(|index| Some((index, element.info().fields.get(index)?))) {
            for (position, value) in element.field(index).values().enumerate() {
                if matches!(value, Node::Primitive(raw, _) if raw.is_empty()) {
                    let message = format!("null may only stand for a value that has extensions in `_{}`", field.name);
                    let issue = Issue::error(IssueCode::StructureEmpty, message).at(field.step(position, ""));
                    self.state.fault(issue, offset, Fate::Dropped);
                }
            }
        }
    }
}

/// Why a second property for one field is refused, unless it is the other form of the same primitive.
#[cold]
pub(super) fn conflict(slot: &dyn Slot, p: &Key, same_form: bool) -> Option<String> {
    match slot.get(0).map(Node::type_name) {
        Some(first) if p.field.choice && first != p.ty.name() => {
            Some(format!("`{}[x]` has two values, of types {first} and {}: keep one", p.field.name, p.ty.name()))
        }
        _ => same_form.then(|| "this property is given twice: keep one".into()),
    }
}

pub(super) fn json_type(ty: PrimitiveType) -> &'static str {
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
