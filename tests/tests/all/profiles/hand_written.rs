//! `#[derive(Profile)]` on structs that a person wrote. Mistakes in the attributes are in `compile_fail/derive`.

use serde_json::json;
use wof_fhir_models::IssueKind::{self, Binding, Cardinality, Fixed, Primitive, Slicing, Structure};
use wof_fhir_models::Severity;
use wof_fhir_models::prelude::*;
use wof_fhir_models::r4::codes::ObservationStatus;

use super::patch::{assert_breaks, assert_refused, patched};
use super::samples::{assert_round_trips, read_every_way, unknown};

#[derive(Codes, Debug, Clone, Copy, PartialEq)]
#[fhir(url = "https://example.org/methods", system = "https://example.org/method")]
enum Method {
    #[fhir(code = "scale")]
    Scale,
    #[fhir(code = "guess", system = "https://example.org/informal")]
    Guess,
}

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r4::Extension, url = "https://example.org/clothed", context = "element:Observation")]
struct Clothed {
    url: r4::Uri,
    value: r4::Boolean,
}

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r4::Quantity, id = "Observation.value")]
struct Kilograms {
    #[fhir(min_value = 0, max_value = 500)]
    value: r4::Decimal,
    #[fhir(fixed = "http://unitsofmeasure.org")]
    system: r4::Uri,
    #[fhir(fixed = "kg")]
    code: r4::Code,
}

#[derive(Profile, Debug, Clone, PartialEq)]
enum Reading {
    Quantity(Kilograms),
    String(r4::FhirString),
}

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r4::Observation, url = "https://example.org/any-weight")]
struct AnyWeight {
    #[fhir(pattern = { "coding": [{ "system": "http://loinc.org", "code": "8339-4" }] })]
    code: r4::CodeableConcept,
    rest: Rest,
}

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r4::Observation, url = "https://example.org/weight", version = "1.0", name = "BodyWeight")]
#[fhir(parent = AnyWeight, prohibit("bodySite"), child("note", max = 1, child("text", max_length = 5)))]
#[fhir(invariant(key = "w-1", expr = "status = 'final' implies issued.exists()", message = "say when"))]
#[fhir(invariant(key = "w-2", expr = "method.exists()", warning))]
struct Weight {
    #[fhir(regex = "w[0-9]+")]
    id: Option<r4::Id>,
    #[fhir(slice_of = "extension")]
    clothed: Option<Clothed>,
    #[fhir(default = "preliminary")]
    status: r4::Coded<ObservationStatus>,
    #[fhir(max = 3, slicing(pattern = "coding.system", ordered, closed))]
    category: Vec<r4::CodeableConcept>,
    #[fhir(slice_of = "category", pattern = { "coding": [{ "system": "urn:ward" }] })]
    ward: Option<r4::CodeableConcept>,
    #[fhir(slice_of = "category", name = "study-arm", pattern = { "coding": [{ "system": "urn:arm" }] })]
    arms: Vec<r4::CodeableConcept>,
    #[fhir(filled, pattern = { "coding": [{ "system": "http://loinc.org", "code": "8339-4" }] })]
    code: r4::CodeableConcept,
    #[fhir(refers_to(r4::Patient), must_support)]
    subject: r4::Reference,
    #[fhir(element = "effective")]
    day: Option<r4::DateTime>,
    issued: Option<r4::Instant>,
    #[fhir(element = "value")]
    reading: Reading,
    #[fhir(codes = Method, not_checked = "the scale must be calibrated")]
    method: Option<r4::CodeableConcept>,
    rest: Rest,
}

/// With no `rest`, it allows nothing else.
#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r5::Patient, url = "https://example.org/bare")]
struct Bare {
    name: NonEmpty<r5::HumanName>,
    birth_date: Option<Estimate>,
}

#[derive(Profile, Debug, Clone, PartialEq)]
#[fhir(base = r5::Date)]
struct Estimate {
    extension: Vec<r5::Extension>,
    #[fhir(primitive_value)]
    value: Option<r5::Date>,
}

fn builder() -> WeightBuilder {
    Weight::builder().subject(Ref::id("1")).reading(Kilograms::builder().value(decimal!("70.50")).build().unwrap())
}

fn read(changes: serde_json::Value) -> Result<Weight, Report> {
    read_every_way(&patched(&builder().build().unwrap().to_json(), &changes), |weight| weight.into_builder().build())
}

fn uncoded(code: &str) -> r4::Coding {
    r4::Coding::default().with_code(code)
}

#[test]
fn the_builder_fills_in_what_is_fixed_filled_or_a_default() {
    let weight = builder().clothed(true).day(date!("2026-03-01")).method(Method::Guess).build().unwrap();
    let expected = concat!(
        r#"{"resourceType":"Observation","extension":[{"url":"https://example.org/clothed","valueBoolean":true}],"#,
        r#""status":"preliminary","code":{"coding":[{"system":"http://loinc.org","code":"8339-4"}]},"#,
        r#""subject":{"reference":"Patient/1"},"effectiveDateTime":"2026-03-01","#,
        r#""valueQuantity":{"value":70.50,"system":"http://unitsofmeasure.org","code":"kg"},"#,
        r#""method":{"coding":[{"system":"https://example.org/informal","code":"guess"}]}}"#,
    );
    assert_eq!(weight.to_json(), expected);
    assert_round_trips(&weight);
    assert_eq!((Weight::URL, Weight::VERSION, Weight::NAME), ("https://example.org/weight", Some("1.0"), "BodyWeight"));
    assert_eq!(Weight::must_support(), ["Observation.subject"]);
}

