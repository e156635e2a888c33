use wof_fhir_models::prelude::*;

#[derive(Profile)]
struct NoBase {}

#[derive(Profile)]
#[fhir(base = r4::Patient, max = 1)]
#[fhir(prohibit("deceased[x]"))]
#[fhir(invariant(expr = "true"))]
struct OnTheStruct {}

#[derive(Profile)]
#[fhir(base = r4::Patient)]
struct OnFields {
    #[fhir(required)]
    active: r4::Boolean,
    #[fhir(fixed = female)]
    gender: r4::Code,
    #[fhir(name = "home")]
    address: r4::Address,
    #[fhir(slicing(by = "system"))]
    telecom: Vec<r4::ContactPoint>,
}

#[derive(Profile)]
#[fhir(base = r4::Patient, prohibit("photo"))]
struct Contradictions {
    pub active: r4::Boolean,
    photo: Vec<r4::Attachment>,
    #[fhir(max = 2)]
    name: r4::HumanName,
    #[fhir(max = 0)]
    address: Vec<r4::Address>,
    #[fhir(slice_of = "identifier")]
    number: r4::Identifier,
}

#[derive(Profile)]
#[fhir(base = r4::Extension, url = "https://example.org/consent")]
struct NoUrl {
    value: r4::Boolean,
}

fn main() {}
