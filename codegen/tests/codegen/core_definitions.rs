//! The core packages, as the later stages see them.

use wof_fhir_codegen::__private::*;

#[test]
fn patient_gender_is_bound_to_the_four_administrative_genders() {
    for version in [FhirVersion::R4, FhirVersion::R5] {
        let library = Library::core(version).unwrap();
        let patient = library.snapshot("Patient").unwrap();
        let gender = patient.snapshot.iter().find(|element| element.id == "Patient.gender").unwrap();
        let binding = gender.binding.as_ref().unwrap();
        assert_eq!(binding.name.as_deref(), Some("AdministrativeGender"));
        let Expansion::Codes(codes) = &*library.expand(binding.value_set.as_ref().unwrap()) else { panic!() };
        assert_eq!(codes.iter().map(|code| &*code.code).collect::<Vec<_>>(), ["male", "female", "other", "unknown"]);
    }
}

#[test]
fn required_bindings_of_core_types_are_known_unless_their_codes_are_published_elsewhere() {
    for version in [FhirVersion::R4, FhirVersion::R5] {
        let library = Library::core(version).unwrap();
        let mut unknown = std::collections::BTreeSet::new();
        for resource in library.core_package().resources("StructureDefinition") {
            let definition = library.definition_of(resource).unwrap();
            let elements = definition.snapshot.iter().filter(|_| definition.derivation == Derivation::Specialization);
            for binding in elements.filter_map(|element| element.binding.as_ref()) {
                if let (Some(BindingStrength::Required), Some(url)) = (binding.strength, &binding.value_set)
                    && let Expansion::Unknown { reason } = &*library.expand(url)
                {
                    unknown.insert(format!("{url} {reason}"));
                }
            }
        }
        unknown.retain(|reason| !["loinc.org", "color-rgb", "iso:3166"].iter().any(|system| reason.contains(system)));
        assert!(unknown.is_empty(), "{unknown:#?}");
    }
}
