//! Shortest edit scripts between two sequences: of characters, of lines, of anything hashable.
//!
//! A script keeps a longest common subsequence and deletes and inserts the rest. It is found by
//! divide and conquer, in linear space: find a point that some shortest script passes through, then
//! solve both sides. Myers' search finds that point in O((m+n)d) time for `d` edits, which is fast
//! for similar sequences. Where it runs long, Hirschberg's bit-parallel sweep takes over, so the
//! whole never takes more than O(mn/64). The script is always a shortest one.

mod hirschberg;
mod myers;
mod unified;

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

pub use unified::unified;

/// A step of an edit script: a run of the old sequence and what takes its place in the new one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Edit {
    /// These items of the old sequence stay.
    Keep(Range<usize>),
    /// These items of the old sequence go.
    Delete(Range<usize>),
    /// These items of the new sequence come in.
    Insert(Range<usize>),
}

/// A shortest script that turns `old` into `new`. No run is empty, and between two runs that are
/// kept there is at most one deletion, then at most one insertion.
///
/// ```
/// use starlift_text::diff::{Edit, script};
///
/// let edits = script(b"cart", b"cost");
/// assert_eq!(edits, [Edit::Keep(0..1), Edit::Delete(1..3), Edit::Insert(1..3), Edit::Keep(3..4)]);
/// ```
pub fn script<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<Edit> {
    let (a, b, alphabet) = shared_symbols(old, new);
    let mut solver = Solver { masks: vec![0; alphabet], kept: Vec::new() };
    solver.solve(&a.symbols, &b.symbols, (0, 0));

    let mut edits = Vec::new();
    let (mut x, mut y) = (0, 0);
    let kept = solver.kept.iter().map(|&(i, j)| (a.places[i], b.places[j]));
    for (i, j) in kept.chain([(old.len(), new.len())]) {
        edits.extend((x < i).then_some(Edit::Delete(x..i)));
        edits.extend((y < j).then_some(Edit::Insert(y..j)));
        match edits.last_mut() {
            _ if i == old.len() => {}
            Some(Edit::Keep(run)) => run.end += 1,
            _ => edits.push(Edit::Keep(i..i + 1)),
        }
        (x, y) = (i + 1, j + 1);
    }
    edits
}

/// An item's number: equal items have the same.
type Symbol = usize;

/// A number of items of the old sequence and of the new.
type Point = (usize, usize);

/// The items of one sequence that also occur in the other, and where they stood.
struct Shared {
    places: Vec<usize>,
    symbols: Vec<Symbol>,
}

/// Numbers the items, and drops those that only one side has: no script keeps them, and most
/// changed lines of a file are of that kind. Also returns the number of symbols.
fn shared_symbols<T: Hash + Eq>(old: &[T], new: &[T]) -> (Shared, Shared, usize) {
    let mut numbers: HashMap<&T, Symbol> = HashMap::new();
    let number = |item| {
        let next = numbers.len();
        *numbers.entry(item).or_insert(next)
    };
    let old: Vec<Symbol> = old.iter().map(number).collect();
    let new = new.iter().enumerate().filter_map(|(at, item)| Some((at, *numbers.get(item)?)));
    let (places, symbols) = new.unzip();
    let b = Shared { places, symbols };

    let mut in_new = vec![false; numbers.len()];
    for &symbol in &b.symbols {
        in_new[symbol] = true;
    }
    let (places, symbols) = old.into_iter().enumerate().filter(|&(_, s)| in_new[s]).unzip();
    (Shared { places, symbols }, b, numbers.len())
}

struct Solver {
    /// Scratch for Hirschberg's sweep, a word for each symbol. All zero between sweeps.
    masks: Vec<u64>,
    /// The pairs of the common subsequence, in order.
    kept: Vec<Point>,
}

impl Solver {
    /// Solves the part that starts at `(x, y)`. Each split halves the number of edits or the length
    /// of `a`, so the recursion is logarithmic in depth.
    fn solve(&mut self, a: &[Symbol], b: &[Symbol], (x, y): Point) {
        let prefix = common_prefix(a.iter(), b.iter());
        self.kept.extend((0..prefix).map(|i| (x + i, y + i)));
        let (a, b, x, y) = (&a[prefix..], &b[prefix..], x + prefix, y + prefix);
        let suffix = common_prefix(a.iter().rev(), b.iter().rev());
        let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);

        match (a, b) {
            ([], _) | (_, []) => {}
            ([only], _) => self.kept.extend(b.iter().position(|s| s == only).map(|j| (x, y + j))),
            _ => {
                let (i, j) = myers::split(a, b, hirschberg::cost(a, b))
                    .unwrap_or_else(|| hirschberg::split(a, b, &mut self.masks));
                self.solve(&a[..i], &b[..j], (x, y));
                self.solve(&a[i..], &b[j..], (x + i, y + j));
            }
        }
        self.kept.extend((0..suffix).map(|i| (x + a.len() + i, y + b.len() + i)));
    }
}

/// The number of items on which two sequences agree before they first differ.
fn common_prefix<T: Eq>(a: impl Iterator<Item = T>, b: impl Iterator<Item = T>) -> usize {
    a.zip(b).take_while(|(x, y)| x == y).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edits(a: &[Symbol], b: &[Symbol]) -> usize {
        let text = |symbols: &[Symbol]| symbols.iter().map(Symbol::to_string).collect::<String>();
        crate::distance::indel(&text(a), &text(b))
    }

    /// Which of the two runs depends on a budget, so here each is forced on every small input.
    #[test]
    fn both_splits_lie_on_a_shortest_script() {
        let words = (1..=6).flat_map(|length| {
            (0..1 << length).map(move |bits| (0..length).map(|i| bits >> i & 1).collect())
        });
        let words: Vec<Vec<Symbol>> = words.collect();
        for (a, b) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))) {
            let total = edits(a, b);
            let halves = |(i, j): Point| (edits(&a[..i], &b[..j]), edits(&a[i..], &b[j..]));
            let by_myers = halves(myers::split(a, b, usize::MAX).unwrap());
            assert_eq!(by_myers, (total.div_ceil(2), total / 2), "{a:?} {b:?}");
            let (left, right) = halves(hirschberg::split(a, b, &mut [0; 2]));
            assert_eq!(left + right, total, "{a:?} {b:?}");
        }
    }
}
