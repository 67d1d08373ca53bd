//! Compiled automata. They are immutable, so any number of threads can run one.

use std::sync::Arc;

use starlift_automata::dfa::Table;
use starlift_runtime::{Attempt, ByteSet, UNSET};
use starlift_syntax::internal::{Hir, HirKind};

use super::plain::{common_prefix, sets};
use super::tally;
use crate::engine::EngineKind;

/// An anchored automaton in generated Rust: `fn(text, at, slots)`, under the contract of a Plan.
pub(in crate::engine) type Automaton = fn(&[u8], usize, &mut [usize]) -> Attempt;

/// An anchored automaton, which may be partial, or a comparison that does its work.
#[derive(Clone, Debug)]
pub(in crate::engine) enum Program {
    #[cfg(feature = "jit")]
    Native(starlift_jit::matcher::Matcher),
    Table(Arc<Table>),
    Rust(Automaton),
    Literal(Arc<[u8]>),
    /// The bytes that may stand at each position of a match.
    Sets(Arc<[ByteSet]>),
}

impl Program {
    /// The program of a plain pattern that needs no code.
    pub(in crate::engine) fn comparing(hir: &Hir) -> Program {
        match hir.kind() {
            HirKind::Literal(bytes) => Program::Literal(bytes[..].into()),
            _ => Program::Sets(sets(hir).into()),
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
            #[cfg(feature = "jit")]
            Program::Native(matcher) => parts(matcher.attempt(text, at, slots)),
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
            #[cfg(feature = "jit")]
            Program::Native(_) => Some(EngineKind::Native),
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
