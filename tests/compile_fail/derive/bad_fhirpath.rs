use wof_fhir_models::prelude::*;

#[derive(Profile)]
#[fhir(base = r4::Patient, invariant(key = "p-1", expr = "name.exists() implies"))]
struct Named {
    name: Vec<r4::HumanName>,
}

fn main() {}
