//! FHIRPath on the models: the users' API, and the guards that settle invariants without the evaluator.

use std::collections::HashMap;

use wof_fhir_models::__private::{Coded, Env, Invariant, Model, Node, Struct, Test};
use wof_fhir_models::path::{Error, ErrorKind, Expression, Item, Options};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{BaseType, Reader};

use crate::official::examples;

const BUNDLE: &str = r##"{"resourceType":"Bundle","type":"collection","entry":[
  {"fullUrl":"https://example.org/Patient/1","resource":{"resourceType":"Patient","id":"1","gender":"other",
    "contained":[{"resourceType":"Organization","id":"o","name":"First"}],"managingOrganization":{"reference":"#o"},
    "name":[{"family":"Testsson","given":["Test"]}],"birthDate":"1976-01-08"}},
  {"fullUrl":"https://example.org/Observation/2","resource":{"resourceType":"Observation","status":"final",
    "contained":[{"resourceType":"Organization","id":"o","name":"Second"}],"code":{"text":"weight"},
    "subject":{"reference":"Patient/1"},"performer":[{"reference":"#o"},{"reference":"Practitioner/elsewhere"}],
    "valueQuantity":{"value":70.50,"system":"http://unitsofmeasure.org","code":"kg"}}}]}"##;

fn on_bundle(expression: &Expression) -> Result<Vec<Item>, Error> {
    r4::Bundle::from_json(BUNDLE).unwrap().fhirpath(expression)
}

fn items(text: &str) -> Vec<Item> {
    on_bundle(&text.parse().unwrap()).unwrap()
}

fn shown(text: &str) -> String {
    items(text).iter().map(Item::to_string).collect::<Vec<_>>().join(",")
}

