//! Turns ordinary searches of a stream's latest text into final matches.
//!
//! An attempt is *open* if more text could change its result (see `starlift_automata::frontier`).
//! An ordinary search takes the end of the text so far for the real end, and is right about every
//! other attempt. So its matches are passed on, up to the first open attempt that it reaches. For
//! `\d+` on `12 3`, it finds `12` and `3`. The first is final, and the attempt at `3` is open.
//!
//! Until that attempt closes nothing else can be reported, and only its own run reads new text.
//! Then the search starts again from there, and reads some text once more. But a later attempt can
//! outlive the earlier ones only by a thread in an NFA state that none of them is in. So the number
//! of states bounds how often a byte is searched again, and the work is linear however small the
//! chunks are.

use std::sync::Arc;

use starlift_automata::frontier::{Frontier, Outcome, whole_characters};
use starlift_plan::Landmark;
use starlift_runtime::LastEnd;

use super::{StreamMatch, StreamSetup};
use crate::engine::{Cursor, Empties, Found};

/// The end of the text so far. It begins at the start of the text, or [`Scanner::context`] bytes or more
/// before the open attempt.
#[derive(Clone, Copy)]
pub(super) struct RecentText<'t> {
    pub(super) text: &'t [u8],
    /// Where `text` lies in the whole.
    pub(super) offset: u64,
}

impl<'t> RecentText<'t> {
    pub(super) fn ending_at(text: &'t [u8], end: u64) -> Self {
        RecentText { text, offset: end - text.len() as u64 }
    }

    fn index(self, position: u64) -> usize {
        (position - self.offset) as usize
    }

    #[inline]
    fn position(self, index: usize) -> u64 {
        self.offset + index as u64
    }
}

#[derive(Clone)]
pub(super) struct Scanner {
    setup: Arc<StreamSetup>,
    /// Borrowed from the setup for the first search.
    frontier: Option<Frontier>,
    /// Where the next search starts. After a search, that is the earliest open attempt.
    open: u64,
    /// How far the text has been read.
    seen: u64,
    last_end: LastEnd,
}

impl Scanner {
    pub(super) fn new(setup: &Arc<StreamSetup>) -> Scanner {
        Scanner {
            setup: Arc::clone(setup),
            frontier: None,
            open: 0,
            seen: 0,
            last_end: LastEnd::NONE,
        }
    }

    #[inline]
    pub(super) fn open(&self) -> u64 {
        self.open
    }

    /// How many bytes before the open attempt the recent text must have.
    #[inline]
    pub(super) fn context(&self) -> usize {
        self.setup.context
    }

    #[inline]
    pub(super) fn landmarks(&self) -> &[Landmark] {
        &self.setup.landmarks
    }

    /// `None` if no text has needed an automaton.
    #[cfg(test)]
    pub(super) fn work(&self) -> Option<starlift_automata::frontier::Work> {
        self.frontier.as_ref().map(Frontier::work)
    }

    /// Passes over the positions before `earliest`, whose attempts have all failed.
    #[inline]
    pub(super) fn skip(&mut self, earliest: u64) {
        if earliest > self.open {
            (self.open, self.seen) = (earliest, self.seen.max(earliest));
            self.frontier.iter_mut().for_each(Frontier::reset);
        }
    }

    /// The earliest open attempt in `recent`, which has not all been searched but has no match.
    pub(super) fn first_open(&self, recent: RecentText<'_>) -> u64 {
        let mut fork = Scanner::new(&self.setup);
        (fork.open, fork.seen) = (self.open, self.open);
        fork.advance(recent, &mut |_| unreachable!("a landmark is missing"));
        fork.open
    }

    /// Takes in the text that is new in `recent`, and reports the matches that it decides.
    pub(super) fn advance(
        &mut self,
        recent: RecentText<'_>,
        found: &mut impl FnMut(StreamMatch<'_>),
    ) {
        let (engine, (prefixes, opening)) = (&self.setup.engine, self.setup.starts());
        // A character that is cut short may have to wait for its other bytes.
        let holds_back = engine.config().syntax.utf8 || prefixes.decodes();
        let text = if holds_back { whole_characters(recent.text) } else { recent.text };
        let seen = recent.index(std::mem::replace(&mut self.seen, recent.position(text.len())));
        let (nfa, frontier) =
            (engine.nfa(), self.frontier.get_or_insert_with(|| self.setup.take()));
        if seen == text.len() || frontier.stays_open(nfa, text, seen) {
            return;
        }

        // Two ascending series are merged here: the matches of an ordinary search, and the *marks*,
        // which are the positions whose attempts may be open. A match is final once every mark up
        // to its start has proved closed. Marks inside a final match are skipped, since no attempt
        // is made there.
        let from = recent.index(self.open);
        let starts = |at| opening.find(text, at);
        let from = frontier.mark(prefixes, text, from, starts);
        let mut mark = frontier.next_mark(prefixes, text, from, starts);
        let (mut cursor, empties) = (Cursor::new(from), engine.empties());
        loop {
            // Most matches lie before the first mark, and get a loop that does nothing else.
            let next = loop {
                match engine.next(text, &mut cursor) {
                    Some(next) if next.end < mark => {
                        report(recent, next, (empties, &mut self.last_end), found);
                    }
                    other => break other,
                }
            };
            // The end of the text is always a mark, and always open.
            while next.is_none_or(|next| mark <= next.start) {
                let outcome = match next {
                    Some(next) if next.start == mark => Outcome::Matched { end: next.end },
                    _ => Outcome::Unmatched { new_bytes: text.len() - seen },
                };
                if frontier.is_open((nfa, prefixes), text, mark, outcome) {
                    self.open = recent.position(mark);
                    return;
                }
                mark = frontier.next_mark(prefixes, text, mark + 1, starts);
            }
            let Some(next) = next else { unreachable!() };
            report(recent, next, (empties, &mut self.last_end), found);
            if mark < next.end {
                mark = frontier.next_mark(prefixes, text, next.end, starts);
            }
        }
    }

    /// Reports the remaining matches, now that `recent` ends where the text does.
    pub(super) fn finish(
        mut self,
        recent: RecentText<'_>,
        found: &mut impl FnMut(StreamMatch<'_>),
    ) {
        let mut cursor = Cursor::new(recent.index(self.open));
        while let Some(next) = self.setup.engine.next(recent.text, &mut cursor) {
            report(recent, next, (self.setup.engine.empties(), &mut self.last_end), found);
        }
    }
}

impl Drop for Scanner {
    fn drop(&mut self) {
        if let Some(frontier) = self.frontier.take() {
            self.setup.put(frontier);
        }
    }
}

/// Passes a match on, unless it is an empty one where the previous match ended and the dialect
/// drops those. Each chunk is searched with a new cursor, which cannot know of that end.
#[inline]
fn report(
    recent: RecentText<'_>,
    Found { pattern, start, end }: Found,
    (empties, last_end): (Empties, &mut LastEnd),
    found: &mut impl FnMut(StreamMatch<'_>),
) {
    if last_end.pass(recent.position(end)) || empties != Empties::Apart {
        found(StreamMatch::new(pattern, recent.position(start), &recent.text[start..end]));
    }
}
