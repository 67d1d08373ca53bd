//! The transition table of the lazy DFA. A state is the offset of its row. Building an edge may
//! empty the table, after which only the rows that the call returns, and `last_accept`, are valid.

mod frozen;
mod packed;

use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use self::frozen::{Frozen, Walker};
use self::packed::Packed;
use super::visits::Counts;
use crate::nfa::Nfa;
use crate::subset::{Key, Keys, Step, Subsets};
use crate::{Column, Mode, Node, PatternId, Scope, Semantics, StateId, interrupt};

/// A row's offset must fit below the flags of an [`Entry`].
const MAX_BYTES: usize = 256 << 20;
/// A table that may freeze does so once this many quarters of it are full. The room that is left
/// serves the rest of that attempt, and those that cannot walk.
const FROZEN_QUARTERS: usize = 3;
/// About what an entry of `resumed` takes: its key, its value and its share of the map.
const RESUMED_BYTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Row(u32);

impl Row {
    #[inline]
    pub(super) fn offset(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(super) fn edge(self, column: Column) -> usize {
        self.0 as usize + column.index()
    }
}

/// An edge: the row that it leads to, with flags above that.
///
/// The flags are ordered by how much work they call for, so that each test in a search loop is one
/// comparison. Below `LOOPS` an entry is a plain row, below `STOPS` the walk goes on, and below
/// `ASKS_BEFORE` the table alone has the answer. `UNBUILT` has every flag, and so fails all three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry(u32);

impl Entry {
    const LOOPS: u32 = 1 << 27;
    const ACCEPTS: u32 = 1 << 28;
    const STOPS: u32 = 1 << 29;
    const ASKS_BEFORE: u32 = 1 << 30;
    const ASKS_AFTER: u32 = 1 << 31;
    const ASKS_QUESTION: u32 = Entry::ASKS_BEFORE | Entry::ASKS_AFTER;
    pub(super) const UNBUILT: Entry = Entry(u32::MAX);
    /// An edge that accepts and stops.
    pub(super) const ENDS_MATCH: Entry = Entry(Entry::ACCEPTS | Entry::STOPS);

    #[inline]
    pub(super) fn is_special(self) -> bool {
        self.0 >= Entry::LOOPS
    }

    /// The target of an entry without flags. Not masking keeps a cycle out of the inner loop.
    #[inline]
    pub(super) fn plain_row(self) -> Row {
        Row(self.0)
    }

    #[inline]
    pub(super) fn row(self) -> Row {
        Row(self.0 % Entry::LOOPS)
    }

    /// Whether the edge leads back to its own state, and a run of such edges may be skipped.
    #[inline]
    pub(super) fn loops(self) -> bool {
        self.0 & (Entry::LOOPS | Entry::STOPS) == Entry::LOOPS
    }

    #[inline]
    pub(super) fn accepts(self) -> bool {
        self.0 & Entry::ACCEPTS != 0
    }

    #[inline]
    pub(super) fn stops(self) -> bool {
        self.0 & Entry::STOPS != 0
    }

    /// Whether the edge is settled, and does not stop.
    #[inline]
    pub(super) fn goes_on(self) -> bool {
        self.0 < Entry::STOPS
    }

    /// This edge of the start state, as one of a gapless search that has just ended a match.
    pub(super) fn restarting(self) -> Entry {
        Entry(self.0 | Entry::STOPS)
    }