#[test]
fn a_pattern_completes_the_callers_value_and_slices_take_their_order() {
    let weight = builder().arms(uncoded("b")).ward(uncoded("north")).arms(uncoded("a")).build().unwrap();
    let expected = [("urn:ward", "north"), ("urn:arm", "b"), ("urn:arm", "a")];
    let expected = expected.map(|(system, code)| r4::CodeableConcept::from(r4::Coding::new(system, code)));
    assert_eq!(*r4::Observation::from(weight).category, expected);

    let coded = builder().code(r4::Coding::new("urn:local", "w")).build().unwrap();
    assert_eq!(
        *coded.code().coding,
        [r4::Coding::new("urn:local", "w"), r4::Coding::new("http://loinc.org", "8339-4")]
    );
}

#[test]
fn each_attribute_refuses_what_breaks_it() {
    let category = |system| json!({"coding": [{"system": system, "code": "a"}]});
    let (ward, arm) = (category("urn:ward"), category("urn:arm"));
    let cases = [
        (json!({"id": "1"}), Primitive, "id"),
        (json!({"bodySite": {"text": "a"}}), Cardinality, "bodySite"),
        (json!({"note": [{"text": "a"}, {"text": "b"}]}), Cardinality, "note"),
        (json!({"note": [{"text": "longer"}]}), Primitive, "note[0].text"),
        (json!({"category": [ward, ward]}), Cardinality, "category:ward"),
        (json!({"category": [arm, arm, arm, arm]}), Cardinality, "category"),
        (json!({"category": [arm, ward]}), Slicing, "category[1]"),
        (json!({"category": [category("urn:other")]}), Slicing, "category[0]"),
        (json!({"code": category("urn:other")}), IssueKind::Pattern, "code"),
        (json!({"subject": {"reference": "Group/1"}}), IssueKind::Reference, "subject"),
        (json!({"subject": null}), Cardinality, "subject"),
        (json!({"effectivePeriod": {"start": "2026"}}), Structure, "effective.ofType(Period)"),
        (json!({"valueQuantity": null, "valueBoolean": true}), Structure, "value.ofType(boolean)"),
        (json!({"valueQuantity": {"code": "g"}}), Fixed, "value.ofType(Quantity).code"),
        (json!({"valueQuantity": {"value": -1}}), Primitive, "value.ofType(Quantity).value"),
        (json!({"valueQuantity": {"value": 501}}), Primitive, "value.ofType(Quantity).value"),
        (json!({"valueQuantity": {"unit": "kg"}}), Cardinality, "value.ofType(Quantity).unit"),
        (json!({"method": category("https://example.org/method")}), Binding, "method"),
        (
            json!({"extension": [{"url": Clothed::URL, "valueString": "a"}]}),
            Structure,
            "extension:clothed[0].value.ofType(string)",
        ),
    ];
    for (changes, kind, path) in cases {
        assert_refused(read(changes), kind, &format!("Observation.{path}"));
    }
}

#[test]
fn an_invariant_refuses_and_a_warning_or_a_note_stays_in_the_report() {
    assert_breaks(builder().status(ObservationStatus::Final).build(), "w-1");
    let weight = builder().status(ObservationStatus::Final).issued(instant!("2026-03-01T09:30:00Z")).build().unwrap();
    assert!(weight.validate().issues().iter().any(|i| (i.rule(), i.severity()) == (Some("w-2"), Severity::Warning)));
    let report = builder().method(Method::Scale).build().unwrap().validate();
    assert!(report.issues().iter().any(|issue| issue.message() == "not checked: the scale must be calibrated"));
}

#[test]
fn rest_keeps_what_has_no_field() {
    let clothed = json!({"url": Clothed::URL, "valueBoolean": false});
    let other = json!({"url": "https://example.org/other", "valueDecimal": 1.5});
    let changes = json!({"id": "w1", "extension": [other, clothed, other], "note": [{"text": "a"}], "language": "sv"});
    let weight = read(changes).unwrap();
    assert_eq!(weight.clothed().unwrap().value().value(), Some(false));

    let parent = AnyWeight::try_from(weight.clone()).unwrap();
    assert_eq!(parent.resource_id(), Some("w1"));
    assert_eq!(Weight::try_from(parent).unwrap(), weight);
    let edited = r4::Observation::from(weight.into_builder().clothed(true).reading("heavy").build().unwrap());
    assert_eq!(edited.extension[1], Extension::new(Clothed::URL, true));
    assert_eq!((edited.extension.len(), edited.note.len()), (3, 1));
}

#[test]
fn a_struct_without_rest_refuses_every_other_element() {
    let bare = Bare::builder().name(r5::HumanName::new().with_text("A")).birth_date(date!("1976")).build().unwrap();
    assert_round_trips(&bare);
    let guessed = Estimate::builder().extension(r5::Extension::new("https://example.org/about", 50)).build().unwrap();
    assert_round_trips(&bare.clone().into_builder().birth_date(guessed).build().unwrap());
    let active = Bare::try_from(r5::Patient::from(bare).with_active(true));
    assert_refused(active.map_err(Report::from), Cardinality, "Patient.active");
}

#[test]
fn an_extensions_type_finds_it_in_a_plain_list() {
    let list = [unknown(), Extension::new(Clothed::URL, true)];
    assert_eq!(list.typed::<Clothed>().unwrap().unwrap().value().value(), Some(true));
    assert_eq!(list[..1].typed::<Clothed>().unwrap(), None);
    assert!([Extension::new(Clothed::URL, "yes")].typed::<Clothed>().is_err());
}
