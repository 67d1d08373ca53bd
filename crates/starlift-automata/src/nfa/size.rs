//! Whether an NFA will fit its size limit, told from the HIR alone. Most do by a wide margin, and
//! need not be built until a search wants them.

use starlift_syntax::internal::{Around, Class, EmptyLoops, Folding, Hir, HirKind, Parsed};

use super::{Options, Question, State, Transition, utf8};
use crate::NfaId;

/// A state with two ε-edges or one transition, which is the most that one costs on average.
const STATE: usize = size_of::<State>() + 2 * size_of::<NfaId>() + size_of::<Transition>();

/// If this is true, [`thompson`](super::thompson) succeeds. Otherwise only building tells.
pub fn surely_fits(patterns: &[Parsed], options: Options) -> bool {
    [false, true].into_iter().any(|tight| {
        let mut shared = 0;
        let own = patterns.iter().map(|parsed| {
            let copies_loops = parsed.flavor.empty_loops() != EmptyLoops::Dropped;
            bound(&parsed.hir, How { tight, copies_loops }, &mut shared)
        });
        let own = own.fold(STATE, |sum, bytes| sum.saturating_add(bytes).saturating_add(2 * STATE));
        own.saturating_add(shared) <= options.size_limit.min(super::thompson::MAX_BYTES)
    })
}

#[derive(Clone, Copy)]
struct How {
    /// Whether to spend some microseconds on a close bound for a class.
    tight: bool,
    /// Whether the body of a loop is partly copied, if it can be empty.
    copies_loops: bool,
}

/// The bytes that one copy of `hir` takes at most. What all copies share is added to `shared`.
fn bound(hir: &Hir, how: How, shared: &mut usize) -> usize {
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
            ranges if chars.has_surrogates() || ranges.last().is_some_and(|r| !r.1.is_ascii()) => {
                let (states, transitions) = utf8::size_bound(chars, how.tight);
                *shared = shared.saturating_add(transitions * size_of::<Transition>());
                states * size_of::<State>()
            }
            ranges => reader(ranges.len()),
        },
        HirKind::Repeat(repeat) => {
            let copies = repeat.max.unwrap_or(repeat.min).max(1) as usize;
            let is_copied = how.copies_loops && repeat.sub.min_len() == Some(0);
            let copies =
                if is_copied { copies.saturating_add(2).saturating_mul(2) } else { copies };
            bound(&repeat.sub, how, shared).saturating_add(3 * STATE).saturating_mul(copies)
        }
        HirKind::Around(_) if hir.has_captures() => usize::MAX,
        // A question is charged for each other one that it asks, and only building counts those.
        HirKind::Around(Around { sub, .. }) | HirKind::Atomic(sub) if sub.looks().has_around() => {
            usize::MAX
        }
        HirKind::Around(around) => {
            bound(&around.sub, how, shared).saturating_add(Question::BYTES + 2 * STATE)
        }
        // The body is built twice, and each of its states may come with a question.
        HirKind::Atomic(body) => {
            let mut inner = 0;
            let own = bound(body, how, &mut inner);
            *shared = shared.saturating_add(inner.saturating_mul(2));
            own.saturating_mul(5 + Question::BYTES / STATE)
        }
        HirKind::Capture(_) | HirKind::Concat(_) | HirKind::Alternation(_) => (hir.subs().iter())
            .map(|sub| bound(sub, how, shared).saturating_add(size_of::<NfaId>()))
            .fold(2 * STATE, usize::saturating_add),
    }
}
