//! The result of running an automaton from one position, the same for every back end.

/// The value of a capture slot whose group took no part in the match.
pub const UNSET: usize = usize::MAX;

/// What one walk of an automaton found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// Where the match ends, or [`Attempt::FAILED`], or [`Attempt::UNKNOWN`].
    pub end: usize,
    /// Where the automaton stopped reading. Text read past the match is wasted work.
    pub stopped: usize,
    /// Which pattern matched. Meaningless without a match.
    pub pattern: usize,
}

impl Attempt {
    /// The `end` of a walk that found no match.
    pub const FAILED: usize = usize::MAX;
    /// The `end` of a walk that left the compiled part of its automaton, and must be repeated by
    /// another engine.
    pub const UNKNOWN: usize = usize::MAX - 1;

    /// Whether `end` is a position.
    #[inline]
    pub fn matched(self) -> bool {
        self.end < Attempt::UNKNOWN
    }
}

/// Why a loop of attempts returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The attempt at this position matched.
    Found(usize, Attempt),
    /// There is no match.
    End,
    /// No match starts before this position. The attempt there was unknown, or has not been made
    /// because a review is due.
    Paused(usize),
}
