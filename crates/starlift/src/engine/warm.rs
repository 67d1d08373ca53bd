//! Searching off the fast path: before there is a compiled automaton, when an attempt leaves a
//! partial one, and when the waste of attempts is due for review. All work done here is counted,
//! and the attempts are noted, for `tiers` to act on.

use starlift_automata::lazy::LazyDfa;
use starlift_automata::{Scope, Semantics};
use starlift_plan::quick_filter;
use starlift_runtime::{Attempt, Filter, Scan, Step, UNSET};

use super::cursor::Detour;
use super::scratch::Scratch;
use super::search::found;
use super::strategy::{Goal, Program, Strategy};
use super::tiers::{Nanos, time};
use super::{Core, Cursor, EngineKind, Found, Request, tally};

/// On less text than this, planning even the quick filter costs more than it saves.
const WORTH_FILTERING: usize = 512;

/// Attempts of one search, on the program where it can and else on the lazy DFA.
pub(super) struct Attempts<'a> {
    pub(super) core: &'a Core,
    pub(super) request: Request<'a>,
    pub(super) scratch: &'a mut Scratch,
    pub(super) slots: &'a mut [usize],
    pub(super) strategy: Option<&'a Strategy>,
    /// The time spent that a better program would have saved.
    pub(super) work: Nanos,
    /// The lazy DFA's churn in attempts that failed.
    churn: u64,
}

impl Core {
    /// Whether every search runs on the NFA.
    pub(super) fn simulates(&self) -> bool {
        self.config.forced.tier == Some(EngineKind::Nfa)
            || !LazyDfa::fits(self.nfa(), self.config.dfa_size_limit)
    }

    #[inline(never)]
    pub(super) fn attempt_warming(
        &self,
        request: Request<'_>,
        at: usize,
        slots: &mut [usize],
    ) -> Option<Found> {
        let mut scratch = self.pool.get();
        let mut attempts = Attempts::new(self, request, &mut scratch, slots);
        if self.simulates() {
            return attempts.simulate(at, Scope::Anchored);
        }
        let attempt = attempts.run(at);
        attempts.settle(None);
        attempt.matched().then(|| found(at, attempt))
    }

    /// For patterns that end with the text: reads backward to the leftmost start.
    #[inline(never)]
    pub(super) fn search_from_end(
        &self,
        request: Request<'_>,
        at: usize,
        slots: &mut [usize],
    ) -> Option<Found> {
        let (text, mut scratch) = (request.text, self.pool.get());
        if self.simulates() {
            return Attempts::new(self, request, &mut scratch, slots).simulate(at, Scope::Search);
        }
        if request.goal == Goal::Exists {
            // Every match has the same end, so the nearest start will do.
            let start = scratch.dfas.rewind(self, Semantics::Earliest, text, at..text.len())?;
            return Some(Found { pattern: 0, start, end: text.len() });
        }
        let start = scratch.dfas.rewind(self, Semantics::Longest, text, at..text.len())?;
        drop(scratch);
        self.attempt(request, start, slots)
    }

    #[inline(never)]
    pub(super) fn search_warming(
        &self,
        request: Request<'_>,
        cursor: &mut Cursor,
        slots: &mut [usize],
    ) -> Option<Found> {
        self.first_possible(request.text, cursor.at)?;
        let (text, mut scratch) = (request.text, self.pool.get());
        let mut attempts = Attempts::new(self, request, &mut scratch, slots);
        if self.simulates() {
            return attempts.simulate_next(cursor);
        }
        let mut detour = cursor.detour.unwrap_or_else(|| {
            attempts.scratch.sample.record(&text[cursor.at..]);
            Detour::default()
        });
        let result = loop {
            let from = cursor.at;
            let outcome = attempts.round(cursor, &mut detour);
            attempts.settle(Some(from));
            if let Some(result) = outcome {
                break result;
            }
        };
        cursor.detour = Some(detour);
        result
    }

    /// The first end of any match, given the leftmost match or a position before it.
    pub(super) fn earliest_end(&self, text: &[u8], leftmost: Found) -> usize {
        if leftmost.end - leftmost.start == self.bounds.min_len || self.simulates() {
            return leftmost.end;
        }
        let mut scratch = self.pool.get();
        let dfa = scratch.dfas.get(self, Semantics::Earliest, Scope::Search);
        dfa.search(self.nfa(), text, (leftmost.start, usize::MAX), &mut None).end
    }

    /// The filter for a search that has `rest` bytes to go.
    pub(super) fn filter<'a>(&'a self, strategy: Option<&'a Strategy>, rest: usize) -> &'a Filter {
        static NONE: Filter = Filter::NONE;
        match strategy {
            Some(strategy) => &strategy.plan.filter,
            None if rest < WORTH_FILTERING => self.quick_filter.get().unwrap_or(&NONE),
            None => self
                .quick_filter
                .get_or_init(|| quick_filter(self.pipeline().patterns(), self.kernels)),
        }
    }
}

