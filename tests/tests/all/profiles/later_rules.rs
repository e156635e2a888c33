//! Rules that a profile gained after its type was released: the old methods stay, and typed ones stand beside them.

use serde_json::json;
use wof_fhir_models::IssueKind::{Cardinality, NotChecked};
use wof_fhir_models::hvo::{self, HvoBusiness, HvoOrganizationalUnit, HvoService};
use wof_fhir_models::nhsd::{self, NhsdHealthcareService, NhsdLocation};
use wof_fhir_models::pca::healthcare_service::{AvailableTimeApplicability, ReferralMethod, ServiceProvisionCode};
use wof_fhir_models::pca::{self, PcaHealthcareService, PcaNewPatientAvailability, PcaPartnerService};
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_connect::WofConnectHealthcareService;

use super::patch::{assert_refused, patched};
use super::samples::{self, code, unknown};

/// The minimal and the full sample of a profile.
fn sample<P: Profile>() -> [P; 2] {
    let is_it = |sample: &samples::Sample| P::profile().is_some_and(|own| std::ptr::eq(own, sample.definition));
    samples::all().into_iter().find(is_it).unwrap().values.map(|json| P::from_json(&json).unwrap())
}

#[test]
fn a_later_slice_is_read_typed_and_stays_in_its_list() {
    let [minimal, full] = sample::<PcaHealthcareService>();
    assert_eq!((minimal.pca_postal_address(), minimal.pca_bank_account()), (None, Vec::new()));
    assert_eq!(full.pca_bank_account(), [samples::pca::bank_account().unwrap()]);
    assert_eq!(full.pca_postal_address().unwrap().value(), &samples::pca::postal_address().unwrap());
    assert_eq!(full.pca_referral_information_for_provider().unwrap().value(), "Send a letter");
    assert_eq!(full.extension().len(), 6);
}

#[test]
fn a_later_setter_replaces_a_single_value_and_adds_to_a_list() {
    let [minimal, _] = sample::<PcaHealthcareService>();
    let account = samples::pca::bank_account().unwrap();
    let service = minimal.into_builder().extension(unknown()).pca_new_patient_availability(code("no"));
    let service = service.pca_bank_account(account.clone()).pca_bank_account(account).build().unwrap();
    assert_eq!(service.pca_new_patient_availability().unwrap().value(), &r4::CodeableConcept::from(code("no")));
    assert_eq!((service.pca_bank_account().len(), service.extension().len()), (2, 4));

    let cleared = service.into_builder().clear_pca_bank_account().build().unwrap();
    let urls: Vec<_> = cleared.extension().iter().map(|extension| extension.url.to_string()).collect();
    assert_eq!(urls, ["https://example.org/note", PcaNewPatientAvailability::URL]);
}

#[test]
fn a_later_setter_leaves_the_slices_that_have_fields() {
    use nhsd::healthcare_service::ReferralInformation;
    let referral = ReferralInformation::builder().characteristic_value("no").referral_instruction("Call");
    let referral = referral.clear_characteristic_value().characteristic_value("yes").coding(code("a")).build().unwrap();
    let values: Vec<_> = referral.characteristic_value().iter().map(|value| value.value().to_string()).collect();
    assert_eq!(values, ["yes"]);
    assert_eq!(r4::CodeableConcept::from(referral).extension.len(), 3);
}

#[test]
fn a_later_mandatory_slice_is_demanded_by_build_and_not_by_the_compiler() {
    let [minimal, _] = sample::<PcaHealthcareService>();
    let without = minimal.into_builder().clear_pca_new_patient_availability().extension(unknown());
    assert_refused(without.build(), Cardinality, "HealthcareService.extension:pca-new-patient-availability");

    let reason = AvailableTimeApplicability::builder().exception_reason("Holiday");
    assert!(reason.clone().build().is_err());
    let christmas = r4::Period::new().with_start(date!("2026-12-25"));
    assert_eq!(reason.during(christmas.clone()).build().unwrap().during().unwrap().value(), &christmas);
}

#[test]
fn a_later_identifier_slice_has_its_system_filled_in_and_its_bound() {
    let [partner, _] = sample::<PcaPartnerService>();
    let partner = partner.into_builder().pca_psi("1").pca_psi("2").build().unwrap();
    let psi = r4::Identifier::new("http://pca.digitalhealth.gov.au/id/partner-service", "2");
    assert_eq!(partner.identifier(), std::slice::from_ref(&psi));
    assert_refused(partner.into_builder().identifier(psi).build(), Cardinality, "HealthcareService.identifier:pca-psi");

    let [_, site] = sample::<NhsdLocation>();
    assert_eq!(site.rid().unwrap().value(), "1");
}

