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

use super::{Action, ActionId, Actions, Branch, Dfa, Edge, Source, States, Target};
use crate::{Register, Slot, StateId};

/// Runs the three analyses.
pub fn prune(dfa: &Dfa) -> Dfa {
    let predecessors = Predecessors::of(dfa);
    let mut pruner = Pruner { dfa, certain: accepts_again(dfa, &predecessors), live: Vec::new() };
    if dfa.register_count > 0 {
        pruner.find_live_registers(&predecessors);
    }
    let written = pruner.written_slots();
    let mut states = States::with_capacity(dfa.state_count());
    let (mut actions, mut action) = (Actions::new(), Action::default());
    let mut names = Names { new: vec![None; dfa.register_count], count: 0 };
    for id in dfa.ids() {
        for &branch in dfa.branches(id) {
            let mut edge = branch.edge;
            if edge.action != ActionId::NONE {
                pruner.rewrite(
                    edge,
                    written.get(id.index()).map_or(&[], |slots| slots),
                    &mut action,
                );
                names.rename(&mut action);
                edge.action = actions.intern(&action);
            }
            states.add(Branch { edge, ..branch });
        }
        states.end(dfa.node(id), dfa.surprises(id));
    }
    let actions = actions.into_all().into();
    Dfa { actions, register_count: names.count, ..dfa.with(states, dfa.origins.clone()) }
}

/// For each state, the states that lead to it.
struct Predecessors {
    /// Where each state's part of `sources` ends.
    ends: Vec<u32>,
    sources: Vec<StateId>,
}

impl Predecessors {
    fn of(dfa: &Dfa) -> Predecessors {
        let each_edge = |visit: &mut dyn FnMut(StateId, usize)| {
            for id in dfa.ids() {
                dfa.edges(id)
                    .filter_map(|edge| edge.target.state())
                    .for_each(|to| visit(id, to.index()));
            }
        };
        // A counting sort. Each count becomes the start of its part, which moves to the end as that fills.
        let (mut ends, mut total) = (vec![0; dfa.state_count()], 0);
        each_edge(&mut |_, to| ends[to] += 1);
        ends.iter_mut().for_each(|count| total += std::mem::replace(count, total));
        let mut sources = vec![Dfa::START; total as usize];
        each_edge(&mut |from, to| {
            sources[ends[to] as usize] = from;
            ends[to] += 1;
        });
        Predecessors { ends, sources }
    }

    /// Calls `update` with each state, last first, and again with those that lead to a state for which
    /// it has returned true.
    fn settle(&self, mut update: impl FnMut(StateId) -> bool) {
        let mut pending: Vec<StateId> = (0..self.ends.len()).map(StateId::new).collect();
        let mut is_pending = vec![true; self.ends.len()];
        while let Some(id) = pending.pop() {
            is_pending[id.index()] = false;
            if update(id) {
                let start = id.index().checked_sub(1).map_or(0, |before| self.ends[before]);
                let sources = self.sources[start as usize..self.ends[id.index()] as usize].iter();
                pending.extend(
                    sources.filter(|from| !std::mem::replace(&mut is_pending[from.index()], true)),
                );
            }
        }
    }
}

/// The states from which no walk stops without accepting. A walk that exits is repeated, so what
/// it accepted before does not matter either.
fn accepts_again(dfa: &Dfa, predecessors: &Predecessors) -> Vec<bool> {
    // Assume it of every state, and strike out those with an edge that contradicts it. A loop that
    // never accepts may keep the mark, and rightly: the text ends, so every walk leaves the loop.
    let mut certain = vec![true; dfa.state_count()];
    predecessors.settle(|id| {
        let holds = |edge: Edge| match edge.target {
            _ if dfa.action(edge).accept.is_some() => true,
            Target::State(next) => certain[next.index()],
            target => target == Target::Exit,
        };
        let is_struck = certain[id.index()] && !dfa.edges(id).all(holds);
        certain[id.index()] &= !is_struck;
        is_struck
    });
    certain
}

/// A set of registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Live([u64; Dfa::MAX_REGISTERS.div_ceil(64)]);

impl Live {
    /// Sets the membership of `register`, and returns what it was.
    #[inline]
    fn set(&mut self, register: Register, member: bool) -> bool {
        let (word, bit) = (&mut self.0[register.index() / 64], 1 << (register.0 % 64));
        let was = *word & bit != 0;
        *word = if member { *word | bit } else { *word & !bit };
        was
    }

    #[inline]
    fn read(&mut self, source: Source) {
        if let Source::Register(register) = source {
            self.set(register, true);
        }
    }
}

struct Pruner<'d> {
    dfa: &'d Dfa,
    certain: Vec<bool>,
    /// For each state, the registers whose values some later edge may write to a slot.
    live: Vec<Live>,
}