impl<'a> Attempts<'a> {
    pub(super) fn new(
        core: &'a Core,
        request: Request<'a>,
        scratch: &'a mut Scratch,
        slots: &'a mut [usize],
    ) -> Attempts<'a> {
        let strategy = core.tier(request.goal).strategy.get().or_else(|| core.begin(request.goal));
        let slots = if request.goal.has_groups() { slots } else { &mut [] };
        Attempts { core, request, scratch, slots, strategy, work: 0, churn: 0 }
    }

    pub(super) fn program(&self) -> Option<&'a Program> {
        self.strategy?.program.as_ref()
    }

    /// Searches for some microseconds. Returns the result if that settled it.
    fn round(&mut self, cursor: &mut Cursor, detour: &mut Detour) -> Option<Option<Found>> {
        let (core, text) = (self.core, self.request.text);
        let Some(rest) = text.len().checked_sub(cursor.at) else { return Some(None) };
        let filter = core.filter(self.strategy, rest);
        if cursor.at >= detour.sweep_until {
            if self.prefers_sweep() {
                if detour.doomed.is_none() {
                    let Some(start) = cursor.scan.candidate(filter, core.kernels, text, cursor.at)
                    else {
                        return Some(None);
                    };
                    cursor.at = start;
                }
                self.plan_sweep(cursor, detour, 0);
            } else if cursor.scan.waste > Scan::REVIEW {
                self.review(cursor, detour);
            }
        }
        if cursor.at < detour.sweep_until {
            return self.sweep(cursor, detour).map(Some);
        }
        let from = cursor.at;
        let step = cursor.scan.find(filter, core.kernels, text, from, |start| self.run(start));
        let (reached, outcome) = match step {
            Step::Found(start, attempt) => (start, Some(Some(found(start, attempt)))),
            Step::End => (text.len(), Some(None)),
            Step::Paused(at) => (at, None),
        };
        cursor.at = reached;
        detour.churn += std::mem::take(&mut self.churn);
        if self.program().is_none() {
            self.work += time::CALL + time::filtering(reached - from);
        }
        outcome
    }

    /// One attempt, with its groups.
    #[inline]
    pub(super) fn run(&mut self, start: usize) -> Attempt {
        let (core, Request { goal, text }) = (self.core, self.request);
        let program = self.program();
        if let Some(program) = program {
            // Filling no slots would still call `memset`, which is slow on a dangling pointer.
            if goal.has_groups() {
                self.slots.fill(UNSET);
            }
            let attempt = program.attempt(text, start, self.slots);
            if attempt.end != Attempt::UNKNOWN {
                return attempt;
            }
            self.work += time::CALL;
        }
        let dfa = self.scratch.dfas.get(core, core.semantics(goal), Scope::Anchored);
        let (known, churned) = (dfa.edges_built(), dfa.churn());
        let attempt = dfa.attempt(core.nfa(), text, start);
        tally(start, attempt.stopped);
        let churn = dfa.churn() - churned;
        let notes = &mut self.scratch.notes[goal as usize];
        if program.is_some() || dfa.edges_built() != known {
            notes.add_novel(text, start, attempt.stopped);
        }
        if program.is_none() && self.strategy.is_some() {
            notes.add_typical(text, start, attempt.stopped);
        }
        self.work += time::attempt(attempt.stopped - start) + time::churning(churn);
        if attempt.matched() {
            self.resolve(found(start, attempt));
        } else {
            self.churn += churn;
        }
        attempt
    }

    /// Finds the groups of a match, if they are wanted.
    pub(super) fn resolve(&mut self, found: Found) {
        if self.request.goal.has_groups() {
            self.scratch.resolve(self.core.nfa(), self.request.text, found, self.slots);
            self.work += time::groups(found.end - found.start);
        }
    }

    pub(super) fn simulate(&mut self, at: usize, scope: Scope) -> Option<Found> {
        let (nfa, Request { goal, text }) = (self.core.nfa(), self.request);
        let mode = (self.core.semantics(goal), scope);
        let simulation = self.scratch.simulation(nfa);
        let found = simulation.find(nfa, text, at..text.len(), mode, self.slots);
        tally(at, simulation.stopped());
        found
    }

    /// Books the work, which may change the strategy. `searched` is where an unanchored search
    /// stands, since the text from there on is the best sample.
    pub(super) fn settle(&mut self, searched: Option<usize>) {
        let Request { goal, text } = self.request;
        let unanchored = searched.filter(|_| !matches!(goal, Goal::Whole | Goal::WholeGroups));
        let ahead = unanchored.map(|at| &text[at.min(text.len())..]);
        self.core.spend(goal, std::mem::take(&mut self.work), self.scratch, ahead);
        self.strategy = self.core.tier(goal).strategy.get();
    }
}
