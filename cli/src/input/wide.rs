//! UTF-16 and UTF-32 as a stream of UTF-8. A broken character is an error, never a replacement character.

use std::io::{self, BufRead, Read};

/// The size and byte order of a code unit.
#[derive(Clone, Copy)]
pub struct Encoding {
    width: usize,
    big_endian: bool,
}

impl Encoding {
    /// By the byte-order mark, or else by the zero bytes of the first character, which in JSON and XML is ASCII.
    pub fn of(start: &[u8]) -> Option<Self> {
        let (width, big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, ..] => (4, true),
            [0xff, 0xfe, ..] | [1..0x80, 0, ..] => (2, false),
            [0xfe, 0xff, ..] | [0, 1..0x80, ..] => (2, true),
            _ => return None,
        };
        Some(Self { width, big_endian })
    }

    /// The character that these bytes open with, and its length in bytes.
    fn first(self, bytes: &[u8]) -> Option<(char, usize)> {
        let unit = |index: usize| {
            let unit = bytes.chunks_exact(self.width).nth(index)?.iter();
            let add = |sum: u32, byte: &u8| sum << 8 | u32::from(*byte);
            Some(if self.big_endian { unit.fold(0, add) } else { unit.rfold(0, add) })
        };
        if self.width == 4 {
            return Some((char::from_u32(unit(0)?)?, 4));
        }
        let found = char::decode_utf16((0..2).map_while(|index| unit(index)?.try_into().ok())).next()?.ok()?;
        Some((found, 2 * found.len_utf16()))
    }
}

/// Makes an XML declaration of a wide encoding true of the decoded text. Its length stays, and so do all columns.
pub fn declare_utf8(start: &mut [u8]) {
    let text = String::from_utf8_lossy(start).to_ascii_lowercase();
    let is_declaration = |found: &&str| found.trim_start_matches('\u{feff}').starts_with("<?xml ");
    let Some(declaration) = text.split("?>").next().filter(is_declaration) else { return };
    let Some(at) = declaration.find("utf-16").or_else(|| declaration.find("utf-32")) else { return };
    let Some(rest) = start.get_mut(at..) else { return };
    if let Some((length, quote)) = rest.iter().copied().enumerate().find(|(_, byte)| matches!(byte, b'"' | b'\'')) {
        let name = b"UTF-8".iter().copied().chain([quote]).chain(std::iter::repeat(b' '));
        rest.iter_mut().take(length + 1).zip(name).for_each(|(byte, new)| *byte = new);
    }
}

/// Gives a wide stream's text in UTF-8, its byte-order mark included.
pub struct Decoder<R> {
    input: R,
    encoding: Encoding,
    /// Bytes that are not a whole character yet.
    pending: Vec<u8>,
    text: String,
    used: usize,
}

impl<R: BufRead> Decoder<R> {
    pub fn new(input: R, encoding: Encoding) -> Self {
        Self { input, encoding, pending: Vec::new(), text: String::new(), used: 0 }
    }

    fn refill(&mut self) -> io::Result<()> {
        self.text.clear();
        self.used = 0;
        loop {
            let mut at = 0;
            while let Some((found, length)) = self.pending.get(at..).and_then(|rest| self.encoding.first(rest)) {
                self.text.push(found);
                at += length;
            }
            self.pending.drain(..at);
            if at > 0 {
                return Ok(());
            }
            // No character takes more than four bytes.
            let more = if self.pending.len() < 4 { self.input.fill_buf()? } else { &[] };
            if more.is_empty() {
                let message = format!("it starts as UTF-{}, but has a broken character", 8 * self.encoding.width);
                return if self.pending.is_empty() { Ok(()) } else { Err(io::Error::other(message)) };
            }
            self.pending.extend_from_slice(more);
            let length = more.len();
            self.input.consume(length);
        }
    }
}

impl<R: BufRead> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used >= self.text.len() {
            self.refill()?;
        }
        Ok(self.text.as_bytes().get(self.used..).unwrap_or_default())
    }

    fn consume(&mut self, amount: usize) {
        self.used += amount;
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}
