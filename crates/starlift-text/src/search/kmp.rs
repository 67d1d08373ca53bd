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

/// The Knuth-Morris-Pratt automaton of `needle`: the DFA whose state is the number of its bytes
/// that have just been read. For each state it gives the edges, as a byte and a target, best
/// first. Every other byte leads to state 0, and the last state accepts.
///
/// ```
/// let states = starlift_text::search::kmp_automaton(b"ab");
/// assert_eq!(states, [vec![(b'a', 1)], vec![(b'b', 2), (b'a', 1)], vec![(b'a', 1)]]);
/// ```
pub fn kmp_automaton(needle: &[u8]) -> Vec<Vec<(u8, usize)>> {
    let mut states: Vec<Vec<(u8, usize)>> = Vec::new();
    // The state of the longest border. On a mismatch, a state does what that one does.
    let mut border = 0;
    for matched in 0..=needle.len() {
        let wanted = needle.get(matched).copied();
        let inherited = states.get(border).cloned().unwrap_or_default();
        border = inherited.iter().find(|edge| Some(edge.0) == wanted).map_or(0, |edge| edge.1);
        let others = inherited.into_iter().filter(|edge| Some(edge.0) != wanted);
        states.push(wanted.map(|byte| (byte, matched + 1)).into_iter().chain(others).collect());
    }
    states
}
