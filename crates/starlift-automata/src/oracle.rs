//! Answers the [`Question`]s of an NFA about one text, in time linear in the text for all positions together.
//!
//! An answer is found by running the question's lazy DFA outward from the position, which mostly takes a
//! few bytes. But for `a(?=a*b)` on a run of `a`, each would take the whole run. So the bytes that each
//! question has read are added up. Once they exceed the length of the text, one pass in the other
//! direction finds the answers for all positions, and they are kept as a bit each. A search that asks
//! little thus never reads the whole text, and one that asks much reads it a few times.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use starlift_runtime::UNSET;
use starlift_syntax::internal::Side;

use crate::lazy::LazyDfa;
use crate::nfa::{Backtracker, Nfa, Question, Simulation};
use crate::{Found, PatternId, Scope, Semantics};

/// The size limit of each lazy DFA. A pattern may have dozens of questions, and most need a few states.
const DFA_BYTES: usize = 256 << 10;
/// When the automata of all questions may have taken this much, the idle ones are dropped. Each has some
/// bytes for every state of its NFA, and a large atomic group has thousands of questions about one NFA.
const ALL_BYTES: usize = 32 << 20;
/// What a machine is taken to need for each state of its NFA.
const STATE_BYTES: usize = 32;
/// An answer within this many bytes is not counted. A pass over the text would not be quicker.
const FREE_BYTES: usize = 8;
/// A simulation of the best path over just its span.
const EXACTLY: (Semantics, Scope) = (Semantics::Whole, Scope::Anchored);

/// The automata for the questions of one NFA, and what is known about the text at hand.
#[derive(Clone, Debug, Default)]
pub struct Oracle {
    /// By question. One is taken out while it runs, since it may ask others.
    machines: Vec<Option<Box<Machine>>>,
    /// It must be cleared or replaced before another text is asked about.
    pub memo: Memo,
    read: usize,
    /// What the machines take before their DFAs grow.
    bytes: usize,
}

/// What is known about one text.
#[derive(Clone, Debug, Default)]
pub struct Memo(Vec<Known>);

#[derive(Clone, Debug)]
enum Known {
    /// The bytes that single answers have taken.
    Spent(usize),
    /// The answer at each position.
    Bits(Box<[u64]>),
}

#[derive(Clone, Debug)]
struct Machine {
    question: Arc<Question>,
    outward: LazyDfa,
    /// For the pass over the whole text.
    inward: Option<LazyDfa>,
    backtracker: Backtracker,
}

impl Memo {
    /// Forgets the text.
    #[inline]
    pub fn clear(&mut self) {
        if !self.0.is_empty() {
            self.0.clear();
        }
    }
}

impl Oracle {
    /// The bytes that its automata have read, for tests of how that grows.
    pub fn bytes_read(&self) -> usize {
        self.read
    }

    /// The automaton that answers a question, with the states that texts have led it to.
    pub fn automaton(&mut self, question: &Arc<Question>) -> &mut LazyDfa {
        let machine = self.take(question, Semantics::Earliest);
        &mut self.machines[question.id().index()].insert(machine).outward
    }

    /// Whether the question's body matches at `at`.
    #[inline]
    pub(crate) fn answer(&mut self, question: &Arc<Question>, text: &[u8], at: usize) -> bool {
        let nearest = if question.side() == Side::Ahead { text.get(at) } else { text[..at].last() };
        question.glance(nearest.copied()).unwrap_or_else(|| self.look(question, text, at))
    }

    #[inline(never)]
    fn look(&mut self, question: &Arc<Question>, text: &[u8], at: usize) -> bool {
        let index = question.id().index();
        let spent = match self.memo.0.get(index) {
            Some(Known::Bits(bits)) => return bits[at / 64] >> (at % 64) & 1 != 0,
            Some(&Known::Spent(spent)) => spent,
            None => 0,
        };
        let (mut machine, before) = (self.take(question, Semantics::Earliest), self.read);
        let (answer, read) = match question.side() {
            Side::Ahead => {
                let attempt = machine.outward.attempt(question.outward(), text, at, self);
                (attempt.matched(), attempt.stopped - at)
            }
            Side::Behind => {
                let (start, stopped) =
                    machine.outward.rewind(question.outward(), text, 0..at, self);
                (start.is_some(), at - stopped)
            }
        };
        self.read += read.max(1);
        // The questions that this one has asked count too. Else each level of nesting could double the time.
        let read = self.read - before;
        if read > FREE_BYTES {
            let known = match spent + read {
                spent if spent <= text.len() + FREE_BYTES => Known::Spent(spent),
                _ => Known::Bits(self.answer_everywhere(&mut machine, text)),
            };
            self.memo.0.resize(self.memo.0.len().max(index + 1), Known::Spent(0));
            self.memo.0[index] = known;
        }
        self.machines[index] = Some(machine);
        answer
    }

