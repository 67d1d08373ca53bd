//! The matcher's automata without their UTF-8 plumbing.
//!
//! Over bytes, `\w` takes hundreds of states that are only ever reached in the middle of a
//! character. Folding leaves those inner states out, and joins the others by edges that read whole
//! characters. The states keep their numbers. Bytes that are not UTF-8 are not shown.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use starlift_runtime::ByteSet;
use starlift_syntax::internal::CharSet;

use super::{Label, Machine, State};
use crate::draw::{self, Graph};

/// With no more inner states than this, the bytes are easy to follow, and worth seeing.
const FEW_INNER_STATES: usize = 12;

/// Where some bytes lead, and what is done on the way. `None` is nowhere.
type Outcome = (Option<usize>, String);

/// Runs of values, each from its first to its last, with their outcome.
type Runs = Vec<(u32, u32, Outcome)>;

/// For each state of a machine over bytes that matches only UTF-8, whether it is to be folded away.
pub fn inner_states(machine: &Machine) -> Vec<bool> {
    let continues = |label: &Label| matches!(label, Label::Symbols(bytes) if bytes.is_subset(ByteSet::CONTINUATION));
    let is_inner = |state: &State| {
        !state.accepting
            && !state.edges.is_empty()
            && state.edges.iter().all(|e| continues(&e.label))
    };
    let inner: Vec<_> = machine.states.iter().map(is_inner).collect();
    let many = inner.iter().filter(|&&inner| inner).count() > FEW_INNER_STATES;
    inner.into_iter().map(|inner| inner && many).collect()
}

/// `machine` without its `inner` states. `names` are classes that labels may use.
pub fn folded(machine: &Machine, inner: &[bool], names: &[(String, CharSet)]) -> Graph {
    let kept: Vec<_> = (0..inner.len()).filter(|&id| !inner[id]).collect();
    let place = |id: usize| kept.binary_search(&id).expect("a character ends in a kept state");
    let stop = machine.states.iter().position(|state| state.name == "stop");
    let mut folder = Folder { machine, inner, known: HashMap::new() };
    let mut labels = HashMap::new();
    let states = kept.iter().map(|&id| {
        let state = &machine.states[id];
        let others = state.edges.iter().filter(|edge| !matches!(edge.label, Label::Symbols(_)));
        let mut edges: Vec<_> = others
            .map(|edge| draw::Edge {
                to: place(edge.to),
                ..machine.drawn(edge, super::Spelling::Short)
            })
            .collect();
        for ((to, action), set) in folder.characters(id) {
            // A character that leads nowhere matters only if something was done on its first byte.
            let Some(to) = to.or(stop.filter(|_| action.contains("accept"))) else { continue };
            let label = labels.entry(set).or_insert_with_key(|set: &CharSet| set.describe(names));
            edges.push(draw::Edge { action, ..draw::Edge::new(label.clone(), place(to)) });
        }
        let State { accepting, members, note, .. } = state.clone();
        draw::State { accepting, name: machine.name(id), members, note, edges }
    });
    Graph { states: states.collect(), ..Graph::default() }
}

struct Folder<'a> {
    machine: &'a Machine,
    inner: &'a [bool],
    known: HashMap<(usize, u32), Rc<Runs>>,
}

impl Folder<'_> {
    /// The characters that have each outcome from the state `id`.
    fn characters(&mut self, id: usize) -> Vec<(Outcome, CharSet)> {
        // For each length of character: its first bytes, their bits of the code, and its least code.
        let lengths = [
            (0x00..=0x7F, 0x7F, 0),
            (0xC2..=0xDF, 0x1F, 0x80),
            (0xE0..=0xEF, 0x0F, 0x800),
            (0xF0..=0xF4, 0x07, 0x10000),
        ];
        let stop = |to: &usize| self.machine.states[*to].name == "stop";
        let stop = (0..self.inner.len()).rfind(stop);
        let mut sets: BTreeMap<Outcome, Vec<(char, char)>> = BTreeMap::new();
        for (more, (bytes, bits, least)) in (0..).zip(lengths) {
            for (first, last, (to, action)) in self.read(id, bytes, bits, more) {
                let scalars = [(least, 0xD7FF), (least.max(0xE000), 0x10FFFF)].into_iter();
                let ranges = scalars.map(|(lo, hi)| (first.max(lo), last.min(hi)));
                let ranges = ranges.filter(|(first, last)| first <= last);
                let chars = ranges.filter_map(|(a, b)| char::from_u32(a).zip(char::from_u32(b)));
                sets.entry((to.filter(|&to| Some(to) != stop), action)).or_default().extend(chars);
            }
        }
        let sets = sets.into_iter().rev().filter(|(_, ranges)| !ranges.is_empty());
        sets.map(|(outcome, ranges)| (outcome, CharSet::from_ranges(ranges))).collect()
    }

    /// From `id`, one of `bytes` and then `more` continuation bytes. A run's values are the `bits`
    /// of the first byte, followed by six bits of each other.
    fn read(
        &mut self,
        id: usize,
        bytes: std::ops::RangeInclusive<u8>,
        bits: u8,
        more: u32,
    ) -> Runs {
        let (machine, mut runs) = (self.machine, Runs::new());
        for byte in bytes {
            let reads =
                |edge: &&super::Edge| matches!(edge.label, Label::Symbols(s) if s.contains(byte));
            let edge = machine.states[id].edges.iter().find(reads);
            let (to, action) = (edge.map(|edge| edge.to), edge.map_or("", |edge| &edge.action));
            let rest = match to.filter(|&to| self.inner[to]) {
                Some(to) if more > 0 => self.continuation(to, more),
                unfinished => {
                    let to = to.filter(|_| unfinished.is_none());
                    Rc::new(vec![(0, (1 << (6 * more)) - 1, (to, String::new()))])
                }
            };
            let base = u32::from(byte & bits) << (6 * more);
            for (first, last, (to, later)) in rest.iter() {
                let actions: Vec<_> =
                    [action, later].into_iter().filter(|a| !a.is_empty()).collect();
                let outcome = (*to, actions.join("; "));
                match runs.last_mut() {
                    Some(run) if run.2 == outcome => run.1 = base + last,
                    _ => runs.push((base + first, base + last, outcome)),
                }
            }
        }
        runs
    }

    fn continuation(&mut self, id: usize, count: u32) -> Rc<Runs> {
        if let Some(known) = self.known.get(&(id, count)) {
            return Rc::clone(known);
        }
        let runs = Rc::new(self.read(id, 0x80..=0xBF, 0x3F, count - 1));
        self.known.insert((id, count), Rc::clone(&runs));
        runs
    }
}
