//! An NFA whose states know which part of the pattern they came from.
//!
//! The compiler's construction keeps no spans, but it does keep groups. So every part is put in a
//! group of its own, and the compiler builds that. The states between a group's two tags are its
//! part's, and the tags are then taken out of the graph. The result is the textbook NFA, except that
//! the branches of an alternation never share a prefix, and that an edge may ask a question.

use std::collections::HashMap;
use std::ops::Range;

use starlift_automata::nfa::{self, Nfa};
use starlift_automata::{NfaId, QuestionId};
use starlift_syntax::internal::{
    Capture, Flavor, Hir, HirKind, Parsed, Part, PartKind, Repeat, Side,
};

use super::Written;
use super::words::Reader;
use crate::Error;
use crate::machine::alphabet::Unit;
use crate::machine::textbook::{self, Groups};
use crate::machine::{Edge, Label, Machine, State};
use crate::subject::Pattern;

/// The most states of all questions together.
const MAX_QUESTION_STATES: usize = 50_000;
/// A question has its own copy of the alphabet, which counts as so many states.
const QUESTION_COST: usize = 20;

#[derive(Clone, Debug)]
pub struct Located {
    pub machine: Machine,
    /// For each state, the innermost part that it belongs to. Empty if there is no pattern.
    pub spans: Vec<Range<usize>>,
    /// What the edge of a state asks, by that state.
    pub asks: HashMap<usize, Ask>,
    /// The side on which each question looks, and what must match there. Only the outermost NFA has them.
    pub questions: Vec<(Side, Located)>,
}

/// A condition on an edge.
#[derive(Clone, Debug)]
pub struct Ask {
    /// Its place among the questions.
    pub question: usize,
    /// Whether the edge needs the answer no.
    pub negated: bool,
    /// Such as `followed by “px”`.
    pub words: String,
}

/// A part that was put in a group, whose number is this mark's index.
struct Mark<'p> {
    part: &'p Part,
    parent: usize,
}

/// Takes the tags out of an NFA and of its questions.
struct Walker<'a> {
    marks: Vec<Mark<'a>>,
    reader: Reader<'a>,
    /// With the alphabet, and no states.
    empty: Machine,
    /// The place of each question.
    places: HashMap<QuestionId, usize>,
}

impl Located {
    /// An automaton that has no pattern.
    pub fn nowhere(machine: Machine) -> Located {
        Located { machine, spans: Vec::new(), asks: HashMap::new(), questions: Vec::new() }
    }

    pub fn new(written: &Written<'_>, pattern: &Pattern, unit: Unit) -> Result<Located, Error> {
        // The accepting state lies outside every part, and gets a span that no part contains.
        let outside =
            Part { span: 0..written.root.span.end + 1, kind: PartKind::Flags, subs: Vec::new() };
        let mut marks = vec![Mark { part: &outside, parent: 0 }];
        let mut parsed = Parsed::bare(marked(&written.root, 0, &mut marks));
        // A dialect's rule for empty loops changes the language only inside an atomic group.
        if pattern.parsed.flavor.has_atomic {
            parsed.flavor = Flavor { has_keep: false, ..pattern.parsed.flavor };
        }
        let (nfa, alphabet) = textbook::compile(&parsed, unit, pattern.names(), Groups::Kept)?;
        let questions = nfa.all_questions();
        let walker = Walker {
            marks,
            reader: Reader::new(written.source),
            empty: Machine::new(alphabet, Vec::new()),
            places: questions.iter().map(|question| question.id()).zip(0..).collect(),
        };
        // Each choice of an atomic group may ask about the whole rest of that group.
        let mut room = MAX_QUESTION_STATES;
        let walk = |question: &&nfa::Question| {
            let body = walker.walk(question.body());
            room = room.checked_sub(body.spans.len() + QUESTION_COST).ok_or_else(|| {
                Error::new(format_args!(
                    "its look-around and atomic groups need over {MAX_QUESTION_STATES} states"
                ))
            })?;
            Ok((question.side(), body))
        };
        Ok(Located {
            questions: questions.iter().map(walk).collect::<Result<_, Error>>()?,
            ..walker.walk(&nfa)
        })
    }
}

