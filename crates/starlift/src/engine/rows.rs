//! Searches the rows of a column in one pass over the buffer in which they lie, at the speed of a long text.
//!
//! A pattern without assertions runs on that buffer as it is ([`JoinedRows`]). For any other, a simpler
//! one tells which rows are worth a search of their own ([`RowFilter`]). Both take the rows as ascending spans of
//! the buffer that do not overlap, and neither reports a match that crosses a row.

use std::ops::Range;

use starlift_automata::nfa::Options;
use starlift_plan::{Pipeline, has_wildcard, required_part};
use starlift_syntax::internal::{Hir, Parsed};

use super::tuning::REDONE_PER_ROW;
use super::{Anchor, Cursor, Engine, tiers};

/// Tells which rows may hold a match. It iterates over the matches of the patterns' [`required_part`], and one of
/// those overlaps each such row.
#[derive(Debug)]
pub struct RowFilter(Engine);

impl RowFilter {
    /// The filter for all patterns of `engine`, if there is one worth running.
    pub fn new(engine: &Engine) -> Option<RowFilter> {
        let core = &engine.0;
        // An anchored search gives up on a row after a few bytes, where the filter would read them all.
        let bounds = core.prefilter.bounds();
        if bounds.at_start || bounds.at_end || super::Rules::suit(engine) {
            return None;
        }
        tiers::with_stack(|| {
            let required_parts = core.patterns().iter().map(|parsed| required_part(&parsed.hir));
            let patterns =
                vec![Parsed::bare(Hir::alternation(required_parts.collect::<Option<_>>()?))];
            // What lies between the rows, or under a null, need not be UTF-8.
            let mut config = core.config.clone();
            config.syntax.utf8 = false;
            let options = Options { size_limit: config.size_limit, utf8: false, decodes: false };
            let pipeline = Pipeline::from_hir(patterns, options).ok()?;
            Some(RowFilter(Engine::around(pipeline, core.pattern_bytes, &config)))
        })
    }

    /// Calls `each` in order with the index of every row that may match.
    pub fn candidates(&self, buffer: &[u8], rows: &[Range<usize>], mut each: impl FnMut(usize)) {
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return };
        let (buffer, mut cursor, mut row) = (&buffer[..last.end], Cursor::new(first.start), 0);
        while let Some(found) = self.0.next(buffer, &mut cursor) {
            // A match that crosses a border may hide one within either row, so every row that it
            // overlaps is a candidate. One match is enough for a row, so the search then jumps to
            // the next row that is still undecided.
            while rows[row].start < found.end {
                if rows[row].end > found.start {
                    each(row);
                }
                row += 1;
                if row == rows.len() {
                    return;
                }
            }
            cursor.at = cursor.at.max(rows[row].start);
        }
    }
}

/// Finds the matches of many rows by one iteration over their buffer.
///
/// A match in the buffer that lies within a row is the one that the row would give by itself: the row allows
/// only some of the same paths, and the best is among them. A match that crosses a border is dropped, and the
/// rows that it covers are searched alone until they are in step again. For `\d+` on the rows `a1` and
/// `2b3`, the buffer gives `12` and `3`. The rows then give `1` and `2`, which ends where `12` does.
#[derive(Clone, Copy, Debug)]
pub struct JoinedRows<'e>(&'e Engine);

/// How far the reports of a [`JoinedRows::matches`] have come.
struct Progress {
    row: usize,
    /// The matches that have been reported for that row.
    taken: usize,
    /// All that starts before this has been dealt with.
    done: usize,
}

impl<'e> JoinedRows<'e> {
    /// Passing over this many unwanted matches costs about as much as searching a row alone.
    const SKIPS_PER_ROW: usize = 4;

