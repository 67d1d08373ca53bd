//! The invariants of a Plan. Machine code loads without checks, and this is what makes it sound.
//!
//! The argument is an induction on `position <= text.len()`. A back end tests the length before
//! each load of text, and only three things move the position: a jump taken on the byte at it, a
//! chain whose `len` bytes exist, and a loop that tests the length itself. So it is enough that no
//! other jump advances, that a chain's tests lie within its `len`, and that every index names
//! something. A state that decodes also reads the byte before the position, so it must be entered by a
//! jump that has advanced. Two more checks keep the results meaningful: an attempt ends, since every cycle of jumps
//! advances, and it reports only positions, since no register is read before it is assigned.

use std::collections::VecDeque;
use std::fmt;

use starlift_automata::StateId;
use starlift_automata::dfa::{Action, ActionId, Dfa, Source, Target};

use super::{Chain, Dispatch, Jump, Plan, Rest, State, Test, VectorLoop, Walk};

/// Back ends turn a table, a slot or a place in a chain into a signed 32-bit offset, at up to 256
/// bytes each.
const MAX_INDEX: usize = 1 << 22;

/// A broken invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flaw {
    /// The state that breaks it, if it is one state's.
    pub state: Option<StateId>,
    /// What is wrong.
    pub what: &'static str,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.state {
            Some(state) => write!(f, "in the plan of {state}, {}", self.what),
            None => write!(f, "in the plan, {}", self.what),
        }
    }
}

impl std::error::Error for Flaw {}

/// All that a back end reads of a [`Plan`]. The fields are open so that tests can break them.
#[derive(Clone, Copy, Debug)]
pub struct Parts<'a> {
    /// [`Plan::states`].
    pub states: &'a [State],
    /// [`Plan::walks`].
    pub walks: &'a [Walk],
    /// [`Plan::tables`].
    pub tables: &'a [[u8; 256]],
    /// [`Plan::actions`].
    pub actions: &'a [Action],
    /// [`Plan::register_count`].
    pub register_count: usize,
    /// [`Plan::pattern_count`].
    pub pattern_count: usize,
}

impl Plan {
    /// What a back end translates.
    pub fn parts(&self) -> Parts<'_> {
        let Plan { states, walks, tables, actions, .. } = self;
        let (register_count, pattern_count) = (self.register_count, self.pattern_count);
        Parts { states, walks, tables, actions, register_count, pattern_count }
    }

    /// Returns the first broken invariant.
    pub fn verify(&self) -> Result<(), Flaw> {
        if self.alphabet.is_none() && self.states.iter().any(|state| state.decodes) {
            return Err(Flaw { state: None, what: "a state decodes without an alphabet" });
        }
        self.parts().verify()
    }
}

type Check<T = ()> = Result<T, &'static str>;

