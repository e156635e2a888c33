//! Past a limit comes a refusal that names it, and up to the depth limit nothing overflows a 2 MB stack.

use serde::Deserialize;
use wof_fhir_models::prelude::*;
use wof_fhir_models::{IssueKind, Limits, Reader};

use crate::faults::{json, on_small_stack, read, xml};

/// For each way in which FHIR nests, a resource in JSON and in XML whose elements are this many deep.
fn nested(depth: usize) -> Vec<(String, String)> {
    let nest =
        |times: usize, open: &str, core: &str, close: &str| [&open.repeat(times), core, &close.repeat(times)].concat();
    let (n, half) = (depth - 1, (depth - 1) / 2);
    let (leaf, leaf_xml) = match n % 2 {
        0 => (r#""id":"a""#, r#"<id value="a"/>"#),
        _ => (r#""meta":{"versionId":"a"}"#, r#"<meta><versionId value="a"/></meta>"#),
    };
    vec![
        (
            json("Patient", &nest(n, r#""extension":[{"url":"urn:x","#, r#""valueCode":"a""#, "}]")),
            xml("Patient", &nest(n, r#"<extension url="urn:x">"#, r#"<valueCode value="a"/>"#, "</extension>")),
        ),
        (
            json("Patient", &nest(n, r#""contained":[{"resourceType":"Patient","#, r#""id":"a""#, "}]")),
            xml("Patient", &nest(n, "<contained><Patient>", r#"<id value="a"/>"#, "</Patient></contained>")),
        ),
        (
            json("Questionnaire", &nest(n, r#""item":[{"linkId":"a","type":"group","#, r#""text":"a""#, "}]"))
                .replacen(',', r#","status":"draft","#, 1),
            xml("Questionnaire", &nest(n, r#"<item><linkId value="a"/><type value="group"/>"#, "", "</item>"))
                .replacen('>', r#"><status value="draft"/>"#, 1)
                .replacen(r#"<type value="group"/></item>"#, r#"<text value="a"/><type value="group"/></item>"#, 1),
        ),
        (
            json(
                "Bundle",
                &nest(
                    half,
                    r#""type":"collection","entry":[{"resource":{"resourceType":"Bundle","#,
                    &format!(r#"{leaf},"type":"collection""#),
                    "}}]",
                ),
            ),
            xml(
                "Bundle",
                &nest(
                    half,
                    r#"<type value="collection"/><entry><resource><Bundle>"#,
                    &format!(r#"{leaf_xml}<type value="collection"/>"#),
                    "</Bundle></resource></entry>",
                ),
            ),
        ),
    ]
}

#[track_caller]
fn assert_limit<T>(outcome: Result<T, Report>, name: &str) {
    let report = outcome.err().expect(name);
    assert!(report.issues().iter().any(|i| i.kind() == IssueKind::Limit && i.message().contains(name)), "{report}");
}

#[test]
fn everything_works_at_the_depth_limit_on_a_small_stack() {
    on_small_stack(|| {
        for (json, xml) in nested(Limits::default().depth) {
            let value = read(&json).unwrap();
            assert!(read(&xml).unwrap() == value.clone());
            assert!(read(&value.to_json_pretty()).unwrap() == value);
            assert!(read(&value.to_xml_pretty().unwrap()).unwrap() == value);
            assert!(
                serde_json::from_str::<r4::Resource>(&serde_json::to_string_pretty(&value).unwrap()).unwrap() == value
            );
            assert!(r4::Resource::deserialize(serde_json::to_value(&value).unwrap()).unwrap() == value);
            assert!(format!("{value:#?}").len() > format!("{value:?}").len());
            let mut issues: Vec<_> = value.validate().into_iter().collect();
            wof_fhir_models::__private::locate(&json, &mut issues.clone());
            wof_fhir_models::__private::locate_xml(&xml, &mut issues);
            let (pruned, report) =
                Reader::new().json_lenient::<r4::Resource>(&json.replacen(',', r#","a":1,"#, 1)).unwrap();
            assert!(pruned == value && !report.is_valid());
        }
    });
}

#[test]
fn past_the_depth_limit_is_refused_on_a_small_stack() {
    on_small_stack(|| {
        for (json, xml) in [Limits::default().depth + 1, 2_000].into_iter().flat_map(nested) {
            assert_limit(read(&json), "Limits::depth");
            assert_limit(read(&xml), "Limits::depth");
            assert_limit(Reader::new().json_lenient::<r4::Resource>(&json), "Limits::depth");
            assert_limit(Reader::new().xml_lenient::<r4::Resource>(&xml), "Limits::depth");
            assert!(serde_json::from_str::<r4::Resource>(&json).unwrap_err().to_string().contains("Limits::depth"));
        }
    });
}

#[test]
fn a_format_with_no_limit_of_its_own_is_stopped_by_ours() {
    /// Lists in lists without end.
    struct Endless;
    impl<'de> serde::de::IntoDeserializer<'de> for Endless {
        type Deserializer = serde::de::value::SeqDeserializer<std::iter::Once<Endless>, serde::de::value::Error>;
        fn into_deserializer(self) -> Self::Deserializer {
            serde::de::value::SeqDeserializer::new(std::iter::once(Endless))
        }
    }
    on_small_stack(|| {
        let error = r4::Patient::deserialize(serde::de::IntoDeserializer::into_deserializer(Endless)).unwrap_err();
        assert!(error.to_string().contains("Limits::depth"), "{error}");
    });
}

#[test]
fn what_is_skipped_or_copied_may_nest_to_any_depth() {
    on_small_stack(|| {
        let (open, close) = ("<b>".repeat(100_000), "</b>".repeat(100_000));
        let lists = format!(r#""a":{}{}"#, "[".repeat(100_000), "]".repeat(100_000));
        for text in [json("Patient", &lists), xml("Patient", &format!("{open}{close}"))] {
            assert_eq!(read(&text).unwrap_err().issues()[0].kind(), IssueKind::Structure);
        }
        let div = format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{open}a{close}</div>"#);
        let text = xml("Patient", &format!(r#"<text><status value="generated"/>{div}</text>"#));
        let value = read(&text).unwrap();
        assert!(value.to_xml().unwrap().ends_with(&text));
        drop(value.validate());
    });
}

fn reader(change: impl FnOnce(&mut Limits)) -> Reader {
    let mut limits = Limits::default();
    change(&mut limits);
    Reader::with_limits(limits)
}

#[test]
fn both_formats_count_depth_alike() {
    let (json, xml) =
        (json("Patient", r#""name":[{"_text":{"id":"a"}}]"#), xml("Patient", r#"<name><text id="a"/></name>"#));
    assert_limit(reader(|limits| limits.depth = 2).json::<r4::Patient>(&json), "deeper than 2");
    assert_limit(reader(|limits| limits.depth = 2).xml::<r4::Patient>(&xml), "deeper than 2");
    let deeper = reader(|limits| limits.depth = 3);
    assert_eq!(deeper.json::<r4::Patient>(&json).unwrap(), deeper.xml(&xml).unwrap());
}

#[test]
fn input_over_the_size_limit_is_refused_unread() {
    let small = reader(|limits| limits.input_bytes = 10);
    assert_limit(small.json::<r4::Patient>("not even JSON"), "Limits::input_bytes");
    assert_limit(small.xml::<r4::Patient>("not even XML"), "Limits::input_bytes");
    assert_limit(small.json_bytes::<r4::Patient>(&[0xff; 11]), "Limits::input_bytes");
    assert_limit(small.xml_bytes::<r4::Patient>(&[0xff; 11]), "Limits::input_bytes");
    assert_limit(small.json_lenient::<r4::Patient>("not even JSON"), "Limits::input_bytes");
}

#[test]
fn dense_input_is_refused_by_its_elements_before_it_takes_memory() {
    let few = reader(|limits| limits.elements = 1_000);
    let names = |count| {
        let in_json = json("Patient", &format!(r#""name":[{}]"#, vec![r#"{"id":"a"}"#; count].join(",")));
        (in_json, xml("Patient", &r#"<name><text value="a"/></name>"#.repeat(count)))
    };
    let (in_json, in_xml) = names(400);
    assert!(few.json_lenient::<r4::Patient>(&in_json).is_ok() && few.xml::<r4::Patient>(&in_xml).is_ok());
    let peaks = [10_000, 100_000].map(|count| {
        let (in_json, in_xml) = names(count);
        let heap = allocation_counter::measure(|| {
            assert_limit(few.json::<r4::Patient>(&in_json), "Limits::elements");
            assert_limit(few.json_lenient::<r4::Patient>(&in_json), "Limits::elements");
            assert_limit(few.xml::<r4::Patient>(&in_xml), "Limits::elements");
            assert_limit(few.xml_lenient::<r4::Patient>(&in_xml), "Limits::elements");
        });
        heap.bytes_max
    });
    assert!(peaks[1] < peaks[0] + peaks[0] / 10, "{peaks:?}");
}

#[test]
fn unknown_properties_past_a_full_report_get_no_hint() {
    let allocations = [2_000, 20_000].map(|count| {
        let in_json = json("Patient", &vec![r#""birthdate":1"#; count].join(","));
        let in_xml = xml("Patient", &"<birthdate/>".repeat(count));
        let heap = allocation_counter::measure(|| {
            assert!(Reader::new().json_lenient::<r4::Patient>(&in_json).is_ok());
            assert!(Reader::new().xml_lenient::<r4::Patient>(&in_xml).is_ok());
        });
        heap.count_total
    });
    assert!(allocations[1] < 2 * allocations[0], "{allocations:?}");
}

#[test]
fn a_strict_read_stops_when_its_report_is_full() {
    // Each text is cut off after its faults, which a reader that went on would report.
    let few = reader(|limits| limits.issues = 3);
    let texts =
        [r#""a":1,"#, r#""id":"a","#, r#""resourceType":"Patient","#].map(|fault| json("Patient", &fault.repeat(50)));
    let mut reports: Vec<_> = texts.iter().map(|text| few.json::<r4::Patient>(text).unwrap_err()).collect();
    reports.push(few.xml::<r4::Patient>(&xml("Patient", &format!("{}<", "<a/>".repeat(50)))).unwrap_err());
    for report in reports {
        assert_eq!(report.errors().count(), 3, "{report}");
        assert_limit::<()>(Err(report), "Limits::issues");
    }
}

#[test]
fn a_lenient_read_goes_on_when_its_report_is_full() {
    let text = json("Patient", &format!(r#"{}"id":"a""#, r#""a":1,"#.repeat(50)));
    let (patient, report) = reader(|limits| limits.issues = 3).json_lenient::<r4::Patient>(&text).unwrap();
    assert_eq!((patient.resource_id(), report.errors().count()), (Some("a"), 3));
    assert_limit::<()>(Err(report), "Limits::issues");
}
