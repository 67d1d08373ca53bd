//! The bytes at the ends of a match, and how common a set of bytes is, read off the HIR quickly.

use starlift_runtime::ByteSet;
use starlift_syntax::internal::{Class, Hir, HirKind};

use crate::sample::ORDINARY;

/// Below this many levels, any byte is taken to be possible. That bounds the stack and the time.
const MAX_DEPTH: usize = 16;
/// A class with more non-ASCII ranges than this is taken to fill the gaps between them.
const MAX_RANGES: usize = 8;

/// An end of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

/// The bytes that a match of `hir` can have at one end, if it is not empty.
pub(crate) fn outer_bytes(hir: &Hir, end: End) -> ByteSet {
    at_depth(hir, end, 0)
}

fn at_depth(hir: &Hir, end: End, depth: usize) -> ByteSet {
    let (hir, inner) = (hir.widened(), |sub| at_depth(sub, end, depth + 1));
    match hir.kind() {
        _ if depth > MAX_DEPTH => ByteSet::ALL,
        HirKind::Literal(bytes) => {
            ByteSet::of(bytes[if end == End::First { 0 } else { bytes.len() - 1 }])
        }
        HirKind::Class(class) => {
            class_bytes(class, |len| if end == End::First { 0 } else { len - 1 })
        }
        HirKind::Concat(items) => {
            let mut bytes = ByteSet::EMPTY;
            for index in 0..items.len() {
                let item = &items[if end == End::First { index } else { items.len() - 1 - index }];
                bytes |= inner(item);
                if item.min_len() != Some(0) {
                    break;
                }
            }
            bytes
        }
        _ => hir.subs().iter().map(inner).collect(),
    }
}

/// Every byte that a match of `hir` can hold.
pub(crate) fn alphabet(hir: &Hir, depth: usize) -> ByteSet {
    match hir.kind() {
        _ if depth > MAX_DEPTH => ByteSet::ALL,
        HirKind::Literal(bytes) => bytes.iter().copied().collect(),
        HirKind::Class(class) if hir.max_len() == Some(1) => class_bytes(class, |_| 0),
        HirKind::Class(class) => class_bytes(class, |_| 0) | ByteSet::CONTINUATION,
        _ => hir.subs().iter().map(|sub| alphabet(sub, depth + 1)).collect(),
    }
}

/// Some of the bytes that are a match of `hir` by themselves. It must have no assertions.
pub(crate) fn lone_bytes(hir: &Hir, depth: usize) -> ByteSet {
    let Some(kind) = hir.node() else { return ByteSet::EMPTY };
    match kind {
        _ if depth > MAX_DEPTH || hir.min_len().is_none_or(|len| len > 1) => ByteSet::EMPTY,
        HirKind::Literal(bytes) => ByteSet::of(bytes[0]),
        HirKind::Class(class @ Class::Bytes(_)) => class_bytes(class, |_| 0),
        HirKind::Class(class) => class_bytes(class, |_| 0) & ByteSet::ASCII,
        // All parts of a sequence but one can be empty, and the byte is that one's.
        HirKind::Concat(items) => {
            let needed = items.iter().find(|item| item.min_len() != Some(0));
            needed.map_or(ByteSet::EMPTY, |item| lone_bytes(item, depth + 1))
        }
        _ => hir.subs().iter().map(|sub| lone_bytes(sub, depth + 1)).collect(),
    }
}

