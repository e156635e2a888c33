//! The reads and example queries in the notes of AU PD's profiles, as printed, each with the builder that makes it.

use wof_fhir_models::api::{Missing, Point, Quantity, Token, any_of, le};
use wof_fhir_models::au_pd::api::AupdServer;
use wof_fhir_models::prelude::*;

use super::BASE;
use super::guide_queries::{Example, examples};

pub fn all() -> Vec<Example> {
    let server = AupdServer::new(BASE).unwrap();
    let point = || Point::new(decimal!("-83.694810"), decimal!("42.256500"));
    let distance = || le(Quantity::ucum(decimal!("10.0"), "km"));
    examples! {
        "Endpoint?status=active" => server.endpoint().search().status("active").get(),
        "Endpoint/1234" => server.endpoint().read("1234").get(),
        "Endpoint?identifier=http://ns.electronichealth.net.au/smd/target|http://ns.argusdca.com.au/smd/id/hostname/ACC5959010000000"
            => server.endpoint().search()
                .identifier(Token::new("http://ns.electronichealth.net.au/smd/target", "http://ns.argusdca.com.au/smd/id/hostname/ACC5959010000000"))
                .get(),
        "Endpoint?connection-type=http://hl7.org.au/fhir/CodeSystem/smd-interfaces|http://ns.electronichealth.net.au/smd/intf/SealedMessageDelivery/TLS/2010"
            => server.endpoint().search()
                .connection_type(Token::new("http://hl7.org.au/fhir/CodeSystem/smd-interfaces", "http://ns.electronichealth.net.au/smd/intf/SealedMessageDelivery/TLS/2010"))
                .get(),
        "Endpoint?payload-type=http://hl7.org.au/fhir/CodeSystem/endpoint-payload-type|http://ns.hl7.org.au/hl7v2/profiles/HL7AU-OO-REF-SIMPLIFIED-201706"
            => server.endpoint().search()
                .payload_type(Token::new("http://hl7.org.au/fhir/CodeSystem/endpoint-payload-type", "http://ns.hl7.org.au/hl7v2/profiles/HL7AU-OO-REF-SIMPLIFIED-201706"))
                .get(),
        "Endpoint?au-receivingfacility-namespace-id=Buderim Medical Center\
         &au-receivingfacility-universal-id=877F9695-1298-4E6A-B432-0FDD46AD80B8\
         &au-receivingfacility-universal-id-type=GUID"
            => server.endpoint().search()
                .au_receivingfacility_namespace_id("Buderim Medical Center")
                .au_receivingfacility_universal_id("877F9695-1298-4E6A-B432-0FDD46AD80B8")
                .au_receivingfacility_universal_id_type("GUID")
                .get(),
        "Endpoint?au-receivingfacility-universal-id-type:missing=true"
            => server.endpoint().search().au_receivingfacility_universal_id_type(Missing(true)).get(),
        "HealthcareService/1234" => server.healthcare_service().read("1234").get(),
        "HealthcareService?active=true" => server.healthcare_service().search().active(true).get(),
        "HealthcareService?name=southern%20clinic"
            => server.healthcare_service().search().name("southern clinic").get(),
        "HealthcareService?organization.name=clinigroup"
            => server.healthcare_service().search().organization_name("clinigroup").get(),
        "HealthcareService?service-type=http://snomed.info/sct|310030000"
            => server.healthcare_service().search()
                .service_type(Token::new("http://snomed.info/sct", "310030000"))
                .get(),
        "HealthcareService?specialty=http://snomed.info/sct|394582007"
            => server.healthcare_service().search().specialty(Token::new("http://snomed.info/sct", "394582007")).get(),
        "HealthcareService?organization.identifier=http://ns.electronichealth.net.au/id/hi/hpio/1.0|8003627500000328"
            => server.healthcare_service().search()
                .organization_identifier(Token::new("http://ns.electronichealth.net.au/id/hi/hpio/1.0", "8003627500000328"))
                .get(),
        "HealthcareService?identifier=http://ns.electronichealth.net.au/id/hi/hpio/1.0|8003627500000328"
            => server.healthcare_service().search()
                .identifier(Token::new("http://ns.electronichealth.net.au/id/hi/hpio/1.0", "8003627500000328"))
                .get(),
        "HealthcareService?location.address-postalcode=3101"
            => server.healthcare_service().search().location_address_postalcode("3101").get(),
        "HealthcareService?location.address-city=Bundaberg"
            => server.healthcare_service().search().location_address_city("Bundaberg").get(),
        "HealthcareService?location.address-state=VIC"
            => server.healthcare_service().search().location_address_state("VIC").get(),
        "HealthcareService?location.near=-83.694810:42.256500\
         &location.near-distance=le10.0|http://unitsofmeasure.org|km"
            => server.healthcare_service().search().location_near(point()).location_near_distance(distance()).get(),
        "HealthcareService?endpoint.connection-type=http://hl7.org.au/fhir/CodeSystem/smd-interfaces|http://ns.electronichealth.net.au/smd/intf/SealedMessageDelivery/TLS/2010"
            => server.healthcare_service().search()
                .endpoint_connection_type(Token::new("http://hl7.org.au/fhir/CodeSystem/smd-interfaces", "http://ns.electronichealth.net.au/smd/intf/SealedMessageDelivery/TLS/2010"))
                .get(),
        "HealthcareService?endpoint.payload-type=http://hl7.org.au/fhir/CodeSystem/smd-interfaces|http://ns.hl7.org.au/hl7v2/profiles/HL7AU-OO-REF-SIMPLIFIED-201706"
            => server.healthcare_service().search()
                .endpoint_payload_type(Token::new("http://hl7.org.au/fhir/CodeSystem/smd-interfaces", "http://ns.hl7.org.au/hl7v2/profiles/HL7AU-OO-REF-SIMPLIFIED-201706"))
                .get(),
        "HealthcareService?_has:PractitionerRole:service:identifier=http://ns.electronichealth.net.au/id/medicare-provider-number|444455AA\
         &_has:PractitionerRole:service:active=true"
            => server.healthcare_service().search()
                .has_practitioner_role_service_identifier(Token::new("http://ns.electronichealth.net.au/id/medicare-provider-number", "444455AA"))
                .has_practitioner_role_service_active(true)
                .get(),
        "HealthcareService?_include=HealthcareService:organization\
         &_include=HealthcareService:endpoint\
         &_include=HealthcareService:location"
            => server.healthcare_service().search().include_organization().include_endpoint().include_location().get(),
        "Location/1234" => server.location().read("1234").get(),
        "Location?address-postalcode=3101" => server.location().search().address_postalcode("3101").get(),
        "Location?address-city=Bundaberg" => server.location().search().address_city("Bundaberg").get(),
        "Location?address-state=VIC" => server.location().search().address_state("VIC").get(),
        "Location?near=-83.694810:42.256500&near-distance=le10.0|http://unitsofmeasure.org|km"
            => server.location().search().near(point()).near_distance(distance()).get(),
        "Location?status=active" => server.location().search().status("active").get(),
        "Organization/1234" => server.organization().read("1234").get(),
        "Organization?active=true" => server.organization().search().active(true).get(),
        "Organization?identifier=http://ns.electronichealth.net.au/id/hi/hpio/1.0|8003627500000328"
            => server.organization().search()
                .identifier(Token::new("http://ns.electronichealth.net.au/id/hi/hpio/1.0", "8003627500000328"))
                .get(),
        "Organization?name=southern%20clinic" => server.organization().search().name("southern clinic").get(),
        "Practitioner/1234" => server.practitioner().read("1234").get(),
        "Practitioner?active=true" => server.practitioner().search().active(true).get(),
        "Practitioner?family=Smith" => server.practitioner().search().family("Smith").get(),
        "Practitioner?family=Smith&practitioner.given=John"
            => server.practitioner().search().family("Smith").practitioner_given("John").get(),
        "Practitioner?family=Smith&given=John" => server.practitioner().search().family("Smith").given("John").get(),
        "Practitioner?name=Smith" => server.practitioner().search().name("Smith").get(),
        "Practitioner?identifier=http://ns.electronichealth.net.au/id/hi/hpii/1.0|8003610833334085"
            => server.practitioner().search()
                .identifier(Token::new("http://ns.electronichealth.net.au/id/hi/hpii/1.0", "8003610833334085"))
                .get(),
        "Practitioner?given=John" => server.practitioner().search().given("John").get(),
        "PractitionerRole/1234" => server.practitioner_role().read("1234").get(),
        "PractitionerRole?active=true" => server.practitioner_role().search().active(true).get(),
        "PractitionerRole?practitioner.family=Smith"
            => server.practitioner_role().search().practitioner_family("Smith").get(),
        "PractitionerRole?practitioner.family=Smith&practitioner.given=John"
            => server.practitioner_role().search().practitioner_family("Smith").practitioner_given("John").get(),
        "PractitionerRole?practitioner.name=Smith"
            => server.practitioner_role().search().practitioner_name("Smith").get(),
        "PractitionerRole?role=http://snomed.info/sct|397897005"
            => server.practitioner_role().search().role(Token::new("http://snomed.info/sct", "397897005")).get(),
        "PractitionerRole?service=1234" => server.practitioner_role().search().service("1234").get(),
        "PractitionerRole?specialty=http://snomed.info/sct|722165004"
            => server.practitioner_role().search().specialty(Token::new("http://snomed.info/sct", "722165004")).get(),
        "PractitionerRole?organization.identifier=http://ns.electronichealth.net.au/id/hi/hpio/1.0|8003627500000328"
            => server.practitioner_role().search()
                .organization_identifier(Token::new("http://ns.electronichealth.net.au/id/hi/hpio/1.0", "8003627500000328"))
                .get(),
        "PractitionerRole?practitioner.identifier=http://ns.electronichealth.net.au/id/hi/hpii/1.0|8003610833334085"
            => server.practitioner_role().search()
                .practitioner_identifier(Token::new("http://ns.electronichealth.net.au/id/hi/hpii/1.0", "8003610833334085"))
                .get(),
        "PractitionerRole?identifier=http://smvendor.com.au/id/provider-id|4412365432"
            => server.practitioner_role().search()
                .identifier(Token::new("http://smvendor.com.au/id/provider-id", "4412365432"))
                .get(),
        "PractitionerRole?identifier=http://ns.electronichealth.net.au/id/medicare-provider-number|2426621B"
            => server.practitioner_role().search()
                .identifier(Token::new("http://ns.electronichealth.net.au/id/medicare-provider-number", "2426621B"))
                .get(),
        "PractitionerRole?identifier=http://ns.electronichealth.net.au/id/npio|8003610833334085@8003627500000328"
            => server.practitioner_role().search()
                .identifier(Token::new("http://ns.electronichealth.net.au/id/npio", "8003610833334085@8003627500000328"))
                .get(),
        "PractitionerRole?location.address-postalcode=3101"
            => server.practitioner_role().search().location_address_postalcode("3101").get(),
        "PractitionerRole?location.address-postalcode=3101,3101"
            => server.practitioner_role().search().location_address_postalcode(any_of(["3101", "3101"])).get(),
        "PractitionerRole?location.address-city=Bundaberg"
            => server.practitioner_role().search().location_address_city("Bundaberg").get(),
        "PractitionerRole?location.address-state=VIC"
            => server.practitioner_role().search().location_address_state("VIC").get(),
        "PractitionerRole?location.near=-83.694810:42.256500\
         &location.near-distance=le10.0|http://unitsofmeasure.org|km"
            => server.practitioner_role().search().location_near(point()).location_near_distance(distance()).get(),
        "PractitionerRole?endpoint.connection-type=http://hl7.org.au/fhir/CodeSystem/smd-interfaces|http://ns.electronichealth.net.au/smd/intf/SealedMessageDelivery/TLS/2010"
            => server.practitioner_role().search()
                .endpoint_connection_type(Token::new("http://hl7.org.au/fhir/CodeSystem/smd-interfaces", "http://ns.electronichealth.net.au/smd/intf/SealedMessageDelivery/TLS/2010"))
                .get(),
        "PractitionerRole?endpoint.payload-type=http://hl7.org.au/fhir/CodeSystem/smd-interfaces|http://ns.hl7.org.au/hl7v2/profiles/HL7AU-OO-REF-SIMPLIFIED-201706"
            => server.practitioner_role().search()
                .endpoint_payload_type(Token::new("http://hl7.org.au/fhir/CodeSystem/smd-interfaces", "http://ns.hl7.org.au/hl7v2/profiles/HL7AU-OO-REF-SIMPLIFIED-201706"))
                .get(),
        "PractitionerRole?_include=PractitionerRole:practitioner\
         &_include=PractitionerRole:organization\
         &_include=PractitionerRole:endpoint\
         &_include=PractitionerRole:location"
            => server.practitioner_role().search()
                .include_practitioner()
                .include_organization()
                .include_endpoint()
                .include_location()
                .get(),
        "PractitionerRole?_include=PractitionerRole:service"
            => server.practitioner_role().search().include_service().get(),
    }
}
