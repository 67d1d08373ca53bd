//! Replaces the states that ask a question by states that look at the text themselves, so that a table or
//! machine code can run without an oracle.
//!
//! The question's own DFA is copied in, with each of its states at a fixed distance from the position,
//! which does not move. For `(?<!ab)` one state peeks at -1 and, if that is `b`, another at -2. Where the
//! copy would accept, it leads on as for yes, and where it would stop, as for no. A question inside it is
//! copied in the same way. The DFA of a question without a bound has loops, so it can only be unrolled for
//! some bytes, after which the walk exits.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use starlift_runtime::ByteSet;
use starlift_syntax::internal::Side;

use super::{ActionId, Branch, Dfa, Edge, Origins, States, Target};
use crate::nfa::{Nfa, Question};
use crate::{Node, Peek, QuestionId, StateId};

/// How far to go.
#[derive(Clone, Copy, Debug)]
pub struct Unfolding {
    /// The most states to add. Edges to more exit.
    pub states: usize,
    /// How many bytes a question without a bound may read. With `None`, its state is left to ask.
    pub unrolled: Option<u32>,
}

/// A state of the result, or an end of the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    Main(StateId),
    /// A state of the DFA of a call, which has read up to `offset`.
    Copy {
        call: usize,
        state: StateId,
        offset: i32,
    },
    Stop,
    Exit,
}

/// One asking of a question, at a distance from the position. A copy has no stack to return by, so
/// each pair of continuations gets a copy of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Call {
    question: QuestionId,
    offset: i32,
    /// Where to go on no, and on yes.
    then: [Place; 2],
}

struct Unfolder<'a> {
    main: &'a Dfa,
    limits: Unfolding,
    bodies: FxHashMap<QuestionId, (Arc<Question>, Dfa)>,
    calls: Vec<Call>,
    call_ids: FxHashMap<Call, usize>,
    places: Vec<Place>,
    ids: FxHashMap<Place, StateId>,
    copies: usize,
}

/// `dfa` is that of `nfa`. `determinize` gives the anchored DFA of a question's outward NFA that stops at
/// the earliest match, which may be partial.
pub fn unfold(
    dfa: Dfa,
    nfa: &Nfa,
    limits: Unfolding,
    mut determinize: impl FnMut(&Arc<Question>) -> Option<Dfa>,
) -> Dfa {
    if nfa.questions().is_empty() {
        return dfa;
    }
    let asked = |dfa: &Dfa, nfa: &Nfa| -> Vec<Arc<Question>> {
        let question =
            |id| if let Node::Ask(question) = dfa.node(id) { Some(question) } else { None };
        dfa.ids().filter_map(question).map(|id| Arc::clone(nfa.question(id))).collect()
    };
    let (mut pending, mut tried) = (asked(&dfa, nfa), FxHashMap::default());
    if pending.is_empty() {
        return dfa;
    }
    // Build the DFA of each question that is asked, and of those that they ask. One that has none
    // is remembered too, and is not unfolded.
    while let Some(question) = pending.pop() {
        tried.entry(question.id()).or_insert_with(|| {
            (limits.unrolled.is_some() || question.span().is_some()).then_some(())?;
            let body = determinize(&question)?;
            pending.extend(asked(&body, question.outward()));
            Some((Arc::clone(&question), body))
        });
    }
    let bodies = tried.into_iter().filter_map(|(id, body)| Some((id, body?))).collect();
    let (calls, call_ids, places, ids) = Default::default();
    Unfolder { main: &dfa, limits, bodies, calls, call_ids, places, ids, copies: 0 }.build()
}

