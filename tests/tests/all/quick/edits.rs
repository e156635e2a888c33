//! Random edits that mostly leave a resource readable, so that the checker has something to decide.

use std::collections::HashMap;

use fastrand::Rng;
use wof_fhir_runtime::__private::Json;

const EXTRAS: [&str; 3] = [
    r#"{"id":"a"}"#,
    r#"{"extension":[{"url":"https://example.org/a","valueString":"a"}]}"#,
    r#"{"extension":[{"url":"http://hl7.org/fhir/StructureDefinition/data-absent-reason","valueCode":"unknown"}]}"#,
];
const TEXTS: [&str; 10] =
    ["a", "#", "#a", "urn:uuid:1", "oid:1.2", "a\u{a0}b", "1900", "2999-01-01", "Basic/1", "https://example.org/a"];

/// The members that some documents have, by the name of the property or the type of the resource that holds them.
#[derive(Default)]
pub struct Donors(HashMap<String, Vec<(String, Json)>>);

impl Donors {
    pub fn of<'a>(documents: impl IntoIterator<Item = &'a Json>) -> Self {
        let mut donors = Self::default();
        documents.into_iter().for_each(|document| donors.gather("", document));
        donors
    }

    fn gather(&mut self, name: &str, value: &Json) {
        if let Json::Array(items) = value {
            return items.iter().for_each(|item| self.gather(name, item));
        }
        for (key, member) in value.members() {
            self.0.entry(kind(name, value).to_owned()).or_default().push((key.clone(), member.clone()));
            self.gather(key, member);
        }
    }

    /// The document with up to three edits.
    pub fn edited(&self, document: &Json, rng: &mut Rng) -> String {
        let mut document = document.clone();
        for _ in 0..rng.usize(1..=3) {
            let mut skipped = rng.usize(..objects(&document).max(1));
            self.edit_one("", &mut document, &mut skipped, rng);
        }
        document.to_string()
    }

    /// Edits the object that comes after `skipped` others, and tells whether that was within this value.
    fn edit_one(&self, name: &str, value: &mut Json, skipped: &mut usize, rng: &mut Rng) -> bool {
        let donors = self.0.get(kind(name, value));
        match value {
            Json::Array(items) => items.iter_mut().any(|item| self.edit_one(name, item, skipped, rng)),
            Json::Object(members) if *skipped == 0 => {
                edit(members, donors.and_then(|donors| rng.choice(donors)).cloned(), rng);
                true
            }
            Json::Object(members) => {
                *skipped -= 1;
                members.iter_mut().any(|(key, member)| self.edit_one(key, member, skipped, rng))
            }
            _ => false,
        }
    }
}

fn kind<'a>(name: &'a str, value: &'a Json) -> &'a str {
    value.get("resourceType").and_then(Json::as_str).unwrap_or(name)
}

fn objects(value: &Json) -> usize {
    match value {
        Json::Array(items) => items.iter().map(objects).sum(),
        Json::Object(members) => 1 + members.iter().map(|(_, member)| objects(member)).sum::<usize>(),
        _ => 0,
    }
}

fn edit(members: &mut Vec<(String, Json)>, donor: Option<(String, Json)>, rng: &mut Rng) {
    if members.is_empty() {
        return;
    }
    let at = rng.usize(..members.len());
    match (rng.u8(..10), donor, &mut members[at]) {
        (0..3, Some((key, given)), _) => match (members.iter_mut().find(|(known, _)| *known == key), given) {
            (Some((_, Json::Array(items))), Json::Array(more)) if rng.bool() => items.extend(more),
            (Some((_, old)), given) => *old = given,
            (None, given) => members.push((key, given)),
        },
        (..5, ..) => drop(members.remove(at)),
        (5..7, _, (_, Json::Array(items))) if !items.is_empty() => items.push(items[rng.usize(..items.len())].clone()),
        (7, _, (_, Json::Array(items))) if items.len() > 1 => drop(items.remove(rng.usize(..items.len()))),
        (_, _, (_, Json::Array(items))) => rng.shuffle(items),
        (_, _, (_, Json::Object(inner))) => inner.push(("id".into(), Json::String("a".into()))),
        (choice @ 5..7, _, (key, _)) => {
            let extras = (format!("_{key}"), Json::parse(EXTRAS[rng.usize(..EXTRAS.len())]).unwrap());
            if choice == 5 { members.push(extras) } else { members[at] = extras }
        }
        (7, _, (_, Json::String(text))) => text.push('9'),
        (_, _, (_, Json::String(text))) => *text = TEXTS[rng.usize(..TEXTS.len())].into(),
        (_, _, (_, Json::Number(text))) => *text = ["0", "-1", "1", "0.5", "99999"][rng.usize(..5)].into(),
        (_, _, (_, Json::Bool(flag))) => *flag = !*flag,
        _ => {}
    }
}
