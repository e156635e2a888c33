//! The example queries on NHSD's pages, as printed, each with the builder that makes it.

use wof_fhir_models::api::{Point, Quantity, Token, TypedId, any_of, le};
use wof_fhir_models::nhsd::api::NhsdServer;
use wof_fhir_models::prelude::*;

use super::BASE;
use super::guide_queries::{Example, examples};

const SERVICE_TYPE: &str = "nhsd:/reference/taxonomies/snomed-servicetype";
const FACILITY: &str = "http://fhir.nhsd.com.au/CodeSystem/rc-facility";
const PROGRAM: &str = "http://fhir.nhsd.com.au/CodeSystem/rc-program";
const HERO: &str = "nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId";
const AT_LOCATION: &str = "http://fhir.nhsd.com.au/CodeSystem/rc-providerLocationServiceCharacteristic";

pub fn reads_and_locations() -> Vec<Example> {
    let server = NhsdServer::new(BASE).unwrap();
    examples! {
        "HealthcareService/9680fa57-554e-68a1-839a-63d44e501802"
            => server.healthcare_service().read("9680fa57-554e-68a1-839a-63d44e501802").get(),
        "PractitionerRole/bd9fb7ed-3a80-4951-90a4-cb2ef4e815b7"
            => server.practitioner_role().read("bd9fb7ed-3a80-4951-90a4-cb2ef4e815b7").get(),
        "PractitionerRole/fad482ad-be24-4b5c-8262-a40c8b4e23ca"
            => server.practitioner_role().read("fad482ad-be24-4b5c-8262-a40c8b4e23ca").get(),
        "Location/bf379d2b-4546-451d-8e1b-fa34ea7ce60e"
            => server.location().read("bf379d2b-4546-451d-8e1b-fa34ea7ce60e").get(),
        "Organization/1" => server.organization().read("1").get(),
        "Organization?_id=1&name=a&identifier=s|v&partof=2&page=3&_count=4"
            => server.organization().search().id("1").name("a").identifier(Token::new("s", "v")).partof("2").page(3).count(4).get(),
        "Practitioner/1" => server.practitioner().read("1").get(),
        "Practitioner?name=a&identifier=s|v" => server.practitioner().search().name("a").identifier(Token::new("s", "v")).get(),
        "HealthcareService?active=true" => server.healthcare_service().search().active(true).get(),
        "Endpoint/1234"
            => server.endpoint().read("1234").get(),
        "Location?_id=9680fa57-554e-68a1-839a-63d44e501802"
            => server.location().search().id("9680fa57-554e-68a1-839a-63d44e501802").get(),
        "Location?organization=b3693cd9-56ec-efe2-cbe7-5056099f0d1a"
            => server.location().search().organization("b3693cd9-56ec-efe2-cbe7-5056099f0d1a").get(),
    }
}

