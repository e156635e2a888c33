//! A QuestionnaireResponse against its Questionnaire.

use wof_fhir_models::IssueKind::{self, Answer};
use wof_fhir_models::Severity;
use wof_fhir_models::prelude::*;

use super::{Rules, quoted};

const SDC: &str = "http://hl7.org/fhir/uv/sdc/StructureDefinition/sdc-questionnaire";

fn questionnaire(more: &str, items: &str) -> String {
    format!("{{'resourceType':'Questionnaire','id':'q','url':'urn:q','status':'active',{more}'item':[{items}]}}")
}

/// Checks responses against a loaded Questionnaire with these items.
fn loaded(items: &str) -> Rules {
    Rules::r4("QuestionnaireResponse", &[questionnaire("", items)])
}

fn completed(items: &str) -> String {
    format!("'questionnaire':'urn:q','status':'completed'{}", if items.is_empty() { "" } else { ",'item':[@]" })
        .replace('@', items)
}

/// An item with one answer for each value, such as `'valueString':'x'`.
fn answered(link_id: &str, values: &[&str]) -> String {
    format!("{{'linkId':'{link_id}','answer':[{{{}}}]}}", values.join("},{"))
}

const TEXT: &str = "'valueString':'x'";
const YES: &str = "'valueBoolean':true";
const NO: &str = "'valueBoolean':false";

#[test]
fn items_are_known_and_in_their_place_and_order() {
    let rules = loaded(
        "{'linkId':'a','type':'string','item':[{'linkId':'a1','type':'string'}]},
         {'linkId':'g','type':'group','item':[{'linkId':'g1','type':'string'}]}",
    );
    let (a, a1, g1) = (answered("a", &[TEXT]), answered("a1", &[TEXT]), answered("g1", &[TEXT]));
    let group = format!("{{'linkId':'g','item':[{g1}]}}");
    rules.accepts(&completed(&format!("{},{group}", answered("a", &[&format!("{TEXT},'item':[{a1}]")]))));
    rules.refuses(&completed(&answered("b", &[TEXT])), Answer, "item[0].linkId");
    rules.refuses(&completed(&g1), Answer, "item[0].linkId");
    rules.refuses(
        &completed(&answered("a", &[&format!("{TEXT},'item':[{g1}]")])),
        Answer,
        "item[0].answer[0].item[0].linkId",
    );
    rules.refuses(&completed(&format!("{group},{a}")), Answer, "item[1]");
    rules.refuses(&completed(&format!("{group},{group}")), Answer, "item[0]");
    rules.refuses(&completed(&format!("{{'linkId':'a','item':[{a1}]}}")), Answer, "item[0].item");
    rules.refuses(&completed(&answered("g", &[TEXT])), Answer, "item[0].answer");
    rules.refuses(&completed(&answered("a", &[TEXT, TEXT])), Answer, "item[0].answer[1]");
}

#[test]
fn a_required_item_may_be_missing_only_until_the_response_is_completed() {
    let rules = loaded("{'linkId':'a','type':'string','required':true}");
    rules.refuses(&completed(""), Answer, "");
    rules.refuses(&completed("{'linkId':'a'}"), Answer, "item[0]");
    let draft = rules.report(&completed("").replace("completed", "in-progress"));
    assert!(draft.is_valid() && draft.issues().iter().any(|i| (i.kind(), i.severity()) == (Answer, Severity::Warning)));
}

