//! Folds the non-ASCII characters of a pattern into a few *symbols*, so that `\w` takes two states
//! and not three hundred.
//!
//! Characters that no class or literal tells apart share a symbol, which is a continuation byte.
//! The folded pattern spells each non-ASCII character as any lead byte and then its symbol. Its DFA
//! reads the real text, except in the states that tell continuation bytes apart: there the code
//! decodes the character, takes the edge of its symbol and moves past it. Every other state treats
//! all continuation bytes alike, so it can read them as they come.
//!
//! In `\pL+é` there are two symbols: 0x80, say, for `é`, and 0x81 for the other letters beyond
//! ASCII. Then `é` becomes `[\xC2-\xF4]\x80`, and `\pL` becomes `[A-Za-z]|[\xC2-\xF4][\x80\x81]`.

use std::collections::BTreeSet;

use starlift_automata::dfa::Dfa;
use starlift_automata::{Node, StateId};
use starlift_runtime::ByteSet;
use starlift_runtime::aot::Symbols;
use starlift_runtime::aot::simulate::LEAD_BYTES;
use starlift_syntax::internal::{ByteRanges, CharSet, Class, Hir, HirKind};

use crate::SymbolTable;

const FIRST_SYMBOL: u8 = 0x80;
/// If no class has this many non-ASCII members, reading their bytes is smaller and faster.
const LARGE_CLASS: u32 = 64;

/// The non-ASCII characters of a pattern, by symbol.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    /// Disjoint sets, one for each symbol. Each class of the pattern has all of a cell or none of
    /// it.
    cells: Vec<CharSet>,
}

impl Alphabet {
    /// Returns `None` where folding would not pay, the pattern matches stray bytes, or it tells too many
    /// characters apart. The body of look-around is not folded, and reads the real bytes. An atomic group
    /// would have to read its own symbols that way, so it may have none.
    pub(crate) fn of(hirs: Vec<&Hir>) -> Option<Alphabet> {
        let beyond_ascii = CharSet::from_ranges([('\u{80}', char::MAX)]);
        let (mut sets, mut pending) = (BTreeSet::new(), hirs);
        while let Some(hir) = pending.pop() {
            pending.extend(hir.subs());
            match hir.kind() {
                HirKind::Atomic(body) if reads_beyond_ascii(body) => return None,
                HirKind::Class(class) => _ = sets.insert(class.to_chars()?.ranges().to_vec()),
                HirKind::Literal(bytes) => {
                    sets.extend(str::from_utf8(bytes).ok()?.chars().map(|c| vec![(c, c)]));
                }
                _ => {}
            }
        }
        // Each set splits every cell so far into the part inside it and the part outside, and what
        // it has beyond them all is a new cell. `[α-ω]` and then `[λж]` leave three: `λ`, the rest
        // of `[α-ω]`, and `ж`.
        let (mut cells, mut pays) = (Vec::<CharSet>::new(), false);
        for set in sets.into_iter().map(CharSet::from_ranges) {
            let set = set.intersection(&beyond_ascii);
            let len: u32 = set.ranges().iter().map(|&(a, b)| b as u32 - a as u32 + 1).sum();
            pays |= len >= LARGE_CLASS;
            let new = cells.iter().fold(set.clone(), |new, cell| new.difference(cell));
            let parts = cells.iter().flat_map(|c| [c.intersection(&set), c.difference(&set)]);
            cells = parts.chain([new]).filter(|cell| !cell.is_empty()).collect();
            if cells.len() > usize::from(Symbols::NONE - FIRST_SYMBOL) {
                return None;
            }
        }
        pays.then_some(Alphabet { cells })
    }

    /// The pattern over this alphabet.
    pub(crate) fn fold(&self, hir: &Hir) -> Hir {
        match hir.kind() {
            HirKind::Class(class) => self.class(&class.to_chars().expect("`of` has checked")),
            HirKind::Literal(bytes) if !bytes.is_ascii() => {
                let text = str::from_utf8(bytes).expect("`of` has checked");
                let class = |c| self.class(&CharSet::from_ranges([(c, c)]));
                Hir::concat(text.chars().map(class).collect())
            }
            _ => hir.map_subs(|sub| self.fold(sub)),
        }
    }

    fn class(&self, set: &CharSet) -> Hir {
        let bytes = |ranges: Vec<_>| Hir::class(Class::Bytes(ByteRanges::from_ranges(ranges)));
        let ascii = set.ranges().iter().take_while(|range| range.0.is_ascii());
        let ascii: Vec<_> = ascii.map(|&(a, b)| (a as u8, b.min('\x7f') as u8)).collect();
        // A cell is wholly inside the set or wholly outside, so its first character decides.
        let members = self.symbols().filter(|(_, cell)| set.contains(cell.ranges()[0].0));
        let symbols: Vec<_> = members.map(|(symbol, _)| (symbol, symbol)).collect();
        if symbols.is_empty() {
            return bytes(ascii);
        }
        let others = Hir::concat(vec![bytes(vec![LEAD_BYTES]), bytes(symbols)]);
        if ascii.is_empty() { others } else { Hir::alternation(vec![bytes(ascii), others]) }
    }

    fn symbols(&self) -> impl Iterator<Item = (u8, &CharSet)> {
        (FIRST_SYMBOL..).zip(&self.cells)
    }

    pub(crate) fn table(&self) -> SymbolTable {
        let mut ranges = Vec::new();
        for (symbol, cell) in self.symbols() {
            ranges.extend(cell.ranges().iter().map(|&(a, b)| (a as u32, b as u32, symbol)));
        }
        ranges.sort_unstable();
        // The table has only where each range begins. So each is followed by a gap with no symbol,
        // which is taken back if the next range begins right there.
        let mut firsts = vec![(0, Symbols::NONE)];
        for (first, last, symbol) in ranges {
            firsts.pop_if(|gap| gap.0 == first);
            firsts.extend([(first, symbol), (last + 1, Symbols::NONE)]);
        }
        SymbolTable::new(firsts)
    }
}

fn reads_beyond_ascii(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Literal(bytes) => !bytes.is_ascii(),
        HirKind::Class(_) => hir.max_len() != Some(1),
        _ => hir.subs().iter().any(reads_beyond_ascii),
    }
}

/// Whether this state of a folded pattern's DFA reads a symbol.
///
/// It does if some continuation byte has another edge than `Symbols::NONE`, which no class holds.
pub(crate) fn decodes(dfa: &Dfa, id: StateId) -> bool {
    let (classes, row) = (dfa.classes(), dfa.row(id));
    let edge = |byte: u8| row[classes.of_or_edge(Some(&byte)).index()];
    let none = edge(Symbols::NONE);
    dfa.node(id) == Node::Read && ByteSet::CONTINUATION.iter().any(|byte| edge(byte) != none)
}
