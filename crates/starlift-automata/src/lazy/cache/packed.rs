//! The states of a large NFA that walks have visited, copied into one array for speed.
//!
//! In the NFA, a step reads the state and then searches its list of edges: several cache misses in a long
//! list. Here it is one load, as in Aoe's double-array trie. Each state has a *base* of its own, and
//! its edge for a byte is the cell at `base + byte`. The states overlap, each using cells that the others
//! leave free, so a cell also holds its byte. Since no two bases are equal, a cell with the right byte
//! belongs to the state that looked it up.
//!
//! ```text
//! cell    10   11   12   13      base 10 - 'a' reads `a` or `d`
//! byte    a    x    z    d       base 11 - 'x' reads `x`, and base 12 - 'z' reads `z`
//! ```
//!
//! A state is copied when it is first reached, so the rest of a word mostly lies in one cache line. A
//! choice is copied in the same way, with the numbers of its alternatives for bytes.

use crate::NfaId;
use crate::nfa::{Nfa, State};

/// The most edges of a state, and so the furthest that a cell lies from its base.
const ROW: usize = 256;
/// Free cells further than this from the end are given up, which bounds the search for a base.
const SEARCHED: usize = 2 * ROW;
/// The cells for each NFA state, at which the array is full. A trie needs one or two.
const CELLS_PER_STATE: usize = 4;
/// Further cells, for the wide states of the classes around a list.
const SPARE_CELLS: usize = 1 << 16;

/// Where a thread is: a base or a state in the low bits, and its kind in the top two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Link(u32);

/// What a [`Link`] leads to.
pub(super) enum Unpacked {
    /// The base of a state that reads.
    Reader(u32),
    /// The base of a choice.
    Choice(u32),
    /// A state of another kind, a choice that is too wide to copy, or any state if the array is full.
    Other(NfaId),
}

impl Link {
    const CHOICE: u32 = 1 << 30;
    const OTHER: u32 = 2 << 30;
    /// A state that has not been looked at. Such links never leave this file.
    const UNSEEN: u32 = 3 << 30;

    #[inline]
    pub(super) fn unpack(self) -> Unpacked {
        match self.0 {
            ..Link::CHOICE => Unpacked::Reader(self.0),
            Link::CHOICE..Link::OTHER => Unpacked::Choice(self.0 - Link::CHOICE),
            _ => Unpacked::Other(NfaId(self.0 - Link::OTHER)),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Cell {
    /// The byte of the edge, or `None` in a free cell.
    byte: Option<u8>,
    /// Whether some state has this position as its base.
    is_base: bool,
    target: Link,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Packed {
    cells: Vec<Cell>,
    /// For each NFA state its link, or 0, which is no base. Pages of zeros take no memory.
    links: Vec<u32>,
    /// No cell before this is taken any more.
    free: usize,
    edges: Vec<(u8, NfaId)>,
}

impl Packed {
    /// Whether links can name all of the NFA's states and cells.
    pub(super) fn fits(nfa: &Nfa) -> bool {
        Packed::most_cells(nfa) < Link::CHOICE as usize / 2
    }

    fn most_cells(nfa: &Nfa) -> usize {
        nfa.state_count().saturating_mul(CELLS_PER_STATE).saturating_add(SPARE_CELLS)
    }

    /// Whether it is time to [`clear`](Self::clear).
    #[inline]
    pub(super) fn is_full(&self, nfa: &Nfa) -> bool {
        self.cells.len() > Packed::most_cells(nfa)
    }

    /// Makes all links invalid.
    pub(super) fn clear(&mut self) {
        *self = Packed::default();
    }

    /// The link to a state of `nfa`.
    #[inline]
    pub(super) fn link(&mut self, nfa: &Nfa, id: NfaId) -> Link {
        match self.links.get(id.index()) {
            Some(&link) if link != 0 => Link(link),
            _ => self.copy(nfa, id),
        }
    }

    /// Where the state at `base` goes on `byte`; for a choice, its alternative of that number.
    #[inline(always)]
    pub(super) fn next(&mut self, nfa: &Nfa, base: u32, byte: u8) -> Option<Link> {
        let index = base as usize + usize::from(byte);
        let cell = self.cells.get(index).filter(|cell| cell.byte == Some(byte))?;
        Some(if cell.target.0 < Link::UNSEEN { cell.target } else { self.see(nfa, index) })
    }

    #[cold]
    fn see(&mut self, nfa: &Nfa, index: usize) -> Link {
        let link = self.link(nfa, NfaId(self.cells[index].target.0 - Link::UNSEEN));
        self.cells[index].target = link;
        link
    }

    #[cold]
    fn copy(&mut self, nfa: &Nfa, id: NfaId) -> Link {
        if self.is_full(nfa) {
            return Link(id.0 + Link::OTHER);
        }
        if self.links.is_empty() {
            // Any byte can be subtracted from a cell's index, and leaves a base other than 0.
            (self.links, self.free) = (vec![0; nfa.state_count()], ROW);
        }
        self.edges.clear();
        let link = match *nfa.state(id) {
            State::Range { .. } | State::Ranges(_) => {
                for (first, last, next) in nfa.transitions(id) {
                    self.edges.extend((first..=last).map(|byte| (byte, next)));
                }
                self.place()
            }
            State::Choice(list) if nfa.alternatives(list).len() <= ROW => {
                self.edges.extend((0..=u8::MAX).zip(nfa.alternatives(list).iter().copied()));
                self.place() + Link::CHOICE
            }
            _ => id.0 + Link::OTHER,
        };
        self.links[id.index()] = link;
        Link(link)
    }

    /// Puts `edges`, which ascend, at the first base where they fit, and returns that.
    fn place(&mut self) -> u32 {
        let Packed { cells, free, edges, .. } = self;
        let is_free = |index: usize| cells.get(index).is_none_or(|cell| cell.byte.is_none());
        *free = (*free).max(cells.len().saturating_sub(SEARCHED));
        while !is_free(*free) {
            *free += 1;
        }
        let fits = |&base: &usize| {
            edges.iter().all(|edge| is_free(base + usize::from(edge.0)))
                && cells.get(base).is_none_or(|cell| !cell.is_base)
        };
        let lowest = *free - edges.first().map_or(0, |edge| edge.0.into());
        let base = (lowest..).find(fits).expect("past the end, all is free");
        let end = base + edges.last().map_or(0, |edge| edge.0.into()) + 1;
        cells.resize(cells.len().max(end), Cell::default());
        cells[base].is_base = true;
        for &(byte, next) in edges.iter() {
            let cell = &mut cells[base + usize::from(byte)];
            (cell.byte, cell.target) = (Some(byte), Link(next.0 + Link::UNSEEN));
        }
        base as u32
    }
}
