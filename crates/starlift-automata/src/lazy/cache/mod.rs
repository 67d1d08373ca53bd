//! The transition table of the lazy DFA. A state is the offset of its row. Building an edge may
//! empty the table, after which only the rows that the call returns, and `last_accept`, are valid.

mod entry;
mod frozen;
mod packed;
mod tagging;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

pub(super) use self::entry::{Entry, Row};
use self::frozen::{Frozen, Walker};
use self::packed::Packed;
use self::tagging::{Marks, Tagging};
use super::counts::Counts;
use crate::dfa::{Action, ActionId, Budget};
use crate::nfa::Nfa;
use crate::subset::{Key, Keys, Registers, Step, Subsets};
use crate::{Column, Mode, Node, PatternId, Scope, Semantics, StateId, interrupt};

/// A row's offset must fit below the flags of an [`Entry`].
const MAX_BYTES: usize = 256 << 20;
/// A table that may freeze does so once this many quarters of it are full. The room that is left
/// serves the rest of that attempt, and those that cannot walk.
const FROZEN_QUARTERS: usize = 3;
/// About what an entry of `resumed` takes: its key, its value and its share of the map.
const RESUMED_BYTES: usize = 32;
/// An anchored DFA builds the edges of all bytes that are alike at once, in a state with fewer threads
/// than this. A wider state is seldom met twice, and finding those bytes would double its cost.
const WIDEST_NARROWED: usize = 64;
/// An anchored DFA begins with room for this many states, which spares it growing by small steps.
const EXPECTED_STATES: usize = 14;
/// A loop over this many bytes, which is more than `\w` has, is expected to be long.
const WIDE_LOOP: usize = 64;
/// The steps of work that an edge takes beside those for its threads.
const STEPS_PER_EDGE: usize = 16;

/// The last accepting edge of a search. Every thread that went on from it died without a match.
///
/// Finding all matches of `a*b|a` in `aaaa…` would take quadratic time: each search reads to the
/// end in hope of a `b`, and then settles for one `a`. So the next search starts with the threads
/// that are known to fail, ahead of its own. A new thread that comes to the same NFA state at the
/// same position is dropped as a duplicate, and the walk stops once only dead ends are left.
///
/// A thread that cannot loop is not carried. It soon ends anyway, and for `a{1,1000}b|a` a thousand would pile
/// up, making each state new and wide.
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
    /// For each edge, its action if there are tags, and else where its patterns are in `accepted`. Empty if
    /// there is only one pattern and no tag.
    labels: Vec<u32>,
    /// Lists of patterns, each after its length.
    accepted: Vec<PatternId>,
    labelled: bool,
    mode: Mode,
    start: Option<(Row, Node)>,
    /// Start states that know of a [`DeadEnds`] edge, at its position (0) or just after it (1).
    resumed: FxHashMap<(usize, usize), (Row, Node)>,
    /// See [`Nfa::endless_states`]. It is empty until it is needed.
    endless: Vec<bool>,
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
    pub(super) tagging: Option<Box<Tagging>>,
    /// See [`LazyDfa::work`](super::LazyDfa::work), and the value at which an attempt gives up.
    pub(super) work: usize,
    pub(super) work_limit: usize,
    /// The part of `work` that was done for a compiler.
    pub(super) explored: usize,
    pub(super) has_left_ascii: bool,
    pub(super) has_lost: bool,
    /// Whether edges are being built for a compiler, and not for a text.
    is_exploring: bool,
}

type Marking<'c> = (&'c [u32], &'c [Marks], &'c mut [usize]);

