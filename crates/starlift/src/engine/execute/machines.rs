//! The automata that need mutable memory, for one thread. Each is made when it is first needed.

use std::ops::Range;

use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::{Backtracker, Nfa, Simulation};
use starlift_automata::{Found, Oracle, Scope, Semantics};

use super::attempts::Attempts;
use crate::engine::Core;
use crate::engine::tuning::{NARROW_STEPS, SETTLING_STEPS};

/// The number of values of [`Semantics`].
pub(super) const SEMANTICS: usize = Semantics::All as usize + 1;

#[derive(Debug, Default)]
pub(in crate::engine) struct Machines {
    pub(in crate::engine) attempts: Attempts,
    /// Those that read bytes, and no symbols: by semantics and scope.
    forward: [[Option<Box<LazyDfa>>; 2]; SEMANTICS],
    backward: [Option<Box<LazyDfa>>; SEMANTICS],
    backtracker: Backtracker,
    pub(in crate::engine) oracle: Oracle,
    /// How much of what the oracle has read the tests have been told.
    #[cfg(test)]
    tallied: usize,
    simulation: Option<Box<Simulation>>,
    /// The thrashing of attempts that failed, since it was last taken.
    pub(super) failed_thrashing: u64,
    /// The bytes that attempts have read to find where a match of a sweep starts.
    pub(super) sought: usize,
    /// The bytes of the walks backward that have had to build edges, and a few for each start.
    rewound: usize,
    /// The bytes that all sweeps have read, and their thrashing.
    swept: (u64, u64),
}

#[cold]
fn new_dfa(core: &Core, nfa: &Nfa, semantics: Semantics, scope: Scope) -> Box<LazyDfa> {
    Box::new(LazyDfa::new(nfa, semantics, scope, core.lazy_bytes()))
}

impl Machines {
    #[inline(always)]
    pub(in crate::engine) fn forward(
        &mut self,
        core: &Core,
        semantics: Semantics,
        scope: Scope,
    ) -> (&mut LazyDfa, &mut Oracle) {
        let dfa = match &mut self.forward[semantics as usize][scope as usize] {
            Some(dfa) => dfa,
            none => none.insert(new_dfa(core, core.pipeline().nfa(), semantics, scope)),
        };
        (dfa, &mut self.oracle)
    }

    /// Drops the oracle's answers. Every search must end with this, or the next would take them for
    /// answers about its own text.
    #[inline(always)]
    pub(in crate::engine) fn forget_text(&mut self) {
        self.oracle.memo.clear();
        #[cfg(test)]
        if self.tallied != self.oracle.bytes_read() {
            super::tally(
                std::mem::replace(&mut self.tallied, self.oracle.bytes_read()),
                self.tallied,
            );
        }
    }

    /// Where in `span` a match that ends with it starts: the least such position, or for
    /// [`Semantics::Earliest`] the greatest.
    pub(in crate::engine) fn rewind(
        &mut self,
        core: &Core,
        semantics: Semantics,
        text: &[u8],
        span: Range<usize>,
    ) -> Option<usize> {
        let nfa = core.pipeline().reversed();
        let new = || new_dfa(core, nfa, semantics, Scope::Anchored);
        let (dfa, end) = (self.backward[semantics as usize].get_or_insert_with(new), span.end);
        let (before, (start, stopped)) =
            (dfa.work(), dfa.rewind(nfa, text, span, &mut self.oracle));
        if dfa.work() > before {
            self.rewound = self.rewound.saturating_add(end - stopped + 4);
        }
        start
    }

    /// The steps of [`Machines::backward_work`] beyond what a narrow DFA would take even without a cache.
    pub(super) fn backward_excess(&self, semantics: Semantics) -> usize {
        self.backward_work(semantics)
            .saturating_sub(SETTLING_STEPS + self.rewound.saturating_mul(NARROW_STEPS))
    }

    /// The steps that building the DFA of [`Machines::rewind`] has taken.
    pub(in crate::engine) fn backward_work(&self, semantics: Semantics) -> usize {
        self.backward[semantics as usize].as_ref().map_or(0, |dfa| dfa.work())
    }

    pub(super) fn simulation(&mut self, nfa: &Nfa) -> (&mut Simulation, &mut Oracle) {
        (self.simulation.get_or_insert_with(|| Box::new(Simulation::new(nfa))), &mut self.oracle)
    }

    /// Fills `slots` with the groups of a match whose span is known: by the bounded backtracker, or
    /// by the simulation if that declines. Returns about how many NFA states were visited.
    pub(super) fn resolve(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        found: Found,
        slots: &mut [usize],
    ) -> usize {
        /// The simulation visits a few for each byte, and copies slots too.
        const SIMULATED: usize = 8;
        if self.backtracker.resolve(nfa, text, found, slots, &mut self.oracle) {
            return self.backtracker.steps();
        }
        let exactly = (Semantics::Whole, Scope::Anchored);
        let (simulation, oracle) = self.simulation(nfa);
        simulation.find(nfa, text, found.start..found.end, exactly, slots, oracle);
        SIMULATED * (found.end - found.start)
    }

    /// The thrashing of the DFAs that a sweep uses: see [`LazyDfa::thrashing`].
    pub(in crate::engine) fn sweep_thrashing(&self, semantics: Semantics) -> u64 {
        let forward = &self.forward[semantics as usize][Scope::Search as usize];
        let both = [forward, &self.backward[Semantics::Longest as usize]];
        both.into_iter().flatten().map(|dfa| dfa.thrashing()).sum()
    }

    pub(super) fn add_sweep(&mut self, bytes: usize, thrashing: u64) {
        self.swept = (self.swept.0 + bytes as u64, self.swept.1 + thrashing);
    }

    /// The mean thrashing of all sweeps so far.
    pub(in crate::engine) fn nfa_states_per_swept_byte(&self) -> u64 {
        self.swept.1 / self.swept.0.max(1)
    }

    pub(in crate::engine) fn take_failed_thrashing(&mut self) -> u64 {
        std::mem::take(&mut self.failed_thrashing)
    }
}
