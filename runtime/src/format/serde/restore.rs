//! Makes FHIR's JSON of the text that another format was transcoded to. Only the types tell a decimal from a string.

use crate::format::json::Keys;
use crate::model::{TypeInfo, TypeRef, Version};
use crate::syntax::json::lexer::{Lexer, Stop};
use crate::text::{PrimitiveType, calendar};

/// The text with its decimals as numbers and its gaps as `null`. What is wrong in other ways is left for the reader.
///
/// It recurses as deep as the text nests, which transcoding has bounded.
pub(super) fn restored(text: String, ty: TypeRef, version: &Version) -> String {
    let mut pass = Restore { lexer: Lexer::new(&text), version, out: String::new(), copied: 0 };
    match pass.value(ty) {
        Ok(()) if pass.copied > 0 => pass.out + &text[pass.copied..],
        _ => text,
    }
}

struct Restore<'a> {
    lexer: Lexer<'a>,
    version: &'a Version,
    out: String,
    /// How much of the text `out` stands for.
    copied: usize,
}

impl Restore<'_> {
    fn value(&mut self, ty: TypeRef) -> Result<(), Stop> {
        let info = match ty {
            TypeRef::Primitive(PrimitiveType::Decimal) => return self.decimal(),
            _ if self.lexer.peek() != b'{' => None,
            TypeRef::Primitive(_) => None,
            TypeRef::Complex(info) => Some(info()),
            TypeRef::Resource => self.resource_type()?,
        };
        match info {
            Some(info) => self.object(info),
            None => self.lexer.skip(),
        }
    }

    fn resource_type(&self) -> Result<Option<&'static TypeInfo>, Stop> {
        let mut ahead = self.lexer.clone();
        let mut more = ahead.open(b'}');
        while more {
            if ahead.key()? == "resourceType" && ahead.peek() == b'"' {
                return Ok(self.version.type_named(&ahead.string()?));
            }
            ahead.skip()?;
            more = ahead.more(b'}')?;
        }
        Ok(None)
    }

    fn object(&mut self, info: &'static TypeInfo) -> Result<(), Stop> {
        let mut more = self.lexer.open(b'}');
        while more {
            let name = self.lexer.key()?;
            let bare = name.strip_prefix('_');
            match Keys::of(info).named(bare.unwrap_or(&name)) {
                Some(key) => {
                    let extras = bare.and_then(|_| self.extras());
                    if key.field.list && self.lexer.peek() == b'[' {
                        self.list(key.ty, extras)?;
                    } else {
                        self.item(key.ty, extras)?;
                    }
                }
                None => self.lexer.skip()?,
            }
            more = self.lexer.more(b'}')?;
        }
        Ok(())
    }

    /// The type that holds a primitive's id and extensions.
    #[cold]
    fn extras(&self) -> Option<&'static TypeInfo> {
        Some((self.version.extras)().info())
    }

    fn list(&mut self, ty: TypeRef, extras: Option<&'static TypeInfo>) -> Result<(), Stop> {
        let mut more = self.lexer.open(b']');
        while more {
            let start = self.lexer.start();
            if matches!(ty, TypeRef::Primitive(_)) && self.lexer.text[start..].starts_with("{}") {
                self.lexer.skip()?;
                self.replace(start, "null");
            } else {
                self.item(ty, extras)?;
            }
            more = self.lexer.more(b']')?;
        }
        Ok(())
    }

    fn item(&mut self, ty: TypeRef, extras: Option<&'static TypeInfo>) -> Result<(), Stop> {
        match extras {
            Some(info) if self.lexer.peek() == b'{' => self.object(info),
            Some(_) => self.lexer.skip(),
            None => self.value(ty),
        }
    }

    fn decimal(&mut self) -> Result<(), Stop> {
        let (text, start) = (self.lexer.text, self.lexer.start());
        self.lexer.skip()?;
        let written = &text[start..self.lexer.at];
        // Release 0.1.0 wrote it as a struct of one string, which compact MessagePack holds as a list.
        let string = between(written, '[', ']').unwrap_or(written);
        if let Some(digits) = between(string, '"', '"').filter(|digits| calendar::decimal(digits).is_ok()) {
            self.replace(start, digits);
        }
        Ok(())
    }

    /// Replaces the value that was just taken.
    fn replace(&mut self, start: usize, new: &str) {
        self.out.extend([&self.lexer.text[self.copied..start], new]);
        self.copied = self.lexer.at;
    }
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}
