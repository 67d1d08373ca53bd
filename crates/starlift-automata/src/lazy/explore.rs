//! Builds edges that no text has taken yet, so that the DFA can be compiled: a few more around those that
//! texts have taken, or all.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use starlift_runtime::ByteSet;

use super::LazyDfa;
use super::cache::{Cache, Entry, Row};
use crate::dfa::{Budget, Dfa, OverBudget};
use crate::nfa::Nfa;
use crate::{Column, Node, StateId};

/// Which edges a lazy DFA had built. Each thread has a DFA of its own, and this tells it the states that
/// another has compiled. Clones share it.
#[derive(Clone, Debug)]
pub struct Visits {
    /// Names the table that it was taken from.
    epoch: usize,
    start: StateId,
    /// In the order of their states.
    spans: Arc<[Span]>,
}

/// Neighboring columns of one state that have the same edge.
#[derive(Clone, Copy, Debug)]
struct Span {
    from: StateId,
    first: u16,
    last: u16,
    target: Option<StateId>,
}

impl LazyDfa {
    /// Completes the states that have any edge, and up to `spare` more, nearest first. A state that reads
    /// gets its edges on `bytes`. Returns how many spare states that took.
    ///
    /// The table is not emptied meanwhile, so it may end up over its size limit. After an error, what has
    /// been built is still a partial DFA.
    pub fn spread(
        &mut self,
        nfa: &Nfa,
        bytes: ByteSet,
        spare: usize,
        budget: Budget,
    ) -> Result<usize, OverBudget> {
        self.cache.exploring(budget, |cache, until| {
            cache.spread(nfa, bytes, spare, Limits { budget, until })
        })
    }

    /// Builds the edges that the DFA of `visits` had.
    pub fn revisit(
        &mut self,
        nfa: &Nfa,
        visits: &Visits,
        budget: Budget,
    ) -> Result<(), OverBudget> {
        if visits.epoch == self.cache.epoch() {
            return Ok(());
        }
        self.cache.exploring(budget, |cache, until| {
            let mut pending = vec![(visits.start, cache.first_state(nfa).0)];
            let mut seen = FxHashSet::default();
            while let Some((id, row)) = pending.pop() {
                let own = &visits.spans[visits.spans.partition_point(|span| span.from < id)..];
                for &Span { first, last, target, .. } in own.iter().take_while(|it| it.from == id) {
                    for column in first..=last {
                        let entry = cache.within(
                            &Limits { budget, until },
                            nfa,
                            row,
                            Column(column.into()),
                        )?;
                        pending.extend(
                            target
                                .filter(|&next| !entry.stops() && seen.insert(next))
                                .map(|next| (next, entry.row())),
                        );
                    }
                }
            }
            Ok(())
        })
    }

    /// The edges that are in the table, unless there is none.
    pub fn visits(&self) -> Option<Visits> {
        let (cache, mut spans) = (&self.cache, Vec::with_capacity(4 * self.state_count()));
        for id in (0..cache.state_count()).map(StateId::new) {
            let mut first = 0;
            for run in cache.entries(cache.row(id)).chunk_by(|a, b| a == b) {
                let (entry, last) = (run[0], first + run.len() as u16 - 1);
                if entry != Entry::UNBUILT {
                    let target = (!entry.stops()).then(|| cache.id(entry.row()));
                    spans.push(Span { from: id, first, last, target });
                }
                first = last + 1;
            }
        }
        Some(Visits {
            epoch: cache.epoch(),
            start: cache.id(cache.known_start()?.0),
            spans: spans.into(),
        })
    }
}

/// A budget, and the work at which it is spent.
#[derive(Clone, Copy)]
struct Limits {
    budget: Budget,
    until: usize,
}

impl Cache {
    fn spread(
        &mut self,
        nfa: &Nfa,
        bytes: ByteSet,
        spare: usize,
        limits: Limits,
    ) -> Result<usize, OverBudget> {
        let classes = nfa.classes();
        let columns = |bytes| classes.spans(bytes).flatten().map(Column).collect::<Vec<_>>();
        let reading: Vec<Column> = columns(bytes).into_iter().chain([classes.edge()]).collect();
        let start = self.first_state(nfa).0;
        let (mut queue, mut is_queued) = (Vec::with_capacity(self.state_count()), Vec::new());
        let (mut next, mut done, mut taken) = (Some(start), 0, 0);
        while let Some(row) = next {
            let is_known =
                row == start || self.entries(row).iter().any(|&entry| entry != Entry::UNBUILT);
            if is_known || taken < spare {
                taken += usize::from(!is_known);
                if done >= limits.budget.states {
                    return Err(OverBudget::States(limits.budget.states));
                }
                let node = self.key(row).node();
                let own = match (node, node.outcomes()) {
                    (Node::Read, _) => &reading,
                    (Node::Symbol, _) => &columns(ByteSet::CONTINUATION),
                    (_, None) => &classes.columns().collect(),
                    (_, Some(count)) => &(0..count).map(Column).collect(),
                };
                for &column in own {
                    self.within(&limits, nfa, row, column)?;
                }
                is_queued.resize(self.state_count(), false);
                for run in self.entries(row).chunk_by(|a, b| a == b).filter(|run| !run[0].stops()) {
                    let to = run[0].row();
                    if to != start && !std::mem::replace(&mut is_queued[self.id(to).index()], true)
                    {
                        queue.push(to);
                    }
                }
            }
            (next, done) = (queue.get(done).copied(), done + 1);
        }
        Ok(taken)
    }

    /// An edge, which is built if the budget allows it.
    #[inline(always)]
    fn within(
        &mut self,
        limits: &Limits,
        nfa: &Nfa,
        row: Row,
        column: Column,
    ) -> Result<Entry, OverBudget> {
        match self.table()[row.edge(column)] {
            Entry::UNBUILT => self.check(limits).map(|()| self.follow(nfa, row, column).1),
            entry => Ok(entry),
        }
    }

    fn check(&self, &Limits { budget, until }: &Limits) -> Result<(), OverBudget> {
        if self.is_full() {
            Err(OverBudget::Bytes(budget.bytes))
        } else if self.work > until {
            Err(OverBudget::Work(budget.work))
        } else if self.register_count() > Dfa::MAX_REGISTERS {
            Err(OverBudget::Registers)
        } else {
            Ok(())
        }
    }
}
