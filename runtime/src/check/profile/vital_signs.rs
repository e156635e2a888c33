//! FHIR demands its vital signs profiles of every Observation that is a vital sign, whatever it claims.
//!
//! The specification lists one LOINC code for each, the first below. The others, which mean the same or something
//! narrower, are those by which HL7's Java validator recognises a vital sign.

use crate::model::Node;

/// In the order of the specification's table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    Panel,
    RespiratoryRate,
    HeartRate,
    OxygenSaturation,
    Temperature,
    Height,
    HeadCircumference,
    Weight,
    BodyMassIndex,
    BloodPressure,
}

/// The URL of the core profile that an Observation's code calls for. A LOINC code outranks a SNOMED CT one.
pub(crate) fn profile_of(observation: Node<'_>) -> Option<&'static str> {
    let ranked = |coding: Node<'_>| match coding.child_text("system")? {
        "http://loinc.org" => Some((0, loinc(coding.child_text("code")?)?)),
        "http://snomed.info/sct" => Some((1, snomed(coding.child_text("code")?)?)),
        _ => None,
    };
    Some(match observation.child("code")?.children("coding").filter_map(ranked).min()?.1 {
        Sign::Panel => "http://hl7.org/fhir/StructureDefinition/vitalspanel",
        Sign::RespiratoryRate => "http://hl7.org/fhir/StructureDefinition/resprate",
        Sign::HeartRate => "http://hl7.org/fhir/StructureDefinition/heartrate",
        Sign::OxygenSaturation => "http://hl7.org/fhir/StructureDefinition/oxygensat",
        Sign::Temperature => "http://hl7.org/fhir/StructureDefinition/bodytemp",
        Sign::Height => "http://hl7.org/fhir/StructureDefinition/bodyheight",
        Sign::HeadCircumference => "http://hl7.org/fhir/StructureDefinition/headcircum",
        Sign::Weight => "http://hl7.org/fhir/StructureDefinition/bodyweight",
        Sign::BodyMassIndex => "http://hl7.org/fhir/StructureDefinition/bmi",
        Sign::BloodPressure => "http://hl7.org/fhir/StructureDefinition/bp",
    })
}

fn loinc(code: &str) -> Option<Sign> {
    Some(match code {
        "85353-1" => Sign::Panel,
        "9279-1" | "76170-0" | "76172-6" | "76171-8" | "19840-8" | "33438-3" | "76270-8" | "11291-2" => {
            Sign::RespiratoryRate
        }
        "8867-4" | "60978-4" | "73795-7" | "73799-9" | "76476-1" | "76477-9" | "8889-8" | "8890-6" | "8891-4"
        | "8892-2" | "8893-0" | "40443-4" | "55425-3" | "68999-2" | "11328-2" | "69000-8" | "8886-4" => Sign::HeartRate,
        "2708-6" | "19224-5" | "20564-1" | "2709-4" | "2710-2" | "2713-6" | "51733-4" | "59408-5" | "59417-6"
        | "89276-0" | "97549-0" => Sign::OxygenSaturation,
        "8310-5" | "60834-9" | "60835-6" | "60836-4" | "60838-0" | "60955-2" | "61009-7" | "75539-7" | "75987-8"
        | "76010-8" | "76011-6" | "76278-1" | "8309-7" | "8328-7" | "8329-5" | "8330-3" | "8331-1" | "8332-9"
        | "8333-7" | "8334-5" | "91371-5" | "98657-0" | "98663-8" => Sign::Temperature,
        "8302-2" | "3137-7" | "3138-5" | "8306-3" | "8308-9" => Sign::Height,
        "9843-4" | "8287-5" => Sign::HeadCircumference,
        "29463-7" | "3141-9" | "3142-7" | "75292-3" | "79348-9" | "8350-1" | "8351-9" => Sign::Weight,
        "39156-5" | "89270-3" => Sign::BodyMassIndex,
        "85354-9" | "35094-2" | "8459-0" | "76534-7" | "55284-4" | "8480-6" => Sign::BloodPressure,
        _ => return None,
    })
}

fn snomed(code: &str) -> Option<Sign> {
    Some(match code {
        "46680005" => Sign::Panel,
        "86290005" | "271625008" | "271306003" => Sign::RespiratoryRate,
        "249043002" | "444981005" | "399017001" | "251670001" | "429525003" | "429614003" => Sign::HeartRate,
        "442476006" | "431314004" => Sign::OxygenSaturation,
        "386725007" | "276885007" | "300076005" | "1222808002" | "364246006" | "307047009" | "708499008"
        | "431598003" | "698831002" | "698832009" | "415882003" | "415974002" | "415929009" | "415945006" => {
            Sign::Temperature
        }
        "1153637007" | "1162419008" | "50373000" | "1162418000" | "1230278008" | "1162392001" | "1162417005" => {
            Sign::Height
        }
        "363812007" | "169876006" | "1269262007" | "363811000" => Sign::HeadCircumference,
        "735395000" | "425024002" | "424927000" | "784399000" | "1162416001" | "1162415002" => Sign::Weight,
        "60621009" => Sign::BodyMassIndex,
        "251076008" | "163033001" | "163035008" | "386534000" | "386536003" | "271649006" | "271650006"
        | "407556006" | "407554009" | "716579001" | "399304008" => Sign::BloodPressure,
        _ => return None,
    })
}
