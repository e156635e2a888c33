//! Every self-describing serde format gives back the value that was put in, with a decimal's digits.

use std::fmt::Debug;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use wof_fhir_models::prelude::*;
use wof_fhir_models::wof_portal::PortalPerson;

use crate::faults::json;
use crate::official::examples;

const DIGITS: [&str; 11] =
    ["2.50", "2.5", "1.0", "100", "-0", "-0.0", "3.4E+2", "1e-400", "0.00001", "0.1", "12345678901234567890.123456789"];

#[derive(Debug, Clone, Copy)]
enum Format {
    CompactMessagePack,
    NamedMessagePack,
    Cbor,
    Yaml,
    Toml,
}

impl Format {
    const ALL: [Self; 5] = [Self::CompactMessagePack, Self::NamedMessagePack, Self::Cbor, Self::Yaml, Self::Toml];

    fn write(self, value: &impl Serialize) -> Vec<u8> {
        let mut bytes = Vec::new();
        match self {
            Self::CompactMessagePack => rmp_serde::encode::write(&mut bytes, value).unwrap(),
            Self::NamedMessagePack => rmp_serde::encode::write_named(&mut bytes, value).unwrap(),
            Self::Cbor => ciborium::into_writer(value, &mut bytes).unwrap(),
            Self::Yaml => serde_norway::to_writer(&mut bytes, value).unwrap(),
            Self::Toml => bytes = toml::to_string(value).unwrap().into_bytes(),
        }
        bytes
    }

    fn read<T: DeserializeOwned>(self, bytes: &[u8]) -> Result<T, String> {
        match self {
            Self::CompactMessagePack | Self::NamedMessagePack => {
                rmp_serde::from_slice(bytes).map_err(|e| e.to_string())
            }
            Self::Cbor => ciborium::from_reader(bytes).map_err(|e| e.to_string()),
            Self::Yaml => serde_norway::from_slice(bytes).map_err(|e| e.to_string()),
            Self::Toml => toml::from_slice(bytes).map_err(|e| e.to_string()),
        }
    }
}

#[track_caller]
fn assert_comes_back<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    for format in Format::ALL {
        assert_eq!(format.read::<T>(&format.write(value)).as_ref(), Ok(value), "{format:?}");
    }
}

