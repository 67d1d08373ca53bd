//! Many patterns at once, by their *atoms*: the literals that their matches must hold. One pass over a
//! text finds all atoms. That tells which rules are worth running ([`RuleIndex`]), or where a match of
//! any of them can start ([`literal_starts`]), without an automaton for all of them together.

mod extract;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use arrayvec::ArrayVec;
use starlift_runtime::literals::{FOLD, Lead, LiteralStarts, Literals};
use starlift_runtime::{ByteSet, Kernels};
use starlift_syntax::internal::{Parsed, unicode};

use self::extract::{Extractor, MAX_LEN, Purpose, folded_rate, odd_chars};

/// A rule waits for this many of its clauses. Its own prefilter is as good as a further one.
const MAX_CLAUSES: usize = 3;
/// Beside a rule's best clause, a common one would cost the pass more than it saves.
const RARE: f32 = 1e-4;
/// A filter has no more atoms than this. With more, its first stage passes nearly everything.
const MAX_FILTER_ATOMS: usize = 4_000;

/// The most bytes of text that an atom can stand for. A letter in an odd case takes three.
const LONGEST: usize = 3 * MAX_LEN;

/// A bit for each clause of a rule.
type Clauses = u8;

/// Tells which rules can match a text.
#[derive(Debug)]
pub struct RuleIndex {
    atoms: Literals,
    /// For each atom, the rules that it is in, with the clauses that it satisfies.
    uses: Vec<Box<[(u32, Clauses)]>>,
    /// For each rule, all its clauses.
    needed: Vec<Clauses>,
    /// If some rule has odd cases, the most bytes of text that an atom can stand for.
    odd_reach: Option<usize>,
    kernels: Kernels,
}

/// What one pass of a [`RuleIndex`] has seen.
#[derive(Debug, Default)]
pub struct Sightings {
    is_seen: Vec<bool>,
    satisfied: Vec<Clauses>,
    /// The atoms that have been seen, by which the rest is cleared.
    atoms: Vec<u32>,
}

fn odd_cases() -> impl Iterator<Item = Vec<u8>> {
    odd_chars().map(|c| c.to_string().bytes().map(|byte| byte | FOLD).collect())
}

/// Whether some byte of a folded atom could be part of an odd case.
fn holds_odd_case(atom: &[u8]) -> bool {
    !atom.is_ascii()
        && odd_cases().any(|odd| {
            atom.contains(&odd[0]) || atom.first().is_some_and(|byte| odd.contains(byte))
        })
}

/// The text within `reach` of `at`, with each odd case as its ASCII letter.
fn in_plain_cases(text: &[u8], at: usize, reach: usize) -> ArrayVec<u8, { 2 * LONGEST }> {
    let (mut rest, mut plain) =
        (&text[at.saturating_sub(reach)..text.len().min(at + reach)], ArrayVec::new());
    while let Some((&byte, after)) = rest.split_first() {
        let odd = |&(letter, odd): &(char, char)| {
            Some((letter as u8, rest.strip_prefix(odd.encode_utf8(&mut [0; 4]).as_bytes())?))
        };
        let letter =
            (!byte.is_ascii()).then(|| unicode::odd_cases().iter().find_map(odd)).flatten();
        let (byte, after) = letter.unwrap_or((byte, after));
        plain.push(byte);
        rest = after;
    }
    plain
}

impl RuleIndex {
    /// Each pattern is a rule.
    pub fn new(patterns: &[Parsed], kernels: Kernels) -> RuleIndex {
        let (mut uses, mut needed) =
            (Vec::<(Vec<u8>, _)>::new(), Vec::with_capacity(patterns.len()));
        let mut has_odd_cases = false;
        for (rule, parsed) in (0u32..).zip(patterns) {
            let (mut extractor, mut all) = (Extractor::new(Purpose::Presence), 0);
            let first = uses.len();
            for (index, clause) in
                extractor.clauses(&parsed.hir).into_iter().take(MAX_CLAUSES).enumerate()
            {
                if index == 0 || clause.cost < RARE {
                    uses.extend(
                        clause.atoms.into_iter().map(|atom| (atom.bytes, (rule, 1 << index))),
                    );
                    all |= 1 << index;
                }
            }
            has_odd_cases |= extractor.has_odd_cases;
            // One atom may have such a character as itself and another as its letter, which neither
            // reading of the text shows. Then the sight of one satisfies all of the rule's clauses.
            if extractor.has_odd_cases && uses[first..].iter().any(|(atom, _)| holds_odd_case(atom))
            {
                uses.extend(odd_cases().map(|bytes| (bytes, (rule, all))));
            }
            needed.push(all);
        }
        // A text may spell any atom with an odd case, which the atoms leave out. So those characters are looked
        // for too, as atoms that satisfy no clause.
        uses.extend(odd_cases().filter(|_| has_odd_cases).map(|bytes| (bytes, (0, 0))));
        uses.sort_unstable();
        let odd_reach = uses.iter().map(|(atom, _)| 3 * atom.len()).max().filter(|_| has_odd_cases);
        let same_atom = || uses.chunk_by(|a, b| a.0 == b.0);
        let atoms =
            Literals::new(&same_atom().map(|run| &run[0].0).collect::<Vec<_>>(), folded_rate);
        let uses = same_atom().map(|run| run.iter().map(|entry| entry.1).collect()).collect();
        RuleIndex { atoms, uses, needed, odd_reach, kernels }
    }

