//! A DFA flattened for walking: the engine for automata too large to compile, and for systems
//! without native code. An edge that reads a byte and moves to another state is one load, even if it
//! also notes where a group begins or ends.

use std::sync::Arc;

use starlift_runtime::Attempt;

use super::dense::Dense;
use super::{Action, ActionId, Dfa, Source, Target};
use crate::{Alphabet, ByteClasses, Node, StateId};

/// Marks an entry that is the index of a [`Special`], and not the offset of a row.
const SPECIAL: u32 = 1 << 31;

/// A transition table with the actions of its edges.
#[derive(Clone, Debug)]
pub struct Table {
    classes: ByteClasses,
    entries: Vec<u32>,
    /// For each entry that is not special, the registers that it sets to the position. A spare register
    /// stands for none, since writing that is quicker than asking. Empty if there are no registers.
    marks: Vec<Marks>,
    specials: Vec<Special>,
    actions: Arc<[Action]>,
    alphabet: Option<Arc<Alphabet>>,
    start: Node,
    register_count: usize,
}

/// The commonest action, which opens or closes a group: two registers, perhaps the same, are set to
/// the position.
#[derive(Clone, Copy, Debug)]
struct Marks([u16; 2]);

impl Marks {
    /// `None` if `action` does anything else.
    fn of(action: &Action) -> Option<Marks> {
        let registers = match (action.accept, &action.writes[..], &action.moves[..]) {
            (None, [], &[(only, Source::Position)]) => [only; 2],
            (None, [], &[(one, Source::Position), (other, Source::Position)]) => [one, other],
            _ => return None,
        };
        Some(Marks(registers.map(|register| register.index() as u16)))
    }

    #[inline(always)]
    fn set(self, registers: &mut [usize], at: usize) {
        self.0.iter().for_each(|&register| registers[usize::from(register)] = at);
    }
}

const _: () = assert!(Dfa::MAX_REGISTERS <= u16::MAX as usize);

/// An edge that does more than set [`Marks`], stops, does not consume its byte, or is a loop.
#[derive(Clone, Copy, Debug)]
struct Special {
    action: ActionId,
    /// A shorter form of the action, if it has one.
    marks: Option<Marks>,
    next: Next,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Next {
    Row {
        offset: u32,
        node: Node,
        advance: bool,
    },
    /// Back to the same state, by an edge of which a run may be taken in one step.
    Loop,
    Stop,
    Exit,
}

impl Table {
    /// Flattens a pruned DFA.
    pub fn new(dfa: &Dfa) -> Table {
        let Dense { classes, edges } = Dense::of(dfa);
        let stride = classes.stride();
        let (mut specials, mut known) = (Vec::new(), rustc_hash::FxHashMap::default());
        let spare = Marks([dfa.register_count as u16; 2]);
        let mut all_marks = vec![spare; if dfa.register_count > 0 { edges.len() } else { 0 }];
        let entries = edges.iter().enumerate().map(|(index, edge)| {
            let next = match edge.target {
                Target::State(id) if matches!(dfa.node(id), Node::Ask(_)) => Next::Exit,
                Target::State(id)
                    if id.index() == index / stride
                        && dfa.node(id) == Node::Read
                        && dfa.action(*edge).is_repeatable() =>
                {
                    Next::Loop
                }
                Target::State(id) => Next::Row {
                    offset: (id.index() * stride) as u32,
                    node: dfa.node(id),
                    advance: dfa.node(StateId::new(index / stride)).advances_to(dfa.node(id)),
                },
                Target::Stop => Next::Stop,
                Target::Exit => Next::Exit,
            };
            match (edge.action, Marks::of(dfa.action(*edge)), next) {
                (ActionId::NONE, _, Next::Row { offset, advance: true, node: Node::Read }) => {
                    offset
                }
                (_, Some(marks), Next::Row { offset, advance: true, node: Node::Read }) => {
                    all_marks[index] = marks;
                    offset
                }
                (action, marks, next) => *known.entry((action, next)).or_insert_with(|| {
                    specials.push(Special { action, marks, next });
                    SPECIAL | (specials.len() as u32 - 1)
                }),
            }
        });
        Table {
            entries: entries.collect(),
            classes,
            alphabet: dfa.alphabet.clone(),
            marks: all_marks,
            specials,
            actions: dfa.actions.clone(),
            start: dfa.node(Dfa::START),
            register_count: dfa.register_count,
        }
    }

    /// Runs from `at`. `slots` must be unset, and long enough for the DFA's tags.
    pub fn attempt(&self, text: &[u8], at: usize, slots: &mut [usize]) -> Attempt {
        // Clearing the registers would outweigh a short attempt, so there are arrays of a few sizes.
        // Each has room for the spare register too.
        match self.register_count {
            0 => self.walk::<false>(text, at, slots, &mut []),
            1..32 => self.walk::<true>(text, at, slots, &mut [0; 32]),
            32..128 => self.walk::<true>(text, at, slots, &mut [0; 128]),
            _ => self.walk::<true>(text, at, slots, &mut [0; Dfa::MAX_REGISTERS + 1]),
        }
    }

    fn walk<const HAS_MARKS: bool>(
        &self,
        text: &[u8],
        mut at: usize,
        slots: &mut [usize],
        registers: &mut [usize],
    ) -> Attempt {
        let (entries, specials) = (&self.entries[..], &self.specials[..]);
        // Both give the index of the entry that a state takes at a position.
        let read = |row: usize, at| row + self.classes.of_or_edge(text.get(at)).index();
        let enter = |row: usize, node, at: &mut usize| match (node, &self.alphabet) {
            (Node::Symbol, Some(alphabet)) if *at < text.len() => {
                let symbol;
                (symbol, *at) = alphabet.decoder().read(text, *at);
                row + self.classes.of(symbol).index()
            }
            (Node::Read, _) => read(row, *at),
            _ => row + node.column(&self.classes, text, *at).index(),
        };
        let (mut row, mut index) = (0, enter(0, self.start, &mut at));
        let (mut end, mut pattern) = (Attempt::FAILED, 0);
        loop {
            // A plain entry is the offset of the next row, and consumes the byte.
            let mut entry = entries[index];
            while entry < SPECIAL {
                if HAS_MARKS {
                    self.marks[index].set(registers, at);
                }
                (row, at) = (entry as usize, at + 1);
                index = read(row, at);
                entry = entries[index];
            }
            let special = &specials[(entry - SPECIAL) as usize];
            // The action of a loop is repeatable, so skip to the last byte that takes this edge and
            // act once. The edge at the end of the text is never a loop, so this stays within the
            // text.
            while special.next == Next::Loop && entries[read(row, at + 1)] == entry {
                at += 1;
            }
            if let Some(marks) = special.marks {
                marks.set(registers, at);
            } else if special.action != ActionId::NONE {
                let action = &self.actions[special.action.index()];
                if let Some(accepted) = action.accept {
                    (end, pattern) = (at, accepted.index());
                }
                action.perform(at, registers, slots);
            }
            match special.next {
                Next::Row { offset, node, advance } => {
                    (row, at) = (offset as usize, at + usize::from(advance));
                    index = enter(row, node, &mut at);
                }
                Next::Loop => {
                    at += 1;
                    index = read(row, at);
                }
                Next::Stop => return Attempt { end, stopped: at, pattern },
                Next::Exit => return Attempt { end: Attempt::UNKNOWN, stopped: at, pattern },
            }
        }
    }
}
