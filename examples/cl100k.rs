//! Splits text as the cl100k tokenizer does before it merges bytes. The pattern has look-ahead and
//! possessive repeats, so it is read in PCRE's dialect.

use starlift::{Dialect, Error, Regex, RegexBuilder};

/// From OpenAI's tiktoken (MIT licence).
const CL100K: &str = r"'(?i:[sdmt]|ll|ve|re)|[^\r\n\p{L}\p{N}]?+\p{L}++|\p{N}{1,3}+| ?[^\s\p{L}\p{N}]++[\r\n]*+|\s++$|\s*[\r\n]|\s+(?!\S)|\s";

fn splitter() -> Result<Regex, Error> {
    RegexBuilder::new(CL100K).dialect(Dialect::Pcre).build()
}

fn pieces<'t>(splitter: &Regex, text: &'t str) -> Vec<&'t str> {
    splitter.find_iter(text).map(|piece| piece.as_str()).collect()
}

fn main() -> Result<(), Error> {
    let text = std::env::args().nth(1).unwrap_or("We'll pay   12345 €,\n\n  naïvely.".to_owned());
    println!("{:?}", pieces(&splitter()?, &text));
    Ok(())
}

#[test]
fn the_last_space_of_a_run_goes_with_the_next_word() {
    let expected = ["We", "'ll", "  ", " pay", " ", "123", "45", "!\n", "  "];
    assert_eq!(pieces(&splitter().unwrap(), &expected.concat()), expected);
}