/// The bytes that members of `class` have at an offset, which may depend on their length.
pub(super) fn class_bytes(class: &Class, offset: impl Fn(usize) -> usize) -> ByteSet {
    /// The last character of each length, from two bytes up.
    const LASTS: [char; 3] = ['\u{7ff}', '\u{ffff}', char::MAX];
    let chars = match class {
        Class::Bytes(bytes) => {
            return bytes.ranges().iter().map(|r| ByteSet::range(r.0, r.1)).collect();
        }
        Class::Unicode(chars) if chars.has_surrogates() => &chars.covering_surrogates(),
        Class::Unicode(chars) => chars,
    };
    let ranges = chars.ranges();
    let ascii = ranges.iter().take_while(|range| range.0.is_ascii());
    let mut bytes: ByteSet =
        ascii.map(|r| ByteSet::range(r.0 as u8, r.1.min('\x7f') as u8)).collect();
    let others = &ranges[ranges.iter().take_while(|range| range.1.is_ascii()).count()..];
    let hull = others.first().zip(others.last()).map(|(first, last)| (first.0, last.1));
    for &(first, last) in if others.len() > MAX_RANGES { hull.as_slice() } else { others } {
        let mut first = first.max('\u{80}');
        if (first, last) == ('\u{80}', char::MAX) {
            // That is `.` or a negated class, which need no encoding.
            let at = |(len, leads)| if offset(len) == 0 { leads } else { (0x80, 0xBF) };
            let ranges = [(2, (0xC2, 0xDF)), (3, (0xE0, 0xEF)), (4, (0xF0, 0xF4))].map(at);
            return ranges.into_iter().fold(bytes, |all, (a, b)| all | ByteSet::range(a, b));
        }
        // Take the range in parts, one for each length of encoding. If a part's two ends agree on
        // all bytes before the offset, the byte there lies between theirs. If not, it may be any
        // continuation byte.
        while first <= last {
            let (len, mut from, mut to) = (first.len_utf8(), [0; 4], [0; 4]);
            first.encode_utf8(&mut from);
            last.min(LASTS[len - 2]).encode_utf8(&mut to);
            let at = offset(len);
            let diverged = (0..at).any(|before| from[before] != to[before]);
            bytes |=
                if diverged { ByteSet::CONTINUATION } else { ByteSet::range(from[at], to[at]) };
            let Some(next) = char::from_u32(u32::from(LASTS[len - 2]) + 1) else { break };
            first = next;
        }
    }
    bytes
}

/// For each byte, the share of all lower ones in a text that the pattern might be meant for.
///
/// ASCII is counted in the built-in sample. A pattern that names other characters will search text in
/// their script, where a few lead bytes are half of everything and continuation bytes are spread out.
const BELOW: [f32; 257] = {
    const UNSEEN: f32 = 0.3;
    const CONTINUATION: f32 = 0.012;
    const LEAD: f32 = 0.1;
    let (mut counts, mut index) = ([UNSEEN; 256], 0);
    while index < ORDINARY.len() {
        counts[ORDINARY[index] as usize] += 1.0;
        index += 1;
    }
    let (mut below, mut byte) = ([0.0; 257], 0);
    while byte < 256 {
        let share = match byte {
            ..0x80 => counts[byte] / ORDINARY.len() as f32,
            0x80..0xc0 => CONTINUATION,
            _ => LEAD,
        };
        below[byte + 1] = below[byte] + share;
        byte += 1;
    }
    below
};

/// The share of a text's bytes that are `byte`.
pub(crate) fn byte_rate(byte: u8) -> f32 {
    BELOW[usize::from(byte) + 1] - BELOW[usize::from(byte)]
}

/// The share of a text's bytes that are in `set`.
pub(crate) fn rate(set: ByteSet) -> f32 {
    /// In `\d` or `(?i)k`, the other characters are there for completeness, and seldom occur.
    const BESIDE_ASCII: f32 = 0.002;
    /// Low enough that a class of one script is looked for, since the text may be in another.
    const ONE_SCRIPT: f32 = 0.2;
    let run = |(first, last)| BELOW[usize::from(last) + 1] - BELOW[usize::from(first)];
    let sum = |set: ByteSet| set.ranges().map(run).sum::<f32>();
    let (ascii, other) = (sum(set & ByteSet::ASCII), sum(set - ByteSet::ASCII));
    ascii + f32::min(other, if ascii > 0.0 { BESIDE_ASCII } else { ONE_SCRIPT })
}