fn require(condition: bool, otherwise: &'static str) -> Check {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// A way on from a state, by a jump, a vector loop, a chain or a walk. States are given by their index.
#[derive(Clone, Copy)]
struct Step {
    from: usize,
    action: ActionId,
    advances: bool,
    /// `None` if the step ends the attempt.
    to: Option<usize>,
}

/// The steps of all states, in the order of those.
struct Steps {
    all: Vec<Step>,
    /// For each state, where its steps begin, and last where they all end.
    starts: Vec<usize>,
}

impl Steps {
    fn new(mut all: Vec<Step>, states: usize) -> Steps {
        all.sort_by_key(|step| step.from);
        let mut starts = vec![0; states + 1];
        all.iter().for_each(|step| starts[step.from + 1] += 1);
        (0..states).for_each(|index| starts[index + 1] += starts[index]);
        Steps { all, starts }
    }

    fn from(&self, index: usize) -> &[Step] {
        &self.all[self.starts[index]..self.starts[index + 1]]
    }
}

impl Parts<'_> {
    /// Returns the first broken invariant.
    pub fn verify(&self) -> Result<(), Flaw> {
        let general = |what| Flaw { state: None, what };
        let at = |index: usize| move |what| Flaw { state: Some(self.states[index].id), what };
        self.outline().map_err(general)?;
        let mut steps = Vec::with_capacity(3 * self.states.len());
        for (index, state) in self.states.iter().enumerate() {
            self.state(index, state, &mut steps).map_err(at(index))?;
        }
        let mut walked = vec![false; if self.walks.is_empty() { 0 } else { self.states.len() }];
        for walk in self.walks {
            self.walk(walk, &mut walked, &mut steps).map_err(general)?;
        }
        let idle = steps.iter().filter(|step| !step.advances).filter_map(|step| step.to);
        if let Some(index) = idle.chain([0]).find(|&index| self.states[index].decodes) {
            return Err(at(index)("it decodes, and may not have read a lead byte"));
        }
        let steps = Steps::new(steps, self.states.len());
        if let Some(index) = stalls(&steps, self.states.len()) {
            return Err(at(index)("jumps go round without advancing"));
        }
        match self.reads_unassigned(&steps) {
            Some(index) => Err(at(index)("a register is read before it is assigned")),
            None => Ok(()),
        }
    }

    fn outline(&self) -> Check {
        let first = self.states.first().map(|state| state.id);
        require(first == Some(Dfa::START), "the first state is not the start")?;
        require(self.states.is_sorted_by(|a, b| a.id < b.id), "the states are out of order")?;
        require(self.tables.len() <= MAX_INDEX, "there are too many tables")?;
        let nothing = self.actions.get(ActionId::NONE.index());
        require(nothing == Some(&Action::default()), "the empty action is not empty")?;
        self.actions.iter().try_for_each(|action| self.action(action))
    }

    fn action(&self, Action { accept, writes, moves }: &Action) -> Check {
        let is_known = accept.is_none_or(|pattern| pattern.index() < self.pattern_count);
        require(is_known, "an action accepts no pattern")?;
        require(accept.is_some() || writes.is_empty(), "an action writes without accepting")?;
        require(writes.iter().all(|(slot, _)| slot.index() < MAX_INDEX), "a slot is too high")?;
        let written = writes.iter().map(|&(_, source)| source);
        let moved = moves.iter().flat_map(|&(to, from)| [Source::Register(to), from]);
        let exists =
            |source| !matches!(source, Source::Register(r) if r.index() >= self.register_count);
        require(written.chain(moved).all(exists), "an action names no register")
    }

    fn state(&self, from: usize, state: &State, steps: &mut Vec<Step>) -> Check {
        self.dispatch(&state.dispatch)?;
        let first = steps.len();
        for Jump { action, advance, target } in state.dispatch.jumps() {
            let to = if let Target::State(id) = target { Some(self.index_of(id)?) } else { None };
            if to.is_some() || action != ActionId::NONE {
                steps.push(Step { from, action, advances: advance, to });
            }
        }
        if let Some(vector_loop) = &state.vector_loop {
            self.vector_loop(vector_loop)?;
            steps.push(Step { from, action: vector_loop.action, advances: true, to: Some(from) });
        }
        if let Some(chain) = &state.chain {
            self.chain(chain)?;
            let to = Some(self.index_of(chain.target)?);
            steps.push(Step { from, action: ActionId::NONE, advances: true, to });
        }
        let looks_elsewhere =
            matches!(state.dispatch, Dispatch::Byte { offset, .. } if offset != 0);
        require(!(state.decodes && looks_elsewhere), "it decodes, and looks at another place")?;
        let exists = |step: &Step| step.action.index() < self.actions.len();
        require(steps[first..].iter().all(exists), "an edge names no action")
    }

    fn dispatch(&self, dispatch: &Dispatch) -> Check {
        let overruns = match dispatch {
            Dispatch::Byte { offset: 0, at_edge, .. } => at_edge.advance,
            _ => dispatch.jumps().any(|jump| jump.advance),
        };
        require(!overruns, "a jump advances over a byte that may not exist")?;
        if let Dispatch::Byte { offset, .. } | Dispatch::Word { offset, .. } = dispatch {
            require(offset.unsigned_abs() as usize <= MAX_INDEX, "a dispatch looks too far")?;
        }
        let Dispatch::Byte { tests, rest, .. } = dispatch else { return Ok(()) };
        tests.iter().try_for_each(|&(test, _)| self.test(test))?;
        let Rest::Switch { table, jumps } = rest else { return Ok(()) };
        let table = self.tables.get(*table).ok_or("a switch names no table")?;
        let highest = table.iter().copied().fold(0, u8::max);
        require(usize::from(highest) < jumps.len(), "a switch's table names no jump")
    }

    fn test(&self, test: Test) -> Check {
        match test {
            Test::Range { first, last, .. } => require(first <= last, "a range is backward"),
            Test::Bit { table, .. } => require(table < self.tables.len(), "a test names no table"),
        }
    }

    fn vector_loop(&self, VectorLoop { ranges, negated, .. }: &VectorLoop) -> Check {
        require(*negated || !ranges.is_empty(), "a vector loop skips no byte")?;
        // A vector test compares with the value just outside the range, so there must be one.
        let is_proper = |&(first, last): &(u8, u8)| first <= last && last - first < u8::MAX;
        require(ranges.iter().all(is_proper), "a vector loop's range is backward or has every byte")
    }

    fn chain(&self, chain: &Chain) -> Check {
        require((1..=MAX_INDEX).contains(&chain.len), "a chain is empty or too long")?;
        let within = |offset: usize, width| {
            require(offset.saturating_add(width) <= chain.len, "a chain reads past its length")
        };
        for word in &chain.words {
            require(matches!(word.width, 2 | 4 | 8), "a word is not 2, 4 or 8 bytes wide")?;
            within(word.offset, word.width)?;
        }
        chain.bytes.iter().try_for_each(|&(offset, test)| within(offset, 1).and(self.test(test)))
    }

    /// Marks the walk's states in `walked`, and adds the edges of its table to `steps`.
    fn walk(&self, walk: &Walk, walked: &mut [bool], steps: &mut Vec<Step>) -> Check {
        let count = walk.states.len();
        require((1..=Walk::MAX_STATES).contains(&count), "a walk has no states, or too many")?;
        let members = walk.states.iter().map(|&id| self.index_of(id)).collect::<Check<Vec<_>>>()?;
        let tables = self.tables.get(walk.table..).and_then(|rest| rest.get(..size_of::<u64>()));
        let (words, _) = tables.ok_or("a walk names no table")?.as_flattened().as_chunks();
        for (place, &member) in members.iter().enumerate() {
            require(!std::mem::replace(&mut walked[member], true), "a state is in two walks")?;
            let code = |&word| u64::from_le_bytes(word) >> (place * Walk::BITS) & 63;
            // A bit for each code that the state has for some byte.
            let mut codes = words.iter().fold(0u64, |codes, word| codes | 1 << code(word));
            for (place, &to) in members.iter().enumerate() {
                let bit = 1 << (place * Walk::BITS);
                let step =
                    Step { from: member, action: ActionId::NONE, advances: true, to: Some(to) };
                steps.extend((codes & bit != 0).then_some(step));
                codes &= !bit;
            }
            require(codes & !(1 << Walk::LEAVE) == 0, "a walk's table names no state")?;
        }
        Ok(())
    }

    fn index_of(&self, id: StateId) -> Check<usize> {
        // Without exact chains, each state is at its own id.
        if self.states.get(id.index()).is_some_and(|state| state.id == id) {
            return Ok(id.index());
        }
        self.states.binary_search_by_key(&id, |state| state.id).or(Err("an edge leads to no state"))
    }

    /// A state with a step that may read an unassigned register. For each state, this narrows the
    /// set of registers that every path to it assigns, until no set changes.
    fn reads_unassigned(&self, steps: &Steps) -> Option<usize> {
        let width = self.register_count.div_ceil(64);
        if width == 0 {
            return None;
        }
        let (mut assigned, mut now) = (vec![!0u64; self.states.len() * width], vec![0; width]);
        let (mut is_reached, mut pending) = (vec![false; self.states.len()], VecDeque::from([0]));
        assigned[..width].fill(0);
        while let Some(index) = pending.pop_front() {
            for step in steps.from(index) {
                now.iter_mut()
                    .zip(&assigned[index * width..])
                    .for_each(|(now, known)| *now = *known);
                let Action { writes, moves, .. } = &self.actions[step.action.index()];
                let lacks = |now: &[u64], source| matches!(source, Source::Register(r) if now[r.index() / 64] >> (r.index() % 64) & 1 == 0);
                if writes.iter().any(|&(_, source)| lacks(&now, source)) {
                    return Some(index);
                }
                for &(to, source) in moves {
                    if lacks(&now, source) {
                        return Some(index);
                    }
                    now[to.index() / 64] |= 1 << (to.index() % 64);
                }
                let Some(to) = step.to else { continue };
                let mut is_changed = !std::mem::replace(&mut is_reached[to], true);
                for (known, now) in assigned[to * width..].iter_mut().zip(&now) {
                    is_changed |= *known & !now != 0;
                    *known &= now;
                }
                pending.extend(is_changed.then_some(to));
            }
        }
        None
    }
}

/// A state on or after a cycle of steps that do not advance. States that no such step enters are
/// removed, again and again, as in a topological sort; only a cycle can leave any.
fn stalls(steps: &Steps, states: usize) -> Option<usize> {
    let target = |step: &Step| step.to.filter(|_| !step.advances);
    let mut entries = vec![0usize; states];
    steps.all.iter().filter_map(target).for_each(|to| entries[to] += 1);
    let mut free: Vec<usize> = (0..states).filter(|&index| entries[index] == 0).collect();
    while let Some(from) = free.pop() {
        for to in steps.from(from).iter().filter_map(target) {
            entries[to] -= 1;
            free.extend((entries[to] == 0).then_some(to));
        }
    }
    entries.iter().position(|&count| count > 0)
}
