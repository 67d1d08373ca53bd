//! The search loop: anchored attempts on a filter's candidates, in order.
//!
//! Attempts that fail, or that read far past their match, could make this quadratic. So the loop
//! adds up such waste, and every so often hands back to its caller, who compares the waste with
//! the progress and may switch to an unanchored automaton.

use crate::batch::WORDS;
use crate::fill::Fill;
use crate::{Attempt, Batch, Filter, Starts};

/// The state of a search through one text. Positions must be asked for in ascending order.
#[derive(Clone, Debug)]
pub struct Scan {
    candidates: Batch,
    hits: Batch,
    /// The gate has let the positions before this through.
    open_until: usize,
    /// How many words to ask a kernel for. It doubles, so that a search which ends early has read
    /// at most twice what it needed.
    appetite: usize,
    /// The work wasted since the caller last reset it, in bytes read.
    pub waste: usize,
}

/// Why [`Scan::find`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The attempt at this position matched.
    Found(usize, Attempt),
    /// There is no match.
    End,
    /// No match starts before this position. The attempt there was unknown, or has not been made
    /// because the waste is over [`Scan::REVIEW`].
    Paused(usize),
}

impl Scan {
    /// The waste that a failed attempt counts beyond the bytes it read: a call and a misprediction.
    pub const FAILURE: usize = 12;
    /// The waste at which the loop pauses: some microseconds, so that reviews cost nothing.
    pub const REVIEW: usize = 8192;

    /// The state before a search.
    #[inline]
    pub const fn new() -> Scan {
        Scan { candidates: Batch::new(), hits: Batch::new(), open_until: 0, appetite: 1, waste: 0 }
    }

    /// Runs `attempt` on each candidate from `at` on, until one matches.
    #[inline(always)]
    pub fn find(
        &mut self,
        filter: &Filter,
        kernels: impl Fill,
        text: &[u8],
        mut at: usize,
        mut attempt: impl FnMut(usize) -> Attempt,
    ) -> Step {
        while self.waste <= Scan::REVIEW {
            let Some(start) = self.candidate(filter, kernels, text, at) else { return Step::End };
            let result = attempt(start);
            if result.matched() {
                self.waste += result.stopped - result.end;
                return Step::Found(start, result);
            }
            if result.end == Attempt::UNKNOWN {
                return Step::Paused(start);
            }
            self.waste += Scan::FAILURE + (result.stopped - start);
            at = start + 1;
            if let Some(run) = &filter.leading_run {
                at += text[start..].iter().take_while(|&&byte| run.contains(byte)).count();
            }
        }
        if at > text.len() { Step::End } else { Step::Paused(at) }
    }

    /// The first position from `at` on that passes the filter.
    #[inline(always)]
    pub fn candidate(
        &mut self,
        filter: &Filter,
        kernels: impl Fill,
        text: &[u8],
        mut at: usize,
    ) -> Option<usize> {
        loop {
            if let Some(start) = self.candidates.first(at) {
                return Some(start);
            }
            at = at.max(self.candidates.end());
            if at > text.len() {
                return None;
            }
            let mut until = text.len() + 1;
            if filter.gate.is_some() {
                at = self.pass_gate(filter, kernels, text, at)?;
                until = self.open_until;
            }
            let words = self.appetite;
            self.appetite = WORDS.min(2 * words);
            let batch = &mut self.candidates;
            match &filter.starts {
                Starts::Everywhere => return Some(at),
                Starts::Window(window) => kernels.window(window, text, at..until, words, batch),
                Starts::Stream(stream) => kernels.stream(stream, text, at..until, words, batch),
            }
        }
    }

    /// The first position from `at` on that is within reach of a hit of the gate.
    #[inline(never)]
    fn pass_gate(
        &mut self,
        filter: &Filter,
        kernels: impl Fill,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        let Some(gate) = filter.gate.as_ref().filter(|_| at >= self.open_until) else {
            return Some(at);
        };
        loop {
            if let Some(hit) = self.hits.first(at) {
                self.open_until = hit + 1;
                return Some(gate.earliest_start(text, at, hit));
            }
            let from = at.max(self.hits.end());
            if from >= text.len() {
                return None;
            }
            kernels.gate(&gate.window, text, from..text.len(), self.appetite, &mut self.hits);
            self.appetite = WORDS.min(2 * self.appetite);
        }
    }
}

impl Default for Scan {
    fn default() -> Scan {
        Scan::new()
    }
}