pub fn healthcare_services() -> Vec<Example> {
    let services = || NhsdServer::new(BASE).unwrap().healthcare_service().search();
    examples! {
        "HealthcareService?_id=9680fa57-554e-68a1-839a-63d44e501802\
         &_include=HealthcareService:location\
         &_include=HealthcareService:organization"
            => services().id("9680fa57-554e-68a1-839a-63d44e501802").include_location().include_organization().get(),
        "HealthcareService?location.physicalType=si"
            => services().location_physical_type("si").get(),
        "HealthcareService?location.physicalType=virtual"
            => services().location_physical_type("virtual").get(),
        "HealthcareService?location.physicalType=home"
            => services().location_physical_type("home").get(),
        "HealthcareService?name=bishops%20bridge%20Community%20Health"
            => services().name("bishops bridge Community Health").get(),
        "HealthcareService?name=Lismore Base Hospital clinic"
            => services().name("Lismore Base Hospital clinic").get(),
        "HealthcareService?identifier=http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#ssid|169459"
            => services()
                .identifier(Token::new("http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#ssid", "169459"))
                .get(),
        "HealthcareService?identifier=http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers%23ssid|169459"
            => services()
                .identifier(Token::new("http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#ssid", "169459"))
                .get(),
        "HealthcareService?service-type=nhsd:/reference/taxonomies/snomed-servicetype|1223091000168105"
            => services().service_type(Token::new(SERVICE_TYPE, "1223091000168105")).get(),
        "HealthcareService?service-type=nhsd:/reference/taxonomies/snomed-servicetype|1223091000168105,nhsd:/reference/taxonomies/snomed-servicetype|1255941000168103"
            => services()
                .service_type(any_of([Token::new(SERVICE_TYPE, "1223091000168105"), Token::new(SERVICE_TYPE, "1255941000168103")]))
                .get(),
        "HealthcareService/?serviceProvisionCode=http://hl7.org/fhir/service-provision-conditions|free"
            => services()
                .service_provision_code(Token::new("http://hl7.org/fhir/service-provision-conditions", "free"))
                .get(),
        "HealthcareService?location.address-postalcode=2328"
            => services().location_address_postalcode("2328").get(),
        "HealthcareService?location.address-city=Denman"
            => services().location_address_city("Denman").get(),
        "HealthcareService?location.address-state=NSW"
            => services().location_address_state("NSW").get(),
        "HealthcareService?_format=json&location.address-city=Denman,NORTH%20SYDNEY&_include=HealthcareService:location"
            => services()
                .format("json")
                .location_address_city(any_of(["Denman", "NORTH SYDNEY"]))
                .include_location()
                .get(),
        "HealthcareService?_format=json&_include=HealthcareService:organization"
            => services().format("json").include_organization().get(),
        "HealthcareService?location.near=-32.81:151.43&location.near-distance=le4000|http://unitsofmeasure.org|km"
            => services()
                .location_near(Point::new(-32.81, 151.43))
                .location_near_distance(le(Quantity::ucum(4000, "km")))
                .get(),
        "HealthcareService?coverageArea.address-postalcode=2000&location.physicalType=home"
            => services().coverage_area_address_postalcode("2000").location_physical_type("home").get(),
        "HealthcareService?coverageArea.address-postalcode=2000&location.physicalType=virtual"
            => services().coverage_area_address_postalcode("2000").location_physical_type("virtual").get(),
        "HealthcareService?location.physicalType=virtual,home\
         &coverageArea.address-postalcode=6042\
         &coverageArea.address-city=SEABIRD"
            => services()
                .location_physical_type(any_of(["virtual", "home"]))
                .coverage_area_address_postalcode("6042")
                .coverage_area_address_city("SEABIRD")
                .get(),
        "HealthcareService?openNow=true"
            => services().open_now(true).get(),
        "HealthcareService?openAt=2017-09-16T14:30:00+10:00"
            => services().open_at(date_time!("2017-09-16T14:30:00+10:00")).get(),
        "HealthcareService?openIn=30"
            => services().open_in(30).get(),
        "HealthcareService?_format=json\
         &service-type=nhsd:/reference/taxonomies/snomed-servicetype|1223091000168105\
         &openNow=true"
            => services()
                .format("json")
                .service_type(Token::new(SERVICE_TYPE, "1223091000168105"))
                .open_now(true)
                .get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-facility|wheelchairAccess\
         &characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-facility|hearingInductionLoop"
            => services()
                .characteristic(Token::new(FACILITY, "wheelchairAccess"))
                .characteristic(Token::new(FACILITY, "hearingInductionLoop"))
                .get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-facility|wheelchairAccess,http://fhir.nhsd.com.au/CodeSystem/rc-facility|hearingInductionLoop"
            => services()
                .characteristic(any_of([Token::new(FACILITY, "wheelchairAccess"), Token::new(FACILITY, "hearingInductionLoop")]))
                .get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-program|npepProgram"
            => services().characteristic(Token::new(PROGRAM, "npepProgram")).get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-program|npepProgram\
         &service-type=nhsd:/reference/taxonomies/snomed-servicetype|1223091000168105"
            => services()
                .characteristic(Token::new(PROGRAM, "npepProgram"))
                .service_type(Token::new(SERVICE_TYPE, "1223091000168105"))
                .get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-appointment|yes"
            => services().characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-appointment", "yes")).get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-eligibility|age-olderAdults65"
            => services()
                .characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-eligibility", "age-olderAdults65"))
                .get(),
        "HealthcareService?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-program|npepProgram,http://fhir.nhsd.com.au/CodeSystem/rc-program|dayProgram"
            => services()
                .characteristic(any_of([Token::new(PROGRAM, "npepProgram"), Token::new(PROGRAM, "dayProgram")]))
                .get(),
        "HealthcareService?organization.name=GP%20SURGERY"
            => services().organization_name("GP SURGERY").get(),
        "HealthcareService/?organization.identifier=http://hl7.org.au/id/abn|67164776714"
            => services().organization_identifier(Token::new("http://hl7.org.au/id/abn", "67164776714")).get(),
        "HealthcareService?organization.identifier=http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#siteId|202029"
            => services()
                .organization_identifier(Token::new("http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#siteId", "202029"))
                .get(),
        "HealthcareService/_search?relatedOrganization.identifier=nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId|12341243"
            => services().related_organization_identifier(Token::new(HERO, "12341243")).post(),
        "HealthcareService/_search?relatedOrganization.identifier=nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId|12341243\
         &relatedOrganization.identifier=nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId|219033"
            => services()
                .related_organization_identifier(Token::new(HERO, "12341243"))
                .related_organization_identifier(Token::new(HERO, "219033"))
                .post(),
        "HealthcareService/_search?relatedOrganization.identifier=nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId|12341243\
         &relatedOrganization.identifier=nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId|219033\
         &organization.identifier=nhsd:/reference/common/organisationIdentifierType/heroEstablishmentId|21800034"
            => services()
                .related_organization_identifier(Token::new(HERO, "12341243"))
                .related_organization_identifier(Token::new(HERO, "219033"))
                .organization_identifier(Token::new(HERO, "21800034"))
                .post(),
        "HealthcareService?location=54c462a-ce75-11e7-abc4-cec278b6b50a"
            => services().location("54c462a-ce75-11e7-abc4-cec278b6b50a").get(),
        "HealthcareService?organization=54c462a-ce75-11e7-abc4-cec278b6b50a"
            => services().organization("54c462a-ce75-11e7-abc4-cec278b6b50a").get(),
        "HealthcareService?name=St%20Johns&_include=HealthcareService:location"
            => services().name("St Johns").include_location().get(),
        "HealthcareService?name=St%20Johns&_include=HealthcareService:organization"
            => services().name("St Johns").include_organization().get(),
        "HealthcareService?name=St%20Johns&_include=HealthcareService:endpoint"
            => services().name("St Johns").include_endpoint().get(),
        "HealthcareService?name=St%20Johns\
         &_include=HealthcareService:organization\
         &_include=HealthcareService:location\
         &_include=HealthcareService:endpoint"
            => services().name("St Johns").include_organization().include_location().include_endpoint().get(),
        "HealthcareService?_count=20\
         &location.near=-37.81:144.96\
         &location.address-postalcode=3000\
         &location.near-distance=5000.0|http://unitsofmeasure.org|m\
         &location.physicalType=si\
         &service-type=nhsd:/reference/taxonomies/snomed-servicetype|1223091000168105\
         &openNow=true"
            => services()
                .count(20)
                .location_near(Point::new(-37.81, 144.96))
                .location_address_postalcode("3000")
                .location_near_distance(Quantity::ucum(decimal!("5000.0"), "m"))
                .location_physical_type("si")
                .service_type(Token::new(SERVICE_TYPE, "1223091000168105"))
                .open_now(true)
                .get(),
        "HealthcareService?_format=json&page=1&_count=10"
            => services().format("json").page(1).count(10).get(),
        "HealthcareService/_search?_count=5\
         &characteristic=http%3A%2F%2Ffhir.nhsd.com.au%2FCodeSystem%2Frc-program%7CnpepProgram\
         &characteristic=http%3A%2F%2Ffhir.nhsd.com.au%2FCodeSystem%2Frc-providerLocationServiceCharacteristic%7CmyHealthRecord"
            => services()
                .count(5)
                .characteristic(Token::new(PROGRAM, "npepProgram"))
                .characteristic(Token::new(AT_LOCATION, "myHealthRecord"))
                .post(),
        "HealthcareService?name=[string]&identifier=[system]|[code]"
            => services().name("[string]").identifier(Token::new("[system]", "[code]")).get(),
    }
}

