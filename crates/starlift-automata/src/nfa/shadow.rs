//! Finds the threads that a loop over `.` makes needless.
//!
//! In `(.*?) (.*?) (.*)`, a thread that has reached the second group can match whatever one in the first
//! still could: it reads the same text in its own loop, and goes on from there. It has priority too, so the
//! other can never win. The loop *shadows* all states before it. Dropping their threads leaves about two DFA
//! states for each group, and no register is copied.
//!
//! With `\s+` between the groups, that holds only until a line ends, which `\s` can cross and `.` cannot. A
//! DFA that drops such threads is *guessing*, and must give up if it meets a line end before it accepts.

use starlift_runtime::ByteSet;

use super::Nfa;
use crate::NfaId;

/// The loops that every match passes, and that shadow the states with higher ids.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shadows {
    /// The choice of each loop, and whether it takes a guess.
    loops: Vec<(NfaId, bool)>,
    /// The bytes on which a guess is lost.
    line_ends: ByteSet,
}

/// The states of a loop over one class: its choice, which has the lowest id, and the last of its body.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClassLoop {
    pub(super) choice: NfaId,
    pub(super) last: NfaId,
}

impl Shadows {
    /// `loops` must be in ascending order. Each must read one byte, or a lead byte and then a symbol.
    pub(super) fn of(nfa: &Nfa, loops: &[ClassLoop]) -> Shadows {
        let read_by = |id| nfa.transitions(id).map(|(first, last, _)| ByteSet::range(first, last));
        let mut shadows = Shadows::default();
        // Over the states from `above` on, the lowest that they lead to, and all that they read.
        let (mut above, mut lowest, mut read) = (nfa.state_count(), nfa.start(), ByteSet::EMPTY);
        for &ClassLoop { choice, last } in loops.iter().rev() {
            for id in (choice.index() + 1..above).map(NfaId::new) {
                nfa.each_successor(id, |next| lowest = lowest.min(next));
                read |= read_by(id).collect();
            }
            above = choice.index() + 1;
            let own: ByteSet = (above..=last.index()).map(NfaId::new).flat_map(read_by).collect();
            let lost = read - own;
            if lowest >= choice && (lost - ByteSet::of(b'\n') - ByteSet::of(b'\r')).is_empty() {
                shadows.loops.push((choice, !lost.is_empty()));
                shadows.line_ends |= lost;
            }
        }
        shadows
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    #[inline]
    pub(crate) fn line_ends(&self) -> ByteSet {
        self.line_ends
    }

    /// How many of `threads`, which are in order of priority, are needed, and whether that is a guess. Only the
    /// last are dropped, so that any thread which accepts has beaten them all.
    pub(crate) fn needed(&self, threads: &[u32], may_guess: bool) -> (usize, bool) {
        // The loops so far that are furthest on: of those that take no guess, and of all.
        let (mut sure, mut any) = (u32::MAX, u32::MAX);
        let (mut surely_enough, mut enough) = (0, 0);
        for (count, &state) in (1..).zip(threads) {
            surely_enough = if state > sure { surely_enough } else { count };
            enough = if state > any { enough } else { count };
            if let Ok(index) = self.loops.binary_search_by(|own| state.cmp(&own.0.0)) {
                any = any.min(state);
                sure = if self.loops[index].1 { sure } else { sure.min(state) };
            }
        }
        if may_guess { (enough, enough < surely_enough) } else { (surely_enough, false) }
    }
}
