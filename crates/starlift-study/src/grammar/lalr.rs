//! The LALR(1) automaton: the states of LR(0), with look-ahead sets propagated over their items.
//!
//! An item is a production with a dot in it. Its look-ahead is the tokens that may follow that
//! production. Moving the dot hands the set on to an item of the next state. An item `a -> x • b y`
//! gives the items `b -> • ...` of its own state the first tokens of `y`, and if `y` can be empty,
//! its own set too. Sets only grow, so a list of pending items reaches the fixed point.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ops::Range;

use super::sets::{Derivations, TokenSet};
use super::{Grammar, NameId, ProductionId, Symbol, TokenId};
use crate::Error;

/// A few times what the largest programming languages need, and built in about a second.
const MAX_STATES: usize = 10_000;
const MAX_ITEMS: usize = 300_000;

/// A grammar and its automaton.
#[derive(Debug)]
pub struct Parser {
    pub(super) grammar: Grammar,
    pub(super) derivations: Derivations,
    pub(super) states: Vec<State>,
    /// The items of all states, one state after another.
    pub(super) items: Vec<Item>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StateId(pub(super) usize);

#[derive(Debug)]
pub(super) struct State {
    /// Its kernel in ascending order, and then the items that predict a name.
    pub(super) items: Range<usize>,
    pub(super) kernel_len: usize,
    pub(super) edges: BTreeMap<Symbol, StateId>,
    /// The tokens that it has an edge for, but by precedence does not shift.
    pub(super) barred: TokenSet,
    /// The items whose dot is at the end.
    pub(super) complete: Vec<usize>,
    /// The items `name -> • ...`, for each name that stands after a dot.
    pub(super) predictions: HashMap<NameId, Range<usize>>,
}

/// A production, and how many of its symbols have been read.
type Core = (ProductionId, usize);

#[derive(Debug)]
pub(super) struct Item {
    pub(super) state: StateId,
    pub(super) production: ProductionId,
    pub(super) dot: usize,
    pub(super) lookahead: TokenSet,
}

/// An entry of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Shift(StateId),
    Reduce(ProductionId),
}

impl Parser {
    /// Builds the automaton. It may have conflicts.
    pub fn new(grammar: Grammar) -> Result<Parser, Error> {
        let derivations = Derivations::of(&grammar);
        let mut parser = Parser { grammar, derivations, states: Vec::new(), items: Vec::new() };
        parser.build_states()?;
        parser.propagate();
        parser.apply_precedences();
        Ok(parser)
    }

    /// The symbols after the dot of `item`.
    pub(super) fn rest(&self, item: usize) -> &[Symbol] {
        &self.grammar.production(self.items[item].production).symbols[self.items[item].dot..]
    }

    /// The item that `item` becomes when its dot moves over the next symbol.
    pub(super) fn advanced(&self, item: usize) -> Option<usize> {
        let Item { state, production, dot, .. } = self.items[item];
        let next = &self.states[self.states[state.0].edges[self.rest(item).first()?].0];
        let kernel = &self.items[next.items.start..][..next.kernel_len];
        let place = kernel.binary_search_by_key(&(production, dot + 1), |i| (i.production, i.dot));
        Some(next.items.start + place.ok()?)
    }

    /// The items that `item` predicts in its own state.
    pub(super) fn predicted(&self, item: usize) -> Range<usize> {
        match self.rest(item).first() {
            Some(Symbol::Name(name)) => {
                self.states[self.items[item].state.0].predictions[name].clone()
            }
            _ => 0..0,
        }
    }

    /// A cell of the table. More than one action is a conflict, and the parser takes the first.
    pub(super) fn actions(&self, state: StateId, token: TokenId) -> impl Iterator<Item = Action> {
        let shift = self.shift(state, token).map(Action::Shift);
        let reduce = |item: usize| Action::Reduce(self.items[item].production);
        shift.into_iter().chain(self.reductions(state, token).map(reduce))
    }

    /// The items by which `state` reduces before `token`.
    pub(super) fn reductions(&self, state: StateId, token: TokenId) -> impl Iterator<Item = usize> {
        let complete = self.states[state.0].complete.iter().copied();
        complete.filter(move |&item| self.items[item].lookahead.contains(token))
    }

    /// Breadth first, so that states are numbered as textbooks number them.
    fn build_states(&mut self) -> Result<(), Error> {
        let start: Vec<Core> = vec![(ProductionId::START, 0)];
        let mut known = HashMap::from([(start.clone(), StateId(0))]);
        let mut pending = VecDeque::from([start]);
        while let Some(kernel) = pending.pop_front() {
            let mut state = self.close(&kernel);
            let (mut order, mut kernels) = (Vec::new(), HashMap::<Symbol, Vec<Core>>::new());
            for item in state.items.clone() {
                let Item { production, dot, .. } = self.items[item];
                let Some(&symbol) = self.rest(item).first() else {
                    state.complete.push(item);
                    continue;
                };
                let kernel = kernels.entry(symbol).or_default();
                order.extend(kernel.is_empty().then_some(symbol));
                kernel.push((production, dot + 1));
            }
            for symbol in order {
                let (mut kernel, new) =
                    (kernels.remove(&symbol).unwrap_or_default(), StateId(known.len()));
                kernel.sort_unstable();
                let target = known.entry(kernel).or_insert_with_key(|kernel| {
                    pending.push_back(kernel.clone());
                    new
                });
                state.edges.insert(symbol, *target);
            }
            self.states.push(state);
            if known.len() > MAX_STATES || self.items.len() > MAX_ITEMS {
                return Err(Error::new(format_args!(
                    "the grammar is too large: its automaton may have {MAX_STATES} states, with \
                     {MAX_ITEMS} items in all"
                )));
            }
        }
        Ok(())
    }

    /// Adds the items of the next state: `kernel`, and all that it predicts.
    fn close(&mut self, kernel: &[Core]) -> State {
        let (state, start) = (StateId(self.states.len()), self.items.len());
        let new =
            |(production, dot)| Item { state, production, dot, lookahead: TokenSet::default() };
        self.items.extend(kernel.iter().copied().map(new));
        let (mut predictions, mut item) = (HashMap::new(), start);
        while item < self.items.len() {
            if let Some(&Symbol::Name(name)) = self.rest(item).first() {
                predictions.entry(name).or_insert_with(|| {
                    let first = self.items.len();
                    self.items
                        .extend(self.grammar.alternatives[name.0].iter().map(|&id| new((id, 0))));
                    first..self.items.len()
                });
            }
            item += 1;
        }
        let (edges, barred, complete) = Default::default();
        State { items: start..item, kernel_len: kernel.len(), edges, barred, complete, predictions }
    }

    fn propagate(&mut self) {
        self.items[0].lookahead = TokenSet::of(self.grammar.end());
        let mut pending: VecDeque<usize> = (0..self.items.len()).collect();
        let mut is_pending = vec![true; self.items.len()];
        while let Some(item) = pending.pop_front() {
            is_pending[item] = false;
            let Some(advanced) = self.advanced(item) else { continue };
            let own = self.items[item].lookahead;
            let (mut follow, may_end) = self.derivations.first(&self.rest(item)[1..]);
            follow.absorb(if may_end { own } else { TokenSet::default() });
            for (targets, set) in [(advanced..advanced + 1, own), (self.predicted(item), follow)] {
                for target in targets {
                    // The predictions of one name all have one set, so the first speaks for them.
                    if !self.items[target].lookahead.absorb(set) {
                        break;
                    }
                    if !std::mem::replace(&mut is_pending[target], true) {
                        pending.push_back(target);
                    }
                }
            }
        }
    }
}
