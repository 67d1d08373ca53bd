//! How two languages relate.
//!
//! Both minimal DFAs run in step, breadth-first, so the first pair of states of each kind (only the
//! first accepts, only the second, both) is reached by a shortest string.

use std::collections::HashSet;
use std::fmt;

use starlift_syntax::internal::CharSet;

use crate::Error;
use crate::machine::Machine;
use crate::trace::quote;

/// About 100 MB.
const MAX_PAIRS: usize = 1_000_000;

/// How a first language relates to a second. The first of these that applies is the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// They hold the same strings.
    Equal,
    /// Every string of the first is in the second.
    Subset,
    /// Every string of the second is in the first.
    Superset,
    /// Some string is in both.
    Overlap,
    /// No string is in both.
    Disjoint,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The relation of two languages, with the strings that prove it. These are UTF-8 unless a pattern
/// matches raw bytes. `Display` gives the relation, then a line for each string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    only_first: Option<Vec<u8>>,
    only_second: Option<Vec<u8>>,
    both: Option<Vec<u8>>,
}

impl Comparison {
    /// How the first language relates to the second.
    pub fn relation(&self) -> Relation {
        match (&self.only_first, &self.only_second, &self.both) {
            (None, None, _) => Relation::Equal,
            (None, _, _) => Relation::Subset,
            (_, None, _) => Relation::Superset,
            (_, _, Some(_)) => Relation::Overlap,
            (_, _, None) => Relation::Disjoint,
        }
    }

    /// A shortest string that is in the first language and not the second.
    pub fn only_first(&self) -> Option<&[u8]> {
        self.only_first.as_deref()
    }

    /// A shortest string that is in the second language and not the first.
    pub fn only_second(&self) -> Option<&[u8]> {
        self.only_second.as_deref()
    }

    /// A shortest string that is in both.
    pub fn both(&self) -> Option<&[u8]> {
        self.both.as_deref()
    }

    /// The two DFAs must read the same unit.
    pub(crate) fn new(first: &Machine, second: &Machine) -> Result<Comparison, Error> {
        let letters = letters(first, second);
        let mut result = Comparison { only_first: None, only_second: None, both: None };
        // A pair of states, `None` being dead, with the pair that it came from and by what.
        let mut pairs = vec![((Some(0), Some(0)), 0, '\0')];
        let mut seen = HashSet::from([pairs[0].0]);
        let mut done = 0;
        while let Some(&((a, b), ..)) = pairs.get(done) {
            let (a, b) = (a.map(|a: usize| &first.states[a]), b.map(|b: usize| &second.states[b]));
            let slot = match [a, b].map(|state| state.is_some_and(|state| state.accepting)) {
                [true, false] => Some(&mut result.only_first),
                [false, true] => Some(&mut result.only_second),
                [true, true] => Some(&mut result.both),
                [false, false] => None,
            };
            if let Some(slot @ None) = slot {
                let trail = std::iter::successors(Some(done), |&at| Some(pairs[at].1));
                let backwards: Vec<_> =
                    trail.take_while(|&at| at != 0).map(|at| pairs[at].2).collect();
                *slot = Some(first.alphabet.unit.join(backwards.into_iter().rev()));
            }
            if result.relation() == Relation::Overlap {
                break;
            }
            for &(letter, x, y) in &letters {
                let next = (a.and_then(|a| a.next(x)), b.and_then(|b| b.next(y)));
                if next != (None, None) && seen.insert(next) {
                    pairs.push((next, done, letter));
                }
            }
            if pairs.len() > MAX_PAIRS {
                let cause = format!("the comparison needs over {MAX_PAIRS} pairs of states");
                return Err(Error::new(cause + "; try smaller repetition counts"));
            }
            done += 1;
        }
        Ok(result)
    }
}

/// For each pair of symbols that share a character, the most readable one. The best come first.
pub fn letters(first: &Machine, second: &Machine) -> Vec<(char, u8, u8)> {
    let tiers = [
        ('a', 'z'),
        ('0', '9'),
        ('A', 'Z'),
        ('!', '~'),
        (' ', ' '),
        ('¡', char::MAX),
        ('\t', '\r'),
    ];
    let tiers =
        tiers.into_iter().chain([('\0', char::MAX)]).map(|tier| CharSet::from_ranges([tier]));
    let tiers: Vec<_> = tiers.collect();
    let mut letters = Vec::new();
    for (a, x) in first.alphabet.blocks.iter().zip(0..=u8::MAX) {
        for (b, y) in second.alphabet.blocks.iter().zip(0..=u8::MAX) {
            let shared = a.intersection(b);
            let mut choices = tiers.iter().map(|tier| shared.intersection(tier)).enumerate();
            letters
                .extend(choices.find_map(|(rank, set)| Some((rank, (set.chars().next()?, x, y)))));
        }
    }
    letters.sort_unstable();
    letters.into_iter().map(|(_, letter)| letter).collect()
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.relation())?;
        let headings = ["only the first: ", "only the second:", "both:           "];
        let strings = [self.only_first(), self.only_second(), self.both()];
        let mut lines = headings.iter().zip(strings).filter_map(|(heading, s)| Some((heading, s?)));
        lines.try_for_each(|(heading, string)| writeln!(f, "{heading} {}", quote(string)))
    }
}