impl Unfolder<'_> {
    fn build(mut self) -> Dfa {
        let (main, possible) = (self.main, possible_bytes(self.main));
        let (mut states, mut threads) = (States::with_capacity(2 * main.state_count()), Vec::new());
        let mut branches = Vec::new();
        self.target(Place::Main(Dfa::START));
        // `places` is also the queue: `target` appends each new one, and this loop writes its edges.
        while let Some(&place) = self.places.get(states.len()) {
            let node = self.node(place);
            match place {
                Place::Copy { call, state, .. } => {
                    branches.extend(self.bodies[&self.calls[call].question].1.branches(state));
                }
                Place::Main(id) if node == Node::Read => {
                    branches.extend(restricted(main.branches(id), possible[id.index()]))
                }
                Place::Main(id) => branches.extend(main.branches(id)),
                Place::Stop | Place::Exit => unreachable!("these are no states"),
            }
            for branch @ Branch { edge, .. } in branches.drain(..) {
                let (action, next) = match place {
                    Place::Copy { call, state, offset } => {
                        (ActionId::NONE, self.follow(call, state, offset, edge))
                    }
                    _ => (edge.action, in_main(edge.target)),
                };
                let edge = match self.target(next) {
                    Target::Exit => Edge::EXIT,
                    target => Edge { action, target },
                };
                states.add(Branch { edge, ..branch });
            }
            let id = if let Place::Main(id) = place { Some(id) } else { None };
            states.end(node, id.map_or(0, |id| main.surprises(id)));
            if let Origins::Threads(all) = &main.origins {
                threads.push(id.map_or(Vec::new(), |id| all[id.index()].clone()));
            }
        }
        main.with(
            states,
            if threads.is_empty() { Origins::Unknown } else { Origins::Threads(threads) },
        )
    }

    fn node(&self, place: Place) -> Node {
        let Place::Copy { call, state, offset } = place else {
            return if let Place::Main(id) = place { self.main.node(id) } else { Node::Read };
        };
        let (question, body) = &self.bodies[&self.calls[call].question];
        // Reading backward, the next byte is the one before the position, and the byte "behind" the
        // run is the one at it.
        let is_backward = i32::from(question.side() == Side::Behind);
        match body.node(state) {
            Node::Read => Node::Peek(Peek::Byte, offset - is_backward),
            Node::Behind => Node::Peek(Peek::Byte, offset - 1 + is_backward),
            Node::WordBefore => Node::Peek(Peek::WordBefore, offset),
            Node::WordAfter => Node::Peek(Peek::WordAfter, offset),
            Node::Ask(_) | Node::Peek(..) => unreachable!("`target` passes these"),
            Node::Symbol => unreachable!("a question is not folded"),
        }
    }

    /// Where an edge of a copy leads.
    fn follow(&self, call: usize, state: StateId, offset: i32, edge: Edge) -> Place {
        let Call { question, offset: origin, then: [no, yes] } = self.calls[call];
        let (question, body) = &self.bodies[&question];
        let accepts = |edge: Edge| body.action(edge).accept.is_some();
        match edge.target {
            _ if accepts(edge) => yes,
            Target::Stop => no,
            Target::Exit => Place::Exit,
            Target::State(state) if body.edges(state).all(accepts) => yes,
            Target::State(next) => {
                let step = i32::from(body.node(state).advances_to(body.node(next)));
                let offset =
                    if question.side() == Side::Ahead { offset + step } else { offset - step };
                let is_far =
                    self.limits.unrolled.is_some_and(|most| offset.abs_diff(origin) > most);
                match is_far && question.span().is_none() {
                    true => Place::Exit,
                    false => Place::Copy { call, state: next, offset },
                }
            }
        }
    }

    /// The state for `place`. For one that asks, that is the start of a copy.
    ///
    /// The start of that copy may itself ask, as for `(?=(?!a)\w)`. So this loops until it comes to
    /// a place that looks at the text.
    fn target(&mut self, mut place: Place) -> Target {
        loop {
            let (question, offset, then) = match place {
                Place::Stop => return Target::Stop,
                Place::Exit => return Target::Exit,
                Place::Main(id) => match self.main.node(id) {
                    Node::Ask(question) if self.bodies.contains_key(&question) => (
                        question,
                        0,
                        [0, 1].map(|answer| in_main(self.main.branches(id)[answer].edge.target)),
                    ),
                    _ => break,
                },
                Place::Copy { call, state, offset } => {
                    let body = &self.bodies[&self.calls[call].question].1;
                    match body.node(state) {
                        Node::Ask(question) if self.bodies.contains_key(&question) => (
                            question,
                            offset,
                            [0, 1].map(|answer| {
                                self.follow(call, state, offset, body.branches(state)[answer].edge)
                            }),
                        ),
                        Node::Ask(_) => return Target::Exit,
                        _ => break,
                    }
                }
            };
            let call =
                *self.call_ids.entry(Call { question, offset, then }).or_insert_with_key(|&call| {
                    self.calls.push(call);
                    self.calls.len() - 1
                });
            place = Place::Copy { call, state: Dfa::START, offset };
        }
        if let Some(&id) = self.ids.get(&place) {
            return Target::State(id);
        }
        if let Place::Copy { .. } = place {
            if self.copies == self.limits.states {
                return Target::Exit;
            }
            self.copies += 1;
        }
        self.places.push(place);
        Target::State(*self.ids.entry(place).or_insert(StateId::new(self.places.len() - 1)))
    }
}

fn in_main(target: Target) -> Place {
    match target {
        Target::State(id) => Place::Main(id),
        Target::Stop => Place::Stop,
        Target::Exit => Place::Exit,
    }
}

/// The branches of a state that reads one of the `possible` bytes. An edge that is never taken is made like
/// one that is, which saves its test.
fn restricted(branches: &[Branch], possible: ByteSet) -> Vec<Branch> {
    let Some(first) = possible.first().filter(|_| possible != ByteSet::ALL) else {
        return branches.to_vec();
    };
    let restrict = |&branch: &Branch| {
        let others = if branch.bytes.contains(first) { !possible } else { ByteSet::EMPTY };
        let bytes = branch.bytes & possible | others;
        (branch.bytes.is_empty() || !bytes.is_empty()).then_some(Branch { bytes, ..branch })
    };
    let mut left: Vec<_> = branches.iter().filter_map(restrict).collect();
    left.sort_by_key(|branch| branch.bytes.first().map_or(usize::MAX, usize::from));
    left
}

/// For each state, the bytes that can be at the position. An edge that consumes a byte makes all
/// possible again. But a question consumes nothing, so the state after it reads the same byte that
/// led to the asking, and its other columns are never taken.
fn possible_bytes(dfa: &Dfa) -> Vec<ByteSet> {
    let mut possible = vec![None; dfa.state_count()];
    let mut pending = vec![(Dfa::START, ByteSet::ALL)];
    while let Some((id, more)) = pending.pop() {
        let known = possible[id.index()];
        let bytes = known.unwrap_or(ByteSet::EMPTY) | more;
        if known == Some(bytes) {
            continue;
        }
        possible[id.index()] = Some(bytes);
        for &Branch { bytes: own, edge, .. } in dfa.branches(id) {
            let bytes = if dfa.node(id) == Node::Read { own & bytes } else { bytes };
            let Target::State(next) = edge.target else { continue };
            let advances = dfa.node(id).advances_to(dfa.node(next));
            pending.push((next, if advances { ByteSet::ALL } else { bytes }));
        }
    }
    possible.into_iter().map(|bytes| bytes.unwrap_or(ByteSet::ALL)).collect()
}