    /// `None` if the pattern could tell a row from the buffer, or would run on through many rows.
    pub fn new(engine: &'e Engine) -> Option<JoinedRows<'e>> {
        let [Parsed { hir, flavor, .. }] = engine.patterns() else { return None };
        let is_plain = hir.looks().is_empty() && !flavor.has_keep && hir.min_len() != Some(0);
        (is_plain && !tiers::with_stack(|| has_wildcard(hir))).then_some(JoinedRows(engine))
    }

    /// Calls `each` with the index of a row and the `slots` of a match, for the first `most` matches of
    /// every row. Returns the work that was wasted, in searches of a row.
    #[inline(always)]
    pub fn matches(
        self,
        (buffer, rows): (&[u8], &[Range<usize>]),
        most: usize,
        slots: &mut [usize],
        mut each: impl FnMut(usize, &[usize]),
    ) -> usize {
        let (Some(first), Some(last), 1..) = (rows.first(), rows.last(), most) else { return 0 };
        let (buffer, mut cursor) = (&buffer[..last.end], Cursor::new(first.start));
        let (mut progress, mut skipped, mut crossed) =
            (Progress { row: 0, taken: 0, done: 0 }, 0, 0);
        while self.0.next_into(buffer, &mut cursor, slots) {
            let found = slots[0]..slots[1];
            if found.end <= progress.done {
                skipped += 1;
                continue;
            }
            if rows[progress.row].end <= found.start {
                (progress.row, progress.taken) = (row_of(rows, progress.row + 1, found.start), 0);
            }
            let row = &rows[progress.row];
            if found.start >= row.start.max(progress.done) && found.end <= row.end {
                progress.report(row, most, slots, &mut each);
            } else {
                crossed += self.redo((buffer, rows), found, most, slots, &mut progress, &mut each);
            }
            cursor.at = cursor.at.max(progress.done);
        }
        crossed / REDONE_PER_ROW + skipped / Self::SKIPS_PER_ROW
    }

    /// Searches the rows that `span` overlaps by themselves, and returns how many took more than one attempt.
    ///
    /// `span` is a match in the buffer that no single row can give. In each row, the row's own
    /// iteration runs from where `span` enters it until the two iterations are in step again, at
    /// the end of `span` or of the row. If one of the row's matches straddles the end of `span`,
    /// they may never be. The row is then finished here, and `progress.done` makes the caller skip
    /// the rest of it.
    #[inline(never)]
    fn redo(
        self,
        (buffer, rows): (&[u8], &[Range<usize>]),
        span: Range<usize>,
        most: usize,
        slots: &mut [usize],
        progress: &mut Progress,
        each: &mut impl FnMut(usize, &[usize]),
    ) -> usize {
        let (first, mut searched) = (progress.row, 0);
        for (index, row) in
            rows.iter().enumerate().skip(first).take_while(|it| it.1.start < span.end)
        {
            if index > first {
                (progress.row, progress.taken) = (index, 0);
            }
            let starts = row.start.max(span.start)..row.end.min(span.end);
            if self.0.0.prefilter.bounds().min_len > row.end - starts.start {
                continue;
            }
            // Mostly the border has cut a match in two. One attempt then finds each part, and
            // takes far less than a search.
            let (text, mut end) = (&buffer[..row.end], 0);
            if progress.done < row.end
                && self.0.first_into(text, starts.start, Anchor::Start, slots)
            {
                progress.report(row, most, slots, each);
                end = slots[1];
            }
            if end == starts.end {
                continue;
            }
            let mut cursor = Cursor::new(starts.start.max(end));
            searched += 1;
            while end != starts.end && progress.done < row.end {
                let is_found = self.0.next_into(text, &mut cursor, slots);
                // The iteration over the buffer goes on from the end of `span`. Unless the row's own has
                // passed that inside a match, both find the same from there.
                if !is_found || end < span.end && slots[0] >= span.end {
                    break;
                }
                progress.report(row, most, slots, each);
                end = slots[1];
            }
            if end > span.end {
                progress.done = row.end;
            }
        }
        searched
    }
}

/// The first of `rows` from `index` on that ends after `at`. There is one.
#[inline(always)]
fn row_of(rows: &[Range<usize>], mut index: usize, at: usize) -> usize {
    // The row is mostly among the next eight, so the processor predicts this loop well. Within
    // those it is found by bisection without a branch: each step adds 4, 2 or 1 if that many more
    // rows end by `at`.
    while let Some(next) = rows[index..].first_chunk::<8>() {
        if next[7].end > at {
            let step =
                |low: usize, half: usize| low + half * usize::from(next[low + half - 1].end <= at);
            return index + step(step(step(0, 4), 2), 1);
        }
        index += next.len();
    }
    index + rows[index..].iter().filter(|row| row.end <= at).count()
}

impl Progress {
    #[inline(always)]
    fn report(
        &mut self,
        row: &Range<usize>,
        most: usize,
        slots: &[usize],
        each: &mut impl FnMut(usize, &[usize]),
    ) {
        each(self.row, slots);
        self.taken += 1;
        if self.taken == most {
            self.done = row.end;
        }
    }
}
