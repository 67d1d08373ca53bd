//! A long alternation of plain strings, kept as one node: the strings end to end, and an offset for
//! each. A node for each branch would take ten times the memory, and for each letter under `(?i)`
//! a hundred times.
//!
//! A pass that knows of lists asks [`Hir::list`] first, or works on [`Hir::widened`]. To any other,
//! [`Hir::kind`] shows an ordinary alternation, which is then built once.

use std::ops::Range;
use std::sync::Arc;

use super::build::ConcatBuilder;
use super::{CharSet, Class, Facts, Form, Hir, HirKind, Repeat};
use crate::once::Once;
use crate::unicode;

/// A summary tells this many leading characters apart, which is about as far as filters look.
const LEADING: usize = 8;

/// Which characters count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Folding {
    /// None.
    Exact,
    /// The cases of an ASCII letter.
    Ascii,
    /// The cases of any letter.
    Unicode,
}

impl Folding {
    /// The characters that count as `c`.
    pub fn cases(self, c: char) -> CharSet {
        match self {
            Folding::Exact => CharSet::from_ranges([(c, c)]),
            Folding::Ascii => CharSet::from_ranges(
                [c.to_ascii_uppercase(), c.to_ascii_lowercase()].map(|c| (c, c)),
            ),
            Folding::Unicode => unicode::cases_of(c),
        }
    }

    /// The least of the cases of `c`, and the bytes in the longest.
    #[inline]
    fn extremes(self, c: char) -> (char, usize) {
        match self {
            Folding::Exact => (c, c.len_utf8()),
            Folding::Unicode if !c.is_ascii() || unicode::has_third_case(c) => {
                let cases = unicode::cases_of(c);
                let ranges = cases.ranges();
                (ranges[0].0, ranges[ranges.len() - 1].1.len_utf8())
            }
            _ => (c.to_ascii_uppercase(), c.len_utf8()),
        }
    }
}

/// Strings in order of priority, none empty. Each character is the least of its cases.
#[derive(Debug)]
pub struct List {
    text: String,
    /// Where each string begins, and then where the last ends.
    offsets: Vec<u32>,
    folding: Folding,
    summary: Once<Hir>,
    expanded: Once<HirKind>,
}

impl PartialEq for List {
    fn eq(&self, other: &List) -> bool {
        (self.folding, &self.text, &self.offsets) == (other.folding, &other.text, &other.offsets)
    }
}

impl Eq for List {}

impl Hir {
    /// The alternation that `source` spells: strings between bars, in which a backslash stands before
    /// a character that means itself.
    pub(super) fn of_list(source: &str, folding: Folding) -> Hir {
        let (mut text, mut offsets) = (String::with_capacity(source.len()), vec![0]);
        let (mut min_len, mut max_len, mut start, mut longest) = (usize::MAX, 0, 0, 0);
        let mut chars = source.chars();
        loop {
            let c = match chars.next() {
                Some('\\') => chars.next().expect("the lexer has seen the escape"),
                end @ (None | Some('|')) => {
                    (min_len, max_len) = (min_len.min(text.len() - start), max_len.max(longest));
                    (start, longest) = (text.len(), 0);
                    offsets.push(start as u32);
                    if end.is_none() { break } else { continue }
                }
                Some(c) => c,
            };
            // The least case is also the shortest in UTF-8, so the stored string gives the least
            // length of a match. Another case may be longer: `k` has one byte, the Kelvin sign
            // three.
            let (least, len) = folding.extremes(c);
            text.push(least);
            longest += len;
        }
        // The depth of the expanded form, whose branches are literals or else rows of classes.
        let depth = if folding == Folding::Exact { 1 } else { 2 };
        let facts = Facts { depth, ..Facts::leaf(Some(min_len), Some(max_len)) };
        let (summary, expanded) = Default::default();
        Hir {
            form: Form::List(Arc::new(List { text, offsets, folding, summary, expanded })),
            facts,
        }
    }

    /// The expression as a list, if it is kept as one.
    #[inline]
    pub fn list(&self) -> Option<&List> {
        if let Form::List(list) = &self.form { Some(list) } else { None }
    }

