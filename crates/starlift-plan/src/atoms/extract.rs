//! The literals that every match of a pattern must hold.
//!
//! Bottom-up, each node yields either the *exact* set of strings that it matches, while that is small,
//! or some *clauses*: sets of strings of which a match must hold one. A sequence multiplies exact sets
//! for as long as the product stays small, and then closes it as a clause. An alternation unites one
//! clause of each branch. So `(?:Opera|OPR)/(\d+) on \w+` has the clauses {`opera/`, `opr/`} and
//! {` on `}. The method is that of RE2's prefilter, and the strings are its *atoms*.

use starlift_runtime::ByteSet;
use starlift_runtime::literals::{FOLD, Lead, MIN_LEN};
use starlift_syntax::internal::unicode::odd_cases;
use starlift_syntax::internal::{Class, Hir, HirKind};

use crate::prefilter::{alphabet, byte_rate, rate};

/// A product of exact sets stops at this size, and a union at the next.
const MAX_PRODUCT: usize = 16;
const MAX_UNION: usize = 64;
/// A class with more members than this, case aside, ends a string.
const MAX_MEMBERS: usize = 4;
/// A longer list of alternatives is better left to its own trie.
const MAX_BRANCHES: usize = 4_000;
/// A longer atom would be no rarer.
pub(super) const MAX_LEN: usize = 24;
/// Nothing is taken from deeper than this, which bounds the stack.
const MAX_DEPTH: usize = 16;
/// A clause that passes more of all positions than this is no help.
const USEFUL: f32 = 0.008;
/// To tell where a match starts, an atom must lie within this many bytes of that start.
const MAX_LEAD: u32 = 512;
/// Or its distance may have no bound, if the bytes before it come in runs that are expected to be
/// shorter than this. The search looks back over such a run, as for `\d+ Hz`.
const MAX_RUN: f32 = 16.0;
/// Bytes of a word go together far more often than their shares suggest. So each byte after the
/// first is taken to be this many times as likely as it is alone.
const TOGETHER: f32 = 2.5;
/// A cap on that raised share, so that even a common byte makes an atom rarer.
const MAX_SHARE: f32 = 0.3;
/// The least chance that a byte ends a run. It keeps the expected length finite for a run of any
/// bytes.
const MIN_STOP_CHANCE: f32 = 1e-4;
/// However long, a word that someone wrote a pattern for is about this common.
const RAREST: f32 = 1e-7;

/// The cases of ASCII letters that are not ASCII. Spelling them out would double the atoms of a
/// caseless pattern for each `s` and `k`. They are left out, and looked for by themselves.
pub(super) fn odd_chars() -> impl ExactSizeIterator<Item = char> {
    odd_cases().iter().map(|pair| pair.1)
}

/// The share of a text that a folded byte makes up. It stands for both cases.
pub(super) fn folded_rate(byte: u8) -> f32 {
    byte_rate(byte) + byte_rate(byte & !FOLD)
}

/// A string in every match that takes some way, with its folded bytes.
#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub(super) bytes: Vec<u8>,
    pub(super) before: Lead,
}

/// Atoms, of which every match holds one.
#[derive(Clone, Debug)]
pub(super) struct Clause {
    pub(super) atoms: Vec<Atom>,
    /// Lower is better.
    pub(super) cost: f32,
}

/// What clauses are wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To tell whether there can be a match.
    Presence,
    /// To tell where one can start.
    Position,
}

enum Info {
    Exact(Vec<Vec<u8>>),
    Clauses(Vec<Clause>),
}

pub(super) struct Extractor {
    purpose: Purpose,
    /// Whether one of [`odd_chars`] has been left out.
    pub(super) has_odd_cases: bool,
}

impl Extractor {
    pub(super) fn new(purpose: Purpose) -> Extractor {
        Extractor { purpose, has_odd_cases: false }
    }

    /// The useful clauses of a pattern, best first.
    pub(super) fn clauses(&mut self, hir: &Hir) -> Vec<Clause> {
        let mut clauses = self.clauses_of(hir, Lead::default(), 0);
        clauses.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        clauses
    }

    /// The lead of what follows `hir`.
    fn past(&self, before: Lead, hir: &Hir) -> Lead {
        let add = |sum: u32, len: usize| {
            u32::try_from(len).map_or(u32::MAX, |len| sum.saturating_add(len))
        };
        Lead {
            min: add(before.min, hir.min_len().unwrap_or(0)),
            max: add(before.max, hir.max_len().unwrap_or(usize::MAX)),
            bytes: if self.purpose == Purpose::Position {
                before.bytes | alphabet(hir, 0)
            } else {
                ByteSet::ALL
            },
        }
    }

