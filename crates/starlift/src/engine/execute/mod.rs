//! The automata that answer a request. An [`Executor`] uses the best one that it is given, falls back on
//! the next where that cannot finish, and counts the work.
//!
//! | automaton | needs | serves |
//! |---|---|---|
//! | a [`Program`] | compiling | attempts, with their groups |
//! | a [`Plain`] pattern | nothing | attempts |
//! | a lazy DFA | the NFA | attempts, with their groups; sweeps, reading backward |
//! | the backtracker, the simulation | the NFA | groups that are still missing; everything if there is no room for a DFA |

mod attempts;
mod machines;
pub(super) mod plain;
mod program;

use std::ops::{ControlFlow, Range};

use starlift_automata::lazy::{DeadEnds, LazyDfa};
use starlift_automata::{Scope, Semantics};
use starlift_runtime::{Attempt, Guard};

use self::attempts::Outcome;
pub(super) use self::machines::Machines;
pub(super) use self::plain::Plain;
pub(super) use self::program::{Automaton, Program, unset};
use super::tuning::{
    BYTES_PER_SLOT, FILTERED_PER_SIZE, LARGE_NFA, LONGEST_SAMPLE, SHORT_TAIL, SIZE_OF_CALL,
    SOUGHT_PER_STATE, SOUGHT_PER_STEP,
};
use super::{Core, EngineKind, Found, Goal, Request};

/// What a search has done that a higher tier would do faster.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Work {
    /// Calls that borrowed memory.
    pub(super) calls: usize,
    /// Those of them that matched where they began.
    pub(super) immediate: usize,
    /// Attempts without compiled code, and the bytes that they read.
    pub(super) attempts: usize,
    pub(super) bytes: usize,
    /// What quick code has done, in bytes read.
    pub(super) coded: usize,
    /// The NFA states visited by second passes for groups.
    pub(super) group_steps: usize,
    /// The NFA states visited by lazy DFAs that have outgrown their cache.
    pub(super) thrashing: u64,
    /// The bytes that sweeps read.
    pub(super) swept: usize,
    /// The guard's waste, where a better filter might avoid it.
    pub(super) waste: usize,
    /// The bytes searched by a filter that a better one might replace. A slow filter's count for
    /// more.
    pub(super) filtered: usize,
    /// The matches that were found without a planned filter.
    pub(super) candidates: usize,
}

impl Work {
    /// A rough time in nanoseconds, which only decides when to report. It leaves out thrashing and
    /// groups, since those never come without attempts or sweeps, which it does count.
    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        SIZE_OF_CALL * self.calls
            + self.bytes
            + self.coded
            + self.swept
            + self.waste
            + self.filtered / FILTERED_PER_SIZE
    }
}

/// Runs automata on the text of one request.
pub(super) struct Executor<'a> {
    core: &'a Core,
    pub(super) request: &'a Request<'a>,
    pub(super) machines: &'a mut Machines,
    pub(super) program: Option<&'a Program>,
    pub(super) work: &'a mut Work,
    slots: &'a mut [usize],
    /// The pattern of the latest match, and whether `slots` hold its groups.
    pub(super) pattern: usize,
    has_groups: bool,
    /// For [`Goal::Which`]: the patterns that have matched, and how many have not.
    matched: &'a mut [bool],
    missing: usize,
}

/// Whether every search runs on the NFA.
#[inline]
pub(super) fn simulates(core: &Core) -> bool {
    core.may_simulate
        && (core.config.forced.tier == Some(EngineKind::Nfa)
            || !LazyDfa::fits(core.pipeline().nfa(), core.config.dfa_size_limit))
}

#[inline(always)]
pub(super) fn found(start: usize, attempt: Attempt) -> Found {
    Found { pattern: attempt.pattern, start, end: attempt.end }
}

/// Notes that an automaton has read from `_start` to `_stopped`, for the tests of linearity.
#[inline(always)]
pub(super) fn tally(_start: usize, _stopped: usize) {
    #[cfg(test)]
    super::tests::READ.set(super::tests::READ.get() + 1 + _stopped - _start);
}

impl<'a> Executor<'a> {
    #[inline(always)]
    pub(super) fn new(
        core: &'a Core,
        request: &'a Request<'a>,
        (machines, work): (&'a mut Machines, &'a mut Work),
        slots: &'a mut [usize],
    ) -> Self {
        Executor {
            core,
            request,
            machines,
            program: None,
            work,
            slots: if request.goal.has_groups() { slots } else { &mut [] },
            pattern: 0,
            has_groups: false,
            matched: &mut [],
            missing: 0,
        }
    }

    /// Where to note the patterns that match. None may be set.
    pub(super) fn collect_in(&mut self, matched: &'a mut [bool]) {
        (self.missing, self.matched) = (matched.len(), matched);
    }

