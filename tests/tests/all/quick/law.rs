//! The quick path's one law: it never says "valid" where the full checker finds an error.

use wof_fhir_runtime::__private::{Definition, Guide, Origin, Question, read_to_check};
use wof_fhir_runtime::{BaseType, Limits, Reader};

/// How many of the documents that could be read got each pair of verdicts.
#[derive(Debug, Default)]
pub struct Tally {
    pub quick: usize,
    /// Valid, though the quick path was unsure.
    pub unsure: usize,
    pub invalid: usize,
}

impl Tally {
    /// Asserts the law on a document: as it was just read, and as a value of which less or nothing is known.
    pub fn try_json<T: BaseType>(
        &mut self,
        text: &str,
        profile: Option<&'static Definition>,
        guides: &[&'static Guide],
    ) {
        let Ok((value, origin)) = read_to_check::<T>(&Reader::new(), text) else { return };
        let question = Question { profile, guides, origin: Origin::Made, limits: &Limits::default() };
        let report = question.check_in_full(value.node(), None);
        let origins = [origin, Origin::Read, Origin::Made];
        let quick = origins.map(|origin| Question { origin, ..question }.is_surely_valid(value.node(), None));
        assert!(report.is_valid() || quick == [false; 3], "the quick path says {quick:?} of\n{text}\nbut\n{report}");
        match (quick[0], report.is_valid()) {
            (true, _) => self.quick += 1,
            (false, true) => self.unsure += 1,
            (false, false) => self.invalid += 1,
        }
    }

    /// Asserts that enough of each verdict was seen to show anything, and that the quick path earns its keep.
    pub fn assert_telling(&self, at_least: usize) {
        assert!(self.quick >= at_least && self.invalid >= at_least, "too few of one verdict: {self:?}");
        assert!(self.unsure * 20 <= self.quick, "too many valid values reach the full checker: {self:?}");
    }
}
