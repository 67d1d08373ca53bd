//! Compiled automata. They are immutable, so any number of threads can run one.

use std::sync::Arc;

use starlift_automata::dfa::Table;
use starlift_runtime::Attempt;

use super::plain::common_prefix;
use super::tally;
use crate::engine::EngineKind;

/// An anchored automaton in generated Rust: `fn(text, at, slots)`, under the contract of a Plan.
pub(in crate::engine) type Automaton = fn(&[u8], usize, &mut [usize]) -> Attempt;

/// An anchored automaton, which may be partial.
#[derive(Clone, Debug)]
pub(in crate::engine) enum Program {
    #[cfg(feature = "jit")]
    Native(starlift_jit::matcher::Matcher),
    Table(Arc<Table>),
    Rust(Automaton),
    Literal(Arc<[u8]>),
}

impl Program {
    /// `slots` must be unset. A failed attempt leaves them so; an unknown one may not.
    #[inline(always)]
    pub(in crate::engine) fn attempt(
        &self,
        text: &[u8],
        at: usize,
        slots: &mut [usize],
    ) -> Attempt {
        let attempt = match self {
            #[cfg(feature = "jit")]
            Program::Native(matcher) => matcher.attempt(text, at, slots),
            Program::Rust(automaton) => automaton(text, at, slots),
            Program::Table(table) => table.attempt(text, at, slots),
            Program::Literal(bytes) => {
                let (len, matches) = common_prefix(&text[at..], bytes);
                Attempt {
                    end: if matches { at + len } else { Attempt::FAILED },
                    stopped: at + len,
                    pattern: 0,
                }
            }
        };
        tally(at, attempt.stopped);
        attempt
    }

    /// What to call it, unless it is no automaton.
    pub(in crate::engine) fn kind(&self) -> Option<EngineKind> {
        match self {
            #[cfg(feature = "jit")]
            Program::Native(_) => Some(EngineKind::Native),
            Program::Rust(_) => Some(EngineKind::Native),
            Program::Table(_) => Some(EngineKind::Table),
            Program::Literal(_) => None,
        }
    }
}