    /// Runs from `start`. The result is never unknown.
    #[inline(always)]
    pub(super) fn attempt(&mut self, start: usize) -> Attempt {
        let (end, stopped) = self.attempt_as_pair(start);
        if self.program.is_none() {
            tally(start, stopped);
        }
        Attempt { end, stopped, pattern: self.pattern }
    }

    /// Makes one attempt, and returns its `end` and `stopped`. A pair comes back in registers,
    /// where an `Attempt` would go through memory, so the pattern is left in `self.pattern`.
    ///
    /// The program goes first, if there is one. If the text leads out of its states, the attempt is
    /// made again from `start` without it. The lazy DFA thus collects what the next program should
    /// add.
    #[inline(never)]
    pub(super) fn attempt_as_pair(&mut self, start: usize) -> (usize, usize) {
        let (core, Request { goal, text }) = (self.core, *self.request);
        if let Some(program) = self.program {
            let mut attempt = self.run(program, start);
            if attempt.end == Attempt::UNKNOWN
                && program.is_sampled()
                && let Some(coded) = program::take_sample()
            {
                self.work.coded += coded;
                attempt = self.sample(program, start);
            }
            if attempt.end != Attempt::UNKNOWN {
                self.pattern = attempt.pattern;
                return (attempt.end, attempt.stopped);
            }
        }
        let attempt = match (goal, core.plain) {
            // A plain pattern needs no automaton until it is to be compiled.
            (Goal::Exists | Goal::Span, Some(_))
                if self.machines.attempts.of(core, goal).is_none() && self.program.is_none() =>
            {
                plain::attempt(&core.patterns()[0].hir, text, start)
            }
            (Goal::Which, _) => {
                let (end, stopped) = self.collect(Scope::Anchored, (start, usize::MAX));
                Attempt { end, stopped, pattern: 0 }
            }
            _ => {
                let Machines { attempts, oracle, .. } = self.machines;
                let Outcome { attempt, has_groups, thrashing } =
                    attempts.run(core, goal, (text, start), self.slots, oracle);
                self.has_groups = has_groups;
                self.work.bytes += if has_groups { BYTES_PER_SLOT * self.slots.len() } else { 0 };
                self.add_thrashing(thrashing, attempt);
                attempt
            }
        };
        self.work.attempts += 1;
        // What is read far past a match is soon left to a sweep, and so no code would save it.
        self.work.bytes += attempt.stopped.min(attempt.end.saturating_add(SHORT_TAIL)) - start;
        self.pattern = attempt.pattern;
        (attempt.end, attempt.stopped)
    }

    #[inline(always)]
    fn run(&mut self, program: &Program, start: usize) -> Attempt {
        if self.request.goal.has_groups() {
            unset(self.slots);
        }
        let attempt = program.attempt(self.request.text, start, self.slots);
        self.has_groups = attempt.matched();
        attempt
    }

    /// Makes an attempt of quick code, and then lets the lazy DFA count its edges for Cranelift.
    #[cold]
    fn sample(&mut self, program: &Program, start: usize) -> Attempt {
        let (attempt, Request { goal, text }) = (self.run(program, start), *self.request);
        let Machines { attempts, oracle, .. } = self.machines;
        let is_wanted = attempt.end != Attempt::UNKNOWN
            && attempt.stopped - start <= LONGEST_SAMPLE
            && attempts.of(self.core, goal).as_ref().is_none_or(|dfa| dfa.wants_counts());
        if is_wanted {
            self.has_groups =
                attempts.run(self.core, goal, (text, start), self.slots, oracle).has_groups;
        }
        attempt
    }

    #[inline(always)]
    fn add_thrashing(&mut self, thrashing: u64, attempt: Attempt) {
        if thrashing > 0 {
            self.work.thrashing += thrashing;
            self.machines.failed_thrashing += if attempt.matched() { 0 } else { thrashing };
        }
    }