    fn clauses_of(&mut self, hir: &Hir, before: Lead, depth: usize) -> Vec<Clause> {
        let info = self.info(hir, before, depth);
        self.close(info, before)
    }

    fn close(&self, info: Info, before: Lead) -> Vec<Clause> {
        match info {
            Info::Exact(strings) => Vec::from_iter(self.clause(strings, before)),
            Info::Clauses(clauses) => clauses,
        }
    }

    /// The clause "a match holds one of `strings`", or `None` if it would be no help: one string is
    /// too short to look for, the strings are too common, or they lie too far into the match.
    fn clause(&self, mut strings: Vec<Vec<u8>>, before: Lead) -> Option<Clause> {
        let places = match self.purpose {
            Purpose::Presence => 1.0,
            // Each position that the lead allows takes an attempt, though most fail at once.
            Purpose::Position => {
                let run = 1.0 / (1.0 - rate(before.bytes)).max(MIN_STOP_CHANCE);
                let is_near = before.max <= MAX_LEAD || before.max == u32::MAX && run < MAX_RUN;
                is_near.then_some(1.0 + run.min((before.max - before.min) as f32))?
            }
        };
        if strings.iter().any(|string| string.len() < MIN_LEN) {
            return None;
        }
        strings.iter_mut().for_each(|string| string.truncate(MAX_LEN));
        // Of `chrome` and `chromeos`, the first will do.
        strings.sort_unstable();
        strings.dedup_by(|longer, kept| longer.starts_with(kept));
        let share = |&byte: &u8| (TOGETHER * folded_rate(byte)).min(MAX_SHARE);
        let chance = |string: &Vec<u8>| string.iter().map(share).product::<f32>() / TOGETHER;
        let total: f32 =
            strings.iter().map(|string| chance(string) + RAREST / string.len() as f32).sum();
        let atoms = strings.into_iter().map(|bytes| Atom { bytes, before }).collect();
        (total < USEFUL).then_some(Clause { atoms, cost: total * places })
    }

    fn info(&mut self, hir: &Hir, before: Lead, depth: usize) -> Info {
        let nothing = Info::Clauses(Vec::new());
        match hir.kind() {
            _ if depth > MAX_DEPTH => nothing,
            HirKind::Empty | HirKind::Look(_) | HirKind::Around(_) => Info::Exact(vec![Vec::new()]),
            HirKind::Literal(bytes) => {
                Info::Exact(vec![bytes.iter().map(|byte| byte | FOLD).collect()])
            }
            HirKind::Class(class) => self.members(class).map_or(nothing, Info::Exact),
            HirKind::Capture(_) | HirKind::Atomic(_) => {
                self.info(&hir.subs()[0], before, depth + 1)
            }
            HirKind::Concat(items) => self.sequence(items.iter(), before, depth),
            HirKind::Repeat(repeat) => match (repeat.min, repeat.max) {
                (0, Some(1)) => match self.info(&repeat.sub, before, depth + 1) {
                    Info::Exact(strings) => {
                        Info::Exact(strings.into_iter().chain([Vec::new()]).collect())
                    }
                    Info::Clauses(_) => nothing,
                },
                (0, _) => nothing,
                (min, max) => {
                    // Only the required copies are certain. Those of a literal or a class are
                    // spelled out, so `a{3,}` has the atom `aaa`. If more may follow, the set is no
                    // longer all that the node matches, and must not be joined with what comes
                    // next.
                    let is_single = repeat.sub.subs().is_empty();
                    let copies = if is_single { min.min(MAX_LEN as u32) } else { 1 };
                    let info = self.sequence(
                        std::iter::repeat_n(&*repeat.sub, copies as usize),
                        before,
                        depth,
                    );
                    if max == Some(copies) { info } else { Info::Clauses(self.close(info, before)) }
                }
            },
            HirKind::Alternation(branches) if branches.len() > MAX_BRANCHES => nothing,
            HirKind::Alternation(branches) => self.alternation(branches, before, depth),
        }
    }