#[test]
fn later_codes_are_an_enum_beside_the_plain_type() {
    let [minimal, _] = sample::<PcaHealthcareService>();
    let service = minimal.into_builder().typed_service_provision_code(ServiceProvisionCode::Fbb);
    let service = service.typed_referral_method(ReferralMethod::Fax).typed_referral_method(ReferralMethod::Mail);
    let service = service.build().unwrap();
    assert_eq!(service.service_provision_code(), &r4::Coding::new(samples::pca::PROVISION, "FBB").into());
    assert_eq!(service.typed_service_provision_code(), Some(ServiceProvisionCode::Fbb));
    assert_eq!(service.typed_referral_method(), [ReferralMethod::Fax, ReferralMethod::Mail]);
    // MIX is a code of a later version of the value set.
    assert!(
        service.into_builder().service_provision_code(r4::Coding::new(samples::pca::PROVISION, "MIX")).build().is_err()
    );

    use pca::service_coverage_area::{Address, AddressState};
    assert_eq!(Address::builder().state("TAS").build().unwrap().typed_state(), Some(AddressState::Tas));
    assert!(Address::builder().state("Tasmania").build().is_err());
}

#[test]
fn a_complex_extension_keeps_its_value_setter_and_refuses_a_value() {
    use nhsd::healthcare_service::{BookingProvider, OperationalStatus};
    assert!(OperationalStatus::builder().value("open").build().is_err());
    assert!(BookingProvider::builder().value("Example").build().is_err());
    assert!(BookingProvider::builder().extension(unknown()).build().is_err());

    let [_, service] = sample::<NhsdHealthcareService>();
    let providers: Vec<_> = service.booking_provider().iter().map(|booking| booking.provider().unwrap()).collect();
    assert_eq!(providers[0].value(), &code("bookings"));
}

#[test]
fn a_later_slice_may_refer_to_a_contained_resource() {
    let [_, service] = sample::<HvoService>();
    let eligibility: &hvo::service::Eligibility = &service.eligibility()[0];
    assert_eq!(eligibility.eligbility_value().unwrap().value(), &r4::Reference::new("#adults"));
}

#[test]
fn a_business_that_refers_to_its_unit_is_built_alone_and_checked_within_it() {
    let business = HvoBusiness::builder().provided_by(Ref::url("#")).build().unwrap();
    let report = business.validate();
    assert!(report.issues().iter().any(|issue| issue.kind() == NotChecked && issue.path().ends_with("providedBy")));
    assert_eq!(HvoBusiness::from_json(&business.to_json()).unwrap(), business);
    assert!(HvoBusiness::builder().provided_by(Ref::url("#other")).build().is_err());
    assert!(!r5::HealthcareService::from(business.clone()).validate().is_valid());

    let unit = samples::hvo_catalogue::unit().unwrap().into_builder();
    let unit = unit.hvo_business(Contained::new("business", business)).build().unwrap();
    let uncoded = json!({"resourceType": "HealthcareService", "id": "b", "providedBy": {"reference": "#"}, "category": [{"text": "a"}]});
    assert!(HvoOrganizationalUnit::from_json(&patched(&unit.to_json(), &json!({"contained": [uncoded]}))).is_err());
}

#[test]
fn a_business_identifier_needs_no_type_but_one_of_its_type_comes_first() {
    let [minimal, _] = sample::<WofConnectHealthcareService>();
    let identifier = |value: &str, code: Option<&str>| {
        let plain = r4::Identifier::new("https://example.org/clinics", value);
        let kind = code.map(|code| r4::Coding::new("http://terminology.hl7.org/CodeSystem/v2-0203", code));
        kind.into_iter().fold(plain, |plain, kind| plain.with_type(kind))
    };
    let chosen = |codes: &[Option<&str>]| {
        let mut base = r4::HealthcareService::from(minimal.clone());
        base.identifier = codes.iter().zip(["a", "b", "c"]).map(|(code, value)| identifier(value, *code)).collect();
        let service = WofConnectHealthcareService::from_json(&base.to_json()).ok()?;
        assert_eq!(service.to_json(), base.to_json());
        Some(service.business_identifier().value().to_string())
    };
    assert_eq!(chosen(&[None]).as_deref(), Some("a"));
    assert_eq!(chosen(&[Some("PRN"), None, None]).as_deref(), Some("b"));
    assert_eq!(chosen(&[None, Some("RI")]).as_deref(), Some("b"));
    assert_eq!(chosen(&[Some("PRN")]), None);
    assert_eq!(chosen(&[Some("RI"), Some("RI")]), None);
}
