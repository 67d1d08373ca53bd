//! Assertions: conditions on the text around a position, which consume nothing.

use std::fmt;

/// An assertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Look {
    /// At the start of the text.
    Start,
    /// At the end of the text.
    End,
    /// At the start of the text, or after this line terminator.
    StartLine(u8),
    /// At the end of the text, or before this line terminator.
    EndLine(u8),
    /// At the start of the text, after `\n`, or after a `\r` that no `\n` follows.
    StartCrlf,
    /// At the end of the text, before `\r`, or before a `\n` that no `\r` precedes.
    EndCrlf,
    /// A condition on the word characters on either side.
    Word(WordLook, WordSet),
}

/// Which sides of a position must be word characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum WordLook {
    /// Exactly one.
    Boundary,
    /// Both or neither.
    NotBoundary,
    /// The right and not the left.
    Start,
    /// The left and not the right.
    End,
    /// Not the left.
    StartHalf,
    /// Not the right.
    EndHalf,
}

/// What counts as a word character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum WordSet {
    /// `[0-9A-Za-z_]`.
    Ascii,
    /// `\w`.
    Unicode,
}

impl fmt::Display for Look {
    /// Writes the assertion in pattern syntax.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Look::Start => "^",
            Look::End => "$",
            Look::StartLine(_) => "(?m:^)",
            Look::EndLine(_) => "(?m:$)",
            Look::StartCrlf => "(?mR:^)",
            Look::EndCrlf => "(?mR:$)",
            Look::Word(look, WordSet::Ascii) => {
                return write!(f, "(?-u:{})", Look::Word(look, WordSet::Unicode));
            }
            Look::Word(WordLook::Boundary, _) => r"\b",
            Look::Word(WordLook::NotBoundary, _) => r"\B",
            Look::Word(WordLook::Start, _) => r"\b{start}",
            Look::Word(WordLook::End, _) => r"\b{end}",
            Look::Word(WordLook::StartHalf, _) => r"\b{start-half}",
            Look::Word(WordLook::EndHalf, _) => r"\b{end-half}",
        })
    }
}

/// A set of assertions. All line anchors in one set share a terminator, as they do in one regex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct LookSet {
    bits: u32,
    terminator: u8,
}

impl LookSet {
    /// Stands for look-around and for atomic groups, which are no [`Look`] but depend on the text around
    /// them too. It says nothing of the assertions inside look-around.
    pub(super) const AROUND: LookSet = LookSet { bits: 1 << 31, terminator: 0 };

    /// Whether there is look-around or an atomic group.
    pub fn has_around(self) -> bool {
        self.bits & LookSet::AROUND.bits != 0
    }

    /// The set of just `look`.
    pub fn of(look: Look) -> LookSet {
        let (bit, terminator) = match look {
            Look::Start => (0, 0),
            Look::End => (1, 0),
            Look::StartLine(terminator) => (2, terminator),
            Look::EndLine(terminator) => (3, terminator),
            Look::StartCrlf => (4, 0),
            Look::EndCrlf => (5, 0),
            Look::Word(look, set) => (6 + 2 * look as u32 + set as u32, 0),
        };
        LookSet { bits: 1 << bit, terminator }
    }

    /// What is in either set.
    pub fn union(self, other: LookSet) -> LookSet {
        LookSet { bits: self.bits | other.bits, terminator: self.terminator.max(other.terminator) }
    }

    /// Whether the set has no members.
    pub fn is_empty(self) -> bool {
        self.bits == 0
    }

    /// Whether `look` is a member.
    pub fn contains(self, look: Look) -> bool {
        self.bits & LookSet::of(look).bits != 0
    }

    /// The members, in order.
    pub fn iter(self) -> impl Iterator<Item = Look> {
        use WordLook::{Boundary, End, EndHalf, NotBoundary, Start, StartHalf};
        let lines = [Look::StartLine(self.terminator), Look::EndLine(self.terminator)];
        let words = [Boundary, NotBoundary, Start, End, StartHalf, EndHalf]
            .into_iter()
            .flat_map(|look| [WordSet::Ascii, WordSet::Unicode].map(|set| Look::Word(look, set)));
        let anchors = [Look::Start, Look::End, lines[0], lines[1], Look::StartCrlf, Look::EndCrlf];
        anchors.into_iter().chain(words).filter(move |&look| self.contains(look))
    }
}

/// Which way look-around looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// At the text from the position on.
    Ahead,
    /// At the text before the position.
    Behind,
}

impl Side {
    /// What dumps call look-around of this kind.
    pub fn name(self, negated: bool) -> &'static str {
        match (self, negated) {
            (Side::Ahead, false) => "look-ahead",
            (Side::Ahead, true) => "negative-look-ahead",
            (Side::Behind, false) => "look-behind",
            (Side::Behind, true) => "negative-look-behind",
        }
    }

    /// The text that opens it.
    pub fn opener(self, negated: bool) -> &'static str {
        [["(?=", "(?!"], ["(?<=", "(?<!"]][self as usize][usize::from(negated)]
    }
}
