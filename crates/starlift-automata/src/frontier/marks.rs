//! Marks the positions whose attempts may still be running at the end of a text.
//!
//! The automaton of the pattern's prefixes runs back from the end, and seldom goes far. When it does,
//! it may be in a loop that only a delimiter ends, as for `<[^>]*>` in a text without tags. So it
//! pauses, and the positions further back are *guessed*: a filter, which is many times as fast, gives
//! those where a match could begin. If the guesses keep coming, the delimiters are frequent after
//! all, and the walk goes on. If the filter finds nothing, the text is *quiet*, and in the next chunk the filter
//! goes first. While it finds nothing, only the last few positions are marked, which it cannot judge.

use std::ops::Range;

use super::Work;
use super::prefixes::{Marker, Prefixes};
use crate::lazy::{LazyDfa, Paused};
use crate::nfa::Nfa;
use crate::{Oracle, Scope, Semantics};

/// The walk goes at least this far before it pauses, which is beyond what a filter reads.
const NEAR: usize = 32;
/// It goes up to this far while guessing keeps failing.
const MOST_PATIENCE: usize = 1024;
/// Patience is multiplied by this when the guesses fail, and divided by the next at each pause. It
/// grows by more than it shrinks, so that failing every time raises it.
const PATIENCE_GROWTH: usize = 4;
const PATIENCE_DECAY: usize = 2;
/// It may also take this share of the text, for a small part of the time that a filter would need.
const SHARE: usize = 256;
/// The guesses to make before the walk goes on.
const GUESSES: usize = 8;

/// The filter takes all of a text this short, which spares the search its own pass.
const PACKET: usize = 4096;

#[derive(Clone, Debug)]
pub(super) struct Marks {
    backward: Option<LazyDfa>,
    oracle: Oracle,
    /// Where the walk begins. Every later position is marked.
    end: usize,
    /// Bit `i` is set if the position `i` bytes before `end` is marked.
    bits: Vec<u64>,
    /// The walk has visited the positions from this one on.
    visited: usize,
    guessing: Option<Guessing>,
    /// How far the walk goes before it pauses.
    patience: usize,
    /// Whether the filter has found no start that could be open.
    is_quiet: bool,
    /// The bytes that it has read.
    read: u64,
}

/// The backward walk is paused, and the filter supplies the marks before it.
#[derive(Clone, Copy, Debug)]
struct Guessing {
    walk: Paused,
    /// The latest guess.
    latest: usize,
    /// How many more to give before the walk goes on.
    left: usize,
}

impl Marks {
    pub(super) fn new(prefixes: &Prefixes, size_limit: usize) -> Marks {
        let backward = match &prefixes.marker {
            Marker::Within { .. } => None,
            Marker::Reversed(nfa) => {
                Some(LazyDfa::new(nfa, Semantics::Longest, Scope::Anchored, size_limit))
            }
        };
        Marks {
            backward,
            oracle: Oracle::default(),
            end: 0,
            bits: Vec::new(),
            visited: 0,
            guessing: None,
            patience: NEAR,
            is_quiet: false,
            read: 0,
        }
    }

    pub(super) fn work(&self) -> Work {
        let backward_states = self.backward.as_ref().map_or(0, LazyDfa::state_count);
        Work { bytes: self.read, backward_states }
    }