    /// Notes each pattern that matches from one of `starts`, both included. Counts as a match only if
    /// that leaves none missing.
    #[inline(never)]
    fn collect(&mut self, scope: Scope, starts: (usize, usize)) -> (usize, usize) {
        let (dfa, oracle) = self.machines.forward(self.core, Semantics::All, scope);
        let before = dfa.thrashing();
        let stopped =
            dfa.each(self.core.pipeline().nfa(), self.request.text, starts, oracle, |pattern| {
                self.missing -= usize::from(!std::mem::replace(&mut self.matched[pattern], true));
                if self.missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
        let attempt = Attempt {
            end: if self.missing == 0 { stopped } else { Attempt::FAILED },
            stopped,
            pattern: 0,
        };
        if scope == Scope::Anchored {
            let thrashing = dfa.thrashing() - before;
            self.add_thrashing(thrashing, attempt);
        }
        (attempt.end, stopped)
    }

    /// The first match that begins within `starts`, by the unanchored DFA, and where that stopped
    /// reading. If only existence is asked for, the match may begin later than it says.
    pub(super) fn sweep(
        &mut self,
        starts: Range<usize>,
        dead_ends: &mut Option<DeadEnds>,
    ) -> (Option<Found>, usize) {
        let (core, Request { goal, text }, at) = (self.core, self.request, starts.start);
        let (semantics, starts) = (goal.semantics(&core.config), (at, starts.end - 1));
        let before = self.machines.sweep_thrashing(semantics);
        let result = match goal {
            Goal::Which => {
                let (end, stopped) = self.collect(Scope::Search, starts);
                Attempt { end, stopped, pattern: 0 }
            }
            _ => {
                let (dfa, oracle) = self.machines.forward(core, semantics, Scope::Search);
                dfa.search(core.pipeline().nfa(), text, starts, dead_ends, oracle)
            }
        };
        tally(at, result.stopped);
        let (end, bounds) = (result.end, core.prefilter.bounds());
        // The unanchored DFA tells only where the match ends. Unless its length is fixed, the start
        // is the leftmost position from which a match has that end: the longest match of the
        // reversed pattern.
        let start = result.matched().then(|| match goal {
            Goal::Exists | Goal::Which => at,
            _ if bounds.min_len == bounds.max_len => end - bounds.min_len,
            _ => self.leftmost_start(Semantics::Longest, at..end).expect("a match has a start"),
        });
        let thrashing = self.machines.sweep_thrashing(semantics) - before;
        self.machines.add_sweep(result.stopped - at, thrashing);
        // A sweep that carries dead ends is there to keep matches from reading the same text again.
        // No filter would save that, so it is not counted.
        self.work.swept += if dead_ends.is_none() { result.stopped - at } else { 0 };
        self.work.thrashing += thrashing;
        (self.pattern, self.has_groups) = (result.pattern, false);
        (start.map(|start| found(start, result)), result.stopped)
    }

    /// The start of the leftmost match from `span.start` on, given that it would end with `span`. With
    /// [`Semantics::Earliest`], any start will do.
    ///
    /// That is mostly found by reading backward. But a large NFA takes milliseconds to reverse, and the reversed
    /// DFA of counted Unicode classes never settles. So an attempt at each position stands in, for as long
    /// as all such attempts together have cost less than reversing would, and than that DFA has taken to build.
    pub(super) fn leftmost_start(
        &mut self,
        semantics: Semantics,
        span: Range<usize>,
    ) -> Option<usize> {
        let states = self.core.pipeline().nfa().state_count();
        let reversing = if states < LARGE_NFA { 0 } else { states * SOUGHT_PER_STATE };
        let allowed =
            reversing + self.machines.backward_excess(semantics).saturating_mul(SOUGHT_PER_STEP);
        for start in span.start..=span.end {
            if self.machines.sought >= allowed {
                return self.machines.rewind(
                    self.core,
                    semantics,
                    self.request.text,
                    start..span.end,
                );
            }
            let attempt = self.attempt(start);
            self.machines.sought += Guard::FAILURE + attempt.stopped - start;
            if attempt.matched() {
                return Some(start);
            }
        }
        None
    }

    /// Whether groups are wanted, and the latest match was found without them.
    #[inline(always)]
    pub(super) fn lacks_groups(&self) -> bool {
        !self.has_groups && !self.slots.is_empty()
    }

    /// Finds the groups of a match whose span is known, if they are still missing.
    #[inline(never)]
    pub(super) fn resolve(&mut self, start: usize, end: usize) {
        if self.lacks_groups() {
            let found = Found { pattern: self.pattern, start, end };
            self.work.group_steps += self.machines.resolve(
                self.core.pipeline().nfa(),
                self.request.text,
                found,
                self.slots,
            );
            self.work.bytes += found.end - found.start;
        }
    }

    /// A match with its groups by NFA simulation, and where that stopped reading.
    pub(super) fn simulate(&mut self, at: usize, scope: Scope) -> (Option<Found>, usize) {
        let (nfa, Request { goal, text }) = (self.core.pipeline().nfa(), *self.request);
        let (mode, (simulation, oracle)) =
            ((goal.semantics(&self.core.config), scope), self.machines.simulation(nfa));
        let found = simulation.find(nfa, text, at..text.len(), mode, self.slots, oracle);
        tally(at, simulation.stopped());
        self.pattern = found.map_or(0, |found| found.pattern);
        (found, simulation.stopped())
    }

    /// Notes each pattern that matches from `at` on, by NFA simulation.
    pub(super) fn simulate_which(&mut self, at: usize) {
        let nfa = self.core.pipeline().nfa();
        let (simulation, oracle) = self.machines.simulation(nfa);
        simulation.which(nfa, self.request.text, at, self.matched, oracle);
    }
}
