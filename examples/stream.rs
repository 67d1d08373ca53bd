//! Prints the offset and text of each match in standard input, which may be of any length. Matches
//! may span lines, and each is printed as soon as it is certain.
//!
//! `printf 'a /* one\n two */ b' | cargo run --example stream -- '(?s)/\*.*?\*/'`

use std::io::{self, Write};

use starlift::bytes::Regex;

/// The longest match that we are prepared to wait for.
const LIMIT: usize = 1 << 20;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let pattern = std::env::args().nth(1).ok_or("usage: stream PATTERN < FILE")?;
    for found in Regex::new(&pattern)?.stream(LIMIT).read_from(io::stdin()) {
        let found = found?;
        writeln!(
            io::stdout(),
            "{}: {:?}",
            found.start(),
            String::from_utf8_lossy(found.as_bytes())
        )?;
    }
    Ok(())
}
