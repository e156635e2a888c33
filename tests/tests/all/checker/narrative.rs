//! Narrative between reading, checking and writing.

use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Reader};

use super::Rules;

const DIV: &str = "<div xmlns='http://www.w3.org/1999/xhtml'>";

fn patient(div: &str) -> String {
    serde_json::json!({"resourceType": "Patient", "text": {"status": "generated", "div": div}}).to_string()
}

#[test]
fn a_narrative_that_is_valid_can_be_written_as_xml() {
    let (pieces, mut valid) = (["]]>", "\u{1}", "\u{fffe}", "--", "<?a?>", "&#9;", "\r", " xmlns:a=''", "å", "<"], 0);
    let seed = format!("{DIV}<p id='a'>b<!--c--></p></div>");
    for (at, piece) in (0..=seed.len()).flat_map(|at| pieces.map(|piece| (at, piece))) {
        let div = format!("{}{piece}{}", &seed[..at], &seed[at..]);
        let value = r4::Patient::from_json(&patient(&div)).unwrap();
        if value.validate().is_valid() {
            assert!(r4::Patient::from_xml(&value.to_xml().expect(&div)).unwrap().validate().is_valid(), "{div}");
            valid += 1;
        }
    }
    assert!(valid > 30, "only {valid} were valid");
    let with_id =
        "'text':{'status':'generated','div':'<div xmlns=`http://www.w3.org/1999/xhtml`>a</div>','_div':{'id':'a'}}";
    Rules::core("Patient").breaks(with_id, "txt-1");
}

#[test]
fn a_lenient_read_turns_html_entities_into_characters_and_says_so() {
    let div = format!("{DIV}<p title='&Aring;'>a&nbsp;&lt;</p></div>");
    let repaired = r4::Patient::from_json(&patient(&format!("{DIV}<p title='Å'>a\u{a0}&lt;</p></div>"))).unwrap();
    let xml = format!("<Patient xmlns='http://hl7.org/fhir'><text><status value='generated'/>{div}</text></Patient>");
    for read in [Reader::new().json_lenient::<r4::Patient>(&patient(&div)), Reader::new().xml_lenient(&xml)] {
        let (value, report) = read.unwrap();
        assert_eq!(value, repaired);
        let issues: Vec<_> = report.issues().iter().map(|issue| (issue.kind(), issue.path())).collect();
        assert_eq!(issues, [(IssueKind::Narrative, "Patient.text.div".to_owned())]);
    }
    assert!(!r4::Patient::from_json(&patient(&div)).unwrap().validate().is_valid());
    assert!(r4::Patient::from_xml(&xml).is_err());
    assert!(Reader::new().xml_lenient::<r4::Patient>(&xml.replace("generated", "&nbsp;")).is_err());
}