    /// For a list, a small expression that matches all that it does, and whose matches begin and end
    /// with the same characters. Anything else is returned as it is.
    #[inline]
    pub fn widened(&self) -> &Hir {
        self.list().map_or(self, |list| list.summary.get_or_init(|| list.summarize()))
    }
}

impl List {
    /// The number of strings.
    pub fn count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// All strings, end to end.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where each string lies in [`List::text`].
    pub fn spans(&self) -> impl ExactSizeIterator<Item = Range<u32>> {
        self.offsets.windows(2).map(|pair| pair[0]..pair[1])
    }

    /// The strings.
    pub fn strings(&self) -> impl ExactSizeIterator<Item = &str> {
        self.spans().map(|span| &self.text[span.start as usize..span.end as usize])
    }

    /// Which characters count as the same.
    pub fn folding(&self) -> Folding {
        self.folding
    }

    /// Whether some pass has had a node built for each string.
    pub fn is_expanded(&self) -> bool {
        self.expanded.get().is_some()
    }

    #[cold]
    pub(super) fn expanded(&self) -> &HirKind {
        let branch = |string: &str| {
            if self.folding == Folding::Exact {
                return Hir::literal(string.as_bytes());
            }
            let mut parts = ConcatBuilder::with_capacity(string.len());
            string.chars().for_each(|c| parts.push(class(self.folding.cases(c))));
            parts.finish()
        };
        self.expanded.get_or_init(|| HirKind::Alternation(self.strings().map(branch).collect()))
    }

    /// A branch for each length, with a class at each place: `ab|cd|efg` gives `[ac][bd]|efg`. The
    /// long strings share a branch, in which one repeated class stands for their middles.
    fn summarize(&self) -> Hir {
        const MIDDLE: usize = LEADING;
        const LAST: usize = LEADING + 1;
        // Row `n - 1` collects the strings of `n` characters, with a set for each place. The last
        // row takes all that are longer than `LEADING`. After its leading places it has `MIDDLE`,
        // for the `fewest` to `most` characters in between, and `LAST` for the final one.
        let mut rows: Vec<Vec<Seen>> = vec![Vec::new(); LEADING + 1];
        let (mut fewest, mut most) = (usize::MAX, 0);
        for string in self.strings() {
            let len = if string.is_ascii() { string.len() } else { string.chars().count() };
            let (row, mut chars) = (&mut rows[len.min(LEADING + 1) - 1], string.chars());
            if row.is_empty() {
                row.resize(if len > LEADING { LAST + 1 } else { len }, Seen::default());
            }
            if len > LEADING {
                (fewest, most) = (fewest.min(len - LAST), most.max(len - LAST));
                chars.next_back().into_iter().for_each(|c| row[LAST].insert(c));
            }
            chars.enumerate().for_each(|(place, c)| row[place.min(MIDDLE)].insert(c));
        }
        let part = |(place, seen): (usize, &Seen)| {
            let sub = class(seen.with_cases(self.folding));
            let (min, max) = (fewest as u32, Some(most as u32));
            match place {
                MIDDLE => Hir::repeat(Repeat { min, max, greedy: true, sub: Box::new(sub) }),
                _ => sub,
            }
        };
        let branch = |row: &Vec<Seen>| Hir::concat(row.iter().enumerate().map(part).collect());
        Hir::alternation(rows.iter().filter(|row| !row.is_empty()).map(branch).collect())
    }
}

fn class(chars: CharSet) -> Hir {
    Hir::class(Class::Unicode(chars))
}

/// A bit for each character, up to the highest that is set.
#[derive(Clone, Default)]
struct Seen(Vec<u64>);

impl Seen {
    #[inline]
    fn insert(&mut self, c: char) {
        let word = c as usize / 64;
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (c as u32 % 64);
    }

    fn with_cases(&self, folding: Folding) -> CharSet {
        let mut ranges = Vec::new();
        for (&word, base) in self.0.iter().zip((0..).step_by(64)).filter(|pair| *pair.0 != 0) {
            let set = (0..64).filter(|bit| word >> bit & 1 != 0);
            for c in set.filter_map(|bit| char::from_u32(base + bit)) {
                ranges.extend_from_slice(folding.cases(c).ranges());
            }
        }
        CharSet::from_ranges(ranges)
    }
}
