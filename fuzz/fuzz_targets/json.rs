//! Any bytes, read as JSON, keep the readers' laws.
#![no_main]

#[allow(dead_code, reason = "the other format has a target of its own")]
#[path = "../../tests/tests/all/reader_laws.rs"]
mod laws;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    laws::json(bytes);
});
