//! An attachment's `size` and `hash` describe its `data`.

use crate::check::Findings;
use crate::model::{Element, Node};
use crate::report::{Issue, IssueCode, Step};
use crate::text::lexical::count;

pub(super) fn check(element: &dyn Element, data: usize, found: &mut Findings) {
    let Some(data) = element.text_at(data) else { return };
    let stated = |name| Node::Element(element).child_text(name);
    let faults = [
        stated("size").and_then(|size| size_fault(data, size)),
        stated("hash").and_then(|hash| hash_fault(data, hash)),
    ];
    faults.into_iter().flatten().for_each(|issue| found.report(None, issue));
}

/// The number of bytes that base64 stands for.
pub(crate) fn decoded_size(data: &str) -> u64 {
    count(data.as_bytes(), |byte| (byte > b' ') & (byte != b'=')) as u64 * 3 / 4
}

fn size_fault(data: &str, size: &str) -> Option<Issue> {
    let message = "the size must be the number of bytes in `data`, before it is written as base64";
    let is_wrong = size.parse::<u64>().is_ok_and(|size| size != decoded_size(data));
    is_wrong.then(|| Issue::error(IssueCode::Attachment, message).at(Step::named("size")))
}

fn hash_fault(data: &str, hash: &str) -> Option<Issue> {
    let (mut sha1, mut block, mut filled) = (sha1_smol::Sha1::new(), [0; 512], 0);
    for byte in decoded(data) {
        block[filled] = byte;
        filled = (filled + 1) % block.len();
        if filled == 0 {
            sha1.update(&block);
        }
    }
    sha1.update(&block[..filled]);
    let message = "the hash must be the SHA-1 of the bytes in `data`, written as base64 and not in hexadecimal";
    (!decoded(hash).eq(sha1.digest().bytes()))
        .then(|| Issue::error(IssueCode::Attachment, message).at(Step::named("hash")))
}

/// The bytes of base64 whose format was checked elsewhere. Padding and white space are passed over.
fn decoded(base64: &str) -> impl Iterator<Item = u8> {
    let (mut bits, mut held) = (0_u16, 0);
    base64.bytes().filter_map(move |letter| {
        let value = match letter {
            b'A'..=b'Z' => letter - b'A',
            b'a'..=b'z' => letter - b'a' + 26,
            b'0'..=b'9' => letter - b'0' + 52,
            b'+' => 62,
            b'/' => 63,
            _ => return None,
        };
        (bits, held) = (bits << 6 | u16::from(value), held + 6);
        (held >= 8).then(|| {
            held -= 8;
            (bits >> held).to_le_bytes()[0]
        })
    })
}

#[cfg(test)]
mod tests {
    use super::hash_fault;

    /// The digests of `abc` and of a million `a`s are those of FIPS 180.
    #[test]
    fn the_hash_is_the_sha1_of_the_decoded_bytes() {
        assert_eq!(hash_fault("YW Jj", "qZk+NkcGgWq6PiVxeFDCbJzQ2J0="), None);
        assert_eq!(hash_fault(&("YWFh".repeat(333_333) + "YQ=="), "NKqXPNTE2qT2Husr260nMWU0AW8="), None);
        assert!(hash_fault("YWJk", "qZk+NkcGgWq6PiVxeFDCbJzQ2J0=").is_some());
        assert!(hash_fault("YWJj", "a9993e364706816aba3e25717850c26c9cd0d89d").is_some());
    }
}
