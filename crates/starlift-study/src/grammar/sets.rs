//! What each name can derive: its first tokens, and a shortest text. Both are found by applying
//! every production until nothing changes.

use super::{Grammar, NameId, ProductionId, Symbol, TokenId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct TokenSet([u64; 8]);

impl TokenSet {
    pub(super) const CAPACITY: usize = 512;

    pub(super) fn of(token: TokenId) -> TokenSet {
        let mut set = TokenSet::default();
        set.0[token.0 / 64] = 1 << (token.0 % 64);
        set
    }

    pub(super) fn contains(&self, token: TokenId) -> bool {
        self.0[token.0 / 64] >> (token.0 % 64) & 1 != 0
    }

    pub(super) fn remove(&mut self, token: TokenId) {
        self.0[token.0 / 64] &= !(1 << (token.0 % 64));
    }

    /// Returns whether the set has grown.
    pub(super) fn absorb(&mut self, other: TokenSet) -> bool {
        let before = *self;
        self.0.iter_mut().zip(other.0).for_each(|(word, other)| *word |= other);
        *self != before
    }

    pub(super) fn iter(self) -> impl Iterator<Item = TokenId> {
        let words = (0..self.0.len()).filter(move |&word| self.0[word] != 0);
        let all = words.flat_map(|word| 64 * word..64 * (word + 1)).map(TokenId);
        all.filter(move |&token| self.contains(token))
    }
}

#[derive(Debug)]
pub(super) struct Derivations {
    first: Vec<TokenSet>,
    /// The tokens in a shortest text, and the production with which that begins.
    shortest: Vec<Option<(u64, ProductionId)>>,
}

impl Derivations {
    pub(super) fn of(grammar: &Grammar) -> Derivations {
        let count = grammar.names.len();
        let mut this =
            Derivations { first: vec![TokenSet::default(); count], shortest: vec![None; count] };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            // Rules mostly use those below them.
            for (index, production) in grammar.productions.iter().enumerate().rev() {
                let (name, (first, _)) = (production.name.0, this.first(&production.symbols));
                changed |= this.first[name].absorb(first);
                let mut lens = production.symbols.iter().map(|&symbol| this.len(symbol));
                if let Some(len) = lens.try_fold(0, |sum: u64, len| Some(sum.saturating_add(len?)))
                    && this.shortest[name].is_none_or(|best| len < best.0)
                {
                    (this.shortest[name], changed) = (Some((len, ProductionId(index))), true);
                }
            }
        }
        this
    }

    /// The tokens with which `symbols` can begin, and whether they can be empty.
    pub(super) fn first(&self, symbols: &[Symbol]) -> (TokenSet, bool) {
        let mut set = TokenSet::default();
        let is_empty = symbols.iter().all(|&symbol| {
            set.absorb(match symbol {
                Symbol::Token(token) => TokenSet::of(token),
                Symbol::Name(name) => self.first[name.0],
            });
            self.len(symbol) == Some(0)
        });
        (set, is_empty)
    }

    /// The number of tokens in a shortest text of `symbol`, if it has any.
    pub(super) fn len(&self, symbol: Symbol) -> Option<u64> {
        match symbol {
            Symbol::Token(_) => Some(1),
            Symbol::Name(name) => self.shortest[name.0].map(|best| best.0),
        }
    }

    /// The production with which a shortest text of `name` is derived.
    pub(super) fn shortest(&self, name: NameId) -> Option<ProductionId> {
        self.shortest[name.0].map(|best| best.1)
    }
}
