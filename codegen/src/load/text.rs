//! Bytes to text: the one place that knows byte-order marks and UTF-16.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

pub(super) fn read_file(path: &Path) -> Result<String> {
    decode(std::fs::read(path).map_err(|cause| Error::io(path, cause))?).map_err(|error| error.in_file(path.display()))
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    // JSON and XML start with an ASCII character, so a zero byte beside it gives away UTF-16 that has no mark.
    let text = match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => return Err(malformed("the file is UTF-32 or not text".into())),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = error.as_bytes().iter().take(error.utf8_error().valid_up_to());
            malformed(format!("line {} is not UTF-8", valid.filter(|byte| **byte == b'\n').count() + 1))
        })?,
    };
    Ok(if text.starts_with('\u{feff}') { text.trim_start_matches('\u{feff}').to_owned() } else { text })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| malformed("the file is broken UTF-16".into()))
}

fn malformed(cause: String) -> Error {
    Error::new(ErrorKind::Malformed, format!("{cause}: save it as UTF-8"))
}