    /// Whether the edge is built, and asks nothing about the text.
    #[inline]
    pub(super) fn is_settled(self) -> bool {
        self.0 < Entry::ASKS_BEFORE
    }
}

/// The last accepting edge of a search. Every thread that went on from it died without a match.
///
/// Finding all matches of `a*b|a` in `aaaa…` would take quadratic time: each search reads to the
/// end in hope of a `b`, and then settles for one `a`. So the next search starts with the threads
/// that are known to fail, ahead of its own. A new thread that comes to the same NFA state at the
/// same position is dropped as a duplicate, and the walk stops once only dead ends are left.
#[derive(Clone, Copy, Debug)]
pub struct DeadEnds {
    epoch: usize,
    edge: usize,
    at: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Cache {
    subsets: Subsets,
    keys: Keys,
    table: Vec<Entry>,
    /// The same edges for a gapless search, as far as gapless searches have taken them.
    pub(super) gapless_table: Vec<Entry>,
    stride: usize,
    /// For each edge, where its patterns are in `accepted`. Empty if there is only one pattern.
    labels: Vec<u32>,
    /// Lists of patterns, each after its length.
    accepted: Vec<PatternId>,
    labelled: bool,
    mode: Mode,
    start: Option<(Row, Node)>,
    /// Start states that know of a [`DeadEnds`] edge, at its position (0) or just after it (1).
    resumed: FxHashMap<(usize, usize), (Row, Node)>,
    /// Names this table's contents, among all that any lazy DFA has had.
    epoch: usize,
    size_limit: usize,
    /// Whether the table is frozen when it is nearly full, and whether it is now.
    may_freeze: bool,
    frozen: Option<Frozen>,
    walker: Option<Box<Walker>>,
    pub(super) last_accept: Option<usize>,
    /// The NFA states visited since the table was first emptied.
    pub(super) thrashing: u64,
    pub(super) counts: Option<Box<Counts>>,
}

fn new_epoch() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Cache {
    pub(super) fn new(nfa: &Nfa, mode: Mode, size_limit: usize) -> Cache {
        Cache {
            subsets: Subsets::new(nfa, mode),
            keys: Keys::default(),
            table: Vec::new(),
            gapless_table: Vec::new(),
            stride: nfa.classes().stride(),
            labels: Vec::new(),
            accepted: Vec::new(),
            labelled: nfa.pattern_count() > 1 || mode.semantics == Semantics::All,
            mode,
            start: None,
            resumed: FxHashMap::default(),
            epoch: new_epoch(),
            size_limit: size_limit.min(MAX_BYTES),
            may_freeze: nfa.has_long_list()
                && nfa.questions().is_empty()
                && Packed::fits(nfa)
                && mode.scope == Scope::Anchored
                && !matches!(mode.semantics, Semantics::Whole | Semantics::All),
            frozen: None,
            walker: None,
            last_accept: None,
            thrashing: 0,
            counts: None,
        }
    }

    pub(super) fn state_count(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub(super) fn table(&self) -> &[Entry] {
        &self.table
    }

    #[inline]
    pub(super) fn accepted(&self, edge: usize) -> &[PatternId] {
        let list = &self.accepted[self.labels[edge] as usize..];
        &list[1..=list[0].index()]
    }

    pub(super) fn dead_ends(&self, at: usize) -> Option<DeadEnds> {
        Some(DeadEnds { epoch: self.epoch, edge: self.last_accept?, at })
    }

    /// The state in which to begin reading at `at`, with `behind` the byte just passed.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        nfa: &Nfa,
        dead_ends: Option<DeadEnds>,
        at: usize,
        behind: Option<&u8>,
    ) -> Row {
        let resumed =
            if let Some(dead_ends) = dead_ends { self.resume(nfa, dead_ends, at) } else { None };
        let (row, node) =
            if let Some(start) = resumed.or(self.start) { start } else { self.build_start(nfa) };
        match node {
            Node::Behind => self.follow(nfa, row, nfa.classes().of_or_edge(behind)).1.row(),
            _ => row,
        }
    }

    /// The state like `row` in which a match may begin at this position, but at no later one.
    pub(super) fn stop_searching(&mut self, row: Row) -> Row {
        self.subsets.stop_searching(self.keys.get(self.id(row)));
        self.make_room();
        self.intern_target().0
    }

    /// What the target of a built edge looks at.
    #[inline]
    pub(super) fn node_after(&self, entry: Entry) -> Node {
        match entry.0 & Entry::ASKS_QUESTION {
            0 => Node::Read,
            Entry::ASKS_BEFORE => Node::WordBefore,
            Entry::ASKS_AFTER => Node::WordAfter,
            _ => self.key(entry.row()).node(),
        }
    }

    /// The edge in `column` of `row`, and its index, which is valid if the edge accepts.
    #[inline(always)]
    pub(super) fn follow(&mut self, nfa: &Nfa, row: Row, column: Column) -> (usize, Entry) {
        match self.table[row.edge(column)] {
            Entry::UNBUILT => self.build(nfa, row, column),
            entry => (row.edge(column), entry),
        }
    }

    #[cold]
    fn build_start(&mut self, nfa: &Nfa) -> (Row, Node) {
        self.subsets.start(nfa);
        let start = self.intern_target();
        *self.start.insert(start)
    }

    /// The start state at `at` that knows of `dead_ends`. Their threads are recovered by taking the
    /// accepting edge again: those before its byte if the search resumes where the match ended, and
    /// those after it if it resumes one byte later. `None` anywhere else, or if the table has been
    /// emptied since.
    fn resume(&mut self, nfa: &Nfa, dead_ends: DeadEnds, at: usize) -> Option<(Row, Node)> {
        let distance = at.wrapping_sub(dead_ends.at);
        if dead_ends.epoch != self.epoch || distance > 1 {
            return None;
        }
        if let Some(&start) = self.resumed.get(&(dead_ends.edge, distance)) {
            return Some(start);
        }
        let (id, column) =
            (StateId::new(dead_ends.edge / self.stride), dead_ends.edge % self.stride);
        nfa.classes().first(Column(column))?;
        self.subsets.step(nfa, id, self.keys.get(id), Column(column));
        let mut states: Vec<u32> = match distance {
            0 => self.subsets.readers().collect(),
            _ => self.subsets.target().states(None).map(|id| id.0).collect(),
        };
        states.sort_unstable();
        self.subsets.start_after(nfa, &states);
        let start = self.intern_target();
        self.resumed.insert((dead_ends.edge, distance), start);
        Some(start)
    }

    #[cold]
    #[inline(never)]
    fn build(&mut self, nfa: &Nfa, mut row: Row, column: Column) -> (usize, Entry) {
        if self.is_full() {
            // The source must outlive the table, to hold the new edge.
            self.subsets.copy(self.keys.get(self.id(row)));
            self.make_room();
            row = self.intern_target().0;
        }
        let (id, edge) = (self.id(row), row.edge(column));
        let step = self.subsets.step(nfa, id, self.keys.get(id), column);
        interrupt::poll(self.subsets.width() + self.stride);
        if self.thrashing > 0 {
            self.thrashing += self.subsets.width() as u64;
        }
        let mut bits = match (step != Step::Stop).then(|| self.intern_target()) {
            None => Entry::STOPS,
            Some((target, Node::WordBefore)) => target.0 | Entry::ASKS_BEFORE,
            Some((target, Node::WordAfter)) => target.0 | Entry::ASKS_AFTER,
            Some((target, Node::Ask(_))) => target.0 | Entry::ASKS_QUESTION,
            Some((target, _)) => target.0,
        };
        if step != Step::Probe && !self.subsets.accepted().is_empty() {
            bits |= Entry::ACCEPTS;
            if self.labelled {
                self.labels[edge] = self.accepted.len() as u32;
                self.accepted.push(PatternId::new(self.subsets.accepted().len()));
                self.accepted.extend(self.subsets.accepted());
            }
        }
        // Leaving the plain loop for a skip costs a misprediction. An unanchored DFA enters and leaves
        // its states too often for that. And every accepting edge of a set may name other patterns.
        let skips = match bits & Entry::ACCEPTS {
            0 => self.mode.scope == Scope::Anchored,
            _ => self.mode.semantics != Semantics::All,
        };
        if skips && step == Step::Read && Entry(bits).row() == row {
            bits |= Entry::LOOPS;
        }
        self.table[edge] = Entry(bits);
        if self.may_freeze && self.bytes() > self.size_limit / 4 * FROZEN_QUARTERS {
            self.frozen.get_or_insert_default();
        }
        (edge, Entry(bits))
    }

    pub(super) fn key(&self, row: Row) -> Key<'_> {
        self.keys.get(self.id(row))
    }