pub fn practitioner_roles() -> Vec<Example> {
    let roles = || NhsdServer::new(BASE).unwrap().practitioner_role().search();
    examples! {
        "PractitionerRole?practitioner.family=Jones"
            => roles().practitioner_family("Jones").get(),
        "PractitionerRole?practitioner.family=Jones&practitioner.given=David"
            => roles().practitioner_family("Jones").practitioner_given("David").get(),
        "PractitionerRole?practitioner.name=Mario"
            => roles().practitioner_name("Mario").get(),
        "PractitionerRole?specialty=http://snomed.info/sct|1028291000168104"
            => roles().specialty(Token::new("http://snomed.info/sct", "1028291000168104")).get(),
        "PractitionerRole?identifier=http://ns.electronichealth.net.au/id/medicare-provider-number|4609743J"
            => roles()
                .identifier(Token::new("http://ns.electronichealth.net.au/id/medicare-provider-number", "4609743J"))
                .get(),
        "PractitionerRole?service=2badb483-f304-0be7-dde1-89fd2bd8f64e"
            => roles().service("2badb483-f304-0be7-dde1-89fd2bd8f64e").get(),
        "PractitionerRole?practitioner:Practitioner=0647db81-219a-0259-982c-7cb944f1604d"
            => roles().practitioner(TypedId::<r4::Practitioner>::new("0647db81-219a-0259-982c-7cb944f1604d")).get(),
        "PractitionerRole?location.address-postalcode=3996"
            => roles().location_address_postalcode("3996").get(),
        "PractitionerRole?location.address-postalcode=3996,3075"
            => roles().location_address_postalcode(any_of(["3996", "3075"])).get(),
        "PractitionerRole?location.address-city=INVERLOCH"
            => roles().location_address_city("INVERLOCH").get(),
        "PractitionerRole?location.address-state=VIC"
            => roles().location_address_state("VIC").get(),
        "PractitionerRole?location.near=-37.67481995:145.0154266\
         &location.near-distance=10.0|http://unitsofmeasure.org|m"
            => roles()
                .location_near(Point::new(-37.67481995, 145.0154266))
                .location_near_distance(Quantity::ucum(decimal!("10.0"), "m"))
                .get(),
        "PractitionerRole?location.near=-37.67481995:145.0154266\
         &location.near-distance=10.0|http://unitsofmeasure.org|km"
            => roles()
                .location_near(Point::new(-37.67481995, 145.0154266))
                .location_near_distance(Quantity::ucum(decimal!("10.0"), "km"))
                .get(),
        "PractitionerRole?location.address-postalcode=3996\
         &_include=PractitionerRole:service\
         &_include=PractitionerRole:location\
         &_include=PractitionerRole:organization\
         &_include=PractitionerRole:endpoint"
            => roles()
                .location_address_postalcode("3996")
                .include_service()
                .include_location()
                .include_organization()
                .include_endpoint()
                .get(),
        "PractitionerRole?characteristic=http://hl7.org.au/fhir/CodeSystem/service-provision-conditions|FAP\
         &location.near=-37.67481995:145.0154266\
         &location.near-distance=10.0|http://unitsofmeasure.org|m\
         &_include=PractitionerRole:practitioner"
            => roles()
                .characteristic(Token::new("http://hl7.org.au/fhir/CodeSystem/service-provision-conditions", "FAP"))
                .location_near(Point::new(-37.67481995, 145.0154266))
                .location_near_distance(Quantity::ucum(decimal!("10.0"), "m"))
                .include_practitioner()
                .get(),
        "PractitionerRole?characteristic=http://hl7.org.au/fhir/CodeSystem/service-provision-conditions|FAP\
         &location.near=-37.67481995:145.0154266\
         &location.near-distance=10.0|http://unitsofmeasure.org|km\
         &_include=PractitionerRole:practitioner"
            => roles()
                .characteristic(Token::new("http://hl7.org.au/fhir/CodeSystem/service-provision-conditions", "FAP"))
                .location_near(Point::new(-37.67481995, 145.0154266))
                .location_near_distance(Quantity::ucum(decimal!("10.0"), "km"))
                .include_practitioner()
                .get(),
        "PractitionerRole?practitioner.name=Brown\
         &location.near=-37.67481995:145.0154266\
         &location.near-distance=10.0|http://unitsofmeasure.org|m"
            => roles()
                .practitioner_name("Brown")
                .location_near(Point::new(-37.67481995, 145.0154266))
                .location_near_distance(Quantity::ucum(decimal!("10.0"), "m"))
                .get(),
        "PractitionerRole?service.identifier=http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#ssid|30000000000\
         &_include=PractitionerRole:service"
            => roles()
                .service_identifier(Token::new("http://fhir.nhsd.com.au/CodeSystem/nhsdIdentifiers#ssid", "30000000000"))
                .include_service()
                .get(),
        "PractitionerRole?service.name=Coopers Brewery Original Pale Ale&_include=PractitionerRole:service"
            => roles().service_name("Coopers Brewery Original Pale Ale").include_service().get(),
        "PractitionerRole?service.service-type=nhsd:/reference/taxonomies/snomed-servicetype|700232004\
         &_include=PractitionerRole:service"
            => roles().service_service_type(Token::new(SERVICE_TYPE, "700232004")).include_service().get(),
        "PractitionerRole?service.openNow=true&_include=PractitionerRole:service"
            => roles().service_open_now(true).include_service().get(),
        "PractitionerRole?service.openAt=2017-09-16T14:30:00+10:00"
            => roles().service_open_at(date_time!("2017-09-16T14:30:00+10:00")).get(),
        "PractitionerRole?service.openIn=30&_include=PractitionerRole:service"
            => roles().service_open_in(30).include_service().get(),
        "PractitionerRole?service.name=Coopers Brewery Original Pale Ale\
         &service.openAt=2025-12-25T12:00:00+10:00\
         &_include=PractitionerRole:service"
            => roles()
                .service_name("Coopers Brewery Original Pale Ale")
                .service_open_at(date_time!("2025-12-25T12:00:00+10:00"))
                .include_service()
                .get(),
        "PractitionerRole?location.physicalType=virtual\
         &service.coverageArea.address-postalcode=2000\
         &_include=PractitionerRole:location\
         &_include=PractitionerRole:service"
            => roles()
                .location_physical_type("virtual")
                .service_coverage_area_address_postalcode("2000")
                .include_location()
                .include_service()
                .get(),
        "PractitionerRole?location.physicalType=home\
         &service.coverageArea.address-postalcode=7000\
         &_include=PractitionerRole:location\
         &_include=PractitionerRole:service"
            => roles()
                .location_physical_type("home")
                .service_coverage_area_address_postalcode("7000")
                .include_location()
                .include_service()
                .get(),
        "PractitionerRole?location.physicalType=home\
         &service.coverageArea.address-city=Hobart\
         &service.coverageArea.address-postalcode=7000\
         &_include=PractitionerRole:location\
         &_include=PractitionerRole:service"
            => roles()
                .location_physical_type("home")
                .service_coverage_area_address_city("Hobart")
                .service_coverage_area_address_postalcode("7000")
                .include_location()
                .include_service()
                .get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-facility|parkingFree\
         &_include=PractitionerRole:service"
            => roles().characteristic(Token::new(FACILITY, "parkingFree")).include_service().get(),
        "PractitionerRole?characteristic=http://hl7.org.au/fhir/CodeSystem/service-provision-conditions|FAP\
         &_include=PractitionerRole:service"
            => roles()
                .characteristic(Token::new("http://hl7.org.au/fhir/CodeSystem/service-provision-conditions", "FAP"))
                .include_service()
                .get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-program|pirPartnersInRecoveryProgram\
         &_include=PractitionerRole:service"
            => roles().characteristic(Token::new(PROGRAM, "pirPartnersInRecoveryProgram")).include_service().get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-referralInformation|forPublicUse\
         &_include=PractitionerRole:service"
            => roles()
                .characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-referralInformation", "forPublicUse"))
                .include_service()
                .get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-availability|available\
         &_include=PractitionerRole:service"
            => roles()
                .characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-availability", "available"))
                .include_service()
                .get(),
        "PractitionerRole?characteristic=nhsd:/reference/common/language|es&_include=PractitionerRole:service"
            => roles().characteristic(Token::new("nhsd:/reference/common/language", "es")).include_service().get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-providerLocationServiceCharacteristic|myHealthRecord\
         &_include=PractitionerRole:service"
            => roles().characteristic(Token::new(AT_LOCATION, "myHealthRecord")).include_service().get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-offering|explanationOfPaymentOptions\
         &_include=PractitionerRole:service"
            => roles()
                .characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-offering", "explanationOfPaymentOptions"))
                .include_service()
                .get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-eligibility|age-olderAdults65\
         &_include=PractitionerRole:service"
            => roles()
                .characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-eligibility", "age-olderAdults65"))
                .include_service()
                .get(),
        "PractitionerRole?characteristic=http://fhir.nhsd.com.au/CodeSystem/rc-fundingSource|publicFederal\
         &_include=PractitionerRole:service"
            => roles()
                .characteristic(Token::new("http://fhir.nhsd.com.au/CodeSystem/rc-fundingSource", "publicFederal"))
                .include_service()
                .get(),
        "PractitionerRole/_search?languages=nhsd:/reference/common/language/tiw,nhsd:/reference/common/language/en"
            => roles()
                .languages(any_of(["nhsd:/reference/common/language/tiw", "nhsd:/reference/common/language/en"]))
                .post(),
        "PractitionerRole/_search?code=http://snomed.info/sct|11911009"
            => roles().code(Token::new("http://snomed.info/sct", "11911009")).post(),
        "PractitionerRole?_format=json&page=1&_count=10"
            => roles().format("json").page(1).count(10).get(),
        "PractitionerRole?openIn=30"
            => roles().open_in(30).get(),
    }
}
