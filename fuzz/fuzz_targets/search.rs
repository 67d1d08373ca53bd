//! Every kind of search, with captures, gives the answer of `regex`, or for syntax that `regex` lacks,
//! of the naive backtracker (see the crate in `tests/`).
//!
//! Input: a byte of options, a byte that picks the variant of the engine and the dialect, and a byte that
//! stretches the text; then the pattern, the byte 0xFF, and the text. In a set, 0xFE separates patterns.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use starlift::Dialect;
use starlift::bytes::RegexSetBuilder;
use starlift::internal::Forced;
use starlift_tests::texts::mend;
use starlift_tests::{Case, variants, verify};

/// Larger automata take so long to compile that the fuzzer would crawl.
const SIZE_LIMIT: usize = 1 << 16;

static VARIANTS: LazyLock<Vec<Forced>> = LazyLock::new(variants);

fuzz_target!(|input: &[u8]| -> Corpus { search(input).map_or(Corpus::Reject, |()| Corpus::Keep) });

fn search(input: &[u8]) -> Option<()> {
    let (&[options, variant, stretch], rest) = input.split_first_chunk()?;
    let mut parts = rest.splitn(2, |&byte| byte == 0xFF);
    let patterns = parts.next()?.split(|&byte| byte == 0xFE);
    let patterns: Vec<&str> = patterns.map(|p| str::from_utf8(p).ok()).collect::<Option<_>>()?;
    let text = parts.next().unwrap_or(b"ab a\n");

    let bit = |n: u8| options >> n & 1 == 1;
    let case = Case {
        set: patterns.len() > 1,
        bytes: bit(0),
        unicode: !bit(1),
        case_insensitive: bit(2),
        longest: bit(3) && bit(4),
        line_terminator: if bit(5) && bit(6) { b'a' } else { b'\n' },
        dfa_size_limit: bit(7).then_some(usize::from(stretch) * 32),
        dialect: [Dialect::Default, Dialect::Default, Dialect::Pcre, Dialect::Python]
            [usize::from(variant >> 6)],
        ..Case::set(&patterns)
    };
    RegexSetBuilder::new(&patterns)
        .dialect(case.dialect)
        .unicode(case.unicode)
        .case_insensitive(case.case_insensitive)
        .size_limit(SIZE_LIMIT)
        .build()
        .ok()?;

    // A short input has to reach the vector loops too.
    let padding = vec![b' '; usize::from(stretch >> 3) * 5];
    let long = [&padding, &text.repeat(1 + usize::from(stretch & 7)), &padding, text].concat();
    let texts = [text.to_vec(), long].map(|text| if case.bytes { text } else { mend(&text) });
    verify(&case, &texts, &[VARIANTS[usize::from(variant) % VARIANTS.len()]]);
    Some(())
}
