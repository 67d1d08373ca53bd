//! The lazy DFAs that make attempts, for one thread.
//!
//! Groups are best found in the same pass, by a DFA with tags. But its edges can be far more costly to build
//! than those of a plain one, and there can be far more of them. So it may build only as much as the
//! searches have earned, by what they would take in two passes. An attempt for which that is not enough is
//! made on the plain DFA, and the backtracker finds its groups. That bounds the loss for any pattern.

use std::sync::atomic::Ordering::Relaxed;

use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::Nfa;
use starlift_automata::{Mode, Oracle, Semantics, Tags};
use starlift_runtime::Attempt;

use super::machines::SEMANTICS;
use super::unset;
use crate::engine::tuning::{STEPS_PER_MATCH, STEPS_TO_TRACK, THRASHING_SHARE};
use crate::engine::{Core, Goal};

#[derive(Debug, Default)]
pub(in crate::engine) struct Attempts {
    /// By semantics, without tags and with them.
    dfas: [[Option<Box<LazyDfa>>; 2]; SEMANTICS],
    /// The steps that the searches have earned for the DFAs with tags.
    earned: usize,
    /// Those that it has taken to make one.
    tracking: usize,
    /// Whether the NFA is too large to be given tags.
    is_untaggable: bool,
}

/// What an attempt on a lazy DFA has found.
pub(super) struct Outcome {
    pub(super) attempt: Attempt,
    pub(super) has_groups: bool,
    /// See [`LazyDfa::thrashing`].
    pub(super) thrashing: u64,
}

impl Attempts {
    /// The DFA that would be compiled for `goal`, if there is one yet.
    #[inline(always)]
    pub(in crate::engine) fn of(&mut self, core: &Core, goal: Goal) -> &mut Option<Box<LazyDfa>> {
        &mut self.dfas[goal.semantics(&core.config) as usize][usize::from(goal.has_groups())]
    }

    /// The same DFA, which is made if it can be.
    pub(in crate::engine) fn make(&mut self, core: &Core, goal: Goal) -> Option<&mut LazyDfa> {
        if self.of(core, goal).is_none() && !(goal.has_groups() && self.is_untaggable) {
            let made = new(core, goal.mode(&core.config));
            self.is_untaggable |= made.is_none();
            *self.of(core, goal) = made;
        }
        self.of(core, goal).as_deref_mut()
    }

    /// The DFA without tags.
    #[inline(always)]
    pub(in crate::engine) fn plain(&mut self, core: &Core, goal: Goal) -> &mut LazyDfa {
        let mode = Mode { tags: Tags::None, ..goal.mode(&core.config) };
        self.dfas[mode.semantics as usize][0]
            .get_or_insert_with(|| new(core, mode).expect("it has no tags"))
    }

    /// Whether the DFA without tags has stopped growing.
    pub(in crate::engine) fn is_frozen(&self, semantics: Semantics) -> bool {
        self.dfas[semantics as usize][0].as_ref().is_some_and(|dfa| dfa.is_frozen())
    }

    /// Runs from `start`. The result is never unknown.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        core: &Core,
        goal: Goal,
        (text, start): (&[u8], usize),
        slots: &mut [usize],
        oracle: &mut Oracle,
    ) -> Outcome {
        let nfa = core.pipeline().for_attempts();
        if !goal.has_groups() {
            return self.run_plain(core, goal, (nfa, text, start), oracle);
        }
        let (mut tagged, mut thrashes) = (None, false);
        let limit = self.earned.saturating_add(core.tuning.free_steps);
        if self.of(core, goal).is_none() {
            self.make_within(core, goal, limit);
        }
        let limit = limit.saturating_sub(self.tracking);
        if let Some(dfa) = self.of(core, goal) {
            let before = dfa.thrashing();
            thrashes = before > 0;
            if dfa.limit_work(limit) {
                unset(slots);
                let attempt = dfa.attempt_with_groups(nfa, text, start, slots, oracle);
                let thrashing = dfa.thrashing() - before;
                tagged = (attempt.end != Attempt::UNKNOWN).then_some(Outcome {
                    attempt,
                    has_groups: attempt.matched(),
                    thrashing,
                });
            }
        }
        let outcome =
            tagged.unwrap_or_else(|| self.fall_back(core, goal, (nfa, text, start), oracle));
        let read = 1 + outcome.attempt.stopped - start;
        let steps =
            if outcome.attempt.matched() { STEPS_PER_MATCH + read } else { read.div_ceil(4) };
        self.earned =
            self.earned.saturating_add(if thrashes { steps / THRASHING_SHARE } else { steps });
        outcome
    }

    #[inline(always)]
    fn run_plain(
        &mut self,
        core: &Core,
        goal: Goal,
        (nfa, text, start): (&Nfa, &[u8], usize),
        oracle: &mut Oracle,
    ) -> Outcome {
        let dfa = self.plain(core, goal);
        let before = dfa.thrashing();
        let frozen = dfa.attempt_frozen(nfa, text, start);
        let attempt = frozen.unwrap_or_else(|| dfa.attempt(nfa, text, start, oracle));
        Outcome { attempt, has_groups: false, thrashing: dfa.thrashing() - before }
    }

    /// Makes the attempt that the DFA with tags could not. If that has lost a guess, the next one makes none.
    #[cold]
    fn fall_back(
        &mut self,
        core: &Core,
        goal: Goal,
        input: (&Nfa, &[u8], usize),
        oracle: &mut Oracle,
    ) -> Outcome {
        if self.of(core, goal).take_if(|dfa| dfa.has_lost_a_guess()).is_some() {
            core.has_lost_a_guess.store(true, Relaxed);
        }
        self.run_plain(core, goal, input, oracle)
    }

    /// Makes the DFA with tags, unless that takes more than `limit` steps.
    #[cold]
    fn make_within(&mut self, core: &Core, goal: Goal, limit: usize) {
        let states = core.pipeline().for_attempts().state_count();
        self.tracking = (STEPS_TO_TRACK * states).saturating_mul(core.slot_count.div_ceil(64));
        if self.tracking <= limit {
            self.make(core, goal);
        }
    }
}

#[cold]
fn new(core: &Core, mode: Mode) -> Option<Box<LazyDfa>> {
    let mut dfa =
        Box::new(LazyDfa::with_mode(core.pipeline().for_attempts(), mode, core.lazy_bytes()).ok()?);
    // Only a DFA with tags has another to fall back on, and code that is compiled at once is never replaced.
    if mode.tags != Tags::None
        && !core.config.compiles_at_once()
        && !core.has_lost_a_guess.load(Relaxed)
    {
        dfa.allow_guesses();
    }
    Some(dfa)
}
