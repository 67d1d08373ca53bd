//! Spells a pattern over an [`Alphabet`], for the back ends that have no state of their own kind for a symbol.
//!
//! The folded pattern has each non-ASCII character as any lead byte and then its symbol. Its DFA
//! reads the real text, except in the states that tell continuation bytes apart: there the code
//! decodes the character, takes the edge of its symbol and moves past it. Every other state treats
//! all continuation bytes alike, so it can read them as they come.

use starlift_automata::dfa::Dfa;
use starlift_automata::{Alphabet, Node, StateId};
use starlift_runtime::ByteSet;
use starlift_runtime::aot::Symbols;
use starlift_runtime::aot::simulate::LEAD_BYTES;
use starlift_syntax::internal::unicode::Surrogate;
use starlift_syntax::internal::{ByteRanges, CharSet, Class, Hir, HirKind};

use crate::SymbolTable;

/// The pattern over `alphabet`, which must be one for it.
pub(crate) fn fold(alphabet: &Alphabet, hir: &Hir) -> Hir {
    match hir.kind() {
        HirKind::Class(class) => {
            fold_class(alphabet, &class.to_chars().expect("it has no stray byte"))
        }
        HirKind::Literal(bytes) if !bytes.is_ascii() => {
            let text = str::from_utf8(bytes).expect("it has no stray byte");
            let class = |c| fold_class(alphabet, &CharSet::from_ranges([(c, c)]));
            Hir::concat(text.chars().map(class).collect())
        }
        _ => hir.map_subs(|sub| fold(alphabet, sub)),
    }
}

fn fold_class(alphabet: &Alphabet, set: &CharSet) -> Hir {
    let bytes = |ranges: Vec<_>| Hir::class(Class::Bytes(ByteRanges::from_ranges(ranges)));
    let ascii = set.ranges().iter().take_while(|range| range.0.is_ascii());
    let ascii: Vec<_> = ascii.map(|&(a, b)| (a as u8, b.min('\x7f') as u8)).collect();
    let symbols: Vec<_> = alphabet.symbols(set).ranges().collect();
    if symbols.is_empty() {
        return bytes(ascii);
    }
    let others = Hir::concat(vec![bytes(vec![LEAD_BYTES]), bytes(symbols)]);
    if ascii.is_empty() { others } else { Hir::alternation(vec![bytes(ascii), others]) }
}

pub(crate) fn table(alphabet: &Alphabet) -> SymbolTable {
    // Generated code decodes no surrogate, so their range may have any symbol.
    let mut ranges = alphabet.ranges();
    ranges.retain(|range| Surrogate::new(range.0).is_none());
    SymbolTable::new(ranges)
}

/// Whether this state of a folded pattern's DFA reads a symbol.
///
/// It does if some continuation byte has another edge than `Symbols::NONE`, which no class holds.
pub(crate) fn decodes(dfa: &Dfa, id: StateId) -> bool {
    let splits =
        |bytes: ByteSet| bytes.contains(Symbols::NONE) && !ByteSet::CONTINUATION.is_subset(bytes);
    dfa.node(id) == Node::Read && dfa.branches(id).iter().any(|branch| splits(branch.bytes))
}
