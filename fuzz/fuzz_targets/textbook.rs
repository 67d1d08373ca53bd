//! Any text is an expression in textbook notation or gets an error, and state elimination gives an
//! expression with the same language.
//!
//! Input: the expression.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_study::{Relation, Study};

fuzz_target!(|text: &str| {
    let study = match Study::of_textbook(text) {
        Ok(study) => study,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    // The errors here, and of `compare`, are limits of size.
    let Ok(written) = study.to_textbook() else { return };
    let again = Study::of_textbook(&written)
        .unwrap_or_else(|error| panic!("{text:?} was written as {written:?}\n{error}"));
    if let Ok(comparison) = study.compare(&again) {
        assert_eq!(comparison.relation(), Relation::Equal, "{text:?} as {written:?}");
    }
});
