//! Assertions, decided from what is known about the two sides of a position.
//!
//! One byte on each side settles every assertion but a Unicode word boundary next to a non-ASCII
//! byte. There the answer is a question, which a DFA turns into a state that asks the text. Most
//! of those questions are avoided beforehand: in `\b\w`, a thread survives only if a word
//! character follows, so the assertion may assume one.

use std::fmt;

use starlift_runtime::ByteSet;
use starlift_runtime::word::{self, Neighbor};
use starlift_syntax::internal::unicode::word_chars;
use starlift_syntax::internal::{Class, Hir, HirKind, Look, WordLook, WordSet};

use crate::word_table;

/// An assertion, with what the pattern around it guarantees about its neighbors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assertion {
    look: Look,
    /// The kind of character on each side, where the pattern allows only one. If the text has
    /// another kind there, the thread dies on that character anyway, so a wrong answer does no
    /// harm.
    left: Option<Neighbor>,
    right: Option<Neighbor>,
    /// Whether bytes that are not UTF-8 can only be a surrogate, which is a character but in no word.
    among_surrogates: bool,
}

/// The facts about one byte that assertions ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Facts(pub(crate) u8);

impl Facts {
    const EDGE: u8 = 1;
    const LF: u8 = 2;
    const CR: u8 = 4;
    const TERMINATOR: u8 = 8;
    const WORD: u8 = 16;
    const HIGH: u8 = 32;

    pub(crate) fn of(byte: Option<u8>, terminator: u8) -> Facts {
        let Some(byte) = byte else { return Facts(Facts::EDGE) };
        let flag = |holds: bool, flag: u8| if holds { flag } else { 0 };
        Facts(
            flag(byte == b'\n', Facts::LF)
                | flag(byte == b'\r', Facts::CR)
                | flag(byte == terminator, Facts::TERMINATOR)
                | flag(ByteSet::WORD.contains(byte), Facts::WORD)
                | flag(!byte.is_ascii(), Facts::HIGH),
        )
    }

    /// The sets whose members these facts tell from other bytes.
    pub(crate) fn sets(self, terminator: u8) -> impl Iterator<Item = ByteSet> {
        let sets = [
            (Facts::LF, ByteSet::of(b'\n')),
            (Facts::CR, ByteSet::of(b'\r')),
            (Facts::TERMINATOR, ByteSet::of(terminator)),
            (Facts::WORD, ByteSet::WORD),
            (Facts::HIGH, ByteSet::ASCII),
        ];
        sets.into_iter().filter(move |&(flag, _)| self.any(flag)).map(|(_, set)| set)
    }

    /// Keeps those of `alike` that these facts do not tell from `byte`.
    #[inline]
    pub(crate) fn narrow(self, alike: &mut ByteSet, byte: u8, terminator: u8) {
        if self.any(!Facts::EDGE) {
            self.sets(terminator).for_each(|set| alike.narrow(set, byte));
        }
    }

    fn any(self, flags: u8) -> bool {
        self.0 & flags != 0
    }
}

/// What is known about one side of a position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Side {
    pub(crate) facts: Facts,
    /// The answer about a non-ASCII character, once the text has been asked.
    pub(crate) neighbor: Option<Neighbor>,
}

/// The side whose character must be decoded before an assertion can be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ask {
    Left,
    Right,
}

impl Assertion {
    /// The assertion `look`, standing between `before` and `after` in a concatenation.
    pub fn between(before: &[Hir], look: Look, after: &[Hir]) -> Assertion {
        let bare = Assertion { look, left: None, right: None, among_surrogates: false };
        let Look::Word(_, set) = look else { return bare };
        Assertion {
            left: before.last().and_then(|hir| outer_character(hir, Ask::Right, set)),
            right: after.first().and_then(|hir| outer_character(hir, Ask::Left, set)),
            ..bare
        }
    }

    /// The same assertion, for a text that may have surrogates, or may not.
    pub(crate) fn among_surrogates(self, among_surrogates: bool) -> Assertion {
        Assertion { among_surrogates, ..self }
    }

