//! starlift accepts the patterns that `regex` does, and sees the same groups in them. Any others that it
//! accepts have some of its added syntax.
//!
//! Input: a byte of options, then the pattern.

#![no_main]

use libfuzzer_sys::fuzz_target;
use starlift_tests::Case;

/// Small, so that little time goes into building automata.
const SIZE_LIMIT: usize = 1 << 15;

/// The names and static count of the groups; `Some(None)` for a syntax error; `None` if the pattern
/// is too big, which the two crates measure differently.
macro_rules! outcome {
    ($root:ident, $builder:ty, $pattern:expr, $bit:expr) => {
        match <$builder>::new($pattern)
            .unicode(!$bit(1))
            .case_insensitive($bit(2))
            .ignore_whitespace($bit(3))
            .octal($bit(4))
            .crlf($bit(5))
            .line_terminator(if $bit(6) { 0xFF } else { b'\n' })
            .nest_limit(if $bit(7) { 3 } else { 250 })
            .size_limit(SIZE_LIMIT)
            .build()
        {
            Ok(re) => {
                let names: Vec<_> = re.capture_names().map(|n| n.map(str::to_owned)).collect();
                Some(Some((names, re.static_captures_len())))
            }
            Err($root::Error::Syntax(_)) => Some(None),
            Err(_) => None,
        }
    };
}

fuzz_target!(|input: &[u8]| {
    let Some((&options, pattern)) = input.split_first() else { return };
    let Ok(pattern) = str::from_utf8(pattern) else { return };
    let bit = |n: u8| options >> n & 1 == 1;
    let (ours, theirs) = if bit(0) {
        let ours = outcome!(starlift, starlift::bytes::RegexBuilder, pattern, bit);
        (ours, outcome!(regex, regex::bytes::RegexBuilder, pattern, bit))
    } else {
        let ours = outcome!(starlift, starlift::RegexBuilder, pattern, bit);
        (ours, outcome!(regex, regex::RegexBuilder, pattern, bit))
    };
    // Size is judged after syntax, so a pattern that is too big for one must be valid for the other.
    let too_big = ours.is_none() && theirs != Some(None) || theirs.is_none() && ours != Some(None);
    let is_added = theirs == Some(None) && Case::new(pattern).may_be_beyond_regex();
    assert!(
        ours == theirs || too_big || is_added,
        "{pattern:?}, options {options:#010b}: {ours:?}, {theirs:?}"
    );
});
