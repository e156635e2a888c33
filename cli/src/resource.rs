//! One resource of any release, read from JSON or XML.

use wof_fhir_models::__private::{Item, Node, Origin, bits, read_to_check, utf8};
use wof_fhir_models::{BaseType, Fhir, FhirVersion, Reader, Report, r4, r4b, r5};

use crate::args::Syntax;
use crate::catalogue::Catalogue;

pub enum AnyResource {
    R4(r4::Resource),
    R4B(r4b::Resource),
    R5(r5::Resource),
}

impl AnyResource {
    /// Reads a resource with its faults, if it can be read at all. Only a lenient read gets past any.
    ///
    /// With no release given it is R4, unless its `meta.profile` names a shipped profile of R5.
    pub fn read(text: Text<'_>, how: &Reading<'_>) -> Result<Read<Self>, Report> {
        let as_r5 = || text.read(how.reader, how.lenient).map(|read| read.map(Self::R5));
        match how.release {
            Some(FhirVersion::R5) => return as_r5(),
            Some(FhirVersion::R4B) => return text.read(how.reader, how.lenient).map(|read| read.map(Self::R4B)),
            _ => {}
        }
        let as_r4 = text.read::<r4::Resource>(how.reader, how.lenient);
        let claims_r5 = |node: Node<'_>| {
            let mut found = false;
            let release = |url: &str| how.catalogue.claimed(url).map(|profile| profile.shelf.release);
            each_claim(node, &mut |url| found |= release(url) == Some(FhirVersion::R5));
            found
        };
        let is_r5 = match &as_r4 {
            _ if how.release.is_some() => false,
            Ok(read) => claims_r5(read.value.node()),
            Err(_) if !text.text.contains("profile") => false,
            Err(_) => text.read::<r5::Resource>(how.reader, true).is_ok_and(|read| claims_r5(read.value.node())),
        };
        if is_r5 { as_r5() } else { as_r4.map(|read| read.map(Self::R4)) }
    }

    pub fn node(&self) -> Node<'_> {
        match self {
            Self::R4(value) => value.node(),
            Self::R4B(value) => value.node(),
            Self::R5(value) => value.node(),
        }
    }

    pub fn release(&self) -> FhirVersion {
        match self {
            Self::R4(_) => FhirVersion::R4,
            Self::R4B(_) => FhirVersion::R4B,
            Self::R5(_) => FhirVersion::R5,
        }
    }

    /// Fails on a character that XML cannot hold.
    pub fn write(&self, syntax: Syntax, pretty: bool) -> Result<String, Report> {
        fn write(value: &impl Fhir, syntax: Syntax, pretty: bool) -> Result<String, Report> {
            match (syntax, pretty) {
                (Syntax::Json, false) => Ok(value.to_json()),
                (Syntax::Json, true) => Ok(value.to_json_pretty()),
                (Syntax::Xml, false) => value.to_xml(),
                (Syntax::Xml, true) => value.to_xml_pretty(),
            }
        }
        match self {
            Self::R4(value) => write(value, syntax, pretty),
            Self::R4B(value) => write(value, syntax, pretty),
            Self::R5(value) => write(value, syntax, pretty),
        }
    }
}

/// What a read gives.
pub struct Read<T> {
    pub value: T,
    /// What a lenient read kept, repaired or dropped.
    pub faults: Report,
    pub origin: Origin,
}

impl<T> Read<T> {
    fn map<U>(self, wrap: impl FnOnce(T) -> U) -> Read<U> {
        Read { value: wrap(self.value), faults: self.faults, origin: self.origin }
    }
}

/// How resources are read.
pub struct Reading<'a> {
    pub reader: &'a Reader,
    pub catalogue: &'a Catalogue,
    pub release: Option<FhirVersion>,
    pub lenient: bool,
}

/// A resource's text, without a byte-order mark.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    text: &'a str,
    syntax: Syntax,
}

impl<'a> Text<'a> {
    /// A whole file, which is JSON or XML by its content.
    pub fn document(bytes: &'a [u8]) -> Result<Self, Report> {
        Ok(Self { syntax: if is_xml(bytes) { Syntax::Xml } else { Syntax::Json }, ..Self::line(bytes)? })
    }

    /// A line of NDJSON.
    pub fn line(bytes: &'a [u8]) -> Result<Self, Report> {
        Ok(Self { text: utf8(without_marks(bytes))?, syntax: Syntax::Json })
    }

    /// Gives the checker's issues their lines and columns.
    pub fn locate(self, report: Report) -> Report {
        let (mut issues, mut located) = (Vec::from_iter(report), Report::default());
        match self.syntax {
            _ if issues.is_empty() => {}
            Syntax::Json => wof_fhir_models::__private::locate(self.text, &mut issues),
            Syntax::Xml => wof_fhir_models::__private::locate_xml(self.text, &mut issues),
        }
        located.extend(issues);
        located
    }

    pub fn as_str(self) -> &'a str {
        self.text
    }

    fn read<T: BaseType>(self, reader: &Reader, lenient: bool) -> Result<Read<T>, Report> {
        let strict = |(value, origin)| Read { value, faults: Report::default(), origin };
        let repaired = |(value, faults)| Read { value, faults, origin: Origin::Made };
        match (self.syntax, lenient) {
            (Syntax::Json, false) => read_to_check(reader, self.text).map(strict),
            (Syntax::Json, true) => reader.json_lenient(self.text).map(repaired),
            (Syntax::Xml, false) => reader.xml(self.text).map(|value| strict((value, Origin::Read))),
            (Syntax::Xml, true) => reader.xml_lenient(self.text).map(repaired),
        }
    }
}

/// Whether a text that opens with these bytes is XML.
pub fn is_xml(bytes: &[u8]) -> bool {
    without_marks(bytes).trim_ascii_start().starts_with(b"<")
}

/// A file that was converted twice can have two byte-order marks.
fn without_marks(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = bytes.strip_prefix("\u{feff}".as_bytes()) {
        bytes = rest;
    }
    bytes
}

/// Visits each `meta.profile` of a resource and of the resources inside it.
pub fn each_claim<'a>(node: Node<'a>, visit: &mut dyn FnMut(&'a str)) {
    let Some(holder) = node.holder() else { return };
    let fields = holder.info().fields;
    for (index, field) in bits(holder.present()).filter_map(|index| Some((index, fields.get(index)?))) {
        let values = || holder.field(index).values();
        match field.name {
            "meta" => values().flat_map(|meta| meta.children("profile")).filter_map(Node::text).for_each(&mut *visit),
            "contained" | "entry" | "resource" | "parameter" | "part" | "response" | "outcome" | "issues" => {
                values().for_each(|inner| each_claim(inner, visit));
            }
            _ => {}
        }
    }
}