impl Pruner<'_> {
    /// Whether the edge accepts, and has to.
    #[inline]
    fn accepts(&self, edge: Edge) -> bool {
        self.dfa.action(edge).accept.is_some()
            && edge.target.state().is_none_or(|next| !self.certain[next.index()])
    }

    /// The sets grow backward along the edges until none changes.
    fn find_live_registers(&mut self, predecessors: &Predecessors) {
        let dfa = self.dfa;
        self.live = vec![Live::default(); dfa.state_count()];
        predecessors.settle(|id| {
            let mut all = Live::default();
            for edge in dfa
                .edges(id)
                .filter(|edge| edge.action != ActionId::NONE || edge.target.state().is_some())
            {
                let mut needed = self.before_moves(edge, |_| {});
                if self.accepts(edge) {
                    dfa.action(edge).writes.iter().for_each(|write| needed.read(write.1));
                }
                all.0.iter_mut().zip(needed.0).for_each(|(all, needed)| *all |= needed);
            }
            std::mem::replace(&mut self.live[id.index()], all) != all
        });
    }

    /// The registers that are live before the moves of `edge`. Calls `useful` with each move whose target
    /// is needed after it, last first. The source of such a move is needed before it.
    #[inline]
    fn before_moves(&self, edge: Edge, mut useful: impl FnMut((Register, Source))) -> Live {
        let after = edge.target.state().and_then(|next| self.live.get(next.index()));
        let mut needed = after.copied().unwrap_or_default();
        for &(to, source) in self.dfa.action(edge).moves.iter().rev() {
            if needed.set(to, false) {
                needed.read(source);
                useful((to, source));
            }
        }
        needed
    }

    /// For each state, the slots that may hold a position from an earlier accepting edge, in order. It is
    /// empty if no walk goes on after it has written any.
    fn written_slots(&self) -> Vec<Vec<Slot>> {
        let dfa = self.dfa;
        let goes_on = |edge: Edge| {
            edge.target.state().is_some()
                && self.accepts(edge)
                && !dfa.action(edge).writes.is_empty()
        };
        let mut pending: Vec<StateId> =
            dfa.ids().rev().filter(|&id| dfa.edges(id).any(goes_on)).collect();
        let mut written = vec![Vec::new(); if pending.is_empty() { 0 } else { dfa.state_count() }];
        let mut slots = Vec::new();
        while let Some(id) = pending.pop() {
            for edge in dfa.edges(id) {
                let Target::State(next) = edge.target else { continue };
                // An accepting edge unsets every stale slot, so only its own positions are left after it.
                slots.clear();
                match self.accepts(edge) {
                    true => slots.extend(
                        dfa.action(edge)
                            .writes
                            .iter()
                            .filter(|w| w.1 != Source::Unset)
                            .map(|w| w.0),
                    ),
                    false => slots.extend(&written[id.index()]),
                }
                let known = &mut written[next.index()];
                slots.retain(|slot| known.binary_search(slot).is_err());
                if !slots.is_empty() {
                    known.extend(&slots);
                    known.sort();
                    pending.push(next);
                }
            }
        }
        written
    }

    /// Makes `action` what is left of that of `edge`, given the slots that may be `stale` before it.
    fn rewrite(&self, edge: Edge, stale: &[Slot], action: &mut Action) {
        let old = self.dfa.action(edge);
        action.reset(old.accept.filter(|_| self.accepts(edge)));
        if !old.moves.is_empty() {
            self.before_moves(edge, |useful| action.moves.push(useful));
            action.moves.reverse();
        }
        if action.accept.is_some() {
            let is_needed =
                |w: &&(Slot, Source)| w.1 != Source::Unset || stale.binary_search(&w.0).is_ok();
            let is_left = |slot: &&Slot| old.writes.binary_search_by_key(*slot, |w| w.0).is_err();
            action.writes.extend(old.writes.iter().filter(is_needed));
            action.writes.extend(stale.iter().filter(is_left).map(|&slot| (slot, Source::Unset)));
        }
    }
}

/// Numbers the remaining registers without gaps.
struct Names {
    new: Vec<Option<Register>>,
    count: usize,
}

impl Names {
    fn rename(&mut self, action: &mut Action) {
        let mut name = |register: &mut Register| {
            *register = *self.new[register.index()].get_or_insert_with(|| {
                self.count += 1;
                Register::new(self.count - 1)
            });
        };
        action.moves.iter_mut().for_each(|(to, _)| name(to));
        let sources = action.moves.iter_mut().map(|entry| &mut entry.1);
        for source in sources.chain(action.writes.iter_mut().map(|entry| &mut entry.1)) {
            if let Source::Register(register) = source {
                name(register);
            }
        }
    }
}