#[test]
fn an_answer_keeps_its_type_options_and_bounds() {
    let extension = |name: &str, value: &str| format!("'extension':[{{'url':'{name}',{value}}}]");
    let amount = |value, code| {
        format!("'valueQuantity':{{'value':{value},'system':'http://unitsofmeasure.org','code':'{code}'}}")
    };
    let code = |code| format!("'valueCoding':{{'system':'urn:s','code':'{code}'}}");
    let file = |ty, data| format!("'valueAttachment':{{'contentType':'{ty}','data':'{data}'}}");
    let to = |target| format!("'valueReference':{{'reference':'{target}'}}");
    let (metres, none) = ("'valueCoding':{'system':'http://unitsofmeasure.org','code':'m'}", "'prefix':'-'".to_owned());
    let cases: [(&str, String, &str, &str); 15] = [
        ("boolean", none.clone(), YES, TEXT),
        ("reference", none, &to("Patient/1"), &to("Chicken/1")),
        ("choice", format!("'answerOption':[{{{}}}]", code("a")), &code("a"), &code("b")),
        ("choice", format!("'answerOption':[{{{}}}]", code("a")), &code("a"), TEXT),
        ("open-choice", format!("'answerOption':[{{{}}}]", code("a")), TEXT, &code("b")),
        ("string", "'maxLength':1".into(), "'valueString':'å'", "'valueString':'ab'"),
        ("string", extension("core:minLength", "'valueInteger':2"), "'valueString':'ab'", TEXT),
        ("string", extension("core:regex", "'valueString':'[0-9]+'"), "'valueString':'12'", "'valueString':'12a'"),
        ("date", extension("core:minValue", "'valueDate':'2020'"), "'valueDate':'2020-01-01'", "'valueDate':'2019'"),
        (
            "decimal",
            extension("core:maxDecimalPlaces", "'valueInteger':1"),
            "'valueDecimal':1.5",
            "'valueDecimal':1.50",
        ),
        (
            "quantity",
            extension(&format!("{SDC}-maxQuantity"), &amount(1, "km")),
            &amount(1000, "m"),
            &amount(1001, "m"),
        ),
        ("quantity", extension("core:questionnaire-unitOption", metres), &amount(1, "m"), &amount(1, "km")),
        (
            "attachment",
            extension("core:mimeType", "'valueCode':'image/png'"),
            &file("image/png", "YWJj"),
            &file("image/gif", "YWJj"),
        ),
        (
            "attachment",
            extension("core:maxSize", "'valueDecimal':2"),
            &file("image/png", "YWI="),
            &file("image/png", "YWJj"),
        ),
        (
            "reference",
            extension("core:questionnaire-referenceResource", "'valueCode':'Group'"),
            &to("Group/1"),
            &to("Patient/1"),
        ),
    ];
    for (ty, rule, good, bad) in cases {
        let rules = loaded(&format!("{{'linkId':'a','type':'{ty}',{rule}}}"));
        rules.accepts(&completed(&answered("a", &[good])));
        let report = rules.report(&completed(&answered("a", &[bad])));
        let errors: Vec<_> =
            report.errors().map(|error| (error.kind(), error.path().contains(".answer[0].value"))).collect();
        assert_eq!(errors, [(Answer, true)], "{rule}: {report}");
    }
}

#[test]
fn an_answer_is_in_its_value_set_whether_that_is_loaded_or_contained() {
    let own = "'contained':[{'resourceType':'ValueSet','id':'v','status':'active',
        'compose':{'include':[{'system':'urn:s','concept':[{'code':'a'}]}]}}],";
    let items = "{'linkId':'own','type':'choice','answerValueSet':'#v'},
        {'linkId':'core','type':'choice','answerValueSet':'http://hl7.org/fhir/ValueSet/administrative-gender'},
        {'linkId':'other','type':'choice','answerValueSet':'urn:unknown'}";
    let rules = Rules::r4("QuestionnaireResponse", &[questionnaire(own, items)]);
    let picked = |link_id, system: &str, code: &str| {
        completed(&answered(link_id, &[&format!("'valueCoding':{{'system':'{system}','code':'{code}'}}")]))
    };
    rules.accepts(&picked("own", "urn:s", "a"));
    rules.accepts(&picked("core", "http://hl7.org/fhir/administrative-gender", "other"));
    rules.refuses(&picked("own", "urn:s", "b"), Answer, "item[0].answer[0].value.ofType(Coding)");
    rules.refuses(&picked("core", "urn:s", "a"), Answer, "item[0].answer[0].value.ofType(Coding)");
    rules.notes(&picked("other", "urn:s", "a"), "urn:unknown");
}

