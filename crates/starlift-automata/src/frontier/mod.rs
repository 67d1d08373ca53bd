//! What the end of an unfinished text leaves open.
//!
//! An *attempt* is the anchored match at one position. It is *open* if its result could depend on
//! what comes after the text; every other attempt has the result that a search of the text so far
//! gives it. [`Frontier`] finds the earliest open attempt in two steps. First it *marks* the
//! positions whose threads may reach the end (`marks`). The marks may be too many, since priorities
//! and the bounds of long repeats can close an attempt early, so each marked position is then run
//! forward. The walk of an open attempt is kept, and reads only new text from then on. Inside a long
//! repeat, a look at the text can stand in for that walk (`long_repeats`).
//!
//! A question looks some bytes ahead, so the automata stop that far short of the end. Every position from
//! there on is marked, and `tail` follows the threads over the rest. The NFA's [`Nfa::span`] must be bounded.
//!
//! A Unicode word boundary looks at a whole character. So where [`Prefixes::decodes`], the text
//! given to a `Frontier` must not end inside one: see [`whole_characters`].

mod completion;
mod dead_threads;
mod long_repeats;
mod marks;
mod prefixes;
mod reach;
mod relax;
mod tail;

use std::ops::Range;

pub use completion::can_complete;
pub use prefixes::Prefixes;

use self::dead_threads::DeadThreads;
use self::marks::Marks;
use self::tail::Tail;
use crate::lazy::{LazyDfa, Paused};
use crate::nfa::Nfa;
use crate::{NfaId, Oracle, Scope, Semantics};

/// After this many bytes, an attempt is asked whether it is inside a long repeat: once for the usual
/// short opening, and once for a long one.
const OPENINGS: [usize; 2] = [12, 96];
/// An attempt that is not run to the end cannot be watched, and so its text is searched again with
/// the next chunk. That stays linear if the text is at most this many times as long as what is new.
const SEARCHED_AGAIN: usize = 16;

/// A paused run needs a table that holds a few states at least.
const LEAST_TABLE_BYTES: usize = 64 << 10;

/// `text` without the start of a UTF-8 sequence that more text could complete.
#[inline]
pub fn whole_characters(text: &[u8]) -> &[u8] {
    let cut_short = |&at: &usize| {
        str::from_utf8(&text[at..]).is_err_and(|e| e.valid_up_to() == 0 && e.error_len().is_none())
    };
    match text.last() {
        None | Some(..0x80) => text,
        _ => {
            &text
                [..(text.len().saturating_sub(3)..text.len()).find(cut_short).unwrap_or(text.len())]
        }
    }
}

/// Finds open attempts. Every call must pass the NFA and the prefixes that it was made for.
#[derive(Clone, Debug)]
pub struct Frontier {
    semantics: Semantics,
    forward: LazyDfa,
    marks: Marks,
    tail: Tail,
    oracle: Oracle,
    /// How far questions look ahead.
    lag: usize,
    /// The walk of the attempt that was last found open, and how far before the end of the text it stands.
    watched: Option<(Paused, usize)>,
    /// The bytes that `forward` has read.
    read: u64,
    /// What `read` will be once the walks in this text have read as much as it holds.
    one_pass: u64,
    /// What they find from then on.
    dead: DeadThreads,
}

/// What a [`Frontier`] has done so far, for tests of how that grows.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// The bytes that its automata have read.
    pub bytes: u64,
    /// The states of the automaton that runs backward, each of which may hold all of its NFA.
    pub backward_states: usize,
}

/// What a search of the text so far has shown about an attempt.
#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// It has matched.
    Matched {
        /// Where the match ends.
        end: usize,
    },
    /// It has not matched.
    Unmatched {
        /// How much of the text is new since the search before.
        new_bytes: usize,
    },
}

impl Frontier {
    /// `semantics` is `First` or `Longest`. Each of two tables keeps to about `size_limit` bytes.
    pub fn new(
        nfa: &Nfa,
        prefixes: &Prefixes,
        semantics: Semantics,
        size_limit: usize,
    ) -> Frontier {
        let size_limit = size_limit.max(LEAST_TABLE_BYTES);
        Frontier {
            semantics,
            forward: LazyDfa::new(nfa, semantics, Scope::Anchored, size_limit),
            marks: Marks::new(prefixes, size_limit),
            tail: Tail::default(),
            oracle: Oracle::default(),
            lag: nfa.span().map_or(0, |span| span.ahead),
            watched: None,
            read: 0,
            one_pass: 0,
            dead: DeadThreads::default(),
        }
    }

    /// Stops watching, so that another text can begin. The tables stay.
    pub fn reset(&mut self) {
        (self.watched, self.dead) = (None, DeadThreads::default());
    }

    /// What it has done since it was made.
    pub fn work(&self) -> Work {
        let work = self.marks.work();
        Work { bytes: work.bytes + self.read, ..work }
    }

