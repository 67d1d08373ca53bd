//! An NFA whose states know which part of the pattern they came from.
//!
//! The compiler's construction keeps no spans, but it does keep groups. So every part is put in a
//! group of its own, and the compiler builds that. The states between a group's two tags are its
//! part's. The tags are then taken out of the graph; those of the user's own groups stay as a note
//! on the edge that passed through them. The result is the textbook NFA, except that the branches
//! of an alternation never share a prefix.

use std::collections::HashMap;
use std::ops::Range;

use starlift_automata::NfaId;
use starlift_automata::nfa::{self, Nfa};
use starlift_syntax::internal::{Capture, CharSet, Hir, HirKind, Part, PartKind, Repeat};

use crate::Error;
use crate::machine::alphabet::Unit;
use crate::machine::textbook::{self, Groups};
use crate::machine::{Edge, Label, Machine, State};

#[derive(Clone, Debug)]
pub struct Located {
    pub machine: Machine,
    /// For each state, the innermost part that it belongs to. Empty if there is no pattern.
    pub spans: Vec<Range<usize>>,
    /// The capture slots that are set before the start state.
    pub first_slots: Vec<usize>,
    /// Those that are set after an edge, by its state and its place among that state's edges.
    pub slots: HashMap<(usize, usize), Vec<usize>>,
}

/// A part that was put in a group, whose number is this mark's index.
struct Mark {
    span: Range<usize>,
    parent: usize,
    /// The number of the user's group, if the part is one.
    group: Option<u32>,
}

impl Located {
    /// An automaton that has no pattern.
    pub fn nowhere(machine: Machine) -> Located {
        Located { machine, spans: Vec::new(), first_slots: Vec::new(), slots: HashMap::new() }
    }

    pub fn new(root: &Part, unit: Unit, names: Vec<(String, CharSet)>) -> Result<Located, Error> {
        // The accepting state lies outside every part, and gets a span that no part contains.
        let mut marks = vec![Mark { span: 0..root.span.end + 1, parent: 0, group: None }];
        let hir = marked(root, 0, &mut marks);
        let (nfa, alphabet) = textbook::compile(&hir, unit, names, Groups::Kept)?;

        let (start, owner, first_slots) = past_tags(&nfa, &marks, nfa.start(), 0);
        let mut located =
            Located { first_slots, ..Located::nowhere(Machine::new(alphabet, vec![])) };
        let (mut order, mut numbers) = (vec![(start, owner)], HashMap::from([(start, 0)]));
        while let Some(&(id, owner)) = order.get(located.spans.len()) {
            let free = match *nfa.state(id) {
                nfa::State::Assert { assertion, .. } => Label::Assertion(assertion.look()),
                _ => Label::Epsilon,
            };
            let epsilons = nfa.epsilons(id).iter().map(|&next| (free.clone(), next));
            let reads = nfa.edges(id).into_iter().map(|(set, next)| (Label::Symbols(set), next));
            let accepting = matches!(nfa.state(id), nfa::State::Match(_));
            let mut state = State { accepting, ..State::default() };
            for (label, next) in epsilons.chain(reads) {
                let (next, owner, slots) = past_tags(&nfa, &marks, next, owner);
                let to = *numbers.entry(next).or_insert_with(|| {
                    order.push((next, owner));
                    order.len() - 1
                });
                if !slots.is_empty() {
                    located.slots.insert((located.spans.len(), state.edges.len()), slots);
                }
                state.edges.push(Edge { label, to, action: String::new() });
            }
            located.machine.states.push(state);
            located.spans.push(marks[owner].span.clone());
        }
        Ok(located)
    }
}

/// The first state from `id` that is no tag, the mark that it lies in, and the user's slots on the way.
fn past_tags(
    nfa: &Nfa,
    marks: &[Mark],
    mut id: NfaId,
    mut owner: usize,
) -> (NfaId, usize, Vec<usize>) {
    let mut slots = Vec::new();
    while let nfa::State::Tag { slot, next } = *nfa.state(id) {
        let (mark, side) = (slot.index() / 2, slot.index() % 2);
        owner = if side == 0 { mark } else { marks[mark].parent };
        slots.extend(marks[mark].group.map(|group| 2 * group as usize + side));
        id = next;
    }
    (id, owner, slots)
}

/// `part` in a new group, with each part inside it in another.
fn marked(part: &Part, parent: usize, marks: &mut Vec<Mark>) -> Hir {
    let group = if let PartKind::Group { index, .. } = part.kind { index } else { None };
    let index = marks.len();
    marks.push(Mark { span: part.span.clone(), parent, group });
    let mut subs = Vec::new();
    for sub in &part.subs {
        subs.push(marked(sub, index, marks));
    }
    Hir::capture(Capture { index: index as u32, sub: Box::new(node(part, subs)) })
}

/// Apart from `marked`, to keep the frames of the recursion small.
#[inline(never)]
fn node(part: &Part, mut subs: Vec<Hir>) -> Hir {
    match part.kind {
        // `\K` is a group, and only the marks may be.
        PartKind::Leaf(ref hir) if hir.has_captures() => Hir::empty(),
        PartKind::Text { ref hir, .. } | PartKind::Leaf(ref hir) => hir.clone(),
        PartKind::Flags | PartKind::Group { .. } | PartKind::Concat => Hir::concat(subs),
        PartKind::Repeat { min, max, greedy } => {
            Hir::repeat(Repeat { min, max, greedy, sub: Box::new(subs.remove(0)) })
        }
        PartKind::Around { side, negated } => Hir::around(side, negated, subs.remove(0)),
        PartKind::Atomic => Hir::atomic(subs.remove(0)),
        // A choice of single characters is one class, as in the textbook NFA.
        PartKind::Alternation => {
            let bare = subs.iter().map(|sub| &sub.subs()[0]);
            let flat = bare.clone().all(|branch| branch.subs().is_empty());
            let class = flat.then(|| Hir::alternation(bare.cloned().collect()));
            class
                .filter(|hir| matches!(hir.kind(), HirKind::Class(_)))
                .unwrap_or_else(|| Hir::alternation(subs))
        }
    }
}