    /// The assertion as written.
    pub fn look(self) -> Look {
        self.look
    }

    /// Bytes that cannot stand to the left, and bytes that cannot stand to the right, of a
    /// position where the assertion holds.
    pub fn excluded(self) -> (ByteSet, ByteSet) {
        let line_ends = ByteSet::of(b'\r') | ByteSet::of(b'\n');
        match self.look {
            Look::Start => (ByteSet::ALL, ByteSet::EMPTY),
            Look::End => (ByteSet::EMPTY, ByteSet::ALL),
            Look::StartLine(terminator) => (!ByteSet::of(terminator), ByteSet::EMPTY),
            Look::EndLine(terminator) => (ByteSet::EMPTY, !ByteSet::of(terminator)),
            Look::StartCrlf => (!line_ends, ByteSet::EMPTY),
            Look::EndCrlf => (ByteSet::EMPTY, !line_ends),
            Look::Word(..) => {
                let unless = |answer| match answer {
                    Some(false) => ByteSet::WORD,
                    _ => ByteSet::EMPTY,
                };
                let word = Some(Neighbor::Word);
                (unless(self.word_holds(word, None)), unless(self.word_holds(None, word)))
            }
        }
    }

    /// Whether the assertion holds in `text` at `at`.
    pub(crate) fn holds_at(self, text: &[u8], at: usize, terminator: u8) -> bool {
        let side = |byte: Option<&u8>| Side {
            facts: Facts::of(byte.copied(), terminator),
            neighbor: None,
        };
        let (mut left, mut right) = (side(text[..at].last()), side(text.get(at)));
        loop {
            match self.holds(left, right) {
                Ok(answer) => return answer,
                Err(Ask::Left) => left.neighbor = Some(word::before(word_table(), text, at)),
                Err(Ask::Right) => right.neighbor = Some(word::after(word_table(), text, at)),
            }
        }
    }

    /// Whether the assertion holds between these sides. The error names a side whose character must
    /// be decoded first; the caller fills in its `neighbor` and asks again.
    pub(crate) fn holds(self, left: Side, right: Side) -> Result<bool, Ask> {
        let (before, after) = (left.facts, right.facts);
        let inside_crlf = before.any(Facts::CR) && after.any(Facts::LF);
        Ok(match self.look {
            Look::Start => before.any(Facts::EDGE),
            Look::End => after.any(Facts::EDGE),
            Look::StartLine(_) => before.any(Facts::EDGE | Facts::TERMINATOR),
            Look::EndLine(_) => after.any(Facts::EDGE | Facts::TERMINATOR),
            Look::StartCrlf => before.any(Facts::EDGE | Facts::LF | Facts::CR) && !inside_crlf,
            Look::EndCrlf => after.any(Facts::EDGE | Facts::LF | Facts::CR) && !inside_crlf,
            Look::Word(_, set) => {
                let classify = |side: Side| match set {
                    WordSet::Unicode if side.facts.any(Facts::HIGH) => side.neighbor,
                    _ if side.facts.any(Facts::WORD) => Some(Neighbor::Word),
                    _ => Some(Neighbor::Other),
                };
                let (left, right) = (classify(left), classify(right));
                let ask = if self.left.or(left).is_none() { Ask::Left } else { Ask::Right };
                return self.word_holds(left, right).ok_or(ask);
            }
        })
    }

    /// The answer of a word assertion, if it is the same for every value of the unknown sides.
    fn word_holds(self, left: Option<Neighbor>, right: Option<Neighbor>) -> Option<bool> {
        use Neighbor::{Invalid, Other, Word};
        let Look::Word(look, _) = self.look else { return None };
        let (left, right) = match (self.left.or(left), self.right.or(right)) {
            (Some(left), Some(right)) => (left, right),
            (left, right) => {
                // Try every value of one unknown side. The recursion does the same for the other.
                let [a, b, c] = Neighbor::ALL.map(|guess| match left {
                    None => self.word_holds(Some(guess), right),
                    Some(_) => self.word_holds(left, Some(guess)),
                });
                return a.filter(|_| a == b && b == c);
            }
        };
        let [left, right] = [left, right]
            .map(|side| if side == Invalid && self.among_surrogates { Other } else { side });
        Some(match look {
            WordLook::Boundary => (left == Word) != (right == Word),
            WordLook::NotBoundary => left == right && left != Invalid,
            WordLook::Start => left != Word && right == Word,
            WordLook::End => left == Word && right != Word,
            WordLook::StartHalf => left == Other,
            WordLook::EndHalf => right == Other,
        })
    }

