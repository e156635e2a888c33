//! Fixed values, patterns, bounds, types and invariants.

use wof_fhir_models::IssueKind::{Cardinality, Fixed, Pattern, Primitive, Structure};

use super::{FhirVersion, Rules, profile, resolve, with};

#[test]
fn a_fixed_value_allows_nothing_more_and_a_pattern_does() {
    let fixed = Rules::rows("Patient", "maritalStatus 'fixedCodeableConcept':{'coding':[{'code':'a'}]}");
    let pattern = Rules::rows("Patient", "maritalStatus 'patternCodeableConcept':{'coding':[{'code':'a'}]}");
    let more = "'maritalStatus':{'coding':[{'code':'b'},{'code':'a','display':'A'}]}";
    fixed.accepts("'maritalStatus':{'coding':[{'code':'a'}]}");
    fixed.refuses(more, Fixed, "maritalStatus");
    pattern.accepts(more);
    pattern.refuses("'maritalStatus':{'coding':[{'code':'b'}]}", Pattern, "maritalStatus");
}

#[test]
fn a_length_counts_characters() {
    let rules =
        Rules::rows("Patient", "name.text 'maxLength':3,'extension':[{'url':'core:minLength','valueInteger':2}]");
    rules.accepts("'name':[{'text':'åäö'},{'text':'ab'}]");
    rules.refuses("'name':[{'text':'abcd'}]", Primitive, "name[0].text");
    rules.breaks("'name':[{'text':'ö'}]", "minLength");
}

#[test]
fn bounds_hold_for_numbers_dates_and_quantities_in_other_units() {
    let rows = "birthDate 'minValueDate':'2000-01-01'\nmultipleBirth[x] 'maxValueInteger':9";
    let patient = Rules::rows("Patient", rows);
    patient.accepts("'birthDate':'2000-01-01','multipleBirthInteger':9");
    patient.accepts("'multipleBirthBoolean':true");
    patient.refuses("'birthDate':'1999'", Primitive, "birthDate");
    patient.refuses("'multipleBirthInteger':10", Primitive, "multipleBirth.ofType(integer)");

    let mass = |value, unit| format!("{{'value':{value},'system':'http://unitsofmeasure.org','code':'{unit}'}}");
    let rules = Rules::rows("Observation", &format!("value[x] 'maxValueQuantity':{}", mass(2, "kg")));
    rules.accepts(&format!("'valueQuantity':{}", mass(2000, "g")));
    rules.refuses(&format!("'valueQuantity':{}", mass(2001, "g")), Primitive, "value.ofType(Quantity)");
    rules.notes(&format!("'valueQuantity':{}", mass(1, "m")), "cannot be compared");
}

#[test]
fn decimal_places_and_sizes_are_bounded_by_extensions() {
    let places = "'extension':[{'url':'core:maxDecimalPlaces','valueInteger':1}]";
    for rows in [format!("value[x] {places}"), format!("valueQuantity.value {places}")] {
        let rules = Rules::rows("Observation", &rows);
        rules.accepts("'valueQuantity':{'value':12.5}");
        rules.accepts("'valueQuantity':{'value':125}");
        rules.breaks("'valueQuantity':{'value':12.50}", "maxDecimalPlaces");
    }
    let rules = Rules::rows("Patient", "photo 'extension':[{'url':'core:maxSize','valueDecimal':2}]");
    rules.accepts("'photo':[{'contentType':'image/png','data':'AAA='},{'size':2}]");
    rules.breaks("'photo':[{'contentType':'image/png','data':'AAAA'}]", "maxSize");
    rules.breaks("'photo':[{'size':3}]", "maxSize");
}

#[test]
fn a_regular_expression_on_one_type_of_a_choice_spares_the_others() {
    let string = "{'code':'string','extension':[{'url':'core:regex','valueString':'[a-z]+'}]}";
    let rules = Rules::rows("Observation", &format!("value[x] 'type':[{string},{{'code':'integer'}}]"));
    rules.accepts("'valueInteger':1");
    rules.accepts("'valueString':'a'");
    rules.refuses("'valueString':'a1'", Primitive, "value.ofType(string)");
}

#[test]
fn a_profile_says_whether_extensions_may_stand_in_for_a_value() {
    let rows = "gender 'mustHaveValue':true\nbirthDate 'valueAlternatives':['urn:why']";
    let rules = Rules::r5("Patient", &[profile("p", "Patient", rows), profile("why", "Extension", "")]);
    let why = "{'extension':[{'url':'urn:why','valueCode':'a'}]}";
    rules.accepts(&format!("'gender':'other','_birthDate':{why}"));
    rules.breaks(&format!("'_gender':{why}"), "mustHaveValue");
    rules.breaks(&format!("'_birthDate':{}", why.replace("why", "other")), "valueAlternatives");
}

