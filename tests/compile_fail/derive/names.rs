use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::WofConnectEconomyOrganization;

#[derive(Profile)]
#[fhir(base = r4::Patient, prohibit("photos"))]
struct Misspelt {
    birthdate: r4::Date,
    #[fhir(refers_to(WofConnectEconomyOrganization))]
    managing_organization: r4::Reference,
}

fn main() {}
