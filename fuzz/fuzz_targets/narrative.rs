//! Any text, as a narrative, keeps the laws of checking, repairing and writing one.
#![no_main]

#[allow(dead_code, reason = "the formats have targets of their own")]
#[path = "../../tests/tests/all/reader_laws.rs"]
mod laws;

libfuzzer_sys::fuzz_target!(|content: &str| {
    laws::narrative(&format!(r#"<div xmlns="http://www.w3.org/1999/xhtml">{content}</div>"#));
});
