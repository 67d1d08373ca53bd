//! starlift and the naive backtracker against PCRE2 and Python.

mod random;
mod spelling;
mod suite;
mod wild;

use std::path::PathBuf;

use starlift_tests::Hit;

fn corpus(name: &str) -> Vec<u8> {
    let root = PathBuf::from(std::env::var_os("STARLIFT_CORPUS").expect("STARLIFT_CORPUS is set"));
    std::fs::read(root.join(name)).unwrap()
}

/// PCRE2's match from `at`, or `Err` if it gives up.
fn pcre2_at(
    regex: &pcre2::bytes::Regex,
    text: &[u8],
    at: usize,
) -> Result<Option<Hit>, pcre2::Error> {
    let mut groups = regex.capture_locations();
    let found = regex.captures_read_at(&mut groups, text, at)?;
    Ok(found.map(|_| {
        Hit::groups(0, (0..groups.len()).map(|i| groups.get(i).map(|(start, end)| start..end)))
    }))
}
