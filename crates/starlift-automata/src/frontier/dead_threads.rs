//! Keeps marks in vain from taking quadratic time.
//!
//! Each may lead far: for `[a-z]+1\d{40}[a-z]{0,40}x`, whose bounds the marks ignore, every letter before
//! sixty digits is run to the digits. But once a walk has closed, none of the threads that it had after its
//! last match can reach the end of the text. Walks note those threads at regular *checkpoints*, and one that
//! comes there with no others is closed too. So each checkpoint is passed at most once for each NFA state.

use crate::NfaId;
use crate::nfa::Nfa;

/// The bytes from one checkpoint to the next, at least. A walk that has joined another reads on that far.
const LEAST_SPACING: usize = 64;
/// And one byte for this many NFA states, so that the bits take at most four bytes for each of the text.
const STATES_PER_BYTE: usize = 32;

/// The threads that walks over one text have had at its checkpoints.
#[derive(Clone, Debug, Default)]
pub(super) struct DeadThreads {
    /// The first checkpoint.
    floor: usize,
    /// For each checkpoint, a bit for each state.
    bits: Vec<u64>,
}

impl DeadThreads {
    /// For walks from `floor` on.
    #[inline]
    pub(super) fn new(floor: usize) -> DeadThreads {
        DeadThreads { floor, bits: Vec::new() }
    }

    /// The first checkpoint after `at`.
    pub(super) fn checkpoint_after(&self, nfa: &Nfa, at: usize) -> usize {
        self.floor + (at + 1 - self.floor).next_multiple_of(spacing(nfa))
    }

    /// Notes the threads of a walk, and says whether any is new. If the walk turns out to be open, this
    /// must not be asked again.
    pub(super) fn add(
        &mut self,
        nfa: &Nfa,
        checkpoint: usize,
        threads: impl Iterator<Item = NfaId>,
    ) -> bool {
        let words = nfa.state_count().div_ceil(64);
        let first = (checkpoint - self.floor) / spacing(nfa) * words;
        self.bits.resize(self.bits.len().max(first + words), 0);
        threads.fold(false, |is_new, id| {
            let (word, bit) = (&mut self.bits[first + id.index() / 64], 1 << (id.index() % 64));
            is_new | (std::mem::replace(word, *word | bit) & bit == 0)
        })
    }
}

fn spacing(nfa: &Nfa) -> usize {
    LEAST_SPACING.max(nfa.state_count() / STATES_PER_BYTE)
}
