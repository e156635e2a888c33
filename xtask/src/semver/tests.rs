//! Each kind of change to generated source, and whether it counts as a break.

use super::listing::Listing;
use super::{compare, source};

const RELEASED: &str = r#"
pub mod patient {
    pub use super::codes::Tier as Code;
    #[derive(Profile)]
    #[fhir(base = r4::Patient, url = "urn:patient", parent = super::Parent)]
    pub struct Patient {
        active: Option<r4::Boolean>,
        #[fhir(filled)] meta: Meta,
        #[fhir(slice_of = "name")] official: Vec<r4::HumanName>,
        #[fhir(codes = Code)] status: Option<r4::CodeableConcept>,
        #[fhir(refers_to(r4::Group, r4::Device))] owner: Option<r4::Reference>,
        rest: Rest,
    }
    #[derive(Profile)]
    pub struct Meta { source: r4::Uri, }
}
pub use patient::Patient;
pub mod codes { pub enum Tier { #[fhir(code = "gold @1")] Gold, } }
#[derive(Element)]
pub struct Base { pub id: Option<Id>, }
wof_fhir_models::__private::with_api! {
    pub struct Search(Private);
    impl Search { pub fn date(self, value: impl Param<kind::Date>) -> Self {} }
}
"#;

fn listing(text: &str) -> Listing {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mod.rs"), text).unwrap();
    source::read(folder.path(), "guide").unwrap()
}

fn breaks(edits: &[(&str, &str)]) -> String {
    let edited = edits.iter().fold(RELEASED.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    let released = Listing::parse(&listing(RELEASED).to_text("c"), "c").unwrap();
    compare::breaks(&released, &listing(&edited)).join("\n")
}

#[test]
fn each_break_is_named() {
    let cases = [
        ("pub use patient::Patient;", "", "guide::Patient is gone"),
        ("pub mod patient", "mod patient", "guide::patient::Meta is gone"),
        ("pub use super::codes::Tier", "use super::codes::Tier", "guide::patient::Code is no longer a name"),
        ("active: Option<r4::Boolean>,", "", "`active: Option<r4::Boolean>` is gone"),
        ("Option<r4::Boolean>", "r4::Boolean", "changed: `active"),
        ("active:", "#[fhir(fixed = true)] active:", "no longer takes a value"),
        ("active:", "#[fhir(of_type(\"boolean\", pattern = true))] active:", "no longer takes a value"),
        ("rest: Rest,", "gender: r4::Code, rest: Rest,", "a new mandatory setter: `gender"),
        ("#[fhir(filled)]", "", "a new mandatory setter: `meta"),
        ("slice_of = \"name\"", "slice_of = \"name\", min = 2", "a new mandatory setter: `official"),
        ("#[fhir(codes = Code)]", "", "no longer takes the enum"),
        ("r4::Group, ", "", "fewer kinds of reference"),
        (", parent = super::Parent", "", "`[parent guide::Parent]` is gone"),
        ("urn:patient", "urn:other", "changed: `[url]"),
        ("source: r4::Uri,", "#[fhir(filled)] source: r4::Uri,", "`[made from]: \"source\"` is gone"),
        ("Gold,", "Gold, Silver,", "a new member: `Silver`"),
        ("gold @1", "silver", "changed: `Gold"),
        ("pub id: Option<Id>,", "pub id: Option<Id>, pub more: Option<Id>,", "a new member: `more"),
        ("pub id:", "#[fhir(required)] pub id:", "changed: `new()"),
        ("kind::Date", "kind::Token", "changed: `date()"),
    ];
    for (old, new, expected) in cases {
        let found = breaks(&[(old, new)]);
        assert!(found.contains(expected), "`{old}` to `{new}` gave: {found}");
    }
}

#[test]
fn what_keeps_programs_compiling_is_no_break() {
    let cases: [&[_]; 7] = [
        &[],
        &[("rest: Rest,", "gender: Option<r4::Code>, #[fhir(fixed = 1)] rank: r4::Integer, rest: Rest,")],
        &[("r4::Group, ", "r4::Group, r4::Patient, ")],
        &[("active:", "#[fhir(must_support, invariant(key = \"a\", expr = \"true\"))] active:")],
        &[("date(self, value:", "date(mut self, other:")],
        &[("impl Search {", "impl Search { pub fn more(self) -> Self {}")],
        &[
            ("meta: Meta", "meta: About"),
            ("Meta { source: r4::Uri, }", "About { source: r4::Uri } pub type Meta = About;"),
        ],
    ];
    for edits in cases {
        assert_eq!(breaks(edits), "", "{edits:?}");
    }
}

#[test]
fn a_listing_of_another_commit_or_format_is_refused() {
    let text = listing(RELEASED).to_text("c");
    assert_eq!(Listing::parse(&text, "c").unwrap(), listing(RELEASED));
    assert!(Listing::parse(&text, "d").is_err());
    assert!(Listing::parse(&text.replace("format 1", "format 2"), "c").is_err());
}
