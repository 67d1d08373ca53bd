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

use super::{ActionId, Dfa, Edge, Origins, Target, minimize};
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
    mut determinize: impl FnMut(&Question) -> Option<Dfa>,
) -> Dfa {
    let asked = |dfa: &Dfa, nfa: &Nfa| -> Vec<Arc<Question>> {
        let question = |node: &Node| if let Node::Ask(id) = *node { Some(id) } else { None };
        dfa.nodes.iter().filter_map(question).map(|id| Arc::clone(nfa.question(id))).collect()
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
            let body = minimize(&determinize(&question)?);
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
        let bodies = self.bodies.values().map(|body| &body.1.classes);
        let classes =
            main.classes.refined(bodies.flat_map(|c| c.columns().map(|column| c.bytes(column))));
        let (mut nodes, mut edges, mut threads) = (Vec::new(), Vec::new(), Vec::new());
        self.target(Place::Main(Dfa::START));
        // `places` is also the queue: `target` appends each new one, and this loop builds its row.
        // The new byte classes are finer than those of any automaton that is copied.
        while let Some(&place) = self.places.get(nodes.len()) {
            let node = self.node(place);
            for column in classes.columns() {
                // The column of the automaton that the state comes from.
                let own = |dfa: &Dfa, byte: Option<u8>| match node.outcomes() {
                    Some(_) => column.index(),
                    None => dfa.classes.of_or_edge(byte.as_ref()).index(),
                };
                let byte = classes.first(column);
                let (action, next) = match place {
                    _ if node.outcomes().is_some_and(|count| column.index() >= count) => {
                        (ActionId::NONE, Place::Stop)
                    }
                    Place::Copy { call, state, offset } => {
                        let column = own(&self.bodies[&self.calls[call].question].1, byte);
                        (ActionId::NONE, self.follow(call, state, offset, column))
                    }
                    Place::Main(id) => {
                        // An edge that is never taken is made like one that is, which saves its test.
                        let possible =
                            if node == Node::Read { possible[id.index()] } else { ByteSet::ALL };
                        let stand_in = |byte| {
                            if possible.contains(byte) {
                                Some(byte)
                            } else {
                                possible.iter().next()
                            }
                        };
                        let edge = main.row(id)
                            [own(main, byte.map(|byte| stand_in(byte).unwrap_or(byte)))];
                        (edge.action, in_main(edge.target))
                    }
                    Place::Stop | Place::Exit => unreachable!("these are no states"),
                };
                let target = self.target(next);
                edges.push(if target == Target::Exit {
                    Edge::EXIT
                } else {
                    Edge { action, target }
                });
            }
            nodes.push(node);
            threads.push(match (place, &main.origins) {
                (Place::Main(id), Origins::Threads(threads)) => threads[id.index()].clone(),
                _ => Vec::new(),
            });
        }
        let (actions, origins) = (main.actions.clone(), Origins::Threads(threads));
        Dfa { classes, nodes, edges, actions, origins, ..*main }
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
        }
    }

    /// Where an edge of a copy leads.
    fn follow(&self, call: usize, state: StateId, offset: i32, column: usize) -> Place {
        let Call { question, offset: origin, then: [no, yes] } = self.calls[call];
        let (question, body) = &self.bodies[&question];
        let (edge, accepts) =
            (body.row(state)[column], |edge: &Edge| body.action(*edge).accept.is_some());
        match edge.target {
            _ if accepts(&edge) => yes,
            Target::Stop => no,
            Target::Exit => Place::Exit,
            Target::State(state) if body.row(state).iter().all(accepts) => yes,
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
                        [0, 1].map(|answer| in_main(self.main.row(id)[answer].target)),
                    ),
                    _ => break,
                },
                Place::Copy { call, state, offset } => {
                    match self.bodies[&self.calls[call].question].1.node(state) {
                        Node::Ask(question) if self.bodies.contains_key(&question) => (
                            question,
                            offset,
                            [0, 1].map(|answer| self.follow(call, state, offset, answer)),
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
        let edges = match dfa.node(id) {
            Node::Read => {
                let edges = dfa.byte_edges(id).into_iter().map(|(own, edge)| (own & bytes, edge));
                edges.chain([(ByteSet::EMPTY, dfa.at_edge(id))]).collect()
            }
            _ => Vec::from_iter(dfa.row(id).iter().map(|&edge| (bytes, edge))),
        };
        for (bytes, edge) in edges {
            let Target::State(next) = edge.target else { continue };
            let advances = dfa.node(id).advances_to(dfa.node(next));
            pending.push((next, if advances { ByteSet::ALL } else { bytes }));
        }
    }
    possible.into_iter().map(|bytes| bytes.unwrap_or(ByteSet::ALL)).collect()
}
