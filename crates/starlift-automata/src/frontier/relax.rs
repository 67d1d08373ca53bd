//! Takes the bounds off long repeats, for the automaton that runs back from the end of a text.
//!
//! A text may end in any of the thousand copies of `.` in `fox.{0,1000}cat`. Read backward, each is
//! a thread, so the DFA has thousands of states of a thousand threads. `fox.*cat` has a handful, and
//! every prefix that the true pattern has.

use starlift_syntax::internal::{Class, Hir, HirKind, Parsed, Repeat};

use crate::nfa::{Nfa, Options, thompson};

/// Up to this many copies of an expression, the exact automaton is built in about a millisecond, and
/// marks fewer positions in vain.
const MOST_COPIES: u32 = 32;

/// A class with more ranges than this, such as `\w`, has hundreds of states.
const LARGE_CLASS: usize = 256;
/// It counts as this many copies.
const COPIES_OF_LARGE_CLASS: u32 = 16;

/// The NFA of the patterns with their long repeats unbounded, or `None` if they have none.
pub(super) fn relaxed(patterns: &[Parsed]) -> Option<Nfa> {
    if patterns.iter().all(|parsed| copies(&parsed.hir) <= MOST_COPIES) {
        return None;
    }
    let loosen = |parsed: &Parsed| parsed.with(relax(&parsed.hir));
    let patterns = Vec::from_iter(patterns.iter().map(loosen));
    thompson(&patterns, Options { size_limit: usize::MAX, utf8: false, decodes: false }).ok()
}

/// The most copies that the NFA has of any part.
fn copies(hir: &Hir) -> u32 {
    let inner = hir.subs().iter().map(copies).max().unwrap_or(1);
    match hir.kind() {
        HirKind::Repeat(repeat) => inner.saturating_mul(count(repeat)),
        HirKind::Class(Class::Unicode(set)) if set.ranges().len() > LARGE_CLASS => {
            COPIES_OF_LARGE_CLASS
        }
        _ => inner,
    }
}

fn count(repeat: &Repeat) -> u32 {
    repeat.max.unwrap_or(repeat.min).max(1)
}

fn relax(hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Concat(parts) => Hir::concat(parts.iter().map(relax).collect()),
        HirKind::Alternation(branches) => Hir::alternation(branches.iter().map(relax).collect()),
        HirKind::Capture(_) | HirKind::Atomic(_) => relax(&hir.subs()[0]),
        HirKind::Repeat(repeat) => {
            let sub = Box::new(relax(&repeat.sub));
            Hir::repeat(match copies(&sub).saturating_mul(count(repeat)) > MOST_COPIES {
                true => Repeat { min: repeat.min.min(1), max: None, greedy: true, sub },
                false => Repeat { sub, ..*repeat },
            })
        }
        _ => hir.clone(),
    }
}
