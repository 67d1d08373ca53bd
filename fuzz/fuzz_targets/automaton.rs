//! Any text is an automaton or gets an error, and an automaton has the language of each table and
//! JSON text that is written from it.
//!
//! Input: a transition table, or JSON.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_study::{Format, Relation, Stage, Study};

fuzz_target!(|text: &str| {
    let automaton = match Study::of_automaton(text) {
        Ok(automaton) => automaton,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for stage in [Stage::Nfa, Stage::Min] {
        for format in [Format::Json, Format::Table] {
            // The other errors are limits of size.
            let Ok(written) = automaton.dump(stage, format) else { continue };
            let again = Study::of_automaton(&written)
                .unwrap_or_else(|error| panic!("{text:?} was written as\n{written}\n{error}"));
            if let Ok(comparison) = automaton.compare(&again) {
                assert_eq!(comparison.relation(), Relation::Equal, "{text:?} as\n{written}");
            }
        }
    }
});
