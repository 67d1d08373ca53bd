//! The search loop. It works in rounds of some microseconds, and reports its work to `tiers` between them.
//!
//! **Why a search is linear.** Attempts may waste a constant for each byte of progress. When the guard
//! finds that they waste more, a *stretch* of text at least as long as the waste is given to a *sweep*,
//! which is one pass of the unanchored DFA. If that DFA must read on past the stretch, the stretch
//! grows to cover that too. Between the matches of an iteration it carries the threads that overshot
//! in vain, so finding all matches is linear as well.
//!
//! For example, each attempt of `(?:ab)+c` in a long `ababab…` reads to the end of the run and
//! fails, while a sweep reads the run once. And each match of `a.*b|a` in `aaaa…` is one byte, but
//! is known only after `.*` has read the whole line. The next sweep is told that those threads are
//! dead ends, and does not wait for them again.
//!
//! A sweep is not always cheap: a DFA that keeps outgrowing its cache costs a step of the NFA for each
//! byte. Attempts may then waste as much more, which is at most the size of the NFA.

use starlift_automata::{Scope, interrupt};
use starlift_plan::{FilterPlan, Hits, Wanted};
use starlift_runtime::{Attempt, Filter, Guard, Step};

use crate::engine::candidates::{attempts, attempts_once};
use crate::engine::cursor::Phase;
use crate::engine::execute::{self, Executor};
use crate::engine::tiers::{self, CurrentSearch, Gains, Profile, Strategy};
use crate::engine::tuning::{
    CALLS_TO_JUDGE, LONG_TEXT, SHORT_TAIL, STRETCH_GROWTH, TOLERATED_IF_LAZY, WASTE_PER_NFA_STATE,
};
use crate::engine::{Core, Cursor, Found, Goal, Request, Scratch, gapless};

/// One call, with the memory that it has borrowed.
pub(super) struct Search<'a> {
    core: &'a Core,
    strategy: Option<&'a Strategy>,
    pub(super) executor: Executor<'a>,
    profile: &'a mut Profile,
}

/// What a search was doing when it reported its work.
pub(super) enum Round<'c> {
    /// One attempt.
    Anchored,
    /// All of a search of a short text.
    Only { from: usize },
    /// Taking its cursor on.
    OneOfMany { from: usize, cursor: &'c mut Cursor },
}

impl Drop for Search<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.executor.machines.forget_text();
    }
}

