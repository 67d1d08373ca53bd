//! NFA simulation after Thompson and Pike: the reference engine, and the last resort. All threads
//! advance together in priority order, and a state holds at most one, so a search takes time
//! proportional to the text times the NFA.

use std::ops::Range;

use starlift_runtime::UNSET;

use super::{Nfa, State};
use crate::state_set::StateSet;
use crate::{Found, NfaId, Oracle, PatternId, Scope, Semantics, interrupt};

/// The memory of a simulation of one NFA.
#[derive(Clone, Debug)]
pub struct Simulation {
    current: Threads,
    next: Threads,
    seen: StateSet,
    stack: Vec<Task>,
    /// The slots of the path that the closure is following.
    path: Vec<usize>,
    stopped: usize,
    /// If this is set, a slot gets the number of tags that all threads have passed, not a position.
    clock: Option<usize>,
}

/// States that read or accept, best first, each with its slots.
#[derive(Clone, Debug, Default)]
struct Threads {
    states: Vec<NfaId>,
    slots: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Visit(NfaId),
    Restore { slot: usize, value: usize },
}

impl Simulation {
    /// Makes room to simulate `nfa`.
    pub fn new(nfa: &Nfa) -> Simulation {
        Simulation {
            current: Threads::default(),
            next: Threads::default(),
            seen: StateSet::new(nfa.state_count()),
            stack: Vec::new(),
            path: Vec::new(),
            stopped: 0,
            clock: None,
        }
    }

    /// The same, but its slots tell in which order the match has set them, and not where.
    pub(crate) fn counting_tags(self) -> Simulation {
        Simulation { clock: Some(0), ..self }
    }

    /// Where the latest search stopped reading.
    pub fn stopped(&self) -> usize {
        self.stopped
    }

    /// Finds a match within `span`, and fills `slots`, which may be empty, with its groups.
    /// Assertions see all of `text`. [`Semantics::Whole`] means a match that ends with the span.
    pub fn find(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        span: Range<usize>,
        (semantics, scope): (Semantics, Scope),
        slots: &mut [usize],
        oracle: &mut Oracle,
    ) -> Option<Found> {
        let mut best: Option<Found> = None;
        let end = span.end;
        self.each_match(
            (nfa, oracle),
            text,
            span,
            scope,
            slots.len().max(1),
            |pattern, at, thread| {
                let found = Found { pattern: pattern.index(), start: thread[0], end: at };
                let wins = match (semantics, best) {
                    (Semantics::Whole, _) => at == end,
                    (Semantics::Longest, Some(best)) => {
                        found.start < best.start || found.start == best.start && at > best.end
                    }
                    _ => true,
                };
                if !wins {
                    return Then::Continue;
                }
                best = Some(found);
                if !slots.is_empty() {
                    slots.copy_from_slice(thread);
                    slots[1] = at;
                }
                match semantics {
                    Semantics::Longest => Then::DropLaterStarts,
                    Semantics::First | Semantics::Whole => Then::DropWorse,
                    Semantics::Earliest | Semantics::All => Then::Stop,
                }
            },
        );
        best
    }

    /// Sets `matched` for each pattern that matches from `at` on.
    pub fn which(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        at: usize,
        matched: &mut [bool],
        oracle: &mut Oracle,
    ) {
        self.each_match((nfa, oracle), text, at..text.len(), Scope::Search, 1, |pattern, _, _| {
            matched[pattern.index()] = true;
            Then::Continue
        });
    }

    fn each_match(
        &mut self,
        (nfa, oracle): (&Nfa, &mut Oracle),
        text: &[u8],
        span: Range<usize>,
        scope: Scope,
        width: usize,
        mut accept: impl FnMut(PatternId, usize, &[usize]) -> Then,
    ) {
        self.path.resize(width, UNSET);
        self.next.clear();
        self.seen.clear();
        // No thread may have begun after this. A match lowers it to its own start, which stops new
        // threads and drops those further right. Threads are in order of their starts, kept in slot
        // 0.
        let mut last_start = if scope == Scope::Search { span.end } else { span.start };
        for at in span.start..=span.end {
            self.stopped = at;
            if at <= last_start && nfa.may_start_before(text.get(at).copied()) {
                self.path.fill(UNSET);
                self.path[0] = at;
                self.follow(nfa, text, at, nfa.start(), oracle);
            } else if at > last_start && self.next.states.is_empty() {
                return;
            }
            interrupt::poll(1 + self.next.slots.len());
            std::mem::swap(&mut self.current, &mut self.next);
            self.next.clear();
            self.seen.clear();
            for index in 0..self.current.states.len() {
                let state = self.current.states[index];
                let thread = &self.current.slots[index * width..][..width];
                if thread[0] > last_start {
                    break;
                }
                if let State::Match(pattern) = *nfa.state(state) {
                    let then = accept(pattern, at, thread);
                    if then != Then::Continue {
                        last_start = thread[0];
                    }
                    match then {
                        Then::Continue | Then::DropLaterStarts => {}
                        Then::DropWorse => break,
                        Then::Stop => return,
                    }
                } else if at < span.end
                    && let Some(next) = nfa.next(state, text[at])
                {
                    self.path.copy_from_slice(thread);
                    self.follow(nfa, text, at + 1, next, oracle);
                }
            }
        }
    }

    /// Adds the ε-closure of `from` to the next threads, depth first, so in priority order.
    fn follow(&mut self, nfa: &Nfa, text: &[u8], at: usize, from: NfaId, oracle: &mut Oracle) {
        self.stack.push(Task::Visit(from));
        while let Some(task) = self.stack.pop() {
            let id = match task {
                Task::Visit(id) if self.seen.insert(id) => id,
                Task::Visit(_) => continue,
                Task::Restore { slot, value } => {
                    self.path[slot] = value;
                    continue;
                }
            };
            match *nfa.state(id) {
                State::Range { .. } | State::Ranges(_) | State::Match(_) => {
                    self.next.states.push(id);
                    self.next.slots.extend_from_slice(&self.path);
                }
                State::Choice(list) => {
                    self.stack
                        .extend(nfa.alternatives(list).iter().rev().copied().map(Task::Visit));
                }
                State::Assert { assertion, next } => {
                    if assertion.holds_at(text, at, nfa.terminator) {
                        self.stack.push(Task::Visit(next));
                    }
                }
                State::Ask { question, negated, next } => {
                    if oracle.answer(nfa.question(question), text, at) != negated {
                        self.stack.push(Task::Visit(next));
                    }
                }
                State::Tag { slot, next } => {
                    if let Some(value) = self.path.get_mut(slot.index()) {
                        self.clock = self.clock.map(|count| count + 1);
                        let value = std::mem::replace(value, self.clock.unwrap_or(at));
                        self.stack.push(Task::Restore { slot: slot.index(), value });
                    }
                    self.stack.push(Task::Visit(next));
                }
            }
        }
    }
}

/// What becomes of the other threads when one accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Then {
    Continue,
    DropLaterStarts,
    DropWorse,
    Stop,
}

impl Threads {
    fn clear(&mut self) {
        self.states.clear();
        self.slots.clear();
    }
}
