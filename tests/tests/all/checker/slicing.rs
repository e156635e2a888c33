//! Each kind of discriminator, of path and of slicing rule.

use wof_fhir_models::IssueKind::{Cardinality, Pattern, Primitive, Slicing, Structure};

use super::{Rules, profile, sliced, with};

const A: &str = "{'system':'urn:a','value':'1'}";
const B: &str = "{'system':'urn:b','value':'1'}";
const OTHER: &str = "{'system':'urn:other','value':'1'}";

fn identifiers(items: &[&str]) -> String {
    format!("'identifier':[{}]", items.join(","))
}

/// A profile with the identifier slices `a`, which is mandatory, and `b`.
fn by_system(name: &str, slicing: &str, more: &str) -> String {
    let rows = "identifier:a 'min':1,'max':'2'
        identifier:a.system 'fixedUri':'urn:a'
        identifier:a.value 'min':1
        identifier:b
        identifier:b.system 'fixedUri':'urn:b'";
    profile(name, "Patient", &format!("identifier {}\n{rows}\n{more}", sliced("value:system", slicing)))
}

#[test]
fn a_value_puts_an_item_in_a_slice_whose_rules_it_must_then_keep() {
    let rules = Rules::r4("Patient", &[by_system("p", "", "")]);
    rules.accepts(&identifiers(&[OTHER, B, A]));
    rules.refuses("", Cardinality, "identifier:a");
    rules.refuses(&identifiers(&[B]), Cardinality, "identifier:a");
    rules.refuses(&identifiers(&[A, A, A]), Cardinality, "identifier:a");
    rules.refuses(&identifiers(&["{'system':'urn:a'}"]), Cardinality, "identifier:a[0].value");
}

#[test]
fn slicing_may_be_closed_open_at_the_end_or_ordered() {
    let rules = |slicing| Rules::r4("Patient", &[by_system("p", slicing, "")]);
    let (closed, at_end, ordered) = (rules("'rules':'closed'"), rules("'rules':'openAtEnd'"), rules("'ordered':true"));
    closed.accepts(&identifiers(&[B, A]));
    closed.refuses(&identifiers(&[A, OTHER]), Slicing, "identifier[1]");
    at_end.accepts(&identifiers(&[A, OTHER]));
    at_end.refuses(&identifiers(&[OTHER, A]), Slicing, "identifier[1]");
    ordered.accepts(&identifiers(&[A, OTHER, B]));
    ordered.refuses(&identifiers(&[B, A]), Slicing, "identifier[1]");
}

#[test]
fn the_default_slice_takes_what_is_in_no_other() {
    let more = "identifier:@default\nidentifier:@default.use 'min':1";
    let rules = Rules::r5("Patient", &[by_system("p", "'rules':'closed'", more)]);
    rules.accepts(&identifiers(&[A, "{'use':'old','value':'1'}"]));
    rules.refuses(&identifiers(&[A, OTHER]), Cardinality, "identifier:@default[1].use");
}

#[test]
fn a_reslice_counts_toward_its_slice_and_keeps_its_rules() {
    let rows = format!(
        "identifier:a {}\nidentifier:a/old 'min':1,'max':'1'\nidentifier:a/old.use 'fixedCode':'old'",
        sliced("value:system,value:use", "")
    );
    let child = with(&profile("p", "Patient", &rows), "'baseDefinition':'urn:parent'");
    let rules = Rules::r4("Patient", &[by_system("parent", "", ""), child]);
    let old = "{'use':'old','system':'urn:a','value':'1'}";
    rules.accepts(&identifiers(&[old]));
    rules.refuses(&identifiers(&[A]), Cardinality, "identifier:a/old");
    rules.refuses(&identifiers(&[old, A, A]), Cardinality, "identifier:a");
    rules.refuses(&identifiers(&["{'use':'old','system':'urn:a'}"]), Cardinality, "identifier:a/old[0].value");
}

