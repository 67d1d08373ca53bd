//! The mutable memory of the engines that have any, and the pool that lends it to threads.

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, TryLockError};

use starlift_automata::lazy::LazyDfa;
use starlift_automata::nfa::{Backtracker, Nfa, Simulation};
use starlift_automata::{Found, Scope, Semantics};
use starlift_plan::Sample;

use super::Core;
use super::strategy::Goal;
use super::sweep::Sweeps;
use super::tiers::Notes;

/// Threads beyond this many wait for each other while they are off the fast path.
const SHARDS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Scratch {
    pub(super) dfas: Dfas,
    backtracker: Backtracker,
    simulation: Option<Simulation>,
    pub(super) sweeps: Sweeps,
    /// The beginnings of the latest short texts.
    pub(super) sample: Sample,
    pub(super) notes: [Notes; Goal::ALL.len()],
}

/// The lazy DFAs that have been needed, by semantics and scope.
#[derive(Debug, Default)]
pub(super) struct Dfas {
    forward: [[Option<Box<LazyDfa>>; 2]; 5],
    backward: [Option<Box<LazyDfa>>; 5],
}

impl Dfas {
    #[inline]
    pub(super) fn get(&mut self, core: &Core, semantics: Semantics, scope: Scope) -> &mut LazyDfa {
        let new = || Box::new(LazyDfa::new(core.nfa(), semantics, scope, core.lazy_size_limit()));
        self.forward[semantics as usize][scope as usize].get_or_insert_with(new)
    }

    /// The churn of the DFAs that a sweep uses.
    pub(super) fn sweep_churn(&self, semantics: Semantics) -> u64 {
        let forward = &self.forward[semantics as usize][Scope::Search as usize];
        let both = [forward, &self.backward[Semantics::Longest as usize]];
        both.into_iter().flatten().map(|dfa| dfa.churn()).sum()
    }

    /// Where in `span` a match that ends with it starts: the least such position, or for
    /// [`Semantics::Earliest`] the greatest.
    pub(super) fn rewind(
        &mut self,
        core: &Core,
        semantics: Semantics,
        text: &[u8],
        span: Range<usize>,
    ) -> Option<usize> {
        let nfa = core.reversed.get_or_init(|| core.nfa().reversed());
        let new =
            || Box::new(LazyDfa::new(nfa, semantics, Scope::Anchored, core.lazy_size_limit()));
        let dfa = self.backward[semantics as usize].get_or_insert_with(new);
        dfa.rewind(nfa, text, span.start, span.end)
    }
}

impl Scratch {
    pub(super) fn simulation(&mut self, nfa: &Nfa) -> &mut Simulation {
        self.simulation.get_or_insert_with(|| Simulation::new(nfa))
    }

    /// Fills `slots` with the groups of a match whose span is known.
    pub(super) fn resolve(&mut self, nfa: &Nfa, text: &[u8], found: Found, slots: &mut [usize]) {
        if !self.backtracker.resolve(nfa, text, found, slots) {
            let exactly = (Semantics::Whole, Scope::Anchored);
            self.simulation(nfa).find(nfa, text, found.start..found.end, exactly, slots);
        }
    }
}

impl Core {
    fn lazy_size_limit(&self) -> usize {
        /// A few states, so that the table is emptied in the middle of every kind of step.
        const IMPATIENT: usize = 2 << 10;
        if self.config.forced.impatient { IMPATIENT } else { self.config.dfa_size_limit }
    }
}

/// A lock for each of many threads, so that in practice none is shared.
#[derive(Debug)]
pub(super) struct Pool([OnceLock<Box<Mutex<Scratch>>>; SHARDS]);

impl Default for Pool {
    fn default() -> Pool {
        Pool([const { OnceLock::new() }; SHARDS])
    }
}

impl Pool {
    pub(super) fn get(&self) -> MutexGuard<'_, Scratch> {
        let home = thread_number();
        let shard =
            |step: usize| self.0[home.wrapping_add(step) % SHARDS].get_or_init(Box::default);
        for step in 0..SHARDS {
            match shard(step).try_lock() {
                Ok(scratch) => return scratch,
                Err(TryLockError::WouldBlock | TryLockError::Poisoned(_)) => {}
            }
        }
        shard(0).lock().unwrap_or_else(|poisoned| {
            let mut scratch = poisoned.into_inner();
            *scratch = Scratch::default();
            scratch
        })
    }
}

fn thread_number() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(1);
    thread_local!(static NUMBER: Cell<usize> = const { Cell::new(0) });
    if NUMBER.get() == 0 {
        NUMBER.set(NEXT.fetch_add(1, Ordering::Relaxed));
    }
    NUMBER.get()
}
