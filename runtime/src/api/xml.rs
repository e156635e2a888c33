//! Reading XML.

use super::reader::Syntax;
use super::{BaseType, Fhir, Reader};
use crate::report::Report;

pub(crate) const XML: Syntax = Syntax { read: crate::format::xml::read, locate: crate::syntax::xml::locate };

impl Reader {
    /// Reads XML strictly, as [`Fhir::from_xml`] does.
    ///
    /// # Errors
    /// A report of every fault.
    pub fn xml<T: Fhir>(&self, text: &str) -> Result<T, Report> {
        self.strict(text, XML)
    }

    /// Reads XML strictly from bytes.
    ///
    /// # Errors
    /// A report of every fault, or of the first byte that is not UTF-8.
    pub fn xml_bytes<T: Fhir>(&self, bytes: &[u8]) -> Result<T, Report> {
        self.xml(self.text(bytes)?)
    }

    /// Reads XML that may break FHIR's rules, as a base type.
    ///
    /// The report has an error for each thing that was kept as it is, repaired or dropped.
    ///
    /// # Errors
    /// When the text is not well-formed XML, has a DOCTYPE, is not of this type, or passes a limit.
    pub fn xml_lenient<T: BaseType>(&self, text: &str) -> Result<(T, Report), Report> {
        self.lenient(text, XML)
    }
}
