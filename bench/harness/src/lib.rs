//! What every subject of the benchmark shares: how one pass over a corpus is timed.
//!
//! A subject is a library with `read` and `run`. The two programs in `bin/` are built against each subject. `run` is
//! `#[inline]`, so that `heap`, which only reads, compiles none of it.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// One pass: how long it took, and how many resources were refused.
pub struct Pass {
    pub time: Duration,
    pub refused: usize,
}

/// Reads and drops each text.
pub fn reading<T>(texts: &[String], read: impl Fn(&str) -> Option<T>) -> Pass {
    let start = Instant::now();
    let refused = texts.iter().filter(|text| black_box(read(black_box(text))).is_none()).count();
    Pass { time: start.elapsed(), refused }
}

/// Writes each resource. Reading them is not timed.
pub fn writing<T>(texts: &[String], read: impl Fn(&str) -> Option<T>, write: impl Fn(&T) -> Option<String>) -> Pass {
    let values: Vec<_> = texts.iter().filter_map(|text| read(text)).collect();
    let start = Instant::now();
    let written = values.iter().filter(|value| black_box(write(black_box(value))).is_some()).count();
    Pass { time: start.elapsed(), refused: texts.len() - written }
}

/// The lines of an NDJSON file.
pub fn load(path: &str) -> std::io::Result<Vec<String>> {
    Ok(std::fs::read_to_string(path)?.lines().map(String::from).collect())
}
