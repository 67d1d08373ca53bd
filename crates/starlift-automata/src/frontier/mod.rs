//! What the end of an unfinished text leaves open.
//!
//! An *attempt* is the anchored match at one position. It is *open* if its result could depend on
//! what comes after the text; every other attempt has the result that a search of the text so far
//! gives it. [`Frontier`] finds the earliest open attempt in two steps. The automaton of the
//! pattern's prefixes, run back from the end, marks the positions whose threads reach the end: it
//! seldom goes far. The marks may be too many, since priorities can close an attempt early, so
//! each marked position is then run forward. The run of an open attempt is kept, and reads only
//! new text from then on.
//!
//! A Unicode word boundary looks at a whole character. So where [`Prefixes::decodes`], the text
//! given to a `Frontier` must not end inside one: see [`whole_characters`].

mod ahead;
mod completion;
mod prefixes;

pub use completion::can_complete;
pub use prefixes::{Outline, Prefixes};

use self::ahead::Ahead;
use self::prefixes::Marker;
use crate::lazy::{LazyDfa, Paused};
use crate::nfa::Nfa;
use crate::{NfaId, Scope, Semantics};

/// A backward run that gets this far from the end may be in a loop that nothing but a closing
/// delimiter ends, as for `<[^>]*>` in a text without tags. It is well beyond what a filter reads.
const NEAR: usize = 256;
/// Then up to this many possible starts are simply marked. If there are more, the delimiters are
/// frequent, and the run will soon meet one.
const FEW_STARTS: usize = 8;

/// A paused run needs a table that holds a few states at least.
const LEAST_TABLE_BYTES: usize = 64 << 10;

/// `text` without the start of a UTF-8 sequence that more text could complete.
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

/// Finds open attempts. Every call must pass the NFA that it was made for.
#[derive(Clone, Debug)]
pub struct Frontier {
    semantics: Semantics,
    forward: LazyDfa,
    backward: Option<LazyDfa>,
    ahead: Ahead,
    /// Bit `i` is set if the position `i` bytes before the end may be open.
    marks: Vec<u64>,
    /// The run of the attempt that was last found open.
    watched: Option<Paused>,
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
        let dfa = |nfa, semantics| LazyDfa::new(nfa, semantics, Scope::Anchored, size_limit);
        Frontier {
            semantics,
            forward: dfa(nfa, semantics),
            backward: match &prefixes.marker {
                Marker::Within(_) => None,
                Marker::Reversed(reversed) => Some(dfa(reversed, Semantics::Longest)),
            },
            ahead: Ahead::new(nfa),
            marks: Vec::new(),
            watched: None,
        }
    }

    /// Stops watching, so that another text can begin. The tables stay.
    pub fn reset(&mut self) {
        self.watched = None;
    }

    /// Marks the positions of `text`, from `floor` on, that may be open. `starts` lists in order the
    /// positions from `floor` on whose first few bytes could begin a match; it is seldom read.
    pub fn mark(
        &mut self,
        prefixes: &Prefixes,
        text: &[u8],
        floor: usize,
        starts: impl Iterator<Item = usize>,
    ) {
        self.marks.clear();
        let marks = &mut self.marks;
        let mut mark = |at: usize| {
            let bit = text.len() - at;
            if bit / 64 >= marks.len() {
                marks.resize(bit / 64 + 1, 0);
            }
            marks[bit / 64] |= 1 << (bit % 64);
        };
        let within = |len: usize| floor.max(text.len().saturating_sub(len));
        let (nfa, dfa) = match (&prefixes.marker, &mut self.backward) {
            (Marker::Within(len), _) => return (within(*len)..text.len()).for_each(mark),
            (Marker::Reversed(nfa), Some(dfa)) => (nfa, dfa),
            (Marker::Reversed(_), None) => unreachable!("the frontier of another pattern"),
        };
        let near = within(NEAR);
        if dfa.rewind_each(nfa, text, near, &mut mark) && near > floor {
            let far: Vec<usize> = starts.take_while(|&at| at < near).take(FEW_STARTS + 1).collect();
            if far.len() <= FEW_STARTS {
                far.into_iter().for_each(mark);
            } else {
                dfa.rewind_each(nfa, text, far[0], mark);
            }
        }
    }

    /// The earliest mark at or after `from`. The end of the text always counts as one.
    pub fn next_mark(&self, text: &[u8], from: usize) -> usize {
        let highest = text.len() - from;
        let words = self.marks.iter().enumerate().take(highest / 64 + 1).rev();
        let mut bits = words.filter_map(|(i, &word)| {
            let word =
                if i == highest / 64 { word & u64::MAX >> (63 - highest % 64) } else { word };
            Some(i * 64 + word.checked_ilog2()? as usize)
        });
        text.len() - bits.next().unwrap_or(0)
    }

    /// Whether the attempt at `at` is open. If so, it is watched from now on. The attempt at the
    /// very end always is, and needs no watching.
    pub fn is_open(&mut self, nfa: &Nfa, text: &[u8], at: usize) -> bool {
        self.watched = (at < text.len()).then(|| self.forward.begin(nfa, text, at));
        at == text.len() || self.stays_open(nfa, text, at)
    }

    /// Whether an attempt is being watched, and is still open now that `text` goes on past `seen`.
    pub fn stays_open(&mut self, nfa: &Nfa, text: &[u8], seen: usize) -> bool {
        let run = self.watched.and_then(|run| self.forward.resume(nfa, text, seen, run));
        self.watched = run.filter(|&run| {
            self.ahead.waits(nfa, self.forward.threads(nfa, run), text, self.semantics)
        });
        self.watched.is_some()
    }
}

/// The NFA states of the threads that begin at 0 and survive all of `text`.
fn survivors(nfa: &Nfa, text: &[u8], size_limit: usize) -> Vec<NfaId> {
    let size_limit = size_limit.max(LEAST_TABLE_BYTES);
    let mut dfa = LazyDfa::new(nfa, Semantics::Whole, Scope::Anchored, size_limit);
    let start = dfa.begin(nfa, text, 0);
    dfa.resume(nfa, text, 0, start).map_or(Vec::new(), |run| dfa.threads(nfa, run).collect())
}