    pub(super) fn known_start(&self) -> Option<(Row, Node)> {
        self.start
    }

    pub(super) fn row(&self, id: StateId) -> Row {
        Row((id.index() * self.stride) as u32)
    }

    pub(super) fn id(&self, row: Row) -> StateId {
        StateId::new(row.0 as usize / self.stride)
    }

    fn intern_target(&mut self) -> (Row, Node) {
        let key = self.subsets.target();
        let id = self.keys.intern(key);
        self.table.resize(self.keys.len() * self.stride, Entry::UNBUILT);
        if self.labelled {
            self.labels.resize(self.table.len(), 0);
        }
        (self.row(id), key.node())
    }

    fn is_full(&self) -> bool {
        self.bytes() > self.size_limit
    }

    fn bytes(&self) -> usize {
        let words =
            self.table.len() + self.gapless_table.len() + self.labels.len() + self.accepted.len();
        self.keys.bytes() + words * size_of::<u32>() + self.resumed.len() * RESUMED_BYTES
    }

    fn make_room(&mut self) {
        if self.is_full() {
            self.clear();
        }
    }

    /// Empties the table. Only the source of the last accepting edge is kept, under a new id, since
    /// the running search may yet make its `DeadEnds` from that edge.
    fn clear(&mut self) {
        let source = self.last_accept.map(|edge| StateId::new(edge / self.stride));
        let source = self.keys.clear_except(source);
        self.last_accept = (self.last_accept.zip(source))
            .map(|(edge, source)| source.index() * self.stride + edge % self.stride);
        self.table.clear();
        self.gapless_table.clear();
        self.labels.clear();
        self.accepted.clear();
        self.resumed.clear();
        self.subsets.forget();
        self.thrashing += 1;
        (self.counts, self.frozen) = (None, None);
        (self.start, self.epoch) = (None, new_epoch());
    }
}
