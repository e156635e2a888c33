//! One level of JSON at a time, so that each resource of a bundle can be read, and fail, by itself.

use std::borrow::Cow;
use std::collections::HashMap;

use wof_fhir_runtime::__private::lexer::Lexer;

/// An object whose members are still text.
#[derive(Default)]
pub struct Object<'a>(HashMap<Cow<'a, str>, &'a str>);

impl<'a> Object<'a> {
    /// `None` when the text is not one well-formed object, or names a member twice.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (mut lexer, mut members) = (Lexer::new(text), HashMap::new());
        let mut more = (lexer.peek() == b'{').then(|| lexer.open(b'}'))?;
        while more {
            if members.insert(lexer.key().ok()?, value(&mut lexer, text)?).is_some() {
                return None;
            }
            more = lexer.more(b'}').ok()?;
        }
        lexer.end().ok().map(|()| Self(members))
    }

    /// A member's JSON.
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.0.get(key).copied()
    }

    /// A member that is a string.
    pub fn text(&self, key: &str) -> Option<Cow<'a, str>> {
        let mut lexer = Lexer::new(self.get(key)?);
        (lexer.peek() == b'"').then(|| lexer.string().ok())?
    }

    /// A member that is an object.
    pub fn object(&self, key: &str) -> Option<Self> {
        Self::parse(self.get(key)?)
    }

    /// The JSON of a list's items; none if the member is absent or null, and `None` if it is something else.
    pub fn list(&self, key: &str) -> Option<Vec<&'a str>> {
        let Some(text) = self.get(key).filter(|text| *text != "null") else { return Some(Vec::new()) };
        let (mut lexer, mut items) = (Lexer::new(text), Vec::new());
        let mut more = (lexer.peek() == b'[').then(|| lexer.open(b']'))?;
        while more {
            items.push(value(&mut lexer, text)?);
            more = lexer.more(b']').ok()?;
        }
        Some(items)
    }

    /// Whether it is a resource of this type.
    pub fn is_a(&self, resource_type: &str) -> bool {
        self.text("resourceType").is_some_and(|found| found == resource_type)
    }
}

fn value<'a>(lexer: &mut Lexer<'a>, text: &'a str) -> Option<&'a str> {
    let start = lexer.start();
    lexer.skip().ok()?;
    text.get(start..lexer.at)
}
