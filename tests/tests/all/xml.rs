//! What is particular to XML: namespaces, well-formedness, narrative, and the official examples.

use wof_fhir_models::IssueKind::{Narrative, Primitive, Structure, Syntax};
use wof_fhir_models::prelude::*;
use wof_fhir_models::{BaseType, Reader};

use crate::faults::{assert_fault, json, read, xml};
use crate::official::examples;

const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// Gives the number of examples.
fn through_xml<T: BaseType + PartialEq>(package: &str) -> usize {
    let each = examples(package).enumerate().map(|(number, (name, text))| {
        // A few are invalid; what is wrong with them must come back unchanged too.
        let (value, faults) = Reader::new().json_lenient::<T>(&text).unwrap();
        let xml = if number % 2 == 0 { value.to_xml() } else { value.to_xml_pretty() };
        let (back, report) =
            Reader::new().xml_lenient::<T>(&xml.unwrap_or_else(|why| panic!("{name}: {why}"))).unwrap();
        assert!(back == value, "{name} changed");
        assert_eq!(report.is_valid(), faults.is_valid(), "{name}: {report}{faults}");
    });
    each.fold(0, |count, ()| count + 1)
}

#[test]
fn a_carriage_return_in_an_attribute_of_a_narrative_survives() {
    let div = format!("<div xmlns='{XHTML}'><a title=\"a'\rb\" id='\r'>c</a></div>");
    let narrative = r4::Narrative::new(r4::codes::NarrativeStatus::Generated, div.as_str());
    let patient = r4::Patient::default().with_text(narrative);
    assert_eq!(r4::Patient::from_xml(&patient.to_xml().unwrap()), Ok(patient));
}

#[test]
fn official_r4_examples_come_back_from_xml_unchanged() {
    assert_eq!(through_xml::<r4::Resource>("hl7.fhir.r4.examples"), 5306);
}

#[test]
fn official_r4b_examples_come_back_from_xml_unchanged() {
    assert_eq!(through_xml::<r4b::Resource>("hl7.fhir.r4b.examples"), 2840);
}

#[test]
fn official_r5_examples_come_back_from_xml_unchanged() {
    assert_eq!(through_xml::<r5::Resource>("hl7.fhir.r5.examples"), 2822);
}