    /// Marks the positions of `text`, from `floor` on, that may be open. `starts` gives the first
    /// position from a given one on whose first few bytes could begin a match; it is seldom asked.
    /// Returns a position, `floor` or later, before which no match starts.
    pub fn mark(
        &mut self,
        prefixes: &Prefixes,
        text: &[u8],
        floor: usize,
        starts: impl Fn(usize) -> Option<usize>,
    ) -> usize {
        self.one_pass = self.read + (text.len() - floor) as u64;
        self.dead = DeadThreads::new(floor);
        self.marks.begin(prefixes, text, floor..text.len().saturating_sub(self.lag), starts)
    }

    /// The earliest mark at or after `from`, which must not fall from one call to the next. The end
    /// of the text always counts as one.
    pub fn next_mark(
        &mut self,
        prefixes: &Prefixes,
        text: &[u8],
        from: usize,
        starts: impl Fn(usize) -> Option<usize>,
    ) -> usize {
        self.marks.next(prefixes, text, from, starts)
    }

    /// Whether the attempt at `start` is open. If so, it may be watched from now on. The attempt at
    /// the very end always is open, and needs no watching.
    pub fn is_open(
        &mut self,
        (nfa, prefixes): (&Nfa, &Prefixes),
        text: &[u8],
        start: usize,
        outcome: Outcome,
    ) -> bool {
        self.watched = None;
        if start == text.len() {
            return true;
        }
        let (mut walk, mut at) = (self.forward.begin(nfa, text, start), start);
        // Only a match ends threads of lower priority. Without one, any thread that lasts will do.
        if let (Some(long_repeats), Outcome::Unmatched { new_bytes }) =
            (&prefixes.long_repeats, outcome)
            && (text.len() - start) / SEARCHED_AGAIN <= new_bytes
        {
            for opening in OPENINGS.into_iter().filter(|len| 2 * len < text.len() - start) {
                // Inside a character, no thread stands at a link.
                let rest =
                    text[start + opening..].iter().take(3).take_while(|&&b| b & 0xC0 == 0x80);
                let opening = opening + rest.count();
                let Some(next) = self.read_on(nfa, text, at..start + opening, walk) else {
                    return false;
                };
                (walk, at) = (next, start + opening);
                if long_repeats.outlasts(nfa, self.forward.threads(nfa, walk), &text[at..]) {
                    return true;
                }
            }
        }
        let match_end = if let Outcome::Matched { end } = outcome { end } else { start };
        while self.read > self.one_pass
            && let checkpoint = self.dead.checkpoint_after(nfa, at.max(match_end))
            && checkpoint + self.lag < text.len()
        {
            match self.read_on(nfa, text, at..checkpoint, walk) {
                Some(next) if self.dead.add(nfa, checkpoint, self.forward.threads(nfa, next)) => {
                    (walk, at) = (next, checkpoint);
                }
                _ => return false,
            }
        }
        self.watched = Some((walk, 0));
        self.stays_open(nfa, text, at)
    }

    /// Whether an attempt is being watched, and is still open now that `text` goes on past `seen`.
    #[inline]
    pub fn stays_open(&mut self, nfa: &Nfa, text: &[u8], seen: usize) -> bool {
        // The kept run stands `lag` bytes before the old end. Move it up to where questions can
        // still be answered, and let `tail` judge its threads on the bytes that remain.
        self.watched = self.watched.and_then(|(walk, lag)| {
            let end = text.len().saturating_sub(self.lag).max(seen - lag);
            let walk = self.read_on(nfa, text, seen - lag..end, walk)?;
            let (threads, fuel) = (self.forward.threads(nfa, walk), &mut { usize::MAX });
            let outcome = self.tail.outcome(nfa, threads, (text, end), self.semantics, fuel);
            outcome.is_none().then_some((walk, text.len() - end))
        });
        self.watched.is_some()
    }

    fn read_on(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        part: Range<usize>,
        walk: Paused,
    ) -> Option<Paused> {
        let mut at = part.start;
        let walk = self.forward.resume(nfa, text, (&mut at, part.end), walk, &mut self.oracle);
        self.oracle.memo.clear();
        self.read += (at - part.start) as u64;
        walk
    }
}

/// The NFA states of the threads that begin at 0 and survive `text` up to `end`.
fn survivors(nfa: &Nfa, text: &[u8], end: usize, size_limit: usize) -> Vec<NfaId> {
    let size_limit = size_limit.max(LEAST_TABLE_BYTES);
    let mut dfa = LazyDfa::new(nfa, Semantics::Whole, Scope::Anchored, size_limit);
    let start = dfa.begin(nfa, text, 0);
    let walk = dfa.resume(nfa, text, (&mut 0, end), start, &mut Oracle::default());
    walk.map_or(Vec::new(), |walk| dfa.threads(nfa, walk).collect())
}