#[test]
fn items_come_as_rust_types() {
    let found = items("entry.resource.select(gender | birthDate | name | value)");
    let [gender, born, name, weight] = &found[..] else { panic!("{found:?}") };
    assert_eq!((gender.type_name(), gender.as_str(), gender.as_bool()), ("code", Some("other"), None));
    assert_eq!(born.as_date(), Some(date!("1976-01-08")));
    assert_eq!(name.to::<r4::HumanName>().unwrap().to_json(), r#"{"family":"Testsson","given":["Test"]}"#);
    assert_eq!(name.to::<r4::Address>(), None);
    assert_eq!(weight.as_quantity(), Some((&decimal!("70.50"), "kg")));
    assert_eq!(items("entry.count()")[0].as_i64(), Some(2));
    assert!(items("entry.resource")[0].to::<r4::Resource>().is_some());
    assert!(items("entry.resource")[0].to::<r5::Resource>().is_none());
}

#[test]
fn a_reference_resolves_from_where_it_stands() {
    assert_eq!(shown("entry.resource.performer.resolve().name"), "Second");
    assert_eq!(shown("entry.resource.subject.resolve().managingOrganization.resolve().name"), "First");
    assert_eq!(shown("entry.resource.subject.reference.resolve().id"), "1");
}

#[test]
fn a_value_set_or_profile_that_is_not_at_hand_is_an_error() {
    assert_eq!(shown("entry[0].resource.conformsTo('http://hl7.org/fhir/StructureDefinition/Patient')"), "true");
    for text in ["type.memberOf('urn:nowhere')", "conformsTo('urn:nowhere')"] {
        assert_eq!(on_bundle(&text.parse().unwrap()).unwrap_err().kind(), ErrorKind::Unknown, "{text}");
    }
    let no_status = Reader::new().json_lenient::<r4::Observation>(r#"{"resourceType":"Observation"}"#).unwrap().0;
    let conforms = "conformsTo('http://hl7.org/fhir/StructureDefinition/Observation')".parse().unwrap();
    assert_eq!(no_status.fhirpath(&conforms).unwrap()[0].as_bool(), Some(false));
}

#[test]
fn variables_and_options_go_with_the_expression() {
    let text = "entry.resource.where(name.family = %family and birthDate < %before).id";
    let expression = Expression::parse(text).unwrap().with_variable("family", "Testsson");
    assert_eq!(on_bundle(&expression).unwrap_err().kind(), ErrorKind::Semantic);
    assert_eq!(on_bundle(&expression.with_variable("before", date!("1977"))).unwrap().len(), 1);

    let (typed, mut options) = (Expression::parse("entry.resource.valueQuantity.value").unwrap(), Options::default());
    assert!(on_bundle(&typed).unwrap_err().message().contains("ofType"));
    options.lenient = true;
    assert_eq!(on_bundle(&typed.clone().with_options(options)).unwrap()[0].as_decimal(), Some(decimal!("70.50")));
    options.steps = 3;
    assert_eq!(on_bundle(&typed.with_options(options)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_static_check_finds_what_evaluation_takes_for_absent() {
    let check = |text: &str| Expression::parse(text).unwrap().check::<r4::Patient>();
    for good in ["Patient.contact.name.given.first().length()", "contained.anything", "birthDate.extension.url"] {
        assert_eq!(check(good), Ok(()), "{good}");
    }
    assert_eq!(
        check("name.givn").unwrap_err().to_string(),
        "HumanName has no element `givn` (at offset 5 of the expression)"
    );
    for bad in ["Encounter.id", "name.where(famly = 'a')", "name.length()", "deceased as Nothing", "children()[0]"] {
        assert_eq!(check(bad).unwrap_err().kind(), ErrorKind::Semantic, "{bad}");
    }
}

#[test]
fn a_guard_settles_what_presence_alone_decides() {
    let info = r4::Patient::type_info();
    for (text, present, settled) in [
        ("name.empty() or gender.exists()", "", true),
        ("name.empty() or gender.exists()", "name gender", true),
        ("name.empty() or gender.exists()", "name", false),
        ("Patient.contained.meta.security.empty()", "name", true),
        ("contained.meta.security.empty()", "contained", false),
        ("name.all(family.exists())", "gender", true),
        ("active = true or link.empty()", "active", true),
        ("active = true or link.empty()", "active link", false),
        ("active.count() + gender.count() = 1", "gender", true),
        ("name.count() + gender.count() = 1", "name", false),
        ("gender = 'other'", "", false),
        ("deceasedBoolean.exists()", "deceased", false),
    ] {
        let mask = present.split_whitespace().map(|name| 1 << info.field(name).unwrap().0).sum();
        assert_eq!(Test::parse(text).unwrap().guard(info).passes(mask), settled, "{text} with {present}");
    }
}

struct Within<'a>(Node<'a>);

impl<'a> Env<'a> for Within<'a> {
    fn resource(&self) -> Option<Node<'a>> {
        Some(self.0)
    }
    fn root_resource(&self) -> Option<Node<'a>> {
        Some(self.0)
    }
    fn resolve(&self, _: &str, _: Option<Node<'a>>) -> Result<Option<Node<'a>>, Error> {
        Ok(None)
    }
    fn member_of(&self, _: Coded<'_>, _: &str) -> Result<bool, Error> {
        Ok(false)
    }
    fn conforms_to(&self, _: Node<'a>, _: &str) -> Result<bool, Error> {
        Ok(false)
    }
    fn html_checks(&self, _: &str) -> Result<bool, Error> {
        Ok(false)
    }
}

/// Each invariant, and its negation, so that a guard which passes too much is caught on valid data too.
#[derive(Default)]
struct Agreement {
    tests: HashMap<&'static str, [Test; 2]>,
    asked: usize,
    settled: usize,
}

impl Agreement {
    fn walk<'a>(&mut self, node: Node<'a>, of_field: &'static [Invariant], resource: Node<'a>, file: &str) {
        let resource = if node.is_resource() { node } else { resource };
        if let Node::Element(element) = node {
            for Invariant { key, expr, .. } in element.info().lineage().flat_map(|info| info.invariants).chain(of_field)
            {
                let parse = || [expr.to_string(), format!("({expr}).not()")].map(|text| Test::parse(&text).expect(key));
                let tests = self.tests.entry(expr).or_insert_with(parse);
                let passes = |test: &&Test| test.guard(element.info()).passes(element.present());
                (self.asked, self.settled) = (self.asked + 1, self.settled + usize::from(passes(&&tests[0])));
                for test in tests.iter().filter(passes) {
                    let found = test.evaluate(node, &Within(resource));
                    assert!(matches!(found, Ok(Some(true))), "{file}: `{}` gave {found:?}", test.as_str());
                }
            }
        }
        for (_, field, slot) in node.fields() {
            slot.values().for_each(|child| self.walk(child, field.invariants, resource, file));
        }
    }
}

fn guards_agree<R: BaseType>(package: &str) {
    let mut agreement = Agreement::default();
    for (file, text) in examples(package) {
        let (resource, _) = Reader::new().json_lenient::<R>(&text).unwrap();
        Model::with_node(&resource, |node| agreement.walk(node, &[], node, &file));
    }
    let Agreement { asked, settled, .. } = agreement;
    println!("{package}: guards settled {settled} of {asked}");
    assert!(settled * 2 > asked);
}

#[test]
fn guards_agree_with_the_evaluator_on_the_official_r4_examples() {
    guards_agree::<r4::Resource>("hl7.fhir.r4.examples");
}

#[test]
fn guards_agree_with_the_evaluator_on_the_official_r5_examples() {
    guards_agree::<r5::Resource>("hl7.fhir.r5.examples");
}
