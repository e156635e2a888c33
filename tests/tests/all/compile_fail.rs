//! Programs that must not compile, each with the error that its author sees.
//!
//! After a change to a message, `TRYBUILD=overwrite cargo test compile_fail` writes the `.stderr` files again.

#[test]
fn mistakes_are_compile_errors_that_say_what_to_change() {
    trybuild::TestCases::new().compile_fail("compile_fail/*/*.rs");
}
