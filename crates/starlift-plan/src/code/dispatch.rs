//! Shapes the choice of an edge: tests in order of likelihood, then a jump table if many remain.

use starlift_automata::dfa::{Dfa, Edge};
use starlift_automata::{Peek, StateId};
use starlift_runtime::ByteSet;

use super::profile::Profile;
use super::{Dispatch, Jump, Rest, Test};

/// Up to this many edges, a row of tests beats a jump table's two loads and indirect branch.
const MAX_TESTED: usize = 4;
/// An edge with this share of what remains is tested before a jump table.
const DOMINANT: f64 = 0.6;

pub(super) fn plan(dfa: &Dfa, id: StateId, profile: &Profile, tables: &mut Tables) -> Dispatch {
    let jump = |edge: Edge| Jump::new(dfa, id, edge);
    let Some((what, offset)) = dfa.node(id).peek() else {
        return Dispatch::Always(jump(Edge::EXIT));
    };
    if what != Peek::Byte {
        let jumps = [0, 1, 2].map(|answer| jump(dfa.branches(id)[answer].edge));
        return Dispatch::Word { behind: what == Peek::WordBefore, offset, jumps };
    }
    let (edges, at_edge) = (profile.edges(id), jump(dfa.at_edge(id)));
    if edges.len() == 1 && jump(edges[0].1) == at_edge {
        return Dispatch::Always(at_edge);
    }
    // Peel edges off the front, heaviest first, each as a test. This ends when one edge is left,
    // which needs no test, or when many are left and none dominates, which calls for a jump table.
    // `decided` holds the bytes that earlier tests have taken away.
    let (mut tests, mut decided, mut left) = (Vec::new(), ByteSet::EMPTY, edges);
    while let [(bytes, edge, weight), others @ ..] = left {
        let total: f64 = left.iter().map(|edge| edge.2).sum();
        let dominates = *weight >= DOMINANT * total && tests.len() < MAX_TESTED - 1;
        if others.is_empty() || left.len() > MAX_TESTED && !dominates {
            break;
        }
        // Of the last two, either may be tested, and a range needs no load.
        if let [(last_bytes, last, _)] = others
            && range(*bytes, decided).is_none()
            && let Some(test) = range(*last_bytes, decided)
        {
            tests.push((test, jump(*last)));
            left = &left[..1];
            break;
        }
        tests.push((tables.test(*bytes, decided), jump(*edge)));
        (decided, left) = (decided | *bytes, others);
    }
    let rest = if let [(_, edge, _)] = left {
        Rest::Jump(jump(*edge))
    } else {
        let mut table = [0; 256];
        for (index, (bytes, ..)) in left.iter().enumerate() {
            bytes
                .ranges()
                .for_each(|(first, last)| table[first.into()..=last.into()].fill(index as u8));
        }
        Rest::Switch { table: tables.add(table), jumps: left.iter().map(|e| jump(e.1)).collect() }
    };
    Dispatch::Byte { offset, at_edge, tests, rest }
}

/// A range test that passes `bytes`, and besides them only some of `decided`.
///
/// Bytes in `decided` never reach the test, so they may fill its gaps: once `m` is decided,
/// `[a-ln-z]` is the range from `a` to `z`. The second try ignores the bit of ASCII case, which
/// makes `[A-Za-z]` one range too.
fn range(bytes: ByteSet, decided: ByteSet) -> Option<Test> {
    /// In each word of a set, the bytes that have the bit of case.
    const WITH_BIT: u64 = !0 << 32;
    let allowed = bytes | decided;
    let (first, last) = (bytes.first()?, bytes.last()?);
    if ByteSet::range(first, last).is_subset(allowed) {
        return Some(Test::Range { ignored: 0, first, last });
    }
    let folded = ByteSet::from_bits(bytes.bits().map(|word| (word | word << 32) & WITH_BIT));
    let (first, last) = (folded.first()?, folded.last()?);
    let passing = ByteSet::range(first, last).bits().map(|word| word & WITH_BIT | word >> 32);
    ByteSet::from_bits(passing).is_subset(allowed).then_some(Test::Range {
        ignored: 0x20,
        first,
        last,
    })
}

/// The byte-indexed tables of a plan. Eight sets share one.
#[derive(Default)]
pub(super) struct Tables {
    tables: Vec<[u8; 256]>,
    sets: Vec<(ByteSet, Test)>,
    switches: Vec<usize>,
}

impl Tables {
    /// The cheapest test for `bytes`, given that the byte is not in `decided`.
    pub(super) fn test(&mut self, bytes: ByteSet, decided: ByteSet) -> Test {
        // An earlier set will do if it differs only by decided bytes. A new one takes the next bit
        // of the latest table of sets, or the first bit of a new table.
        let known = || self.sets.iter().find(|(set, _)| *set - decided == bytes).map(|set| set.1);
        range(bytes, decided).or_else(known).unwrap_or_else(|| {
            let (table, mask) = match self.sets.last() {
                Some(&(_, Test::Bit { table, mask })) if mask < 0x80 => (table, mask << 1),
                _ => {
                    self.tables.push([0; 256]);
                    (self.tables.len() - 1, 1)
                }
            };
            for (first, last) in bytes.ranges() {
                self.tables[table][first.into()..=last.into()]
                    .iter_mut()
                    .for_each(|bits| *bits |= mask);
            }
            self.sets.push((bytes, Test::Bit { table, mask }));
            Test::Bit { table, mask }
        })
    }

    fn add(&mut self, table: [u8; 256]) -> usize {
        let known = self.switches.iter().copied().find(|&index| self.tables[index] == table);
        known.unwrap_or_else(|| {
            self.switches.push(self.tables.len());
            self.tables.push(table);
            self.tables.len() - 1
        })
    }

    /// Adds a word for each byte, as eight tables in a row.
    pub(super) fn add_words(&mut self, words: [u64; 256]) -> usize {
        let first = self.tables.len();
        self.tables.extend(words.map(u64::to_le_bytes).as_flattened().as_chunks().0);
        first
    }

    pub(super) fn finish(self) -> Vec<[u8; 256]> {
        self.tables
    }
}
