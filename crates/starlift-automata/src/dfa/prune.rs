//! Removes the work of a DFA that cannot affect its result, by three data-flow analyses:
//!
//! 1. an edge need not accept if every walk from its target accepts again;
//! 2. a register need not be assigned if no later accepting edge reads it;
//! 3. an accepting edge need unset only the slots that an earlier one may have written. This also
//!    *adds* such writes, so every tagged DFA must pass through here before it runs.
//!
//! For the first, `a+` need not accept after each `a`, but only where it stops. For the third, take
//! `abc|(a)` on `abc`. The walk accepts `a` and writes group 1, in case `bc` does not follow. When
//! it then accepts `abc`, it must unset that group.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Action, ActionId, Actions, Dfa, Edge, Source, Target};
use crate::{Register, Slot, StateId};

/// Runs the three analyses.
pub fn prune(mut dfa: Dfa) -> Dfa {
    let accepts_again = accepts_again(&dfa);
    rewrite(
        &mut dfa,
        |_, target| target,
        |action, target| match target {
            Target::State(next) if accepts_again[next.index()] => {
                (action.accept, action.writes) = (None, Vec::new());
            }
            _ => {}
        },
    );
    if dfa.actions.iter().all(|action| action.writes.is_empty() && action.moves.is_empty()) {
        return dfa;
    }
    let live = live_registers(&dfa);
    let mut names = FxHashMap::default();
    rewrite(
        &mut dfa,
        |_, target| target,
        |action, target| {
            live_before(action, &live, target, |action, index| _ = action.moves.remove(index));
            rename(action, &mut names);
        },
    );
    dfa.register_count = names.len();
    let written = written_slots(&dfa);
    rewrite(
        &mut dfa,
        |source, _| source,
        |action, source: StateId| {
            if action.accept.is_some() {
                let stale = &written[source.index()];
                action
                    .writes
                    .retain(|(slot, source)| *source != Source::Unset || stale.contains(slot));
                let own: BTreeSet<Slot> = action.writes.iter().map(|write| write.0).collect();
                action.writes.extend(stale.difference(&own).map(|&slot| (slot, Source::Unset)));
            }
        },
    );
    dfa
}

/// Changes the action of each edge, as a function of the action and of the edge's `context`.
fn rewrite<C: Copy + Eq + std::hash::Hash>(
    dfa: &mut Dfa,
    context: impl Fn(StateId, Target) -> C,
    mut change: impl FnMut(&mut Action, C),
) {
    let (mut actions, mut known) = (Actions::new(), FxHashMap::default());
    let stride = dfa.classes.stride();
    for (index, edge) in dfa.edges.iter_mut().enumerate() {
        if edge.action != ActionId::NONE {
            let context = context(StateId::new(index / stride), edge.target);
            edge.action = *known.entry((edge.action, context)).or_insert_with(|| {
                let mut action = dfa.actions[edge.action.index()].clone();
                change(&mut action, context);
                actions.intern(action)
            });
        }
    }
    dfa.actions = actions.list;
}

/// Each state's distinct edges, and the states that lead to it.
fn graph(dfa: &Dfa) -> (Vec<Vec<Edge>>, Vec<Vec<StateId>>) {
    let mut predecessors = vec![Vec::new(); dfa.state_count()];
    let edges = dfa.ids().map(|id| {
        let mut edges =
            dfa.row(id)[..dfa.node(id).outcomes().unwrap_or(dfa.row(id).len())].to_vec();
        edges.dedup();
        edges.sort_unstable();
        edges.dedup();
        for edge in &edges {
            if let Target::State(next) = edge.target {
                predecessors[next.index()].push(id);
            }
        }
        edges
    });
    (edges.collect(), predecessors)
}

/// The states from which no walk stops without accepting. A walk that exits is repeated, so what
/// it accepted before does not matter either.
fn accepts_again(dfa: &Dfa) -> Vec<bool> {
    let (edges, predecessors) = graph(dfa);
    // Assume it of every state, and strike out those with an edge that contradicts it. A loop that
    // never accepts may keep the mark, and rightly: the text ends, so every walk leaves the loop.
    let mut certain = vec![true; dfa.state_count()];
    let mut pending: Vec<StateId> = dfa.ids().collect();
    while let Some(id) = pending.pop() {
        let holds = |&edge: &Edge| match edge.target {
            _ if dfa.action(edge).accept.is_some() => true,
            Target::State(next) => certain[next.index()],
            target => target == Target::Exit,
        };
        if certain[id.index()] && !edges[id.index()].iter().all(holds) {
            certain[id.index()] = false;
            pending.extend(&predecessors[id.index()]);
        }
    }
    certain
}