#[test]
fn pretty_xml_has_an_element_a_line() {
    let value = read(&json("Patient", r#""contained":[{"resourceType":"Patient"}],"name":[{"id":"n","text":"a"}]"#));
    let expected = r#"<?xml version="1.0" encoding="UTF-8"?>
<Patient xmlns="http://hl7.org/fhir">
  <contained>
    <Patient/>
  </contained>
  <name id="n">
    <text value="a"/>
  </name>
</Patient>"#;
    assert_eq!(value.unwrap().to_xml_pretty().unwrap(), expected);
}

#[test]
fn what_is_empty_is_not_written() {
    let patient = r4::Patient::default().with_name(r4::HumanName::default().with_text(""));
    assert!(patient.to_xml_pretty().unwrap().ends_with("\n<Patient xmlns=\"http://hl7.org/fhir\"/>"));
}

#[test]
fn any_spelling_of_a_document_gives_the_same_value() {
    let expected = read(&json("Patient", r#""name":[{"text":"a & b"}]"#)).unwrap();
    for text in [
        r#"<f:Patient xmlns:f="http://hl7.org/fhir"><f:name><f:text value="a &amp; b"/></f:name></f:Patient>"#,
        r#"<f:Patient xmlns:f="http://hl7.org/fhir" xmlns="urn:x"><name xmlns="http://hl7.org/fhir"><text value = 'a&#32;&#x26; b' ></text ></name></f:Patient>"#,
        "<?xml version='1.0' encoding='utf-8' standalone='yes'?>\r\n<?xml-stylesheet href='a'?><!-- a -->\r\n\
         <Patient xmlns='http://hl7.org/fhir'><!-- <b> --><name><![CDATA[ ]]>&#10;<text value='a\r\n&amp;\tb'/></name></Patient><!-- c -->\r\n",
        r#"<Patient xmlns="http://hl7.org/fhir" xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:schemaLocation="a b"><name><text value="a &amp; b"/></name></Patient>"#,
    ] {
        assert_eq!(read(text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn the_shape_of_fhir_xml_is_enforced() {
    for (children, path, words) in [
        (r#"<gender value="male"/><active value="true"/>"#, "Patient.active", "comes before `gender`"),
        (r#"<name id="a"/><gender value="male"/><name id="b"/>"#, "Patient.name", "out of order"),
        (r#"<active value="true" colour="red"/>"#, "Patient.active", "no attribute `colour`"),
        (r#"<active value="true" xml:lang="en"/>"#, "Patient.active", "no attribute `xml:lang`"),
        (r#"<active xmlns:f="http://hl7.org/fhir" f:value="true"/>"#, "Patient.active", "no attribute `f:value`"),
        (r#"<active value="true" schemaLocation="a"/>"#, "Patient.active", "no attribute"),
        (r#"<name value="a"/>"#, "Patient.name[0]", "only a primitive"),
        (r#"<name text="a"/>"#, "Patient.name[0]", "as a child element"),
        (r#"<name><id value="a"/></name>"#, "Patient.name[0].id", "is an attribute"),
        (r#"<active><value value="true"/></active>"#, "Patient.active.value", "no element"),
        (r#"<_active id="a"/>"#, "Patient._active", "no element"),
        ("<active>true</active>", "Patient.active", "only in narrative"),
        ("a &amp; <![CDATA[b]]>", "Patient", "only in narrative"),
        ("\u{a0}", "Patient", "only in narrative"),
        (r#"<active xmlns="urn:x" value="true"/>"#, "Patient.active", "not in FHIR's namespace"),
        (r#"<active xmlns="" value="true"/>"#, "Patient.active", "not in FHIR's namespace"),
        ("<contained/>", "Patient.contained[0]", "expected a resource"),
        ("<contained><Patient/><Patient/></contained>", "Patient.contained[0]", "one resource only"),
        (r#"<contained id="a"><Patient/></contained>"#, "Patient.contained[0]", "no attribute `id`"),
        (r#"<contained><Patient id="a"/></contained>"#, "Patient.contained[0]", "as a child element"),
        (r#"<contained><Patient xmlns="urn:x"/></contained>"#, "Patient.contained[0]", "namespace"),
    ] {
        assert_fault(read(&xml("Patient", children)), Structure, path, words);
    }
    assert_fault(read(r#"<Patient><id value="a"/></Patient>"#), Structure, "Patient", "needs xmlns");
}

#[test]
fn a_value_is_not_trimmed_or_coerced() {
    for (name, value) in [("active", " true"), ("active", "1"), ("active", "True"), ("birthDate", "1976 ")] {
        let report = read(&xml("Patient", &format!(r#"<{name} value="{value}"/>"#))).unwrap_err();
        assert_eq!(report.issues()[0].kind(), Primitive);
    }
}

#[test]
fn what_is_not_well_formed_is_refused() {
    let inside = [
        ("<name></nome>", "end tag"),
        (r#"<id value="a" value="b"/>"#, "given twice"),
        ("<id value=a/>", "in plain quotes"),
        (r#"<name id="a"xmlns="http://hl7.org/fhir"/>"#, "expected a space"),
        (r#"<name id="a<b"/>"#, "cannot hold `<`"),
        (r#"<name id="a & b"/>"#, "&amp;"),
        (r#"<name id="&nbsp;"/>"#, "knows only"),
        (r#"<name id="&#xD800;"/>"#, "knows only"),
        (r#"<name id="&#x1D;"/>"#, "control character"),
        (r#"<name id="&#xFFFF;"/>"#, "control character"),
        ("<!-- \u{b} -->", "control character"),
        ("&reg;", "knows only"),
        ("&", "knows only"),
        ("]]>", "`]]>`"),
        ("<!-- a -- b -->", "`--`"),
        ("<f:id/>", "not declared"),
        (r#"<name f:id="a"/>"#, "not declared"),
        (r#"<name xmlns:f="urn:x" id="a"/><f:name/>"#, "not declared"),
        ("< id/>", "element's name"),
        ("<1/>", "element's name"),
        (r#"<?xml version="1.0"?>"#, "very first"),
    ];
    let patient = xml("Patient", "");
    let whole = [
        (String::new(), "empty"),
        ("{}".into(), "this is JSON"),
        ("<!-- a -->".into(), "no root"),
        (patient.replace("</Patient>", ""), "cut off"),
        (format!("{patient}{patient}"), "second element"),
        (format!("{patient}a"), "outside the root"),
        (format!("\u{feff}\u{feff}{patient}"), "starts with `<`"),
        (format!(r#"<?xml encoding="UTF-8"?>{patient}"#), "version"),
    ];
    for (text, words) in inside.map(|(children, words)| (xml("Patient", children), words)).into_iter().chain(whole) {
        assert_fault(r4::Patient::from_xml(&text), Syntax, "", words);
    }
}

#[test]
fn an_encoding_other_than_utf_8_is_refused() {
    let text = format!(r#"<?xml version="1.0" encoding="ISO-8859-1"?>{}"#, xml("Patient", ""));
    assert_fault(read(&text), Syntax, "Patient", "always UTF-8");
}

#[test]
fn a_doctype_is_refused_even_leniently() {
    for doctype in ["<!DOCTYPE Patient>", r#"<!DOCTYPE Patient [<!ENTITY a "b">]>"#, r#"<!doctype a SYSTEM "a.dtd">"#] {
        let text = format!("{doctype}{}", xml("Patient", r#"<id value="&a;"/>"#));
        assert_fault(read(&text), Syntax, "", "DOCTYPE");
        assert_fault(Reader::new().xml_lenient::<r4::Patient>(&text), Syntax, "", "DOCTYPE");
    }
}

fn with_narrative(div: &str) -> r4::Patient {
    r4::Patient::default().with_text(r4::Narrative::new(r4::codes::NarrativeStatus::Generated, div))
}

fn in_document(div: &str) -> String {
    let children = format!(r#"<text><status value="generated"/>{div}</text>"#);
    format!(r#"<Patient xmlns="http://hl7.org/fhir" xmlns:h="{XHTML}" xmlns:l="urn:link">{children}</Patient>"#)
}

#[test]
fn narrative_comes_back_letter_for_letter() {
    let div = format!(
        "<div xmlns='{XHTML}' xml:lang=\"en\">\n\t<pre >a\r\nb\r&#160;&lt;<![CDATA[<&]]></pre><!-- c --><br/><p></p> </div>"
    );
    let patient = with_narrative(&div);
    for text in [patient.to_xml().unwrap(), patient.to_xml_pretty().unwrap()] {
        assert!(!text.contains('\r'), "a parser would turn it into a line feed");
        assert_eq!(r4::Patient::from_xml(&text).unwrap(), patient);
    }
}

#[test]
fn narrative_is_read_as_xhtml_that_stands_alone() {
    for (div, expected) in [
        (r#"<h:div class="a"><h:p>b<h:br/></h:p></h:div>"#, r#"<div xmlns="@" class="a"><p>b<br/></p></div>"#),
        (r#"<n:div xmlns:n="@"><n:p>a</n:p></n:div>"#, r#"<div xmlns="@"><p>a</p></div>"#),
        (r#"<div xmlns="@"><a l:href="b"/></div>"#, r#"<div xmlns="@"><a xmlns:l="urn:link" l:href="b"/></div>"#),
        ("<h:div><p>a</p></h:div>", r#"<div xmlns="@"><p xmlns="http://hl7.org/fhir">a</p></div>"#),
        ("<div xmlns=\"@\">a\r\nb\rc</div>", "<div xmlns=\"@\">a\nb\nc</div>"),
    ] {
        let patient = r4::Patient::from_xml(&in_document(&div.replace('@', XHTML))).unwrap();
        assert_eq!(patient, with_narrative(&expected.replace('@', XHTML)));
    }
    assert_fault(read(&in_document("<div>a</div>")), Narrative, "Patient.text.div", "XHTML's namespace");
}

#[test]
fn narrative_that_is_not_one_xhtml_div_is_not_written() {
    for div in [
        r#"<div xmlns="@">a</div></text><active value="true"/><text><div xmlns="@">b</div>"#,
        r#"<div xmlns="@">a</div><status value="empty"/>"#,
        r#"<div xmlns="@">a</div><!--"#,
        r#"<div xmlns="@"><![CDATA[a</div>"#,
        r#"<div xmlns="@">a<br></div>"#,
        r#"<div xmlns="@">&nbsp;</div>"#,
        "<div xmlns=\"@\">\u{1}</div>",
        r#"<!DOCTYPE div><div xmlns="@">a</div>"#,
        r#"<h:div xmlns:h="@"><active value="true"/></h:div>"#,
        r#"<p xmlns="@">a</p>"#,
        "<div>a</div>",
        "a",
    ] {
        let report = with_narrative(&div.replace('@', XHTML)).to_xml().expect_err(div);
        let found: Vec<_> = report.errors().map(|issue| (issue.kind(), issue.path())).collect();
        assert_eq!(found, [(Narrative, "Patient.text.div".into())]);
    }
}

#[test]
fn a_value_that_xml_cannot_hold_is_an_error_at_its_path() {
    let text = json(
        "Patient",
        &format!(
            r#""text":{{"status":"empty","div":"<div xmlns='{XHTML}'>a</div>","_div":{{"id":"a"}}}},
            "name":[{{"id":"\uffff","given":["a","b\u0000"]}}]"#
        ),
    );
    let report = read(&text).unwrap().to_xml().unwrap_err();
    let paths: Vec<_> = report.errors().map(|issue| issue.path()).collect();
    assert_eq!(paths, ["Patient.text.div", "Patient.name[0].id", "Patient.name[0].given[1]"]);
}

#[test]
fn issues_that_the_checker_finds_are_placed_in_the_text() {
    let children = r#"
<contained><Patient><id value="a"/>
<contact><name><text value="a"/></name></contact>
<contact><gender value="male"/></contact></Patient></contained>
<extension url="urn:x">
  <valuePeriod><start value="2021"/><end value="2020"/></valuePeriod></extension>"#;
    let text = xml("Patient", children);
    let mut issues: Vec<_> = read(&text).unwrap().validate().into_iter().collect();
    wof_fhir_models::__private::locate_xml(&text, &mut issues);
    let place =
        |rule| issues.iter().find(|issue| issue.rule() == Some(rule))?.position().map(|at| (at.line, at.column));
    assert_eq!((place("pat-1"), place("per-1")), (Some((4, 1)), Some((6, 3))));
}
