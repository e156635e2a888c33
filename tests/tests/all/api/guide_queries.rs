//! Every example query on the guides' pages, as printed, each with the builder that makes it.

use std::collections::BTreeSet;
use std::fs;

use wof_fhir_models::api::http::Request;
use wof_fhir_models::api::{Point, Summary, Text, Token, gt, lt};
use wof_fhir_models::hvo::api::HvoServer;
use wof_fhir_models::nhs_uk::api::NhsUkServer;
use wof_fhir_models::pca::api::{PcaPublisherServer, PcaSubscriberServer};
use wof_fhir_models::pca::{PcaInformationUseStatement, PcaPartnerService};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::api::WofConnectServer;
use wof_fhir_models::wof_portal::api::{WofPortalEndpointServer, WofPortalServer};

use super::{BASE, au_pd_queries, nhsd_queries, percent_decoded, published, services};

/// What follows the base URL on the page, and our request.
pub type Example = (&'static str, Request<String>);

macro_rules! examples {
    ($($printed:literal => $call:expr,)*) => { vec![$(($printed, $call.unwrap().request())),*] };
}
pub(super) use examples;

/// Where a page contradicts itself or has a typo: what it prints, and what it means.
const CORRECTIONS: [(&str, &str); 2] = [
    ("Location?physicalType", "Location?physical-type"),
    ("organisatio nIdentifierType", "organisationIdentifierType"),
];

fn ontario() -> Vec<Example> {
    let toronto = || Point::new(43.65, -79.38);
    let connex = Token::new("http://ehealthontario.ca/fhir/CodeSystem/service-type-connex", "mental health");
    examples! {
        "HealthcareService?program=THLN&service-category=M13" => services().program("THLN").service_category("M13").get(),
        "HealthcareService?program=Connex\
         &service-type=http://ehealthontario.ca/fhir/CodeSystem/service-type-connex|mental%20health"
            => services().program("Connex").service_type(connex).get(),
        "HealthcareService?coverageArea.name:contains=LHIN" => services().coverage_area_name(Text::contains("LHIN")).get(),
        "HealthcareService?coverageArea.name:exact=LHIN7" => services().coverage_area_name(Text::exact("LHIN7")).get(),
        "HealthcareService?location.near=43.65|-79.38" => services().location_near(toronto()).get(),
        "HealthcareService?location.near=43.65|-79.38|5" => services().location_near(toronto().within(5)).get(),
        "HealthcareService?location.near=43.65|-79.38|500|m" => services().location_near(toronto().within(500).unit("m")).get(),
        "HealthcareService?characteristic:text=wheelchair accessible"
            => services().characteristic(Token::text("wheelchair accessible")).get(),
        "HealthcareService?active=true&name:contains=clinic" => services().active(true).name(Text::contains("clinic")).get(),
        "HealthcareService/_search?active=false&identifier=s|v&specialty=x&_count=20"
            => services().active(false).identifier(Token::new("s", "v")).specialty("x").count(20).post(),
        "HealthcareService?coverage-area=Location/1&location=2&organization=Organization/3"
            => services().coverage_area(Ref::<r4::Location>::id("1")).location("2").organization("Organization/3").get(),
        "HealthcareService?param1=value1&param2=value2"
            => services().undeclared("param1", "value1").undeclared("param2", "value2").get(),
    }
}

fn wof_connect() -> Vec<Example> {
    let server = WofConnectServer::new(BASE).unwrap();
    let number = Token::new("http://electronichealth.se/identifier/personnummer", "197601082394");
    examples! {
        "Patient?identifier=http://electronichealth.se/identifier/personnummer|197601082394"
            => server.patient().search().identifier(number).get(),
        "Patient?identifier=system|value" => server.patient().search().identifier(Token::new("system", "value")).get(),
        "Patient/1" => server.patient().read("1").get(),
        "Appointment/1" => server.appointment().read("1").get(),
        "Appointment" => server.appointment().search().get(),
        "ActivityDefinition?code=s|c" => server.activity_definition().search().code(Token::new("s", "c")).get(),
        "HealthcareService?identifier=7" => server.healthcare_service().search().identifier("7").get(),
        "PractitionerRole?service=1&practitioner=2" => server.practitioner_role().search().service("1").practitioner("2").get(),
        "Organization?_id=1&identifier=2" => server.organization().search().id("1").identifier("2").get(),
        "Schedule?actor=Practitioner/1&service-type=c"
            => server.schedule().search().actor(Ref::<r4::Practitioner>::id("1")).service_type("c").get(),
        "Practitioner/1" => server.practitioner().read("1").get(),
    }
}

fn wof_portal() -> Vec<Example> {
    let (portal, endpoint) = (WofPortalServer::new(BASE).unwrap(), WofPortalEndpointServer::new(BASE).unwrap());
    let service = || Ref::<r4::HealthcareService>::id("1");
    examples! {
        "Organization" => portal.organization().search().get(),
        "Organization/1?_summary=true" => portal.organization().read("1").summary(Summary::True).get(),
        "Organization?identifier=t&_summary=false" => portal.organization().search().identifier("t").summary(Summary::False).get(),
        "Patient" => endpoint.patient().search().get(),
        "Appointment" => portal.appointment().search().get(),
        "Appointment/1" => endpoint.appointment().read("1").get(),
        "Appointment?actor=HealthcareService/1" => endpoint.appointment().search().actor(service()).get(),
        "Appointment/$find?start=2027-03-01&end=2027-03-05"
            => endpoint.appointment().find(date!("2027-03-01"), date!("2027-03-05")).get(),
        "HealthcareService" => portal.healthcare_service().search().get(),
        "HealthcareService/1" => portal.healthcare_service().read("1").get(),
        "Location?physicalType=area" => portal.location().search().physical_type("area").get(),
        "PractitionerRole" => portal.practitioner_role().search().get(),
        "PractitionerRole?service=HealthcareService/1" => portal.practitioner_role().search().service(service()).get(),
        "PractitionerRole/1" => portal.practitioner_role().read("1").get(),
        "ActivityDefinition" => portal.activity_definition().search().get(),
        "ActivityDefinition/1" => portal.activity_definition().read("1").get(),
    }
}

fn nhs_uk() -> Vec<Example> {
    let (server, token) = (NhsUkServer::new(BASE).unwrap(), || Token::new("s", "v"));
    examples! {
        "Endpoint?identifier=s|v" => server.endpoint().search().identifier(token()).get(),
        "Endpoint?organization=Organization/1" => server.endpoint().search().organization(Ref::<r4::Organization>::id("1")).get(),
        "Organization?endpoint=Endpoint/1" => server.organization().search().endpoint(Ref::<r4::Endpoint>::id("1")).get(),
        "Organization?identifier=s|v" => server.organization().search().identifier(token()).get(),
    }
}

fn pca() -> Vec<Example> {
    let (publisher, subscriber) = (PcaPublisherServer::new(BASE).unwrap(), PcaSubscriberServer::new(BASE).unwrap());
    let partners = || publisher.healthcare_service().search_as::<PcaPartnerService>();
    let category = "http://pca.digitalhealth.gov.au/fhir/4.0/CodeSystem/pca-partner-service-category";
    examples! {
        "HealthcareService?active=true\
         &service-category=http://pca.digitalhealth.gov.au/fhir/4.0/CodeSystem/pca-partner-service-category|SecureMessagingServices\
         &_profile=http://pca.digitalhealth.gov.au/fhir/4.0/StructureDefinition/pca-partner-service"
            => partners()
                .active(true)
                .service_category(Token::new(category, "SecureMessagingServices"))
                .profile(PcaPartnerService::URL)
                .get(),
        "HealthcareService?coverage-area.location.address-postalcode=3101"
            => partners().coverage_area_location_address_postalcode("3101").get(),
        "HealthcareService/1" => publisher.healthcare_service().read("1").get(),
        "HealthcareService/2" => publisher.healthcare_service().read_as::<PcaPartnerService>("2").get(),
        "Contract/1" => publisher.contract().read_as::<PcaInformationUseStatement>("1").get(),
        "Practitioner?identifier=MED0000000001" => publisher.practitioner().search().identifier("MED0000000001").get(),
        "Location/1" => publisher.location().read("1").get(),
        "Location" => publisher.location().search().get(),
        "?_type=Task&_lastUpdated=gt2022-08-05T15:56:48%2B11:00"
            => publisher.search().r#type("Task").last_updated(gt(date_time!("2022-08-05T15:56:48+11:00"))).get(),
        "?_lastUpdated=gt2019-01-01T15:56:48%2B11:00&_lastUpdated=lt2022-01-01T15:56:48%2B11:00"
            => subscriber
                .search()
                .last_updated(gt(date_time!("2019-01-01T15:56:48+11:00")))
                .last_updated(lt(date_time!("2022-01-01T15:56:48+11:00")))
                .get(),
    }
}

fn hvo() -> Vec<Example> {
    let server = HvoServer::new(BASE).unwrap();
    let (contracts, affiliations) =
        (|| server.contract().search().id("1"), || server.organization_affiliation().search());
    examples! {
        "Contract/1" => server.contract().read("1").get(),
        "Contract?_id=1" => contracts().get(),
        "Contract/_search?_id=1" => contracts().post(),
        "Contract?_id=1&_include=Contract:subject" => contracts().include_subject().get(),
        "Contract?_id=1&_include=Contract:subject&_include:iterate=OrganizationAffiliation:organization"
            => contracts().include_subject().include_organization_affiliation_organization().get(),
        "Contract?_id=1&_include=Contract:subject&_include:iterate=OrganizationAffiliation:healthcareService\
         &_include:iterate=HealthcareService:providedBy"
            => contracts()
                .include_subject()
                .include_organization_affiliation_healthcare_service()
                .include_healthcare_service_provided_by()
                .get(),
        "OrganizationAffiliation?primary-organization=1" => affiliations().primary_organization("1").get(),
        "OrganizationAffiliation?participating-organization=1&_revinclude=Contract:subject\
         &_include=OrganizationAffiliation:primary-organization\
         &_include=OrganizationAffiliation:participating-organization\
         &_include=OrganizationAffiliation:service&_include:iterate=HealthcareService:organization"
            => affiliations()
                .participating_organization("1")
                .revinclude_contract_subject()
                .include_primary_organization()
                .include_participating_organization()
                .include_service()
                .include_healthcare_service_organization()
                .get(),
    }
}

fn by_guide() -> [(&'static str, Vec<Example>); 8] {
    let nhsd = [nhsd_queries::reads_and_locations, nhsd_queries::healthcare_services, nhsd_queries::practitioner_roles];
    [
        ("au-pd", au_pd_queries::all()),
        ("hvo", hvo()),
        ("nhs-uk", nhs_uk()),
        ("nhsd", nhsd.iter().flat_map(|examples| examples()).collect()),
        ("ontario-phsd", ontario()),
        ("pca", pca()),
        ("wof-connect", wof_connect()),
        ("wof-portal", wof_portal()),
    ]
}

/// The pages encode some characters and not others, and some have a slash before the query.
fn meaning(printed: &str) -> String {
    CORRECTIONS.iter().fold(percent_decoded(printed).replace("/?", "?"), |text, (from, to)| text.replace(from, to))
}

#[test]
fn the_builders_make_the_queries_that_the_pages_print() {
    for (printed, request) in by_guide().into_iter().flat_map(|(_, examples)| examples) {
        let mut ours = request.uri().to_string().split_off(BASE.len()).trim_start_matches('/').to_owned();
        assert_eq!(request.headers()["accept"], "application/fhir+json");
        if printed.contains("/_search") {
            assert_eq!((request.method().as_str(), request.uri().query()), ("POST", None));
            assert_eq!(request.headers()["content-type"], "application/x-www-form-urlencoded");
            ours = format!("{ours}?{}", request.body());
        } else {
            assert_eq!((request.method().as_str(), request.body().as_str()), ("GET", ""));
        }
        assert!(!ours.contains([' ', '|', '#', '+']), "{ours}");
        assert_eq!(percent_decoded(&ours), meaning(printed));
    }
}

/// A query with values must be listed as it stands. For one with placeholders, its parameters must be.
#[test]
#[ignore = "needs ../shared"]
fn no_query_on_the_pages_is_left_out() {
    let names = |query: &str| -> BTreeSet<String> {
        query.split(['?', '&']).filter_map(|pair| Some(pair.split_once('=')?.0.to_owned())).collect()
    };
    for (guide, examples) in by_guide() {
        let ours: Vec<_> = examples.iter().map(|(printed, _)| meaning(printed)).collect();
        let folders = ["pages", "further"].into_iter().flat_map(|folder| fs::read_dir(published(guide).join(folder)));
        let pages = folders.flatten().map(|page| page.unwrap().path());
        let pages = pages.filter(|page| page.extension().is_some_and(|kind| kind == "txt" || kind == "md"));
        let queries: Vec<_> = pages.flat_map(|page| queries_in(&fs::read_to_string(page).unwrap())).collect();
        // PCA's pages name parameters and print no query.
        assert!(!queries.is_empty() || guide == "pca", "{guide}");
        for query in queries.iter().map(|query| meaning(query)) {
            let resource_type = query.split(['/', '?']).next().unwrap();
            let covers = |ours: &String| ours.starts_with(resource_type) && names(ours).is_superset(&names(&query));
            let is_listed = if query.contains(['[', '{']) { ours.iter().any(covers) } else { ours.contains(&query) };
            assert!(is_listed, "{guide}: {query}");
        }
    }
}

/// Each `/Type…?…` of a page, to the end of its line, cell or sentence.
fn queries_in(page: &str) -> Vec<String> {
    let page = page
        .replace("\u{b6}m2=value2%...", "&param2=value2")
        .replace(" or [baseURL]", "\n")
        .replace(" |", "\n")
        .replace('`', "\n");
    let query = |line: &str| {
        let path = &line[..line.find('?')?];
        let path = path.trim_end_matches("_search").trim_end_matches("{id}").trim_end_matches('/');
        let (before, resource_type) = path.rsplit_once('/')?;
        let is_type = resource_type.starts_with(char::is_uppercase) && resource_type.chars().all(char::is_alphabetic);
        is_type.then(|| line[before.len() + 1..].trim_end_matches([' ', '.', '"', ',']).to_owned())
    };
    page.lines().filter_map(query).collect()
}
