//! Knuth-Morris-Pratt. When the first `i` bytes of the needle have matched and the next has not,
//! the needle can only occur where one of their borders (a prefix that is also a suffix) lies, and
//! that border need not be compared again. Knuth's table also skips each border that is followed by
//! the very byte that has just failed. Every comparison moves either the needle or the place in the
//! text forward, so there are at most 2n.

use super::{Observer, Scan, Tables};

pub(super) fn prepare(needle: &[u8]) -> Tables {
    let mut next = vec![-1; needle.len()];
    // The length of the longest border of `needle[..i]`.
    let mut border = 0;
    for (i, &byte) in needle.iter().enumerate().skip(1) {
        let mut candidate = border as isize;
        next[i] = if byte == needle[border] { next[border] } else { candidate };
        while candidate >= 0 && byte != needle[candidate as usize] {
            candidate = next[candidate as usize];
        }
        border = (candidate + 1) as usize;
    }
    Tables::Kmp { next, border }
}

pub(super) fn scan(scan: &mut Scan<impl Observer>, next: &[isize], border: usize) {
    // The first `known` bytes of the needle match at `offset`.
    let (mut offset, mut known) = (0, 0);
    while offset < scan.alignments() {
        let (matched, resume) = match scan.compare_forward(offset, known) {
            Some(mismatch) => (mismatch, next[mismatch]),
            None => (next.len(), border as isize),
        };
        offset += (matched as isize - resume) as usize;
        known = resume.max(0) as usize;
    }
}