    /// Whether the rule has atoms. If not, it must be run on every text.
    pub fn covers(&self, rule: usize) -> bool {
        self.needed[rule] != 0
    }

    /// Calls `each` once with every covered rule that can match from `at` on, until it breaks.
    #[inline]
    pub fn candidates(
        &self,
        (text, at): (&[u8], usize),
        seen: &mut Sightings,
        mut each: impl FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        seen.is_seen.resize(self.uses.len(), false);
        seen.satisfied.resize(self.needed.len(), 0);
        // Only the first sight of an atom counts. It sets the bits of its clauses, and a rule is
        // reported at the moment when its last missing bit is set, which happens once.
        let mut sight = |atom: usize| {
            if std::mem::replace(&mut seen.is_seen[atom], true) {
                return ControlFlow::Continue(());
            }
            seen.atoms.push(atom as u32);
            self.uses[atom].iter().try_for_each(|&(rule, clauses)| {
                let (rule, needed) = (rule as usize, self.needed[rule as usize]);
                let before = seen.satisfied[rule];
                seen.satisfied[rule] |= clauses;
                if before != needed && before | clauses == needed {
                    each(rule)
                } else {
                    ControlFlow::Continue(())
                }
            })
        };
        let flow = self.atoms.scan(self.kernels, text, at..text.len(), |atom, start| {
            // An odd case sorts first among the uses of its bytes.
            if let Some(reach) = self.odd_reach
                && self.uses[atom][0] == (0, 0)
            {
                let plain = in_plain_cases(text, start, reach);
                self.atoms.scan(self.kernels, &plain, 0..plain.len(), |atom, _| sight(atom))?;
            }
            sight(atom)
        });
        // Undo only what this text has set, so that a short text does not pay for every rule.
        for atom in seen.atoms.drain(..) {
            seen.is_seen[atom as usize] = false;
            self.uses[atom as usize]
                .iter()
                .for_each(|&(rule, _)| seen.satisfied[rule as usize] = 0);
        }
        flow
    }
}

/// A filter by the atoms near the start of each pattern, if all have some.
pub(crate) fn literal_starts(patterns: &[Parsed]) -> Option<LiteralStarts> {
    let (mut extractor, mut atoms) = (Extractor::new(Purpose::Position), BTreeMap::new());
    for parsed in patterns {
        for atom in extractor.clauses(&parsed.hir).into_iter().next()?.atoms {
            // An atom that stands in several places gets a lead that covers them all.
            let (new, known): (_, &mut Lead) =
                (atom.before, atoms.entry(atom.bytes).or_insert(atom.before));
            *known = Lead {
                min: known.min.min(new.min),
                max: known.max.max(new.max),
                bytes: known.bytes | new.bytes,
            };
        }
        if atoms.len() > MAX_FILTER_ATOMS {
            return None;
        }
    }
    // Behind the likes of `.*` over all bytes, an atom says nothing of where its match starts.
    if atoms.values().any(|lead| lead.max == u32::MAX && lead.bytes == ByteSet::ALL) {
        return None;
    }
    if extractor.has_odd_cases {
        // An odd character may stand anywhere inside any atom, and hide it. So it becomes an atom
        // itself, with a lead that reaches back as far as that of any other.
        let furthest = atoms.values().map(|lead| lead.max).max()?.saturating_add(LONGEST as u32);
        // A real atom with the same bytes would lose its place among the unbounded leads.
        odd_cases().all(|bytes| !atoms.contains_key(&bytes)).then_some(())?;
        atoms.extend(
            odd_cases().map(|bytes| (bytes, Lead { min: 0, max: furthest, bytes: ByteSet::ALL })),
        );
    }
    let leads = atoms.values().copied().collect();
    let longest = if extractor.has_odd_cases { LONGEST } else { MAX_LEN };
    Some(LiteralStarts::new(
        Literals::new(&Vec::from_iter(atoms.into_keys()), folded_rate),
        leads,
        longest,
    ))
}
