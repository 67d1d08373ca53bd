//! An NFA as the tables of `starlift_runtime::aot::simulate`, which every back end can run in a
//! fixed amount of stack. This is what a pattern gets when one of its DFAs is too large.
//!
//! A step has one way on, or two if it is a split, so a state with more becomes a row of splits.
//! An assertion becomes the set of the pairs of neighbors between which it holds.

use std::collections::{BTreeMap, HashMap};

use starlift_automata::nfa::{self, Nfa, State, thompson};
use starlift_automata::{NfaId, Oracle, Scope, Semantics};
use starlift_runtime::ByteSet;
use starlift_runtime::aot::simulate::Kind;
use starlift_syntax::internal::{Hir, Look, Parsed, WordSet};

use crate::Error;

/// An entry of the simulation's stack is a `u16` that holds a step's number and one flag.
const MAX_STEPS: usize = 1 << 15;

/// An example of each of the runtime's `SIDES`, in their order, to try assertions on.
const SIDES: [&[u8]; 8] = [b"", b"\n", b"\r", b"a", b"-", "é".as_bytes(), "→".as_bytes(), b"\xff"];

/// The tables, and the sizes of the arrays that running them takes.
#[derive(Clone, Debug)]
pub struct Simulation {
    /// Each step's [`Kind`], next step and argument.
    pub steps: Vec<[u16; 3]>,
    /// 32 bytes for each set.
    pub sets: Vec<u8>,
    /// The length of each of the two lists of threads.
    pub threads: usize,
    /// The length of the stack of steps still to take.
    pub depth: usize,
    /// Whether some assertion asks if a character beyond ASCII is a word character.
    pub tests_words: bool,
}

impl Simulation {
    /// With `whole_characters`, no match begins inside a character.
    pub(crate) fn new(nfa: &Nfa, whole_characters: bool) -> Result<Simulation, Error> {
        let too_many = || Error::TooLarge(format!("its NFA has more than {MAX_STEPS} states"));
        if !nfa.questions().is_empty() {
            return Err(Error::TooLarge(
                "with look-around or an atomic group it needs a DFA, which is over the limit"
                    .into(),
            ));
        }
        if nfa.state_count() >= MAX_STEPS {
            return Err(too_many());
        }
        // Step 0 is the start, and state `n` is step `n + 1`. The further steps that some states
        // need are added after all those.
        let mut tables =
            Tables { steps: vec![Step::MATCH; 1 + nfa.state_count()], ..<_>::default() };
        // A pair of sides is `8 * left + right`, and side 7 is a continuation byte. The start
        // asserts that none is on its right, if matches must begin at a character.
        let starts = (0..64).filter(|sides| !whole_characters || sides % 8 != 7).collect();
        tables.steps[0] = Step(Kind::Assert, step_of(nfa.start()), tables.set(starts));
        for id in nfa.ids() {
            tables.steps[step_of(id)] = tables.state(nfa, id);
            if tables.steps.len() > MAX_STEPS {
                return Err(too_many());
            }
        }
        Ok(tables.finish())
    }

    /// The number of 32-bit words that hold a bit for each step.
    pub fn seen_words(&self) -> usize {
        self.steps.len().div_ceil(32)
    }

    /// The size of the arrays, with 64-bit positions.
    pub fn stack_bytes(&self) -> usize {
        2 * self.threads * (8 + 2) + 2 * self.depth + 4 * self.seen_words()
    }

    /// The steps, little-endian.
    pub fn step_bytes(&self) -> Vec<u8> {
        self.steps.as_flattened().iter().flat_map(|field| field.to_le_bytes()).collect()
    }
}

/// The bytes at which a match may begin, if every assertion holds.
pub(crate) fn first_bytes(nfa: &Nfa) -> ByteSet {
    let (mut seen, mut pending) = (vec![false; nfa.state_count()], vec![nfa.start()]);
    let mut bytes = ByteSet::EMPTY;
    while let Some(id) = pending.pop() {
        if let State::Match(_) = nfa.state(id) {
            return ByteSet::ALL;
        }
        if !std::mem::replace(&mut seen[id.index()], true) {
            nfa.transitions(id).for_each(|(first, last, _)| bytes |= ByteSet::range(first, last));
            pending.extend(nfa.epsilons(id));
        }
    }
    bytes
}

#[derive(Clone, Copy)]
struct Step(Kind, usize, usize);