#[test]
fn a_rule_for_all_slices_holds_in_each_and_outside_them() {
    let child = with(&profile("p", "Patient", "identifier.value 'maxLength':1"), "'baseDefinition':'urn:parent'");
    let rules = Rules::r4("Patient", &[by_system("parent", "", ""), child]);
    rules.accepts(&identifiers(&[A, OTHER]));
    rules.refuses(&identifiers(&["{'system':'urn:a','value':'12'}"]), Primitive, "identifier:a[0].value");
    rules.refuses(&identifiers(&[A, "{'value':'12'}"]), Primitive, "identifier[1].value");
}

#[test]
fn a_pattern_on_the_item_itself_leaves_the_rest_of_it_free() {
    let rows = "category:a 'min':1,'patternCodeableConcept':{'coding':[{'system':'urn:s'}]}";
    let rules = Rules::rows("Observation", &format!("category {}\n{rows}", sliced("pattern:$this", "")));
    rules.accepts("'category':[{'coding':[{'code':'x'},{'system':'urn:s','code':'any'}],'text':'a'}]");
    rules.refuses("'category':[{'coding':[{'system':'urn:t','code':'any'}]}]", Cardinality, "category:a");
}

#[test]
fn presence_tells_slices_apart_and_all_discriminators_must_agree() {
    let rows = "identifier:dated 'min':1
        identifier:dated.system 'fixedUri':'urn:a'
        identifier:dated.period 'min':1
        identifier:plain 'max':'1'
        identifier:plain.system 'fixedUri':'urn:a'
        identifier:plain.period 'max':'0'";
    let rules = Rules::rows("Patient", &format!("identifier {}\n{rows}", sliced("value:system,exists:period", "")));
    let dated = "{'system':'urn:a','period':{'start':'2020'}}";
    rules.accepts(&identifiers(&[A, dated]));
    rules.refuses(&identifiers(&[A, &dated.replace(":a", ":b")]), Cardinality, "identifier:dated");
    rules.refuses(&identifiers(&[A, A, dated]), Cardinality, "identifier:plain");
}

#[test]
fn a_position_tells_slices_apart() {
    let rows = "name:first 'min':1,'max':'1'\nname:first.family 'min':1\nname:rest\nname:rest.text 'min':1";
    let rules =
        Rules::r5("Patient", &[profile("p", "Patient", &format!("name {}\n{rows}", sliced("position:$this", "")))]);
    rules.accepts("'name':[{'family':'a'},{'text':'b'}]");
    rules.refuses("'name':[{'family':'a'},{'family':'b'}]", Cardinality, "name:rest[1].text");
}

#[test]
fn bundle_entries_are_told_apart_by_type_or_by_profile() {
    let rules = |by: &str| {
        let rows = "entry:a 'min':1\nentry:a.resource 'type':[{'code':'Patient','profile':['urn:active']}]";
        let bundle = profile("p", "Bundle", &format!("entry {}\n{rows}", sliced(by, "")));
        Rules::r4("Bundle", &[bundle, profile("active", "Patient", "active 'min':1")])
    };
    let (active, bare) = (
        "{'fullUrl':'urn:a','resource':{'resourceType':'Patient','active':true}}",
        "{'fullUrl':'urn:b','resource':{'resourceType':'Patient'}}",
    );
    let (by_type, by_profile) = (rules("type:resource"), rules("profile:resource"));
    by_type.accepts(&format!("'entry':[{{'fullUrl':'urn:c','resource':{{'resourceType':'Device'}}}},{active}]"));
    by_type.refuses(&format!("'entry':[{active},{bare}]"), Cardinality, "entry:a[1].resource.active");
    by_profile.accepts(&format!("'entry':[{active},{bare}]"));
    by_profile.refuses(&format!("'entry':[{bare}]"), Cardinality, "entry:a");
}