fn new_epoch() -> usize {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Cache {
    pub(super) fn new(
        nfa: &Nfa,
        mode: Mode,
        registers: Option<Registers>,
        size_limit: usize,
    ) -> Cache {
        let (mut subsets, stride) = (Subsets::new(nfa, mode), nfa.classes().stride());
        let is_anchored = mode.scope == Scope::Anchored;
        subsets.widest_narrowed = if is_anchored { WIDEST_NARROWED } else { 0 };
        let room = if is_anchored && nfa.alphabet().is_some() { EXPECTED_STATES } else { 0 };
        let labelled =
            nfa.pattern_count() > 1 || mode.semantics == Semantics::All || registers.is_some();
        Cache {
            subsets,
            keys: Keys::with_capacity(EXPECTED_STATES),
            table: Vec::with_capacity(room * stride),
            gapless_table: Vec::new(),
            stride,
            labels: Vec::with_capacity(if labelled { room * stride } else { 0 }),
            accepted: Vec::new(),
            labelled,
            mode,
            start: None,
            resumed: FxHashMap::default(),
            endless: Vec::new(),
            epoch: new_epoch(),
            size_limit: size_limit.min(MAX_BYTES),
            may_freeze: nfa.has_long_list()
                && nfa.questions().is_empty()
                && Packed::fits(nfa)
                && is_anchored
                && registers.is_none()
                && nfa.alphabet().is_none()
                && !matches!(mode.semantics, Semantics::Whole | Semantics::All),
            frozen: None,
            walker: None,
            last_accept: None,
            thrashing: 0,
            counts: None,
            tagging: registers.map(|registers| Box::new(Tagging::new(registers))),
            work: 0,
            work_limit: usize::MAX,
            explored: 0,
            has_left_ascii: false,
            has_lost: false,
            is_exploring: false,
        }
    }

    #[inline]
    pub(super) fn state_count(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub(super) fn table(&self) -> &[Entry] {
        &self.table
    }

    /// The edges of one state.
    #[inline]
    pub(super) fn entries(&self, row: Row) -> &[Entry] {
        &self.table[row.offset()..][..self.stride]
    }

    /// The table, and with tags the labels, the marks of each action and the values that those set.
    #[inline(always)]
    pub(super) fn table_and_marks(&mut self) -> (&[Entry], Option<Marking<'_>>) {
        let tagging = self.tagging.as_deref_mut();
        (
            &self.table,
            tagging.map(|it| (&self.labels[..self.table.len()], &it.marks[..], &mut it.values[..])),
        )
    }

    /// Whether a settled edge of `row` leads back to it, and doing its action once is as good as repeating it.
    #[inline]
    pub(super) fn is_loop(&self, row: Row, edge: usize) -> bool {
        let is_repeatable =
            |it: &Tagging| it.actions.all()[self.labels[edge] as usize].is_repeatable();
        self.table[edge].goes_on()
            && self.table[edge].row() == row
            && self.tagging.as_deref().is_none_or(is_repeatable)
    }

    /// If `edge` of `row` is a loop, flags it and those like it, so that their runs are skipped.
    #[inline(never)]
    pub(super) fn note_loop(&mut self, row: Row, edge: usize) {
        if self.table[edge].is_special() || !self.is_loop(row, edge) {
            return;
        }
        let (entry, label) = (self.table[edge], self.labels.get(edge).copied());
        let acts = self.tagging.is_some() && self.action_id(edge) != ActionId::NONE;
        for edge in row.offset()..row.offset() + self.stride {
            if self.table[edge] == entry && self.labels.get(edge).copied() == label {
                self.table[edge].0 |= Entry::LOOPS | if acts { Entry::ACTS } else { 0 };
            }
        }
    }

    #[inline]
    pub(super) fn is_labelled(&self) -> bool {
        self.labelled
    }

    /// Whether two edges do the same and lead to the same place.
    #[inline]
    pub(super) fn is_same_edge(&self, a: usize, b: usize) -> bool {
        self.table[a] == self.table[b] && self.labels.get(a) == self.labels.get(b)
    }

    /// With tags, the action of an edge.
    #[inline]
    pub(super) fn action_id(&self, edge: usize) -> ActionId {
        ActionId(self.labels[edge])
    }

    /// The same action, with the registers that it works on.
    #[inline(always)]
    pub(super) fn action(&mut self, edge: usize) -> Option<(ActionId, &Action, &mut [usize])> {
        let Tagging { actions, values, .. } = self.tagging.as_deref_mut()?;
        let id = ActionId(self.labels[edge]);
        Some((id, &actions.all()[id.index()], &mut values[1..]))
    }

    pub(super) fn register_count(&self) -> usize {
        self.tagging.as_ref().map_or(0, |tagging| tagging.registers.count())
    }

    pub(super) fn mode(&self) -> Mode {
        self.mode
    }

    pub(super) fn epoch(&self) -> usize {
        self.epoch
    }

    pub(super) fn allow_guesses(&mut self) {
        self.subsets.may_guess = matches!(self.mode.semantics, Semantics::First | Semantics::Whole);
    }

    pub(super) fn start_counting(&mut self, per_state: usize) {
        let counts = self.counts.get_or_insert_default();
        counts.cover(self.table.len(), self.keys.len());
        counts.per_state = per_state.max(counts.per_state);
    }

    /// Counts a stay on the loop `edge` of `row`, but for its last byte. `skipped` bytes came before that.
    #[inline]
    pub(super) fn count_stay(&mut self, row: Row, edge: usize, skipped: usize) {
        let id = self.id(row);
        if let Some(counts) = &mut self.counts {
            counts.take(edge, skipped);
            counts.stay(id, skipped + 1);
        }
    }

    /// Runs `build` with the budget's memory in place of the size limit. It gets the value of `work` at
    /// which it must stop, as it must when the table is full.
    pub(super) fn exploring<T>(
        &mut self,
        budget: Budget,
        build: impl FnOnce(&mut Cache, usize) -> T,
    ) -> T {
        use std::mem::replace;
        let size_limit = replace(&mut self.size_limit, budget.bytes.min(MAX_BYTES));
        let widest = replace(&mut self.subsets.widest_narrowed, usize::MAX);
        self.is_exploring = true;
        let result = build(self, self.work.saturating_add(budget.work));
        (self.size_limit, self.subsets.widest_narrowed, self.is_exploring) =
            (size_limit, widest, false);
        result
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
        let (row, node) = resumed.unwrap_or_else(|| self.first_state(nfa));
        match node {
            Node::Behind => self.follow(nfa, row, nfa.classes().of_or_edge(behind)).1.row(),
            _ => row,
        }
    }

    /// The start state, which may have to look behind.
    #[inline(always)]
    pub(super) fn first_state(&mut self, nfa: &Nfa) -> (Row, Node) {
        if let Some(start) = self.start { start } else { self.build_start(nfa) }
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

    /// The edge in `column` of `row`, and its index, which is valid if the edge accepts. An edge on which a
    /// guess is lost stays unbuilt.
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
        if self.endless.is_empty() {
            self.endless = nfa.endless_states();
        }
        states.retain(|&id| self.endless[id as usize]);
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
        if step == Step::Lost {
            self.has_lost |= !self.is_exploring;
            return (edge, Entry::UNBUILT);
        }
        let tagging = self.tagging.as_mut().filter(|_| step != Step::Probe);
        let (action, work) = match tagging {
            Some(tagging) => tagging.assign(&mut self.subsets, self.keys.get(id), step),
            None => (ActionId::NONE, 0),
        };
        let work = work + self.subsets.width();
        self.work += work + STEPS_PER_EDGE;
        if self.is_exploring {
            self.explored += work + STEPS_PER_EDGE;
        } else {
            self.has_left_ascii |= step != Step::Stop && nfa.classes().first(column) >= Some(0x80);
            interrupt::poll(work + self.stride);
        }
        if self.thrashing > 0 {
            self.thrashing += work as u64;
        }
        let mut bits = match (step != Step::Stop).then(|| self.intern_target()) {
            None => Entry::STOPS,
            Some((target, Node::Symbol)) => target.0 | Entry::ACTS,
            Some((target, Node::WordBefore)) => target.0 | Entry::ASKS_BEFORE,
            Some((target, Node::WordAfter)) => target.0 | Entry::ASKS_AFTER,
            Some((target, Node::Ask(_))) => target.0 | Entry::ASKS_QUESTION,
            Some((target, _)) => target.0,
        };
        let mut label = action.0;
        bits |= if self.tagging.as_ref().is_none_or(|it| it.only_marks(action)) {
            0
        } else {
            Entry::ACTS
        };
        if step != Step::Probe && !self.subsets.accepted().is_empty() {
            bits |= Entry::ACCEPTS;
            if self.labelled && self.tagging.is_none() {
                label = self.accepted.len() as u32;
                self.accepted.push(PatternId::new(self.subsets.accepted().len()));
                self.accepted.extend(self.subsets.accepted());
            }
        }
        // Leaving the plain loop for a skip costs a misprediction. An unanchored DFA enters and leaves
        // its states too often for that, and runs of a small class are mostly short. And every accepting edge of a set may name other patterns.
        let skips = match bits & Entry::ACCEPTS {
            0 => {
                self.mode.scope == Scope::Anchored
                    && self.subsets.alike().is_none_or(|bytes| bytes.len() >= WIDE_LOOP)
            }
            _ => self.mode.semantics != Semantics::All,
        };
        let is_repeatable =
            |tagging: &Tagging| tagging.actions.all()[action.index()].is_repeatable();
        if skips
            && step == Step::Read
            && Entry(bits).row() == row
            && self.tagging.as_deref().is_none_or(is_repeatable)
        {
            bits |= Entry::LOOPS | if action == ActionId::NONE { 0 } else { Entry::ACTS };
        }
        let mut set = |columns: Range<usize>| {
            let edges = row.offset() + columns.start..row.offset() + columns.end;
            self.table[edges.clone()].fill(Entry(bits));
            self.labels.get_mut(edges).into_iter().for_each(|labels| labels.fill(label));
        };
        match self.subsets.alike() {
            Some(bytes) => nfa.classes().spans(bytes).for_each(set),
            None => set(column.index()..column.index() + 1),
        }
        if self.may_freeze && self.bytes() > self.size_limit / 4 * FROZEN_QUARTERS {
            self.frozen.get_or_insert_default();
        }
        (edge, Entry(bits))
    }

    #[inline]
    pub(super) fn key(&self, row: Row) -> Key<'_> {
        self.keys.get(self.id(row))
    }

    pub(super) fn known_start(&self) -> Option<(Row, Node)> {
        self.start
    }

    #[inline]
    pub(super) fn row(&self, id: StateId) -> Row {
        Row((id.index() * self.stride) as u32)
    }

    #[inline]
    pub(super) fn id(&self, row: Row) -> StateId {
        StateId(row.0 / self.stride as u32)
    }

    fn intern_target(&mut self) -> (Row, Node) {
        let key = self.subsets.target();
        let id = self.keys.intern(key);
        if self.table.len() < self.keys.len() * self.stride {
            self.table.resize(self.keys.len() * self.stride, Entry::UNBUILT);
            self.labels.resize(if self.labelled { self.table.len() } else { 0 }, 0);
            self.counts
                .iter_mut()
                .for_each(|counts| counts.cover(self.table.len(), self.keys.len()));
        }
        (self.row(id), key.node())
    }

    pub(super) fn is_full(&self) -> bool {
        self.bytes() > self.size_limit
    }

    fn bytes(&self) -> usize {
        let words =
            self.table.len() + self.gapless_table.len() + self.labels.len() + self.accepted.len();
        let actions = self.tagging.as_ref().map_or(0, |tagging| tagging.actions.bytes());
        self.keys.bytes() + actions + words * size_of::<u32>() + self.resumed.len() * RESUMED_BYTES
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
        self.tagging.iter_mut().for_each(|tagging| tagging.clear());
        self.thrashing += 1;
        (self.counts, self.frozen) = (None, None);
        (self.start, self.epoch) = (None, new_epoch());
    }
}
