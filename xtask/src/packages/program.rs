//! No module of xtask: `trials.rs` compiles this with the generated types and a table `READERS`. Each line of
//! `trials.txt` picks the reader and the run-time rules for the document of its number. One verdict a line is printed.

use std::collections::HashMap;

use wof_fhir_models::__private::{Definition, Guide, Json, Request, check};
use wof_fhir_models::{Fhir, Limits, Profile, Reader, Report};

/// The verdict on a document, or else a law that the type breaks.
type Read = fn(&[u8], Option<&Guide>) -> Result<Result<(), Report>, String>;

/// The most variations of one document that are tried.
const VARIATIONS: usize = 200;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (trials, mut guides) = (std::fs::read_to_string("trials.txt")?, HashMap::new());
    for (index, (reader, rules)) in trials.lines().filter_map(|line| line.split_once('\t')).enumerate() {
        if !rules.is_empty() && !guides.contains_key(rules) {
            guides.insert(rules, Guide::from_text(std::fs::read_to_string(rules)?));
        }
        match READERS[reader.parse::<usize>()?](&std::fs::read(format!("documents/{index}"))?, guides.get(rules)) {
            Ok(Ok(())) => println!("accepted"),
            Ok(Err(report)) => println!("refused: {}", errors(&report)),
            Err(fault) => println!("documents/{index}: {fault}"),
        }
    }
    Ok(())
}

fn errors(report: &Report) -> String {
    report.errors().map(ToString::to_string).collect::<Vec<_>>().join("; ").replace(['\r', '\n'], " ")
}

fn read<T: Fhir>(bytes: &[u8]) -> Result<T, Report> {
    let is_xml = bytes.iter().find(|byte| matches!(byte, b'<' | b'{')) == Some(&b'<');
    if is_xml { Reader::new().xml_bytes(bytes) } else { Reader::new().json_bytes(bytes) }
}

fn checked(value: &impl Fhir, profiles: &[&Definition], guide: &Guide) -> Result<(), Report> {
    let request = Request {
        profiles,
        guides: &[guide],
        just_read: true,
        errors_only: true,
        limits: &Limits::default(),
        terminology: None,
    };
    value.with_node(|node| check(node, &request, None)).into_result().map(drop)
}

/// Reads a profile's type. On the document and on small variations of it, the type must agree with the run-time
/// rules, and write back what it accepts.
pub fn typed<T: Profile<Base: Fhir>>(bytes: &[u8], rules: Option<&Guide>) -> Result<Result<(), Report>, String> {
    let Some((guide, Ok(base))) = rules.map(|guide| (guide, read::<T::Base>(bytes))) else {
        return Ok(read::<T>(bytes).map(drop));
    };
    let canonical = T::VERSION.map_or(T::URL.into(), |version| format!("{}|{version}", T::URL));
    let profile = guide.definition(&canonical).or_else(|| T::fhir_version().core.definition(T::URL));
    let profile = profile.ok_or("the run-time rules lack the profile")?;
    for (change, text) in variations(&base.to_json()) {
        let Ok(base) = T::Base::from_json(&text) else { continue };
        match (T::from_json(&text), checked(&base, &[profile], guide)) {
            (Ok(value), Ok(())) if value.to_json() != base.to_json() => {
                return Err(format!("{change}, {} writes back other content", T::NAME));
            }
            (Ok(_), Err(report)) => return Err(format!("{change}, only {} accepts it: {}", T::NAME, errors(&report))),
            (Err(report), Ok(())) => return Err(format!("{change}, only {} refuses it: {}", T::NAME, errors(&report))),
            _ => {}
        }
    }
    Ok(read::<T>(bytes).map(drop))
}

/// Checks a resource that has no profile type against the generated types for its extensions and inner resources.
pub fn within<T: Fhir>(bytes: &[u8], generated: &Guide) -> Result<(), Report> {
    checked(&read::<T>(bytes)?, &[], generated)
}

/// The document as it is, and with one value removed, repeated, moved or altered, evenly over its length.
fn variations(text: &str) -> Vec<(String, String)> {
    let (mut found, whole) = (vec![("as it is".to_owned(), text.to_owned())], Json::parse(text).unwrap_or(Json::Null));
    let mut places = Vec::new();
    list_places(&whole, &mut Vec::new(), &mut places);
    let changes: Vec<_> =
        places.iter().flat_map(|place| ["removed", "repeated", "moved", "altered"].map(|how| (place, how))).collect();
    // An odd step meets every kind of change.
    for (place, how) in changes.iter().step_by((changes.len() / VARIATIONS) | 1) {
        let mut copy = whole.clone();
        if change(&mut copy, place, how).is_some() {
            found.push((format!("with value {place:?} {how}"), copy.to_string()));
        }
    }
    found
}

fn list_places(value: &Json, here: &mut Vec<usize>, places: &mut Vec<Vec<usize>>) {
    let items = if let Json::Array(items) = value { &items[..] } else { &[] };
    for (index, below) in value.members().iter().map(|(_, member)| member).chain(items).enumerate() {
        here.push(index);
        places.push(here.clone());
        list_places(below, here, places);
        here.pop();
    }
}

fn change(value: &mut Json, place: &[usize], how: &str) -> Option<()> {
    match (value, place, how) {
        (Json::Object(members), &[at], "removed") => drop(members.remove(at)),
        (Json::Array(items), &[at], "removed") => drop(items.remove(at)),
        (Json::Array(items), &[at], "repeated") => items.push(items[at].clone()),
        (Json::Array(items), &[at], "moved") if at > 0 => items.swap(0, at),
        (Json::Object(members), [at, below @ ..], _) => change(&mut members[*at].1, below, how)?,
        (Json::Array(items), [at, below @ ..], _) => change(&mut items[*at], below, how)?,
        (Json::String(text) | Json::Number(text), [], "altered") => text.push('9'),
        (Json::Bool(flag), [], "altered") => *flag = !*flag,
        _ => return None,
    }
    Some(())
}