#[test]
fn the_display_of_an_answer_is_its_codes_unless_the_value_set_has_its_own() {
    const GENDER: &str = "http://hl7.org/fhir/administrative-gender";
    let translated = format!(
        "{{'resourceType':'ValueSet','url':'urn:v','status':'active',
        'compose':{{'include':[{{'system':'{GENDER}','concept':[{{'code':'other','display':'Annat'}}]}}]}}}}"
    );
    let items =
        "{'linkId':'core','type':'choice','answerValueSet':'http://hl7.org/fhir/ValueSet/administrative-gender'},
        {'linkId':'own','type':'choice','answerValueSet':'urn:v'}";
    let rules = Rules::r4("QuestionnaireResponse", &[questionnaire("", items), translated]);
    let shown = |link_id, display: &str| {
        let coding = format!("'valueCoding':{{'system':'{GENDER}','code':'other','display':'{display}'}}");
        completed(&answered(link_id, &[&coding]))
    };
    rules.accepts(&shown("core", "Other"));
    rules.accepts(&shown("own", "Annat"));
    rules.refuses(&shown("core", "Female"), Answer, "item[0].answer[0].value.ofType(Coding).display");
}

#[test]
fn an_enabling_expression_may_be_a_string_in_the_older_extension() {
    let rules = loaded(
        "{'linkId':'a','type':'boolean'},{'linkId':'b','type':'string','extension':[{
        'url':'http://phr.kanta.fi/StructureDefinition/fiphr-ext-questionnaire-enablewhen',
        'valueString':'QuestionnaireResponse.item.where(linkId = `a`).answer.value'}]}",
    );
    let both = |a| completed(&[answered("a", &[a]), answered("b", &[TEXT])].join(","));
    rules.accepts(&both(YES));
    rules.refuses(&both(NO), Answer, "item[1]");
}

const FOLLOW_UP: &str = "{'linkId':'g','type':'group','repeats':true,'item':[{'linkId':'a','type':'boolean'},
    {'linkId':'b','type':'string','required':true,'enableWhen':[{'question':'a','operator':'=','answerBoolean':true}]}]}";

fn group(a: &str, has_b: bool) -> String {
    let b = if has_b { format!(",{}", answered("b", &[TEXT])) } else { String::new() };
    format!("{{'linkId':'g','item':[{}{b}]}}", answered("a", &[a]))
}

#[test]
fn enable_when_looks_at_the_answers_in_its_own_repetition_of_a_group() {
    let rules = loaded(FOLLOW_UP);
    rules.accepts(&completed(&[group(YES, true), group(NO, false)].join(",")));
    rules.refuses(&completed(&[group(YES, true), group(NO, true)].join(",")), Answer, "item[1].item[1]");
    rules.refuses(&completed(&[group(NO, false), group(YES, false)].join(",")), Answer, "item[1]");
}

#[test]
fn an_expression_enables_an_item_and_one_that_needs_outside_data_is_noted() {
    let expression = |name: &str, text: &str| {
        format!("'valueExpression':{{{name}'language':'text/fhirpath','expression':'{text}'}}")
    };
    let item = |id, text| {
        format!(
            "{{'linkId':'{id}','type':'string','extension':[{{'url':'{SDC}-enableWhenExpression',{}}}]}}",
            expression("", text)
        )
    };
    let variable = expression("'name':'first',", "%resource.item.where(linkId = `a`).answer.value");
    let variable = format!("'extension':[{{'url':'core:variable',{variable}}}],");
    let items = format!("{{'linkId':'a','type':'boolean'}},{},{}", item("b", "%first"), item("c", "%patient.active"));
    let rules = Rules::r4("QuestionnaireResponse", &[questionnaire(&variable, &items)]);
    let both = |a, other| completed(&[answered("a", &[a]), answered(other, &[TEXT])].join(","));
    rules.accepts(&both(YES, "b"));
    rules.refuses(&both(NO, "b"), Answer, "item[1]");
    rules.notes(&both(NO, "c"), "enabled");
}

#[test]
fn the_questionnaire_may_be_contained_or_in_the_bundle_and_else_is_noted() {
    let (form, wrong) = (questionnaire("", "{'linkId':'a','type':'boolean'}"), completed(&answered("a", &[TEXT])));
    let (rules, place) = (Rules::core("QuestionnaireResponse"), "item[0].answer[0].value.ofType(string)");
    rules.notes(&wrong, "Questionnaire urn:q was not loaded");
    rules.refuses(&format!("'contained':[{form}],{}", wrong.replace("urn:q", "#q")), Answer, place);
    let response = format!("{{'resourceType':'QuestionnaireResponse',{wrong}}}");
    let entries =
        format!("'entry':[{{'fullUrl':'urn:a','resource':{response}}},{{'fullUrl':'urn:b','resource':{form}}}]");
    Rules::core("Bundle").refuses(&entries, Answer, &format!("entry[0].resource.{place}"));
}