    /// See [`Frontier::mark`](super::Frontier::mark).
    pub(super) fn begin(
        &mut self,
        prefixes: &Prefixes,
        text: &[u8],
        Range { start: mut floor, end }: Range<usize>,
        starts: impl Fn(usize) -> Option<usize>,
    ) -> usize {
        self.end = end.max(floor);
        let (Marker::Reversed(nfa), Some(dfa)) = (&prefixes.marker, &mut self.backward) else {
            return floor;
        };
        if end < floor {
            return floor;
        }
        let reach =
            |floor| prefixes.reach.as_ref().map_or(floor, |reach| reach.earliest(text, floor, end));
        // A few bytes are also all that is left where a landmark has ruled the rest out.
        if self.is_quiet || (prefixes.filter_span..NEAR).contains(&(end - floor)) {
            // The filter goes first. If it finds no start before the last bytes, which it cannot
            // judge, no walk is needed. What it finds raises the floor only if it began there:
            // before the reach no attempt is open, but a finished match may start.
            let from = if end - floor <= PACKET { floor } else { reach(floor) };
            let tail = floor.max(end.saturating_sub(prefixes.filter_span));
            let first = starts(from).map_or(tail, |start| start.min(tail));
            self.is_quiet = first == tail;
            floor = if from == floor { first } else { floor };
            if self.is_quiet {
                return floor;
            }
        }
        // Run back in two stages: a few bytes, in which most walks end, and only then, with the
        // reach worked out, as far as patience allows. If the walk ends or covers the reach, the
        // marks are complete. Otherwise it pauses, and the filter makes the first guess.
        let walk = dfa.begin_at_end(nfa, &text[..end]);
        self.bits.clear();
        (self.visited, self.guessing) = (end + 1, None);
        let Some(walk) = self.rewind(nfa, text, floor.max(end.saturating_sub(NEAR)), walk) else {
            return floor;
        };
        let reach = reach(floor);
        let pause = reach.max(end.saturating_sub(self.patience.max((end - reach) / SHARE)));
        let Some(walk) = self.rewind(nfa, text, pause, walk).filter(|_| pause > reach) else {
            return floor;
        };
        let start = starts(reach);
        let first = start.map_or(pause, |start| start.min(pause));
        self.is_quiet = start.is_none();
        self.guessing = (first < pause).then_some(Guessing { walk, latest: first, left: GUESSES });
        // Undone below if the guesses fail.
        self.patience = NEAR.max(self.patience / PATIENCE_DECAY);
        if reach == floor { first } else { floor }
    }

    /// See [`Frontier::next_mark`](super::Frontier::next_mark).
    pub(super) fn next(
        &mut self,
        prefixes: &Prefixes,
        text: &[u8],
        from: usize,
        starts: impl Fn(usize) -> Option<usize>,
    ) -> usize {
        if from >= self.end {
            return from;
        }
        let near_end = |len: usize| {
            let from = from.max(self.end.saturating_sub(len));
            from + text[from..self.end].iter().take_while(|&&b| !prefixes.first.contains(b)).count()
        };
        let nfa = match &prefixes.marker {
            Marker::Reversed(_) if self.is_quiet => return near_end(prefixes.filter_span),
            Marker::Reversed(nfa) => nfa,
            &Marker::Within { len } => return near_end(len),
        };
        // Before the part that the walk has visited, a guess stands in for a mark. When the guesses
        // are used up, the walk goes on to `from`, and the bits are then complete.
        match self.guessing.take().filter(|_| from < self.visited) {
            None => {}
            Some(Guessing { walk, left: 0, .. }) => {
                self.patience = MOST_PATIENCE.min(PATIENCE_GROWTH * self.patience);
                self.rewind(nfa, text, from, walk);
            }
            Some(Guessing { walk, latest, left }) => {
                let guess = if from <= latest { Some(latest) } else { starts(from) };
                if let Some(latest) = guess.filter(|&guess| guess < self.visited) {
                    self.guessing = Some(Guessing { walk, latest, left: left - 1 });
                    return latest;
                }
            }
        }
        // The bits count back from the end, so the earliest mark from `from` on is the highest set
        // bit that is not above this one.
        let highest = self.end - from;
        let words = self.bits.iter().enumerate().take(highest / 64 + 1).rev();
        let mut bits = words.filter_map(|(i, &word)| {
            let word =
                if i == highest / 64 { word & u64::MAX >> (63 - highest % 64) } else { word };
            Some(i * 64 + word.checked_ilog2()? as usize)
        });
        self.end - bits.next().unwrap_or(0)
    }

    /// Takes the walk down to `floor`. `None` if it ends on the way.
    fn rewind(&mut self, nfa: &Nfa, text: &[u8], floor: usize, walk: Paused) -> Option<Paused> {
        let (before, end) = (self.visited, self.end + 1);
        let mark = |found: Range<usize>| set(&mut self.bits, end - found.end..end - found.start);
        let walk = self.backward.as_mut()?.rewind_on(
            nfa,
            text,
            (floor, &mut self.visited),
            walk,
            &mut self.oracle,
            mark,
        );
        self.oracle.memo.clear();
        self.read += (before - self.visited) as u64;
        walk
    }
}

/// Sets a range of bits, which is not empty.
fn set(words: &mut Vec<u64>, bits: Range<usize>) {
    let (first, last) = (bits.start / 64, (bits.end - 1) / 64);
    if words.len() <= last {
        words.resize(last + 1, 0);
    }
    for (word, index) in words[first..=last].iter_mut().zip(first..) {
        let (low, high) = (bits.start.saturating_sub(64 * index), 64.min(bits.end - 64 * index));
        *word |= u64::MAX >> (64 - (high - low)) << low;
    }
}
