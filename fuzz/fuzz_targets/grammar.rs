//! Any text is a grammar or gets an error, and a grammar without reduce/reduce conflicts gives a text the same verdict
//! with a trace as without.
//!
//! Input: the grammar, then optionally a zero byte and the text to parse.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_study::internal::grammar::{Grammar, Outcome, Parser, Text};

fuzz_target!(|input: &str| {
    let (grammar, text) = input.split_once('\0').unwrap_or((input, ""));
    let parser = match Grammar::read(grammar).and_then(Parser::new) {
        Ok(parser) => parser,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    _ = (parser.table(), parser.automaton(), parser.shifted());
    if let Some(conflicts) = parser.conflicts() {
        return assert!(!conflicts.is_empty());
    }
    let parse = |traced| parser.parse(Text::of_file(text), traced);
    // The errors are limits of size.
    if let (Ok(plain), Ok(traced)) = (parse(false), parse(true)) {
        let is_parsed = |outcome| matches!(outcome, Outcome::Parsed(_));
        assert_eq!(is_parsed(plain.outcome), is_parsed(traced.outcome), "{input:?}");
    }
});