impl Step {
    const MATCH: Step = Step(Kind::Match, 0, 0);
}

fn step_of(id: NfaId) -> usize {
    id.index() + 1
}

#[derive(Default)]
struct Tables {
    steps: Vec<Step>,
    sets: Vec<ByteSet>,
    set_numbers: HashMap<[u64; 4], usize>,
    assertions: BTreeMap<Look, ByteSet>,
}

impl Tables {
    fn state(&mut self, nfa: &Nfa, id: NfaId) -> Step {
        match *nfa.state(id) {
            State::Match(_) => Step::MATCH,
            State::Ask { .. } => unreachable!("`new` refuses questions"),
            State::Tag { slot, next } => Step(Kind::Tag, step_of(next), slot.index()),
            State::Assert { assertion, next } => {
                let known = self.assertions.entry(assertion.look());
                let holds = *known.or_insert_with_key(|&look| where_it_holds(look));
                Step(Kind::Assert, step_of(next), self.set(holds))
            }
            State::Choice(list) => self
                .choice(&nfa.alternatives(list).iter().copied().map(step_of).collect::<Vec<_>>()),
            State::Range { .. } | State::Ranges(_) => {
                let mut targets = BTreeMap::new();
                for (first, last, next) in nfa.transitions(id) {
                    *targets.entry(next).or_insert(ByteSet::EMPTY) |= ByteSet::range(first, last);
                }
                let read = |(next, bytes)| Step(Kind::Read, step_of(next), self.set(bytes));
                let reads: Vec<_> = targets.into_iter().map(read).collect();
                if let [only] = reads[..] {
                    return only;
                }
                let ways: Vec<_> = reads.into_iter().map(|read| self.add(read)).collect();
                self.choice(&ways)
            }
        }
    }

    /// A step that tries `ways` in order. Three become `Split(a, Split(b, c))`. With none it reads
    /// from the empty set, and so fails; with one it is a split whose second way has always been
    /// seen.
    fn choice(&mut self, ways: &[usize]) -> Step {
        match *ways {
            [] => Step(Kind::Read, 0, self.set(ByteSet::EMPTY)),
            [only] => Step(Kind::Split, only, only),
            [first, ref middle @ .., last] => {
                let split = |rest, &way| self.add(Step(Kind::Split, way, rest));
                Step(Kind::Split, first, middle.iter().rfold(last, split))
            }
        }
    }

    fn add(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn set(&mut self, set: ByteSet) -> usize {
        *self.set_numbers.entry(set.bits()).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() - 1
        })
    }

    fn finish(self) -> Simulation {
        let of_kind = |kind| self.steps.iter().filter(move |step| step.0 == kind);
        // Every thread that is alive has just read the same byte, each in a step of its own. So
        // there are no more than the steps that read any one byte, and one for a new start. The
        // stack starts with one entry, and only a split pushes more than it pops.
        let mut readers = [0; 256];
        for step in of_kind(Kind::Read) {
            self.sets[step.2].iter().for_each(|byte| readers[usize::from(byte)] += 1);
        }
        let is_wide = |look: &Look| matches!(look, Look::Word(_, WordSet::Unicode));
        Simulation {
            steps: self.steps.iter().map(|s| [s.0 as u16, s.1 as u16, s.2 as u16]).collect(),
            sets: self.sets.iter().flat_map(|set| set.bits()).flat_map(u64::to_le_bytes).collect(),
            threads: 1 + readers.into_iter().max().unwrap_or(0),
            depth: 1 + of_kind(Kind::Split).count(),
            tests_words: self.assertions.keys().any(is_wide),
        }
    }
}

/// Asks the reference engine about each pair of sides.
fn where_it_holds(look: Look) -> ByteSet {
    let alone = Parsed::bare(Hir::look(look));
    let options = nfa::Options { utf8: false, ..nfa::Options::default() };
    let nfa = thompson(&[alone], options).expect("one assertion is small");
    let mut reference = nfa::Simulation::new(&nfa);
    let holds = |&sides: &u8| {
        let [left, right] = [sides / 8, sides % 8].map(|side| SIDES[usize::from(side)]);
        let (text, how) = ([left, right].concat(), (Semantics::First, Scope::Anchored));
        reference
            .find(&nfa, &text, left.len()..left.len(), how, &mut [], &mut Oracle::default())
            .is_some()
    };
    (0..64).filter(holds).collect()
}
