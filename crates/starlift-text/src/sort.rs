//! Radix sorts, which put strings in byte order without comparing one with another.
//!
//! Both are made of one step, key-indexed counting, which orders strings by the byte in one column:
//! count how many have each byte, add the counts up to learn where each byte's run begins, and deal
//! the strings out. A string that has ended comes before all bytes. The step is stable, and so are
//! the sorts. Each looks at a byte of the input at most a few times, whatever the lengths.

use std::ops::Range;

/// The order in which a radix sort takes the columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Radix {
    /// Least significant digit first: from the last column to the first.
    Lsd,
    /// Most significant digit first: by the first column, then each run by the next. It stops
    /// reading a string once that is alone in its run.
    Msd,
}

/// One round of key-indexed counting, just after it was made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pass<'a, S> {
    /// The column that it ordered by, from 0.
    pub column: usize,
    /// The places of the strings that it ordered.
    pub range: Range<usize>,
    /// All the strings, as they stand now.
    pub strings: &'a [S],
}

/// Sorts `strings` by their bytes.
///
/// ```
/// use starlift_text::sort::{Radix, sort};
///
/// let mut words = ["she", "sells", "sea", "shells"];
/// sort(Radix::Lsd, &mut words);
/// assert_eq!(words, ["sea", "sells", "she", "shells"]);
/// ```
pub fn sort<S: AsRef<[u8]> + Copy>(radix: Radix, strings: &mut [S]) {
    trace(radix, strings, |_| {});
}

/// Sorts `strings` by their bytes, and shows each pass to `observe`.
pub fn trace<S: AsRef<[u8]> + Copy>(
    radix: Radix,
    strings: &mut [S],
    mut observe: impl FnMut(Pass<'_, S>),
) {
    let mut counter = Counter { starts: Vec::new(), dealt: Vec::new() };
    let pass = |strings: &mut [S], range: Range<usize>, column| {
        counter.order(&mut strings[range.clone()], |string| key(string, column));
        observe(Pass { column, range, strings });
    };
    match radix {
        Radix::Lsd => lsd(strings, pass),
        Radix::Msd => msd(strings, pass),
    }
}

/// The byte in a column plus one, or 0 if the string has ended.
fn key(string: &impl AsRef<[u8]>, column: usize) -> usize {
    string.as_ref().get(column).map_or(0, |&byte| usize::from(byte) + 1)
}

/// The textbook pads all strings to one length, so one long line would slow down all the others.
/// Ordered by length first, the strings that are too short for a column already stand at the
/// front, where its pass would put them, and the pass can leave them out.
fn lsd<S: AsRef<[u8]> + Copy>(
    strings: &mut [S],
    mut pass: impl FnMut(&mut [S], Range<usize>, usize),
) {
    let length = |string: &S| string.as_ref().len();
    Counter { starts: Vec::new(), dealt: Vec::new() }.order(strings, length);
    let mut first = strings.len();
    // Past the end of the second longest string, a pass would have only one to order.
    for column in (0..strings.iter().nth_back(1).map_or(0, length)).rev() {
        while first > 0 && length(&strings[first - 1]) > column {
            first -= 1;
        }
        pass(strings, first..strings.len(), column);
    }
}

/// The runs that remain are kept on a stack, since a long common prefix would overflow recursion.
fn msd<S: AsRef<[u8]> + Copy>(
    strings: &mut [S],
    mut pass: impl FnMut(&mut [S], Range<usize>, usize),
) {
    let mut pending = Vec::from_iter((strings.len() > 1).then_some((0..strings.len(), 0)));
    while let Some((range, column)) = pending.pop() {
        pass(strings, range.clone(), column);
        let mut end = range.end;
        for run in strings[range].chunk_by(|a, b| key(a, column) == key(b, column)).rev() {
            if run.len() > 1 && key(&run[0], column) != 0 {
                pending.push((end - run.len()..end, column + 1));
            }
            end -= run.len();
        }
    }
}

/// The memory of key-indexed counting, kept from one pass to the next.
struct Counter<S> {
    starts: Vec<usize>,
    dealt: Vec<S>,
}

impl<S: Copy> Counter<S> {
    /// Only the keys from the least to the greatest get a counter, which keeps small runs cheap.
    fn order(&mut self, items: &mut [S], key: impl Fn(&S) -> usize) {
        let keys = || items.iter().map(&key);
        let (Some(least), Some(greatest)) = (keys().min(), keys().max()) else { return };
        self.starts.clear();
        self.starts.resize(greatest - least + 2, 0);
        for key in keys() {
            self.starts[key - least + 1] += 1;
        }
        for i in 1..self.starts.len() {
            self.starts[i] += self.starts[i - 1];
        }
        self.dealt.clear();
        self.dealt.extend_from_slice(items);
        for item in &self.dealt {
            let place = &mut self.starts[key(item) - least];
            items[*place] = *item;
            *place += 1;
        }
    }
}