/// A set of registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Live([u64; super::Powerset::MAX_REGISTERS.div_ceil(64)]);

impl Live {
    /// Sets the membership of `register`, and returns what it was.
    fn set(&mut self, register: Register, member: bool) -> bool {
        let (word, bit) = (&mut self.0[register.index() / 64], 1 << (register.0 % 64));
        let was = *word & bit != 0;
        *word = if member { *word | bit } else { *word & !bit };
        was
    }
}

/// For each state, the registers whose values some later edge may write to a slot. The sets grow
/// backward along the edges until none changes.
fn live_registers(dfa: &Dfa) -> Vec<Live> {
    let (edges, predecessors) = graph(dfa);
    let mut live = vec![Live::default(); dfa.state_count()];
    let mut pending: BTreeSet<StateId> = dfa.ids().collect();
    while let Some(id) = pending.pop_last() {
        let mut all = Live::default();
        for &edge in &edges[id.index()] {
            let needed = live_before(&mut dfa.action(edge).clone(), &live, edge.target, |_, _| {});
            all.0.iter_mut().zip(needed.0).for_each(|(all, needed)| *all |= needed);
        }
        if std::mem::replace(&mut live[id.index()], all) != all {
            pending.extend(&predecessors[id.index()]);
        }
    }
    live
}

/// The registers that are live before `action`. Calls `dead` with each useless move, last first.
fn live_before(
    action: &mut Action,
    live: &[Live],
    target: Target,
    dead: impl Fn(&mut Action, usize),
) -> Live {
    let mut needed =
        if let Target::State(next) = target { live[next.index()] } else { Live::default() };
    // Go through the action backward. A move is useless if its target is not needed after it;
    // otherwise its source is needed before it. The writes happen first, and so come last here.
    for index in (0..action.moves.len()).rev() {
        let (to, source) = action.moves[index];
        if !needed.set(to, false) {
            dead(action, index);
        } else if let Source::Register(from) = source {
            needed.set(from, true);
        }
    }
    for &(_, source) in &action.writes {
        if let Source::Register(from) = source {
            needed.set(from, true);
        }
    }
    needed
}

/// Numbers the remaining registers without gaps.
fn rename(action: &mut Action, names: &mut FxHashMap<Register, Register>) {
    let mut name = |register: &mut Register| {
        let next = Register::new(names.len());
        *register = *names.entry(*register).or_insert(next);
    };
    action.moves.iter_mut().for_each(|(to, _)| name(to));
    let sources = action.moves.iter_mut().map(|entry| &mut entry.1);
    for source in sources.chain(action.writes.iter_mut().map(|entry| &mut entry.1)) {
        if let Source::Register(register) = source {
            name(register);
        }
    }
}

/// For each state, the slots that may hold a position from an earlier accepting edge.
fn written_slots(dfa: &Dfa) -> Vec<BTreeSet<Slot>> {
    let edges = graph(dfa).0;
    let mut written = vec![BTreeSet::new(); dfa.state_count()];
    let mut pending: BTreeSet<StateId> = dfa.ids().collect();
    while let Some(id) = pending.pop_first() {
        for &edge in &edges[id.index()] {
            let Target::State(next) = edge.target else { continue };
            let action = dfa.action(edge);
            // An accepting edge unsets every stale slot, so only its own positions are left after
            // it.
            let slots: Vec<Slot> = match action.accept {
                Some(_) => {
                    action.writes.iter().filter(|w| w.1 != Source::Unset).map(|w| w.0).collect()
                }
                None => written[id.index()].iter().copied().collect(),
            };
            let before = written[next.index()].len();
            written[next.index()].extend(slots);
            if written[next.index()].len() > before {
                pending.insert(next);
            }
        }
    }
    written
}
