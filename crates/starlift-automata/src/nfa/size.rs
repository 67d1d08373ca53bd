//! Whether an NFA will fit its size limit, told from the HIR alone. Most do by a wide margin, and
//! need not be built until a search wants them.

use starlift_syntax::internal::{Class, Folding, Hir, HirKind, Parsed};

use super::{Options, State, Transition, utf8};
use crate::NfaId;

/// A state with two ε-edges or one transition, which is the most that one costs on average.
const STATE: usize = size_of::<State>() + 2 * size_of::<NfaId>() + size_of::<Transition>();

/// If this is true, [`thompson`](super::thompson) succeeds. Otherwise only building tells.
pub fn surely_fits(patterns: &[Parsed], options: Options) -> bool {
    [false, true].into_iter().any(|tight| {
        let mut shared = 0;
        let own = patterns.iter().map(|parsed| bound(&parsed.hir, tight, &mut shared));
        let own = own.fold(STATE, |sum, bytes| sum.saturating_add(bytes).saturating_add(2 * STATE));
        own.saturating_add(shared) <= options.size_limit.min(super::thompson::MAX_BYTES)
    })
}

/// The bytes that one copy of `hir` takes at most. What all copies share is added to `shared`.
fn bound(hir: &Hir, tight: bool, shared: &mut usize) -> usize {
    let reader = |ranges: usize| STATE + ranges * size_of::<Transition>();
    if let Some(list) = hir.list() {
        // A letter has up to four cases, and one of them may be three times as long.
        let spellings = if list.folding() == Folding::Exact { 1 } else { 6 };
        return list.text().len().saturating_mul(2 * STATE * spellings);
    }
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => STATE,
        // In a trie, a byte may need a choice as well as a transition.
        HirKind::Literal(bytes) => 2 * STATE * bytes.len(),
        HirKind::Class(Class::Bytes(bytes)) => reader(bytes.ranges().len()),
        HirKind::Class(Class::Unicode(chars)) => match chars.ranges() {
            [.., (_, last)] if !last.is_ascii() => {
                let (states, transitions) = utf8::size_bound(chars, tight);
                *shared = shared.saturating_add(transitions * size_of::<Transition>());
                states * size_of::<State>()
            }
            ranges => reader(ranges.len()),
        },
        HirKind::Repeat(repeat) => {
            let copies = repeat.max.unwrap_or(repeat.min).max(1) as usize;
            bound(&repeat.sub, tight, shared).saturating_add(3 * STATE).saturating_mul(copies)
        }
        HirKind::Capture(_) | HirKind::Concat(_) | HirKind::Alternation(_) => (hir.subs().iter())
            .map(|sub| bound(sub, tight, shared).saturating_add(size_of::<NfaId>()))
            .fold(2 * STATE, usize::saturating_add),
    }
}
