//! What a DFA is for.

/// Which of the possible matches an automaton reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Semantics {
    /// The leftmost, and of those the one with priority.
    First,
    /// The leftmost, and of those the longest.
    Longest,
    /// One that ends at the end of the text.
    Whole,
    /// The first to end.
    Earliest,
    /// Every pattern that matches.
    All,
}

/// Where a match may begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// Where the automaton is started.
    Anchored,
    /// There or anywhere later.
    Search,
}

/// Which positions an automaton keeps, besides the end of the match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tags {
    /// None.
    None,
    /// The start of the match, in slot 0. An anchored automaton has no need to.
    Start,
    /// That, and every group.
    Groups,
}

/// What a DFA is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Mode {
    /// Which match it reports.
    pub semantics: Semantics,
    /// Where a match may begin.
    pub scope: Scope,
    /// Which positions it keeps.
    pub tags: Tags,
}
