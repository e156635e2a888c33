//! Seeded property tests: the official examples, damaged at random, never break the readers' laws.

use fastrand::Rng;
use wof_fhir_models::prelude::*;

use crate::official::examples;
use crate::reader_laws;

const JSON_PIECES: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "\\",
    "null",
    "null,",
    "[]",
    "{}",
    "\"\"",
    "_",
    "-0",
    "1e9",
    ".50",
    "\\u0000",
    "\\ud83d",
    "\\r\\n",
    "é",
    "\"id\":\"a\",",
    "\"_id\":{\"id\":\"a\"},",
    "\"resourceType\":\"Basic\",",
    "<",
    "&",
];
const XML_PIECES: &[&str] = &[
    "<",
    ">",
    "/>",
    "</",
    "\"",
    "'",
    "&",
    "&amp;",
    "&#13;",
    "&#0;",
    "<!-- a -->",
    "<![CDATA[a]]>",
    "<?a b?>",
    "\r\n",
    "\t",
    "é",
    "f:",
    " id=\"a\"",
    " xmlns=\"\"",
    " xmlns:f=\"urn:x\"",
    "<extension url=\"a\"/>",
    "<Basic/>",
    "\u{1}",
];

/// Small examples of many resource types.
fn samples() -> Vec<r4::Resource> {
    let small = examples("hl7.fhir.r4.examples").filter(|(_, text)| text.len() < 4000);
    let mut values: Vec<_> = small.filter_map(|(_, text)| r4::Resource::from_json(&text).ok()).collect();
    values.dedup_by_key(|value| value.resource_type());
    values
}

fn mutate(text: &str, pieces: &[&str], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..=3) {
        let at = rng.usize(..=bytes.len());
        let line_start = |from: usize| bytes[..from].iter().rposition(|b| *b == b'\n').unwrap_or(0);
        let (line, other) = (line_start(at), line_start(rng.usize(..=bytes.len())));
        let line = line..bytes[at..].iter().position(|b| *b == b'\n').map_or(bytes.len(), |end| at + end);
        match rng.u8(..6) {
            0 => drop(bytes.drain(at..bytes.len().min(at + rng.usize(1..8)))),
            1 => drop(bytes.drain(line)),
            2 => drop(bytes.splice(other..other, bytes[line].to_vec())),
            3 => bytes.insert(at, rng.u8(..)),
            _ => drop(bytes.splice(at..at, pieces[rng.usize(..pieces.len())].bytes())),
        }
    }
    bytes
}

fn survives(write: fn(&r4::Resource) -> String, pieces: &[&str], laws: fn(&[u8]) -> bool) {
    let (mut rng, mut verdicts) = (Rng::with_seed(1), [0; 2]);
    for text in samples().iter().map(write) {
        assert!(laws(text.as_bytes()));
        for _ in 0..100 {
            let bytes = mutate(&text, pieces, &mut rng);
            let valid = std::panic::catch_unwind(|| laws(&bytes));
            verdicts[usize::from(valid.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&bytes))))] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 500), "too few of one verdict to show anything: {verdicts:?}");
}

#[test]
fn damaged_json_keeps_the_laws() {
    survives(Fhir::to_json_pretty, JSON_PIECES, reader_laws::json);
}

#[test]
fn damaged_xml_keeps_the_laws() {
    survives(|value| value.to_xml_pretty().unwrap(), XML_PIECES, reader_laws::xml);
}

#[test]
fn a_damaged_narrative_keeps_the_laws() {
    let div = "<div xmlns='http://www.w3.org/1999/xhtml'>\n<p id=\"a\">b &amp; c<br/></p>\n<!-- d -->\n\
        <a href='e.html' title='&#229;'>f</a>\n<table><tr><td>g<![CDATA[<]]></td></tr></table>\n</div>";
    let pieces = [XML_PIECES, &["&nbsp;", "&reg", "&#x", ";", "]]>", "--", "xml:", "\u{fffe}", "<b>", "</b>"]].concat();
    let (mut rng, mut verdicts) = (Rng::with_seed(2), [0; 2]);
    for _ in 0..10_000 {
        let div = String::from_utf8_lossy(&mutate(div, &pieces, &mut rng)).into_owned();
        let valid = std::panic::catch_unwind(|| reader_laws::narrative(&div));
        verdicts[usize::from(valid.unwrap_or_else(|_| panic!("{div:?}")))] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 500), "too few of one verdict to show anything: {verdicts:?}");
}
