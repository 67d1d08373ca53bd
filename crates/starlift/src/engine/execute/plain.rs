//! Patterns that need no automaton: a literal, a class, a row of those, or a few such alternatives.
//! Building an NFA and a DFA for one would take longer than most programs spend searching with it.

use starlift_runtime::{Attempt, ByteSet, word};
use starlift_syntax::internal::unicode::Surrogate;
use starlift_syntax::internal::{Class, Hir, HirKind, Parsed};

/// Trying more alternatives one by one takes longer than a lazy DFA soon would.
const MAX_BRANCHES: usize = 8;
/// Up to this many bytes are tested one by one about as fast as native code is called.
const MAX_SETS: usize = 8;

/// The kind of a plain pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Plain {
    /// One literal, which no code compares faster.
    Literal,
    /// A short row of classes whose members are single bytes, such as `[Tt]he`.
    Sets,
    /// Any other.
    Rows,
}

impl Plain {
    /// With `longest`, the first alternative that matches may not be the answer.
    pub(in crate::engine) fn of(patterns: &[Parsed], longest: bool) -> Option<Plain> {
        let [Parsed { hir, .. }] = patterns else { return None };
        let is_leaf =
            |hir: &Hir| matches!(hir.node(), Some(HirKind::Literal(_) | HirKind::Class(_)));
        let is_row = |hir: &Hir| parts(hir).iter().all(is_leaf);
        let is_plain = match hir.node()? {
            HirKind::Literal(_) => return Some(Plain::Literal),
            HirKind::Alternation(branches) => {
                !longest && branches.len() <= MAX_BRANCHES && branches.iter().all(is_row)
            }
            _ if is_row(hir) && has_sets(hir) => return Some(Plain::Sets),
            _ => is_row(hir),
        };
        is_plain.then_some(Plain::Rows)
    }

    /// Whether its best program is a comparison, and no automaton.
    pub(in crate::engine) fn needs_no_code(self) -> bool {
        self != Plain::Rows
    }
}

/// Whether a row is short, and each of its classes reads one byte.
fn has_sets(row: &Hir) -> bool {
    let is_bytes =
        |part: &Hir| matches!(part.kind(), HirKind::Literal(_)) || part.max_len() == Some(1);
    row.max_len().is_some_and(|len| len <= MAX_SETS) && parts(row).iter().all(is_bytes)
}

/// For a pattern of [`Plain::Sets`], the bytes that it allows at each position.
pub(super) fn sets(row: &Hir) -> Vec<ByteSet> {
    let of_part = |part: &Hir| match part.kind() {
        HirKind::Literal(bytes) => bytes.iter().map(|&byte| ByteSet::of(byte)).collect(),
        HirKind::Class(class) => {
            let members = (0..=u8::MAX).filter(|&byte| member(class, &[byte]).is_some());
            vec![members.map(ByteSet::of).collect()]
        }
        _ => unreachable!("a plain pattern has no other parts"),
    };
    parts(row).iter().flat_map(of_part).collect()
}

/// Matches a plain pattern at `start`.
#[inline(always)]
pub(in crate::engine) fn attempt(hir: &Hir, text: &[u8], start: usize) -> Attempt {
    let branches = if let HirKind::Alternation(branches) = hir.kind() {
        branches
    } else {
        std::slice::from_ref(hir)
    };
    let mut stopped = start;
    let end = branches.iter().find_map(|branch| {
        parts(branch).iter().try_fold(start, |at, part| {
            let (len, matches) = match part.kind() {
                HirKind::Literal(bytes) => common_prefix(&text[at..], bytes),
                HirKind::Class(class) => {
                    member(class, &text[at..]).map_or((0, false), |len| (len, true))
                }
                _ => unreachable!("a plain pattern has no other parts"),
            };
            stopped = stopped.max(at + len);
            matches.then_some(at + len)
        })
    });
    Attempt { end: end.unwrap_or(Attempt::FAILED), stopped, pattern: 0 }
}

/// How many bytes of `literal` begin `text`, and whether that is all. The guard must know how far a
/// comparison went, as a long literal that overlaps itself can make a search quadratic.
#[inline(always)]
pub(super) fn common_prefix(text: &[u8], literal: &[u8]) -> (usize, bool) {
    let words = text.as_chunks::<8>().0.iter().zip(literal.as_chunks::<8>().0);
    let len = 8 * words.take_while(|(a, b)| a == b).count();
    let len = len + text[len..].iter().zip(&literal[len..]).take_while(|(a, b)| a == b).count();
    (len, len == literal.len())
}

fn parts(hir: &Hir) -> &[Hir] {
    if let Some(HirKind::Concat(parts)) = hir.node() { parts } else { std::slice::from_ref(hir) }
}

/// The length of the member of `class` that begins `text`.
#[inline]
fn member(class: &Class, text: &[u8]) -> Option<usize> {
    match class {
        Class::Bytes(bytes) => bytes.contains(*text.first()?).then_some(1),
        // A class has few ASCII ranges, however many others.
        Class::Unicode(chars) if let Some(&byte @ ..0x80) = text.first() => {
            let range = chars.ranges().iter().find(|range| range.1 >= char::from(byte))?;
            (range.0 <= char::from(byte)).then_some(1)
        }
        Class::Unicode(chars) if let Some(surrogate) = Surrogate::decode(text) => {
            chars.surrogates().contains(surrogate).then_some(Surrogate::LEN)
        }
        Class::Unicode(chars) => {
            let c = char::from_u32(word::decode(text)? as u32)?;
            chars.contains(c).then_some(c.len_utf8())
        }
    }
}