    /// The answer at every position, a bit each, by one unanchored pass against the question's
    /// direction. For `(?=a*b)`, the reversed body `ba*` reads back from the end of the text, with
    /// a new thread at each position. It accepts exactly where some match of `a*b` starts.
    #[cold]
    #[inline(never)]
    fn answer_everywhere(&mut self, machine: &mut Machine, text: &[u8]) -> Box<[u64]> {
        let Machine { question, inward, .. } = machine;
        let nfa =
            if question.side() == Side::Ahead { question.reversed() } else { question.body() };
        let dfa = inward
            .get_or_insert_with(|| LazyDfa::new(nfa, Semantics::All, Scope::Search, DFA_BYTES));
        let mut bits = vec![0; text.len() / 64 + 1].into_boxed_slice();
        dfa.each_end(nfa, text, self, |at| bits[at / 64] |= 1 << (at % 64));
        self.read += text.len();
        bits
    }

    /// Takes the question's machine out, or makes one. `semantics` matters only then: a question is
    /// either asked or run for its groups, never both.
    #[inline]
    fn take(&mut self, question: &Arc<Question>, semantics: Semantics) -> Box<Machine> {
        let index = question.id().index();
        self.machines
            .get_mut(index)
            .and_then(Option::take)
            .unwrap_or_else(|| self.add(question, semantics))
    }

    #[cold]
    #[inline(never)]
    fn add(&mut self, question: &Arc<Question>, semantics: Semantics) -> Box<Machine> {
        self.bytes += question.outward().state_count() * STATE_BYTES;
        if self.bytes > ALL_BYTES {
            self.machines.fill(None);
            self.bytes = 0;
        }
        self.machines.resize(self.machines.len().max(question.id().index() + 1), None);
        Box::new(Machine {
            question: Arc::clone(question),
            outward: LazyDfa::new(question.outward(), semantics, Scope::Anchored, DFA_BYTES),
            inward: None,
            backtracker: Backtracker::default(),
        })
    }

    /// Completes the `slots` of a match of `pattern`. For a group inside look-around, they hold only
    /// where that stood.
    pub fn find_groups(&mut self, nfa: &Nfa, text: &[u8], pattern: usize, slots: &mut [usize]) {
        for question in nfa.inner_groups(PatternId::new(pattern)) {
            let start = |&group: &u32| 2 * group as usize;
            let mut places: Vec<_> =
                question.groups().iter().map(|g| (slots[start(g)], start(g))).collect();
            places.retain(|place| place.0 != UNSET);
            places.sort_unstable();
            let mut inner = vec![UNSET; slots.len()];
            // In a loop, groups may have been set in different rounds. The body is run once at each
            // recorded position, and gives only the groups that were recorded there.
            for same in places.chunk_by(|a, b| a.0 == b.0) {
                self.match_for_groups(question, text, same[0].0, &mut inner);
                for &(_, slot) in same {
                    slots[slot..slot + 2].copy_from_slice(&inner[slot..slot + 2]);
                }
            }
        }
    }

    /// Of the groups that the match of the first pattern at `span` sets, the one that it closes last.
    /// `slot_count` is the pattern's.
    pub fn last_closed(
        &mut self,
        nfa: &Nfa,
        text: &[u8],
        span: Range<usize>,
        slot_count: usize,
    ) -> Option<usize> {
        let [places, times] =
            [Simulation::new(nfa), Simulation::new(nfa).counting_tags()].map(|mut simulation| {
                let mut slots = vec![UNSET; slot_count];
                simulation.find(nfa, text, span.clone(), EXACTLY, &mut slots, self);
                slots
            });
        let mut set = Vec::from_iter((2..slot_count).filter(|&slot| times[slot] != UNSET));
        set.sort_unstable_by_key(|&slot| Reverse(times[slot]));
        set.into_iter().find_map(|slot| {
            if slot % 2 == 1 {
                return Some(slot / 2);
            }
            // Only a group inside look-around is opened and not closed. The body may yet skip it.
            let has_group = |it: &&Arc<Question>| it.groups().contains(&(slot as u32 / 2));
            let question = nfa.inner_groups(PatternId::new(0)).find(has_group)?;
            let (machine, span) = self.run_body(question, text, places[slot]);
            self.machines[question.id().index()] = Some(machine);
            self.last_closed(question.body(), text, span, slot_count)
        })
    }

    /// Takes out the machine of a question that has groups, and finds what the body matches at `at`. A
    /// look-ahead takes its first path. A look-behind takes its longest, as in PCRE.
    fn run_body(
        &mut self,
        question: &Arc<Question>,
        text: &[u8],
        at: usize,
    ) -> (Box<Machine>, Range<usize>) {
        let is_ahead = question.side() == Side::Ahead;
        let mut machine =
            self.take(question, if is_ahead { Semantics::First } else { Semantics::Longest });
        let (dfa, outward) = (&mut machine.outward, question.outward());
        let span = match is_ahead {
            true => at..dfa.attempt(outward, text, at, self).end,
            false => dfa.rewind(outward, text, 0..at, self).0.expect("it has matched here")..at,
        };
        self.read += span.len();
        (machine, span)
    }

    fn match_for_groups(
        &mut self,
        question: &Arc<Question>,
        text: &[u8],
        at: usize,
        slots: &mut [usize],
    ) {
        let (body, (mut machine, Range { start, end })) =
            (question.body(), self.run_body(question, text, at));
        if !machine.backtracker.resolve(body, text, Found { pattern: 0, start, end }, slots, self) {
            Simulation::new(body).find(body, text, start..end, EXACTLY, slots, self);
        }
        self.machines[question.id().index()] = Some(machine);
        self.find_groups(body, text, 0, slots);
    }
}
