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

use column::{Column, Lcs, Levenshtein, ROWS};
use masks::Masks;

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
    let width = long.chars().count();
    // What passes from strip to strip. A lone strip has no use for it.
    let several_strips = short.len() > ROWS && short.chars().nth(ROWS).is_some();
    let mut carries = vec![C::TOP; if several_strips { width } else { 0 }];

    // The last column starts at `width`, and each strip adds its part of the way down.
    let mut distance = width as isize;
    let mut rows = short.chars();
    while !rows.as_str().is_empty() {
        let mut masks = Masks::new();
        let height = masks.fill(rows.by_ref().take(ROWS));
        let mut column = C::FIRST;
        if several_strips {
            for (c, carry) in long.chars().zip(&mut carries) {
                *carry = column.advance(masks.get(c), *carry);
            }
        } else {
            for c in long.chars() {
                column.advance(masks.get(c), C::TOP);
            }
        }
        distance += column.growth(u64::MAX >> (ROWS - height));
    }
    distance as usize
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
