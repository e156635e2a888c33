//! What an attachment states about its data.

use crate::check::Findings;
use crate::model::Element;
use crate::report::{Issue, IssueCode, Step};
use crate::text::lexical::count;

/// `size` is the number of bytes that `data` stands for.
pub(super) fn check(element: &dyn Element, data: usize, size: usize, found: &mut Findings) {
    let (Some(data), Some(size)) = (element.text_at(data), element.text_at(size)) else { return };
    let letters = count(data.as_bytes(), |byte| (byte > b' ') & (byte != b'='));
    if size.parse::<u64>().is_ok_and(|size| size != letters as u64 * 3 / 4) {
        let message = "the size must be the number of bytes in `data`, before it is written as base64";
        found.report(None, Issue::error(IssueCode::Attachment, message).at(Step::named("size")));
    }
}