#[test]
fn a_choice_allows_just_the_types_named_and_not_those_derived_from_them() {
    let rules = Rules::rows("Parameters", "parameter.value[x] 'type':[{'code':'Quantity'},{'code':'string'}]");
    rules.accepts("'parameter':[{'name':'a','valueString':'b'}]");
    rules.refuses("'parameter':[{'name':'a','valueCode':'b'}]", Structure, "parameter[0].value.ofType(code)");
    rules.refuses("'parameter':[{'name':'a','valueAge':{'unit':'a'}}]", Structure, "parameter[0].value.ofType(Age)");
}

#[test]
fn a_value_must_meet_one_of_its_datatype_profiles() {
    let patient = profile("p", "Patient", "name 'type':[{'code':'HumanName','profile':['urn:text','urn:family']}]");
    let others = ["text", "family"].map(|name| profile(name, "HumanName", &format!("{name} 'min':1")));
    let rules = Rules::r4("Patient", &[&[patient][..], &others].concat());
    rules.accepts("'name':[{'text':'a'},{'family':'b'}]");
    rules.refuses("'name':[{'given':['a']}]", Structure, "name[0]");
}

#[test]
fn a_constrained_period_still_keeps_per_1() {
    let rules = Rules::rows("Patient", "name.period.start 'min':1");
    rules.accepts("'name':[{'period':{'start':'2020','end':'2021'}}]");
    rules.breaks("'name':[{'period':{'start':'2021','end':'2020'}}]", "per-1");
}

#[test]
fn rules_come_through_a_chain_of_parents_and_from_imposed_profiles() {
    let invariant = "'constraint':[{'key':'a-1','severity':'error','expression':'active'}]";
    for name in ["imposeProfile", "dependencies", "additionalBase"] {
        let imposes =
            format!("'extension':[{{'url':'core:structuredefinition-{name}','valueCanonical':'urn:imposed'}}]");
        let rules = Rules::r4(
            "Patient",
            &[
                with(&profile("p", "Patient", ""), "'baseDefinition':'urn:parent'"),
                with(&profile("parent", "Patient", ""), &format!("'baseDefinition':'urn:first',{imposes}")),
                profile("first", "Patient", &format!(". {invariant}")),
                profile("imposed", "Patient", "gender 'min':1"),
            ],
        );
        rules.accepts("'gender':'other','active':true");
        rules.breaks("'gender':'other','active':false", "a-1");
        rules.breaks("'gender':'other'", "a-1");
        rules.refuses("'active':true", Cardinality, "gender");
    }
}

#[test]
fn what_cannot_be_enforced_is_noted_and_the_rest_is_enforced() {
    let rows = "identifier 'constraint':[{'key':'a-1','expression':'(('}]
        subject 'type':[{'code':'Reference','profile':['urn:missing']}]
        value[x].value 'maxValueDecimal':1
        issued 'max':'0'";
    let rules = Rules::rows("Observation", rows);
    rules.notes("'identifier':[{'value':'a'}]", "a-1 is not valid FHIRPath");
    rules.notes("'subject':{'display':'a'}", "urn:missing was not loaded");
    rules.notes("'valueQuantity':{'value':2}", "which type");
    rules.refuses("'issued':'2020-01-01T00:00:00Z'", Cardinality, "issued");
}

#[test]
fn a_looser_cardinality_stops_the_generator_but_data_is_checked_against_the_parent() {
    let child =
        with(&profile("p", "Patient", "name 'min':0,'max':'*'\ngender 'min':1"), "'baseDefinition':'urn:parent'");
    let definitions = [child, profile("parent", "Patient", "name 'min':1,'max':'1'")];
    let error = resolve(FhirVersion::R4, &definitions, false).errors[0].to_string();
    assert!(["0.json", "Patient.name", "looser"].iter().all(|words| error.contains(words)), "{error}");

    let rules = Rules::of(FhirVersion::R4, "Patient", &resolve(FhirVersion::R4, &definitions, true));
    rules.refuses("'name':[{'text':'a'}]", Cardinality, "gender");
    rules.refuses("'gender':'other'", Cardinality, "name");
    rules.refuses("'gender':'other','name':[{'text':'a'},{'text':'b'}]", Cardinality, "name");
}