/// The digits stand in a choice, a list, a primitive's extension and a contained resource, and also as a string.
fn sequence(digits: &str) -> r4::Resource {
    let extension = format!(r#"{{"extension":[{{"url":"urn:x","valueDecimal":{digits}}}]}}"#);
    let contained = json("Observation", &format!(r#""status":"final","code":{extension},"valueString":"{digits}""#));
    let roc = format!(r#"{{"precision":[{digits},null,1],"_precision":[null,{extension},null]}}"#);
    let properties =
        format!(r#""contained":[{contained}],"coordinateSystem":0,"quality":[{{"type":"snp","roc":{roc}}}]"#);
    r4::Resource::from_json(&json("MolecularSequence", &properties)).unwrap()
}

#[test]
fn a_decimal_keeps_its_digits_and_a_string_of_digits_stays_a_string() {
    DIGITS.map(sequence).iter().for_each(assert_comes_back);
}

#[test]
fn a_profile_type_and_a_datatype_come_back_as_fields_of_a_struct() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Row {
        person: PortalPerson,
        weights: Vec<r5::Quantity>,
        #[serde(flatten)]
        rest: r4::Resource,
    }
    let person = json("Person", r#""extension":[{"url":"urn:x","valueDecimal":2.50}],"name":[{"given":["true"]}]"#);
    let weights = vec![r5::Quantity::ucum(decimal!("72.50"), "kg")];
    assert_comes_back(&Row { person: PortalPerson::from_json(&person).unwrap(), weights, rest: sequence("2.50") });
}

#[test]
fn official_examples_of_each_resource_type_come_back() {
    let small = examples("hl7.fhir.r4.examples").filter(|(_, text)| text.len() < 8000);
    let mut values: Vec<_> = small.filter_map(|(_, text)| r4::Resource::from_json(&text).ok()).collect();
    values.dedup_by_key(|value| value.resource_type());
    assert!(values.len() > 100);
    values.iter().for_each(assert_comes_back);
}

#[test]
fn a_decimal_is_a_number_where_a_float_has_its_digits() {
    let yaml = |value| serde_norway::to_string(&r4::Quantity::new().with_value(value)).unwrap();
    assert_eq!([yaml(decimal!("2.5")), yaml(decimal!("2.50"))], ["value: 2.5\n", "value: '2.50'\n"]);
}

#[test]
fn a_decimal_stored_as_a_raw_json_value_still_opens() {
    /// Release 0.1.0 handed such digits to every format as this type.
    #[derive(Serialize)]
    struct Stored {
        value: Box<RawValue>,
    }
    #[derive(Serialize)]
    struct Range {
        low: Stored,
    }
    let stored = || Stored { value: RawValue::from_string("2.50".into()).unwrap() };
    let expected = r4::Range::from_json(r#"{"low":{"value":2.50}}"#).unwrap();
    for format in [Format::NamedMessagePack, Format::Cbor, Format::Yaml, Format::Toml] {
        assert_eq!(format.read(&format.write(&Range { low: stored() })).as_ref(), Ok(&expected), "{format:?}");
    }
    // Compact MessagePack holds our objects as maps, but a struct as a list.
    let map = |name, value| std::collections::BTreeMap::from([(name, value)]);
    let compact = Format::CompactMessagePack;
    assert_eq!(compact.read(&compact.write(&map("value", stored().value))).ok(), expected.low.as_deref().cloned());
}

#[test]
fn only_a_decimal_may_be_a_string_and_never_in_json() {
    let refusal = |text: &str| Format::Yaml.read::<r4::Extension>(text.as_bytes()).unwrap_err();
    assert!(refusal("{url: 'urn:x', valueDecimal: '2,50'}").contains("Extension.value"));
    assert!(refusal("{url: 'urn:x', valueDecimal: '1,\"id\":\"a\"'}").contains("Extension.value"));
    assert!(refusal("{url: 'urn:x', valueInteger: '2'}").contains("Extension.value"));
    assert!(refusal("{url: 'urn:x', valueDecimal: .nan}").contains("finite"));
    let text = r#"{"value":"2.50"}"#;
    assert!(serde_json::from_str::<r4::Quantity>(text).is_err());
    assert!(serde_json::from_value::<r4::Quantity>(serde_json::from_str(text).unwrap()).is_err());
}

#[test]
fn every_way_out_to_json_writes_the_digits_as_a_number() {
    for value in DIGITS.map(sequence) {
        let mut streamed = std::io::Cursor::new(Vec::new());
        serde_json::to_writer(&mut streamed, &value).unwrap();
        assert_eq!(streamed.into_inner(), value.to_json().into_bytes());
        assert_eq!(serde_json::to_string(&value).unwrap(), value.to_json());
        assert_eq!(r4::Resource::from_json(&serde_json::to_string_pretty(&value).unwrap()), Ok(value));
    }
}

#[test]
fn damaged_bytes_are_refused_or_give_a_value_that_comes_back() {
    let (mut rng, mut verdicts) = (fastrand::Rng::with_seed(1), [0; 2]);
    for format in Format::ALL {
        let whole = format.write(&sequence("2.50"));
        for _ in 0..1_000 {
            let (mut bytes, at) = (whole.clone(), rng.usize(..whole.len()));
            bytes[at] = if rng.bool() { rng.u8(..) } else { whole[rng.usize(..whole.len())] };
            let read = format.read::<r4::Resource>(&bytes);
            read.iter().for_each(assert_comes_back);
            verdicts[usize::from(read.is_ok())] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 100), "too few of one verdict to show anything: {verdicts:?}");
}
