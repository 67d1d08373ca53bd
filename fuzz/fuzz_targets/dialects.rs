//! In the dialects of PCRE and Python, any text is a pattern or gets an error, whether or not long lists
//! are kept as one node. The Python package's reader accepts what the Python dialect does.
//!
//! Input: a byte of options, then the pattern.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_syntax::internal::{Config, Dialect, parse, parse_compact, python};

fuzz_target!(|input: &[u8]| {
    let Some((&options, pattern)) = input.split_first() else { return };
    let Ok(pattern) = str::from_utf8(pattern) else { return };
    let bit = |n: u8| options >> n & 1 == 1;
    let config = Config {
        dialect: if bit(0) { Dialect::Python } else { Dialect::Pcre },
        unicode: !bit(1),
        utf8: !bit(1),
        case_insensitive: bit(2),
        ignore_whitespace: bit(3),
        ..Config::default()
    };
    let verdict = parse(pattern, &config).map(drop).map_err(|error| error.to_string());
    assert_ne!(verdict, Err(String::new()));
    assert_eq!(parse_compact(pattern, &config).is_ok(), verdict.is_ok(), "{pattern:?}");
    if config.dialect == Dialect::Python {
        assert_eq!(python::read(pattern, &config).is_ok(), verdict.is_ok(), "{pattern:?}");
    }
});