    /// Joins the exact sets of neighboring items into a *product*: every string that they can match
    /// in a row. An item that is not exact, or that would make the product too large, closes it as
    /// a clause, and a new one begins. In `a[bc]\d+ef`, the product grows to {`ab`, `ac`}, `\d+`
    /// closes it, and the next is {`ef`}.
    fn sequence<'h>(
        &mut self,
        items: impl Iterator<Item = &'h Hir>,
        mut before: Lead,
        depth: usize,
    ) -> Info {
        // The open product, and where it began.
        let (mut product, mut begun) = (vec![Vec::new()], before);
        let (mut clauses, mut is_exact) = (Vec::new(), true);
        for item in items {
            let after = self.past(before, item);
            match self.info(item, before, depth + 1) {
                Info::Exact(strings) if strings.len() == 1 => {
                    product.iter_mut().for_each(|string| string.extend(&strings[0]));
                }
                Info::Exact(strings)
                    if product.len() * strings.len() <= MAX_PRODUCT.max(strings.len()) =>
                {
                    let joined = |head: &Vec<u8>| {
                        strings.iter().map(|tail| [&head[..], tail].concat()).collect::<Vec<_>>()
                    };
                    product = product.iter().flat_map(joined).collect();
                }
                info => {
                    is_exact = false;
                    let next = match info {
                        Info::Exact(strings) => (strings, before),
                        Info::Clauses(inner) => {
                            clauses.extend(inner);
                            (vec![Vec::new()], after)
                        }
                    };
                    clauses.extend(self.clause(product, begun));
                    (product, begun) = next;
                }
            }
            before = after;
        }
        if is_exact {
            return Info::Exact(product);
        }
        clauses.extend(self.clause(product, begun));
        Info::Clauses(clauses)
    }

    /// The union of the branches' exact sets, if all have one and it is small. Otherwise one
    /// clause, made of the best clause of each branch. A match may take any branch, so if one has
    /// no clause, neither has the alternation.
    fn alternation(&mut self, branches: &[Hir], before: Lead, depth: usize) -> Info {
        let infos: Vec<Info> =
            branches.iter().map(|branch| self.info(branch, before, depth + 1)).collect();
        let size = |info: &Info| {
            if let Info::Exact(strings) = info { strings.len() } else { MAX_UNION + 1 }
        };
        if infos.iter().map(size).sum::<usize>() <= MAX_UNION {
            let strings = |info| if let Info::Exact(strings) = info { strings } else { Vec::new() };
            return Info::Exact(infos.into_iter().flat_map(strings).collect());
        }
        let mut union = Clause { atoms: Vec::new(), cost: 0.0 };
        for info in infos {
            let best =
                self.close(info, before).into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
            let Some(Clause { atoms, cost }) = best else { return Info::Clauses(Vec::new()) };
            union.atoms.extend(atoms);
            union.cost += cost;
        }
        Info::Clauses(vec![union])
    }

    /// The folded members of a small class.
    fn members(&mut self, class: &Class) -> Option<Vec<Vec<u8>>> {
        let mut members: Vec<Vec<u8>> = Vec::new();
        let mut add = |bytes: &[u8]| {
            if !members
                .iter()
                .any(|known| known.iter().copied().eq(bytes.iter().map(|byte| byte | FOLD)))
            {
                members.push(bytes.iter().map(|byte| byte | FOLD).collect());
            }
            (members.len() <= MAX_MEMBERS).then_some(())
        };
        match class {
            Class::Bytes(bytes) => bytes
                .ranges()
                .iter()
                .flat_map(|range| range.0..=range.1)
                .try_for_each(|byte| add(&[byte]))?,
            Class::Unicode(chars) if chars.has_surrogates() => return None,
            // Most classes are large, and are told by their first range.
            Class::Unicode(chars) if chars.ranges().len() > 2 * MAX_MEMBERS + odd_chars().len() => {
                return None;
            }
            Class::Unicode(chars) => {
                // In `(?i)k`, the Kelvin sign is left out. A class without that letter keeps it.
                let is_odd = |c: &char| {
                    odd_cases().iter().any(|&(letter, odd)| odd == *c && chars.contains(letter))
                };
                chars
                    .chars()
                    .filter(|c| !is_odd(c))
                    .try_for_each(|c| add(c.encode_utf8(&mut [0; 4]).as_bytes()))?;
                self.has_odd_cases |= odd_chars().any(|c| chars.contains(c) && is_odd(&c));
            }
        }
        (!members.is_empty()).then_some(members)
    }
}
