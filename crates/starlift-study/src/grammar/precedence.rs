//! Settles shift/reduce conflicts by declarations such as `%left`, as yacc does.
//!
//! The token that could be shifted is compared with the production that could be reduced, which has the
//! precedence of its last token. The higher wins, and on one level the associativity decides. The loser
//! is struck from the table: a token from an item's look-ahead, or a shift from its state.

use std::cmp::Ordering;

use super::lalr::{Parser, StateId};
use super::sets::TokenSet;
use super::{Symbol, TokenId};

#[derive(Clone, Copy, Debug)]
pub struct Precedence {
    /// Higher for a later declaration.
    pub level: usize,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug)]
pub enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: `a < b < c` is an error.
    Neither,
    /// `%precedence`: the conflict stays.
    Unknown,
}

impl Parser {
    pub(super) fn apply_precedences(&mut self) {
        for state in 0..self.states.len() {
            let mut complete = self.states[state].complete.clone();
            complete.sort_by_key(|&item| self.items[item].production);
            for &item in &complete {
                let Some(own) = self.grammar.production(self.items[item].production).precedence
                else {
                    continue;
                };
                for token in self.items[item].lookahead.iter() {
                    let contested = self.shift(StateId(state), token);
                    let Some(other) = contested.and(self.grammar.precedences[token.0]) else {
                        continue;
                    };
                    let (shifts, losers) = match (other.level.cmp(&own.level), other.associativity)
                    {
                        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
                            (true, &[item][..])
                        }
                        (Ordering::Less, _) | (_, Associativity::Left) => (false, &[][..]),
                        (_, Associativity::Neither) => (false, &complete[..]),
                        (_, Associativity::Unknown) => continue,
                    };
                    losers.iter().for_each(|&loser| self.items[loser].lookahead.remove(token));
                    if !shifts {
                        self.states[state].barred.absorb(TokenSet::of(token));
                    }
                }
            }
        }
    }

    /// Where `state` goes by shifting `token`, unless a precedence bars that.
    pub(super) fn shift(&self, state: StateId, token: TokenId) -> Option<StateId> {
        let state = &self.states[state.0];
        state.edges.get(&Symbol::Token(token)).copied().filter(|_| !state.barred.contains(token))
    }

    /// The edges of `state` that no precedence bars.
    pub(super) fn edges(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> {
        let state = &self.states[state.0];
        let is_barred =
            |symbol| matches!(symbol, Symbol::Token(token) if state.barred.contains(token));
        state.edges.iter().map(|(&symbol, &to)| (symbol, to)).filter(move |edge| !is_barred(edge.0))
    }
}