#[test]
fn a_value_that_may_meet_a_profile_that_was_not_loaded_is_in_doubt() {
    let slice = "identifier:a 'type':[{'code':'Identifier','profile':['urn:known','urn:absent']}]";
    let patient =
        profile("p", "Patient", &format!("identifier {}\n{slice}", sliced("value:system", "'rules':'closed'")));
    let rules = Rules::r4("Patient", &[patient, profile("known", "Identifier", "system 'min':1,'fixedUri':'urn:a'")]);
    assert!(rules.report(&identifiers(&[A])).is_valid());
    rules.notes(&identifiers(&[OTHER]), "slice");
}

#[test]
fn a_path_may_follow_a_reference() {
    for by in ["value:item.resolve().gender", "profile:item.resolve()"] {
        let rows = "entry:a 'min':1\nentry:a.item 'type':[{'code':'Reference','targetProfile':['urn:other']}]";
        let list = profile("p", "List", &format!("entry {}\n{rows}", sliced(by, "")));
        let rules = Rules::r4("List", &[list, profile("other", "Patient", "gender 'min':1,'fixedCode':'other'")]);
        let list =
            "'contained':[{'resourceType':'Patient','id':'a','gender':'other'}],'entry':[{'item':{'reference':'#a'}}]";
        rules.accepts(list);
        rules.refuses(&list.replace("other", "male"), Cardinality, "entry:a");
        rules.notes("'entry':[{'item':{'reference':'Patient/elsewhere'}}]", "not loaded");
    }
}

#[test]
fn a_path_may_go_through_an_extension_and_a_type() {
    let rows = "name:a 'min':1
        name:a.extension:kind 'min':1,'type':[{'code':'Extension','profile':['urn:kind']}]
        name:a.extension:kind.value[x] 'type':[{'code':'code'}],'fixedCode':'a'";
    let names = profile(
        "p",
        "Patient",
        &format!("name {}\n{rows}", sliced("value:extension(`urn:kind`).value.ofType(code)", "")),
    );
    let rules = Rules::r4("Patient", &[names, profile("kind", "Extension", "url 'fixedUri':'urn:kind'")]);
    rules.accepts("'name':[{'extension':[{'url':'urn:kind','valueCode':'a'}]}]");
    rules.refuses("'name':[{'extension':[{'url':'urn:kind','valueCode':'b'}]}]", Cardinality, "name:a");
    rules.refuses("'name':[{'extension':[{'url':'urn:kind','valueString':'a'}]}]", Cardinality, "name:a");
}

#[test]
fn any_repetition_on_a_path_may_match_and_slices_may_lie_in_slices() {
    let (outer, inner) = (sliced("value:code.coding.code", ""), sliced("value:code", ""));
    let rows = format!(
        "component {outer}
        component:a 'min':1
        component:a.code.coding {inner}
        component:a.code.coding:x 'min':1
        component:a.code.coding:x.system 'min':1
        component:a.code.coding:x.code 'fixedCode':'x'"
    );
    let rules = Rules::rows("Observation", &rows);
    let component = |second: &str| format!("'component':[{{'code':{{'coding':[{{'code':'y'}},{second}]}}}}]");
    rules.accepts(&component("{'system':'urn:s','code':'x'}"));
    rules.refuses(&component("{'system':'urn:s','code':'z'}"), Cardinality, "component:a");
    rules.refuses(&component("{'code':'x'}"), Cardinality, "component:a[0].code.coding:x[1].system");
}

#[test]
fn a_required_binding_tells_slices_apart() {
    let rows = "category:a 'min':1,'binding':{'strength':'required','valueSet':'http://hl7.org/fhir/ValueSet/observation-category'}";
    let rules = Rules::rows("Observation", &format!("category {}\n{rows}", sliced("value:$this", "")));
    let exam = "'category':[{'coding':[{'system':'http://terminology.hl7.org/CodeSystem/observation-category','code':'exam'}]}]";
    rules.accepts(exam);
    rules.refuses(&exam.replace("http://terminology.hl7.org", "urn:other"), Cardinality, "category:a");
}