impl Walker<'_> {
    fn walk(&self, nfa: &Nfa) -> Located {
        let (start, owner) = self.past_tags(nfa, nfa.start(), 0);
        let mut located = Located::nowhere(self.empty.clone());
        let (mut order, mut numbers) = (vec![(start, owner)], HashMap::from([(start, 0)]));
        while let Some(&(id, owner)) = order.get(located.spans.len()) {
            let part = self.marks[owner].part;
            let free = match *nfa.state(id) {
                nfa::State::Assert { assertion, .. } => Label::Assertion(assertion.look()),
                nfa::State::Ask { question, negated, .. } => {
                    let words = self.reader.question(part);
                    let label = format!("{} {words}", if negated { "unless" } else { "if" });
                    let ask = Ask { question: self.places[&question], negated, words };
                    located.asks.insert(located.spans.len(), ask);
                    Label::Probe(label)
                }
                _ => Label::Epsilon,
            };
            let epsilons = nfa.epsilons(id).iter().map(|&next| (free.clone(), next));
            let reads = nfa.edges(id).into_iter().map(|(set, next)| (Label::Symbols(set), next));
            let accepting = matches!(nfa.state(id), nfa::State::Match(_));
            let mut state = State { accepting, ..State::default() };
            for (label, next) in epsilons.chain(reads) {
                let (next, owner) = self.past_tags(nfa, next, owner);
                let to = *numbers.entry(next).or_insert_with(|| {
                    order.push((next, owner));
                    order.len() - 1
                });
                state.edges.push(Edge { label, to, action: String::new() });
            }
            located.machine.states.push(state);
            located.spans.push(part.span.clone());
        }
        located
    }

    /// The first state from `id` that is no tag, and the mark that it lies in.
    fn past_tags(&self, nfa: &Nfa, mut id: NfaId, mut owner: usize) -> (NfaId, usize) {
        while let nfa::State::Tag { slot, next } = *nfa.state(id) {
            let (mark, side) = (slot.index() / 2, slot.index() % 2);
            owner = if side == 0 { mark } else { self.marks[mark].parent };
            id = next;
        }
        (id, owner)
    }
}

/// `part` in a new group, with each part inside it in another. Look-around is one part.
fn marked<'p>(part: &'p Part, parent: usize, marks: &mut Vec<Mark<'p>>) -> Hir {
    let index = marks.len();
    marks.push(Mark { part, parent });
    let mut subs = Vec::new();
    for sub in &part.subs {
        let is_around = matches!(part.kind, PartKind::Around { .. });
        subs.push(if is_around { bare(sub) } else { marked(sub, index, marks) });
    }
    let hir = one_class(part, &subs).unwrap_or_else(|| node(part, subs));
    Hir::capture(Capture { index: index as u32, sub: Box::new(hir) })
}

/// `part` with no groups at all.
pub fn bare(part: &Part) -> Hir {
    let mut subs = Vec::new();
    for sub in &part.subs {
        subs.push(bare(sub));
    }
    node(part, subs)
}

/// A choice of single characters is one class, as in the textbook NFA. `subs` are marked.
#[inline(never)]
fn one_class(part: &Part, subs: &[Hir]) -> Option<Hir> {
    let bare = subs.iter().map(|sub| &sub.subs()[0]);
    let is_flat = matches!(part.kind, PartKind::Alternation)
        && bare.clone().all(|branch| branch.children().is_empty());
    let class = is_flat.then(|| Hir::alternation(bare.cloned().collect()));
    class.filter(|hir| matches!(hir.kind(), HirKind::Class(_)))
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
        PartKind::Alternation => Hir::alternation(subs),
    }
}