    /// The facts that the assertion reads on its left and on its right.
    pub(crate) fn reads(self) -> (Facts, Facts) {
        let crlf = Facts::EDGE | Facts::LF | Facts::CR;
        let (left, right) = match self.look {
            Look::Start => (Facts::EDGE, 0),
            Look::End => (0, Facts::EDGE),
            Look::StartLine(_) => (Facts::EDGE | Facts::TERMINATOR, 0),
            Look::EndLine(_) => (0, Facts::EDGE | Facts::TERMINATOR),
            Look::StartCrlf => (crlf, Facts::LF),
            Look::EndCrlf => (Facts::CR, crlf),
            Look::Word(_, set) => {
                let facts = Facts::WORD | if set == WordSet::Unicode { Facts::HIGH } else { 0 };
                let unless = |known: Option<Neighbor>| known.map_or(facts, |_| 0);
                (unless(self.left), unless(self.right))
            }
        };
        (Facts(left), Facts(right))
    }
}

impl fmt::Display for Assertion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.look.fmt(f)
    }
}

/// The kind of character at one end of every match of `hir`, if that is certain.
fn outer_character(hir: &Hir, end: Ask, set: WordSet) -> Option<Neighbor> {
    match hir.widened().kind() {
        HirKind::Empty | HirKind::Look(_) | HirKind::Around(_) => None,
        HirKind::Atomic(sub) => outer_character(sub, end, set),
        HirKind::Literal(bytes) => {
            let text = str::from_utf8(bytes).ok()?;
            let c = if end == Ask::Left { text.chars().next() } else { text.chars().next_back() }?;
            kind_of(&[(c, c)], set)
        }
        HirKind::Class(Class::Unicode(chars)) if chars.has_surrogates() => {
            kind_of(chars.ranges(), set).filter(|&kind| kind == Neighbor::Other)
        }
        HirKind::Class(Class::Unicode(chars)) => kind_of(chars.ranges(), set),
        HirKind::Class(class) => kind_of(class.to_chars()?.ranges(), set),
        HirKind::Repeat(repeat) if repeat.min == 0 => None,
        HirKind::Repeat(repeat) => outer_character(&repeat.sub, end, set),
        HirKind::Capture(capture) => outer_character(&capture.sub, end, set),
        HirKind::Concat(items) => {
            outer_character(if end == Ask::Left { items.first() } else { items.last() }?, end, set)
        }
        HirKind::Alternation(branches) => {
            let (first, rest) = branches.split_first()?;
            let kind = outer_character(first, end, set)?;
            rest.iter().all(|hir| outer_character(hir, end, set) == Some(kind)).then_some(kind)
        }
    }
}

/// `Word` if all of these characters are word characters, and `Other` if none is.
fn kind_of(ranges: &[(char, char)], set: WordSet) -> Option<Neighbor> {
    let words = match set {
        WordSet::Ascii => &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')],
        WordSet::Unicode => word_chars().ranges(),
    };
    if ranges == words {
        return Some(Neighbor::Word);
    }
    let mut kinds = ranges.iter().map(|&(first, last)| {
        // The first range of word characters that does not end before this one either holds all of
        // it, overlaps it in part, or lies beyond it.
        match words.get(words.partition_point(|word| word.1 < first)) {
            Some(word) if word.0 <= first && last <= word.1 => Some(Neighbor::Word),
            Some(word) if word.0 <= last => None,
            _ => Some(Neighbor::Other),
        }
    });
    let kind = kinds.next()??;
    kinds.all(|other| other == Some(kind)).then_some(kind)
}