#[test]
fn a_slice_of_a_choice_holds_for_its_type_alone() {
    let rows = "value[x]:valueString 'type':[{'code':'string'}],'maxLength':1";
    let rules = |more| Rules::rows("Observation", &format!("value[x] {}\n{rows}", sliced("type:$this", more)));
    let (open, closed) = (rules(""), rules("'rules':'closed'"));
    open.accepts("'valueInteger':12");
    open.refuses("'valueString':'12'", Primitive, "value.ofType(string)");
    closed.accepts("'valueString':'1'");
    closed.refuses("'valueInteger':1", Structure, "value.ofType(integer)");
}

#[test]
fn an_item_may_not_fit_two_slices() {
    let rows = "identifier:a 'patternIdentifier':{'system':'urn:a'}\nidentifier:one 'patternIdentifier':{'value':'1'}";
    let rules = Rules::rows("Patient", &format!("identifier {}\n{rows}", sliced("pattern:$this", "")));
    rules.accepts(&identifiers(&[B]));
    rules.refuses(&identifiers(&[A]), Slicing, "identifier[0]");
}

#[test]
fn a_slice_with_no_value_for_its_discriminator_is_not_checked_and_the_others_are() {
    let rules =
        Rules::r4("Patient", &[by_system("p", "'rules':'closed'", "identifier:vague\nidentifier:vague.use 'min':1")]);
    rules.notes(&identifiers(&[A, OTHER]), "`vague` cannot be told apart");
    rules.refuses(&identifiers(&[OTHER]), Cardinality, "identifier:a");
}

#[test]
fn a_type_profiles_pattern_is_a_rule_of_the_slice_and_no_part_of_its_discriminator() {
    let kinds = |codes: &[&str]| {
        let codings: Vec<_> = codes.iter().map(|code| format!("{{'system':'urn:s','code':'{code}'}}")).collect();
        format!("{{'coding':[{}]}}", codings.join(","))
    };
    let badge = profile("badge", "Identifier", &format!("type 'patternCodeableConcept':{}", kinds(&["badge"])));
    let rows = format!(
        "identifier {}\nidentifier:staff 'type':[{{'code':'Identifier','profile':['urn:badge']}}]
        identifier:staff.type 'patternCodeableConcept':{}",
        sliced("pattern:type", ""),
        kinds(&["staff"])
    );
    let rules = Rules::r4("Patient", &[profile("p", "Patient", &rows), badge]);
    let typed = |codes| format!("'identifier':[{{'type':{}}}]", kinds(codes));
    rules.accepts(&typed(&["staff", "badge"]));
    rules.accepts(&typed(&["visitor"]));
    rules.refuses(&typed(&["staff"]), Pattern, "identifier:staff[0].type");
}

#[test]
fn a_discriminator_may_name_a_type_with_as() {
    let rows = format!(
        "component {}\ncomponent:high\ncomponent:high.value[x] 'type':[{{'code':'Quantity'}}]
        component:high.value[x].unit 'fixedString':'high'\ncomponent:high.interpretation 'min':1",
        sliced("value:(value as Quantity).unit", "")
    );
    let rules = Rules::rows("Observation", &rows);
    let component = |unit| format!("'component':[{{'code':{{'text':'a'}},'valueQuantity':{{'unit':'{unit}'}}}}]");
    rules.accepts(&component("low"));
    rules.refuses(&component("high"), Cardinality, "component:high[0].interpretation");
}

#[test]
fn a_type_slice_with_no_slicing_closes_its_choice() {
    let slice = "value[x]:valueBoolean 'type':[{'code':'boolean'}]";
    let implied = Rules::rows("Observation", slice);
    implied.accepts("'valueBoolean':true");
    implied.refuses("'valueString':'a'", Structure, "value.ofType(string)");
    let open = format!("value[x] {}\n{slice}", sliced("type:$this", "'rules':'open'"));
    Rules::rows("Observation", &open).accepts("'valueString':'a'");
}