fn passed(items: &str, answers: &str) -> Report {
    let form = r4::Questionnaire::from_json(&quoted(&questionnaire("", items))).unwrap();
    let response = format!("{{'resourceType':'QuestionnaireResponse',{}}}", completed(answers));
    r4::QuestionnaireResponse::from_json(&quoted(&response)).unwrap().validate_answers(&form)
}

#[test]
fn a_library_user_passes_the_questionnaire() {
    assert!(passed(FOLLOW_UP, &group(YES, true)).is_valid());
    assert_eq!(passed(FOLLOW_UP, &group(YES, false)).errors().map(|error| error.kind()).collect::<Vec<_>>(), [Answer]);
    let patient = r4::Patient::default();
    assert_eq!(
        patient.validate_answers(&patient).errors().map(|e| e.kind()).collect::<Vec<_>>(),
        [IssueKind::Structure]
    );
}

/// Looking at each answer again for each group would take 400 million steps, and end at the limit on work.
#[test]
fn many_repetitions_that_depend_on_many_answers_are_linear_work() {
    const MANY: usize = 20_000;
    let items = "{'linkId':'a','type':'boolean','repeats':true},{'linkId':'g','type':'group','repeats':true,'item':[
        {'linkId':'b','type':'string','enableWhen':[{'question':'a','operator':'=','answerBoolean':true}]}]}";
    let first = answered("a", &[vec![NO; MANY], vec![YES]].concat());
    let groups = vec![format!("{{'linkId':'g','item':[{}]}}", answered("b", &[TEXT])); MANY].join(",");
    let report = passed(items, &format!("{first},{groups}"));
    assert!(report.is_valid(), "{report}");
}

#[test]
fn another_text_than_the_questions_is_a_warning() {
    let rules = loaded("{'linkId':'a','text':'Why?','type':'string'}");
    let warnings = |text: &str| {
        let report = rules.report(&completed(&format!("{{'linkId':'a','text':'{text}'}}")));
        assert!(report.is_valid(), "{report}");
        report.issues().iter().filter(|issue| issue.kind() == Answer).count()
    };
    assert_eq!([warnings("Why?"), warnings("How?")], [0, 1]);
}

/// A search of the items for each condition would take 10^9 steps.
#[test]
fn a_condition_names_another_item_that_is_not_within_its_own() {
    const MANY: usize = 40_000;
    let item = |id: &str, question: &str| {
        let condition = format!("{{'question':'{question}','operator':'exists','answerBoolean':true}}");
        format!(
            "{{'linkId':'{id}','type':'string','enableWhen':[{condition}],'item':[{{'linkId':'{id}.1','type':'url'}}]}}"
        )
    };
    let form = |items: &str| format!("'status':'draft','item':[{{'linkId':'first','type':'url'}},{items}]");
    let rules = Rules::core("Questionnaire");
    for question in ["none", "a", "a.1"] {
        rules.refuses(&form(&item("a", question)), Answer, "item[1].enableWhen[0].question");
    }
    let ring: Vec<_> = (0..MANY).map(|at| item(&at.to_string(), &format!("{}.1", (at + 1) % MANY))).collect();
    rules.accepts(&form(&ring.join(",")));
}

/// Reading the Questionnaire again for each response would take 10^8 steps.
#[test]
fn many_responses_in_a_bundle_share_one_long_questionnaire() {
    const MANY: usize = 10_000;
    let items: Vec<_> = (0..MANY).map(|at| format!("{{'linkId':'{at}','type':'boolean'}}")).collect();
    let response = |at: usize| {
        let answers = completed(&answered(&at.to_string(), &[YES]));
        format!("{{'fullUrl':'urn:r{at}','resource':{{'resourceType':'QuestionnaireResponse',{answers}}}}},")
    };
    let (responses, form) = ((0..=MANY).map(response).collect::<String>(), questionnaire("", &items.join(",")));
    let entries = format!("'entry':[{responses}{{'fullUrl':'urn:form','resource':{form}}}]");
    Rules::core("Bundle").refuses(&entries, Answer, &format!("entry[{MANY}].resource.item[0].linkId"));
}
