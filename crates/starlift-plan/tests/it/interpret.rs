//! Runs a Plan as its documentation says, with every index checked. It reads just what machine
//! code reads, so a plan that would overrun the text panics here.

use starlift_automata::dfa::{ActionId, Dfa, Source, Target};
use starlift_automata::{StateId, word_table};
use starlift_plan::Plan;
use starlift_plan::code::{Chain, Dispatch, Jump, Rest, State, Test, VectorLoop, Walk};
use starlift_runtime::{Attempt, UNSET, word};

struct Machine<'a> {
    plan: &'a Plan,
    text: &'a [u8],
    at: usize,
    registers: Vec<Option<usize>>,
    slots: &'a mut [usize],
    accepted: Option<(usize, usize)>,
}

/// The end and the pattern of the match from `at`.
pub fn attempt(plan: &Plan, text: &[u8], at: usize, slots: &mut [usize]) -> Option<(usize, usize)> {
    let registers = vec![None; plan.register_count()];
    let mut machine = Machine { plan, text, at, registers, slots, accepted: None };
    let mut next = Target::State(Dfa::START);
    while let Target::State(id) = next {
        next = machine.state(id);
    }
    assert!(next == Target::Stop && machine.at <= text.len());
    machine.accepted
}

/// The same, from an engine's answer.
pub fn outcome(attempt: Attempt) -> Option<(usize, usize)> {
    attempt.matched().then_some((attempt.end, attempt.pattern))
}

impl Machine<'_> {
    fn state(&mut self, id: StateId) -> Target {
        let walk = self.plan.walks().iter().find(|walk| walk.states.contains(&id));
        let id = walk.map_or(id, |walk| self.walk(walk, id));
        let state = self.plan.states().iter().find(|state| state.id == id).unwrap();
        state.vector_loop.iter().for_each(|vector_loop| self.vector_loop(vector_loop));
        if let Some(chain) = state.chain.as_ref().filter(|chain| self.crosses(chain)) {
            self.at += chain.len;
            return Target::State(chain.target);
        }
        let jump = self.choose(state);
        self.act(jump.action, self.at);
        self.at += usize::from(jump.advance);
        jump.target
    }

    fn walk(&mut self, walk: &Walk, id: StateId) -> StateId {
        let (words, _) = self.plan.tables()[walk.table..][..8].as_flattened().as_chunks();
        let mut code = Walk::BITS * walk.states.iter().position(|&state| state == id).unwrap();
        for &byte in &self.text[self.at..] {
            match u64::from_le_bytes(words[usize::from(byte)]) >> code & 63 {
                Walk::LEAVE => break,
                next => (code, self.at) = (next as usize, self.at + 1),
            }
        }
        walk.states[code / Walk::BITS]
    }

    fn vector_loop(&mut self, vector_loop: &VectorLoop) {
        let listed =
            |byte| vector_loop.ranges.iter().any(|&(first, last)| first <= byte && byte <= last);
        let count =
            self.text[self.at..].iter().take_while(|&&b| listed(b) != vector_loop.negated).count();
        if count > 0 {
            self.at += count;
            self.act(vector_loop.action, self.at - 1);
        }
    }

    fn crosses(&self, chain: &Chain) -> bool {
        let Some(bytes) = self.text[self.at..].get(..chain.len) else { return false };
        let integer = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte));
        chain.words.iter().all(|w| integer(&bytes[w.offset..][..w.width]) | w.ignored == w.value)
            && chain.bytes.iter().all(|&(offset, test)| self.passes(test, bytes[offset]))
    }

    fn passes(&self, test: Test, byte: u8) -> bool {
        match test {
            Test::Range { ignored, first, last } => (first..=last).contains(&(byte | ignored)),
            Test::Bit { table, mask } => self.plan.tables()[table][usize::from(byte)] & mask != 0,
        }
    }

    fn choose(&mut self, state: &State) -> Jump {
        match &state.dispatch {
            Dispatch::Always(jump) => *jump,
            Dispatch::Ask { .. } => unreachable!("no state is opaque"),
            Dispatch::Word { behind, offset, jumps } => {
                let neighbor = if *behind { word::before } else { word::after };
                jumps[neighbor(word_table(), self.text, self.at.strict_add_signed(*offset as isize))
                    as usize]
            }
            Dispatch::Byte { offset, at_edge, tests, rest } => {
                let place = self.at.checked_add_signed(*offset as isize);
                let Some(&(mut byte)) = place.and_then(|at| self.text.get(at)) else {
                    return *at_edge;
                };
                if state.decodes {
                    (byte, self.at) =
                        self.plan.alphabet().unwrap().decoder().read(self.text, self.at);
                }
                match (tests.iter().find(|(test, _)| self.passes(*test, byte)), rest) {
                    (Some((_, jump)), _) | (None, Rest::Jump(jump)) => *jump,
                    (None, Rest::Switch { table, jumps }) => {
                        jumps[usize::from(self.plan.tables()[*table][usize::from(byte)])]
                    }
                }
            }
        }
    }

    fn act(&mut self, action: ActionId, at: usize) {
        let action = &self.plan.actions()[action.index()];
        let value = |registers: &[Option<usize>], source| match source {
            Source::Position => at,
            Source::Unset => UNSET,
            Source::Register(register) => registers[register.index()].expect("it was assigned"),
        };
        self.accepted = action.accept.map(|pattern| (at, pattern.index())).or(self.accepted);
        for &(slot, source) in &action.writes {
            self.slots[slot.index()] = value(&self.registers, source);
        }
        for &(register, source) in &action.moves {
            self.registers[register.index()] = Some(value(&self.registers, source));
        }
    }
}
