//! Edit distances between strings, by Unicode character.
//!
//! Both fill the usual table 64 cells at a time, in the bits of a word. The shorter string is cut
//! into strips of 64 rows; a strip is swept along the longer string and leaves one byte a column
//! for the next. That takes O(mn/64) time and linear space, whatever the alphabet. A common prefix
//! and suffix cost nothing, and a string that fits one strip needs no allocation.
//!
//! Strings are not normalized: `é` is one edit from `e`, and two from `e` with a combining accent.

pub(crate) mod column;
mod masks;
mod table;

use column::{Column, Lcs, Levenshtein, ROWS};
use masks::Masks;
pub use table::{Move, Table};

/// Comparing a character with this many rows is cheaper than clearing a table of masks.
const FEW_ROWS: usize = 4;

/// The fewest insertions, deletions and substitutions that turn `a` into `b`.
///
/// ```
/// assert_eq!(starlift_text::distance::levenshtein("assent", "descent"), 3);
/// ```
pub fn levenshtein(a: &str, b: &str) -> usize {
    distance::<Levenshtein>(a, b)
}

/// The fewest insertions and deletions that turn `a` into `b`.
///
/// ```
/// assert_eq!(starlift_text::distance::indel("assent", "descent"), 5);
/// ```
pub fn indel(a: &str, b: &str) -> usize {
    distance::<Lcs>(a, b)
}

fn distance<C: Column>(a: &str, b: &str) -> usize {
    let (a, b) = trim_common(a, b);
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() <= FEW_ROWS {
        let mut chars = short.chars();
        let rows: [Option<char>; FEW_ROWS] = std::array::from_fn(|_| chars.next());
        let equal = |c| rows.iter().rfold(0, |mask, &row| mask << 1 | u64::from(row == Some(c)));
        return one_strip::<C>(rows.iter().flatten().count(), long, equal);
    }
    let mut rows = short.chars();
    let mut masks = Masks::new();
    let mut height = masks.fill(rows.by_ref().take(ROWS));
    if rows.as_str().is_empty() {
        return one_strip::<C>(height, long, |c| masks.get(c));
    }

    let mut carries = vec![C::TOP; long.chars().count()];
    // The last column starts at the table's width, and each strip adds its part of the way down.
    let mut distance = carries.len() as isize;
    while height > 0 {
        let mut column = C::FIRST;
        for (c, carry) in long.chars().zip(&mut carries) {
            *carry = column.advance(masks.get(c), *carry);
        }
        distance += column.growth(lowest(height));
        masks = Masks::new();
        height = masks.fill(rows.by_ref().take(ROWS));
    }
    distance as usize
}

/// The distance in a table of one strip. `equal` gives the rows that hold a character.
fn one_strip<C: Column>(height: usize, columns: &str, equal: impl Fn(char) -> u64) -> usize {
    let (mut column, mut width) = (C::FIRST, 0);
    for c in columns.chars() {
        column.advance(equal(c), C::TOP);
        width += 1;
    }
    (width + column.growth(lowest(height))) as usize
}

fn lowest(rows: usize) -> u64 {
    u64::MAX.unbounded_shr((ROWS - rows) as u32)
}

/// Both strings without their common prefix and suffix.
fn trim_common<'a>(a: &'a str, b: &'a str) -> (&'a str, &'a str) {
    let same = |(x, y): &(u8, u8)| x == y;
    let prefix = a.floor_char_boundary(a.bytes().zip(b.bytes()).take_while(same).count());
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.bytes().rev().zip(b.bytes().rev()).take_while(same).count();
    let suffix = a.len() - a.ceil_char_boundary(a.len() - suffix);
    (&a[..a.len() - suffix], &b[..b.len() - suffix])
}
