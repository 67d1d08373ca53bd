//! Cells of the table with two actions, each with a shortest input that reaches it.
//!
//! The input is a shortest path over the items, by Dijkstra's algorithm: moving a dot costs the
//! length of a shortest text of that symbol, and predicting a name is free. A state of LALR(1) has
//! merged the look-aheads of all ways to it, so a path also remembers whether the token in question
//! can really follow the production that it is in.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashSet};
use std::fmt::Write;

use super::lalr::{Parser, StateId};
use super::{ProductionId, Symbol, TokenId};

/// One mistake mostly causes many conflicts, and each takes a search to explain.
const MAX_REPORTED: usize = 5;
/// A shortest text can be exponentially long.
const MAX_SHOWN_TOKENS: usize = 100;

/// An item, and whether the token can follow its production.
type Node = (usize, bool);

impl Parser {
    /// A report on the reduce/reduce conflicts, if there are any. The grammar then parses nothing.
    pub fn conflicts(&self) -> Option<String> {
        let cells = self.cells(|state, token| self.reductions(state, token).nth(1).is_some());
        self.report(&cells, |count| format!("the grammar is not LALR(1): it has {count}"))
    }

    /// A report on the shift/reduce conflicts that no declaration settles, unless they are expected.
    pub fn shifted(&self) -> Option<String> {
        let cells = self.cells(|state, token| {
            self.shift(state, token).is_some() && self.reductions(state, token).count() == 1
        });
        let is_expected = self.grammar.expected_conflicts == Some(cells.len());
        self.report(if is_expected { &[] } else { &cells }, |count| {
            format!("the parser shifts in {count}, as yacc does; `%left`, `%right` and `%nonassoc` choose otherwise")
        })
    }

    /// The cells that are `wanted`, in the states that no precedence has cut off.
    fn cells(&self, wanted: impl Fn(StateId, TokenId) -> bool) -> Vec<(StateId, TokenId)> {
        let (mut reached, mut pending) = (BTreeSet::from([StateId(0)]), vec![StateId(0)]);
        while let Some(state) = pending.pop() {
            pending.extend(self.edges(state).map(|edge| edge.1).filter(|&to| reached.insert(to)));
        }
        let row = |state| (0..=self.grammar.end().0).map(move |token| (state, TokenId(token)));
        reached.into_iter().flat_map(row).filter(|&(state, token)| wanted(state, token)).collect()
    }

    fn report(
        &self,
        cells: &[(StateId, TokenId)],
        heading: impl Fn(&str) -> String,
    ) -> Option<String> {
        let mut report = match cells.len() {
            0 => return None,
            1 => heading("1 conflict"),
            count => heading(&format!("{count} conflicts")),
        } + "\n";
        for &(state, token) in cells.iter().take(MAX_REPORTED) {
            report += &self.explain(state, token);
        }
        if cells.len() > MAX_REPORTED {
            _ = writeln!(report, "\n{} more are marked in the table", cells.len() - MAX_REPORTED);
        }
        Some(report)
    }

    fn explain(&self, state: StateId, token: TokenId) -> String {
        let shifts = |&item: &usize| self.rest(item).first() == Some(&Symbol::Token(token));
        let shift = self.states[state.0].items.clone().find(shifts);
        let shift = shift.filter(|_| self.reductions(state, token).count() == 1);
        let items: Vec<_> =
            shift.into_iter().chain(self.reductions(state, token)).take(2).collect();
        let (kind, lookahead) =
            (if shift.is_some() { "shift" } else { "reduce" }, &self.grammar.tokens[token.0]);
        let mut text =
            format!("\n{kind}/reduce conflict in state {}, before {lookahead}\n", state.0);
        for &index in &items {
            let item = &self.items[index];
            let action = match item.production {
                _ if Some(index) == shift => "shift ",
                ProductionId::START => "accept",
                _ => "reduce",
            };
            let (spelled, line) = (
                self.grammar.spell_production(item.production, Some(item.dot)),
                self.grammar.production(item.production).line,
            );
            _ = writeln!(text, "  {action}  {spelled}  (line {line})");
        }
        let is_goal =
            |(item, follows): Node| Some(item) == shift || follows && items.contains(&item);
        let read = self.shortest_text(self.shortest_path(token, is_goal));
        text + &format!("  input   {read}• {lookahead}\n")
    }

    /// The symbols that a cheapest path to a goal reads, last first.
    fn shortest_path(&self, token: TokenId, is_goal: impl Fn(Node) -> bool) -> Vec<Symbol> {
        let index = |(item, follows): Node| 2 * item + usize::from(follows);
        let start = (0, token == self.grammar.end());
        let mut sources: Vec<Option<Node>> = vec![None; 2 * self.items.len()];
        let (mut queue, mut predicted) =
            (BinaryHeap::from([Reverse((0, start, start))]), HashSet::new());
        let mut node = loop {
            let Reverse((cost, node, source)) =
                queue.pop().expect("a look-ahead comes from a path");
            if sources[index(node)].is_some() {
                continue;
            }
            sources[index(node)] = Some(source);
            if is_goal(node) {
                break node;
            }
            let (item, follows) = node;
            let (Some(advanced), [symbol, rest @ ..]) = (self.advanced(item), self.rest(item))
            else {
                continue;
            };
            let len = self.derivations.len(*symbol).expect("every name has a text");
            queue.push(Reverse((len.saturating_add(cost), (advanced, follows), node)));
            let (first, may_end) = self.derivations.first(rest);
            let follows = first.contains(token) || may_end && follows;
            if predicted.insert((self.predicted(item), follows)) {
                queue.extend(
                    self.predicted(item).map(|next| Reverse((cost, (next, follows), node))),
                );
            }
        };
        let mut symbols = Vec::new();
        while let Some(source) = sources[index(node)].filter(|_| node != start) {
            symbols.extend((self.items[node.0].dot > 0).then(|| self.rest(source.0)[0]));
            node = source;
        }
        symbols
    }

    /// The tokens of a shortest text for `pending`, whose first symbol is last. Each ends in a space.
    fn shortest_text(&self, mut pending: Vec<Symbol>) -> String {
        let mut tokens = Vec::new();
        while let Some(symbol) = pending.pop() {
            match symbol {
                _ if self.derivations.len(symbol) == Some(0) => {}
                Symbol::Token(_) if tokens.len() == MAX_SHOWN_TOKENS => {
                    return tokens.concat() + "... ";
                }
                Symbol::Token(_) => tokens.push(format!("{} ", self.grammar.spell(symbol))),
                Symbol::Name(name) => {
                    let production =
                        self.derivations.shortest(name).expect("every name has a text");
                    pending.extend(self.grammar.production(production).symbols.iter().rev());
                }
            }
        }
        tokens.concat()
    }
}
