//! A long list of keywords as a table, in the format of `starlift_runtime::aot::v1::Dictionary`.
//!
//! The 800 keywords of SQL are some 6,000 states. As code they would take a compiler minutes, and crowd the
//! other tokens out of the caches. So they leave the automaton, and a lexer takes the better of two matches:
//! that of its code, and that of this table.
//!
//! The table is the keywords' DFA, packed by row displacement as in lex and yacc. Each state has a *base*
//! of its own, and its edge on a class of bytes is the cell at `base + class`. Rows fill each other's gaps,
//! so a cell names its class: one that names another belongs to another base, and there is no such edge.

use std::collections::{BTreeMap, HashSet};

use starlift_automata::StateId;
use starlift_automata::dfa::{Dfa, Target};
use starlift_syntax::internal::{Hir, HirKind, Parsed};

use super::lookups::{SMALL_CLASS, spellings};
use super::{Keywords, Role, Rule};

/// Up to this many letters that the perfect hash cannot take stay in the code, which is faster. That is
/// more than the keywords of any usual programming language have.
const MAX_LETTERS_IN_CODE: usize = 400;

/// The keywords that a table reads.
#[derive(Clone, Debug)]
pub struct Dictionary {
    /// The class of each byte.
    pub classes: [u8; 256],
    /// The base of the start.
    pub start: u16,
    /// Each cell has its class, the base of its target, and the rule that the target accepts. There is
    /// one for every base and class.
    pub cells: Vec<[u16; 3]>,
}

impl Dictionary {
    /// In a cell, no class or no rule.
    pub const NONE: u16 = u16::MAX;

    /// Which rules are to be in the table. Mostly none is.
    pub(super) fn members(rules: &[Rule], parsed: &[Parsed]) -> Vec<bool> {
        let size = |(rule, parsed): (&Rule, &Parsed)| {
            let is_word = rule.role == Role::Token && parsed.hir.min_len() > Some(1);
            letters(&parsed.hir).filter(|&count| is_word && count > 0)
        };
        let sizes: Vec<_> = rules.iter().zip(parsed).map(size).collect();
        let mut room = Keywords::MAX_COUNT;
        let mut is_hashed = |hir| {
            let left = spellings(hir).and_then(|all| room.checked_sub(all.len()));
            left.inspect(|&left| room = left).is_some()
        };
        let in_code = sizes
            .iter()
            .zip(parsed)
            .filter_map(|(size, word)| size.filter(|_| !is_hashed(&word.hir)));
        let is_needed = in_code.sum::<usize>() > MAX_LETTERS_IN_CODE;
        sizes.iter().map(|size| is_needed && size.is_some()).collect()
    }

    /// `dfa` reads bytes and has no assertions. `None` if its bases outgrow a `u16`.
    pub(super) fn new(dfa: &Dfa) -> Option<Dictionary> {
        // Bytes with the same edges throughout are one class.
        let mut edges = vec![Vec::<(StateId, StateId)>::new(); 256];
        for from in dfa.ids() {
            for (bytes, edge) in dfa.byte_edges(from) {
                let Target::State(to) = edge.target else { continue };
                bytes.iter().for_each(|byte| edges[usize::from(byte)].push((from, to)));
            }
        }
        let (mut numbers, mut rows) = (BTreeMap::new(), vec![Vec::new(); dfa.state_count()]);
        let classes = std::array::from_fn(|byte| {
            let class = numbers.len();
            *numbers.entry(&edges[byte]).or_insert_with(|| {
                edges[byte].iter().for_each(|&(from, to)| rows[from.index()].push((class, to)));
                class as u8
            })
        });

        let bases = displace(&rows)?;
        let mut cells = vec![[Self::NONE; 3]; usize::from(*bases.iter().max()?) + numbers.len()];
        for (row, &base) in rows.iter().zip(&bases) {
            for &(class, to) in row {
                let rule = dfa.action(dfa.at_edge(to)).accept.map(|rule| rule.index() as u16);
                cells[usize::from(base) + class] =
                    [class as u16, bases[to.index()], rule.unwrap_or(Self::NONE)];
            }
        }
        Some(Dictionary { classes, start: bases[Dfa::START.index()], cells })
    }
}

/// Gives each row the first base at which its cells are free. The empty rows share 0.
fn displace(rows: &[Vec<(usize, StateId)>]) -> Option<Vec<u16>> {
    /// A gap this far behind the latest base is given up, so that the search stays short.
    const REACH: usize = 64;
    let (mut used, mut filled, mut highest) = (HashSet::new(), HashSet::new(), 0_usize);
    let place = |row: &Vec<(usize, StateId)>| {
        if row.is_empty() {
            return Some(0);
        }
        let fits = |base: &usize| {
            !used.contains(base) && row.iter().all(|edge| !filled.contains(&(base + edge.0)))
        };
        let base = (1 + highest.saturating_sub(REACH)..).find(fits)?;
        used.insert(base);
        filled.extend(row.iter().map(|edge| base + edge.0));
        highest = highest.max(base);
        u16::try_from(base).ok()
    };
    rows.iter().map(place).collect()
}

/// How many letters and digits a list of words has. `None` for any other pattern.
fn letters(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Literal(bytes) => {
            Some(bytes.iter().filter(|b| b.is_ascii_alphanumeric() || !b.is_ascii()).count())
        }
        HirKind::Class(class) => {
            let chars: Vec<_> = class.to_chars()?.chars().take(SMALL_CLASS + 1).collect();
            (chars.len() <= SMALL_CLASS).then(|| chars.iter().any(|c| c.is_alphanumeric()).into())
        }
        HirKind::Repeat(repeat) if repeat.max != Some(1) => None,
        HirKind::Look(_) | HirKind::Around(_) | HirKind::Atomic(_) => None,
        _ => hir.subs().iter().map(letters).sum(),
    }
}
