//! The search loop: anchored attempts on a filter's candidates, in order.
//! It pauses whenever its [`Guard`] calls for a review.
//!
//! Candidates pass through three stages, each of which refills the one before when that runs out.
//! `word` has those of up to 64 positions, `candidates` has the words after it, and a kernel makes
//! a new batch from the text. With a gate, the kernel is run only between the earliest start that
//! the next hit allows and that hit.

use crate::batch::{WORDS, low_bits};
use crate::kernel_set::KernelSet;
use crate::mask_filter::WholeRuns;
use crate::{Attempt, Batch, Filter, Gate, Guard, Segment, Starts, Step, after_failure};

/// The state of a search through one text. Positions must be asked for in ascending order.
///
/// The filter may be replaced between calls, by one for the same patterns at another address.
#[derive(Clone, Debug)]
pub struct Scan {
    /// The next candidates, a bit for each position from `base`.
    word: u64,
    base: usize,
    /// The starts and the ends of matches that are already known, likewise.
    matches: (u64, u64),
    /// The candidates after those.
    candidates: Batch,
    /// From the filter that gave the candidates, which the caller may since have replaced.
    runs: Option<WholeRuns>,
    hits: Batch,
    /// The address of the gate that `hits` belong to. They say nothing about another's reach.
    gate: usize,
    /// The gate has let the positions before this through.
    open_until: usize,
    /// How many words to ask a kernel for. It doubles, so that a search which ends early has read
    /// at most twice what it needed.
    words: usize,
    /// The waste of the attempts.
    pub guard: Guard,
}

impl Scan {
    /// The state before a search from `at`.
    #[inline]
    pub const fn new(at: usize) -> Scan {
        Scan::with_guard(Guard::new(at))
    }

    /// The state of a search that may have made some attempts without a scan.
    #[inline(always)]
    pub const fn with_guard(guard: Guard) -> Scan {
        Scan {
            base: 0,
            word: 0,
            matches: (0, 0),
            runs: None,
            candidates: Batch::new(),
            hits: Batch::new(),
            gate: 0,
            open_until: 0,
            words: 1,
            guard,
        }
    }

    /// Runs `attempt` on each candidate from `at` on, until one matches.
    #[inline(always)]
    pub fn find(
        &mut self,
        filter: &Filter,
        kernels: impl KernelSet,
        text: &[u8],
        mut at: usize,
        mut attempt: impl FnMut(usize) -> Attempt,
    ) -> Step {
        while !self.guard.is_due() {
            if let Some((start, end)) = self.known_match() {
                return Step::Found(start, Attempt { end, stopped: end, pattern: 0 });
            }
            let Some(start) = self.candidate(filter, kernels, text, at) else { return Step::End };
            // If some runs were settled, start over: they are now known matches, or were too short.
            // If none was, the first candidate needs an attempt like any other.
            if let Some(runs) = self.runs {
                let before = self.word;
                self.matches = runs.take_matches(text, self.base, &mut self.word);
                if self.word != before {
                    continue;
                }
            }
            let result = attempt(start);
            if result.end == Attempt::UNKNOWN {
                return Step::Paused(start);
            }
            // Only now is the candidate used up, so an unknown attempt can be made again.
            self.word &= self.word - 1;
            self.guard.count(start, result);
            if result.matched() {
                return Step::Found(start, result);
            }
            at = after_failure(filter.leading_run.as_ref(), text, start);
        }
        if at > text.len() { Step::End } else { Step::Paused(at) }
    }

    /// The start and end of the next match, if the filter has already found it. It is not empty,
    /// and follows the one that was returned last.
    #[inline(always)]
    pub fn known_match(&mut self) -> Option<(usize, usize)> {
        let (starts, ends) = self.matches;
        if starts == 0 {
            return None;
        }
        self.matches = (starts & (starts - 1), ends & ends.wrapping_sub(1));
        Some((
            self.base + starts.trailing_zeros() as usize,
            self.base + ends.trailing_zeros() as usize,
        ))
    }

    /// The first position from `at` on that passes the filter and has not been attempted.
    #[inline(always)]
    pub fn candidate(
        &mut self,
        filter: &Filter,
        kernels: impl KernelSet,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        loop {
            while self.word != 0 {
                // Branching here, and not masking at once, lets an attempt begin before the one
                // ahead of it has found its end.
                let start = self.base + self.word.trailing_zeros() as usize;
                if start >= at {
                    return Some(start);
                }
                self.word &= !low_bits(at - self.base);
            }
            match self.candidates.take_word() {
                Some(word) => (self.base, self.word) = word,
                None if self.candidates.end() > text.len() => return None,
                None => self.refill(filter, kernels, text, at)?,
            }
        }
    }

    /// Filters some more text. Returns `None` if no candidate can be left.
    ///
    /// A filter's arm covers some positions from `at` on by [`Batch::fill`]. Positions run to `text.len()`
    /// inclusive, since a match may be empty.
    #[inline(never)]
    fn refill(
        &mut self,
        filter: &Filter,
        kernels: impl KernelSet,
        text: &[u8],
        at: usize,
    ) -> Option<()> {
        let (mut at, mut until) = (at.max(self.candidates.end()), text.len() + 1);
        if at >= until {
            return None;
        }
        self.runs = if let Starts::MaskFilter(mask_filter) = &filter.starts {
            mask_filter.whole_runs()
        } else {
            None
        };
        if text.len() - at < Filter::SHORT
            && let Some(passed) = kernels.short(filter, text, at)
        {
            (self.base, self.word) = (at, passed as u64);
            self.candidates.set(at + 64, (passed >> 64) as u64, until);
            return Some(());
        }
        if let Some(gate) = &filter.gate {
            at = self.pass(gate, kernels, text, at)?;
            until = self.open_until;
        }
        let (words, batch) = (self.words, &mut self.candidates);
        self.words = WORDS.min(2 * words);
        match &filter.starts {
            Starts::Everywhere => {
                batch.clear(until.min(at + 64));
                (self.base, self.word) = (at, low_bits(until - at));
            }
            Starts::Window(window) => kernels.window(window, text, at..until, words, batch),
            Starts::MaskFilter(mask_filter) => {
                kernels.mask_filter(mask_filter, text, at..until, words, batch)
            }
            #[cfg(feature = "alloc")]
            Starts::Literals(literals) => kernels.literals(literals, text, at..until, words, batch),
        }
        Some(())
    }

    /// The first position from `at` on that is within reach of a hit of the gate.
    #[inline]
    fn pass(
        &mut self,
        gate: &Gate,
        kernels: impl KernelSet,
        text: &[u8],
        at: usize,
    ) -> Option<usize> {
        // The hit that let the last stretch through still lies ahead.
        if at < self.open_until {
            return Some(at);
        }
        let address = core::ptr::from_ref(gate).addr();
        if core::mem::replace(&mut self.gate, address) != address {
            self.hits.clear(0);
        }
        loop {
            if let Some(hit) = self.hits.first(at) {
                self.open_until = hit + 1;
                return Some(Segment::earliest_start(&gate.reach, text, at, hit));
            }
            let from = at.max(self.hits.end());
            if from >= text.len() {
                return None;
            }
            kernels.gate(&gate.window, text, from..text.len(), self.words, &mut self.hits);
            self.words = WORDS.min(2 * self.words);
        }
    }
}
