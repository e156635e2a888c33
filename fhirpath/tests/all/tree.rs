//! A tree of FHIR data with no model behind it, and short ways to ask about it.

use wof_fhir_path::{Error, ErrorKind, Expression, Found, Host, Item, Name, NoHost, Node, Options};

pub struct Tree {
    ty: &'static str,
    text: Option<String>,
    children: Vec<(&'static str, Tree)>,
}

pub fn leaf(ty: &'static str, text: &str) -> Tree {
    Tree { ty, text: Some(text.into()), children: Vec::new() }
}

pub fn branch(ty: &'static str, children: impl IntoIterator<Item = (&'static str, Tree)>) -> Tree {
    Tree { ty, text: None, children: children.into_iter().collect() }
}

impl<'a> Node<'a> for &'a Tree {
    fn children(self, name: &Name, visit: impl FnMut(Self)) -> Found {
        self.children.iter().filter(|child| child.0 == name.as_str()).map(|child| &child.1).for_each(visit);
        Found::Plain
    }
    fn all_children(self, mut visit: impl FnMut(&'a str, Self)) {
        self.children.iter().for_each(|(name, child)| visit(name, child));
    }
    fn type_name(self) -> &'a str {
        self.ty
    }
    fn is_a(self, name: &str) -> bool {
        self.ty == name || matches!((self.ty, name), ("code", "string") | ("Age", "Quantity") | ("Patient", "Resource"))
    }
    fn text(self) -> Option<&'a str> {
        self.text.as_deref()
    }
    fn identity(self) -> usize {
        std::ptr::from_ref(self).addr()
    }
}

pub fn patient() -> Tree {
    let name = |family, given: &[&str]| {
        let given = given.iter().map(|given| ("given", leaf("string", given)));
        ("name", branch("HumanName", [("family", leaf("string", family))].into_iter().chain(given)))
    };
    let age = branch("Age", [("value", leaf("decimal", "4.20e1")), ("code", leaf("code", "a"))]);
    let extension = branch("Extension", [("url", leaf("uri", "urn:age")), ("value", age)]);
    branch(
        "Patient",
        [
            ("active", leaf("boolean", "false")),
            name("Test", &["Ada", "Bo"]),
            name("Prov", &["Bo"]),
            name("Test", &["Ada", "Bo"]),
            ("gender", leaf("code", "other")),
            ("birthDate", branch("date", [("extension", extension)])),
            ("tiny", leaf("decimal", "1e-245")),
        ],
    )
}

/// The result's items, split by commas. A node with no text shows as its type.
pub fn run_with<'a>(
    expression: &'a Expression,
    tree: &'a Tree,
    host: &dyn Host<'a, &'a Tree>,
    options: Options,
) -> Result<String, Error> {
    let show = |item: &Item<'_, &Tree>| match item {
        Item::Node(node) => node.text.as_deref().unwrap_or(node.ty).to_owned(),
        Item::Value(value) => value.to_string(),
    };
    Ok(expression.evaluate(Some(tree), host, options)?.iter().map(show).collect::<Vec<_>>().join(","))
}

pub fn run(text: &str) -> Result<String, Error> {
    run_with(&Expression::parse(text)?, &patient(), &NoHost, Options::default())
}

/// Checks lines of `expression => result`, where a result of `!Kind` is an error of that kind.
#[track_caller]
pub fn gives(lines: &str) {
    let mut misses = Vec::new();
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (text, expected) = line.rsplit_once("=>").unwrap();
        let found = run(text).unwrap_or_else(|error| format!("!{:?}", error.kind()));
        if found != expected.trim() {
            misses.push(format!("{line}, but it gave {found}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

pub fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}
