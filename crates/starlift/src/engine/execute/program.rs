//! Compiled automata. They are immutable, so any number of threads can run one.

use std::cell::Cell;
use std::sync::Arc;

use starlift_automata::dfa::Table;
use starlift_runtime::{Attempt, ByteSet, UNSET};
use starlift_syntax::internal::{Hir, HirKind};

use super::plain::{common_prefix, sets};
use super::tally;
use crate::engine::EngineKind;
use crate::engine::tuning::SAMPLED_CODE;

/// An anchored automaton in generated Rust: `fn(text, at, slots)`, under the contract of a Plan.
pub(in crate::engine) type Automaton = fn(&[u8], usize, &mut [usize]) -> Attempt;

/// An anchored automaton, which may be partial, or a comparison that does its work.
#[derive(Clone, Debug)]
pub(in crate::engine) enum Program {
    #[cfg(feature = "native")]
    Native(starlift_jit::matcher::Matcher),
    /// Quick code whose work is counted, with this weight, since Cranelift's may come to pay.
    #[cfg(feature = "native")]
    Sampled(starlift_jit::matcher::Matcher, usize),
    Table(Arc<Table>),
    Rust(Automaton),
    Literal(Arc<[u8]>),
    /// The bytes that may stand at each position of a match.
    Sets(Arc<[ByteSet]>),
}

thread_local! {
    /// The work that sampled code has done on this thread, for any regex. It borrows no memory to count
    /// that in. Once there is enough, the next attempt is unknown, and so comes to one who can [`take_sample`].
    static CODED: Cell<usize> = const { Cell::new(0) };
}

/// The work of sampled code, if that is why an attempt was unknown.
pub(super) fn take_sample() -> Option<usize> {
    (CODED.get() >= SAMPLED_CODE).then(|| CODED.take())
}

impl Program {
    /// The same program, without counting its work.
    pub(in crate::engine) fn settled(self) -> Program {
        match self {
            #[cfg(feature = "native")]
            Program::Sampled(matcher, _) => Program::Native(matcher),
            _ => self,
        }
    }

    /// Whether it counts its work.
    pub(super) fn is_sampled(&self) -> bool {
        cfg_select! {
            feature = "native" => matches!(self, Program::Sampled(..)),
            _ => false,
        }
    }

    /// The program of a plain pattern that needs no code.
    pub(in crate::engine) fn comparing(hir: &Hir) -> Program {
        match hir.kind() {
            HirKind::Literal(bytes) => Program::Literal(bytes[..].into()),
            _ => Program::Sets(sets(hir).into()),
        }
    }

    /// Whether every match writes all groups of `slots`, which then need not be unset.
    #[inline(always)]
    pub(in crate::engine) fn fills(&self, _slots: &[usize]) -> bool {
        match self {
            #[cfg(feature = "native")]
            Program::Native(matcher) | Program::Sampled(matcher, _) => matcher.fills(_slots),
            _ => false,
        }
    }

    /// `slots` must be unset. A failed attempt leaves them so; an unknown one may not.
    #[inline(always)]
    pub(in crate::engine) fn attempt(
        &self,
        text: &[u8],
        at: usize,
        slots: &mut [usize],
    ) -> Attempt {
        // Each result is taken apart at once, to avoid the stall that `route::next` describes.
        let parts = |Attempt { end, stopped, pattern }| (end, stopped, pattern);
        let (end, stopped, pattern) = match self {
            #[cfg(feature = "native")]
            Program::Native(matcher) => parts(matcher.attempt(text, at, slots)),
            #[cfg(feature = "native")]
            Program::Sampled(matcher, weight) => CODED.with(|coded| {
                /// An attempt takes as long as reading this many bytes more.
                const ATTEMPT: usize = 16;
                if coded.get() >= SAMPLED_CODE {
                    return (Attempt::UNKNOWN, at, 0);
                }
                let attempt = matcher.attempt(text, at, slots);
                coded.set(coded.get() + (ATTEMPT + attempt.stopped - at) * weight);
                parts(attempt)
            }),
            Program::Rust(automaton) => parts(automaton(text, at, slots)),
            Program::Table(table) => parts(table.attempt(text, at, slots)),
            Program::Literal(bytes) => {
                let (len, matches) = common_prefix(&text[at..], bytes);
                (if matches { at + len } else { Attempt::FAILED }, at + len, 0)
            }
            Program::Sets(sets) => {
                let pairs = sets.iter().zip(&text[at..]);
                let len = pairs.take_while(|&(set, &byte)| set.contains(byte)).count();
                (if len == sets.len() { at + len } else { Attempt::FAILED }, at + len, 0)
            }
        };
        tally(at, stopped);
        Attempt { end, stopped, pattern }
    }

    /// What to call it, unless it is no automaton.
    pub(in crate::engine) fn kind(&self) -> Option<EngineKind> {
        match self {
            #[cfg(feature = "native")]
            Program::Native(_) | Program::Sampled(..) => Some(EngineKind::Native),
            Program::Rust(_) => Some(EngineKind::Native),
            Program::Table(_) => Some(EngineKind::Table),
            Program::Literal(_) | Program::Sets(_) => None,
        }
    }
}

/// Unsets all `slots`. A few are written directly: a call of `memset`
/// takes longer than a short attempt, and its wide stores delay the loads that follow.
#[inline(always)]
pub(in crate::engine) fn unset(slots: &mut [usize]) {
    let len = slots.len();
    match len {
        // Two writes of a fixed size, which may overlap: for 6 slots, `0..4` and `2..6`.
        4..=8 => {
            slots[..4].copy_from_slice(&[UNSET; 4]);
            slots[len - 4..].copy_from_slice(&[UNSET; 4]);
        }
        _ => slots.fill(UNSET),
    }
}
