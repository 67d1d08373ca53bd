//! The kinds of DFA state.

use starlift_runtime::word::{self, Neighbor};

use crate::{ByteClasses, Column, QuestionId, word_table};

/// What a DFA state looks at to choose its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Node {
    /// The next byte, which the edge consumes if it leads to another state of this kind.
    Read,
    /// In a folded automaton, the symbol of the character whose lead byte has just been read. The edge
    /// consumes the rest of the character.
    Symbol,
    /// The byte before the starting position. Only a start state does this.
    Behind,
    /// The character that ends here. Its first three columns are the values of [`Neighbor`].
    WordBefore,
    /// The character that begins here, with the same columns.
    WordAfter,
    /// The answer to a question. Its first two columns are no and yes.
    Ask(QuestionId),
    /// Something at this distance from the position. See [`unfold`](crate::dfa::unfold).
    Peek(Peek, i32),
}

/// What [`Node::Peek`] looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Peek {
    /// The byte that begins there.
    Byte,
    /// As [`Node::WordBefore`].
    WordBefore,
    /// As [`Node::WordAfter`].
    WordAfter,
}

impl Node {
    /// What it looks at and where, unless it asks a question.
    #[inline]
    pub fn peek(self) -> Option<(Peek, i32)> {
        Some(match self {
            Node::Read | Node::Symbol => (Peek::Byte, 0),
            Node::Behind => (Peek::Byte, -1),
            Node::WordBefore => (Peek::WordBefore, 0),
            Node::WordAfter => (Peek::WordAfter, 0),
            Node::Peek(what, offset) => (what, offset),
            Node::Ask(_) => return None,
        })
    }

    /// The column that it takes at `at`. It must ask no question, and decode no symbol.
    #[inline]
    pub(crate) fn column(self, classes: &ByteClasses, text: &[u8], at: usize) -> Column {
        let (what, offset) = self.peek().expect("it looks at the text");
        let at = at.wrapping_add_signed(offset as isize);
        match what {
            Peek::Byte => classes.of_or_edge(text.get(at)),
            Peek::WordBefore => Column(word::before(word_table(), text, at) as usize),
            Peek::WordAfter => Column(word::after(word_table(), text, at) as usize),
        }
    }

    /// How many of its columns are in use, unless they are those of the bytes.
    #[inline]
    pub fn outcomes(self) -> Option<usize> {
        match self.peek() {
            Some((Peek::Byte, _)) => None,
            Some(_) => Some(Neighbor::ALL.len()),
            None => Some(2),
        }
    }

    /// Whether an edge from this kind of state to a `target` consumes a byte.
    #[inline]
    pub fn advances_to(self, target: Node) -> bool {
        matches!((self, target), (Node::Read | Node::Symbol, Node::Read | Node::Symbol))
    }
}
