//! Myers' search for the middle of a shortest edit script. In the grid of `a` across and `b` down,
//! an edit is a step right or down, and a diagonal step over equal items is free. A frontier holds,
//! for each diagonal, how far across `d` edits can get. One frontier grows from each corner, an
//! edit at a time; where they first meet, half the edits lie on each side.

use super::{Point, Symbol, common_prefix};

/// A visit to a diagonal costs about as much as this many of the steps that a budget counts.
const VISIT_COST: usize = 8;

/// The middle point, or `None` if finding it takes more than about `budget` steps.
pub(super) fn split(a: &[Symbol], b: &[Symbol], budget: usize) -> Option<Point> {
    let (n, m) = (a.len(), b.len());
    let equal_after = |(x, y): Point| common_prefix(a[x..].iter(), b[y..].iter());
    let equal_before =
        |(x, y): Point| common_prefix(a[..n - x].iter().rev(), b[..m - y].iter().rev());
    let (mut forward, mut backward) = (Frontier::new(n, m), Frontier::new(n, m));
    // The number of edits has the parity of `n + m`, which says whose turn closes the gap.
    let odd = (n + m) % 2 == 1;
    for edits in 0.. {
        if let Some(point) = forward.grow(edits, equal_after, odd.then_some(&backward)) {
            return Some(point);
        }
        if let Some((x, y)) = backward.grow(edits, equal_before, (!odd).then_some(&forward)) {
            return Some((n - x, m - y));
        }
        if forward.work + backward.work > budget {
            break;
        }
    }
    None
}

/// Points are counted from the frontier's own corner. `(x, y)` is on diagonal `x + height - y`.
struct Frontier {
    width: usize,
    height: usize,
    /// For each diagonal, the furthest `x` so far.
    reach: Vec<Option<usize>>,
    work: usize,
}

impl Frontier {
    fn new(width: usize, height: usize) -> Frontier {
        Frontier { width, height, reach: vec![None; width + height + 1], work: 0 }
    }

    /// Extends the frontier to `edits` edits, and returns the first point that meets `other`.
    fn grow(
        &mut self,
        edits: usize,
        slide: impl Fn(Point) -> usize,
        other: Option<&Frontier>,
    ) -> Option<Point> {
        let (width, height) = (self.width, self.height);
        let last = width + height;
        let lowest = height.checked_sub(edits).unwrap_or((height + edits) % 2);
        for diagonal in (lowest..=last.min(height + edits)).step_by(2) {
            let reach = |diagonal: usize| self.reach.get(diagonal).copied().flatten();
            let right = reach(diagonal.wrapping_sub(1)).map(|x| x + 1).filter(|&x| x <= width);
            let down = reach(diagonal + 1).filter(|&x| x <= diagonal);
            let Some(x) = right.max(down).or((edits == 0).then_some(0)) else { continue };
            let run = slide((x, x + height - diagonal));
            let x = x + run;
            self.reach[diagonal] = Some(x);
            self.work += VISIT_COST + run;
            let theirs = other.and_then(|other| other.reach[last - diagonal]);
            if theirs.is_some_and(|theirs| x + theirs >= width) {
                return Some((x, x + height - diagonal));
            }
        }
        None
    }
}
