//! Lines and columns in a text.

use super::Position;

/// Turns byte offsets into lines and columns, in linear time when they are asked for in order.
pub struct Lines<'a> {
    text: &'a [u8],
    offset: usize,
    position: Position,
}

impl<'a> Lines<'a> {
    /// Starts at the top of a text.
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, offset: 0, position: Position { line: 1, column: 1 } }
    }

    /// The line and column of a byte.
    pub fn position(&mut self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        let characters = |bytes: &[u8]| bytes.iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        let between = &self.text[offset.min(self.offset)..offset.max(self.offset)];
        let (breaks, forward) = (memchr::memchr_iter(b'\n', between).count(), offset >= self.offset);
        let Position { line, column } = self.position;
        self.position.line = if forward { line + breaks } else { line - breaks };
        self.position.column = match (breaks, forward) {
            (0, true) => column + characters(between),
            (0, false) => column - characters(between),
            _ => {
                let start = memchr::memrchr(b'\n', &self.text[..offset]).map_or(0, |at| at + 1);
                1 + characters(&self.text[start..offset])
            }
        };
        self.offset = offset;
        self.position
    }
}