impl<'a> Search<'a> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(
        core: &'a Core,
        request: &'a Request<'a>,
        scratch: &'a mut Scratch,
        slots: &'a mut [usize],
    ) -> Search<'a> {
        let (work, profile) = &mut scratch.goals[request.goal as usize];
        work.calls += 1;
        let machines = &mut scratch.machines;
        let mut search = Search {
            core,
            strategy: None,
            executor: Executor::new(core, request, (machines, work), slots),
            profile,
        };
        search.take_up(
            core.tier(request.goal).strategy().or_else(|| tiers::begin(core, request.goal)),
        );
        search
    }

    /// Makes the rest of this call use `strategy`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_up(&mut self, strategy: Option<&'a Strategy>) {
        self.strategy = strategy;
        self.executor.program = strategy.and_then(|strategy| strategy.program.as_ref());
    }

    fn plan(&self) -> Option<&'a FilterPlan> {
        self.strategy?.plan.as_ref()
    }

    /// The first match from `at` on. A cursor is large, so a short text is first tried in one round
    /// without one. Only if that pauses does the full loop go on, with the same hits and guard.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn first(&mut self, mut at: usize, mut hits: Hits) -> Option<Found> {
        let (plan, text, from) = (self.plan(), self.executor.request.text, at);
        let (rest, executor) = (text.len() - at, &mut self.executor);
        let mut guard = Guard::for_rest(at, rest);
        if plan.map_or(rest < LONG_TEXT, |plan| rest < Filter::SHORT && !plan.sweep)
            && !execute::simulates(self.core)
        {
            let step =
                attempts_once(self.core, plan, (text, at), (&mut hits, &mut guard), |start| {
                    executor.attempt(start)
                });
            executor.work.waste += guard.waste();
            match step {
                Step::Found(start, Attempt { end, pattern, .. }) => {
                    self.executor.work.immediate += usize::from(start == from);
                    self.find_groups(start, end);
                    self.report(Round::Only { from });
                    return Some(Found { pattern, start, end });
                }
                Step::End => {
                    self.report(Round::Only { from });
                    return None;
                }
                Step::Paused(next) => at = next,
            }
        }
        self.go_on(at, hits, guard)
    }

    #[inline(never)]
    fn go_on(&mut self, at: usize, hits: Hits, guard: Guard) -> Option<Found> {
        self.next(&mut Cursor::for_one(at, hits, guard))
    }

    /// Works in rounds of some microseconds, after each of which the strategy may change.
    ///
    /// Every kind of round leaves the cursor in one of two places: at the start of the match whose
    /// end it returns, or else at a position before which no match starts. That is past the end of
    /// the text if there is no match at all.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn next(&mut self, cursor: &mut Cursor) -> Option<Found> {
        let (len, origin) = (self.executor.request.text.len(), cursor.at);
        while cursor.at <= len {
            let from = cursor.at;
            // The end of the match, if there is one. It starts at the cursor.
            let end = match self.phase(cursor) {
                Phase::Sweep { until } => self.sweep(cursor, until),
                Phase::Attempts if execute::simulates(self.core) => self.simulate(cursor),
                Phase::Attempts => self.attempts(cursor),
            };
            let (start, pattern) = (cursor.at, self.executor.pattern);
            self.report(Round::OneOfMany { from, cursor });
            if let Some(end) = end.filter(|&end| cursor.pass(end)) {
                let found = Found { pattern, start, end };
                if cursor.wanted == Wanted::All
                    && self.executor.request.goal == Goal::Span
                    && self.executor.program.is_none()
                {
                    gapless::notice(self.core, cursor, origin, found);
                }
                return Some(found);
            }
        }
        cursor.at = usize::MAX;
        None
    }

    /// Ends a stretch that the cursor has left, or begins one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn phase(&mut self, cursor: &mut Cursor) -> Phase {
        match cursor.phase {
            Phase::Sweep { until } if cursor.at < until => return cursor.phase,
            Phase::Sweep { .. } => {
                cursor.phase = Phase::Attempts;
                cursor.scan.guard.review(cursor.at);
            }
            Phase::Attempts => {}
        }
        if let Some(plan) = self.plan().filter(|plan| plan.sweep) {
            self.sweep_as_planned(plan, cursor);
        }
        if cursor.phase == Phase::Attempts && cursor.scan.guard.is_due() {
            self.review(cursor);
        }
        cursor.phase
    }

    /// One round of attempts, until one matches or the guard is due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attempts(&mut self, cursor: &mut Cursor) -> Option<usize> {
        let (plan, executor) = (self.plan(), &mut self.executor);
        let (text, from, waste) = (executor.request.text, cursor.at, cursor.scan.guard.waste());
        let step = attempts(self.core, plan, text, cursor, |start| executor.attempt(start));
        let (result, overshoot);
        (cursor.at, result, overshoot) = match step {
            Step::Found(start, attempt) => {
                (start, Some(attempt.end), attempt.stopped - attempt.end)
            }
            Step::End => (text.len() + 1, None, 0),
            Step::Paused(at) => (at, None, 0),
        };
        // Count what a better filter could save. That leaves out what was read past a match, which
        // no filter avoids. After a thorough plan, only `review` reports waste.
        if !self.strategy.is_some_and(Strategy::is_thorough) {
            executor.work.waste += cursor.scan.guard.waste().saturating_sub(waste + overshoot);
            executor.work.filtered += self.core.filtered(plan, cursor.at - from);
            // With a program, a thorough plan would also spare each match its way through here.
            executor.work.candidates +=
                usize::from(result.is_some() && (plan.is_none() || executor.program.is_some()));
        }
        result.inspect(|&end| self.find_groups(cursor.at, end))
    }

    /// Finds the groups of a match that has just been found, if they are wanted and missing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_groups(&mut self, start: usize, end: usize) {
        if self.executor.lacks_groups() {
            self.executor.resolve(start, end);
        }
    }

    /// What a sweep is expected to cost for each byte beyond the usual, as waste.
    fn extra_sweep_cost(&self) -> usize {
        let measured = WASTE_PER_NFA_STATE * self.executor.machines.nfa_states_per_swept_byte();
        match self.core.tuning.lazy_bytes {
            usize::MAX => (measured as usize).max(self.core.pipeline().extra_sweep_cost()),
            // A cache that was made tiny on purpose is no reason to spare it.
            _ => 0,
        }
    }

    /// For a plan that prefers sweeps: begins a stretch at the next candidate. It does not if a
    /// byte of a sweep has turned out to cost more than a failed attempt at every byte would.
    fn sweep_as_planned(&mut self, plan: &FilterPlan, cursor: &mut Cursor) {
        if self.extra_sweep_cost() >= Guard::FAILURE {
            return;
        }
        if cursor.sweeps.dead_ends.is_none() {
            let text = self.executor.request.text;
            // Without a candidate, the attempts that follow find none either.
            let Some(start) =
                cursor.scan.candidate(&plan.filter, self.core.kernels, text, cursor.at)
            else {
                return;
            };
            cursor.at = start;
        }
        self.begin_stretch(cursor, 0);
    }

    /// Compares the waste with the progress.
    #[cold]
    fn review(&mut self, cursor: &mut Cursor) {
        let mut review = cursor.scan.guard.review(cursor.at);
        interrupt::poll(review.waste);
        // Waste is reported only if it speaks for a new filter. A thorough plan expects some, so
        // only a surprise counts. Short of such a plan, `attempts` has reported the waste of the
        // lazy DFA already, but not that of a program, which mostly runs in `route`.
        let is_news = match self.strategy.is_some_and(Strategy::is_thorough) {
            true => self.plan().is_none_or(|plan| plan.is_surprised_by(review)),
            false => self.executor.program.is_some(),
        };
        self.executor.work.waste += if is_news { review.waste } else { 0 };
        // A stretch is at least as long as the bytes wasted, so its progress pays for them. States
        // that failed attempts had to rebuild speak for a sweep too, but do not lengthen it.
        let len = review.waste;
        let thrashing = WASTE_PER_NFA_STATE * self.executor.machines.take_failed_thrashing();
        review.waste = review.waste.saturating_add(thrashing as usize);
        let tolerated =
            if self.executor.program.is_some() { Guard::TOLERATED } else { TOLERATED_IF_LAZY };
        if review.exceeds(tolerated + self.extra_sweep_cost()) {
            self.begin_stretch(cursor, len);
        } else {
            cursor.sweeps.stretch = 0;
        }
    }

    /// Gives a sweep at least `len` bytes from the cursor.
    fn begin_stretch(&mut self, cursor: &mut Cursor, len: usize) {
        let ((shortest, longest), stretch) = (self.core.tuning.stretch, &mut cursor.sweeps.stretch);
        *stretch = (STRETCH_GROWTH * *stretch).clamp(shortest, longest);
        cursor.phase = Phase::Sweep { until: cursor.at.saturating_add(len.max(*stretch)) };
    }

    /// Moves the cursor to a match that starts before `until` and returns its end, or else moves it there.
    #[inline(never)]
    fn sweep(&mut self, cursor: &mut Cursor, until: usize) -> Option<usize> {
        let (found, stopped) = self.executor.sweep(cursor.at..until, &mut cursor.sweeps.dead_ends);
        let Some(Found { start, end, .. }) = found else {
            cursor.at = until;
            cover(cursor, until, stopped);
            return None;
        };
        cover(cursor, end, stopped);
        // A sweep finds no groups. The quickest way to them is an attempt of the program, but that
        // knows of no dead ends and may read far past every match, which is quadratic. Once one
        // has, `find_groups` does the work for the rest of the text. It stays within the match.
        if self.executor.program.is_some()
            && self.executor.lacks_groups()
            && !cursor.sweeps.overshoots
        {
            cursor.sweeps.overshoots = self.executor.attempt(start).stopped > end + SHORT_TAIL;
        }
        self.find_groups(start, end);
        cursor.at = start;
        Some(end)
    }

    /// One round by NFA simulation, for when there is no room for a DFA. The simulation cannot
    /// carry dead-end threads. So text which it has read far past a match is left to a sweep,
    /// however small the cache.
    #[inline(never)]
    fn simulate(&mut self, cursor: &mut Cursor) -> Option<usize> {
        let (found, stopped) = self.executor.simulate(cursor.at, Scope::Search);
        cursor.at = found.map_or(self.executor.request.text.len() + 1, |found| found.start);
        found.map(|found| found.end).inspect(|&end| cover(cursor, end, stopped))
    }

    /// Reports the work once there is enough of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn report(&mut self, round: Round<'_>) {
        if self.executor.work.size() >= self.profile.unreported()
            || self.strategy.is_some_and(Strategy::is_watched)
        {
            self.report_now(round);
        }
    }

    /// Turns the counts of work into gains, and lets `tiers` take a step if one may be due. The
    /// search goes on with whatever strategy there is afterwards.
    #[inline(never)]
    fn report_now(&mut self, round: Round<'_>) {
        let (core, Request { goal, text }) = (self.core, *self.executor.request);
        interrupt::poll(self.executor.work.size());
        let work = std::mem::take(self.executor.work);
        if work.calls >= CALLS_TO_JUDGE && self.profile.judge() && work.immediate == work.calls {
            core.try_first(goal);
        }
        let gains = Gains::of(&work, &core.tuning.costs);
        let is_due = self.profile.add(gains);
        let mut search =
            CurrentSearch { text, from: None, wanted: Wanted::First, gains, progress: 0, rest: 0 };
        if let Round::Only { from } = round {
            search.from = Some(from);
        }
        let mut guard = None;
        if let Round::OneOfMany { from, cursor } = round {
            cursor.gains += gains;
            (search.from, search.wanted, search.gains) = (Some(from), cursor.wanted, cursor.gains);
            (search.progress, search.rest) =
                (cursor.at - cursor.origin, text.len().saturating_sub(cursor.at));
            guard = Some((&mut cursor.scan.guard, cursor.at));
        }
        if is_due || self.strategy.is_some_and(Strategy::is_watched) {
            tiers::advance(core, goal, (self.executor.machines, self.profile), &search);
            let (old, new) = (self.strategy.map(std::ptr::from_ref), core.tier(goal).strategy());
            if let Some((guard, at)) = guard.filter(|_| old != new.map(std::ptr::from_ref)) {
                // The new strategy is not to be judged by the waste of the old.
                guard.review(at);
            }
            self.take_up(new);
        }
        self.profile.wait(core.tuning);
    }
}

/// Extends the stretch over text that was read up to `stopped`, if that is far past `needed`.
/// Attempts there would read it all again, perhaps once for each match.
fn cover(cursor: &mut Cursor, needed: usize, stopped: usize) {
    if stopped > needed.saturating_add(SHORT_TAIL) {
        let until = if let Phase::Sweep { until } = cursor.phase { until } else { 0 };
        cursor.phase = Phase::Sweep { until: until.max(stopped) };
    }
}
