//! The compile errors of the macros. With `TRYBUILD=overwrite`, this ignored test records them anew.

#[test]
#[ignore = "builds the library again, which takes most of a minute"]
fn bad_input_is_a_compile_error_that_shows_the_place() {
    trybuild::TestCases::new().compile_fail("tests/refused/*.rs");
}
